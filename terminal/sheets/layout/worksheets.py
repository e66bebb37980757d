"""Which worksheet to read, where its header is, and the signature of its shape."""

import hashlib
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Self

from terminal.errors import UserError
from terminal.market.calendar import FIRST_DAY
from terminal.sheets.findings import Findings
from terminal.sheets.intervals.clock_names import named_zones
from terminal.sheets.intervals.dates import days_named
from terminal.sheets.layout.header import Header, find_header, has_intervals, header_by_cells
from terminal.sheets.layout.heading_runs import HeadingRun, chosen_meaning, find_run
from terminal.sheets.layout.headings import ColumnKind, spaced
from terminal.sheets.layout.turning import turn_days, turn_intervals
from terminal.sheets.layout.unit_names import quantity_units
from terminal.sheets.mapping import Part, verbatim
from terminal.sheets.options import Across, Layout
from terminal.sheets.reading.cells import Cell, Worksheet, folded, listed
from terminal.sheets.reading.numbers import readings
from terminal.sheets.request import SeriesRequest
from terminal.text import excerpt, msg

NO_LAYOUT = msg(
    "The sheet has no header that shows its layout. Head the first column Interval, and the next "
    "Quantity, or Price and Quantity, or each with its price; or choose the layout."
)
NO_PRICES = msg(
    "No columns are headed Interval and Price, so this is not a price file. "
    "Choose a result file from OPCOM, ENTSO-E or this exchange."
)

_FOOT_ROWS = 20
_FIRST_SERIAL_DAY = 36_526  # 1 January 2000 in a spreadsheet: a larger number may be a time


@dataclass(frozen=True, slots=True)
class _Candidate:
    table: Worksheet
    header: Header | None
    run: HeadingRun | None

    @classmethod
    def of(cls, table: Worksheet, year: int = FIRST_DAY.year) -> Self:
        header = find_header(table)
        return cls(table, header, find_run(table, header, year))

    @property
    def has_times(self) -> bool:
        return bool(self.run or (self.header and has_intervals(self.table, self.header)))

    def likelihood(self, request: SeriesRequest) -> int:
        """2 where the header's words name what is wanted, and 1 where there is some time series."""
        header = self.header
        if request.kind.is_price:
            return self.has_times + bool(self.has_times and header and header.having(ColumnKind.PRICE))
        return 2 if header and header.is_worded and header.layout else int(bool(header or self.run))


def has_series(table: Worksheet) -> bool:
    """Whether the cells have a header or times of their own, rather than being bare numbers."""
    if all(map(_is_bare_number, {cell for row in table.rows for cell in row} - {None})):
        return False  # the usual paste, for which the search below would take too long
    found = _Candidate.of(table)
    if found.run and not all(readings(cell) or cell is None for cell in table.rows[found.run.row]):
        return True
    return bool(found.header and found.header.layout)


def _is_bare_number(cell: Cell) -> bool:
    return bool(found := readings(cell)) and max(found.values()) < _FIRST_SERIAL_DAY


def has_timed_rows(table: Worksheet) -> bool:
    return _Candidate.of(table).has_times


def likeliest(tables: Sequence[Worksheet], request: SeriesRequest) -> list[Worksheet]:
    """The worksheets that seem to hold what is wanted, or else the first one."""
    if len(tables) == 1:
        return list(tables)
    return [candidate.table for candidate in _likeliest(list(map(_Candidate.of, tables)), request)]


def _likeliest(candidates: list[_Candidate], request: SeriesRequest) -> list[_Candidate]:
    best = max(candidate.likelihood(request) for candidate in candidates)
    return [c for c in candidates if c.likelihood(request) == best][: None if best else 1]


def open_table(
    tables: Sequence[Worksheet], request: SeriesRequest, findings: Findings
) -> tuple[Worksheet, Header] | None:
    """The table to read, with time down its rows. None while a question is open."""
    near = request.day or request.undated_day
    candidates = [_Candidate.of(table, (near or FIRST_DAY).year) for table in tables]
    findings.signatures = _signatures(candidates, request)
    if not (chosen := _choose(candidates, request, findings)):
        return None
    findings.mapping.sheet = findings.table = chosen.table
    across = chosen.run and chosen_meaning(chosen.run, chosen.table, request.kind, findings)
    if chosen.run and across != "prices":
        return _turned(chosen.table, chosen.run, across, near, findings) if across else None
    header = chosen.header or _header_as_told(chosen.table, request, findings)
    return (chosen.table, header) if header else None


def _turned(
    table: Worksheet, run: HeadingRun, across: Across, near: date | None, findings: Findings
) -> tuple[Worksheet, Header]:
    if across == "days":
        findings.table, header = turn_days(table, run, near)
        findings.note(msg("The days run across the columns."))
    else:
        findings.table, header = turn_intervals(table, run)
        findings.note(msg("The intervals run across the columns."))
    findings.mapping.is_turned = True
    return findings.table, header


