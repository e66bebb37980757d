"""The delivery day of a screen that prepares offers, and its main button."""

from typing import Any

from PySide6.QtCore import QObject

from terminal.views.portfolio.prepare import PrepareDialog, prepare_text
from terminal.views.widgets.screens import ListScreen


class ComingDay(QObject):
    """It moves on with the gate, so that a window which stays open overnight never prepares an old day."""

    def __init__(self, screen: ListScreen[Any, Any]) -> None:
        super().__init__(screen)
        self._workspace = workspace = screen.workspace
        self._next = workspace.overview.next_closure.day
        self.field = screen.add_day(self._next)
        self.button = screen.add_button(
            "", lambda: PrepareDialog(screen, workspace, self.field.value()), "play", main=True
        )
        self.field.day_changed.connect(self._follow)
        workspace.ticked.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        before, self._next = self._next, self._workspace.overview.next_closure.day
        if self.field.value() == before != self._next:
            self.field.set_day(self._next)
        self.button.setText(prepare_text(self.field.value(), self._workspace.today))
