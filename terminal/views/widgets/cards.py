"""Cards, and the figures that they lead with."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QGridLayout, QLabel, QScrollArea, QWidget

from terminal.views.widgets.basics import STRETCH, Part, column, empty_layout, label, row, spaced
from terminal.views.widgets.fonts import font_at
from terminal.views.widgets.marks import OneLine
from terminal.views.widgets.theme import GAP, INSET


class Card(QFrame):
    """A box on the page. `head` is the line of its title, which takes more, and `body` is below it."""

    def __init__(self, title: str = "", *parts: Part) -> None:
        super().__init__()
        self.title = OneLine(title, "bold")
        self.head = spaced(row(self.title), GAP)
        self.body = spaced(column(self.head, *parts), 8, INSET, 12, INSET, 12)
        self.setLayout(self.body)
        if not title:
            self.title.hide()

    def set_title(self, title: str) -> None:
        self.title.say(title)
        self.title.show()


class Divider(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setFixedHeight(1)


def scrolling(content: QWidget) -> QScrollArea:
    made = QScrollArea(widgetResizable=True)
    made.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    made.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    made.setWidget(content)
    return made


class KeyFigure(NamedTuple):
    name: str
    value: str  # as `desk.reports.wording` gives it
    remark: str = ""


class _FigureGrid(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.figures: Sequence[KeyFigure] = ()
        self._grid = spaced(QGridLayout(self), 0)
        self._labels: list[Sequence[QLabel]] = []

    def show_figures(self, figures: Sequence[KeyFigure]) -> None:
        """The labels are kept where they can be, since new ones would have the screen laid out again."""
        if len(figures) != len(self._labels):
            empty_layout(self._grid)
            self._labels = [self._add_place(number) for number in range(len(figures))]
        self.figures = figures
        for labels, figure in zip(self._labels, figures, strict=True):
            for one, text in zip(labels, figure, strict=True):
                one.say(text) if isinstance(one, OneLine) else one.setText(text)

    def values(self) -> dict[str, str]:
        return {figure.name: figure.value for figure in self.figures}

    def _add_place(self, number: int) -> Sequence[QLabel]:
        """Gives the labels for a figure's name, value and remark."""
        raise NotImplementedError


class HeadlineFigures(_FigureGrid):
    """A few large figures, side by side. Its height is the same with and without them."""

    def __init__(self) -> None:
        super().__init__()
        self._grid.setHorizontalSpacing(INSET)
        self.setFixedHeight(self.fontMetrics().height() * 7 // 2)

    def _add_place(self, number: int) -> Sequence[QLabel]:
        parts = OneLine(look="caption"), OneLine(look="figure"), OneLine(look="caption")
        self._grid.addLayout(spaced(column(*parts, STRETCH), 0), 0, number)
        return parts


class FigureList(_FigureGrid):
    """Names on the left and figures on the right, a line each."""

    def __init__(self) -> None:
        super().__init__()
        self._grid.setVerticalSpacing(4)

    def _add_place(self, number: int) -> Sequence[QLabel]:
        name, value, remark = OneLine(), label(), label(look="caption")
        value.setFont(font_at(even_digits=True))
        line = row(name, STRETCH, remark, value)
        self._grid.addWidget(Divider(), 2 * number, 0)
        self._grid.addLayout(spaced(line, 6), 2 * number + 1, 0)
        return name, value, remark
