"""Spreadsheet operations on a draft. Each gives a new draft whole, or raises and changes nothing."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from decimal import Decimal

from terminal.desk.offers.draft import (
    MAX_PRICE_COLUMNS,
    Cell,
    Draft,
    GridForm,
    Row,
    read_cell,
    tidy,
)
from terminal.errors import UserError
from terminal.market.amounts import exact, plain, rounded
from terminal.market.terms import Terms
from terminal.text import msg


class NeedsRounding(UserError):
    pass


def typed(draft: Draft, texts: dict[Cell, str], terms: Terms) -> Draft:
    tidied = {cell: tidy(text, draft.places(cell, terms.profile)) for cell, text in texts.items()}
    return _written(draft, tidied, terms)


def _written(draft: Draft, texts: dict[Cell, str], terms: Terms) -> Draft:
    """The scale's ends stay as they are, and a matrix always keeps a spare column for a new price."""
    draft = draft.with_texts(
        {cell: text for cell, text in texts.items() if cell[0] or not draft.is_locked(cell, terms)}
    )
    if draft.form is GridForm.MATRIX and all(draft.rows[0]) and draft.width < MAX_PRICE_COLUMNS:
        return draft.with_columns(_own_columns(draft, terms).stop)
    return draft


def _own_columns(draft: Draft, terms: Terms) -> range:
    return range(draft.is_locked((0, 0), terms), draft.width - draft.is_locked((0, draft.width - 1), terms))


def cleared(draft: Draft, cells: Collection[Cell], terms: Terms) -> Draft:
    return _written(draft, dict.fromkeys(cells, ""), terms)


def filled_down(draft: Draft, cells: Collection[Cell], terms: Terms) -> Draft:
    """Each column takes its topmost selected cell; one selected alone takes the cell above it."""
    texts: dict[Cell, str] = {}
    for column in {column for _, column in cells}:
        rows = sorted(row for row, c in cells if c == column and draft.interval_of(row))
        source = rows[0] - (len(rows) == 1) if rows else -1
        if source >= 0 and draft.interval_of(source):
            texts |= {(row, column): draft.text((source, column)) for row in rows}
    return _written(draft, texts, terms)


def paste_row(draft: Draft, cursor_row: int, height: int) -> int | None:
    """Where pasted rows start; None if she must say. A forecast's first value must never become a price."""
    if draft.interval_of(cursor_row) or height in (1, len(draft.rows)):
        return cursor_row
    return 1 if height == len(draft.rows) - 1 else None


def pasted(
    draft: Draft,
    corner: Cell,
    numbers: Sequence[Sequence[Decimal | None]],
    terms: Terms,
    rounding: bool = False,
) -> Draft:
    top, left = corner
    height, width = len(numbers), max(map(len, numbers), default=0)
    _require_rows_fit(draft, top, height, terms)
    if draft.form is GridForm.MATRIX and top == 0:
        draft = _widened(draft, left + width, numbers[0][-1], terms)
    if left + width > draft.width:
        text = msg(
            "The {count} copied columns do not fit: {room} are left from here. Nothing was pasted.",
            count=width,
            room=draft.width - left,
        )
        raise UserError(text)
    cells = {
        (top + down, left + across): n for down, row in enumerate(numbers) for across, n in enumerate(row)
    }
    texts = {cell: _pasted_text(n, draft.places(cell, terms.profile), rounding) for cell, n in cells.items()}
    if any(
        cell[0] == 0 and draft.is_locked(cell, terms) and text != draft.text(cell)
        for cell, text in texts.items()
    ):
        raise UserError(
            msg("The first and last prices are the scale's ends. Paste one column further right.")
        )
    return _written(draft, texts, terms)


def filled_with(
    draft: Draft, cells: Collection[Cell], number: Decimal | None, terms: Terms, rounding: bool
) -> Draft:
    return _written(
        draft, {c: _pasted_text(number, draft.places(c, terms.profile), rounding) for c in cells}, terms
    )


def _pasted_text(number: Decimal | None, places: int, rounding: bool) -> str:
    if number is None:
        return ""
    nearest = rounded(number, places)
    if nearest != number and not rounding:
        raise NeedsRounding(msg("The copied number {number} has too many decimals.", number=exact(number, 0)))
    return f"{nearest:f}"


