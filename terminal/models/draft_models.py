"""The step grid and the block table, as Qt models over one `Editing`."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt

from terminal.desk.offers import grid_edits
from terminal.desk.offers.assessment import Part
from terminal.desk.offers.draft import BlockRow, Cell, Draft, GridForm, tidy
from terminal.market.amounts import parse_plain
from terminal.market.blocks import find_definition
from terminal.models.draft_editing import DraftEditing
from terminal.models.list_model import LEFT, RIGHT, ROOT, Index, Role, tooltip
from terminal.models.tints import FAULT_SIGN, Tint
from terminal.text import decimal_mark, readable, tr

_FIXED = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _FIXED | Qt.ItemFlag.ItemIsEditable
# Looked up once: `data` runs thousands of times a repaint, and Qt's enums are slow to reach.
_DISPLAY, _EDIT, _ALIGNMENT, _BACKGROUND, _TOOLTIP = (
    role.value
    for role in (
        Role.DisplayRole,
        Role.EditRole,
        Role.TextAlignmentRole,
        Role.BackgroundRole,
        Role.ToolTipRole,
    )
)
_ANSWERED = {_DISPLAY, _EDIT, _ALIGNMENT, _BACKGROUND, _TOOLTIP}


@lru_cache(maxsize=20_000)
def _readable(text: str, _mark: str) -> str:
    return readable(text)


class DraftModel(QAbstractTableModel):
    """A grid of text with a fault on some cells. It repaints only what an edit changed."""

    part: Part

    def __init__(self, editing: DraftEditing) -> None:
        super().__init__(editing)
        self.editing = editing
        self._draft = editing.draft
        self._rows = self._rows_of(editing.draft)
        self._faults = self._current_faults()
        editing.changed.connect(self._follow)

    def with_text(self, cell: Cell, text: str) -> Draft:
        raise NotImplementedError

    def _rows_of(self, draft: Draft) -> tuple[tuple[str, ...], ...]:
        raise NotImplementedError

    def _shown(self, cell: Cell, text: str) -> str:
        return _readable(text, decimal_mark())

    def _editable(self, cell: Cell, text: str) -> str:
        return text.replace(".", decimal_mark()) if parse_plain(text) is not None else text

    def _background(self, cell: Cell) -> Tint | None:
        return None

    def _alignment(self, column: int) -> Qt.AlignmentFlag:
        return RIGHT

    def fault(self, cell: Cell) -> str | None:
        return self._faults.get(cell)

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self._rows)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role not in _ANSWERED:
            return None
        row, column = cell = index.row(), index.column()
        if role == _ALIGNMENT:
            return self._alignment(column)
        text, fault = self._rows[row][column], self._faults.get(cell)
        if role == _DISPLAY:
            return f"{FAULT_SIGN} {self._shown(cell, text)}" if fault else self._shown(cell, text)
        if role == _BACKGROUND:
            tint = Tint.FAULT if fault else self._background(cell)
            return tint and tint.colour
        return self._editable(cell, text) if role == _EDIT else fault and tooltip(fault)

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        self.editing.apply(self.with_text((index.row(), index.column()), str(value)), tr("Typing"))
        return True

    def _current_faults(self) -> dict[Cell, str]:
        faults: dict[Cell, str] = {}
        for finding in self.editing.assessment.findings:
            if finding.part == self.part:
                faults[finding.cell] = f"{faults.get(finding.cell, '')}\n{finding.problem.message}".strip()
        return faults

    def _follow(self) -> None:
        draft, faults = self.editing.draft, self._current_faults()
        old, rows = self._rows, self._rows_of(draft)
        if len(rows) != len(old) or (rows and len(rows[0]) < len(old[0])):
            self.beginResetModel()
            self._draft, self._rows, self._faults = draft, rows, faults
            self.endResetModel()
            return
        # Growing without a reset keeps the cursor where she is typing.
        if grows := bool(rows) and len(rows[0]) > len(old[0]):
            self.beginInsertColumns(ROOT, len(old[0]), len(rows[0]) - 1)
        changed_rows = [n for n, row in enumerate(rows) if row != old[n]]
        cells = {cell for cell, _ in faults.items() ^ self._faults.items()}
        self._draft, self._rows, self._faults = draft, rows, faults
        if grows:
            self.endInsertColumns()
        if grows or len(changed_rows) > 1:
            self.dataChanged.emit(self.index(0, 0), self.index(len(rows) - 1, len(rows[0]) - 1))
        else:  # Qt repaints the whole view for any range, but only the cell for a single one
            cells |= {(n, c) for n in changed_rows for c, text in enumerate(rows[n]) if text != old[n][c]}
            for cell in cells:
                self.dataChanged.emit(self.index(*cell), self.index(*cell))
        has_price_row = self.part == "steps" and draft.form is GridForm.MATRIX
        if has_price_row and (0 in changed_rows or any(row == 0 for row, _ in cells)):
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(rows[0]) - 1)


class StepModel(DraftModel):
    part = "steps"

    def __init__(self, editing: DraftEditing) -> None:
        super().__init__(editing)
        day, minutes = editing.terms.profile.day(editing.key.day), editing.key.minutes
        clocks = [day.intervals(minutes, zone) for _, zone in editing.workspace.columns.clocks]
        self.labels = [" | ".join(i.label for i in same) for same in zip(*clocks, strict=True)]
        self._bands = [Tint.BAND if n * minutes // 60 % 2 else None for n in range(len(clocks[0]))]
        self._bid_tint = Tint.of(editing.key.side)

    def band(self, row: int) -> Tint | None:
        """Every other hour is shaded."""
        interval = self._draft.interval_of(row)
        return self._bands[interval - 1] if interval else Tint.NEUTRAL

    def with_text(self, cell: Cell, text: str) -> Draft:
        return grid_edits.typed(self._draft, {cell: text}, self.editing.terms)

    def _rows_of(self, draft: Draft) -> tuple[tuple[str, ...], ...]:
        return draft.rows

    def _background(self, cell: Cell) -> Tint | None:
        is_bid = self._rows[cell[0]][cell[1]] and not self._draft.is_price(cell)
        return self._bid_tint if is_bid else self.band(cell[0])

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self._rows[0])

    def flags(self, index: Index) -> Qt.ItemFlag:
        locked = index.row() == 0 and self._draft.is_locked((0, index.column()), self.editing.terms)
        return _FIXED if locked else _EDITABLE

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Horizontal:
            return self._column_heading(section, role)
        if role != _DISPLAY:
            return None
        if not (interval := self._draft.interval_of(section)):
            return tr("Price ({currency}/MWh)", currency=self.editing.terms.profile.currency)
        return f"{interval:\N{FIGURE SPACE}>3}   {self.labels[interval - 1]}"

    def _column_heading(self, column: int, role: int) -> Any:
        """In the matrix it repeats the price, which would otherwise scroll out of sight."""
        if role == _ALIGNMENT:
            return RIGHT
        if role not in (_DISPLAY, _TOOLTIP):
            return None
        if self._draft.form is GridForm.PAIRS:
            number = column // 2 + 1
            return tr("MW {number}", number=number) if column % 2 else tr("Price {number}", number=number)
        price = readable(self._rows[0][column])
        if role == _TOOLTIP:
            return tooltip(tr("MW at a price of {price}", price=price)) if price else None
        if self._draft.is_locked((0, column), self.editing.terms):
            return tr("floor") if (column == 0) == (self._draft.key.side.sign > 0) else tr("cap")
        return f"{FAULT_SIGN} {price}" if (0, column) in self._faults else price or tr("+ price")


class BlockModel(DraftModel):
    part = "blocks"
    ID, NAME, PARENT, PRICE, QUANTITY = range(len(BlockRow._fields))

    def with_text(self, cell: Cell, text: str) -> Draft:
        row, column = cell
        profile, blocks = self.editing.terms.profile, list(self._draft.blocks)
        if column >= self.PRICE:
            text = tidy(text, profile.price_decimals if column == self.PRICE else profile.quantity_decimals)
        blocks[row] = blocks[row]._replace(**{BlockRow._fields[column]: text})
        return replace(self._draft, blocks=tuple(blocks))

    def choices(self, cell: Cell) -> dict[str, str] | None:
        """What a cell may hold, with how each choice is shown; None where a number is typed."""
        row, column = cell
        if column == self.NAME:
            values = [d.name for d in self.editing.terms.definitions if d.valid_on(self._draft.key.day)]
        elif column == self.PARENT:
            values = ["", *(block.id for index, block in enumerate(self._draft.blocks) if index != row)]
        else:
            return None
        return {value: self._shown(cell, value) for value in (*values, self._rows[row][column])}

    def _rows_of(self, draft: Draft) -> tuple[tuple[str, ...], ...]:
        return draft.blocks

    def _editable(self, cell: Cell, text: str) -> str:
        return super()._editable(cell, text) if cell[1] >= self.PRICE else text

    def _shown(self, cell: Cell, text: str) -> str:
        if cell[1] >= self.PRICE:
            return super()._shown(cell, text)
        if cell[1] == self.PARENT:
            return text or tr("None")
        key, terms = self._draft.key, self.editing.terms
        definition = find_definition(terms.definitions, text, key.day) if cell[1] == self.NAME else None
        period = definition.span.intervals(terms.profile.day(key.day), key.minutes) if definition else None
        return f"{text}   {definition.span}   ({period[0]}–{period[-1]})" if definition and period else text

    def _alignment(self, column: int) -> Qt.AlignmentFlag:
        return RIGHT if column >= self.PRICE else LEFT

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(BlockRow._fields)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _FIXED if index.column() == self.ID else _EDITABLE

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role == _ALIGNMENT:
            return self._alignment(section)
        if role != _DISPLAY or orientation != Qt.Orientation.Horizontal:
            return None
        price = tr("Price ({currency}/MWh)", currency=self.editing.terms.profile.currency)
        return (tr("Block"), tr("Definition, hours and intervals"), tr("Parent"), price, tr("Quantity (MW)"))[
            section
        ]
