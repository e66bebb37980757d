"""Options that several commands share. A value that cannot be read is wrong usage."""

from collections.abc import Callable
from datetime import UTC, date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Literal, TypeVar

import typer

from terminal.errors import UserError
from terminal.market.amounts import MONEY_PLACES, RATE_PLACES, checked_rate, parse_typed
from terminal.market.blocks import BlockDefinition, ClockSpan
from terminal.market.calendar import checked_day, parse_day
from terminal.market.profile import MarketProfile
from terminal.text import excerpt, tr

_Parsed = TypeVar("_Parsed")


def parser(parse: Callable[[str], _Parsed]) -> Callable[[str], _Parsed]:
    def parse_option(text: str) -> _Parsed:
        try:
            return parse(text)
        except UserError as error:
            raise typer.BadParameter(str(error)) from error

    return parse_option


@parser
def parse_block(text: str) -> BlockDefinition:
    name, _, span = text.rpartition("=")
    if not name.strip():
        raise typer.BadParameter(tr("Write a block like Evening=17:00-22:00."))
    return BlockDefinition(name.strip(), ClockSpan.parse(span))


def parse_moment(text: str, profile: MarketProfile) -> datetime:
    """A time without an offset is on the market's clock, and a day alone means the start of its trading."""
    try:
        moment = datetime.fromisoformat(text.strip())
    except ValueError:
        raise typer.BadParameter(
            tr("“{text}” is not a time. Write it like 2026-10-24T09:00.", text=excerpt(text))
        ) from None
    checked_day(moment.date())
    if len(text.strip()) <= len("2026-10-24"):
        moment = datetime.combine(moment, profile.gates.offers_open)
    return moment.replace(tzinfo=moment.tzinfo or profile.clock).astimezone(UTC)


parse_money = parser(lambda text: parse_typed(text, MONEY_PLACES))
_day = typer.Option(
    "--day", parser=parser(parse_day), metavar="DAY", help=tr("The delivery day, like 2026-10-25.")
)

Json = Annotated[bool, typer.Option("--json", help=tr("Print JSON."))]
Day = Annotated[date, _day]
OptionalDay = Annotated[date | None, _day]
Market = Annotated[Literal["ro", "md"], typer.Option(help=tr("Romania or Moldova."))]
Rate = Annotated[
    Decimal | None,
    typer.Option(
        "--rate",
        parser=parser(lambda text: checked_rate(parse_typed(text, RATE_PLACES))),
        metavar="RATE",
        help=tr("Lei for one euro, which sets the price scale."),
    ),
]
Blocks = Annotated[
    list[BlockDefinition] | None,
    typer.Option("--block", parser=parse_block, metavar="NAME=10:00-22:00", help=tr("A block definition.")),
]
Eic = Annotated[str | None, typer.Option(metavar="CODE", help=tr("The company, if you keep several."))]
OptionalMinutes = Annotated[int | None, typer.Option(help=tr("The offer's resolution: 15, 30 or 60."))]
Database = Annotated[str | None, typer.Option(metavar="URL", help=tr("Store it in PostgreSQL, not SQLite."))]
OfferFile = Annotated[Path, typer.Argument(metavar="FILE", help=tr("An offer file (XML)."))]

MarkName = Literal[".", ",", "point", "dot", "comma"]
MARKS = {"point": ".", "dot": ".", "comma": ","}
DecimalMark = Annotated[MarkName | None, typer.Option(metavar="MARK", help=tr("The decimal mark."))]
