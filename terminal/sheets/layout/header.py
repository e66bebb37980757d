"""Finding a sheet's header, and telling from it which columns hold what."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

from terminal.market.problems import Rule
from terminal.sheets.intervals.labels import read_labels
from terminal.sheets.layout.descriptive_columns import with_stating_roles
from terminal.sheets.layout.headings import ColumnKind, Heading, is_unit, read_heading, with_small_levels
from terminal.sheets.options import Findings, Layout
from terminal.sheets.reading.cells import Row, Worksheet, folded, listed
from terminal.sheets.reading.numbers import readings
from terminal.text import excerpt, msg

STATING = (
    ColumnKind.DATE,
    ColumnKind.DATE_PART,
    ColumnKind.SIDE,
    ColumnKind.UNIT,
    ColumnKind.CURRENCY,
    ColumnKind.ZONE,
)

_MAX_TITLE_ROWS = 50
_MAX_WORDED_COLUMNS = 300
_MAX_COLUMNS = 4000  # a matrix with prices of its own in every interval has 3200


@dataclass(frozen=True, slots=True)
class Header:
    row: int
    height: int  # 2 with a row of units or prices under it; 0 for a sheet that has no header
    headings: tuple[Heading, ...]
    layout: Layout

    def having(self, *roles: ColumnKind) -> list[Heading]:
        return [heading for heading in self.headings if heading.role in roles]

    @property
    def shape(self) -> str:
        """What stays the same from day to day: the words, but no dates, prices or number of pairs."""
        named = (
            heading
            for heading in self.headings
            if heading.role not in (ColumnKind.PRICE_LEVEL, ColumnKind.BLANK)
        )
        return "|".join([self.layout, *dict.fromkeys(re.sub("[0-9]+", "", h.words) for h in named)])


@dataclass(frozen=True, slots=True)
class BidColumn:
    quantity: Heading  # in a matrix, it carries the price too
    price: Heading | None = None


def find_header(table: Worksheet, layout: Layout | None = None) -> Header | None:
    """The header of one of the layouts. A `layout` that the words do not bear out goes by position."""
    candidates = list(_candidates(table))
    # A title like "Interval: 15" has the look of a header, but no intervals under it.
    likely = [header for header in candidates if _heads_intervals(table, header)] or candidates
    found = next(filter(None, (_with_statements(table, header) for header in likely)), None)
    if layout is None or (found and found.layout is layout):
        return found
    return _by_position(table, layout, found)


def _with_statements(table: Worksheet, header: Header) -> Header | None:
    below = table.rows[header.row + header.height :]
    headings = _with_interval(with_stating_roles(header.headings, below))
    layout = _layout(headings)
    return replace(header, headings=tuple(headings), layout=layout) if layout else None


def _filled_rows(table: Worksheet, start: int = 0) -> Iterator[int]:
    return (row for row in range(start, len(table.rows)) if any(c is not None for c in table.rows[row]))


def _candidates(table: Worksheet) -> Iterator[Header]:
    if table.width > _MAX_COLUMNS:
        return
    for row in islice(_filled_rows(table), _MAX_TITLE_ROWS):
        cells = table.rows[row]
        if not 0 < sum(isinstance(cell, str) and not readings(cell) for cell in cells) <= _MAX_WORDED_COLUMNS:
            continue
        headings = [read_heading(column, cell) for column, cell in enumerate(cells)]
        below = table.rows[row + 1] if row + 1 < len(table.rows) else ()
        if two_rows := _continues(headings, below):
            headings = [read_heading(i, *pair) for i, pair in enumerate(zip(cells, below, strict=True))]
        headings = _with_interval(with_small_levels(headings))
        if layout := _layout(headings):
            yield Header(row, 1 + two_rows, tuple(headings), layout)


def _continues(headings: list[Heading], below: Row) -> bool:
    """Whether the next row belongs to the header: units, or a matrix's prices under one merged cell."""
    filled = [column for column, cell in enumerate(below) if cell is not None]
    roles = [heading.role for heading in headings if heading.role is not ColumnKind.BLANK]
    if not filled or len(roles) < 2 or not {ColumnKind.INTERVAL, ColumnKind.DATE} & set(roles):
        return False
    if all(is_unit(below[column]) for column in filled):
        return True
    named = [
        h
        for h in headings
        if h.role not in (ColumnKind.BLANK, ColumnKind.INTERVAL, ColumnKind.DATE, ColumnKind.ASIDE)
    ]
    return (
        len(named) == 1
        and named[0].role in (ColumnKind.PRICE, ColumnKind.QUANTITY)
        and named[0].column == filled[0]
        and len(filled) > (named[0].role is ColumnKind.QUANTITY)
        and all(readings(below[column]) for column in filled)
    )


