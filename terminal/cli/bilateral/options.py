"""The options that name what a contract delivers."""

from datetime import date
from typing import Annotated

import typer

from terminal.cli.options import parser
from terminal.market.calendar import parse_day
from terminal.market.products import SHAPES, parse_shape
from terminal.text import tr

_first = typer.Option("--first", parser=parser(parse_day), metavar="DAY", help=tr("The first day."))
_last = typer.Option("--last", parser=parser(parse_day), metavar="DAY", help=tr("The last day."))

FirstDay = Annotated[date, _first]
LastDay = Annotated[date, _last]
FromDay = Annotated[date | None, _first]
ToDay = Annotated[date | None, _last]
Shape = Annotated[
    str,
    typer.Option(
        "--profile",
        parser=parser(parse_shape),
        metavar="PROFILE",
        help=tr("One of {names}, or hours like 08-17.", names=", ".join(SHAPES)),
    ),
]
