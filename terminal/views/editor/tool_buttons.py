"""The buttons of an editor's tool bar."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QPushButton

from terminal.views.widgets.basics import flat_button, icon_button


def keys_of(command: QAction) -> str:
    return command.shortcut().toString(QKeySequence.SequenceFormat.NativeText)


def tool_button(command: QAction, icon: str, words: str) -> QPushButton:
    made = (
        flat_button(words, command.trigger, icon)
        if words
        else icon_button(command.text(), command.trigger, icon)
    )
    made.setToolTip(f"{command.text()}  {keys_of(command)}".strip())
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # a click leaves the cursor in the grid
    return made
