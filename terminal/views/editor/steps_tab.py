"""The grid of steps, with its spreadsheet commands."""

from collections import defaultdict
from collections.abc import Callable
from decimal import Decimal

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShowEvent
from PySide6.QtWidgets import QScrollBar

from terminal.desk.offers import grid_edits
from terminal.desk.offers.draft import Cell, Draft, GridForm, read_cell
from terminal.errors import UserError
from terminal.market.amounts import exact, plain
from terminal.market.terms import Terms
from terminal.models.draft_editing import DraftEditing
from terminal.models.draft_models import StepModel
from terminal.sheets.reading.cells import Worksheet
from terminal.text import msg, readable, tr
from terminal.views.editor import clipboard
from terminal.views.editor.grid import Grid
from terminal.views.editor.interval_header import IntervalHeader
from terminal.views.editor.row_figures import RowFigures
from terminal.views.widgets.basics import label, row, spaced
from terminal.views.widgets.cards import Card

_Keys = QKeySequence.StandardKey
_PADDING = 9
_NARROWEST, _FOR_PAIRS, _WIDEST = 52, 76, 170  # a column, in pixels


class StepsTab(Card):
    def __init__(self, editing: DraftEditing, import_sheet: Callable[[list[Worksheet]], object]) -> None:
        super().__init__()
        self._editing, model = editing, StepModel(editing)
        self.grid = grid = Grid(model)
        grid.setAccessibleName(tr("Steps"))
        grid.use_row_header(IntervalHeader(grid, model))
        grid.horizontalHeader().sectionDoubleClicked.connect(self._edit_price)
        grid.horizontalHeader().sectionClicked.connect(self._add_price)
        grid.horizontalHeader().geometriesChanged.connect(self._share_width)
        self.figures, self._corner = RowFigures(grid, model), label(look="caption")
        self._corner.setParent(grid)
        self._corner.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        spaced(self.body, 0, 3, 1, 1, 2).addLayout(
            spaced(row(grid, self.figures, _outer_scroll_bar(grid)), 0)
        )
        self.setFocusProxy(grid)
        self.commands = [
            grid.add_command(tr("Cut"), self._cut, _Keys.Cut),
            grid.add_command(tr("Copy"), lambda: clipboard.copy(grid), _Keys.Copy),
            grid.add_command(tr("Paste"), lambda: clipboard.paste(grid, import_sheet), _Keys.Paste),
            grid.add_command(
                tr("Clear"), lambda: self._edit(grid_edits.cleared, tr("Clear")), "Del", "Backspace"
            ),
            grid.add_command(
                tr("Fill down"), lambda: self._edit(grid_edits.filled_down, tr("Fill down")), "Ctrl+D"
            ),
            grid.add_command(tr("Fill the selection"), self._fill_selection, "Ctrl+Return", "Ctrl+Enter"),
            grid.add_command(tr("Sort into price order"), self._sort, "Ctrl+R"),
            grid.add_command(tr("Insert a price column"), self._insert_column, "Ins"),
            grid.add_command(tr("Delete the price columns"), self._delete_columns, "Ctrl+-"),
            grid.add_command(tr("Switch the view"), self._toggle_view, "Ctrl+T"),
        ]
        model.modelReset.connect(self._share_width)
        model.headerDataChanged.connect(self._share_width)
        model.columnsInserted.connect(self._share_width)
        self._has_been_seen = False
        self.go_to_first_bid()

    def showEvent(self, event: QShowEvent) -> None:
        if not self._has_been_seen:  # only now has the grid its height
            self._has_been_seen = True
            self.body.activate()
            self._scroll_to(self.grid.cell[0])

    def go_to_first_bid(self) -> None:
        """A solar park's first rows are all empty, and would look like an empty offer."""
        draft, steps = self._editing.draft, self._editing.assessment.offer.steps
        top = draft.row_of(steps[0].interval) if steps else 0
        blank = int(draft.is_locked((0, 0), self._editing.terms))
        self.grid.go_to(
            (top, next(n for n, text in enumerate(draft.rows[top]) if text) if steps else blank), focus=False
        )
        self._scroll_to(top)

    def _scroll_to(self, row: int) -> None:
        self.grid.scrollTo(self.grid.model().index(max(row - 2, 0), 0), Grid.ScrollHint.PositionAtTop)

    def setVisible(self, visible: bool) -> None:
        """From the Edit menu, its commands must not change a grid that is out of sight."""
        super().setVisible(visible)
        for command in self.commands:
            command.setEnabled(visible)

    def _edit(self, change: Callable[[Draft, list[Cell], Terms], Draft], description: str) -> None:
        editing = self._editing
        editing.apply(change(editing.draft, self.grid.selected_cells(), editing.terms), description)

    def _fill_selection(self) -> None:
        draft, source = self._editing.draft, self.grid.cell
        alike = [
            cell for cell in self.grid.selected_cells() if draft.is_price(cell) == draft.is_price(source)
        ]
        filled = grid_edits.typed(draft, dict.fromkeys(alike, draft.text(source)), self._editing.terms)
        self._editing.apply(filled, tr("Fill the selection"))

    def _cut(self) -> None:
        clipboard.copy(self.grid)
        self._edit(grid_edits.cleared, tr("Cut"))

    def scale(self, percent: Decimal, description: str) -> None:
        self._edit(lambda draft, cells, terms: grid_edits.scaled(draft, cells, percent, terms), description)

    def shift(self, amount: Decimal, description: str) -> None:
        self._edit(lambda draft, cells, terms: grid_edits.shifted(draft, cells, amount, terms), description)

    def _sort(self) -> None:
        self._edit(
            lambda draft, _, terms: grid_edits.in_price_order(draft, terms), tr("Sort into price order")
        )

    def _insert_column(self) -> None:
        self._require_matrix()
        self._edit(
            lambda d, cells, t: grid_edits.with_price_column(d, cells[0][1], t), tr("Insert a price column")
        )

    def _delete_columns(self) -> None:
        self._require_matrix()
        self._edit(
            lambda draft, cells, terms: grid_edits.without_price_columns(
                draft, {cell[1] for cell in cells}, terms
            ),
            tr("Delete the price columns"),
        )

    def _require_matrix(self) -> None:
        if self._editing.draft.form is not GridForm.MATRIX:
            raise UserError(msg("This works in the view with price columns."))

    def _toggle_view(self) -> None:
        self._editing.show_as(
            GridForm.PAIRS if self._editing.draft.form is GridForm.MATRIX else GridForm.MATRIX
        )

    def _edit_price(self, section: int) -> None:
        if self._editing.draft.form is GridForm.MATRIX:
            self.grid.go_to((0, section))

    def _add_price(self, section: int) -> None:
        if not self._editing.draft.rows[0][section]:
            self._edit_price(section)

    def _share_width(self) -> None:
        grid, is_matrix = self.grid, self._editing.draft.form is GridForm.MATRIX
        width_of, draft = grid.fontMetrics().horizontalAdvance, self._editing.draft
        widest = width_of(f"0 000.{'0' * self._editing.terms.profile.quantity_decimals}") + _PADDING
        prices = [width_of(readable(price)) + _PADDING for price in draft.rows[0]] if is_matrix else []
        needed = [max(width, widest, _NARROWEST) for width in prices] or [_FOR_PAIRS] * draft.width
        spare = max(grid.viewport().width() - sum(needed), 0) // len(needed)
        for column, width in enumerate(needed):
            grid.setColumnWidth(column, min(width + spare, max(width, _WIDEST)))
        self._corner.setText(tr("MW at a price of") if is_matrix else "")
        self._corner.setGeometry(8, 0, grid.verticalHeader().width() - 8, grid.horizontalHeader().height())

    def selection_text(self) -> str:
        draft, profile = self._editing.draft, self._editing.terms.profile
        has_no_price = draft.form is GridForm.MATRIX and not any(draft.rows[0][1:-1])
        if has_no_price and not self._editing.assessment.offer.steps:
            return tr("Type a price in the top row, and MW below it. Or paste cells.")
        by_row: dict[int, Decimal] = defaultdict(Decimal)
        for cell in self.grid.selected_cells():
            if cell[0] < len(draft.rows) and cell[1] < draft.width and not draft.is_price(cell):
                value = read_cell(draft.text(cell), profile.quantity_decimals)
                by_row[cell[0]] += value if isinstance(value, Decimal) else 0
        if not by_row:
            return ""
        return tr(
            "Selected: up to {megawatts} MW, {energy} MWh",
            megawatts=plain(max(by_row.values()), profile.quantity_decimals),
            energy=exact(sum(by_row.values(), Decimal(0)) * draft.key.minutes / 60),
        )


def _outer_scroll_bar(grid: Grid) -> QScrollBar:
    """The grid's own would stand between it and its rows' figures."""
    own, outer = grid.verticalScrollBar(), QScrollBar()
    grid.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    own.rangeChanged.connect(outer.setRange)
    own.rangeChanged.connect(lambda: outer.setPageStep(own.pageStep()))
    own.valueChanged.connect(outer.setValue)
    outer.valueChanged.connect(own.setValue)
    return outer
