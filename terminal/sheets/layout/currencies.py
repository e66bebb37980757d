"""The currency of the prices, and whether they are for a MWh or a kWh, wherever the sheet states it."""

from decimal import Decimal

from terminal.market.problems import Rule
from terminal.sheets.findings import Findings
from terminal.sheets.layout.body import Body, Remark
from terminal.sheets.layout.headings import ColumnKind, Heading
from terminal.sheets.layout.trends import figures_in
from terminal.sheets.layout.unit_names import PriceUnit, price_units, price_units_in_title
from terminal.sheets.mapping import Basis, Part, verbatim
from terminal.sheets.reading.cells import Position, folded
from terminal.text import Message, excerpt, msg

_Said = list[tuple[Position, PriceUnit]]

_DEAREST_KWH = 5  # lei
_SAMPLE_ROWS = 500


def price_factor(body: Body, priced: list[Heading], home: str, findings: Findings) -> Decimal:
    """The factor that turns the sheet's prices into lei or euros for one MWh."""
    in_table, around = _in_table(body, priced, home), _around(body, priced, home)
    said = [found for found in in_table if found[1].per] or [found for found in around if found[1].per]
    hundredths = any(unit.in_hundredths for _, unit in said or in_table)
    per = {unit.per for _, unit in said}
    at = said[-1][0] if said else (body.header.row, priced[0].column)
    if findings.given(Part.PRICE_PER):
        chosen = (findings.options.price_per or "").lower()
        if per - {chosen}:
            fault = msg(
                "Prices were read as those of one {unit}, though the sheet says otherwise.",
                unit=findings.options.price_per,
            )
            findings.warn(Rule.UNUSUAL_PRICE, fault, at)
        per = {chosen}
    elif per - {"mwh", "kwh"} or len(per) > 1 or (not per and (hundredths or _look_small(body, priced))):
        findings.ask(Part.PRICE_PER, msg("The prices could be for a MWh or for a kWh. Name their unit."), at)
        return Decimal(1)
    is_kwh = per == {"kwh"}
    if is_kwh:
        findings.note(msg("Prices for a kWh were converted to those for a MWh."))
    findings.prove(Part.PRICE_PER, "kWh" if is_kwh else "MWh", Basis.SHEET if per else Basis.FORMAT)
    return Decimal(1).scaleb(3 * is_kwh - 2 * hundredths)


def _look_small(body: Body, priced: list[Heading]) -> bool:
    """Published prices for a MWh have two decimals, and not all of them are near zero."""
    figures = figures_in((body.table.rows[row] for row in body.rows[:_SAMPLE_ROWS]), priced[0])
    is_fine = len(figures) > 12 and any(figure != round(figure, 2) for figure in figures)
    return is_fine and not body.columns.quantities and max(map(abs, figures)) < _DEAREST_KWH


def check_home_currency(body: Body, priced: list[Heading], home: str, findings: Findings) -> None:
    """Bids are in the market's currency. A title may name another beside it, as for a comparison."""
    in_table, around = _in_table(body, priced, home), _around(body, priced, home)
    is_home = any(unit.currency == home for _, unit in around) or any(
        u.currency and u.per for _, u in in_table
    )
    for at, unit in in_table + [found for found in around if not (is_home and found[1].per)]:
        if unit.currency not in (home, None):
            fault = msg(
                "The prices are in {unit}, and this market takes {currency}/MWh. Convert them in the sheet.",
                unit=unit.currency,
                currency=home,
            )
            findings.refuse(Rule.MALFORMED, fault, at)
            return


def row_currencies(body: Body, home: str, findings: Findings) -> dict[int, str | None]:
    """The currency of each row of prices. The user's answer serves only where the sheet has none, or two."""
    priced, named = body.columns.prices, findings.options.currency
    own: dict[int, str | None] = {}
    for heading in body.header.having(ColumnKind.CURRENCY, ColumnKind.UNIT):
        said = {r.words: _of_cell(r, heading, home)[:1] for r in body.values(heading)}
        cells = zip(body.rows, body.column(heading), strict=True)
        own |= {row: units[0].currency for row, cell in cells if (units := said.get(folded(cell)))}
    for row, cell in zip(body.rows, body.column(priced[0]), strict=True):  # as a cell format adds it
        if isinstance(cell, str) and not cell[-1].isdigit() and (units := price_units(folded(cell), home)):
            own[row] = units[0].currency
    headed = {unit.currency: at for at, unit in _in_headings(body, priced, home) if unit.currency}
    if not headed and not own:
        headed = {unit.currency: at for at, unit in _around(body, priced, home) if unit.currency}
    stated = {currency for currency in (*headed, *own.values()) if currency}
    if len(stated) > 1 and headed:
        if not (named in stated and findings.given(Part.CURRENCY)):
            question = msg(
                "The sheet names several currencies: {names}. Say which one the prices are in.",
                names=", ".join(sorted(stated)),
            )
            findings.ask(
                Part.CURRENCY, question, next(iter(headed.values())), {c: verbatim(c) for c in sorted(stated)}
            )
        return dict.fromkeys(body.rows, named)
    if stated:
        findings.prove(Part.CURRENCY, min(stated))
        if named and stated != {named}:
            findings.warn(Rule.UNUSUAL_PRICE, other_currency(min(stated - {named}), named))
    else:
        findings.given(Part.CURRENCY)
    usual = min(stated) if len(stated) == 1 else None if stated else named
    return {row: own.get(row, usual) for row in body.rows}


def other_currency(stated: str, named: str) -> Message:
    return msg(
        "The file says that its prices are in {stated}, so they were not taken as {named}.",
        stated=stated,
        named=named,
    )


def _in_headings(body: Body, priced: list[Heading], home: str) -> _Said:
    headings = [*priced, *body.header.having(ColumnKind.INTERVAL)]
    return [((body.header.row, h.column), unit) for h in headings for unit in price_units(h.words, home)]


def _in_table(body: Body, priced: list[Heading], home: str) -> _Said:
    said = _in_headings(body, priced, home)
    for heading in body.header.having(ColumnKind.CURRENCY, ColumnKind.UNIT):
        said += [(r.at, unit) for r in body.values(heading) if r.at for unit in _of_cell(r, heading, home)]
    return said


def _of_cell(remark: Remark, heading: Heading, home: str) -> list[PriceUnit]:
    units = price_units(remark.words, home)
    if units or heading.role is not ColumnKind.CURRENCY:
        return units
    return [PriceUnit(excerpt(remark.words.upper()), None)]


def _around(body: Body, priced: list[Heading], home: str) -> _Said:
    return [
        (remark.at or (body.header.row, priced[0].column), unit)
        for remark in body.remarks + body.sections + body.asides
        for unit in price_units_in_title(remark.words, home)
    ]
