"""A sheet may hold both sides, in rows or in columns. Only the offer's side is read."""

from dataclasses import replace

from terminal.market.offer import OfferKey, Side
from terminal.market.problems import Rule
from terminal.sheets.layout.header import BidColumn, Header
from terminal.sheets.layout.headings import ColumnKind, named_side, side_of_cell
from terminal.sheets.options import Findings
from terminal.sheets.reading.cells import Worksheet, folded, quoted, row_list
from terminal.sheets.reading.numbers import is_nothing
from terminal.text import Message, msg


def other_side(side: Side, key: OfferKey) -> Message:
    return msg("The sheet says “{side}”, but the offer is {offer}.", side=side.label, offer=key.label)


def columns_of_side(table: Worksheet, header: Header, side: Side) -> Header:
    """Sets aside the other side's columns, named in their headings or in merged cells above them."""
    bidding = header.having(ColumnKind.PRICE, ColumnKind.QUANTITY, ColumnKind.PRICE_LEVEL, ColumnKind.UNKNOWN)
    sides, above = {}, None
    for heading in header.headings:
        if header.row and (cell := table.rows[header.row - 1][heading.column]) is not None:
            above = named_side(folded(cell))
        sides[heading.column] = named_side(heading.words) or above
    if not {Side.BUY, Side.SELL} <= {sides[heading.column] for heading in bidding}:
        return header
    others = {heading.column for heading in bidding if sides[heading.column] not in (None, side)}
    headings = (replace(h, role=ColumnKind.ASIDE) if h.column in others else h for h in header.headings)
    return replace(header, headings=tuple(headings))


def rows_of_side(
    table: Worksheet,
    header: Header,
    columns: list[BidColumn],
    rows: list[int],
    key: OfferKey,
    findings: Findings,
) -> list[int]:
    others: set[int] = set()
    for heading in header.having(ColumnKind.SIDE):
        cells = {row: table.rows[row][heading.column] for row in rows}
        sides = {row: side_of_cell(folded(cell), coded=True) for row, cell in cells.items()}
        written = [side for side in sides.values() if side]
        merged = bool(rows and sides[rows[0]]) and len(written) == len(set(written))
        side = None
        for row, cell in cells.items():
            side = sides[row] or (side if merged else None)
            has_bid = not all(is_nothing(table.rows[row][bid.quantity.column]) for bid in columns)
            in_doubt = has_bid and not side and any(s is not key.side for s in written)
            if in_doubt or (cell is not None and not sides[row] and (has_bid or not is_nothing(cell))):
                fault = msg("“{text}” is not a side. Write buy or sell.", text=quoted(cell))
                findings.refuse(Rule.MALFORMED, fault, (row, heading.column))
            elif side not in (None, key.side):
                others.add(row)
        if written and key.side not in written:
            first = next(row for row in rows if sides[row])
            findings.refuse(Rule.MALFORMED, other_side(written[0], key), (first, heading.column))
    if others:
        findings.note(msg("Rows of the other side were left out: {rows}.", rows=row_list(others)))
    return [row for row in rows if row not in others]
