"""Copying and pasting cells. A paste applies whole or not at all, as one undo step."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal

from PySide6.QtCore import QLocale, QMimeData
from PySide6.QtGui import QGuiApplication

from terminal.desk.offers import grid_edits
from terminal.desk.offers.draft import Cell, read_cell
from terminal.errors import UserError
from terminal.sheets.export.lists import Value, to_clipboard
from terminal.sheets.layout.worksheets import has_series
from terminal.sheets.reading.cells import Worksheet
from terminal.sheets.reading.files import read_clipboard
from terminal.sheets.reading.numbers import AmbiguousMark, read_numbers
from terminal.text import msg, tr
from terminal.views.editor.grid import Grid
from terminal.views.widgets.dialogs import ask, ask_for_mark, tell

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


def paste(grid: Grid, import_sheet: Callable[[list[Worksheet]], object]) -> None:
    """Cells with a header go through the import's preview; bare numbers go where the cursor is."""
    data = QGuiApplication.clipboard().mimeData()
    if data is None or not data.text():
        raise UserError(msg("The clipboard has no cells. Copy some first."))
    table = read_clipboard(data.text(), bytes(data.data(_EXCEL_XML).data()) or None)
    mark = bytes(data.data(_OWN_MARK).data()).decode(errors="replace") or None
    if not mark and has_series(table):
        import_sheet([table])
    else:
        _Paste(grid, table, mark).run()


@dataclass(frozen=True, slots=True)
class _Paste:
    """A paste of bare numbers, with the answers that she has given about it so far."""

    grid: Grid
    table: Worksheet
    mark: str | None
    top: int | None = None  # the row at which it starts, once that is beyond doubt
    rounding: bool = False

    def run(self) -> None:
        try:
            self._apply()
        except AmbiguousMark as doubt:
            ask_for_mark(self.grid, doubt, lambda mark: replace(self, mark=mark).run())
        except grid_edits.NeedsRounding as excess:
            ask(self.grid, excess, {tr("Round all, and paste"): replace(self, rounding=True).run})
        except UserError as error:
            tell(self.grid, error)

    def _apply(self) -> None:
        editing, cells = self.grid.draft_model.editing, self.grid.selected_cells()
        draft, numbers = editing.draft, read_numbers(self.table, self.mark)
        top = self.top if self.top is not None else grid_edits.paste_row(draft, cells[0][0], len(numbers))
        if top is None:
            prices, quantities = (replace(self, top=row).run for row in (0, 1))
            answers: dict[str, Callable[[], object]] = {
                tr("It holds prices"): prices,
                tr("It is interval 1"): quantities,
            }
            ask(self.grid, tr("The cursor is in the row of prices. What is the first copied row?"), answers)
        elif len(numbers) == 1 == self.table.width:
            editing.apply(
                grid_edits.filled_with(draft, cells, numbers[0][0], editing.terms, self.rounding), tr("Paste")
            )
        else:
            editing.apply(
                grid_edits.pasted(draft, (top, cells[0][1]), numbers, editing.terms, self.rounding),
                tr("Paste"),
            )
