"""The unit of the quantities and the currency of the prices, wherever the sheet states them."""

from terminal.market.problems import Rule
from terminal.market.profile import MarketProfile
from terminal.sheets.layout.body import Body, Remark
from terminal.sheets.layout.header import BidColumn
from terminal.sheets.layout.headings import (
    ColumnKind,
    foreign_price_unit,
    is_price_unit,
    quantity_units,
    stated_price_unit,
)
from terminal.sheets.options import Findings, Layout, Unit
from terminal.text import msg

_UNITS = {unit.lower(): unit for unit in Unit}
_UNCLEAR = msg("The quantity's unit is unclear. Name one of MW, kW, MWh and kWh.")


def column_units(body: Body, chosen: Unit | None, hourly: bool, findings: Findings) -> list[Unit]:
    """For each column of bids: the user's word, else what the sheet says with one voice, else MW."""
    units = []
    stated = _stated(body, findings)
    titled = _naming(body.remarks)
    headed = [_heading_units(body, bid.quantity.column) for bid in body.columns]
    shared = [found for some in headed for found in some]
    shared += [f for h in body.header.having(ColumnKind.INTERVAL) for f in _heading_units(body, h.column)]
    own_units = {name for _, name in shared} | {name for some in stated.values() for _, name in some}
    own_units |= {name for h in body.header.headings for name in quantity_units(h.words)}
    # A title may be speaking of another column, if that one has the unit in its heading.
    doubts = [found for found in titled + _naming(body.asides + body.sections) if found[1] not in own_units]
    for bid, own in zip(body.columns, headed, strict=True):
        said = own + stated.get(bid.quantity.column, []) or shared or titled or _of_totals(body)
        name = said[0][1] if said else "mw"
        unit = _UNITS.get(name)
        against = [remark for remark, other in said + doubts if not _same(name, other, hourly)]
        if chosen and (against or (said and unit is not chosen)):
            findings.note(
                msg("Quantities were read as {unit}, though the sheet says otherwise.", unit=chosen)
            )
        elif not chosen and (against or unit is None):
            at = (against or [said[0][0]])[0].at
            findings.refuse(Rule.MALFORMED, _UNCLEAR, at or (body.header.row, bid.quantity.column))
        units.append(chosen or unit or Unit.MW)
    for unit in units:
        if unit is not Unit.MW:
            findings.note(msg("Quantities were converted from {unit} to MW.", unit=unit))
    return units


def _same(one: str, other: str, hourly: bool) -> bool:
    return one == other or (hourly and one.removesuffix("h") == other.removesuffix("h"))


def _naming(remarks: list[Remark]) -> list[tuple[Remark, str]]:
    return [(r, name) for r in remarks for name in sorted(quantity_units(r.words, in_title=True))]


def _heading_units(body: Body, column: int) -> list[tuple[Remark, str]]:
    words = body.header.headings[column].words
    return [(Remark((body.header.row, column), words), name) for name in sorted(quantity_units(words))]


def _of_totals(body: Body) -> list[tuple[Remark, str]]:
    """A total in kWh casts doubt on the default of MW, but does not tell kW from kWh."""
    return [(r, "?") for r in body.totals if any(name[0] == "k" for name in quantity_units(r.words))]


def _stated(body: Body, findings: Findings) -> dict[int, list[tuple[Remark, str]]]:
    """What the columns of units say, by the column of quantities that each speaks for."""
    stated: dict[int, list[tuple[Remark, str]]] = {}
    headings = body.header.having(ColumnKind.UNIT)
    for heading in headings:
        found: list[tuple[Remark, str]] = []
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
        before = [bid for bid in body.columns if bid.quantity.column == heading.column - 1]
        served: list[BidColumn] = before if before and len(headings) > 1 else body.columns
        for bid in served:
            stated.setdefault(bid.quantity.column, []).extend(found)
    return stated


def check_currency(body: Body, profile: MarketProfile, findings: Findings) -> None:
    if body.header.layout is Layout.FORECAST:
        return
    currency = profile.currency
    priced = [bid.price or bid.quantity for bid in body.columns]
    found = [
        ((body.header.row, heading.column), foreign_price_unit(heading.words, currency))
        for heading in [*priced, *body.header.having(ColumnKind.INTERVAL)]
    ]
    said = []
    for heading in body.header.having(ColumnKind.CURRENCY, ColumnKind.UNIT):
        for remark in body.values(heading):
            unknown = heading.role is ColumnKind.CURRENCY and not is_price_unit(remark.words)
            said.append(
                (remark, remark.words.upper() if unknown else foreign_price_unit(remark.words, currency))
            )
    remarks = body.remarks + body.sections + body.asides
    said += [(remark, stated_price_unit(remark.words, currency)) for remark in remarks]
    if not foreign_price_unit(priced[0].words, "") and foreign_price_unit(
        " | ".join(remark.words for remark in remarks), currency, in_title=True
    ):
        said += [(remark, foreign_price_unit(remark.words, currency, in_title=True)) for remark in remarks]
    found += [(remark.at or (body.header.row, priced[0].column), unit) for remark, unit in said]
    if foreign := next(((at, unit) for at, unit in found if unit), None):
        fault = msg(
            "The prices are in {unit}, and this market takes {currency}/MWh. Convert them in the sheet.",
            unit=foreign[1],
            currency=currency,
        )
        findings.refuse(Rule.MALFORMED, fault, foreign[0])