def _with_interval(headings: list[Heading]) -> list[Heading]:
    """Where no heading says "interval", a date, a counter or the column before the bids stands in."""
    roles = [heading.role for heading in headings]
    if ColumnKind.INTERVAL in roles:
        return headings
    stand_in = next(
        (roles.index(role) for role in (ColumnKind.DATE, ColumnKind.COUNTER) if role in roles), None
    )
    if stand_in is None and any(h.role is ColumnKind.QUANTITY and len(h.text) > 1 for h in headings):
        before = (
            next(i for i, role in enumerate(roles) if role in (ColumnKind.PRICE, ColumnKind.QUANTITY)) - 1
        )
        stand_in = before if before >= 0 and roles[before] in (ColumnKind.UNKNOWN, ColumnKind.BLANK) else None
    return [replace(h, role=ColumnKind.INTERVAL) if h.column == stand_in else h for h in headings]


def _layout(headings: list[Heading]) -> Layout | None:
    roles = [heading.role for heading in headings]
    if ColumnKind.INTERVAL not in roles:
        return None
    prices, quantities = roles.count(ColumnKind.PRICE), roles.count(ColumnKind.QUANTITY)
    if ColumnKind.PRICE_LEVEL in roles and not (prices and quantities):
        return Layout.MATRIX
    if prices and quantities:
        numbered = any(re.search("[0-9]", h.text) for h in headings if h.role is ColumnKind.PRICE)
        return Layout.PAIRS if prices > 1 or numbered else Layout.LIST
    if quantities or (not prices and (ColumnKind.UNKNOWN in roles or ColumnKind.ASIDE in roles)):
        return Layout.FORECAST
    return None


def _heads_intervals(table: Worksheet, header: Header) -> bool:
    first = next(_filled_rows(table, header.row + header.height), None)
    cells = (
        [table.rows[first][h.column] for h in header.having(ColumnKind.INTERVAL)] if first is not None else []
    )
    return any(read_labels(cells))


