"""The main window: menus, tabs, news and the status bar."""

from collections.abc import Callable
from datetime import date
from enum import Enum, auto
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QEvent, QObject, QSize, Qt, Signal
from PySide6.QtGui import QCloseEvent, QDropEvent, QKeySequence, QShowEvent
from PySide6.QtWidgets import QApplication, QDialog, QMainWindow, QTabBar, QTabWidget

from terminal.auth.certificates import Role
from terminal.desk.desk import Desk
from terminal.desk.offers.draft import Draft, Proposal
from terminal.desk.prices.collecting import is_publication
from terminal.desk.switchboard import Seat
from terminal.errors import UserError
from terminal.exchange.api.offers import BiddingPosition, GetBiddingPosition
from terminal.market.offer import OfferKey
from terminal.models.idleness import Idleness
from terminal.models.workspace import Move, Workspace
from terminal.sheets.reading.cells import Worksheet
from terminal.text import tr
from terminal.views.day_ahead.market_prices import MarketPrices
from terminal.views.day_ahead.upload import Upload
from terminal.views.editor.editor import OfferEditor
from terminal.views.editor.importing import import_anywhere
from terminal.views.editor.sheet_files import is_sheet, open_sheet
from terminal.views.imbalance.day import ImbalanceScreen
from terminal.views.live.moving import move
from terminal.views.live.old_files import OldFiles
from terminal.views.live.today import LiveToday
from terminal.views.operator.participants import Participants
from terminal.views.prices import feeds
from terminal.views.shell.desk_bar import DeskBar
from terminal.views.shell.menus import WindowCommands, fill_menus
from terminal.views.shell.news import NewsBar, ReminderBar, Toast, TroubleBar
from terminal.views.shell.practice import start_over
from terminal.views.shell.status_bar import StatusBar
from terminal.views.shell.today import Today
from terminal.views.widgets.basics import action, column, panel
from terminal.views.widgets.dialogs import ask, tell
from terminal.views.widgets.screens import Tab

_MOST_OF_THE_SCREEN = 0.92  # the frame needs the rest
_HOMES = {Role.TRADER: Today, Role.OPERATOR: Participants}


class Ending(Enum):
    QUIT = auto()
    SIGN_OUT = auto()
    LOCK = auto()
    MOVE = auto()  # through the switch, or to another company
    REDRAW = auto()  # in another language, or with another clock shown


Arrangement = list[Callable[["MainWindow"], object]]  # each opens one tab again


