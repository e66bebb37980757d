"""Which entries of the audit trail are news, and where she can read more of each."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from terminal.exchange.api.actions import Action
from terminal.exchange.api.trail import AuditEntry
from terminal.market.calendar import parse_day
from terminal.models.workspace import Workspace
from terminal.views.balancing.place import BALANCING_NEWS, is_no_news
from terminal.views.bilateral.register import Deals, Penalties
from terminal.views.bilateral.schedules import Schedules
from terminal.views.bilateral.tenders import Tenders
from terminal.views.continuous.lists import TradeList
from terminal.views.day_ahead.confirmations import Confirmations
from terminal.views.day_ahead.gates import Gates
from terminal.views.day_ahead.market_prices import MarketPrices
from terminal.views.imbalance.capacity_rights import CapacityRightsScreen
from terminal.views.imbalance.closing import ClosingScreen
from terminal.views.imbalance.groups import GroupsScreen
from terminal.views.imbalance.notification import NotificationScreen
from terminal.views.priority.register import PriorityRegisterScreen
from terminal.views.priority.shares import SwitchesScreen
from terminal.views.procurement.contracts import LotContracts
from terminal.views.procurement.qualification import QualificationScreen
from terminal.views.procurement.tenders import ProcurementScreen
from terminal.views.publication.market_report import MarketReportScreen
from terminal.views.publication.suspensions import SuspensionsScreen
from terminal.views.settlement.documents import DocumentsScreen
from terminal.views.settlement.invoices import InvoicesScreen
from terminal.views.settlement.objections import Objections
from terminal.views.today.screen import Today
from terminal.views.trail.entries import AuditTrail

_TRADES: dict[Action, Any] = {Action.ORDER_TRADED: TradeList, Action.DEAL_MADE: Deals}
_SCREENS: dict[Action, Any] = {
    Action.NOTICE: Gates,
    Action.GATE_MOVED: Gates,
    Action.GATE_CLOSED: Gates,
    Action.CLEARING_FAILED: Gates,
    Action.RESULTS_PUBLISHED: MarketPrices,
    Action.PRICES_DECLARED: MarketPrices,
    Action.TRADES_CONFIRMED: Confirmations,
    Action.RESULTS_ESTIMATED: Confirmations,
    Action.CONFIRMATION_CORRECTED: Confirmations,
    Action.OBJECTION_FILED: Objections,
    Action.OBJECTION_DECIDED: Objections,
    Action.OFFER_SUBMITTED: AuditTrail,
    Action.APPROVAL_WANTED: Today,
    Action.OFFER_APPROVED: Today,
    Action.RESTORED: AuditTrail,
    Action.OFFER_CANCELLED: AuditTrail,
    Action.LAST_HOUR_CANCELLED: AuditTrail,
    Action.OFFER_AT_RISK: AuditTrail,
    Action.OFFER_LAPSED: AuditTrail,
    Action.OFFER_LOST: AuditTrail,
    Action.BIDS_OFF_SCALE: AuditTrail,
    Action.AUCTION_LAPSED: Gates,
    Action.ORDER_STOPPED: AuditTrail,
    Action.TENDER_OFFER_LAPSED: Tenders,
    Action.BIDS_ANNULLED: AuditTrail,
    Action.STANDING_CHANGED: AuditTrail,
    Action.TRADING_HALTED: AuditTrail,
    Action.TRADING_RESUMED: AuditTrail,
    Action.TENDER_MOVED: Tenders,
    Action.TENDER_HELD: Tenders,
    Action.DEAL_REFUSED: Deals,
    Action.DEAL_TERMINATED: Deals,
    Action.PENALTY_IMPOSED: Penalties,
    Action.AGREEMENT_REGISTERED: Schedules,
    Action.QUANTITIES_DIFFER: Schedules,
    **BALANCING_NEWS,
    Action.QUALIFICATION_ASKED: QualificationScreen,
    Action.QUALIFICATION_DECIDED: QualificationScreen,
    Action.PROCUREMENT_CALLED: ProcurementScreen,
    Action.PROCUREMENT_EXTENDED: ProcurementScreen,
    Action.OPEN_ROUND_STARTED: ProcurementScreen,
    Action.LOT_OFFER_LAPSED: ProcurementScreen,
    Action.LOT_LOST: ProcurementScreen,
    Action.LOT_CONCLUDED: ProcurementScreen,
    Action.LOT_CANCELLED: ProcurementScreen,
    Action.LOT_WON: LotContracts,
    Action.LOT_CONTRACT_ANSWERED: LotContracts,
    Action.PRIORITY_REGISTERED: PriorityRegisterScreen,
    Action.CONSUMER_SWITCHED: SwitchesScreen,
    Action.MARKET_REPORT_PUBLISHED: MarketReportScreen,
    Action.MARKET_SUSPENDED: SuspensionsScreen,
    Action.MARKET_RESUMED: SuspensionsScreen,
    Action.AUCTION_SUSPENDED: SuspensionsScreen,
    Action.DOCUMENT_ISSUED: DocumentsScreen,
    Action.DOCUMENT_CORRECTED: DocumentsScreen,
    Action.DOCUMENT_OBJECTED: Objections,
    Action.DOCUMENT_ANSWERED: Objections,
    Action.INVOICE_ISSUED: InvoicesScreen,
    Action.BRP_GUARANTEE_DRAWN: InvoicesScreen,
    Action.NOTE_ADJUSTED: Objections,
    Action.CORRECTION_DUE: ClosingScreen,
    Action.CAPACITY_RIGHT_WITHDRAWN: CapacityRightsScreen,
    Action.SCHEDULE_CUT: Schedules,
    Action.BRP_REVOKED: GroupsScreen,
    Action.MEMBERSHIP_ASKED: GroupsScreen,
    Action.MEMBERSHIP_APPROVED: GroupsScreen,
    Action.MEMBERSHIP_REFUSED: GroupsScreen,
    Action.MEMBERSHIP_ENDED: GroupsScreen,
    Action.NOTIFICATION_UNBALANCED: NotificationScreen,
}


@dataclass(frozen=True, slots=True)
class NewsItem:
    time: datetime
    text: str
    screen: object = None  # where to read more
    day: date | None = None
    is_trade: bool = False
    entry: int | None = None  # its number in the audit trail; None for a remark of the terminal's own
    is_seen: bool = False


def news_in(entries: Sequence[AuditEntry], workspace: Workspace) -> Iterator[NewsItem]:
    """What she did herself is no news, unless it traded. What only a newer release knows may well matter."""
    for entry in entries:
        if is_no_news(entry, workspace):
            continue
        is_trade = entry.action in _TRADES and not workspace.is_operator
        is_listed = entry.action in _SCREENS or not entry.action.is_known
        if is_trade or (is_listed and entry.user != workspace.overview.user):
            screen, day = (_SCREENS | _TRADES).get(entry.action, AuditTrail), entry.details.get("day")
            about = f"{entry.company}: " if entry.company and not workspace.desk.role.has_company else ""
            shown_day = parse_day(str(day)) if day and screen is not AuditTrail else None
            yield NewsItem(entry.time, f"{about}{entry.message}", screen, shown_day, is_trade, entry.number)
