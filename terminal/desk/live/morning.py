"""What the live desk's record still lacks, for its first screen."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from terminal.desk.desk import Desk
from terminal.desk.live.old_exports import unrecorded_exports
from terminal.desk.live.reminders import Reminder, left_to_do, reminders_for
from terminal.desk.today.bidding import USUAL_DAYS, Bidding
from terminal.exchange.api.day_ahead.offers import PortalState
from terminal.exchange.api.live import (
    Company,
    ListCompanies,
    ListDaysWithoutPrices,
    ListUnmeteredDays,
)
from terminal.exchange.embedded.service import EmbeddedExchange
from terminal.market.calendar import ONE_DAY
from terminal.market.offer import OfferKey
from terminal.market.timetable import Milestone
from terminal.text import msg


@dataclass(frozen=True, slots=True)
class Morning:
    company: Company
    reminders: Sequence[Reminder]
    unpriced: Sequence[date]  # of the last week's days with an offer, those whose results are overdue
    unmetered: Sequence[date]  # and those delivered that lack meter values
    unrecorded: Mapping[OfferKey, int]  # the versions that release 0.1.0 exported for today or later
    of_others: dict[Company, list[Reminder]]  # about her other companies' offers for tomorrow


def morning_of(desk: Desk, bidding: Bidding) -> Morning:
    today, tomorrow, offers = bidding.day - ONE_DAY, bidding.day, [offer.held for offer in bidding.offers]
    reminders = [
        reminder
        for day in sorted({tomorrow, *(offer.key.day for offer in offers)})
        for reminder in reminders_for(day, offers)
        if reminder.key or (bidding.is_open and day == tomorrow)
    ]
    for version in bidding.earlier:
        if version.portal is PortalState.EXPORTED:
            text = msg(
                "{offer}: the estimate counts version {version}, which is not ticked as uploaded.",
                offer=version.key.label,
                version=version.version,
            )
            reminders.append(Reminder(text, version.key, version))
    bid_for = {version.key.day for version in bidding.earlier}
    if bidding.now >= bidding.timetable.times[Milestone.RESULTS]:
        bid_for |= {offer.key.day for offer in bidding.tomorrows if offer.held.standing}
    companies = {company.eic: company for company in desk.call(ListCompanies())}
    own = companies.pop(desk.eic)
    return Morning(
        own,
        reminders,
        [day for day in desk.call(ListDaysWithoutPrices()) if day in bid_for],
        desk.call(ListUnmeteredDays(today - USUAL_DAYS, today - ONE_DAY)),
        unrecorded_exports(desk, today),
        _of_others(desk, list(companies.values()), bidding),
    )


def _of_others(desk: Desk, companies: Sequence[Company], bidding: Bidding) -> dict[Company, list[Reminder]]:
    """Only offers that she has begun: a company may have nothing to bid. After the gate, only ticks."""
    assert isinstance(desk.exchange, EmbeddedExchange)
    found = {
        company: [one for one in reminders if (one.key if bidding.is_open else one.unticked)]
        for company, reminders in left_to_do(desk.home, desk.exchange, companies, bidding.day).items()
    }
    return {company: reminders for company, reminders in found.items() if reminders}
