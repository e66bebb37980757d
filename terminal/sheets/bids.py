"""Prices and quantities: their units, their decimals and their order."""

import re
from dataclasses import dataclass, field, replace
from decimal import Decimal

from terminal.errors import UserError
from terminal.market.offer import OfferKey, Step
from terminal.market.problems import Rule
from terminal.market.profile import MarketProfile
from terminal.sheets.layout.body import Body
from terminal.sheets.layout.headings import ColumnKind
from terminal.sheets.options import Findings, ImportOptions, Layout, Unit
from terminal.sheets.reading.cells import Cell, Position, address, listed
from terminal.sheets.reading.numbers import NumberReader, TooManyDecimals, fitted, is_nothing, proven_marks
from terminal.text import msg


@dataclass(frozen=True, slots=True)
class SheetBid:
    step: Step
    at: Position  # of its quantity


@dataclass(slots=True)
class Amounts:
    """Reads amounts to the market's decimals, and keeps count of those that it rounds."""

    reader: NumberReader
    rounding: bool
    findings: Findings
    _rounded: list[Position] = field(default_factory=list)

    def read(self, cell: Cell, at: Position, places: int, factor: Decimal = Decimal(1)) -> Decimal | None:
        """None after a refusal."""
        try:
            exact = self.reader.read(cell) * factor
            value = fitted(exact, places, self.rounding)
        except TooManyDecimals as error:
            fault = error.message if factor == 1 else msg("In MW, {fault}", fault=error.message)
            self.findings.refuse(Rule.DECIMALS, fault, at)
        except UserError as error:
            self.findings.refuse(Rule.MALFORMED, error.message, at)
        else:
            if value != exact:
                self._rounded.append(at)
            return value
        return None

    def note_rounding(self) -> None:
        if cells := [address(*position) for position in self._rounded]:
            note = msg(
                "Amounts were rounded, {count} in all: {cells}.", count=len(cells), cells=listed(cells)
            )
            self.findings.note(note)


def without_suffixes(body: Body, units: list[Unit], profile: MarketProfile) -> Body:
    """A cell format puts `lei` or `MW` after each number in a CSV file. Any other unit is refused."""
    suffixes = {bid.quantity.column: str(unit) for bid, unit in zip(body.columns, units, strict=True)}
    suffixes |= {
        bid.price.column: f"(?:lei|{profile.currency})(?:/MWh)?" for bid in body.columns if bid.price
    }
    patterns = {column: re.compile(rf"(?<=[0-9])\s?{suffix}$", re.I) for column, suffix in suffixes.items()}
    rows = list(body.table.rows)
    for row in body.rows:
        rows[row] = tuple(
            patterns[column].sub("", cell) if isinstance(cell, str) and column in patterns else cell
            for column, cell in enumerate(rows[row])
        )
    return replace(body, table=replace(body.table, rows=tuple(rows)))


def number_reader(body: Body, named: str | None, findings: Findings) -> NumberReader:
    """The bids prove the decimal mark; failing them, any other figures under the header do."""
    header = body.header
    used = [heading for bid in body.columns for heading in (bid.quantity, bid.price) if heading]
    proven = proven_marks(cell for heading in used for cell in (heading.level, *body.column(heading)))
    if not proven:
        others = [h.column for h in header.headings if h.role not in (ColumnKind.INTERVAL, ColumnKind.DATE)]
        proven = proven_marks(row[column] for row in body.table.rows[header.row :] for column in others)
    reader = NumberReader(proven, named)
    if reader.contradicted or len(proven) > 1:
        findings.note(msg("Not all numbers use the same decimal mark; each plain one was read by its own."))
    return reader


def read_bids(
    body: Body,
    intervals: dict[int, range],
    units: list[Unit],
    amounts: Amounts,
    key: OfferKey,
    profile: MarketProfile,
    options: ImportOptions,
) -> list[SheetBid]:
    """The bids by interval. A matrix and a list are sorted by price; pairs keep their own order."""
    findings = amounts.findings
    bids = []
    given = _given_price(body, options, profile, findings)
    levels = [
        amounts.read(bid.quantity.level, (body.header.row, bid.quantity.column), profile.price_decimals)
        if body.header.layout is Layout.MATRIX
        else given
        for bid in body.columns
    ]
    # Rows that could not be placed are read all the same, so that every fault is told at once.
    faulty = {problem.line for problem in findings.problems}
    for row in (row for row in body.rows if row in intervals or row + 1 in faulty):
        cells, numbers = body.table.rows[row], intervals.get(row, range(0))
        for column, level, unit in zip(body.columns, levels, units, strict=True):
            at = (row, column.quantity.column)
            if is_nothing(cell := cells[at[1]]):
                continue
            price = level
            if column.price:
                price = read_price(cells[column.price.column], (row, column.price.column), amounts, profile)
            factor = unit.to_megawatts(len(numbers) * key.minutes or key.minutes)
            quantity = amounts.read(cell, at, profile.quantity_decimals, factor)
            if quantity and price is not None:
                bids += [SheetBid(Step(number, price, quantity), at) for number in numbers]
    bids.sort(key=lambda bid: bid.step.interval)
    return bids if body.header.layout is Layout.PAIRS else _in_price_order(bids, key, findings)


def _given_price(
    body: Body, options: ImportOptions, profile: MarketProfile, findings: Findings
) -> Decimal | None:
    if body.header.layout is not Layout.FORECAST:
        if options.price is not None:
            findings.note(msg("The sheet has prices of its own, so the price you gave was not used."))
        return None
    if options.price is None or not options.price.is_finite() or options.price.adjusted() >= 15:
        findings.refuse(
            Rule.MALFORMED, msg("The sheet is a forecast, with no prices. Give the price to bid.")
        )
        return None
    try:
        price = fitted(options.price, profile.price_decimals, options.rounding)
    except TooManyDecimals as error:
        findings.refuse(Rule.DECIMALS, msg("The price {fault}", fault=error.message))
        return None
    if price != options.price:
        findings.note(msg("The price was rounded to {price}.", price=price))
    return price


def read_price(cell: Cell, at: Position, amounts: Amounts, profile: MarketProfile) -> Decimal | None:
    if cell is None or cell in ("-", "–", "—"):
        fault = msg("The quantity has no price. Fill it in, or clear the quantity.")
        amounts.findings.refuse(Rule.MALFORMED, fault, at)
        return None
    return amounts.read(cell, at, profile.price_decimals)


def _in_price_order(bids: list[SheetBid], key: OfferKey, findings: Findings) -> list[SheetBid]:
    ordered = sorted(bids, key=lambda bid: (bid.step.interval, key.side.sign * bid.step.price))
    if ordered != bids:
        findings.note(msg("Pairs were sorted by price: sell prices rise, and buy prices fall."))
    return ordered