def _header_as_told(table: Worksheet, request: SeriesRequest, findings: Findings) -> Header | None:
    """Numbers under no word for time are intervals only if the user names the layout or a column."""
    options = findings.options
    is_told = options.layout or options.interval_column or options.quantity_column or options.price_column
    header = header_by_cells(table, numbers=True, named=options.interval_column)
    if header and (is_told or options.across):
        return header
    if request.kind.is_price:
        raise UserError(NO_PRICES)
    if not header:
        raise UserError(msg("The sheet has no column of intervals or times with figures beside it."))
    findings.ask(Part.LAYOUT, NO_LAYOUT, (0, 0))
    return None


def _choose(candidates: list[_Candidate], request: SeriesRequest, findings: Findings) -> _Candidate | None:
    if not candidates:
        raise UserError(msg("There is no sheet of steps. Choose the file that holds the bids."))
    likely = candidates
    if findings.given(Part.SHEET):
        name = findings.options.sheet or ""
        named = [c for c in candidates if c.table.name == name]
        if named := named or [c for c in candidates if folded(c.table.name) == folded(name)]:
            return named[0]
        question = msg(
            "There is no sheet “{name}”. Choose one of {sheets}.", name=excerpt(name), sheets=_names(likely)
        )
    else:
        likely = _likeliest(candidates, request)
        likely = [c for c in likely if not c.table.hidden] or likely
        likely = [c for c in likely if request.day and _is_named_for(c.table, request.day)] or likely
        question = msg("Several sheets could hold the figures: {sheets}. Choose one.", sheets=_names(likely))
    if len(likely) > 1 or findings.options.sheet is not None:
        findings.ask(Part.SHEET, question, answers={c.table.name: verbatim(c.table.name) for c in likely})
        return None
    if others := [candidate for candidate in candidates if candidate is not likely[0]]:
        findings.prove(Part.SHEET, likely[0].table.name)
        findings.note(
            msg("The sheet {sheet} was read, and not {others}.", sheet=_names(likely), others=_names(others))
        )
    return likely[0]


def _is_named_for(table: Worksheet, day: date) -> bool:
    name = folded(table.name)
    return days_named(name, day.year) == [day] or name == f"{day:%d.%m}"


def _names(candidates: list[_Candidate]) -> str:
    return listed([f"“{excerpt(candidate.table.name)}”" for candidate in candidates])


def _signatures(candidates: list[_Candidate], request: SeriesRequest) -> tuple[str, ...]:
    """A hash of the file's shape, the same on any day. Answers are stored under it, so it must not change.

    A file without a worded header has a second signature, its width alone, which release 0.1.0 gave it.
    """
    worded = {
        _shape(c.table, c.header, request) for c in candidates if c.header and c.likelihood(request) == 2
    }
    others = {_shape(c.table, c.header, request) for c in candidates if c.header and c.header.height}
    others |= {_shape_across(c.table, c.run, request) for c in candidates if c.run and not c.header}
    widths = {f"{candidate.table.width} columns" for candidate in candidates}
    recipes = [shapes for shapes in ([worded] if worded else [others, widths]) if shapes]
    texts = ("\n".join([request.profile.code, *sorted(shapes)]) for shapes in recipes)
    return tuple(hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16] for text in texts)


def _shape(table: Worksheet, header: Header, request: SeriesRequest) -> str:
    """The header's words, without dates, prices or the number of pairs."""
    worded = (h for h in header.headings if h.role not in (ColumnKind.PRICE_LEVEL, ColumnKind.BLANK))
    words = dict.fromkeys(re.sub("[0-9]+", "", spaced(heading.text)) for heading in worded)
    named = _named_around(table, header.row, header.end, request)
    for heading in header.having(ColumnKind.UNIT, ColumnKind.ZONE):
        for text in map(folded, {row[heading.column] for row in table.rows[header.row + 1 :]}):
            named |= quantity_units(text) | named_zones(text, request.profile)
    return "|".join([header.layout or Layout.LIST, *words, *sorted(named)])


def _shape_across(table: Worksheet, run: HeadingRun, request: SeriesRequest) -> str:
    lead = map(folded, table.rows[run.row][: run.columns[0]])
    return "|".join([*run.meanings, *lead, *sorted(_named_around(table, run.row, run.row + 1, request))])


def _named_around(table: Worksheet, top: int, end: int, request: SeriesRequest) -> set[str]:
    """A title or a footnote that names another unit or clock makes another kind of file."""
    around = (*table.rows[:top], *table.rows[end:][-_FOOT_ROWS:])
    texts = {cell for row in around for cell in row if isinstance(cell, str) and not readings(cell)}
    title = " | ".join(sorted(map(folded, texts | {table.name})))
    return quantity_units(title, in_title=True) | named_zones(title, request.profile, in_title=True)
