"""Reading back the sheet of blocks in an exported workbook."""

from dataclasses import replace

from terminal.market.offer import Block
from terminal.market.problems import Problem, Rule
from terminal.market.profile import MarketProfile
from terminal.sheets.bids import read_price
from terminal.sheets.figures import FigureReader, Rounding
from terminal.sheets.findings import Findings
from terminal.sheets.reading.cells import Worksheet, cell_text, row_list
from terminal.sheets.reading.numbers import is_nothing
from terminal.text import Message, excerpt, msg

_FIRST_ROW = 2  # under the origin and the header
_ID, _NAME, _PRICE, _QUANTITY, _PARENT = range(5)


def read_blocks(table: Worksheet, profile: MarketProfile, findings: Findings) -> tuple[Block, ...]:
    rows = {
        row: (*table.rows[row], *[None] * _PARENT)[: _PARENT + 1] for row in table.filled_rows(_FIRST_ROW)
    }
    own = Findings(findings.options)
    reader = FigureReader([(cells[column] for cells in rows.values() for column in (_PRICE, _QUANTITY))], own)
    rounding = Rounding(own)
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
        price = read_price(cells[_PRICE], (row, _PRICE), reader, own)
        quantity = reader.read(cells[_QUANTITY], (row, _QUANTITY))
        if price is not None and quantity is not None:
            price = rounding.fitted(price, profile.price_decimals, (row, _PRICE))
            quantity = rounding.fitted(quantity, profile.quantity_decimals, (row, _QUANTITY))
            parent = cell_text(cells[_PARENT]) or None
            blocks.append(Block(cell_text(cells[_ID]), cell_text(cells[_NAME]), price, quantity, parent))
    rounding.conclude()
    findings.questions += [
        replace(question, problem=_located(table, question.problem))
        for question in own.questions
        if not findings.is_open(question.part)
    ]
    findings.faults += [_located(table, fault) for fault in own.faults]
    findings.notes += [_on(table, note) for note in own.notes]
    return tuple(blocks)


def _located(table: Worksheet, problem: Problem) -> Problem:
    return replace(problem, message=_on(table, problem.message))


def _on(table: Worksheet, text: Message) -> Message:
    return msg("Sheet “{sheet}”. {text}", sheet=excerpt(table.name), text=text)
