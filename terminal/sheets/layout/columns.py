"""Which columns hold the figures. A column is chosen by its own heading, never by elimination."""

import re
from collections.abc import Collection
from dataclasses import dataclass

from terminal.market.problems import Rule
from terminal.sheets.findings import Findings
from terminal.sheets.layout.header import STATING, UNNAMED, Header
from terminal.sheets.layout.headings import ColumnKind, Heading
from terminal.sheets.layout.trends import Trend, figures_in, has_figures, holds_only_words, trend_of
from terminal.sheets.layout.unit_names import price_units, quantity_units
from terminal.sheets.layout.worksheets import NO_LAYOUT
from terminal.sheets.mapping import Choices, Part
from terminal.sheets.options import Layout
from terminal.sheets.reading.cells import Row
from terminal.sheets.request import SeriesKind, SeriesRequest
from terminal.text import Message, excerpt, msg

FIGURES = (ColumnKind.QUANTITY, ColumnKind.PRICE, ColumnKind.PRICE_LEVEL, *UNNAMED)
_NO_RIVALS = (ColumnKind.FOREIGN, ColumnKind.ASIDE)
_NOT_SAID = msg("The heading does not say that this column is the quantity. Name the quantity column.")
_LACKS_COLUMNS = msg("The header lacks the prices or quantities of this layout. Choose another layout.")


@dataclass(frozen=True, slots=True)
class FigureColumns:
    """A forecast's quantities are summed. Pairs and lists have a price for each quantity."""

    layout: Layout | None  # None for prices alone
    quantities: list[Heading]
    prices: list[Heading]

    @property
    def deciding(self) -> list[Heading]:
        """The columns that decide whether a row holds anything: its quantities, or else its prices."""
        return self.quantities or self.prices


def with_named_time(header: Header, findings: Findings) -> Header | None:
    """Any column is the time if the user says so. None if there is no such column."""
    if not findings.given(Part.TIME_COLUMN):
        return header
    name = findings.options.interval_column or ""
    if heading := header.named(name):
        return header if heading.role is ColumnKind.MINUTE else header.recast([heading], ColumnKind.INTERVAL)
    ask_again(Part.TIME_COLUMN, name, header, header.having(ColumnKind.INTERVAL), findings)
    return None


def quantity_columns(
    header: Header, rows: list[Row], request: SeriesRequest, findings: Findings
) -> FigureColumns | None:
    """`rows` are those that have an interval. None after a question or a refusal."""
    chosen = _named_quantities(header, findings)
    if chosen is None:
        return None
    header = header.recast(chosen, ColumnKind.QUANTITY)
    layout = _layout(header, chosen, request, findings)
    if layout is None:
        return None
    if layout is not header.layout:
        header = _by_position(header, layout, chosen)
    prices = header.having(ColumnKind.PRICE)
    if layout is Layout.MATRIX:
        columns = FigureColumns(layout, header.having(ColumnKind.PRICE_LEVEL), [])
    elif layout is Layout.FORECAST:
        columns = FigureColumns(layout, chosen or _quantity(header, rows, findings, is_plan=True), [])
    elif len(prices) == 1:
        quantities = chosen or _quantity(header, rows, findings, is_plan=False)
        columns = FigureColumns(layout, quantities, prices * len(quantities))
    else:
        columns = _pairs(header, findings)
    if not columns.quantities and not findings.problems:
        findings.refuse(Rule.MALFORMED, _LACKS_COLUMNS, (header.row, 0))
    return columns if columns.quantities else None


def _named_quantities(header: Header, findings: Findings) -> list[Heading] | None:
    if not findings.given(Part.QUANTITY_COLUMN):
        return []
    whole = findings.options.quantity_column or ""
    names = [whole] if header.named(whole) else re.split("[+,]", whole)
    named = {name: header.named(name) for name in names}
    for name, heading in named.items():
        if heading is None or (
            heading.role is ColumnKind.INTERVAL and leaves_no_time(header, named.values())
        ):
            ask_again(Part.QUANTITY_COLUMN, name, header, header.having(*FIGURES), findings)
            return None
    return list(dict.fromkeys(filter(None, named.values())))


