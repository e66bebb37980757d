"""The stages of a day's bidding, in a line."""

from collections.abc import Sequence

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QWidget

from terminal.desk.today.progress import Stage, StageState
from terminal.models.tints import Ink
from terminal.views.widgets.basics import column, empty_layout, row, spaced
from terminal.views.widgets.cards import Divider
from terminal.views.widgets.marks import OneLine, Sign

_SIGN_SIZE = QSize(22, 22)
_SIGNS = {
    StageState.DONE: ("circle-check", Ink.ACCENT),
    StageState.UNDER_WAY: ("circle-dot", Ink.WARNING),
    StageState.WRONG: ("circle-x", Ink.FAULT),
    StageState.TO_COME: ("circle", Ink.QUIET),
}


class StageLine(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.stages: Sequence[Stage] = ()
        self._line = spaced(row(), 8)
        self.setLayout(self._line)
        self.setFixedHeight(self.fontMetrics().height() * 2 + 4)

    def show_stages(self, stages: Sequence[Stage]) -> None:
        if stages == self.stages:
            return
        self.stages = stages
        empty_layout(self._line)
        for stage in stages:
            sign, part = Sign(), spaced(row(), 8)
            sign.setFixedSize(_SIGN_SIZE)
            sign.show_icon(_SIGNS[stage.state])
            part.addWidget(sign)
            part.addLayout(spaced(column(OneLine(stage.name, "bold"), OneLine(stage.detail, "caption")), 0))
            if stage is not stages[-1]:
                part.addWidget(Divider(), 1)
            self._line.addLayout(part, int(stage is not stages[-1]))
