"""Labels, buttons, actions and layouts. A label here is always plain text, whatever a user typed."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMenu,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from terminal.models.tints import FAULT_SIGN, Tint

STRETCH = None

Part = QWidget | QLayout | None


def label(text: str = "", *, wrap: bool = False, bold: bool = False, scale: float = 1) -> QLabel:
    made = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    font = made.font()
    font.setBold(bold)
    font.setPointSizeF(font.pointSizeF() * scale)
    made.setFont(font)
    return made


def button(text: str, clicked: Callable[[], object]) -> QPushButton:
    made = QPushButton(text, autoDefault=False)
    made.clicked.connect(lambda: clicked())
    return made


def action(
    owner: QWidget, text: str, triggered: Callable[[], object], *keys: str | QKeySequence.StandardKey
) -> QAction:
    """An action whose keys work while `owner`, or anything inside it, has the focus."""
    made = QAction(text, owner)
    standard = (
        QKeySequence.keyBindings(key) if not isinstance(key, str) else [QKeySequence(key)] for key in keys
    )
    made.setShortcuts(list(dict.fromkeys(sequence for sequences in standard for sequence in sequences)))
    made.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
    made.triggered.connect(lambda: triggered())
    owner.addAction(made)
    return made


def menu_item(menu: QMenu, text: str, triggered: Callable[[], object], keys: str = "") -> QAction:
    made = menu.addAction(text)
    made.setShortcut(keys)
    made.triggered.connect(lambda: triggered())
    return made


def menu_button(text: str) -> tuple[QPushButton, QMenu]:
    made = QPushButton(text, autoDefault=False)
    menu = QMenu(made)
    made.setMenu(menu)
    return made, menu


def row(*parts: Part) -> QBoxLayout:
    return _filled(QHBoxLayout(), parts)


def column(*parts: Part) -> QBoxLayout:
    return _filled(QVBoxLayout(), parts)


def panel(layout: QLayout) -> QWidget:
    made = QWidget()
    layout.setContentsMargins(0, 0, 0, 0)
    made.setLayout(layout)
    return made


def _filled(layout: QBoxLayout, parts: tuple[Part, ...]) -> QBoxLayout:
    for part in parts:
        if part is STRETCH:
            layout.addStretch()
        elif isinstance(part, QLayout):
            layout.addLayout(part)
        else:
            layout.addWidget(part)
    return layout


class Banner(QWidget):
    """A tinted line of text, with room for buttons. It is hidden while it has nothing to say."""

    def __init__(self, tint: Tint, *extras: QWidget) -> None:
        super().__init__()
        self._tint, self._label = tint, label(wrap=True)
        self._label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        layout = self._row = row(self._label, *extras)
        layout.setStretch(0, 1)
        layout.setContentsMargins(8, 4, 8, 4)
        self.setLayout(layout)
        self.hide()

    def put_first(self, widget: QWidget) -> None:
        self._row.insertWidget(0, widget)

    def text(self) -> str:
        return self._label.text()

    def say(self, text: object, tint: Tint | None = None) -> None:
        self._tint = tint or self._tint
        self._label.setText(f"{FAULT_SIGN} {text}" if text and self._tint is Tint.FAULT else str(text))
        self.setVisible(bool(text))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self._tint.colour)
