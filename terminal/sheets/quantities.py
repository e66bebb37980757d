"""The quantities of a placed sheet: in MW, and of one side."""

from dataclasses import dataclass
from decimal import Decimal

from terminal.market.problems import Rule
from terminal.sheets.figures import FigureReader
from terminal.sheets.findings import Findings
from terminal.sheets.layout.sides import positive_side
from terminal.sheets.layout.units import column_units
from terminal.sheets.mapping import Part
from terminal.sheets.options import Layout, Unit
from terminal.sheets.placed_sheet import PlacedSheet
from terminal.sheets.reading.cells import Position
from terminal.sheets.reading.numbers import is_nothing, is_unknown
from terminal.sheets.request import SeriesKind, SeriesRequest
from terminal.text import msg


@dataclass(frozen=True, slots=True)
class Quantities:
    """Exact MW by cell. A forecast's columns are summed into the first one's cell."""

    megawatts: dict[Position, Decimal]
    reader: FigureReader


def read_quantities(sheet: PlacedSheet, request: SeriesRequest, findings: Findings) -> Quantities:
    body, headings = sheet.body, sheet.body.columns.quantities
    lengths = {span.minutes for span in sheet.spans.values()} or {request.minutes or 0}
    units = column_units(body, request.kind, lengths == {60}, findings)
    suffixes = {h.column: f"(?:lei|{request.profile.currency})(?:/MWh)?" for h in body.columns.prices}
    suffixes |= {h.column: str(unit) for h, unit in zip(headings, units or [], strict=False)}
    reader = FigureReader.of(body, suffixes, findings)
    if units is None:
        return Quantities({}, reader)
    if sheet.readings is not None and not all(unit.is_energy for unit in units):
        energies = Part.UNIT.among(*(unit for unit in Unit if unit.is_energy))
        findings.ask(
            Part.UNIT,
            msg("Meter readings are energy. Name their unit."),
            (body.header.row, headings[0].column),
            energies,
        )
    # Rows that could not be placed are read all the same, so that every fault is told at once.
    faulty = {problem.line for problem in findings.faults}
    megawatts: dict[Position, Decimal] = {}
    for row in (row for row in body.rows if row in sheet.spans or row + 1 in faulty):
        figures = [_figure(sheet, (row, h.column), request, reader, findings) for h in headings]
        if row not in sheet.spans:
            continue
        minutes = sheet.spans[row].minutes
        found = {
            (row, heading.column): figure * unit.to_megawatts(minutes)
            for heading, figure, unit in zip(headings, figures, units, strict=True)
            if figure is not None
        }
        if body.columns.layout is not Layout.FORECAST:
            megawatts |= found
        elif len(found) == len(headings):
            megawatts[row, headings[0].column] = sum(found.values(), Decimal(0))
    if len(headings) > 1 and body.columns.layout is Layout.FORECAST:
        findings.note(msg("Columns were summed: {columns}.", columns=body.header.described(headings)))
    return Quantities(_of_the_side(megawatts, sheet, request, findings), reader)


def _figure(
    sheet: PlacedSheet, at: Position, request: SeriesRequest, reader: FigureReader, findings: Findings
) -> Decimal | None:
    """None for one that is not known, or not readable."""
    rows, (row, column) = sheet.body.table.rows, at
    keeps_gaps = request.keeps_gaps or request.kind is SeriesKind.METER
    if not sheet.readings or row not in sheet.readings:
        if keeps_gaps and is_unknown(rows[row][column]):
            return None
        return Decimal(0) if is_nothing(rows[row][column]) else reader.read(rows[row][column], at)
    opening, closing = sheet.readings[row]
    if unknown := [end for end in (opening, closing) if is_unknown(rows[end][column])]:
        if not keeps_gaps:
            findings.refuse(Rule.MALFORMED, msg("The meter reading is missing."), (unknown[0], column))
        return None
    before, after = (reader.read(rows[end][column], (end, column)) for end in (opening, closing))
    if before is not None and after is not None and after < before:
        fault = msg("The meter reading falls here. Correct it, or split the sheet where the meter changed.")
        findings.refuse(Rule.BAD_QUANTITY, fault, (closing, column))
        return None
    return None if before is None or after is None else after - before


def _of_the_side(
    megawatts: dict[Position, Decimal], sheet: PlacedSheet, request: SeriesRequest, findings: Findings
) -> dict[Position, Decimal]:
    """Signs tell sales from purchases. One negative among priced bids is a typing slip, and stays a fault."""
    if request.side is None:
        return megawatts
    negative = [at for at, value in megawatts.items() if value < 0]
    is_signed = len(negative) >= (1 if sheet.body.columns.layout is Layout.FORECAST else 2)
    positive = positive_side(sheet.body, negative[0] if is_signed else None, findings)
    if positive is None:
        return megawatts
    sign = 1 if positive == request.side else -1
    if rows := findings.row_list(row for (row, _), value in megawatts.items() if sign * value < 0):
        findings.note(msg("Rows of the other side were left out: {rows}.", rows=rows))
    return {at: max(Decimal(0), sign * value) for at, value in megawatts.items()}
