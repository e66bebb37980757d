"""A time series in a sheet: a forecast, meter values, day-ahead prices or imbalance prices."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from terminal.errors import UserError
from terminal.market.calendar import DeliveryDay
from terminal.market.problems import Rule
from terminal.sheets.figures import FigureReader
from terminal.sheets.findings import Findings
from terminal.sheets.intervals.resolution import by_interval, note_lengths
from terminal.sheets.intervals.timed_rows import RESOLUTIONS, Span
from terminal.sheets.layout.currencies import price_factor, row_currencies
from terminal.sheets.layout.headings import Heading
from terminal.sheets.options import ImportOptions
from terminal.sheets.placed_sheet import PlacedSheet, place_sheet
from terminal.sheets.quantities import read_quantities
from terminal.sheets.reading.cells import Position, Worksheet, cell_text
from terminal.sheets.reading.numbers import is_unknown
from terminal.sheets.request import SeriesKind, SeriesRequest
from terminal.text import msg

__all__ = ["DaySeries", "ImportOptions", "SeriesKind", "SeriesReading", "SeriesRequest", "read_series"]

Values = tuple[Decimal | None, ...]  # for each interval; None where the sheet has no figure

_NO_OPTIONS = ImportOptions()
_CURRENCY_AFTER = "(?:lei|ron|mdl|euro?|€)(?:/MWh)?"


@dataclass(frozen=True, slots=True)
class DaySeries:
    """One delivery day on the market's clock. Nothing is rounded."""

    day: date
    minutes: int
    values: Values  # MW, or the price of a MWh; of imbalance prices, that of a surplus
    deficit: Values = ()  # of imbalance prices; the same as `values` where the sheet has one price
    currency: str | None = None
    area: str | None = None  # what a sheet of prices calls its bidding zone
    source: str | None = None  # and what its column Source says


@dataclass(frozen=True, slots=True)
class SeriesReading:
    """With any question or fault there are no days. Where all are wanted, see `findings.left_out` too."""

    findings: Findings
    days: tuple[DaySeries, ...] = ()


def read_series(
    tables: Sequence[Worksheet], request: SeriesRequest, options: ImportOptions = _NO_OPTIONS
) -> SeriesReading:
    """Reads one of `tables`. Each of `findings.questions` is answered by one more of the `options`."""
    findings, days = Findings(options, every_day=request.day is None), []
    try:
        if sheet := place_sheet(tables, request, findings):
            days = (_prices if request.kind.is_price else _quantities)(sheet, request, findings)
    except UserError as error:
        findings.refuse(Rule.MALFORMED, error.message)
    days = [day for day in days if day.day not in findings.left_out]
    # Day-ahead prices come in files that are joined, so one part may well have none.
    if not (days or findings.problems or request.kind is SeriesKind.PRICES):
        nothing = msg("The sheet has no figures under its header.")
        findings.refuse(Rule.MALFORMED, next(iter(findings.left_out.values()), nothing))
    findings.notes += findings.unused_answers()
    return SeriesReading(findings, () if findings.problems else tuple(days))


def _rows_by_day(sheet: PlacedSheet, request: SeriesRequest) -> dict[DeliveryDay, dict[int, Span]]:
    days: dict[date, dict[int, Span]] = defaultdict(dict)
    for row, span in sheet.spans.items():
        days[request.profile.date_of(span.start)][row] = span
    return {request.profile.day(day): spans for day, spans in sorted(days.items())}


def _resolution(spans: dict[int, Span], request: SeriesRequest) -> int:
    finest = min(span.minutes for span in spans.values())
    return request.minutes or (finest if finest in RESOLUTIONS else RESOLUTIONS[0])


