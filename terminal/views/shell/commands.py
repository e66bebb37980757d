"""Every command within reach: those of the menus, and those of the screen in front."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QAbstractButton, QMenu, QPushButton, QTabBar, QWidget
from shiboken6 import isValid


@dataclass(frozen=True, slots=True)
class NamedCommand:
    name: str
    where: str
    keys: str
    run: Callable[[], object]


def commands_in(holder: QWidget, where: str) -> Iterator[NamedCommand]:
    """Its actions, buttons and tabs, in their order on screen; of several with one name, the first."""
    seen, widgets = set[str](), holder.findChildren(QWidget)
    unlisted = {
        inner for part in widgets if part.property("unlisted") for inner in part.findChildren(QWidget)
    }
    for widget in (holder, *(widget for widget in widgets if widget not in unlisted)):
        if isinstance(widget, QMenu) or widget.isVisibleTo(holder) or widget is holder:
            for command in commands_of(widget, where):
                if command.name and command.name not in seen:
                    seen.add(command.name)
                    yield command


def commands_of(widget: QWidget, where: str) -> Iterator[NamedCommand]:
    if isinstance(widget, QMenu):
        where = _plain(widget.title()) or where
    submenus = {menu.menuAction() for menu in widget.findChildren(QMenu)}
    for item in widget.actions():
        if item.isEnabled() and item.isVisible() and item not in submenus:
            yield NamedCommand(_plain(item.text()), where, _keys(item), partial(_use, item))
    has_menu = isinstance(widget, QPushButton) and widget.menu()
    if isinstance(widget, QAbstractButton) and widget.isEnabled() and not has_menu:
        yield NamedCommand(widget.accessibleName() or _plain(widget.text()), where, "", partial(_use, widget))
    if isinstance(widget, QTabBar):
        for index in filter(widget.isTabVisible, range(widget.count())):
            yield NamedCommand(_plain(widget.tabText(index)), where, "", partial(_show_tab, widget, index))


def _show_tab(tabs: QTabBar, index: int) -> None:
    if isValid(tabs):
        tabs.setCurrentIndex(index)


def _use(control: QAction | QAbstractButton) -> None:
    """Its screen may have replaced it since it was listed."""
    if isValid(control):
        control.trigger() if isinstance(control, QAction) else control.click()


def _keys(item: QAction) -> str:
    """Qt also binds keys that few keyboards have, such as Find."""
    names = [keys.toString(QKeySequence.SequenceFormat.NativeText) for keys in item.shortcuts()]
    return ", ".join([*names[:1], *(name for name in names[1:2] if "+" in name)])


def _plain(text: str) -> str:
    return "&".join(part.replace("&", "") for part in text.split("&&"))
