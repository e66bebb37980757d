"""Which desk a command of the portfolio works at."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import date
from typing import Annotated

import typer

from terminal.auth.certificates import Role
from terminal.cli.signing_in import at_live_desk, signed_in
from terminal.desk.desk import Desk
from terminal.desk.home import Home
from terminal.desk.switchboard import Switchboard
from terminal.errors import UserError
from terminal.exchange.api.clock import GetOverview
from terminal.market.calendar import ONE_DAY
from terminal.market.parties import checked_eic
from terminal.text import msg, tr

AssetName = Annotated[str, typer.Argument(metavar="NAME", help=tr("The asset."))]


@contextmanager
def at_desk(context: typer.Context, eic: str | None, *, any_company: bool = False) -> Iterator[Desk]:
    """The live desk under `pzu live`, and never otherwise."""
    home: Home = context.obj
    _, *words = context.command_path.split()
    if words[0] == "live":
        with at_live_desk(context, eic, any_company=any_company) as desk:
            yield desk
        return
    if home.has_live_desk() and not home.wallet.certificates():
        raise UserError(msg("For the live desk, use “pzu live {command}”.", command=" ".join(words)))
    with signed_in(context, Role.TRADER) as desk:
        if desk.role is not Role.TRADER:
            raise UserError(msg("Only a trader has a portfolio."))
        wanted = home.companies.real_code(checked_eic(eic) if eic else desk.eic)
        if wanted == home.companies.real_code(desk.eic):
            yield desk
            return
        with closing(Switchboard.around(desk).open(live=False, company=wanted).desk) as other:
            if other.eic == desk.eic:
                raise UserError(msg("You cannot act for {eic} on this exchange.", eic=wanted))
            yield other


def day_or_tomorrow(desk: Desk, day: date | None) -> date:
    return day or desk.profile.date_of(desk.call(GetOverview()).now) + ONE_DAY