class MainWindow(QMainWindow):
    ended = Signal(object, object)  # an Ending, and an Arrangement

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self._ending, self._losses_accepted = Ending.QUIT, False
        self.arrival: tuple[Seat, Callable[[Workspace], object]] | None = None  # where a move leads
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        who = workspace.overview.company if workspace.companies else workspace.overview.user
        self.setWindowTitle(
            f"PZU Terminal – {who} – {tr('Live desk') if workspace.info.live else workspace.info.name}"
        )
        self.setAcceptDrops(True)
        self.resize((self.screen().availableSize() * _MOST_OF_THE_SCREEN).boundedTo(QSize(1400, 880)))
        self.restoreGeometry(workspace.preferences.geometry)
        self.tabs = QTabWidget(documentMode=True, tabsClosable=True, movable=True)
        self.tabs.tabCloseRequested.connect(self._close_tab)
        self.desk_bar, self.news = DeskBar(workspace), NewsBar(workspace)
        layout = column(self.desk_bar, TroubleBar(workspace), ReminderBar(workspace), self.news, self.tabs)
        layout.setSpacing(1)
        layout.setStretchFactor(self.tabs, 1)
        self.setCentralWidget(panel(layout))
        self.setStatusBar(StatusBar(workspace))
        self.toast = Toast(self, workspace)
        fill_menus(self.menuBar(), workspace, self._commands())
        action(
            self,
            tr("Close the tab"),
            lambda: self._close_tab(self.tabs.currentIndex()),
            QKeySequence.StandardKey.Close,
        )
        workspace.screen_wanted.connect(self.open_screen)
        workspace.editor_wanted.connect(self.open_editor)
        workspace.export_wanted.connect(self._export)
        workspace.restart_wanted.connect(self._offer_restart)
        workspace.move_wanted.connect(self._move)
        workspace.refused.connect(self._tell)
        self._home = self.open_screen(
            LiveToday if workspace.info.live else _HOMES.get(workspace.desk.role, MarketPrices)
        )
        for side in QTabBar.ButtonPosition:
            self.tabs.tabBar().setTabButton(0, side, None)

    def announce(self, remark: str) -> None:
        self.news.say(remark)

    def warn_of_real_gate(self, text: str) -> None:
        """The reminder strip speaks for the company and the exchange in view, and this for the others."""
        if not self.workspace.info.live or len(self.workspace.companies) > 1:
            self.news.say(text)
        QApplication.alert(self)

    def open_screen(self, kind: Any, day: date | None = None) -> Tab:
        screen = next((tab for tab in self._open_tabs() if type(tab) is kind), None)
        if screen is None:
            screen = kind(self.workspace)
            self.tabs.addTab(screen, str(kind.title))
        if day:
            screen.show_day(day)
        return self._raise(screen)

    def open_editor(
        self,
        key: OfferKey,
        content: Proposal | list[Worksheet] | None = None,
        then: Callable[[OfferEditor], object] = lambda _: None,
    ) -> None:
        def load(desk: Desk) -> tuple[BiddingPosition, Draft | None]:
            return desk.call(GetBiddingPosition(key)), desk.files.draft(key).load()

        def show(loaded: tuple[BiddingPosition, Draft | None]) -> None:
            editor = next((t for t in self._open_tabs() if isinstance(t, OfferEditor) and t.key == key), None)
            if editor is None:
                editor = OfferEditor(self.workspace, key, *loaded)
                self.tabs.addTab(editor, str(key.label))
            self._raise(editor)
            if isinstance(content, Proposal):
                editor.take(content)
            elif content:
                editor.import_tables(content)
            then(editor)

        self.workspace.run(self, load, show)

    def end(self, ending: Ending) -> None:
        self._ending = ending
        self.close()

    def _export(self, proposal: Proposal) -> None:
        """From its editor, so that the draft follows what the file holds."""
        self.open_editor(proposal.offer.key, then=lambda editor: editor.export(proposal))

    def _offer_restart(self, day: date) -> None:
        self.workspace.run(
            self, lambda _: day, partial(start_over, self, self.workspace)
        )  # behind the editor

    def _move(self, where: Move) -> None:
        def arrive(seat: Seat, then: Callable[[Workspace], object]) -> None:
            self.arrival = seat, then
            self.end(Ending.MOVE)

        if not self.arrival:
            move(self, self.workspace, where, arrive)

    def arrange(self, arrangement: Arrangement) -> None:
        for reopen in arrangement:
            reopen(self)

    def showEvent(self, event: QShowEvent) -> None:
        if not self.findChild(Idleness):  # only now is there a window to watch
            Idleness(self, self.windowHandle(), self.workspace.preferences.lock_minutes).idle.connect(
                self._lock
            )
            self.windowHandle().installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Files are the window's wherever they land; a text field would take their names as typing."""
        if not isinstance(event, QDropEvent) or not dropped_files(event) or not self.workspace.is_trader:
            return False
        event.acceptProposedAction()
        if event.type() == QEvent.Type.Drop:
            self._take_files(dropped_files(event))
        return True

    def _lock(self) -> None:
        """Locking signs out, so that the key leaves memory. It waits for whatever is under way."""
        if not (self.workspace.calls.pending or self.workspace.chores.pending):
            for dialog in self.findChildren(QDialog):
                dialog.reject()
            self.end(Ending.LOCK)

    def closeEvent(self, event: QCloseEvent) -> None:
        try:
            for tab in () if self._losses_accepted else self._open_tabs():
                tab.put_away()
        except UserError as error:
            event.ignore()
            if self.arrival:  # she stays, to save her edits some other way
                self.arrival[0].desk.close()
                self.arrival = None
                tell(self, error)
            else:
                ask(self, error, {tr("Close and lose the edits"): partial(self._close_anyway, self._ending)})
            self._ending = Ending.QUIT
            return
        tabs = self._open_tabs()
        in_front = tabs[self.tabs.currentIndex()]
        arrangement = [_reopener(tab) for tab in (*tabs, in_front)]
        wanted = self.workspace
        for signal in (
            wanted.screen_wanted,
            wanted.editor_wanted,
            wanted.export_wanted,
            wanted.restart_wanted,
            wanted.move_wanted,
            wanted.refused,
        ):
            signal.disconnect()
        self.workspace.prefer(geometry=bytes(self.saveGeometry().data()))
        self.ended.emit(self._ending, arrangement)

    def _take_files(self, paths: list[Path]) -> None:
        """Published prices and rates go to the library, and her own files on to `_take_own_files`."""

        def sort(published: list[Path]) -> None:
            if published:
                feeds.import_files(self, self.workspace, published)
            if own := [path for path in paths if path not in published]:
                self._take_own_files(own)

        profile = self.workspace.profile
        self.workspace.chores.run(
            self, lambda: [p for p in paths if is_publication(p, profile)], sort, self.workspace.report
        )

    def _take_own_files(self, paths: list[Path]) -> None:
        """A sheet goes to the import. Offer files are checked for upload or, on the live desk, recorded."""
        sheets, current = [path for path in paths if is_sheet(path)], self.tabs.currentWidget()
        if len(sheets) == 1 == len(paths) and isinstance(current, OfferEditor):
            open_sheet(current, self.workspace, sheets[0], current.import_tables)
        elif len(sheets) == 1 == len(paths) and isinstance(current, ImbalanceScreen):
            current.take_sheet(sheets[0])
        elif sheets == paths:
            import_anywhere(self, self.workspace, sheets)
        elif isinstance(
            screen := self.open_screen(OldFiles if self.workspace.info.live else Upload), (OldFiles, Upload)
        ):
            screen.add_files(paths)

    def _commands(self) -> WindowCommands:
        def prefer(**choices: Any) -> None:
            self.workspace.prefer(**choices)
            self.end(Ending.REDRAW)

        return WindowCommands(self, prefer, sign_out=partial(self.end, Ending.SIGN_OUT), quit=self.close)

    def _close_anyway(self, ending: Ending) -> None:
        self._losses_accepted = True
        self.end(ending)

    def _open_tabs(self) -> list[Tab]:
        return [tab for n in range(self.tabs.count()) if isinstance(tab := self.tabs.widget(n), Tab)]

    def _raise(self, tab: Tab) -> Tab:
        self.tabs.setCurrentWidget(tab)
        tab.setFocus()
        return tab

    def _close_tab(self, index: int) -> None:
        tab = self._open_tabs()[index]

        def remove() -> None:
            self.tabs.removeTab(self.tabs.indexOf(tab))
            tab.deleteLater()

        if tab is not self._home:
            try:
                tab.put_away()
            except UserError as error:
                ask(self, error, {tr("Close and lose the edits"): remove})
            else:
                remove()

    def _tell(self, text: str) -> None:
        tell(self, text)


def _reopener(tab: Tab) -> Callable[[MainWindow], object]:
    if isinstance(tab, OfferEditor):
        return partial(MainWindow.open_editor, key=tab.key)
    # An editor loads in the background, so a screen queues behind it to keep its place.
    kind = type(tab)
    return lambda window: window.workspace.run(window, lambda _: kind, window.open_screen)


def dropped_files(event: QDropEvent) -> list[Path]:
    return [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
