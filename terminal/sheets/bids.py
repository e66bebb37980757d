"""A placed sheet as bids: each quantity with its price, at the offer's resolution and to its decimals."""

import re
from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from terminal.market.offer import OfferKey, Side, Step
from terminal.market.problems import Rule
from terminal.sheets.figures import FigureReader, Rounding
from terminal.sheets.findings import Findings
from terminal.sheets.intervals.resolution import by_interval, note_lengths
from terminal.sheets.intervals.timed_rows import Span
from terminal.sheets.layout.currencies import check_home_currency, price_factor
from terminal.sheets.mapping import Basis, Part
from terminal.sheets.options import Layout
from terminal.sheets.placed_sheet import PlacedSheet
from terminal.sheets.quantities import read_quantities
from terminal.sheets.reading.cells import Cell, Position
from terminal.sheets.request import SeriesRequest
from terminal.text import msg

_NEAR_THE_CAP = 1000
_OF_THE_MARKET = re.compile(
    r"forecast|prognoz|estim|pzu|pip|mcp|spot|market|piat|piet|day.?ahead|^p ?[0-9]{2}"
)


@dataclass(frozen=True, slots=True)
class SheetBid:
    step: Step
    at: Position  # of its quantity


def read_bids(
    sheet: PlacedSheet, key: OfferKey, request: SeriesRequest, rounding: Rounding, findings: Findings
) -> list[SheetBid]:
    """The bids by interval. A matrix and a list are sorted by price; pairs keep their own order."""
    layout, profile = sheet.body.columns.layout, request.profile
    quantities = read_quantities(sheet, request, findings)
    megawatts = quantities.megawatts
    if layout is Layout.FORECAST:
        given = _given_price(rounding, profile.price_decimals, findings)
        prices = dict.fromkeys(megawatts, given)
    else:
        prices = _own_prices(sheet, megawatts, quantities.reader, rounding, request, findings)
    if layout is Layout.MATRIX:
        megawatts = _without_running_totals(megawatts, prices, key.side, sheet, findings)
    bids = _at_resolution(megawatts, prices, sheet, key, request, rounding)
    note_lengths(sheet.spans, key.minutes, findings)
    return bids if layout is Layout.PAIRS else _in_price_order(bids, key, findings)


def _at_resolution(
    megawatts: dict[Position, Decimal],
    prices: dict[Position, Decimal],
    sheet: PlacedSheet,
    key: OfferKey,
    request: SeriesRequest,
    rounding: Rounding,
) -> list[SheetBid]:
    """Finer rows are averaged price by price. Any other row stays a pair, even at a repeated price."""
    groups: dict[tuple[Decimal, Position | None], list[tuple[Position, Span, Decimal]]] = defaultdict(list)
    for at in (at for at in megawatts if at in prices):
        span = sheet.spans[at[0]]
        groups[prices[at], at if span.minutes >= key.minutes else None].append((at, span, megawatts[at]))
    start, places = request.profile.day(key.day).start, request.profile.quantity_decimals
    bids, in_part = [], []
    for (price, _), figures in groups.items():
        for number, shares in by_interval(figures, start, key.minutes).items():
            first = shares.cells[0]
            if shares.minutes < key.minutes and shares.weighted:
                in_part.append(first)
            if quantity := rounding.fitted(shares.mean(key.minutes), places, first):
                bids.append(SheetBid(Step(number, price, quantity), first))
    _check_partial_intervals(in_part, sheet.body.columns.layout, key, rounding.findings)
    return sorted(bids, key=lambda bid: (bid.step.interval, bid.at))


def _check_partial_intervals(
    cells: list[Position], layout: Layout | None, key: OfferKey, findings: Findings
) -> None:
    if cells and layout in (Layout.FORECAST, Layout.MATRIX):
        fault = msg("The rows cover only a part of this interval. The rest of it was averaged as zero.")
        findings.warn(Rule.MISSING_INTERVALS, fault, min(cells))
    elif cells:
        fault = msg(
            "This price holds for only a part of one of the offer's {minutes}-minute intervals. "
            "Make a finer offer, or merge the rows in the sheet.",
            minutes=key.minutes,
        )
        findings.refuse(Rule.RESOLUTION, fault, min(cells))


def _given_price(rounding: Rounding, places: int, findings: Findings) -> Decimal:
    """Zero while it is open, so that the quantities can be judged and shown meanwhile."""
    price = findings.options.price
    if price is None or not price.is_finite() or price.adjusted() >= 15:
        findings.ask(Part.PRICE, msg("The sheet is a forecast, with no prices. Give the price to bid."))
        return Decimal(0)
    findings.given(Part.PRICE)
    return rounding.fitted(price, places, None)