def _require_rows_fit(draft: Draft, top: int, height: int, terms: Terms) -> None:
    if top + height > len(draft.rows):
        text = msg(
            "The {count} copied rows do not fit: {room} are left from here. Nothing was pasted.",
            count=height,
            room=len(draft.rows) - top,
        )
        raise UserError(text)
    # A whole day of another length would put every bid after the clock change an hour off.
    first, per_hour = draft.row_of(1), 60 // draft.key.minutes
    intervals, own = top + height - first, len(draft.rows) - first
    if top <= first and intervals != own and intervals in (23 * per_hour, 24 * per_hour):
        text = msg(
            "The copied cells are a day of {count} intervals, and {day} has {own}. "
            "Copy them with their clock times and header, or in two parts.",
            count=intervals,
            day=draft.key.day,
            own=own,
        )
        raise UserError(text)


def _widened(draft: Draft, right: int, last_price: Decimal | None, terms: Terms) -> Draft:
    """Makes room for pasted prices before the scale's last end, or up to it where they bring it along."""
    own = _own_columns(draft, terms)
    brings_end = last_price == read_cell(draft.rows[0][-1], terms.profile.price_decimals)
    missing = right - (draft.width if brings_end else own.stop)
    return draft.with_columns(own.stop, missing) if 0 < missing <= MAX_PRICE_COLUMNS - draft.width else draft


def scaled(draft: Draft, cells: Collection[Cell], percent: Decimal, terms: Terms) -> Draft:
    """Quantities are rounded to the market's tick."""
    places = terms.profile.quantity_decimals
    quantities = [cell for cell in cells if not draft.is_price(cell)]
    return _mapped(draft, quantities, lambda value: rounded(value * percent / 100, places), terms)


def shifted(draft: Draft, cells: Collection[Cell], amount: Decimal, terms: Terms) -> Draft:
    """A selected quantity stands for its price."""
    prices = {
        (0, column) if draft.form is GridForm.MATRIX else (row, column - column % 2) for row, column in cells
    }
    return _mapped(draft, prices, lambda value: value + amount, terms)


def _mapped(
    draft: Draft, cells: Collection[Cell], change: Callable[[Decimal], Decimal], terms: Terms
) -> Draft:
    texts = {}
    for cell in cells:
        places = draft.places(cell, terms.profile)
        if isinstance(value := read_cell(draft.text(cell), places), Decimal) and not draft.is_locked(
            cell, terms
        ):
            texts[cell] = plain(change(value), places)
    if not texts:
        raise UserError(msg("The selection has no number to change. Select some bids first."))
    return _written(draft, texts, terms)


def in_price_order(draft: Draft, terms: Terms) -> Draft:
    """Sorts the matrix's columns, or each interval's pairs. Those without a price go last."""

    def rank(price: str) -> tuple[bool, Decimal]:
        value = read_cell(price, terms.profile.price_decimals)
        return (
            (False, draft.key.side.sign * value) if isinstance(value, Decimal) else (True, Decimal(not price))
        )

    def sorted_pairs(row: Row) -> Row:
        pairs = sorted(zip(row[::2], row[1::2], strict=True), key=lambda pair: (rank(pair[0]), not pair[1]))
        return tuple(text for pair in pairs for text in pair)

    if draft.form is GridForm.PAIRS:
        return replace(draft, rows=tuple(map(sorted_pairs, draft.rows)))
    own = _own_columns(draft, terms)
    order = [
        *range(own.start),
        *sorted(own, key=lambda c: rank(draft.rows[0][c])),
        *range(own.stop, draft.width),
    ]
    return replace(draft, rows=tuple(tuple(row[column] for column in order) for row in draft.rows))


def with_price_column(draft: Draft, before: int, terms: Terms) -> Draft:
    if draft.width >= MAX_PRICE_COLUMNS:
        raise UserError(msg("There is no room for more price columns. Use the pairs view."))
    own = _own_columns(draft, terms)
    return draft.with_columns(min(max(before, own.start), own.stop))


def without_price_columns(draft: Draft, columns: Collection[int], terms: Terms) -> Draft:
    gone = set(columns) & set(_own_columns(draft, terms))
    rows = tuple(tuple(text for column, text in enumerate(row) if column not in gone) for row in draft.rows)
    return _written(replace(draft, rows=rows), {}, terms)
