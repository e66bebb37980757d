"""What waits for her on an exchange, besides her offers."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from terminal.desk.desk import Desk
from terminal.desk.imbalance.open_matters import OpenWithTheTso, open_with_the_tso
from terminal.desk.today.duties import Duties, duties_of
from terminal.exchange.api.bilateral.auctions import Deal, DealStatus, ListDeals, ListPenalties, Penalty
from terminal.exchange.api.objections import ListObjections, Objection
from terminal.market.calendar import LAST_DAY
from terminal.market.rules import BilateralRules

_ANSWER_STAYS = timedelta(days=3)


@dataclass(frozen=True, slots=True)
class Waiting:
    unsigned: Sequence[Deal]
    unpaid: Sequence[Penalty]
    answered: Sequence[Objection]
    after_trading: OpenWithTheTso
    duties: Duties


def awaits_signature(deal: Deal) -> bool:
    return deal.status is DealStatus.UNSIGNED and deal.own_side not in deal.signed_by


def waiting_for(desk: Desk, now: datetime) -> Waiting:
    has_contracts = desk.profile.markets_of(BilateralRules)
    deals = desk.call(ListDeals(desk.profile.date_of(now), LAST_DAY)) if has_contracts else []
    penalties = desk.call(ListPenalties()) if has_contracts else []
    return Waiting(
        [deal for deal in deals if awaits_signature(deal)],
        [penalty for penalty in penalties if penalty.paid is None and penalty.own_share is None],
        [one for one in desk.call(ListObjections()) if one.answered and now - one.answered < _ANSWER_STAYS],
        open_with_the_tso(desk, desk.profile.date_of(now)),
        duties_of(desk),
    )
