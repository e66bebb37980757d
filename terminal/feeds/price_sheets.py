"""Prices in a sheet: OPCOM's, ENTSO-E's, our own exchange's or the user's, however they were saved.

`sheets.series` reads them. Here a file is cut into the reports that were joined in it, each with its source.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date

from terminal.errors import UserError
from terminal.feeds.documents import open_sheets, opening_rows
from terminal.feeds.faults import Cause, FeedError, first_obstacle
from terminal.feeds.origins import sheet_origin
from terminal.feeds.values import checked_amount, read_day
from terminal.feeds.whole_days import DayGatherer, PriceFile
from terminal.market.profile import MarketProfile
from terminal.sheets.layout.headings import is_total
from terminal.sheets.layout.worksheets import NO_PRICES, has_timed_rows, likeliest
from terminal.sheets.mapping import ColumnUse, SheetMapping
from terminal.sheets.options import DateOrder, ImportOptions
from terminal.sheets.reading.cells import Row, Worksheet, cell_text, column_name, folded
from terminal.sheets.reading.delimited import read_text
from terminal.sheets.reading.numbers import is_figure
from terminal.sheets.series import SeriesKind, SeriesRequest, read_series
from terminal.text import Message, msg

_OPCOM_TITLES: dict[DateOrder, re.Pattern[str]] = {
    "day-first": re.compile(r"ziua de livrare.*[0-9][-./][0-9]+[-./][0-9]"),
    "month-first": re.compile(r"delivery day.*[0-9][-./][0-9]+[-./][0-9]"),
}
_OPENS_A_REPORT = re.compile(r"^(?:interval|ora|hour|mtu)|livrare|delivery", re.IGNORECASE)
_INTERVALS = re.compile(r"(?:interval(?:ul)?|ora|hour|mtu \(.*)$")
_OPCOM_ZONE = re.compile(r"zon. ?de ?tranzac|trading ?zone")


@dataclass(frozen=True, slots=True)
class _Report:
    table: Worksheet
    titled_day: date | None
    is_opcoms: bool


def read_price_sheets(
    content: bytes, profile: MarketProfile, options: ImportOptions, undated_day: date | None
) -> PriceFile:
    request = SeriesRequest(SeriesKind.PRICES, profile)
    opening = opening_rows(content)
    if opening and not has_timed_rows(_in_columns(opening)) and not options.interval_column:
        raise FeedError(NO_PRICES)
    tables = [_in_columns(table) for table in open_sheets(content)]
    named = (
        [table for table in tables if folded(table.name) == folded(options.sheet)] if options.sheet else []
    )
    if options.sheet and not named:
        raise first_obstacle(read_series(tables, request, options).findings)
    gatherer = DayGatherer(profile)
    warnings: list[Message] = []
    for table in named or likeliest(tables, request):
        for report in _reports(table):
            reading = read_series(
                [report.table], replace(request, undated_day=report.titled_day or undated_day), options
            )
            if reading.findings.problems:
                raise first_obstacle(reading.findings)
            _check_last_row(report.table, reading.findings.mapping)
            warnings += (warning.message for warning in reading.findings.warnings)
            warnings += reading.findings.unused_answers()
            gatherer.leave_out(reading.findings.left_out)
            for day in reading.days:
                origin = sheet_origin(profile, day, report.is_opcoms)
                gatherer.expect(day.day, day.minutes)
                for interval, price in enumerate(day.values, 1):
                    if price is not None:
                        gatherer.add(origin, day.day, day.minutes, interval, checked_amount(price))
    unique = list({str(warning): warning for warning in warnings}.values())
    return replace(gatherer.finish(), warnings=unique)


def _in_columns(table: Worksheet) -> Worksheet:
    """A spreadsheet that expects semicolons puts each whole line of a CSV file into its first column."""
    if all(_width(row) <= 1 for row in table.rows):
        with suppress(UserError):
            return replace(read_text("\n".join(cell_text(row[0]) for row in table.rows)), name=table.name)
    return table


def _width(row: Row) -> int:
    return max((column + 1 for column, cell in enumerate(row) if cell is not None), default=0)


def _reports(table: Worksheet) -> Iterator[_Report]:
    """A report begins with OPCOM's title, which names its day, or else with a header of its own."""
    start, day, header = 0, None, None
    for number, row in enumerate(table.rows):
        if not any(isinstance(cell, str) and _OPENS_A_REPORT.search(cell) for cell in row):
            continue
        words = [folded(cell) for cell in row]
        titled = _titled_day(" ".join(words), number)
        is_header = any(map(_INTERVALS.match, words)) and not any(map(is_figure, row))
        if header and (titled or (is_header and words != header)):
            yield _report(table, range(start, number), day, header)
            start, header = number, None
        day, header = titled or day, words if is_header and not titled else header
    yield _report(table, range(start, len(table.rows)), day, header or [])


def _titled_day(line: str, number: int) -> date | None:
    for order, title in _OPCOM_TITLES.items():
        if found := title.search(line):
            try:
                return read_day(line[found.start() :].strip(), order)
            except FeedError as error:
                raise FeedError(msg("Row {row}: {fault}", row=number + 1, fault=error.message)) from None
    return None


def _report(table: Worksheet, rows: range, day: date | None, header: list[str]) -> _Report:
    cut = Worksheet(
        table.name, table.rows[rows.start : rows.stop], origin=lambda at: (at[0] + rows.start, at[1])
    )
    return _Report(cut, day, bool(day) or any(map(_OPCOM_ZONE.match, header)))


def _check_last_row(table: Worksheet, mapping: SheetMapping) -> None:
    """A download that broke off may leave half of the last price, which would pass for a price."""
    rows = list(table.filled_rows(max(len(table.rows) - 3, 0)))[-2:]
    widths = [_width(table.rows[row]) for row in rows]
    if (
        len(rows) == 2
        and widths[1] < widths[0]
        and mapping.uses.get(column_name(widths[1] - 1)) is ColumnUse.PRICE
    ):
        last = table.rows[rows[1]]
        if is_figure(last[widths[1] - 1]) and not any(map(is_total, last)) and None not in last[: widths[1]]:
            fault = msg("The file is cut short here. Download it again.")
            raise FeedError(
                msg("Row {row}: {fault}", row=table.source((rows[1], 0))[0] + 1, fault=fault),
                Cause.INCOMPLETE,
            )
