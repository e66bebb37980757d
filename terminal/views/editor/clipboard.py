"""Copying and pasting cells. A paste applies whole or not at all, as one undo step."""

from collections.abc import Callable
from decimal import Decimal
from functools import partial

from PySide6.QtCore import QLocale, QMimeData
from PySide6.QtGui import QGuiApplication

from terminal.desk import grid_edits
from terminal.desk.draft import Cell, read_cell
from terminal.errors import UserError
from terminal.sheets.cells import Table
from terminal.sheets.importing import AmbiguousMark, looks_like_sheet, read_numbers
from terminal.sheets.listing import Value, to_clipboard
from terminal.sheets.tables import read_clipboard
from terminal.text import msg, tr
from terminal.views.editor.grid import Grid
from terminal.views.widgets.dialogs import ask, tell

_OWN_MARK = "application/x-pzu-decimal-mark"  # so that our own `1.234` is never ambiguous
_EXCEL_XML = 'application/x-qt-windows-mime;value="XML Spreadsheet"'


def copy(grid: Grid) -> None:
    editing, cells = grid.draft_model.editing, grid.selected_cells()
    rows, columns = (sorted({cell[axis] for cell in cells}) for axis in (0, 1))
    if len(cells) != (rows[-1] - rows[0] + 1) * (columns[-1] - columns[0] + 1):
        raise UserError(msg("Select one unbroken range to copy."))

    def value(cell: Cell) -> Value:
        number = read_cell(editing.draft.text(cell), editing.draft.places(cell, editing.terms.profile))
        return number if isinstance(number, Decimal) else editing.draft.text(cell)

    mark = "," if QLocale.system().decimalPoint() == "," else "."
    data = QMimeData()
    data.setText(to_clipboard([[value((row, column)) for column in columns] for row in rows], mark))
    data.setData(_OWN_MARK, mark.encode())
    QGuiApplication.clipboard().setMimeData(data)


def paste(grid: Grid, import_sheet: Callable[[list[Table]], object]) -> None:
    """Cells with a header go through the import's preview; bare numbers go where the cursor is."""
    data = QGuiApplication.clipboard().mimeData()
    if data is None or not data.text():
        raise UserError(msg("The clipboard has no cells. Copy some first."))
    table = read_clipboard(data.text(), bytes(data.data(_EXCEL_XML).data()) or None)
    mark = bytes(data.data(_OWN_MARK).data()).decode(errors="replace") or None
    if not mark and looks_like_sheet(table):
        import_sheet([table])
    else:
        _paste_numbers(grid, table, mark)


def _paste_numbers(grid: Grid, table: Table, mark: str | None, rounding: bool = False) -> None:
    editing, cells = grid.draft_model.editing, grid.selected_cells()
    again = partial(_paste_numbers, grid, table)
    try:
        numbers = read_numbers(table, mark)
        if len(numbers) == 1 == table.width:
            draft = grid_edits.filled_with(editing.draft, cells, numbers[0][0], editing.terms, rounding)
        else:
            draft = grid_edits.pasted(editing.draft, cells[0], numbers, editing.terms, rounding)
    except AmbiguousMark as doubt:
        ask(
            grid,
            doubt,
            {
                tr("The point is decimal"): partial(again, "."),
                tr("The comma is decimal"): partial(again, ","),
            },
        )
    except grid_edits.NeedsRounding as excess:
        ask(grid, excess, {tr("Round all, and paste"): partial(again, mark, True)})
    except UserError as error:
        tell(grid, error)
    else:
        editing.apply(draft, tr("Paste"))
