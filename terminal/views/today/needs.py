"""A list of what needs her, each with the link that sees to it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLayout

from terminal.models.tints import Tint
from terminal.text import tr
from terminal.views.widgets.basics import STRETCH, column, empty_layout, label, link, panel, row, spaced
from terminal.views.widgets.cards import Card, Divider, scrolling
from terminal.views.widgets.marks import Sign

_URGENCY = (Tint.FAULT, Tint.NOTE, Tint.NEUTRAL, Tint.GOOD)


@dataclass(frozen=True, slots=True)
class Need:
    text: str
    remedies: Mapping[str, Callable[[], object]] = field(default_factory=dict)
    tint: Tint = Tint.NOTE  # FAULT stops her, NOTE has a deadline, and NEUTRAL can wait


class Needs(Card):
    def __init__(self) -> None:
        self._lines = spaced(column(label(tr("Loading…"), "quiet")), 8)
        super().__init__(tr("Needs you"), scrolling(panel(column(self._lines, STRETCH))))
        self._needs: Sequence[Need] | None = None

    def texts(self) -> list[str]:
        return [need.text for need in self._needs or ()]

    def show_needs(self, needs: Sequence[Need]) -> None:
        """Unchanged lines stay as they are, so that no link vanishes under her cursor."""
        needs = sorted(needs, key=lambda need: _URGENCY.index(need.tint))
        is_same = self._needs is not None and self.texts() == [need.text for need in needs]
        self._needs = needs
        if is_same:
            return
        empty_layout(self._lines)
        for number, need in enumerate(needs or [Need(tr("Nothing needs you."), tint=Tint.GOOD)]):
            self._lines.addWidget(Divider())
            self._lines.addLayout(self._line(number, need))

    def _line(self, number: int, need: Need) -> QLayout:
        def remedy(name: str) -> Callable[[], object]:
            return lambda: (self._needs or ())[number].remedies[name]()

        links = spaced(row(*(link(name, remedy(name)) for name in need.remedies), STRETCH), 12)
        line = spaced(row(), 8)
        line.addWidget(Sign(need.tint), 0, Qt.AlignmentFlag.AlignTop)
        line.addLayout(spaced(column(label(need.text, wrap=True), links), 1), 1)
        return line
