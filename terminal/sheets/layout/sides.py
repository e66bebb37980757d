"""A sheet may hold both sides, in rows or in columns. Only the offer's side is read."""

import re
from dataclasses import replace

from terminal.market.offer import Side
from terminal.market.problems import Rule
from terminal.sheets.findings import Findings
from terminal.sheets.layout.body import Body
from terminal.sheets.layout.header import Header
from terminal.sheets.layout.headings import ColumnKind, named_side, side_of_cell
from terminal.sheets.mapping import Part
from terminal.sheets.reading.cells import Position, Worksheet, folded, quoted
from terminal.sheets.reading.numbers import is_nothing
from terminal.text import Message, msg

_SIGNED_SIDE = re.compile(
    r"(?:(\+|po[sz]itiv\w*)|(?<![a-z0-9])-|negativ\w*)[ )=:]*(?:(?:is|are|sunt|este) )?([a-z?]+)"
)


def other_side(said: Side, wanted: Side) -> Message:
    return msg("The sheet says “{side}”, but the offer says “{offer}”.", side=said.label, offer=wanted.label)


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
    return header.recast([h for h in bidding if sides[h.column] not in (None, side)], ColumnKind.FOREIGN)


def rows_of_side(body: Body, wanted: Side, findings: Findings) -> Body:
    rows, others = body.rows, set()
    for heading in body.header.having(ColumnKind.SIDE):
        cells = dict(zip(rows, body.column(heading), strict=True))
        sides = {row: side_of_cell(folded(cell), coded=True) for row, cell in cells.items()}
        written = [side for side in sides.values() if side]
        merged = bool(rows and sides[rows[0]]) and len(written) == len(set(written))
        is_mixed, side = any(side is not wanted for side in written), None
        for row, cell in cells.items():
            side = sides[row] or (side if merged else None)
            has_bid = body.has_figure(row)
            in_doubt = has_bid and not side and is_mixed
            if in_doubt or (cell is not None and not sides[row] and (has_bid or not is_nothing(cell))):
                fault = msg("“{text}” is not a side. Write buy or sell.", text=quoted(cell))
                findings.refuse(Rule.MALFORMED, fault, (row, heading.column))
            elif side not in (None, wanted):
                others.add(row)
        if written and wanted not in written:
            first = next(row for row in rows if sides[row])
            findings.refuse(Rule.MALFORMED, other_side(written[0], wanted), (first, heading.column))
    if others:
        findings.note(msg("Rows of the other side were left out: {rows}.", rows=findings.row_list(others)))
    return replace(body, rows=[row for row in rows if row not in others])


def positive_side(body: Body, negative: Position | None, findings: Findings) -> Side | None:
    """The side of the positive quantities. None if the sheet has no signs, or while the question is open."""
    if findings.given(Part.POSITIVE):
        return findings.options.positive
    said = [
        *(heading.words for heading in body.columns.quantities),
        *(remark.words for remark in body.remarks),
    ]
    stated = {
        side if plus else side.opposite
        for plus, word in _SIGNED_SIDE.findall(" | ".join(said))
        if (side := named_side(word)) and re.search(r"\+|po[sz]itiv|negativ", " ".join(said))
    }
    if len(stated) == 1:
        return findings.prove(Part.POSITIVE, stated.pop())
    if negative:
        question = msg(
            "The quantity is below zero. "
            "If the signs tell sales from purchases, say which of the two are positive."
        )
        findings.ask(Part.POSITIVE, question, negative, rule=Rule.BAD_QUANTITY)
    return None
