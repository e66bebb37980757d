"""The menus, grouped as on the exchange's portal."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib.metadata import version
from typing import Any

from PySide6.QtWidgets import QMenu, QMenuBar, QWidget

from terminal.exchange.api.continuous import ResumeTrading
from terminal.exchange.api.gates import AdvanceClock
from terminal.exchange.api.interface import READERS
from terminal.market.rules import BilateralRules, IntradayRules, ScheduleRules
from terminal.models.workspace import Workspace
from terminal.shipped import LANGUAGES
from terminal.text import tr
from terminal.views.bilateral.register import Deals, Penalties, PublishedDeals
from terminal.views.bilateral.schedules import BrpSchedules, Schedules
from terminal.views.bilateral.tenders import Tenders
from terminal.views.continuous import controls
from terminal.views.continuous.basket import Basket
from terminal.views.continuous.lists import OrderList, TradeList
from terminal.views.continuous.market import IntradayScreen, Negotiation
from terminal.views.continuous.sending import HibernateKey
from terminal.views.day_ahead import limits
from terminal.views.day_ahead.block_definitions import BlockDefinitions
from terminal.views.day_ahead.capacities import Capacities
from terminal.views.day_ahead.confirmations import Confirmations, Objections
from terminal.views.day_ahead.downloads import Downloads
from terminal.views.day_ahead.gates import Gates
from terminal.views.day_ahead.market_prices import MarketPrices
from terminal.views.day_ahead.offers import BuyOffers, SellOffers
from terminal.views.day_ahead.reasons import Reasons
from terminal.views.day_ahead.receipts import Receipts
from terminal.views.day_ahead.upload import Upload
from terminal.views.editor.starting import ask_for_new_offer, open_sample
from terminal.views.imbalance.day import ImbalanceScreen
from terminal.views.live.companies import Companies
from terminal.views.live.month import MonthScreen
from terminal.views.live.old_files import OldFiles
from terminal.views.live.trades_elsewhere import TradesElsewhere
from terminal.views.operator import market_actions
from terminal.views.operator.certificates import Certificates
from terminal.views.operator.participants import Participants
from terminal.views.operator.payments import Payments
from terminal.views.position.outside_contracts import OutsideContracts
from terminal.views.position.screen import PositionScreen
from terminal.views.prices.backtest import BacktestScreen
from terminal.views.prices.history import PriceHistory
from terminal.views.settlement import notes
from terminal.views.shell import my_certificate, practice
from terminal.views.shell.sign_in import show_certificate
from terminal.views.trail import entries
from terminal.views.widgets.basics import menu_item
from terminal.views.widgets.dialogs import tell

_LOCK_MINUTES = (5, 15, 60, 0)
_ONLY_LIVE = (OldFiles, Companies, TradesElsewhere, ImbalanceScreen, MonthScreen)
_NOT_LIVE = (
    Upload,
    Receipts,
    OutsideContracts,
    Objections,
    limits.VolumeLimits,
    Gates,
)  # the portal has these


@dataclass(frozen=True, slots=True)
class WindowCommands:
    window: QWidget
    prefer: Callable[..., object]
    sign_out: Callable[[], object]
    quit: Callable[[], object]


def fill_menus(bar: QMenuBar, workspace: Workspace, commands: WindowCommands) -> None:
    """A menu shows only what the role may use. That is a courtesy: the exchange does the refusing."""
    window, role, keys = commands.window, workspace.desk.role, set[str]()

    def screens(menu: QMenu, *kinds: Any) -> QMenu:
        absent = _NOT_LIVE if workspace.info.live else _ONLY_LIVE
        for kind in (kind for kind in kinds if role in kind.roles and kind not in absent):
            key = "" if kind.shortcut in keys else kind.shortcut  # a key with two meanings would do nothing
            keys.add(key)
            menu_item(menu, str(kind.title), partial(workspace.screen_wanted.emit, kind, None), key)
        menu.addSeparator()
        return menu

    file = screens(bar.addMenu(tr("&File")), Upload, OldFiles, Downloads, Receipts)
    menu_item(
        file, tr("My certificate"), partial(show_certificate, window, workspace.desk.signer.certificate)
    )
    menu_item(
        file, tr("Change the PIN…"), partial(my_certificate.change_pin, window, workspace, commands.sign_out)
    )
    menu_item(
        file,
        tr("Renew the certificate…"),
        partial(my_certificate.renew, window, workspace, commands.sign_out),
    )
    file.addSeparator()
    menu_item(file, tr("Sign out"), commands.sign_out)
    menu_item(file, tr("Quit"), commands.quit, "Ctrl+Q")
    if role in READERS:
        participant = screens(bar.addMenu(tr("&Participant")), BlockDefinitions, BuyOffers, SellOffers)
        screens(participant, PositionScreen, OutsideContracts, TradesElsewhere)
        screens(participant, ImbalanceScreen, MonthScreen, Companies)
        if workspace.is_trader:
            menu_item(participant, tr("New offer…"), partial(ask_for_new_offer, window, workspace), "Ctrl+N")
        if workspace.is_trader and not workspace.info.live:
            menu_item(participant, tr("Open the sample offer"), partial(open_sample, workspace))
    market = screens(bar.addMenu(tr("&Market operator")), Confirmations, Reasons, Objections)
    screens(market, MarketPrices, notes.SettlementNotes, notes.Statements)
    screens(market, limits.Guarantees, limits.VolumeLimits, limits.PriceScales, limits.Rates)
    if not workspace.info.live:
        _add_markets(bar, screens, window, workspace)
        screens(bar.addMenu(tr("&TSO")), Capacities)
    screens(bar.addMenu(tr("&System")), Gates, entries.AuditTrail, entries.TechnicalLog, limits.Parameters)
    screens(bar.addMenu(tr("&Analysis")), PriceHistory, BacktestScreen)
    if workspace.is_operator:
        console = screens(bar.addMenu(tr("&Console")), Participants, Certificates, Payments)
        menu_item(
            console, tr("Post a notice or decouple…"), partial(market_actions.post_notice, window, workspace)
        )
    if workspace.info.practice and role in AdvanceClock.roles:
        rehearsal = bar.addMenu(tr("P&ractice"))
        menu_item(
            rehearsal,
            tr("Move the clock to the next gate"),
            partial(practice.advance, window, workspace),
            "F9",
        )
        menu_item(rehearsal, tr("Move the clock to…"), partial(practice.ask_where_to, window, workspace))
        menu_item(rehearsal, tr("Start the rehearsal over…"), partial(practice.start_over, window, workspace))
    _fill_preferences(bar.addMenu(tr("Pr&eferences")), workspace, commands)
    menu_item(bar.addMenu(tr("&Help")), tr("About"), partial(_about, window, workspace))


def _add_markets(bar: QMenuBar, screens: Callable[..., QMenu], window: QWidget, workspace: Workspace) -> None:
    has, reads = workspace.profile.markets_of, workspace.desk.role in READERS
    trading, contracts = [], None
    if has(IntradayRules) and reads:
        menu = screens(bar.addMenu(tr("&Intraday")), IntradayScreen, OrderList, TradeList, Basket)
        trading.append(screens(menu, notes.IntradayNotes, notes.IntradayStatements))
        if workspace.is_trader:
            menu_item(menu, tr("Guarantee and limit…"), partial(controls.set_terms, window, workspace))
    if has(ScheduleRules):
        contracts = screens(bar.addMenu(tr("&Bilateral")), Schedules, BrpSchedules)
    if has(BilateralRules) and reads:
        menu = screens(contracts or bar.addMenu(tr("&Bilateral")), Tenders, Negotiation)
        trading.append(screens(menu, Deals, PublishedDeals, Penalties))
    hibernate = HibernateKey(window, workspace) if trading and workspace.is_trader else None
    for menu in trading:
        if hibernate:
            menu.addAction(hibernate)
        elif workspace.is_operator:
            menu_item(menu, tr("Halt trading…"), partial(controls.halt, window, workspace))
            menu_item(menu, tr("Resume trading"), lambda: workspace.send(ResumeTrading()))


def _fill_preferences(menu: QMenu, workspace: Workspace, commands: WindowCommands) -> None:
    def switch(text: str, is_on: bool, **choice: object) -> None:
        item = menu_item(menu, text, partial(commands.prefer, **choice))
        item.setCheckable(True)
        item.setChecked(is_on)

    preferences, profile = workspace.preferences, workspace.profile
    for code, name in LANGUAGES.items():
        switch(name, preferences.language == code, language=code)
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
