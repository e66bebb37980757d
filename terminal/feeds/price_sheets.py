"""Prices in rows: OPCOM's result file and our own exchange's, as downloaded or as a spreadsheet saved them.

A sheet is read from the top. A title names the delivery day, a header names the columns, and the rows
under it are prices, so files that were joined end to end read like one.
"""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Literal

from terminal.errors import UserError
from terminal.feeds.documents import open_sheets, opening_rows
from terminal.feeds.faults import Cause, FeedError
from terminal.feeds.origins import exchange_origin, opcom_origin
from terminal.feeds.values import (
    DateOrder,
    read_amount,
    read_currency,
    read_day,
    read_instant,
    read_position,
    read_resolution,
)
from terminal.feeds.whole_days import DayGatherer, PriceFile, PriceOrigin
from terminal.market.profile import MarketProfile
from terminal.sheets.options import Mark
from terminal.sheets.reading.cells import Cell, Row, Worksheet, cell_text, folded
from terminal.sheets.reading.delimited import read_text
from terminal.sheets.reading.numbers import proven_marks, readings
from terminal.text import msg

_Role = Literal["interval", "price", "resolution", "zone", "day", "start", "currency", "source"]

_HEADINGS: dict[_Role, re.Pattern[str]] = {
    "interval": re.compile(r"(?:interval(?:ul)?|ora|hour)$"),
    "price": re.compile(r"pre.{1,2} ?de ?.{1,2}nchidere|market ?clearing ?price|(?:pip|mcp|price|pret)\b"),
    "resolution": re.compile(r"re[sz]olu"),
    "zone": re.compile(r"zon. ?de ?tranzac|trading ?zone"),
    "day": re.compile(r"(?:day|date|data|zi)$"),
    "start": re.compile(r"start ?utc$"),
    "currency": re.compile(r"currency$"),
    "source": re.compile(r"source$"),
}
_TITLES: dict[DateOrder, re.Pattern[str]] = {
    "day-first": re.compile(r"ziua de livrare"),
    "month-first": re.compile(r"delivery day"),
}
_SUMMARY = re.compile(r"ropex|(?:sub|grand )?total|sum|medi[ae]|average", re.IGNORECASE)
_WORTH_READING = re.compile(
    r"interval|ora|hour|livrare|delivery", re.IGNORECASE
)  # a header or a title has one
_MAX_IDLE_CELLS = 20_000  # in a run of rows without a price
_NO_PRICES = msg(
    "No columns are headed Interval and Price, so this is not a price file. "
    "Choose a result file from OPCOM, ENTSO-E or this exchange."
)
_CURRENCY = re.compile(r"(?<![a-z])(?:lei|ron|mdl|euro?)(?![a-z])|€")


@dataclass(frozen=True, slots=True)
class _Header:
    columns: dict[_Role, int]
    width: int
    currency: str | None

    def cell(self, row: Row, role: _Role) -> Cell:
        return row[self.columns[role]] if role in self.columns else None

    def text(self, row: Row, role: _Role) -> str:
        return cell_text(self.cell(row, role))


def read_price_sheets(content: bytes, profile: MarketProfile) -> PriceFile:
    opening = opening_rows(content)
    if opening and not _SheetReader(_in_columns(opening), profile, DayGatherer(profile)).finds_start():
        raise FeedError(_NO_PRICES)
    gatherer = DayGatherer(profile)
    readers = [_SheetReader(_in_columns(table), profile, gatherer) for table in open_sheets(content)]
    for reader in readers:
        reader.read()
    if not any(reader.header or reader.title_day for reader in readers):
        raise FeedError(_NO_PRICES)
    return gatherer.finish()


def _in_columns(table: Worksheet) -> Worksheet:
    """A spreadsheet that expects semicolons puts each whole line of a CSV file into its first column."""
    if all(_width(row) <= 1 for row in table.rows):
        with suppress(UserError):
            return read_text("\n".join(cell_text(row[0]) for row in table.rows))
    return table


def _width(row: Row) -> int:
    return max((column + 1 for column, cell in enumerate(row) if cell is not None), default=0)


