"""Uses the window as a person does: by keys and clicks, finding things by the words on them."""

import os
import time
from pathlib import Path

from PySide6.QtCore import QCoreApplication, QEvent, QEventLoop, Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QFileDialog,
    QLabel,
    QLineEdit,
    QMenu,
    QPushButton,
    QTabBar,
    QWidget,
)

from terminal.desk.reports.wording import beside_day
from terminal.models.tints import Tint
from terminal.text import tr
from terminal.views.shell.application import Terminal
from terminal.views.widgets.marks import Pill
from tests.support.market import PIN

SCREENSHOTS = os.environ.get("PZU_SCREENSHOTS")
IS_WATCHED = bool(SCREENSHOTS or os.environ.get("PZU_TEST_PLATFORM"))
# Romanian has the longer words and the other decimal mark, so it finds more. Pictures are taken in both.
LANGUAGES = ["en", "ro"] if SCREENSHOTS else ["ro"]

_PATIENCE_SECONDS = 60


def _wait(condition):
    """It sleeps until Qt has an event, such as the end of a background job."""
    deadline, alarm = time.monotonic() + _PATIENCE_SECONDS, QTimer(interval=50)
    alarm.start()
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        QCoreApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
        QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


class User:
    def __init__(self, home):
        self.home = home
        self.terminal = Terminal(home)
        self.terminal.start()
        self.settle()

    @property
    def window(self):
        return self.terminal.window

    @property
    def front(self):
        """The dialog in front, or else the main window."""
        return QApplication.activePopupWidget() or QApplication.activeModalWidget() or self.window

    @property
    def tab(self):
        return self.window.pages.front

    def settle(self):
        """Waits until no background job is left."""
        for _ in range(3):
            _wait(self._is_idle)
            QCoreApplication.processEvents()
            QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        front = QApplication.activeModalWidget() or self.window
        if front is not None and QApplication.activeWindow() is not front:
            QTest.qWaitForWindowExposed(front)
            front.activateWindow()
            _wait(lambda: QApplication.activeWindow() is front)

    def _spare_painting(self):
        """With nobody watching, the window is painted only at each `look` and at the end."""
        if self.window and not IS_WATCHED:
            self.window.setUpdatesEnabled(False)

    def _is_idle(self):
        workspace = self.window and self.window.workspace
        lanes = [
            self.terminal.background,
            *([workspace.calls, workspace.chores, workspace.disk, workspace.fetching] if workspace else []),
        ]
        self._spare_painting()
        return not any(lane.pending for lane in lanes)

    def until(self, condition):
        _wait(condition)
        self.settle()

    def sign_in(self, role="Trader"):
        choice = self.field(tr("Certificate"))
        self.choose(
            tr("Certificate"), next(t for n in range(choice.count()) if tr(role) in (t := choice.itemText(n)))
        )
        self.fill(tr("PIN"), PIN)
        self.press("Return")
        return self

    def quit(self):
        if popup := QApplication.activePopupWidget():
            popup.close()
        for _ in range(5):
            if dialog := QApplication.activeModalWidget():
                dialog.done(0) if dialog is self.terminal.dialog else dialog.close()
                QCoreApplication.processEvents()
        if self.window:
            self.paint()
        self.terminal.quit()
        QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def _visible(self, kind):
        front = self.front
        return [
            widget for widget in front.findChildren(kind) if widget.isVisible() and widget.window() is front
        ]

    def button(self, text):
        """By its words or, if it has only an icon, by its name. The screen's own come first."""
        named = {b: b.text() or b.accessibleName() for b in self._visible(QAbstractButton)}
        found = [button for button, name in named.items() if name.startswith(text)]
        found.sort(key=lambda button: not (self.window and self.tab.isAncestorOf(button)))
        exact = [button for button in found if named[button] == text]
        assert found, f"no button “{text}” among {list(named.values())}"
        return (exact or found)[0]

    def field(self, name):
        found = [widget for widget in self._visible(QWidget) if widget.accessibleName().startswith(name)]
        found = [widget for widget in found if not isinstance(widget, QPushButton)] or found
        assert found, f"no field “{name}”"
        return min(found, key=lambda widget: len(widget.accessibleName()))

    def words(self):
        return "\n".join(label.text() for label in self._visible(QLabel)).replace("\N{NO-BREAK SPACE}", " ")

    def statuses(self):
        """Of the offers that Today lists."""
        pills = self.tab.lines.findChildren(Pill)
        return [pill.text().replace("\N{NO-BREAK SPACE}", " ") for pill in pills if pill.isVisible()]

    def faults(self):
        """Those that the editor's line counts."""
        return [remark.text for remark in self.tab.faults.remarks if remark.tint is Tint.FAULT]

    def news(self):
        """What the bell lists, the newest first."""
        return "\n".join(item.text for item in self.window.bell.items).replace("\N{NO-BREAK SPACE}", " ")

    def open_news(self):
        """Follows the newest item of the bell's list."""
        self.click(tr("News"))
        self.press("Return")

    def click(self, text):
        button = self.button(text)
        assert button.isEnabled(), f"“{text}” is disabled"
        spot = button.rect().center()
        if not isinstance(button, QPushButton):
            spot.setX(8)  # a tick box answers only over its box and text
        QTest.mouseClick(button, Qt.MouseButton.LeftButton, pos=spot)
        self.settle()

    def click_cell(self, view, row, column=0, modifier=Qt.KeyboardModifier.NoModifier):
        index = view.model().index(row, column)
        view.scrollTo(index)
        view.setFocus()
        QTest.mouseClick(
            view.viewport(), Qt.MouseButton.LeftButton, modifier, view.visualRect(index).center()
        )
        self.settle()

    def click_tab(self, text):
        """One of the screen's own, or else of its place."""
        tabs, index = next(
            (tabs, n)
            for tabs in sorted(self._visible(QTabBar), key=lambda tabs: not self.tab.isAncestorOf(tabs))
            for n in range(tabs.count())
            if tabs.tabText(n).startswith(text)
        )
        QTest.mouseClick(tabs, Qt.MouseButton.LeftButton, pos=tabs.tabRect(index).center())
        self.settle()

    def menu(self, text):
        """Chooses an item of the menu bar, of a button's menu in the screen in front, or a company."""
        holders = self.tab, self.window.menuBar(), self.window.side_bar
        menus = [menu for holder in holders for menu in holder.findChildren(QMenu)]
        items = (item for menu in menus for item in menu.actions() if item.text() == text)
        next(item for item in items if item not in {menu.menuAction() for menu in menus}).trigger()
        self.settle()

    def _focused(self):
        popup = QApplication.activePopupWidget()
        return (popup.focusWidget() or popup) if popup else QApplication.focusWidget()

    def type(self, text):
        """A tab or a line break in `text` presses Tab or Enter."""
        for character in text:
            target = self._focused()
            if key := {"\t": Qt.Key.Key_Tab, "\n": Qt.Key.Key_Return}.get(character):
                QTest.keyClick(target, key)
            elif character.isascii():
                QTest.keyClick(target, character)
            else:
                QTest.sendKeyEvent(
                    QTest.KeyAction.Click,
                    target,
                    Qt.Key.Key_unknown,
                    character,
                    Qt.KeyboardModifier.NoModifier,
                )
        self.settle()

    def press(self, *keys):
        for key in keys:
            QTest.keySequence(self._focused(), QKeySequence(key))
            self.settle()

    def fill(self, name, text):
        field = self.field(name)
        field.setFocus()
        field.selectAll()
        self.type(text)

    def choose(self, name, text):
        self.choose_in(self.field(name), text)

    def choose_in(self, choice, text):
        wanted = next(n for n in range(choice.count()) if choice.itemText(n).startswith(text))
        for _ in range(abs(wanted - choice.currentIndex())):
            QTest.keyClick(choice, Qt.Key.Key_Down if wanted > choice.currentIndex() else Qt.Key.Key_Up)
        self.settle()

    def pick_file(self, *paths):
        assert isinstance(self.front, QFileDialog)
        self.front.setDirectory(str(Path(paths[0]).parent))
        name = self.front.findChild(QLineEdit, "fileNameEdit")
        name.setFocus()
        name.setText(
            " ".join(f'"{Path(path).name}"' for path in paths) if len(paths) > 1 else Path(paths[0]).name
        )
        self.press("Return")

    def look(self, name):
        """Paints what is in front, and saves the picture if PZU_SCREENSHOTS names a folder."""
        if not SCREENSHOTS:
            self.paint()
            return
        QTest.qWait(400)
        Path(SCREENSHOTS).mkdir(parents=True, exist_ok=True)
        self.paint().save(str(Path(SCREENSHOTS) / f"{name}.png"))

    def paint(self):
        self.front.setUpdatesEnabled(True)
        picture = self.front.grab()
        self._spare_painting()
        return picture


def day_cell(day, today=None):
    """A day as a list shows it."""
    return f"{day} {beside_day(day, today)}"


def cells(table):
    """A table's rows as they read on screen."""
    model = table.model()
    columns = range(model.columnCount())
    return [
        [model.index(r, c).data().replace("\N{NO-BREAK SPACE}", " ").strip() for c in columns]
        for r in range(model.rowCount())
    ]


def records(table):
    """The rows, by column title without its unit."""
    model = table.model()
    titles = [
        model.headerData(c, Qt.Orientation.Horizontal).split("\n")[0].strip()
        for c in range(model.columnCount())
    ]
    return [dict(zip(titles, row, strict=True)) for row in cells(table)]
