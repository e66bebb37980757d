"""What holds for every screen, whatever it shows."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSpinBox,
    QComboBox,
    QLabel,
    QPushButton,
    QTabBar,
    QTabWidget,
    QWidget,
)

from terminal.views.widgets.table import Table

_ROWS_READ = 8


def _visible(window, kind):
    return [
        widget for widget in window.findChildren(kind) if widget.isVisible() and widget.window() is window
    ]


def unnamed(window):
    """Controls that take the keyboard, and of which a screen reader could say nothing."""

    def is_named(widget):
        has_words = isinstance(widget, QAbstractButton) and widget.text()
        speaks_through_another = widget.focusProxy() or isinstance(
            widget.parent(), QComboBox | QAbstractSpinBox
        )
        return (
            widget.accessibleName()
            or has_words
            or speaks_through_another
            or isinstance(widget, QTabBar | QTabWidget)
        )

    controls = (w for w in _visible(window, QWidget) if w.focusPolicy().value & Qt.FocusPolicy.TabFocus.value)
    return [f"{type(w).__name__} in {type(w.parent()).__name__}" for w in controls if not is_named(w)]


def main_buttons(window):
    return [button for button in _visible(window, QPushButton) if button.property("look") == "main"]


def shown_text(window):
    """Its labels, and the first rows of its lists."""
    models = [table.model() for table in _visible(window, Table)]
    cells = [
        model.index(row, column).data()
        for model in models
        for row in range(min(model.rowCount(), _ROWS_READ))
        for column in range(model.columnCount())
    ]
    return "\n".join([*(label.text() for label in _visible(window, QLabel)), *cells])