class _SheetReader:
    def __init__(self, table: Worksheet, profile: MarketProfile, gatherer: DayGatherer) -> None:
        self._rows = [(number, row) for number, row in enumerate(table.rows, 1) if row.count(None) < len(row)]
        self._profile, self._gatherer = profile, gatherer
        self._last_width, self._zone = 0, ""
        self.title_day: date | None = None
        self.header: _Header | None = None

    @cached_property
    def _marks(self) -> set[Mark]:
        return proven_marks(cell for _, row in self._rows for cell in row)

    def finds_start(self) -> bool:
        """Whether there is a title or a header, even a faulty one: `read` tells what is wrong with it."""
        try:
            for _, row in self._rows[: _MAX_IDLE_CELLS // len(self._rows[0][1]) + 1] if self._rows else ():
                self._read_words(row)
        except FeedError:
            return True
        return bool(self.header or self.title_day)

    def read(self) -> None:
        idle = 0
        for number, row in self._rows:
            try:
                if self.header and self._is_price_row(self.header, row):
                    self._check_width(self.header, row, is_last=number == self._rows[-1][0])
                    self._read_price(self.header, row)
                    idle = 0
                elif (idle := idle + len(row)) <= _MAX_IDLE_CELLS:
                    self._read_words(row)
                elif self.header or self.title_day:
                    raise FeedError(msg("Too many rows up to here hold no price. Delete them."))
                else:
                    return
            except FeedError as error:
                text = msg("Row {row}: {fault}", row=number, fault=error.message)
                raise FeedError(text, error.cause) from None

    @staticmethod
    def _is_price_row(header: _Header, row: Row) -> bool:
        """Totals and remarks are passed over. Were one a price after all, its day would be incomplete."""
        is_numbered = any(readings(header.cell(row, "interval")).values())
        return is_numbered and not any(isinstance(cell, str) and _SUMMARY.match(cell) for cell in row)

    def _read_words(self, row: Row) -> None:
        if not any(isinstance(cell, str) and _WORTH_READING.search(cell) for cell in row):
            return
        cells = [folded(cell).replace("_", " ") for cell in row]
        columns: dict[_Role, list[int]] = {}
        for column, cell in enumerate(cells):
            for role, heading in _HEADINGS.items():
                if heading.match(cell):
                    columns.setdefault(role, []).append(column)
        if "interval" in columns and "price" in columns:
            if len(columns["price"]) > 1:
                raise FeedError(msg("Several columns are headed as prices. Keep only the clearing price."))
            named = _CURRENCY.search(cells[columns["price"][0]])
            currency = read_currency(named[0], self._profile) if named else None
            self.header = _Header({role: found[0] for role, found in columns.items()}, _width(row), currency)
            self._last_width, self._zone = 0, ""
            return
        line = " ".join(cells)
        for order, title in _TITLES.items():
            if found := title.search(line):
                self.title_day, self.header = read_day(line[found.start() :].strip(), order), None

    def _check_width(self, header: _Header, row: Row, *, is_last: bool) -> None:
        """Either slip leaves half of a number in the price's column, where it would pass for a price."""
        width = _width(row)
        if any(readings(cell) for cell in row[header.width : width]):
            raise FeedError(
                msg(
                    "It has more cells than the header. If commas are both the separator and the "
                    "decimal mark, save the file with semicolons."
                )
            )
        if is_last and width == header.columns["price"] + 1 < self._last_width:
            raise FeedError(msg("The file is cut short here. Download it again."), Cause.INCOMPLETE)
        self._last_width = width

    def _read_price(self, header: _Header, row: Row) -> None:
        origin, resolution = self._origin(header, row), header.text(row, "resolution")
        price = header.cell(row, "price")
        in_doubt = len(set(readings(price).values())) > 1  # only then is every other cell worth a look
        self._gatherer.add(
            origin,
            self._day(header, row),
            read_resolution(resolution) if resolution else None,
            read_position(header.cell(row, "interval")),
            read_amount(price, self._marks if in_doubt else set(readings(price))),
        )

    def _origin(self, header: _Header, row: Row) -> PriceOrigin:
        named = header.text(row, "currency")
        currency = read_currency(named, self._profile) if named else header.currency
        if "source" in header.columns:
            return exchange_origin(self._profile, currency, header.text(row, "source"))
        if self.title_day or "zone" in header.columns:
            self._zone = self._zone or header.text(row, "zone")  # OPCOM's file holds only one
            return opcom_origin(self._profile, currency, self._zone)
        return PriceOrigin("CSV", currency)

    def _day(self, header: _Header, row: Row) -> date:
        # A spreadsheet rewrites a date in its own order, but leaves a time stamp alone.
        with suppress(FeedError):
            return self._profile.date_of(read_instant(header.text(row, "start")))
        if "day" in header.columns:
            return read_day(header.text(row, "day"))
        if self.title_day:
            return self.title_day
        raise FeedError(
            msg("Nothing says which day these prices are for. Keep the title line, or add a Day column.")
        )
