"""What the live desk's record still lacks, for its first screen."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from terminal.desk.desk import Desk
from terminal.desk.live.old_exports import unrecorded_exports
from terminal.desk.live.reminders import Reminder, left_to_do, reminders_for
from terminal.desk.today.bidding import USUAL_DAYS, Bidding
from terminal.exchange.api.clock import GetOverview
from terminal.exchange.api.day_ahead.offers import PortalState
from terminal.exchange.api.live import Company, ListCompanies, ListRecordedDays
from terminal.exchange.embedded.service import EmbeddedExchange
from terminal.market.calendar import ONE_DAY
from terminal.market.offer import OfferKey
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
    bid_for = [day for day in desk.call(ListRecordedDays(today - USUAL_DAYS, tomorrow)) if day.has_offer]
    is_awaited = desk.call(GetOverview()).next_stop.day == tomorrow
    companies = {company.eic: company for company in desk.call(ListCompanies())}
    own = companies.pop(desk.eic)
    return Morning(
        own,
        reminders,
        [d.day for d in bid_for if not d.prices and not (d.day == tomorrow and is_awaited)],
        [d.day for d in bid_for if d.day < today and d.lacks_meter_values],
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
