from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication


def drop(user, *paths):
    """Drops files on the window, as the desktop does."""
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
    rest = Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    QApplication.sendEvent(user.window.windowHandle(), QDragEnterEvent(QPointF(9, 9), *rest))
    QApplication.sendEvent(user.window.windowHandle(), QDropEvent(QPointF(9, 9), *rest))
    user.settle()
