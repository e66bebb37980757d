"""The places of the side bar, each with its screens. A new screen is listed here, and nowhere else."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import partial
from typing import Any

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from terminal.exchange.api.continuous.orders import ResumeTrading
from terminal.market.rules import BilateralRules, IntradayRules, ProcurementRules, ScheduleRules
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.balancing.place import BALANCING_SCREENS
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
from terminal.views.day_ahead.confirmations import Confirmations
from terminal.views.day_ahead.downloads import Downloads
from terminal.views.day_ahead.gates import Gates
from terminal.views.day_ahead.market_prices import MarketPrices
from terminal.views.day_ahead.offers import BuyOffers, SellOffers
from terminal.views.day_ahead.reasons import Reasons
from terminal.views.day_ahead.receipts import Receipts
from terminal.views.day_ahead.upload import Upload
from terminal.views.imbalance.brp_register import BrpRegister
from terminal.views.imbalance.capacity_rights import CapacityRightsScreen
from terminal.views.imbalance.closing import ClosingScreen
from terminal.views.imbalance.estimated_day import ImbalanceScreen
from terminal.views.imbalance.flows import FlowsScreen
from terminal.views.imbalance.groups import GroupsScreen
from terminal.views.imbalance.meters import MetersScreen
from terminal.views.imbalance.note import ImbalanceNoteScreen
from terminal.views.imbalance.notification import NotificationScreen
from terminal.views.imbalance.residual import ResidualScreen
from terminal.views.imbalance.settled_day import SettledDayScreen
from terminal.views.live.companies import Companies
from terminal.views.live.month import MonthScreen
from terminal.views.live.old_files import OldFiles
from terminal.views.live.trades_elsewhere import TradesElsewhere
from terminal.views.operator import market_actions
from terminal.views.operator.certificates import Certificates
from terminal.views.operator.enrolment import EnrolmentForm
from terminal.views.operator.participants import Participants
from terminal.views.operator.payments import Payments
from terminal.views.operator.supervision import Supervision
from terminal.views.portfolio.assets import AssetsScreen
from terminal.views.portfolio.battery import BatteryScreen
from terminal.views.portfolio.battery_backtest import BatteryBacktestScreen
from terminal.views.portfolio.results import AssetResultsScreen
from terminal.views.portfolio.strategies import StrategiesScreen
from terminal.views.position.outside_contracts import OutsideContracts
from terminal.views.position.screen import PositionScreen
from terminal.views.prices.backtest import BacktestScreen
from terminal.views.prices.history import PriceHistory
from terminal.views.priority.note import PriorityNoteScreen
from terminal.views.priority.register import PriorityRegisterScreen
from terminal.views.priority.represented import RepresentedScreen
from terminal.views.priority.shares import SharesScreen, SwitchesScreen
from terminal.views.procurement.contracts import LotContracts
from terminal.views.procurement.qualification import QualificationScreen
from terminal.views.procurement.tenders import ProcurementScreen
from terminal.views.publication.market_report import MarketReportScreen
from terminal.views.publication.suspensions import SuspensionsScreen
from terminal.views.publication.system_report import SystemReportScreen
from terminal.views.settlement import notes
from terminal.views.settlement.documents import DocumentsScreen
from terminal.views.settlement.invoices import InvoicesScreen
from terminal.views.settlement.objections import Objections
from terminal.views.shell.help import HelpScreen
from terminal.views.today.screen import Today
from terminal.views.trail import entries
from terminal.views.widgets.basics import action
from terminal.views.widgets.tab import Tab

_REGISTERS = (
    NotificationScreen,
    MetersScreen,
    ResidualScreen,
    GroupsScreen,
)  # a company's own, or the TSO's whole


class Section(Enum):
    WORK = auto()
    AFTERWARDS = auto()
    MARKET = auto()
    FOOT = auto()


@dataclass(frozen=True, slots=True)
class WindowPlace:
    title: str
    icon: str
    section: Section
    manual: str  # its page under docs/, perhaps with a heading
    screens: Sequence[type[Tab]]
    commands: Sequence[QAction] = ()  # for the place as a whole


def places_of(window: QWidget, workspace: Workspace) -> list[WindowPlace]:
    """Only what this exchange and role have. That is a courtesy: the exchange does the refusing."""
    every = [*_work(window, workspace), *_afterwards(workspace), *_market(workspace), *_foot(workspace)]
    offered = (
        replace(place, screens=[s for s in place.screens if s.is_offered(workspace)]) for place in every
    )
    return [place for place in offered if place.screens]


def _only(condition: object, *listed: Any) -> tuple[Any, ...]:
    return listed if condition else ()


def _work(window: QWidget, workspace: Workspace) -> list[WindowPlace]:
    live, has, section = workspace.info.live, workspace.profile.markets_of, Section.WORK
    has_intraday, has_bilateral = (bool(has(rules)) and not live for rules in (IntradayRules, BilateralRules))
    trading = _trading_commands(window, workspace) if has_intraday or has_bilateral else []
    terms = action(window, tr("Guarantee and limit…"), partial(controls.set_terms, window, workspace))
    notice = action(
        window, tr("Post a notice or decouple…"), partial(market_actions.post_notice, window, workspace)
    )
    enrol = action(window, tr("Enrol a class…"), partial(EnrolmentForm, window, workspace))
    return [
        WindowPlace(
            tr("Today"),
            "sun",
            section,
            "trader/every-morning.md" if live else "trader/practice.md",
            [Today],
        ),
        WindowPlace(
            tr("Console"),
            "users",
            section,
            "operator/operating.md#the-console",
            _only(workspace.is_operator, Participants, Supervision, Certificates, Payments),
            [notice, *_only(workspace.info.practice, enrol)],
        ),
        WindowPlace(
            tr("Settlement"),
            "calculator",
            section,
            "reference/after-trading.md#closing-a-month",
            _only(
                workspace.is_tso, ClosingScreen, FlowsScreen, *_REGISTERS, BrpRegister, CapacityRightsScreen
            ),
        ),
        WindowPlace(
            tr("Offers"),
            "table",
            section,
            "trader/every-morning.md#change-an-offer" if live else "trader/practice.md#play-a-day",
            [SellOffers, BuyOffers, BlockDefinitions, *((OldFiles,) if live else (Upload, Receipts))],
        ),
        WindowPlace(
            tr("Portfolio"),
            "factory",
            section,
            "trader/portfolio.md",
            [AssetsScreen, BatteryScreen, AssetResultsScreen],
        ),
        WindowPlace(
            tr("Intraday"),
            "activity",
            section,
            "trader/intraday-and-contracts.md#practise-intraday-trading",
            _only(has_intraday, IntradayScreen, OrderList, TradeList, Basket),
            [*_only(workspace.is_trader, terms), *trading],
        ),
        WindowPlace(
            tr("Bilateral"),
            "handshake",
            section,
            "trader/intraday-and-contracts.md#practise-a-bilateral-auction-in-romania",
            [
                *_only(has(ScheduleRules) and not live, Schedules, BrpSchedules),
                *_only(workspace.profile.after_trading and not workspace.is_tso, CapacityRightsScreen),
                *_only(has_bilateral, Tenders, Negotiation, Deals, PublishedDeals, Penalties),
            ],
            _only(has_bilateral, *trading),
        ),
        WindowPlace(
            tr("Balancing"), "zap", section, "reference/balancing.md", _only(not live, *BALANCING_SCREENS)
        ),
        WindowPlace(
            tr("Procurement"),
            "gavel",
            section,
            "reference/procurement.md",
            _only(has(ProcurementRules), ProcurementScreen, QualificationScreen, LotContracts),
        ),
        WindowPlace(
            tr("Position"),
            "scale",
            section,
            "trader/intraday-and-contracts.md#see-what-is-still-open",
            [PositionScreen, TradesElsewhere if live else OutsideContracts],
        ),
    ]


def _afterwards(workspace: Workspace) -> list[WindowPlace]:
    live, section = workspace.info.live, Section.AFTERWARDS
    has_intraday = workspace.profile.markets_of(IntradayRules) and not live
    return [
        WindowPlace(
            tr("Results"),
            "file-check",
            section,
            "trader/results.md" if live else "trader/practice.md",
            [Confirmations, Reasons, *_only(not (live or workspace.is_tso), Objections), Downloads],
        ),
        WindowPlace(
            tr("Imbalance"),
            "gauge",
            section,
            "trader/results.md#import-your-meter-values"
            if live
            else "trader/moldova.md#read-the-months-note",
            [ImbalanceScreen]
            if live
            else [SettledDayScreen, ImbalanceNoteScreen, *_only(not workspace.is_tso, *_REGISTERS)],
        ),
        WindowPlace(
            tr("Notes and invoices"),
            "receipt-text",
            section,
            "reference/after-trading.md#objections-corrections-and-invoices",
            [DocumentsScreen, *_only(workspace.is_tso, Objections), InvoicesScreen],
        ),
        WindowPlace(
            tr("Priority energy"),
            "leaf",
            section,
            "reference/priority-production.md",
            _only(
                workspace.profile.after_trading,
                PriorityRegisterScreen,
                SharesScreen,
                SwitchesScreen,
                RepresentedScreen,
                PriorityNoteScreen,
            ),
        ),
        WindowPlace(
            tr("Money"),
            "wallet",
            section,
            "trader/results.md#report-the-month" if live else "trader/practice.md#play-a-day",
            [
                *_only(live, MonthScreen),
                notes.SettlementNotes,
                notes.Statements,
                *_only(has_intraday, notes.IntradayNotes, notes.IntradayStatements),
                limits.Guarantees,
            ],
        ),
    ]


def _market(workspace: Workspace) -> list[WindowPlace]:
    section = Section.MARKET
    return [
        WindowPlace(tr("Prices"), "chart-line", section, "reference/prices.md", [MarketPrices, PriceHistory]),
        WindowPlace(
            tr("Backtest"),
            "history",
            section,
            "reference/analysis.md#backtest",
            [BacktestScreen, StrategiesScreen, BatteryBacktestScreen],
        ),
        WindowPlace(
            tr("Reports"),
            "newspaper",
            section,
            "reference/publication.md",
            _only(workspace.profile.after_trading, SystemReportScreen, MarketReportScreen, SuspensionsScreen),
        ),
        WindowPlace(
            tr("Gates and limits"),
            "calendar-clock",
            section,
            "reference/rules.md",
            [
                *_only(not workspace.info.live, Gates, Capacities, limits.VolumeLimits),
                limits.PriceScales,
                limits.Rates,
                limits.Parameters,
            ],
        ),
    ]


def _foot(workspace: Workspace) -> list[WindowPlace]:
    section = Section.FOOT
    return [
        WindowPlace(
            tr("Companies"),
            "building-2",
            section,
            "trader/portfolio.md#add-your-companies",
            _only(workspace.info.live, Companies),
        ),
        WindowPlace(
            tr("Audit trail"),
            "scroll-text",
            section,
            "reference/window.md#the-audit-trail",
            [entries.AuditTrail, entries.TechnicalLog],
        ),
        WindowPlace(tr("Help"), "circle-question-mark", section, "trader/finding-your-way.md", [HelpScreen]),
    ]


def _trading_commands(window: QWidget, workspace: Workspace) -> list[QAction]:
    if workspace.is_trader:
        return [HibernateKey(window, workspace)]
    return [
        *_only(
            workspace.is_operator,
            action(window, tr("Halt trading…"), partial(controls.halt, window, workspace)),
            action(window, tr("Resume trading"), lambda: workspace.send(ResumeTrading())),
        )
    ]
