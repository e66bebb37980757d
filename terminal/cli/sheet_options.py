"""The options by which a command is told how to read a sheet, and the refusals that name them."""

import inspect
import shlex
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from functools import wraps
from typing import Annotated, Any, Literal, NamedTuple

import typer

from terminal.cli.options import MARKS, MarkName, parse_money
from terminal.market.offer import Side
from terminal.market.problems import Problem
from terminal.sheets.mapping import Part, Question
from terminal.sheets.options import Across, DateOrder, Edge, ImportOptions, Layout, RowMinutes, Unit
from terminal.text import Message, msg


class _Flag(NamedTuple):
    name: str
    values: Any  # their type
    help: Message
    metavar: str | None = None


_FLAGS = {
    Part.PRICE: _Flag("--price", Decimal, msg("The price of a forecast."), "PRICE"),
    Part.SHEET: _Flag("--worksheet", str, msg("Which sheet of a workbook."), "NAME"),
    Part.LAYOUT: _Flag("--layout", Layout, msg("The layout of the bids.")),
    Part.ACROSS: _Flag("--across", Across, msg("What headings like 1, 2, 3 are.")),
    Part.TIME_COLUMN: _Flag(
        "--time-column", str, msg("The interval column, by letter or heading."), "COLUMN"
    ),
    Part.QUANTITY_COLUMN: _Flag(
        "--column",
        list[str],
        msg("The quantity column, by letter or heading. Several, like B+C, are summed."),
        "COLUMN",
    ),
    Part.PRICE_COLUMN: _Flag("--price-column", str, msg("The price column, by letter or heading."), "COLUMN"),
    Part.DEFICIT_COLUMN: _Flag(
        "--deficit-column", str, msg("The column of the price of a deficit."), "COLUMN"
    ),
    Part.DATE_ORDER: _Flag("--date-order", DateOrder, msg("How to read a date like 03/04/2026.")),
    Part.CLOCK: _Flag(
        "--timezone", str, msg("The clock of the sheet's times, like Europe/Bucharest."), "ZONE"
    ),
    Part.EDGE: _Flag("--times-mark", Edge, msg("Whether a time starts or ends its interval.")),
    Part.FIRST_NUMBER: _Flag("--count-from", Literal[0, 1], msg("The number of the day's first interval.")),
    Part.ROW_MINUTES: _Flag("--row-minutes", RowMinutes, msg("How long a row lasts.")),
    Part.DECIMAL: _Flag("--decimal", MarkName, msg("The decimal mark."), "MARK"),
    Part.UNIT: _Flag("--unit", Unit, msg("The unit of the quantities.")),
    Part.RUNNING_TOTALS: _Flag(
        "--running-totals/--no-running-totals",
        bool,
        msg("Whether the figures are a meter's readings, or a matrix's whole quantity at each price."),
    ),
    Part.POSITIVE: _Flag("--positive", Side, msg("The side of the positive quantities in a signed sheet.")),
    Part.PRICE_PER: _Flag("--price-per", Literal["MWh", "kWh"], msg("The energy that a price is for.")),
    Part.CURRENCY: _Flag("--currency", str, msg("The currency of a file that names none."), "CODE"),
    Part.ROUNDING: _Flag("--round", bool, msg("Round excess decimals.")),
    Part.OTHER_OFFER: _Flag(
        "--other-offer", bool, msg("Take a workbook that was exported for another offer.")
    ),
}
_OF_PRICES = (Part.PRICE_COLUMN, Part.DEFICIT_COLUMN, Part.CURRENCY)
_OF_BIDS = (
    Part.PRICE,
    Part.LAYOUT,
    Part.QUANTITY_COLUMN,
    Part.UNIT,
    Part.RUNNING_TOTALS,
    Part.POSITIVE,
    Part.ROUNDING,
    Part.OTHER_OFFER,
)
BID_PARTS = tuple(part for part in _FLAGS if part not in _OF_PRICES)
PRICE_PARTS = tuple(part for part in _FLAGS if part not in (*_OF_BIDS, Part.DEFICIT_COLUMN))
IMBALANCE_PARTS = (*PRICE_PARTS, Part.DEFICIT_COLUMN)
METER_PARTS = tuple(part for part in BID_PARTS if part not in (Part.PRICE_PER, Part.OTHER_OFFER))
FORECAST_PARTS = (*(p for p in METER_PARTS if p not in (Part.PRICE, Part.ROUNDING)), Part.PRICE_COLUMN)

_Command = Callable[..., None]


def with_sheet_options(parts: tuple[Part, ...]) -> Callable[[_Command], _Command]:
    """Gives a command one option for each of `parts`. They reach it together, as its parameter `options`."""

    def decorate(command: _Command) -> _Command:
        @wraps(command)
        def run(**arguments: Any) -> None:
            options = ImportOptions()
            for part in parts:
                options = part.answered(options, _answer(part, arguments.pop(part.name)))
            command(**arguments, options=options)

        signature = inspect.signature(command)
        own = [parameter for parameter in signature.parameters.values() if parameter.name != "options"]
        run.__dict__["__signature__"] = signature.replace(parameters=[*own, *map(_parameter, parts)])
        return run

    return decorate


def _parameter(part: Part) -> inspect.Parameter:
    flag = _FLAGS[part]
    parser = parse_money if part is Part.PRICE else None
    option = typer.Option(flag.name, help=str(flag.help), metavar=flag.metavar, parser=parser)
    annotation = Annotated[flag.values | None, option]  # type: ignore[name-defined]
    return inspect.Parameter(part.name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)


def _answer(part: Part, given: Any) -> Any:
    if part is Part.QUANTITY_COLUMN:
        return "+".join(given) if given else None
    return MARKS.get(given, given) if part is Part.DECIMAL else given


def naming_its_option(question: Question) -> Problem:
    """A command cannot ask, so it refuses, and says which option answers."""
    if question.part is Part.NEXT_DAY:
        text = msg(
            "{question} Give it with --next-day, beside that day's own file.",
            question=question.problem.message,
        )
        return replace(question.problem, message=text)
    flag = _FLAGS[question.part]
    if flag.values is bool:
        usage = flag.name.replace("/", " | ")
    else:
        answers = " | ".join(shlex.quote(str(answer)) for answer in list(question.answers)[:8])
        usage = f"{flag.name} {answers or flag.metavar}"
    text = msg("{question} Answer with {option}", question=question.problem.message, option=usage)
    return replace(question.problem, message=text)
