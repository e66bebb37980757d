"""A list of what needs her, each with the button that sees to it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from PySide6.QtWidgets import QFrame, QScrollArea

from terminal.models.tints import Tint
from terminal.text import tr
from terminal.views.widgets.basics import STRETCH, Banner, button, column, label, panel


@dataclass(frozen=True, slots=True)
class Need:
    text: str
    remedies: Mapping[str, Callable[[], object]]


class Needs(QScrollArea):
    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self._needs: Sequence[Need] | None = None

    def texts(self) -> list[str]:
        return [need.text for need in self._needs or ()]

    def show_needs(self, needs: Sequence[Need]) -> None:
        """Unchanged lines stay as they are, so that no button vanishes under her cursor."""
        is_same = self._needs is not None and self.texts() == [need.text for need in needs]
        self._needs = needs
        if is_same:
            return
        lines = [self._line(number, need) for number, need in enumerate(needs)]
        heading = label(tr("Needs you") if needs else tr("Nothing needs you."), bold=True)
        self.setWidget(panel(column(heading, *lines, STRETCH)))
        for line, need in zip(lines, needs, strict=True):
            line.say(need.text)

    def _line(self, number: int, need: Need) -> Banner:
        def remedy(name: str) -> Callable[[], object]:
            return lambda: (self._needs or ())[number].remedies[name]()

        return Banner(Tint.NOTE, *(button(name, remedy(name)) for name in need.remedies))
