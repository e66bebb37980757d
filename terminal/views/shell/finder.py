"""Ctrl+P: finds any screen or command by a few of its letters."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QObject, QPoint, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QLineEdit, QWidget

from terminal.models.list_model import searchable
from terminal.text import tr
from terminal.views.shell.commands import NamedCommand
from terminal.views.widgets.popover import Popover

_SIZE = 560, 400
_MOVING_KEYS = {Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown}


class Finder(Popover):
    def __init__(self, window: QWidget, commands: Sequence[NamedCommand]) -> None:
        name = tr("Find a screen or command")
        field = QLineEdit(placeholderText=name)
        super().__init__(window, name, field)
        self._commands, self._found = commands, commands
        field.setAccessibleName(name)
        field.textChanged.connect(self._search)
        field.returnPressed.connect(self.choose_current)
        field.installEventFilter(self)
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._search("")
        width, height = _SIZE
        self.drop(window.mapToGlobal(QPoint((window.width() - width) // 2, 80)), width, height)
        field.setFocus()

    def choose(self, index: int) -> None:
        if self._found:
            self._found[index].run()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if (
            isinstance(event, QKeyEvent)
            and event.type() == QEvent.Type.KeyPress
            and event.key() in _MOVING_KEYS
        ):
            return QApplication.sendEvent(self.list, event)
        return False

    def _search(self, text: str) -> None:
        """First come those whose own name holds the words, those that begin so, and the shortest."""
        words = [searchable(word) for word in text.split()]

        def rank(command: NamedCommand) -> tuple[bool, bool, int]:
            name, typed = searchable(command.name), "".join(words)
            return (
                not all(word in name for word in words),
                not name.startswith(typed),
                len(name) * bool(words),
            )

        found = (c for c in self._commands if all(word in searchable(c.name + c.where) for word in words))
        self._found = sorted(found, key=rank)
        self.list.clear()
        self.list.addItems(["   ·   ".join(filter(None, (c.name, c.where, c.keys))) for c in self._found])
        self.list.setCurrentRow(0)
        if not self._found:
            self.list.addItem(tr("No screen or command has these words."))
            self.list.item(0).setFlags(Qt.ItemFlag.NoItemFlags)
