"""The window's page: the screen in front, under its place's title and tabs."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QSizePolicy, QStackedWidget, QTabBar, QWidget

from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.day_ahead.offers import SellOffers
from terminal.views.editor.editor import OfferEditor
from terminal.views.shell.places import WindowPlace
from terminal.views.widgets.basics import column, label, more_button, row, spaced
from terminal.views.widgets.tab import Tab
from terminal.views.widgets.theme import INSET


class Pages(QWidget):
    changed = Signal()  # another screen is in front, or one was opened or closed

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.places: Sequence[WindowPlace] = ()
        self._stack = QStackedWidget()
        self._by_use: list[Tab] = []  # the one in front is last
        self._title, self._tabs = label(look="title"), QTabBar(expanding=False)
        self._tabs.setAccessibleName(tr("Screens"))
        self._tabs.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._tabs.currentChanged.connect(self._choose)
        self._more, self._commands = more_button(tr("More"))
        line = spaced(row(self._title), 24, INSET, 8, INSET, 0)
        line.addWidget(self._tabs, 1, Qt.AlignmentFlag.AlignBottom)
        line.addWidget(self._more)
        self._heading = QWidget()
        self._heading.setLayout(line)
        self._heading.setFixedHeight(self.fontMetrics().height() * 2 + 6)
        self.setLayout(spaced(column(self._heading, self._stack), 0))

    @property
    def front(self) -> Tab:
        return self._by_use[-1]

    @property
    def screens(self) -> list[Tab]:
        """Those that are open, in the order of opening."""
        return sorted(self._by_use, key=self._stack.indexOf)

    @property
    def by_use(self) -> Sequence[Tab]:
        return tuple(self._by_use)

    def place_of(self, screen: Tab) -> WindowPlace | None:
        kind = SellOffers if isinstance(screen, OfferEditor) else type(screen)
        return next((place for place in self.places if kind in place.screens), None)

    def go_to(self, place: WindowPlace) -> None:
        """To the screen of it that she used last."""
        used = (type(screen) for screen in reversed(self._by_use) if type(screen) in place.screens)
        self._workspace.screen_wanted.emit(next(used, place.screens[0]), None)

    def bring_forward(self, screen: Tab) -> None:
        if screen in self._by_use:
            self._by_use.remove(screen)
        else:
            self._stack.addWidget(screen)
        self._by_use.append(screen)
        self._show_front()

    def add_behind(self, screen: Tab) -> None:
        screen.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self._stack.addWidget(screen)
        self._by_use.insert(0, screen)
        self.changed.emit()

    def step(self, by: int) -> None:
        screens = self.screens
        self.bring_forward(screens[(screens.index(self.front) + by) % len(screens)])

    def step_tab(self, by: int) -> None:
        """Among the tabs of the place or, in a screen with a heading of its own, among its own."""
        tabs = self.front.findChild(QTabBar) if self.front.has_own_heading else self._tabs
        if tabs and tabs.count():
            tabs.setCurrentIndex((tabs.currentIndex() + by) % tabs.count())

    def remove(self, screen: Tab) -> None:
        self._by_use.remove(screen)
        self._show_front()
        self._stack.removeWidget(screen)
        if screen.footer:
            screen.footer.deleteLater()
        screen.deleteLater()

    def show_heading(self) -> None:
        screen, place = self.front, self.place_of(self.front)
        kinds = place.screens if place else ()
        self._heading.setVisible(not screen.has_own_heading)
        if not screen.has_own_heading:
            self._title.setText(place.title if place and len(kinds) > 1 else str(screen.title))
            self._list_tabs(kinds if len(kinds) > 1 else ())
            self._commands.clear()
            self._commands.addActions(list(place.commands) if place else [])
            self._more.setVisible(not self._commands.isEmpty())
        self.changed.emit()

    def _show_front(self) -> None:
        screen, is_among_tabs = self.front, self._tabs.hasFocus()
        for other in self._by_use:  # a screen behind must not hold the window to its own size
            size = QSizePolicy.Policy.Preferred if other is screen else QSizePolicy.Policy.Ignored
            other.setSizePolicy(size, size)
        self.show_heading()
        self._stack.setCurrentWidget(screen)
        (self._tabs if is_among_tabs and self._tabs.isVisible() and self._tabs.count() else screen).setFocus()

    def _list_tabs(self, kinds: Sequence[type[Tab]]) -> None:
        titles = [str(kind.title) for kind in kinds]
        self._tabs.blockSignals(True)
        if titles != [self._tabs.tabText(n) for n in range(self._tabs.count())]:
            while self._tabs.count():
                self._tabs.removeTab(0)
            for title in titles:
                self._tabs.addTab(title)
            self._tabs.updateGeometry()  # Qt leaves it out while the bar is hidden, and it would have no room
        if kinds:
            self._tabs.setCurrentIndex(kinds.index(type(self.front)))
        self._tabs.setFocusPolicy(Qt.FocusPolicy.TabFocus if kinds else Qt.FocusPolicy.NoFocus)
        self._tabs.blockSignals(False)

    def _choose(self, index: int) -> None:
        if place := self.place_of(self.front):
            self._workspace.screen_wanted.emit(place.screens[index], None)
