"""A meter's index, whose differences are the energy."""

import re
from decimal import Decimal

from terminal.market.problems import Rule
from terminal.sheets.findings import Findings
from terminal.sheets.intervals.timed_rows import Timeline
from terminal.sheets.layout.body import Body
from terminal.sheets.layout.headings import ColumnKind, Heading
from terminal.sheets.layout.trends import Trend, figures_in, is_far_from_zero, trend_of
from terminal.sheets.layout.unit_names import quantity_units
from terminal.sheets.layout.units import LARGEST_PLANT
from terminal.sheets.mapping import Part
from terminal.sheets.options import Layout, Unit
from terminal.text import msg

_READING = re.compile(
    r"index|reading|citire|cumul|register|registru|counter|lifetime|running|(?<![0-9.])[12]\.8\.0"
)


def are_meter_readings(body: Body, findings: Findings) -> bool:
    """True only if the user says so, since an index may need a multiplier. A likely index is asked about."""
    if body.columns.layout is not Layout.FORECAST:
        return False
    if findings.given(Part.RUNNING_TOTALS):
        return bool(findings.options.running_totals)
    rows = [body.table.rows[row] for row in body.rows if row not in body.wanted.ends]
    for heading in body.columns.quantities:
        figures, at = figures_in(rows, heading), (body.header.row, heading.column)
        if _looks_like_an_index(heading, figures, _units(body, heading, findings.options.unit)):
            question = msg(
                "The column looks like a meter reading, which only rises. "
                "Say whether its figures are running totals, whose differences are the energy."
            )
            findings.ask(Part.RUNNING_TOTALS, question, at)
        elif trend_of(figures) in (Trend.RISES, Trend.COUNTS):
            fault = msg("The quantities only rise, as a counter's do. Check that this is the right column.")
            findings.warn(Rule.UNUSUAL_QUANTITY, fault, at)
    return False


def _units(body: Body, heading: Heading, told: Unit | None) -> set[str]:
    titles = " | ".join(remark.words for remark in body.remarks)
    return {told.lower()} if told else quantity_units(heading.words) or quantity_units(titles, in_title=True)


def _looks_like_an_index(heading: Heading, figures: list[Decimal], units: set[str]) -> bool:
    """Power may well rise all morning. Energy that does, or any figure far from zero, may be an index."""
    trend, is_far = trend_of(figures), is_far_from_zero(figures)
    if _READING.search(heading.words) and (trend is not Trend.VARIES or is_far or "index" in heading.words):
        return True
    if units and not any(unit.endswith("h") for unit in units):
        return False
    is_a_bid = heading.role is ColumnKind.QUANTITY and not units and "energ" not in heading.words
    return is_far and figures[0] > LARGEST_PLANT if is_a_bid else is_far or trend is Trend.RISES


def reading_pairs(timeline: Timeline, findings: Findings) -> dict[int, tuple[int, int]]:
    """A reading is taken at its row's time, or else at the end of its interval."""
    at_start = findings.mapping.value(Part.EDGE) == "start"
    taken = {span.start if at_start else span.end: entry.row for entry, span in timeline.items()}
    findings.note(msg("Each interval has the difference between two meter readings."))
    return {
        entry.row: (taken[span.start], taken[span.end])
        for entry, span in timeline.items()
        if span.start in taken and span.end in taken
    }
