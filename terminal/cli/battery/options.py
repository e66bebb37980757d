"""The options that describe a battery."""

from decimal import Decimal
from typing import Annotated, Any

import typer

from terminal.analysis.battery.ratings import EFFICIENCY_PLACES, ENERGY_PLACES
from terminal.cli.options import parse_money, parser
from terminal.market.amounts import parse_typed
from terminal.text import tr

_parse_size = parser(lambda text: parse_typed(text, ENERGY_PLACES))
_parse_share = parser(lambda text: parse_typed(text, EFFICIENCY_PLACES))


def figure(metavar: str, text: str, parse: Any = _parse_size) -> Any:
    return typer.Option(parser=parse, metavar=metavar, help=text)


ENERGY = figure("MWh", tr("The energy that it holds."))
EFFICIENCY = figure("0.88", tr("Of the round trip."), _parse_share)

Start = Annotated[Decimal | None, figure("MWh", tr("The charge as the first day starts."))]
End = Annotated[Decimal | None, figure("MWh", tr("The charge as each day ends."))]
Wear = Annotated[Decimal | None, figure("PRICE", tr("The cost of each MWh discharged."), parse_money)]