def leaves_no_time(header: Header, taken: Collection[Heading | None]) -> bool:
    return all(heading in taken for heading in header.having(ColumnKind.INTERVAL))


def ask_again(part: Part, name: str, header: Header, likely: list[Heading], findings: Findings) -> None:
    question = msg(
        "There is no such column as “{name}”. Choose one of {columns}.",
        name=excerpt(name),
        columns=header.described(likely),
    )
    findings.ask(part, question, answers=header.choices(likely))


def _layout(
    header: Header, chosen: list[Heading], request: SeriesRequest, findings: Findings
) -> Layout | None:
    options, layout = findings.options, header.layout
    if request.kind is not SeriesKind.BIDS:
        return Layout.FORECAST
    if findings.given(Part.LAYOUT) and options.layout:
        return Layout(options.layout)
    if chosen and (layout is Layout.MATRIX or len(header.having(ColumnKind.PRICE)) > 1):
        return findings.prove(Part.LAYOUT, Layout.FORECAST)
    levels = [heading.text.lstrip("0") for heading in header.having(ColumnKind.PRICE_LEVEL)]
    if layout is Layout.MATRIX and levels in (["", "15", "30", "45"], ["15", "30", "45", "60"]):
        question = msg(
            "The headings look like an hour's quarters. "
            "Give each quarter a row, or choose the matrix if they are prices."
        )
        findings.ask(Part.LAYOUT, question, (header.row, 0), Part.LAYOUT.among(Layout.MATRIX))
        return None
    if layout is Layout.MATRIX and not header.is_worded and options.across != "prices":
        # pandas heads a series 0, and that is no price.
        is_series = [heading.text for heading in header.having(ColumnKind.PRICE_LEVEL)] == ["0"]
        layout = Layout.FORECAST if is_series and options.price is not None else None
    if layout is None or (not header.height and len(header.having(*UNNAMED)) > 1 and not chosen):
        findings.ask(Part.LAYOUT, NO_LAYOUT, (header.row, 0))
        return None
    return findings.prove(Part.LAYOUT, layout)


