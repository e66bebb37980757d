"""A list that drops over the window, and goes at Escape or a click beside it."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QFrame, QListWidget, QWidget

from terminal.views.widgets.basics import column, spaced
from terminal.views.widgets.icons import ICON_SIZE


class Popover(QFrame):
    def __init__(self, parent: QWidget, name: str, head: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Popup)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setAccessibleName(name)
        self.list = QListWidget()
        self.list.setAccessibleName(name)
        self.list.setWordWrap(True)
        self.list.setIconSize(ICON_SIZE)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.itemClicked.connect(self.choose_current)
        self.list.itemActivated.connect(self.choose_current)
        self.setLayout(spaced(column(head, self.list), 6, 8, 8, 8, 8))

    def choose(self, index: int) -> None:
        raise NotImplementedError

    def choose_current(self) -> None:
        if self.isVisible() and (index := self.list.currentRow()) >= 0:
            self.close()
            self.choose(index)

    def drop(self, top_left: QPoint, width: int, height: int) -> None:
        self.setGeometry(top_left.x(), top_left.y(), width, height)
        self.show()
