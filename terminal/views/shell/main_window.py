"""The main window: the side bar, the header, the page and the status line."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from enum import Enum, auto
from functools import partial
from typing import Any

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QCloseEvent, QKeySequence, QShowEvent
from PySide6.QtWidgets import QApplication, QDialog, QMainWindow

from terminal.desk.desk import Desk
from terminal.desk.offers.draft import Draft, Proposal
from terminal.desk.switchboard import Seat
from terminal.errors import UserError
from terminal.exchange.api.day_ahead.offers import BiddingPosition, GetBiddingPosition
from terminal.market.offer import OfferKey
from terminal.models.forecast_watch import ForecastWatch
from terminal.models.idleness import Idleness
from terminal.models.token_watch import TokenWatch
from terminal.models.workspace import Move, Workspace
from terminal.sheets.reading.cells import Worksheet
from terminal.text import tr
from terminal.views.editor.editor import OfferEditor
from terminal.views.live.moving import move
from terminal.views.shell.bell import Bell
from terminal.views.shell.commands import NamedCommand, commands_in, commands_of
from terminal.views.shell.dropped_files import DroppedFiles
from terminal.views.shell.finder import Finder
from terminal.views.shell.header_bar import HeaderBar
from terminal.views.shell.help import HelpScreen
from terminal.views.shell.menus import WindowCommands, fill_menus
from terminal.views.shell.pages import Pages
from terminal.views.shell.places import places_of
from terminal.views.shell.practice import start_over
from terminal.views.shell.side_bar import SideBar
from terminal.views.shell.status_line import StatusLine
from terminal.views.widgets.basics import action, column, panel, row, spaced
from terminal.views.widgets.dialogs import ask, tell, telling_refusals
from terminal.views.widgets.tab import Tab

_FIRST_SIZE = QSize(1500, 900)  # on a smaller screen it opens maximised


class Ending(Enum):
    QUIT = auto()
    SIGN_OUT = auto()
    LOCK = auto()
    TOKEN_REMOVED = auto()  # which locks it too
    MOVE = auto()  # through the switch, or to another company
    REDRAW = auto()  # in another language, or with another clock shown


Arrangement = list[Callable[["MainWindow"], object]]  # each puts a screen or the news back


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
        self._take_room()
        self.pages, self.bell = Pages(workspace), Bell(workspace)
        self.side_bar = SideBar(workspace, self.pages, self._close_screen)
        self.header, self.status = HeaderBar(workspace, self.bell), StatusLine(workspace)
        page = spaced(column(self.header, self.pages, self.status), 0)
        page.setStretch(1, 1)
        self.setCentralWidget(panel(spaced(row(self.side_bar, page), 0)))
        self.bell.rang.connect(self.status.say)
        self.forecasts = ForecastWatch(self, workspace)
        self.forecasts.noticed.connect(self.announce)
        self.pages.changed.connect(lambda: self.status.show_footer(self.pages.front.footer))
        self._menu_commands, self._entitlements = self._commands(), workspace.overview.entitlements
        self._list_places()
        workspace.changed.connect(self._follow_registration)
        workspace.screen_wanted.connect(self.open_screen)
        workspace.editor_wanted.connect(self.open_editor)
        workspace.export_wanted.connect(self._export)
        workspace.submission_wanted.connect(lambda key: self._with_editor(key, OfferEditor.submit))
        workspace.sign_out_wanted.connect(lambda: self.end(Ending.SIGN_OUT))
        workspace.restart_wanted.connect(self._offer_restart)
        workspace.move_wanted.connect(self._move)
        workspace.refused.connect(self._tell)
        self._home = self.open_screen(self.pages.places[0].screens[0])

    def announce(self, remark: str) -> None:
        self.bell.announce(remark)

    def warn_of_real_gate(self, text: str) -> None:
        """The status line speaks for the company and the exchange in view, and this for the others."""
        if not self.workspace.info.live or len(self.workspace.companies) > 1:
            self.announce(text)
        QApplication.alert(self)

    def open_screen(self, kind: Any, day: date | None = None) -> Tab:
        screen = next((tab for tab in self.pages.screens if type(tab) is kind), None) or kind(self.workspace)
        if day:
            screen.show_day(day)
        helped = self._help_wanted() if kind is HelpScreen and self.pages.front is not screen else None
        self.pages.bring_forward(screen)
        if helped and isinstance(screen, HelpScreen):
            screen.show_help(*helped)
        return screen

    def open_editor(self, key: OfferKey, content: Proposal | list[Worksheet] | None = None) -> None:
        def show(editor: OfferEditor) -> None:
            self.pages.bring_forward(editor)
            if isinstance(content, Proposal):
                editor.take(content)
            elif content:
                editor.import_tables(content)

        self._with_editor(key, show)

    def _with_editor(self, key: OfferKey, act: Callable[[OfferEditor], object]) -> None:
        """An offer is sent from its editor, so that the draft follows. The screen in front stays."""

        def load(desk: Desk) -> tuple[BiddingPosition, Draft | None]:
            return desk.call(GetBiddingPosition(key)), desk.files.draft(key).load()

        def use(loaded: tuple[BiddingPosition, Draft | None]) -> None:
            editor = next(
                (s for s in self.pages.screens if isinstance(s, OfferEditor) and s.key == key), None
            )
            if editor is None:
                self.pages.add_behind(editor := OfferEditor(self.workspace, key, *loaded))
                editor.day_wanted.connect(partial(self._swap_editor, editor))
            with telling_refusals(self):
                act(editor)

        self.workspace.run(self, load, use)

    def _swap_editor(self, old: OfferEditor, key: OfferKey) -> None:
        def swap(new: OfferEditor) -> None:
            self.pages.bring_forward(new)
            if old in self.pages.screens:
                self._close_screen(old)

        self._with_editor(key, swap)

    def end(self, ending: Ending) -> None:
        self._ending = ending
        self.close()

    def _export(self, proposal: Proposal) -> None:
        self._with_editor(proposal.offer.key, lambda editor: editor.export(proposal))

    def _offer_restart(self, day: date) -> None:
        """It queues behind the editor that is loading, so that the question comes over the draft."""
        self.workspace.run(self, lambda _: day, partial(start_over, self, self.workspace))

    def _move(self, where: Move) -> None:
        if not self.arrival:
            move(self, self.workspace, where, self._arrive)

    def _arrive(self, seat: Seat, then: Callable[[Workspace], object] = lambda _: None) -> None:
        self.arrival = seat, then
        self.end(Ending.MOVE)

    def arrange(self, arrangement: Arrangement) -> None:
        for reopen in arrangement:
            reopen(self)

    def showEvent(self, event: QShowEvent) -> None:
        if not self.findChild(Idleness):  # only now is there a window to watch
            Idleness(self, self.windowHandle(), self.workspace.preferences.lock_minutes).idle.connect(
                self._lock
            )
            TokenWatch(self, self.workspace).removed.connect(partial(self._lock, Ending.TOKEN_REMOVED))
            DroppedFiles(self, self.workspace, lambda: self.pages.front)

    def _lock(self, ending: Ending = Ending.LOCK) -> None:
        """Locking signs out, so that the key leaves memory. It waits for whatever is under way."""
        if not (self.workspace.calls.pending or self.workspace.chores.pending):
            for dialog in self.findChildren(QDialog):
                dialog.reject()
            self.end(ending)

    def closeEvent(self, event: QCloseEvent) -> None:
        try:
            for tab in () if self._losses_accepted else self.pages.screens:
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
        remarks = self.bell.remarks
        arrangement: Arrangement = [lambda window: window.bell.take_over(remarks)]
        if self._ending is not Ending.MOVE:  # another exchange has other screens
            arrangement += map(_reopener, self.pages.by_use)
        workspace = self.workspace
        for signal in (
            workspace.screen_wanted,
            workspace.editor_wanted,
            workspace.export_wanted,
            workspace.submission_wanted,
            workspace.sign_out_wanted,
            workspace.restart_wanted,
            workspace.move_wanted,
            workspace.refused,
        ):
            signal.disconnect()
        self.workspace.prefer(geometry=bytes(self.saveGeometry().data()))
        self.ended.emit(self._ending, arrangement)

    def _list_places(self) -> None:
        for command in {command for place in self.pages.places for command in place.commands}:
            self.removeAction(command)
            command.deleteLater()
        self.pages.places = places_of(self, self.workspace)
        self.side_bar.list_places()
        fill_menus(self.menuBar(), self.workspace, self.pages.places, self._menu_commands)

    def _follow_registration(self) -> None:
        if self._entitlements != self.workspace.overview.entitlements:
            self._entitlements = self.workspace.overview.entitlements
            self._list_places()
            self.pages.show_heading()

    def _take_room(self) -> None:
        room = self.screen().availableSize()
        self.resize(room.boundedTo(_FIRST_SIZE))
        if not self.restoreGeometry(self.workspace.preferences.geometry) and self.size() != _FIRST_SIZE:
            self.setWindowState(Qt.WindowState.WindowMaximized)

    def _commands(self) -> WindowCommands:
        def prefer(**choices: Any) -> None:
            self.workspace.prefer(**choices)
            self.end(Ending.REDRAW)

        keys = QKeySequence.StandardKey
        action(
            self, tr("Close the screen"), lambda: self._close_screen(self.pages.front), keys.Close, "Ctrl+W"
        )
        action(self, tr("The next open screen"), partial(self.pages.step, 1), "Ctrl+Tab")
        action(self, tr("The previous open screen"), partial(self.pages.step, -1), "Ctrl+Shift+Tab")
        action(self, tr("The next tab"), partial(self.pages.step_tab, 1), "Ctrl+PgDown")
        action(self, tr("The previous tab"), partial(self.pages.step_tab, -1), "Ctrl+PgUp")
        helping = [
            action(self, tr("Help for this screen"), partial(self.open_screen, HelpScreen), "F1"),
            action(self, tr("Find a screen or command…"), self._find, "Ctrl+P"),
            action(self, tr("News"), self.bell.show_list, "Ctrl+J"),
        ]
        viewing = [action(self, tr("Fold the side bar"), self.side_bar.fold_or_unfold, "Ctrl+B")]
        return WindowCommands(
            self, prefer, partial(self.end, Ending.SIGN_OUT), self.close, helping, viewing, self._arrive
        )

    def _within_reach(self) -> list[NamedCommand]:
        found = [
            *commands_in(self.pages.front, tr("This screen")),
            *commands_in(self.menuBar(), ""),
            *commands_of(self, ""),
            *commands_in(self.side_bar, tr("Side bar")),
            *commands_in(self.header, ""),
        ]
        first_of_each: dict[str, NamedCommand] = {}
        for command in found:
            first = first_of_each.setdefault(command.name, command)
            if command.keys and not first.keys:  # a button's keys are those of the menu's item
                first_of_each[command.name] = replace(first, keys=command.keys)
        return list(first_of_each.values())

    def _find(self) -> None:
        Finder(self, self._within_reach())

    def _help_wanted(self) -> tuple[str, list[NamedCommand]]:
        screen, place = self.pages.front, self.pages.place_of(self.pages.front)
        return screen.manual or (place or self.pages.places[-1]).manual, self._within_reach()

    def _close_anyway(self, ending: Ending) -> None:
        self._losses_accepted = True
        self.end(ending)

    def _close_screen(self, screen: Tab) -> None:
        if screen is not self._home:
            try:
                screen.put_away()
            except UserError as error:
                ask(self, error, {tr("Close and lose the edits"): partial(self.pages.remove, screen)})
            else:
                self.pages.remove(screen)

    def _tell(self, text: str) -> None:
        tell(self, text)


def _reopener(tab: Tab) -> Callable[[MainWindow], object]:
    if isinstance(tab, OfferEditor):
        return partial(MainWindow.open_editor, key=tab.key)
    # An editor loads in the background, so a screen queues behind it to keep its place.
    kind = type(tab)
    return lambda window: window.workspace.run(window, lambda _: kind, window.open_screen)
