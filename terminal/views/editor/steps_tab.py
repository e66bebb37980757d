"""The grid of steps, with its spreadsheet commands."""

from collections import defaultdict
from collections.abc import Callable
from decimal import Decimal

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QWidget

from terminal.desk.offers import grid_edits
from terminal.desk.offers.draft import Cell, Draft, GridForm, read_cell
from terminal.errors import UserError
from terminal.market.amounts import exact, plain
from terminal.market.terms import Terms
from terminal.models.draft_editing import DraftEditing
from terminal.models.draft_models import StepModel
from terminal.sheets.reading.cells import Worksheet
from terminal.text import msg, tr
from terminal.views.editor import clipboard
from terminal.views.editor.grid import Grid
from terminal.views.widgets import form as forms
from terminal.views.widgets.basics import STRETCH, action, column, label, row
from terminal.views.widgets.dialogs import telling_refusals
from terminal.views.widgets.fields import AmountField, Choice

_Keys = QKeySequence.StandardKey
_WIDEST_NUMBER = "⚠ -20400.000"


class StepsTab(QWidget):
    def __init__(self, editing: DraftEditing, import_sheet: Callable[[list[Worksheet]], object]) -> None:
        super().__init__()
        self._editing = editing
        self.grid = grid = Grid(StepModel(editing))
        grid.setAccessibleName(tr("Steps"))
        grid.horizontalHeader().setDefaultSectionSize(
            self.fontMetrics().horizontalAdvance(_WIDEST_NUMBER) + 8
        )
        grid.horizontalHeader().sectionDoubleClicked.connect(self._edit_price)
        self.view = Choice(
            [(GridForm.MATRIX, tr("Price columns")), (GridForm.PAIRS, tr("Pairs"))], editing.draft.form
        )
        self.view.setAccessibleName(tr("View"))
        self.view.activated.connect(self._switch_view)
        self._selection = label()
        clocks = " | ".join(name for name, _ in editing.workspace.columns.clocks)
        times = label(tr("Times: {clocks}", clocks=clocks))
        self.setLayout(column(grid, row(label(tr("View")), self.view, times, STRETCH, self._selection)))
        self.setFocusProxy(grid)
        self.commands = [
            self._command(tr("Cut"), self._cut, _Keys.Cut),
            self._command(tr("Copy"), lambda: clipboard.copy(grid), _Keys.Copy),
            self._command(tr("Paste"), lambda: clipboard.paste(grid, import_sheet), _Keys.Paste),
            self._command(
                tr("Clear"), lambda: self._edit(grid_edits.cleared, tr("Clear")), "Del", "Backspace"
            ),
            self._command(
                tr("Fill down"), lambda: self._edit(grid_edits.filled_down, tr("Fill down")), "Ctrl+D"
            ),
            self._command(tr("Fill the selection"), self._fill_selection, "Ctrl+Return", "Ctrl+Enter"),
            self._command(tr("Scale the quantities…"), self._scale, "Ctrl+K"),
            self._command(tr("Shift the prices…"), self._shift, "Ctrl+L"),
            self._command(tr("Sort into price order"), self._sort, "Ctrl+R"),
            self._command(tr("Insert a price column"), self._insert_column, "Ins"),
            self._command(tr("Delete the price columns"), self._delete_columns, "Ctrl+-"),
            self._command(tr("Switch the view"), self._toggle_view, "Ctrl+T"),
        ]
        editing.changed.connect(self._follow)
        grid.moved.connect(self._show_selection)
        self._follow()
        self.go_to_first_bid()

    def go_to_first_bid(self) -> None:
        """A solar park's first rows are all empty, and would look like an empty offer."""
        draft, steps = self._editing.draft, self._editing.assessment.offer.steps
        top = draft.row_of(steps[0].interval) if steps else 0
        blank = int(draft.is_locked((0, 0), self._editing.terms))
        self.grid.go_to(
            (top, next(n for n, text in enumerate(draft.rows[top]) if text) if steps else blank), focus=False
        )
        self.grid.scrollTo(self.grid.model().index(max(top - 2, 0), 0), Grid.ScrollHint.PositionAtTop)

    def setVisible(self, visible: bool) -> None:
        """From the Edit menu, its commands must not change a grid that is out of sight."""
        super().setVisible(visible)
        for command in self.commands:
            command.setEnabled(visible)

    def _command(
        self, text: str, act: Callable[[], object], *keys: str | QKeySequence.StandardKey
    ) -> QAction:
        def run() -> None:
            self.grid.finish_typing()
            with telling_refusals(self):
                act()

        return action(self.grid, text, run, *keys)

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

    def _scale(self) -> None:
        tick = self._editing.terms.profile.quantity_tick
        introduction = tr("The selected quantities are scaled, and rounded to {tick} MW.", tick=tick)
        form = forms.Form(self, tr("Scale the quantities"), tr("Apply"), introduction)
        percent = form.add(tr("To this percentage"), AmountField(2, hint="90"))
        form.then(
            lambda: self._edit(
                lambda d, cells, t: grid_edits.scaled(d, cells, percent.value(), t), form.windowTitle()
            )
        )

    def _shift(self) -> None:
        introduction = tr("The prices of the selected bids change. With price columns, whole columns do.")
        form = forms.Form(self, tr("Shift the prices"), tr("Apply"), introduction)
        amount = form.add(tr("By this amount"), AmountField(2, hint="-25"))
        form.then(
            lambda: self._edit(
                lambda d, cells, t: grid_edits.shifted(d, cells, amount.value(), t), form.windowTitle()
            )
        )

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

    def _switch_view(self) -> None:
        with telling_refusals(self):
            self._editing.show_as(self.view.value())
        self._follow()

    def _edit_price(self, section: int) -> None:
        if self._editing.draft.form is GridForm.MATRIX:
            self.grid.go_to((0, section))

    def _follow(self) -> None:
        self.view.choose(self._editing.draft.form)
        self._show_selection()

    def _show_selection(self) -> None:
        draft, profile = self._editing.draft, self._editing.terms.profile
        cells = [
            cell for cell in self.grid.selected_cells() if cell[0] < len(draft.rows) and cell[1] < draft.width
        ]
        by_row: dict[int, Decimal] = defaultdict(Decimal)
        for cell in cells:
            if not draft.is_price(cell) and isinstance(
                value := read_cell(draft.text(cell), profile.quantity_decimals), Decimal
            ):
                by_row[cell[0]] += value
        total, highest = sum(by_row.values(), Decimal(0)), max(by_row.values(), default=Decimal(0))
        if (
            draft.form is GridForm.MATRIX
            and not any(draft.rows[0][1:-1])
            and not self._editing.assessment.offer.steps
        ):
            text = tr("Type a price in the top row, and MW below it. Or paste cells.")
        else:
            megawatts, energy = (
                plain(highest, profile.quantity_decimals),
                exact(total * draft.key.minutes / 60),
            )
            text = tr("Selected: up to {megawatts} MW, {energy} MWh", megawatts=megawatts, energy=energy)
        self._selection.setText(text)