def _own_prices(
    sheet: PlacedSheet,
    megawatts: dict[Position, Decimal],
    reader: FigureReader,
    rounding: Rounding,
    request: SeriesRequest,
    findings: Findings,
) -> dict[Position, Decimal]:
    """For each quantity's cell, its price."""
    body, home = sheet.body, request.profile.currency
    priced = body.columns.prices or body.columns.quantities
    check_home_currency(body, priced, home, findings)
    factor = price_factor(body, priced, home, findings)

    def read(cell: Cell, at: Position) -> Decimal | None:
        price = read_price(cell, at, reader, findings)
        return None if price is None else rounding.fitted(price * factor, request.profile.price_decimals, at)

    prices: dict[Position, Decimal | None] = {}
    if body.columns.layout is Layout.MATRIX:
        levels = {h.column: read(h.level, (body.header.row, h.column)) for h in priced}
        prices = {at: levels[at[1]] for at in megawatts}
    else:
        beside = {q.column: p.column for q, p in zip(body.columns.quantities, priced, strict=True)}
        for row, column in (at for at, quantity in megawatts.items() if quantity):
            prices[row, column] = read(body.table.rows[row][beside[column]], (row, beside[column]))
    found = {at: price for at, price in prices.items() if price is not None}
    _check_given_price(sheet, set(found.values()), findings)
    return found


def read_price(cell: Cell, at: Position, reader: FigureReader, findings: Findings) -> Decimal | None:
    if cell is None or cell in ("-", "–", "—"):
        findings.refuse(
            Rule.MALFORMED, msg("The quantity has no price. Fill it in, or clear the quantity."), at
        )
        return None
    return reader.read(cell, at)


def _check_given_price(sheet: PlacedSheet, own: set[Decimal], findings: Findings) -> None:
    """A forecast may come with the market's expected prices, which are no limits to bid."""
    columns, options = sheet.body.columns, findings.options
    if options.price is None:
        return
    findings.given(Part.PRICE)
    if own <= {options.price}:
        return
    priced = (columns.prices or columns.quantities)[0]
    at = (sheet.body.header.row, priced.column)
    is_forecast = _OF_THE_MARKET.search(priced.words) or columns.quantities[0].names_a_plan
    if len(set(columns.prices)) == 1 and is_forecast and not options.layout:
        question = msg(
            "You gave a price, but the sheet has a column of prices too. Choose the layout: "
            "a forecast at your price, or a list at the sheet's."
        )
        findings.ask(Part.LAYOUT, question, at, Part.LAYOUT.among(Layout.FORECAST, Layout.LIST))
    else:
        fault = msg("The sheet has prices of its own, so the price you gave was not used.")
        findings.warn(Rule.UNUSUAL_PRICE, fault, at)


def _without_running_totals(
    megawatts: dict[Position, Decimal],
    prices: dict[Position, Decimal],
    side: Side,
    sheet: PlacedSheet,
    findings: Findings,
) -> dict[Position, Decimal]:
    """Other exchanges' matrices give the whole quantity at each price. This market's columns add up."""
    curves: dict[int, list[Position]] = defaultdict(list)
    for at in sorted(prices, key=lambda at: side.sign * prices[at]):
        if sheet.body.table.rows[at[0]][at[1]] is not None:
            curves[at[0]].append(at)
    steps = {
        after: megawatts[after] - megawatts[before]
        for cells in curves.values()
        for before, after in pairwise(cells)
    }
    if not findings.given(Part.RUNNING_TOTALS):
        if _look_cumulative(curves, steps, megawatts, sorted(set(prices.values()))):
            fault = msg(
                "The columns look like running totals, the whole quantity at each price, "
                "but they were added up. If they are running totals, say so."
            )
            findings.warn(Rule.UNUSUAL_QUANTITY, fault, (sheet.body.header.row, min(steps)[1]))
        findings.prove(Part.RUNNING_TOTALS, False, Basis.FORMAT)
    if not findings.options.running_totals:
        return megawatts
    if falling := next((at for at, step in steps.items() if step < 0), None):
        fault = msg("The running total falls at a price at which it should rise. Correct the row.")
        findings.refuse(Rule.BAD_QUANTITY, fault, falling)
    return megawatts | steps


def _look_cumulative(
    curves: dict[int, list[Position]],
    steps: dict[Position, Decimal],
    megawatts: dict[Position, Decimal],
    levels: list[Decimal],
) -> bool:
    """Every cell is filled and none falls; and they repeat, or are many, or span the scale of prices."""
    if not steps or min(steps.values()) < 0 or any(len(cells) < len(levels) for cells in curves.values()):
        return False
    repeats = sum(not step and bool(megawatts[at]) for at, step in steps.items())
    return (
        2 * repeats >= len(curves) > 1 or len(levels) > 2 or (levels[0] < 0 and levels[-1] >= _NEAR_THE_CAP)
    )


def _in_price_order(bids: list[SheetBid], key: OfferKey, findings: Findings) -> list[SheetBid]:
    ordered = sorted(bids, key=lambda bid: (bid.step.interval, key.side.sign * bid.step.price))
    if ordered != bids:
        findings.note(msg("Pairs were sorted by price: sell prices rise, and buy prices fall."))
    return ordered
