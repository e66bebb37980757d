"""Labels, buttons, actions and layouts. A label here is always plain text, whatever a user typed."""

from collections.abc import Callable
from typing import Literal, TypeVar

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMenu,
    QPlainTextEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from terminal.models.tints import Ink, Tint
from terminal.views.widgets.fonts import SMALL_PIXELS, TEXT_PIXELS, font_at
from terminal.views.widgets.icons import ICON_SIZE, icon, set_icon

STRETCH = None
ENTER_KEYS = {Qt.Key.Key_Return, Qt.Key.Key_Enter}
SIGNS = {  # the icon that goes with a tint, so that the colour is never alone
    Tint.FAULT: ("circle-x", Ink.FAULT),
    Tint.NOTE: ("triangle-alert", Ink.WARNING),
    Tint.GOOD: ("circle-check", Ink.ACCENT),
}
PLAIN_SIGN = ("info", Ink.QUIET)

Part = QWidget | QLayout | None
Look = Literal["", "title", "figure", "bold", "quiet", "caption"]
Layout = TypeVar("Layout", bound=QLayout)

_TYPE = {
    "title": (17, True),
    "figure": (19, True),
    "bold": (TEXT_PIXELS, True),
    "caption": (SMALL_PIXELS, False),
}


def label(text: str = "", look: Look = "", *, wrap: bool = False, bold: bool = False) -> QLabel:
    made = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    give_look(made, "bold" if bold else look)
    return made


def give_look(text: QLabel, look: Look) -> None:
    text.setProperty("look", look)
    if look in _TYPE:
        pixels, heavy = _TYPE[look]
        text.setFont(font_at(pixels, heavy=heavy))


def reading_pane(name: str) -> QPlainTextEdit:
    """For more text than a label holds, which she may want to copy."""
    pane = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
    pane.setAccessibleName(name)
    return pane


def restyle(widget: QWidget, name: str, value: object) -> None:
    """Changes a property by which the theme picks the widget's look."""
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def literally(text: object) -> str:
    """For users' text on a button or in a menu, where Qt takes an ampersand to mark a key."""
    return str(text).replace("&", "&&")


class PushButton(QPushButton):
    """Enter presses it while it has the focus. Qt would do nothing, or press the dialog's main button."""

    def __init__(self, text: str = "") -> None:
        super().__init__(text, autoDefault=False)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in ENTER_KEYS:
            super().keyPressEvent(event)
        elif not event.isAutoRepeat():
            self.click()


def button(text: str, clicked: Callable[[], object], icon: str = "", *, main: bool = False) -> QPushButton:
    """A screen has one `main` button: the next step. An icon is named as in Lucide."""
    made = PushButton(text)
    made.clicked.connect(lambda: clicked())
    if main:
        make_main(made)
    if icon:
        set_icon(made, icon, Tint.CARD if main else Ink.TEXT)
    return made


def make_main(made: QPushButton) -> None:
    made.setProperty("look", "main")
    made.setFont(font_at(heavy=True))


def show_as_main(made: QPushButton, is_main: bool) -> None:
    """Only its colours change, so that it keeps its width."""
    restyle(made, "look", "main" if is_main else "")
    if drawing := made.property("drawing"):
        set_icon(made, drawing.split(" ")[0], Tint.CARD if is_main else Ink.TEXT)


def flat_button(text: str, clicked: Callable[[], object], icon: str) -> QPushButton:
    made = button(text, clicked, icon)
    made.setProperty("look", "flat")
    return made


def icon_button(name: str, clicked: Callable[[], object], icon: str) -> QPushButton:
    """Its name shows under the pointer, and is read out."""
    made = flat_button("", clicked, icon)
    made.setAccessibleName(name)
    made.setToolTip(name)
    return made


def link(text: str, clicked: Callable[[], object]) -> QPushButton:
    made = button(text, clicked)
    made.setProperty("look", "link")
    made.setFont(font_at(heavy=True))
    made.setCursor(Qt.CursorShape.PointingHandCursor)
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


def menu_button(text: str, icon: str = "") -> tuple[QPushButton, QMenu]:
    made = button(text, lambda: None, icon)
    made.setProperty("opens", "menu")
    made.setMenu(menu := QMenu(text, made))
    return made, menu


def more_button(name: str) -> tuple[QPushButton, QMenu]:
    """Three dots, which open a menu."""
    made = icon_button(name, lambda: None, "ellipsis")
    made.setMenu(menu := QMenu(made))
    return made, menu


def row(*parts: Part) -> QBoxLayout:
    return _filled(QHBoxLayout(), parts)


def column(*parts: Part) -> QBoxLayout:
    return _filled(QVBoxLayout(), parts)


def spaced(layout: Layout, spacing: int, *margins: int) -> Layout:
    """The margins are left, top, right and bottom; without them there are none."""
    layout.setSpacing(spacing)
    layout.setContentsMargins(*(margins or (0, 0, 0, 0)))
    return layout


def panel(layout: QLayout) -> QWidget:
    made = QWidget()
    layout.setContentsMargins(0, 0, 0, 0)
    made.setLayout(layout)
    return made


def empty_layout(layout: QLayout) -> None:
    while item := layout.takeAt(0):
        if widget := item.widget():
            widget.hide()
            widget.deleteLater()
        elif inner := item.layout():
            empty_layout(inner)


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
    """A tinted box of text, with room for buttons. It is hidden while it has nothing to say.

    It is for dialogs, and for what stays while a screen is open. A passing remark goes to `workspace.said`.
    """

    def __init__(self, tint: Tint, *extras: QWidget) -> None:
        super().__init__()
        self._tint, self._label = tint, label(wrap=True)
        self._label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        layout = spaced(row(self._label, *extras), 6, 34, 6, 8, 6)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        self.hide()

    def text(self) -> str:
        return self._label.text()

    def say(self, text: object, tint: Tint | None = None) -> None:
        self._tint = tint or self._tint
        self._label.setText(str(text))
        self.setVisible(bool(text))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(self._tint.colour)
            painter.drawRoundedRect(self.rect(), 6, 6)
            place = QRect(10, 0, ICON_SIZE.width(), self.height())
            icon(*SIGNS.get(self._tint, PLAIN_SIGN)).paint(painter, place)
