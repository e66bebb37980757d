"""An offer while it is being typed: grids of text, which may hold half-made and unreadable bids."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

from terminal.errors import UserError
from terminal.market.amounts import parse_typed, plain
from terminal.market.offer import Offer, OfferKey, Side
from terminal.market.profile import MarketProfile
from terminal.market.rules import PriceScale
from terminal.market.terms import Terms
from terminal.text import Message

MAX_PRICE_COLUMNS = 120

_LEAST_OWN_COLUMNS = 4

Row = tuple[str, ...]
Cell = tuple[int, int]  # row, column


class GridForm(StrEnum):
    MATRIX = "matrix"  # row 0 holds the prices, and row n the quantities of interval n
    PAIRS = "pairs"  # row n - 1 holds interval n's price, quantity, price, quantity…


class BlockRow(NamedTuple):
    id: str
    name: str = ""
    parent: str = ""
    price: str = ""
    quantity: str = ""


@dataclass(frozen=True, slots=True)
class Provenance:
    """What must be known of bids when they go to another day or another exchange."""

    scale: PriceScale | None = None  # a bid at one of its ends means “at any price”
    from_simulation: bool = False  # they were worked out from trades that are not real, or are the sample


HER_OWN = Provenance()


@dataclass(frozen=True, slots=True)
class Proposal:
    """Bids on their way into a draft."""

    offer: Offer
    provenance: Provenance = HER_OWN


@dataclass(frozen=True, slots=True)
class Draft:
    key: OfferKey
    form: GridForm
    rows: tuple[Row, ...]
    blocks: tuple[BlockRow, ...] = ()
    provenance: Provenance = field(default=HER_OWN, compare=False)

    @property
    def width(self) -> int:
        return len(self.rows[0])

    def interval_of(self, row: int) -> int | None:
        return (row or None) if self.form is GridForm.MATRIX else row + 1

    def row_of(self, interval: int) -> int:
        return interval if self.form is GridForm.MATRIX else interval - 1

    def is_price(self, cell: Cell) -> bool:
        return cell[0] == 0 if self.form is GridForm.MATRIX else cell[1] % 2 == 0

    def places(self, cell: Cell, profile: MarketProfile) -> int:
        return profile.price_decimals if self.is_price(cell) else profile.quantity_decimals

    def text(self, cell: Cell) -> str:
        return self.rows[cell[0]][cell[1]]

    def is_locked(self, cell: Cell, terms: Terms) -> bool:
        """The scale's ends head the matrix's first and last columns."""
        ends = dict(zip((0, self.width - 1), scale_ends(self.key.side, terms), strict=False))
        return self.form is GridForm.MATRIX and cell[0] == 0 and ends.get(cell[1]) == self.text(cell)

    def with_texts(self, texts: Mapping[Cell, str]) -> "Draft":
        changed = {row: list(self.rows[row]) for row, _ in texts}
        for (row, column), text in texts.items():
            changed[row][column] = text
        return replace(
            self, rows=tuple(tuple(changed[n]) if n in changed else row for n, row in enumerate(self.rows))
        )

    def with_columns(self, before: int, count: int = 1) -> "Draft":
        return replace(self, rows=tuple(row[:before] + ("",) * count + row[before:] for row in self.rows))


@lru_cache(maxsize=50_000)
def read_cell(text: str, places: int) -> Decimal | Message | None:
    """A cell's number, or why it has none, or None if it is empty."""
    try:
        return parse_typed(text, places) if text else None
    except UserError as error:
        return error.message


def tidy(text: str, places: int) -> str:
    """What a cell shows of what was typed: the number as it was understood, or else the text itself."""
    value = read_cell(text.strip(), places)
    return plain(value, places) if isinstance(value, Decimal) else text.strip()


def scale_ends(side: Side, terms: Terms) -> list[str]:
    """In the order of the side's prices; empty where the day has no scale."""
    ends = sorted((terms.scale.low, terms.scale.high), reverse=side is Side.BUY) if terms.scale else []
    return [plain(end, terms.profile.price_decimals) for end in ends]


def on_todays_scale(draft: Draft, terms: Terms) -> Draft:
    """Price takers move with the scale's ends. Where the day has no scale yet, the draft keeps its own."""
    old, new, places = draft.provenance.scale, terms.scale, terms.profile.price_decimals
    if new is None or new == old:
        return draft
    ends = (
        {plain(old.low, places): plain(new.low, places), plain(old.high, places): plain(new.high, places)}
        if old
        else {}
    )
    cells = ((row, column) for row in range(len(draft.rows)) for column in range(draft.width))
    moved = draft.with_texts(
        {c: ends[draft.text(c)] for c in cells if draft.is_price(c) and draft.text(c) in ends}
    )
    blocks = tuple(block._replace(price=ends.get(block.price, block.price)) for block in draft.blocks)
    return replace(moved, blocks=blocks, provenance=replace(draft.provenance, scale=new))


def fits_matrix(offer: Offer, terms: Terms) -> bool:
    """Whether shared price columns can show the offer exactly as it is."""
    prices = {step.price for step in offer.steps}
    curves = ([offer.side.sign * step.price for step in curve] for curve in offer.curves().values())
    on_scale = terms.scale is None or all(price in terms.scale for price in prices)
    return len(prices) <= MAX_PRICE_COLUMNS and on_scale and all(c == sorted(set(c)) for c in curves)


def draft_of(offer: Offer, terms: Terms, form: GridForm | None = None) -> Draft:
    """The offer in `form` if that can show it. Unless asked, many different prices are shown as pairs."""
    profile = terms.profile
    few = len({step.price for step in offer.steps}) <= profile.max_pairs
    matrix = (form is GridForm.MATRIX or (form is None and few)) and fits_matrix(offer, terms)
    curves = offer.curves()
    pairs = [
        [
            (plain(s.price, profile.price_decimals), plain(s.quantity, profile.quantity_decimals))
            for s in curve
        ]
        for curve in (curves.get(n + 1, []) for n in range(profile.day(offer.day).count(offer.minutes)))
    ]
    blocks = tuple(
        BlockRow(
            b.id,
            b.name,
            b.parent or "",
            plain(b.price, profile.price_decimals),
            plain(b.quantity, profile.quantity_decimals),
        )
        for b in offer.blocks
    )
    if matrix:
        return Draft(offer.key, GridForm.MATRIX, _matrix_rows(pairs, offer.side, terms), blocks)
    width = 2 * max(profile.max_pairs, *map(len, pairs))
    rows = (tuple(text for pair in curve for text in pair) for curve in pairs)
    return Draft(offer.key, GridForm.PAIRS, tuple(row + ("",) * (width - len(row)) for row in rows), blocks)


def _matrix_rows(pairs: list[list[tuple[str, str]]], side: Side, terms: Terms) -> tuple[Row, ...]:
    ends = scale_ends(side, terms)
    own = sorted(
        {price for curve in pairs for price, _ in curve} - set(ends), key=Decimal, reverse=side is Side.BUY
    )
    header = (*ends[:1], *own, *[""] * max(1, _LEAST_OWN_COLUMNS - len(own)), *ends[1:])
    return (header, *(tuple(curve.get(price, "") for price in header) for curve in map(dict, pairs)))