def _values(
    figures: dict[Position, Decimal],
    column: int,
    spans: dict[int, Span],
    day: DeliveryDay,
    minutes: int,
    request: SeriesRequest,
) -> Values:
    """An interval that the rows cover only in part is not known, unless they are a plan."""
    known = (
        ((row, column), span, figures[row, column]) for row, span in spans.items() if (row, column) in figures
    )
    intervals = by_interval(known, day.start, minutes)
    fills_up = request.kind.is_planned and not request.keeps_gaps
    return tuple(
        shares.mean(minutes)
        if (shares := intervals.get(number)) and (shares.minutes == minutes or fills_up)
        else None
        for number in range(1, day.count(minutes) + 1)
    )


def _quantities(sheet: PlacedSheet, request: SeriesRequest, findings: Findings) -> list[DaySeries]:
    if not (megawatts := read_quantities(sheet, request, findings).megawatts):
        return []
    column, days = sheet.body.columns.quantities[0].column, []
    for day, spans in _rows_by_day(sheet, request).items():
        minutes = _resolution(spans, request)
        values = _values(megawatts, column, spans, day, minutes, request)
        days.append(DaySeries(day.date, minutes, values))
    note_lengths(sheet.spans, min(series.minutes for series in days), findings)
    return days


def _prices(sheet: PlacedSheet, request: SeriesRequest, findings: Findings) -> list[DaySeries]:
    body, home = sheet.body, request.profile.currency
    headings, rows = body.columns.prices, body.table.rows
    factor, currencies = price_factor(body, headings, home, findings), row_currencies(body, home, findings)
    reader = FigureReader.of(body, dict.fromkeys((h.column for h in headings), _CURRENCY_AFTER), findings)
    by_day = _rows_by_day(sheet, request)
    prices = {
        (row, heading.column): price * factor
        for day, spans in by_day.items()
        for row in spans
        for heading in headings
        if not is_unknown(cell := rows[row][heading.column])
        and (price := reader.read(cell, (row, heading.column), day.date)) is not None
    }
    source = next((heading.column for heading in body.header.headings if heading.words == "source"), None)
    days = []
    for day, every_span in by_day.items():
        spans = _one_price_each(every_span, prices, headings, day, findings)
        kinds = {
            (currencies[row], None if source is None else cell_text(rows[row][source]))
            for row in spans
            if (row, headings[0].column) in prices
        }
        if len(kinds) > 1:
            fault = msg(
                "The prices of {day} mix currencies, zones or sources. Keep one kind in a file.", day=day.date
            )
            findings.refuse(Rule.MALFORMED, fault)
        currency, named_source = next(iter(kinds), (None, None))
        minutes = _resolution(spans, request)
        values = [_values(prices, heading.column, spans, day, minutes, request) for heading in headings]
        deficit = values[-1] if request.kind is SeriesKind.IMBALANCE_PRICES else ()
        days.append(DaySeries(day.date, minutes, values[0], deficit, currency, sheet.area, named_source))
    if request.minutes:
        note_lengths(sheet.spans, request.minutes, findings)
    return days


def _one_price_each(
    spans: dict[int, Span],
    prices: dict[Position, Decimal],
    headings: list[Heading],
    day: DeliveryDay,
    findings: Findings,
) -> dict[int, Span]:
    """Joined files may repeat a row, or give a day at two resolutions: the finest whole one is kept."""
    rows: dict[Span, int] = {}
    for row, span in spans.items():
        first = rows.setdefault(span, row)
        if first == row:
            continue
        for heading in headings:
            one, other = prices.get((first, heading.column)), prices.get((row, heading.column))
            if one is None:
                rows[span] = row
            elif other not in (None, one):
                fault = msg(
                    "Interval {interval} of {day} has two prices, {one} and {other}. Keep one.",
                    interval=int((span.start - day.start).total_seconds()) // 60 // span.minutes + 1,
                    day=day.date,
                    one=one,
                    other=other,
                )
                findings.refuse(Rule.BAD_INTERVAL, fault, (row, heading.column))
    for minutes in sorted({span.minutes for span in rows}):
        own = {
            row: span
            for span, row in rows.items()
            if span.minutes == minutes and (row, headings[0].column) in prices
        }
        if len(own) == day.count(minutes):
            return own
    return {row: span for span, row in rows.items()}
