"""Reading back the sheet of blocks in an exported workbook."""

from dataclasses import replace

from terminal.market.offer import Block
from terminal.market.problems import Rule
from terminal.market.profile import MarketProfile
from terminal.sheets.bids import Amounts, read_price
from terminal.sheets.options import Findings, ImportOptions
from terminal.sheets.reading.cells import Worksheet, cell_text, row_list
from terminal.sheets.reading.numbers import NumberReader, is_nothing, proven_marks
from terminal.text import Message, excerpt, msg

_FIRST_ROW = 2  # under the origin and the header
_ID, _NAME, _PRICE, _QUANTITY, _PARENT = range(5)


def read_blocks(
    table: Worksheet, profile: MarketProfile, options: ImportOptions, findings: Findings
) -> tuple[Block, ...]:
    rows = {
        row: (*cells, *[None] * _PARENT)[: _PARENT + 1]
        for row, cells in enumerate(table.rows)
        if row >= _FIRST_ROW and any(cell is not None for cell in cells)
    }
    proven = proven_marks(cells[column] for cells in rows.values() for column in (_PRICE, _QUANTITY))
    amounts = Amounts(NumberReader(proven, options.decimal), options.rounding, own := Findings())
    if idle := {row for row, cells in rows.items() if is_nothing(cells[_QUANTITY])}:
        own.note(msg("Rows with no quantity were left out: {rows}.", rows=row_list(idle)))
    blocks = []
    for row, cells in rows.items():
        if row in idle:
            continue
        for column in (_ID, _NAME):
            if cells[column] is None:
                fault = msg("A block needs an identification and a name. Fill it in.")
                own.refuse(Rule.MALFORMED, fault, (row, column))
        price = read_price(cells[_PRICE], (row, _PRICE), amounts, profile)
        quantity = amounts.read(cells[_QUANTITY], (row, _QUANTITY), profile.quantity_decimals)
        if price is not None and quantity is not None:
            parent = cell_text(cells[_PARENT]) or None
            blocks.append(Block(cell_text(cells[_ID]), cell_text(cells[_NAME]), price, quantity, parent))
    amounts.note_rounding()
    findings.problems += [replace(problem, message=_on(table, problem.message)) for problem in own.problems]
    findings.notes += [_on(table, note) for note in own.notes]
    return tuple(blocks)


def _on(table: Worksheet, text: Message) -> Message:
    return msg("Sheet “{sheet}”. {text}", sheet=excerpt(table.name), text=text)
