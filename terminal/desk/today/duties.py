"""What Moldova's balancing market and its tenders expect of a company before their deadlines."""

from collections.abc import Sequence
from dataclasses import dataclass

from terminal.desk.balancing.unit_offers import first_open_day
from terminal.desk.desk import Desk
from terminal.exchange.api.balancing.bids import ListPendingBids, PendingBid
from terminal.exchange.api.balancing.reserves import ListReserveAuctions, ReserveAuction, ReserveStatus
from terminal.exchange.api.balancing.units import GetUnitDay, ListBalancingUnits, UnitDay
from terminal.exchange.api.clock import GetOverview
from terminal.exchange.api.participants import Entitlement
from terminal.exchange.api.procurement.tenders import ListLotContracts, LotContract
from terminal.market.rules import ProcurementRules


@dataclass(frozen=True, slots=True)
class Duties:
    unoffered: Sequence[UnitDay] = ()  # for the day whose balancing offers close next
    auctions: Sequence[ReserveAuction] = ()  # open ones in which she has not offered all her capacity
    unapproved: Sequence[PendingBid] = ()
    unsigned: Sequence[LotContract] = ()


def duties_of(desk: Desk) -> Duties:
    if desk.profile.after_trading is None:
        return Duties()
    overview = desk.call(GetOverview())
    held, day = overview.entitlements, first_open_day(desk.profile, overview.now)
    units = desk.call(ListBalancingUnits()) if Entitlement.UNITS in held else []
    days = (desk.call(GetUnitDay(unit.code, day)) for unit in units)
    auctions = desk.call(ListReserveAuctions()) if Entitlement.RESERVES in held else []
    contracts = desk.call(ListLotContracts()) if desk.profile.markets_of(ProcurementRules) else []
    return Duties(
        [each for each in days if not (each.sent or each.awaits_approval or each.obstacle)],
        [auction for auction in auctions if _lacks_an_offer(auction)],
        desk.call(ListPendingBids()) if Entitlement.BID_APPROVALS in held else [],
        [contract for contract in contracts if contract.is_hers_to_sign],
    )


def _lacks_an_offer(auction: ReserveAuction) -> bool:
    if auction.status is not ReserveStatus.OPEN or auction.pooled or auction.awaits_approval:
        return False
    return sum(bid.megawatts for bid in auction.bids) < auction.capacity
