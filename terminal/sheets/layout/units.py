"""The unit of the quantities, wherever the sheet states it."""

import re

from terminal.market.problems import Rule
from terminal.sheets.findings import Findings
from terminal.sheets.layout.body import Body, Remark
from terminal.sheets.layout.headings import ColumnKind, Heading
from terminal.sheets.layout.trends import figures_in
from terminal.sheets.layout.unit_names import is_price_unit, quantity_units
from terminal.sheets.mapping import Basis, Part
from terminal.sheets.options import Layout, Unit
from terminal.sheets.request import SeriesKind
from terminal.text import Message, msg

_Said = list[tuple[Remark, str]]  # units, each with the place that names it

LARGEST_PLANT = 1500  # MW

_UNITS = {unit.lower(): unit for unit in Unit}
_WHOLE_COUNTRY = 10_000
_BID = re.compile(r"quantit|qty|cant|volum")
_METERED = re.compile(r"eap?\b|index|.*contor")


def column_units(body: Body, kind: SeriesKind, hourly: bool, findings: Findings) -> list[Unit] | None:
    """For each column of quantities: the user's answer, else the one unit that the sheet names, else MW."""
    chosen = Unit(findings.options.unit or Unit.MW) if findings.given(Part.UNIT) else None
    stated, titled = _stated(body, findings), _naming(body.remarks)
    headed = [_heading_units(body, heading) for heading in body.columns.quantities]
    shared = [found for some in headed for found in some]
    shared += [found for h in body.header.having(ColumnKind.INTERVAL) for found in _heading_units(body, h)]
    own_units = {name for _, name in shared} | {name for some in stated.values() for _, name in some}
    own_units |= {name for h in body.header.headings for name in quantity_units(h.words)}
    # A title may be speaking of another column, if that one has the unit in its heading.
    doubts = [found for found in titled + _naming(body.asides + body.sections) if found[1] not in own_units]
    units = []
    for heading, own in zip(body.columns.quantities, headed, strict=True):
        said = own + stated.get(heading.column, []) or shared or titled or _of_totals(body)
        name = said[0][1] if said else "mw"
        against = [remark for remark, other in said + doubts if not _same(name, other, hourly)]
        places = [remark.at for remark in (*against, *(remark for remark, _ in said)) if remark.at]
        at = places[0] if places else (body.header.row, heading.column)
        if chosen:
            if against or (said and not _same(name, chosen.lower(), hourly)):
                fault = msg("Quantities were read as {unit}, though the sheet says otherwise.", unit=chosen)
                findings.warn(Rule.UNUSUAL_QUANTITY, fault, at)
        elif against or name not in _UNITS:
            findings.ask(Part.UNIT, msg("The quantity's unit is unclear. Name it."), at)
        elif not said and (doubt := _doubt_about_megawatts(body, heading, kind)):
            findings.ask(Part.UNIT, doubt, at)
        units.append(chosen or _UNITS.get(name, Unit.MW))
    if findings.is_open(Part.UNIT):
        return None
    findings.prove(Part.UNIT, units[0], Basis.SHEET if shared or stated or titled else Basis.FORMAT)
    for unit in units:
        if unit is not Unit.MW:
            findings.note(msg("Quantities were converted from {unit} to MW.", unit=unit))
    return units


def _doubt_about_megawatts(body: Body, heading: Heading, kind: SeriesKind) -> Message | None:
    """Without a unit, bids are in MW. Meter values are asked about, and so is a forecast too large for MW."""
    if kind is SeriesKind.METER or _METERED.match(heading.words):
        return msg("The sheet names no unit for these figures. Name it.")
    if body.columns.layout is not Layout.FORECAST:
        return None
    largest = max(map(abs, figures_in((body.table.rows[row] for row in body.rows), heading)), default=0)
    if largest > (_WHOLE_COUNTRY if _BID.search(heading.words) else LARGEST_PLANT):
        return msg(
            "The sheet names no unit, and {figure} is too much to be MW. Name the unit.", figure=largest
        )
    return None


def _same(one: str, other: str, hourly: bool) -> bool:
    return one == other or (hourly and one.removesuffix("h") == other.removesuffix("h"))


def _naming(remarks: list[Remark]) -> _Said:
    return [(r, name) for r in remarks for name in sorted(quantity_units(r.words, in_title=True))]


def _heading_units(body: Body, heading: Heading) -> _Said:
    remark = Remark((body.header.row, heading.column), heading.words)
    return [(remark, name) for name in sorted(quantity_units(heading.words))]


def _of_totals(body: Body) -> _Said:
    """A total in kWh casts doubt on the default of MW, but does not tell kW from kWh."""
    return [(r, "?") for r in body.totals if any(name[0] != "m" for name in quantity_units(r.words))]


def _stated(body: Body, findings: Findings) -> dict[int, _Said]:
    """What the columns of units say, by the column of quantities that each speaks for."""
    stated: dict[int, _Said] = {}
    headings, quantities = body.header.having(ColumnKind.UNIT), body.columns.quantities
    for heading in headings:
        found: _Said = []
        for remark in body.values(heading):
            names = quantity_units(remark.words)
            if not names and is_price_unit(remark.words):
                continue
            name = names.pop() if len(names) == 1 else "?"
            if found and name != found[0][1]:  # no one unit that the user names could mend this
                fault = msg("The rows differ in their unit. Put them all in one.")
                findings.refuse(Rule.MALFORMED, fault, remark.at)
                break
            found.append((remark, name))
        before = [quantity for quantity in quantities if quantity.column == heading.column - 1]
        for served in before if before and len(headings) > 1 else quantities:
            stated.setdefault(served.column, []).extend(found)
    return stated
