"""The screens of the place Balancing, and the one on which each piece of its news is read."""

from datetime import timedelta

from terminal.exchange.api.actions import Action
from terminal.exchange.api.trail import AuditEntry
from terminal.models.workspace import Workspace
from terminal.views.balancing.activations import Activations
from terminal.views.balancing.approvals import BidApprovals
from terminal.views.balancing.merit_order import MeritOrderScreen
from terminal.views.balancing.needs import BalancingNeeds
from terminal.views.balancing.notes import BalancingConfirmations, BalancingNotes
from terminal.views.balancing.offers import UnitOffers
from terminal.views.balancing.reserves import ReserveAuctions
from terminal.views.balancing.units import BalancingUnits
from terminal.views.widgets.tab import Tab

BALANCING_SCREENS: tuple[type[Tab], ...] = (
    UnitOffers,
    MeritOrderScreen,
    BalancingNeeds,
    Activations,
    BalancingConfirmations,
    BalancingNotes,
    ReserveAuctions,
    BalancingUnits,
    BidApprovals,
)

BALANCING_NEWS: dict[Action, type[Tab]] = {
    Action.UNIT_QUALIFIED: BalancingUnits,
    Action.UNIT_CHANGED: BalancingUnits,
    Action.UNIT_STANDING_CHANGED: BalancingUnits,
    Action.BALANCING_OFFER_INVALID: UnitOffers,
    Action.DEFAULT_OFFER_MADE: UnitOffers,
    Action.RESERVE_NOT_OFFERED: UnitOffers,
    Action.BAND_ORDERED: Activations,
    Action.BAND_UNMET: BalancingNeeds,
    Action.UNIT_ACTIVATED: Activations,
    Action.ACTIVATION_CORRECTED: Activations,
    Action.DELIVERY_RECORDED: Activations,
    Action.START_UP_ORDERED: Activations,
    Action.HOT_RESERVE_ORDERED: Activations,
    Action.READINESS_RECORDED: Activations,
    Action.RESERVE_ANNOUNCED: ReserveAuctions,
    Action.RESERVE_CANCELLED: ReserveAuctions,
    Action.RESERVE_WON: ReserveAuctions,
    Action.RESERVE_IMPOSED: ReserveAuctions,
    Action.RESERVE_POOLED: ReserveAuctions,
    Action.RESERVE_POOL_LEFT: ReserveAuctions,
    Action.BID_APPROVAL_WANTED: BidApprovals,
    Action.BID_APPROVED: BidApprovals,
    Action.BID_DISCARDED: BidApprovals,
}

_HOURLY = {Action.BAND_ORDERED, Action.BAND_UNMET, Action.UNIT_ACTIVATED, Action.DELIVERY_RECORDED}
_FRESH = timedelta(hours=3)


def is_no_news(entry: AuditEntry, workspace: Workspace) -> bool:
    """What is for a screen that she lacks. After a jump of the clock, old hours would also bury the rest."""
    screen = BALANCING_NEWS.get(entry.action)
    is_stale = entry.action in _HOURLY and entry.time < workspace.overview.now - _FRESH
    return screen is not None and (is_stale or not screen.is_offered(workspace))
