"""The steps that every kind of time series takes: from worksheets to rows that each have a span of time."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta

from terminal.market.offer import OfferKey
from terminal.market.problems import Rule
from terminal.sheets.export.stamp import ExportStamp
from terminal.sheets.findings import Findings
from terminal.sheets.intervals.one_day import one_day
from terminal.sheets.intervals.row_intervals import place_rows
from terminal.sheets.intervals.timed_rows import RESOLUTIONS, Placing, Span, Timeline
from terminal.sheets.layout.areas import one_series
from terminal.sheets.layout.body import Body, check_other_columns, read_body
from terminal.sheets.layout.columns import quantity_columns, with_named_time
from terminal.sheets.layout.day_and_side import check_purpose
from terminal.sheets.layout.header import Header
from terminal.sheets.layout.headings import ColumnKind
from terminal.sheets.layout.price_columns import price_columns
from terminal.sheets.layout.sides import columns_of_side, rows_of_side
from terminal.sheets.layout.wanted_rows import wanted_rows
from terminal.sheets.layout.worksheets import open_table
from terminal.sheets.mapping import ColumnUse
from terminal.sheets.meter_readings import are_meter_readings, reading_pairs
from terminal.sheets.options import Layout
from terminal.sheets.reading.cells import Worksheet
from terminal.sheets.request import SeriesKind, SeriesRequest
from terminal.text import msg

_MOST_PAINTED_CELLS = 40_000


@dataclass(frozen=True, slots=True)
class PlacedSheet:
    body: Body
    spans: dict[int, Span]  # by row. Rows that were left out, or that could not be placed, are absent
    readings: dict[int, tuple[int, int]] | None  # of a meter: the rows that open and close each row's span
    area: str | None  # the bidding zone that a sheet of prices names


def place_sheet(
    tables: Sequence[Worksheet], request: SeriesRequest, findings: Findings
) -> PlacedSheet | None:
    """None while it is open which cells hold the figures. Raises `UserError` for a sheet that has none."""
    if not (body := _body(tables, request, findings)):
        return None
    area = None
    if request.kind.is_price:
        body, area = one_series(body, request.profile, findings)
    elif request.side:
        body = rows_of_side(body, request.side, findings)
    _check_purpose(body, request, findings)
    check_other_columns(body, findings)
    is_metered = are_meter_readings(body, findings)
    timeline: Timeline = {}
    readings: dict[int, tuple[int, int]] | None = {} if is_metered else None
    if body.rows and (placed := place_rows(body, request, findings)):
        timeline, placing = placed
        if is_metered:
            readings = reading_pairs(timeline, findings)
            timeline = {entry: span for entry, span in timeline.items() if entry.row in readings}
        if request.day:
            timeline = one_day(timeline, request.profile.day(request.day), placing)
        timeline = _on_the_grid(timeline, placing)
        if body.columns.quantities and body.columns.layout is not Layout.LIST:
            _refuse_repeats(timeline, placing)
    spans = {entry.row: span for entry, span in timeline.items()}
    _paint(body.header, list(spans) or body.rows, findings)
    return PlacedSheet(body, spans, readings, area)


def _body(tables: Sequence[Worksheet], request: SeriesRequest, findings: Findings) -> Body | None:
    if not (opened := open_table(tables, request, findings)):
        return None
    table, header = opened[0], with_named_time(opened[1], findings)
    if header is None:
        _paint(opened[1], [], findings)
        return None
    if request.side and not findings.options.quantity_column:
        header = columns_of_side(table, header, request.side)
    wanted = wanted_rows(table, header, request.day, findings)
    rows = [table.rows[row] for row in wanted.labelled if row not in wanted.ends]
    choose = price_columns if request.kind.is_price else quantity_columns
    uses = findings.mapping.uses
    if not (columns := choose(header, rows, request, findings)):
        uses |= {
            header.name_of(h): ColumnUse.TIME for h in header.having(ColumnKind.INTERVAL, ColumnKind.DATE)
        }
        _paint(header, wanted.labelled, findings)
        return None
    uses |= {header.name_of(heading): ColumnUse.PRICE for heading in columns.prices}
    uses |= {header.name_of(heading): ColumnUse.QUANTITY for heading in columns.quantities}
    header = header.recast(columns.prices, ColumnKind.PRICE)
    if columns.layout is not Layout.MATRIX:
        header = header.recast(columns.quantities, ColumnKind.QUANTITY)
    return read_body(table, header, columns, wanted, request, findings)


def _check_purpose(body: Body, request: SeriesRequest, findings: Findings) -> None:
    stamp = ExportStamp.of(body.table)
    if stamp and request.day and request.side and request.minutes and request.kind is not SeriesKind.METER:
        stamp.check(request.profile.code, OfferKey(request.day, request.side, request.minutes), findings)
    elif request.day and not findings.options.next_day:
        check_purpose(body, request.day, request.side, findings)


def _on_the_grid(timeline: Timeline, placing: Placing) -> Timeline:
    request = placing.request
    end = request.profile.day(request.day).end if request.day else None
    kept = {}
    for entry, span in timeline.items():
        is_range = entry.label.until is not None
        minutes = min(span.minutes, request.minutes or 60)
        if not span.minutes or 60 % span.minutes or (is_range and span.minutes not in (5, 10, *RESOLUTIONS)):
            fault = msg(
                "“{text}” does not last 15, 30 or 60 minutes. Give each interval a row.", text=entry.text
            )
        elif span.start.minute % minutes or (end and span.end > end):
            fault = msg(
                "“{text}” is not on one of the day's {minutes}-minute intervals. Correct the time.",
                text=entry.text,
                minutes=minutes,
            )
        else:
            kept[entry] = span
            continue
        placing.refuse(fault, entry, request.profile.date_of(span.start))
    return kept


def _refuse_repeats(timeline: Timeline, placing: Placing) -> None:
    profile, findings = placing.request.profile, placing.findings
    latest = None
    for entry, span in sorted(timeline.items(), key=lambda item: item[1].start):
        if latest and span.start < timeline[latest].end:
            day = profile.day(profile.date_of(span.start))
            first, second = sorted((latest, entry), key=lambda other: other.row)
            length = timedelta(minutes=placing.request.minutes or span.minutes)
            fault = msg(
                "Interval {number} is given twice, here and in row {row}. Keep one of the rows.",
                number=(span.start - day.start) // length + 1,
                row=findings.row_list([first.row]),
            )
            findings.refuse(Rule.BAD_INTERVAL, fault, second.at, day.date)
        if not latest or span.end > timeline[latest].end:
            latest = entry


def _paint(header: Header, rows: list[int], findings: Findings) -> None:
    if not findings.every_day:
        rows = [*range(header.row, header.end), *rows[: _MOST_PAINTED_CELLS // len(header.headings)]]
        names = {heading.column: header.name_of(heading) for heading in header.headings}
        findings.mapping.cells = {
            findings.table.source((row, c)): name for row in rows for c, name in names.items()
        }
