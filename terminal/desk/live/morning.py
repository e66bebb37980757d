"""All that the live desk's first screen shows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any

from terminal.desk.desk import Desk
from terminal.desk.live.delivery import DeliveredDay, delivered_day
from terminal.desk.live.reminders import Reminder, reminders_for
from terminal.desk.offers.in_hand import InHand, in_hand
from terminal.exchange.api.gates import GetOverview
from terminal.exchange.api.interface import Request
from terminal.exchange.api.live import Company, ListCompanies, ListRecordedDays
from terminal.exchange.api.offers import (
    BiddingPosition,
    GetBiddingPosition,
    ListOffers,
    OfferStatus,
    PortalState,
)
from terminal.market.calendar import ONE_DAY
from terminal.market.terms import energy, megawatts
from terminal.text import msg

_DAYS_BACK = 7
_Asking = Callable[[Request[Any]], Any]


@dataclass(frozen=True, slots=True)
class SizedOffer:
    """The size is the draft's where there is one."""

    offer: InHand
    energy: Decimal | None
    highest: Decimal | None


@dataclass(frozen=True, slots=True)
class Morning:
    company: Company
    is_first: bool  # she has no draft, and no offer of the last week
    offers: Sequence[SizedOffer]  # from tomorrow on
    reminders: Sequence[Reminder]
    latest: DeliveredDay | None  # tomorrow once it has prices, and otherwise today
    unpriced: Sequence[date]  # of the last week's days with an offer, those whose results are overdue
    unmetered: Sequence[date]  # and those delivered that have no meter values


def morning_of(desk: Desk) -> Morning:
    overview = desk.call(GetOverview())
    today = desk.profile.date_of(overview.now)
    tomorrow = today + ONE_DAY
    ask: _Asking = cache(desk.call)  # an offer's terms are wanted several times
    offers = in_hand(ask, desk.files, tomorrow)
    is_open = overview.next_closure.day == tomorrow
    reminders = [
        reminder
        for day in sorted({tomorrow, *(offer.key.day for offer in offers)})
        for reminder in reminders_for(day, offers)
        if is_open or reminder.key
    ]
    for version in desk.call(ListOffers(first_day=today - _DAYS_BACK * ONE_DAY)):
        if (
            version.key.day <= today
            and version.status is OfferStatus.ACTIVE
            and version.portal is PortalState.EXPORTED
        ):
            text = msg(
                "{offer}: the estimate counts version {version}, which is not ticked as uploaded.",
                offer=version.key.label,
                version=version.version,
            )
            reminders.append(Reminder(text, version.key, version))
    days = desk.call(ListRecordedDays(today - _DAYS_BACK * ONE_DAY, tomorrow))
    bid_for = [day for day in days if day.has_offer]
    is_awaited = overview.next_stop.day == tomorrow
    return Morning(
        next(company for company in desk.call(ListCompanies()) if company.eic == desk.eic),
        not (offers or bid_for),
        [_sized(ask, offer) for offer in offers],
        reminders,
        next((delivered_day(desk, day) for day in reversed(days[-2:]) if day.prices), None),
        [d.day for d in bid_for if not d.prices and not (d.day == tomorrow and is_awaited)],
        [d.day for d in bid_for if d.day < today and not d.metered],
    )


def _sized(ask: _Asking, held: InHand) -> SizedOffer:
    position: BiddingPosition = ask(GetBiddingPosition(held.key))
    offer, terms = held.draft or (position.standing and position.standing.offer), position.terms
    if not offer:
        return SizedOffer(held, None, None)
    return SizedOffer(held, energy(offer, terms), max(megawatts(offer, terms)))
