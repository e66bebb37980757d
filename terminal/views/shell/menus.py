"""The menus, grouped as on the exchange's portal. What the portal lacks is in submenus, by place."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from importlib.metadata import version

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QMenuBar, QWidget

from terminal.desk.switchboard import Seat
from terminal.models.workspace import Workspace
from terminal.shipped import LANGUAGES
from terminal.text import tr
from terminal.views.day_ahead import limits
from terminal.views.day_ahead.block_definitions import BlockDefinitions
from terminal.views.day_ahead.capacities import Capacities
from terminal.views.day_ahead.confirmations import Confirmations
from terminal.views.day_ahead.downloads import Downloads
from terminal.views.day_ahead.gates import Gates
from terminal.views.day_ahead.market_prices import MarketPrices
from terminal.views.day_ahead.offers import BuyOffers, SellOffers
from terminal.views.day_ahead.reasons import Reasons
from terminal.views.day_ahead.receipts import Receipts
from terminal.views.day_ahead.upload import Upload
from terminal.views.editor.starting import ask_for_new_offer, open_sample
from terminal.views.imbalance.note import to_the_note
from terminal.views.live.old_files import OldFiles
from terminal.views.settlement import notes
from terminal.views.settlement.objections import Objections
from terminal.views.shell import my_certificate, practice
from terminal.views.shell.help import HelpScreen
from terminal.views.shell.places import Section, WindowPlace
from terminal.views.shell.seats import ask_for_seat
from terminal.views.shell.sign_in import show_certificate
from terminal.views.trail import entries
from terminal.views.widgets.basics import menu_item
from terminal.views.widgets.dialogs import tell
from terminal.views.widgets.tab import Tab
from terminal.views.widgets.theme import THEMES

_LOCK_MINUTES = (5, 15, 60, 0)


@dataclass(frozen=True, slots=True)
class WindowCommands:
    window: QWidget
    prefer: Callable[..., object]
    sign_out: Callable[[], object]
    quit: Callable[[], object]
    helping: Sequence[QAction]
    viewing: Sequence[QAction]
    arrive: Callable[[Seat], object]


class _Unlisted:
    """The screens that she is offered, until each is in a menu."""

    def __init__(self, workspace: Workspace, places: Sequence[WindowPlace]) -> None:
        self._workspace, self._keys = workspace, set[str]()
        self.screens = {screen for place in places for screen in place.screens} - {HelpScreen}

    def put(self, menu: QMenu, *screens: type[Tab]) -> QMenu:
        for screen in (screen for screen in screens if screen in self.screens):
            self.screens.remove(screen)
            key = "" if screen.shortcut in self._keys else screen.shortcut  # with two meanings it has none
            self._keys.add(key)
            menu_item(menu, str(screen.title), partial(self._workspace.screen_wanted.emit, screen, None), key)
        menu.addSeparator()
        return menu

    def put_rest(self, menu: QMenu, place: WindowPlace) -> None:
        rest = [screen for screen in place.screens if screen in self.screens]
        if len(rest) > 1 or place.commands:
            self.put(menu.addMenu(place.title), *rest).addActions(list(place.commands))
        elif rest:
            menu.removeAction(self.put(menu, *rest).actions()[-1])


def fill_menus(
    bar: QMenuBar, workspace: Workspace, places: Sequence[WindowPlace], commands: WindowCommands
) -> None:
    window, unlisted = commands.window, _Unlisted(workspace, places)
    put = unlisted.put
    bar.clear()
    for old in bar.findChildren(QMenu):
        old.clear()
        old.deleteLater()
    _fill_file(put(bar.addMenu(tr("&File")), Upload, OldFiles, Downloads, Receipts), workspace, commands)
    participant = put(bar.addMenu(tr("&Participant")), BlockDefinitions, BuyOffers, SellOffers)
    if workspace.is_trader:
        menu_item(participant, tr("New offer…"), partial(ask_for_new_offer, window, workspace), "Ctrl+N")
    if workspace.is_trader and not workspace.info.live:
        menu_item(participant, tr("Open the sample offer"), partial(open_sample, workspace))
    participant.addSeparator()
    market = put(bar.addMenu(tr("&Market operator")), Confirmations, Reasons, Objections)
    put(market, MarketPrices, notes.SettlementNotes, notes.Statements)
    put(market, limits.Guarantees, limits.VolumeLimits, limits.PriceScales, limits.Rates)
    tso = put(bar.addMenu(tr("&TSO")), Capacities)
    system = put(
        bar.addMenu(tr("&System")), Gates, entries.AuditTrail, entries.TechnicalLog, limits.Parameters
    )
    for place in places:
        is_hers = place.section is not Section.MARKET and not workspace.is_operator
        unlisted.put_rest(tso if workspace.is_tso else participant if is_hers else market, place)
    if workspace.moves_the_clock:
        _fill_practice(system, window, workspace)
    if workspace.info.practice and not workspace.desk.address:
        menu_item(system, tr("Change seat…"), partial(ask_for_seat, window, workspace, commands.arrive))
    _fill_preferences(bar.addMenu(tr("Pr&eferences")), workspace, commands)
    helping = bar.addMenu(tr("&Help"))
    helping.addActions(list(commands.helping))
    menu_item(helping, tr("About"), partial(_about, window, workspace))
    for menu in bar.findChildren(QMenu):
        menu.menuAction().setVisible(not all(item.isSeparator() for item in menu.actions()))


def _fill_file(menu: QMenu, workspace: Workspace, commands: WindowCommands) -> None:
    window, sign_out = commands.window, commands.sign_out
    menu_item(
        menu, tr("My certificate"), partial(show_certificate, window, workspace.desk.signer.certificate)
    )
    menu_item(menu, tr("Change the PIN…"), partial(my_certificate.change_pin, window, workspace, sign_out))
    menu_item(menu, tr("Renew the certificate…"), partial(my_certificate.renew, window, workspace, sign_out))
    menu.addSeparator()
    menu_item(menu, tr("Sign out"), sign_out)
    menu_item(menu, tr("Quit"), commands.quit, "Ctrl+Q")


def _fill_practice(menu: QMenu, window: QWidget, workspace: Workspace) -> None:
    menu_item(menu, tr("Move the clock to the next gate"), partial(practice.advance, window, workspace), "F9")
    menu_item(menu, tr("Move the clock to…"), partial(practice.ask_where_to, window, workspace))
    if workspace.profile.after_trading and workspace.is_trader:
        menu_item(menu, tr("Go to the month's end"), partial(to_the_note, window, workspace))
    if not workspace.is_tso:
        menu_item(menu, tr("Start the rehearsal over…"), partial(practice.start_over, window, workspace))


def _fill_preferences(menu: QMenu, workspace: Workspace, commands: WindowCommands) -> None:
    def switch(text: str, is_on: bool, **choice: object) -> None:
        item = menu_item(menu, text, partial(commands.prefer, **choice))
        item.setCheckable(True)
        item.setChecked(is_on)

    preferences, profile = workspace.preferences, workspace.profile
    for code, name in LANGUAGES.items():
        switch(name, preferences.language == code, language=code)
    menu.addSeparator()
    for theme, words in THEMES.items():
        switch(str(words), preferences.theme == theme, theme=theme)
    menu.addSeparator()
    menu.addActions(list(commands.viewing))
    menu.addSeparator()
    for minutes in _LOCK_MINUTES:
        text = tr("Lock after {minutes} idle minutes", minutes=minutes) if minutes else tr("Never lock")
        switch(text, preferences.lock_minutes == minutes, lock_minutes=minutes)
    if workspace.info.live:
        menu.addSeparator()
        switch(
            tr("Fetch rates and prices when they are due"),
            bool(preferences.fetches),
            fetches=not preferences.fetches,
        )
    if profile.local_timezone != profile.timezone:
        menu.addSeparator()
        switch(
            tr("Show Romanian time beside CET"), preferences.local_time, local_time=not preferences.local_time
        )


def _about(window: QWidget, workspace: Workspace) -> None:
    text = tr(
        "PZU Terminal {version}\n\nIt has no connection to OPCOM's or OPEM's platforms, and neither has "
        "reviewed it.\n\nYour data is in {path}",
        version=version("pzu-terminal"),
        path=workspace.desk.home.path,
    )
    tell(window, text)