def _by_position(table: Worksheet, layout: Layout, found: Header | None) -> Header | None:
    if found:
        row, height, headings = found.row, found.height, list(found.headings)
        first = found.having(ColumnKind.INTERVAL)[-1].column
    else:
        if table.width > _MAX_COLUMNS or (start := _first_interval(table)) is None:
            return None
        row, first = start
        above = table.rows[row - 1][first + 1 :] if row else ()
        height = int(any(cell is not None for cell in above))
        row -= height
        headings = [read_heading(i, cell if height else None) for i, cell in enumerate(table.rows[row])]
        headings[first] = replace(headings[first], role=ColumnKind.INTERVAL)
        headings = with_stating_roles(tuple(headings), table.rows[row + height :])
        headings[first] = replace(headings[first], role=ColumnKind.INTERVAL)
    rest = [heading for heading in headings[first + 1 :] if heading.role not in STATING]
    roles = {
        Layout.MATRIX: [],
        Layout.PAIRS: [ColumnKind.PRICE, ColumnKind.QUANTITY] * (len(rest) // 2),
        Layout.LIST: [ColumnKind.PRICE, ColumnKind.QUANTITY],
        Layout.FORECAST: []
        if any(h.role is ColumnKind.QUANTITY for h in rest)
        else [ColumnKind.QUANTITY] * len(rest),
    }[layout]
    for heading, role in zip(rest, roles, strict=False):
        headings[heading.column] = replace(heading, role=role, level=None)
    return Header(row, height, tuple(headings), layout)


def _first_interval(table: Worksheet) -> tuple[int, int] | None:
    rows = list(islice(_filled_rows(table), _MAX_TITLE_ROWS))
    for column in range(min(table.width, _MAX_WORDED_COLUMNS)):
        labels = read_labels([table.rows[row][column] for row in rows])
        for row, label in zip(rows, labels, strict=True):
            if label:
                return row, column
    return None


def pick(headings: list[Heading], name: str) -> Heading | None:
    """The column that a user means by a letter or a heading."""
    by_letter = (heading for heading in headings if heading.letter == name.strip().upper())
    return next(by_letter, None) or next((h for h in headings if folded(h.text) == folded(name)), None)


def described(headings: list[Heading]) -> str:
    return listed([f"{h.letter} ({excerpt(h.text)})" if h.text else h.letter for h in headings])


def quantity_choices(header: Header) -> list[Heading]:
    """The columns that could be a forecast's quantity."""
    return header.having(ColumnKind.QUANTITY, ColumnKind.UNKNOWN, ColumnKind.ASIDE, ColumnKind.PRICE)


def bid_columns(header: Header, chosen: str | None, findings: Findings) -> list[BidColumn]:
    if header.layout is Layout.MATRIX:
        columns = [BidColumn(heading) for heading in header.having(ColumnKind.PRICE_LEVEL)]
    elif header.layout is Layout.FORECAST:
        return [BidColumn(heading) for heading in _one_quantity(header, chosen, findings)]
    elif len(prices := header.having(ColumnKind.PRICE)) == 1:
        return [BidColumn(heading, prices[0]) for heading in _one_quantity(header, chosen, findings)]
    else:
        columns = _pairs(header, findings)
    if not columns and not findings.problems:
        findings.refuse(Rule.MALFORMED, _LACKS_COLUMNS, (header.row, 0))
    return columns


_LACKS_COLUMNS = msg("The header lacks the prices or quantities of this layout. Choose another layout.")


def _one_quantity(header: Header, chosen: str | None, findings: Findings) -> list[Heading]:
    named = (
        header.having(ColumnKind.QUANTITY)
        or header.having(ColumnKind.UNKNOWN)
        or header.having(ColumnKind.ASIDE)
    )
    if not named:
        findings.refuse(Rule.MALFORMED, _LACKS_COLUMNS, (header.row, 0))
        return []
    if chosen is not None:
        if heading := pick(quantity_choices(header), chosen):
            return [heading]
        fault = msg(
            "There is no quantity column “{name}”. Choose one of {columns}.",
            name=excerpt(chosen),
            columns=described(named),
        )
    elif len(named) == 1:
        if named[0].role is not ColumnKind.QUANTITY:
            findings.note(msg("Column {column} was taken as the quantity.", column=described(named)))
        return named
    else:
        fault = msg(
            "Several columns could be the quantity: {columns}. Choose one, or delete the others.",
            columns=described(named),
        )
    findings.refuse(Rule.MALFORMED, fault, (header.row, named[0].column))
    return []


def _pairs(header: Header, findings: Findings) -> list[BidColumn]:
    """The n-th price goes with the n-th quantity, whichever comes first."""
    prices = header.having(ColumnKind.PRICE)
    quantities = [heading for heading in header.having(ColumnKind.QUANTITY) if "total" not in heading.words]
    for extra in [*prices[len(quantities) :], *quantities[len(prices) :]]:
        fault = msg("“{text}” has no partner. Give each price a quantity column.", text=excerpt(extra.text))
        findings.refuse(Rule.MALFORMED, fault, (header.row, extra.column))
    columns = [BidColumn(quantity, price) for price, quantity in zip(prices, quantities, strict=False)]
    for price, quantity in zip(prices, quantities, strict=False):
        numbers = [re.findall("[0-9]+", heading.text[:300])[:1] for heading in (price, quantity)]
        if all(numbers) and numbers[0] != numbers[1] and not findings.problems:
            fault = msg(
                "“{quantity}” falls to “{price}”. Put the columns in the order of their numbers.",
                quantity=excerpt(quantity.text),
                price=excerpt(price.text),
            )
            findings.refuse(Rule.MALFORMED, fault, (header.row, quantity.column))
    return columns