def _by_position(header: Header, layout: Layout, chosen: list[Heading]) -> Header:
    """Gives the columns their roles by position, for a chosen layout that the headings do not show."""
    first = header.having(ColumnKind.INTERVAL)[-1].column
    rest = [h for h in header.headings[first + 1 :] if h.role not in STATING and h not in chosen]
    if layout is Layout.FORECAST:
        return header.recast(header.having(ColumnKind.PRICE_LEVEL), ColumnKind.UNKNOWN)
    if layout is Layout.MATRIX:
        return header
    paired = rest[: 2 if layout is Layout.LIST else len(rest) // 2 * 2]
    return header.recast(paired[::2], ColumnKind.PRICE).recast(paired[1::2], ColumnKind.QUANTITY)


def _quantity(header: Header, rows: list[Row], findings: Findings, *, is_plan: bool) -> list[Heading]:
    """A heading that names a quantity decides, unless another does too or the figures speak against it."""
    named = [h for h in header.having(ColumnKind.QUANTITY) if not holds_only_words(rows, h)]
    possible = [h for h in header.having(ColumnKind.QUANTITY, *UNNAMED) if h in named or has_figures(rows, h)]
    possible = possible or header.having(ColumnKind.QUANTITY, *UNNAMED)[:1] or header.having(ColumnKind.PRICE)
    if not possible:
        return []
    likely = named or [h for h in possible if h.role not in _NO_RIVALS]
    is_repeated = len(likely) == 2 and likely[1].role is ColumnKind.VALUE
    if is_repeated and figures_in(rows, likely[0]) == figures_in(rows, likely[1]):  # one plant and its total
        possible.remove(likely.pop())
    if len(likely) > 1:
        doubt: Message | None = msg(
            "Several columns could be the quantity: {columns}. Choose one, or several to be summed.",
            columns=header.described(likely),
        )
    elif likely:
        others = [h for h in possible if h is not likely[0] and h.role is not ColumnKind.ASIDE]
        doubt = _doubt_of_heading(likely[0], others) or (
            _doubt_of_trend(likely[0], others, rows) if is_plan else None
        )
    else:
        doubt = _NOT_SAID
    if doubt is None:
        findings.prove(Part.QUANTITY_COLUMN, header.name_of(likely[0]))
        return likely
    answers = header.choices(likely if len(likely) > 1 else possible) | _sum_of(header, likely)
    findings.ask(Part.QUANTITY_COLUMN, doubt, (header.row, (likely or possible)[0].column), answers)
    return []


def _doubt_of_heading(heading: Heading, others: list[Heading]) -> Message | None:
    if heading.role is ColumnKind.UNKNOWN:  # it would win by elimination, unless the others are money
        is_said = all(price_units(other.words, "") for other in others)
    elif heading.role is ColumnKind.BOUND:  # a plant may bid all its available power, but not its capacity
        is_said = (
            bool(heading.names_a_quantity or quantity_units(heading.words)) and not heading.names_a_capacity
        )
    else:
        has_bounds = any(other.role is ColumnKind.BOUND for other in others)
        is_said = heading.role is not ColumnKind.PRICE and (heading.names_a_quantity or not has_bounds)
    return None if is_said else _NOT_SAID


def _doubt_of_trend(heading: Heading, others: list[Heading], rows: list[Row]) -> Message | None:
    trend = trend_of(figures_in(rows, heading))
    rivals = (other for other in others if other.role not in _NO_RIVALS)
    has_rival = trend is not Trend.VARIES and any(
        trend_of(figures_in(rows, h)) is Trend.VARIES for h in rivals
    )
    if trend is Trend.CONSTANT and has_rival:
        return msg("This column never changes, while another does. Name the quantity column.")
    if trend is Trend.COUNTS and (has_rival or heading.role is not ColumnKind.QUANTITY):
        return msg("This column counts 1, 2, 3, like the numbers of the rows. Name the quantity column.")
    if trend is Trend.RISES and has_rival:
        return msg("This column only rises, like a meter reading. Name the quantity column.")
    return None


def _sum_of(header: Header, headings: list[Heading]) -> Choices:
    """The answer that sums the columns. It is not offered for a forecast with its percentiles."""
    parts = [heading for heading in headings if "total" not in heading.words]
    if len(parts) < 2 or any(re.search(r"\bp ?[0-9]{2}\b", heading.words) for heading in parts):
        return {}
    names = "+".join(map(header.name_of, parts))
    return {names: msg("The sum {columns}", columns=excerpt(names))}


def _pairs(header: Header, findings: Findings) -> FigureColumns:
    """The n-th price goes with the n-th quantity, whichever comes first."""
    prices = header.having(ColumnKind.PRICE)
    quantities = [heading for heading in header.having(ColumnKind.QUANTITY) if "total" not in heading.words]
    for extra in [*prices[len(quantities) :], *quantities[len(prices) :]]:
        fault = msg("“{text}” has no partner. Give each price a quantity column.", text=excerpt(extra.text))
        findings.refuse(Rule.MALFORMED, fault, (header.row, extra.column))
    for price, quantity in zip(prices, quantities, strict=False):
        numbers = [re.findall("[0-9]+", heading.text[:300])[:1] for heading in (price, quantity)]
        if all(numbers) and numbers[0] != numbers[1] and not findings.problems:
            fault = msg(
                "“{quantity}” would be paired with “{price}”. Put the columns in the order of their numbers.",
                quantity=excerpt(quantity.text),
                price=excerpt(price.text),
            )
            findings.refuse(Rule.MALFORMED, fault, (header.row, quantity.column))
    return FigureColumns(Layout.PAIRS, quantities[: len(prices)], prices[: len(quantities)])
