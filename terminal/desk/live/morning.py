"""What the live desk's record still lacks, for its first screen."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from terminal.desk.desk import Desk
from terminal.desk.live.old_exports import unrecorded_exports
from terminal.desk.live.reminders import Reminder, reminders_for
from terminal.desk.today.bidding import USUAL_DAYS, Bidding
from terminal.exchange.api.clock import GetOverview
from terminal.exchange.api.day_ahead.offers import PortalState
from terminal.exchange.api.live import Company, ListCompanies, ListRecordedDays
from terminal.market.calendar import ONE_DAY
from terminal.market.offer import OfferKey
from terminal.text import msg


@dataclass(frozen=True, slots=True)
class Morning:
    company: Company
    reminders: Sequence[Reminder]
    unpriced: Sequence[date]  # of the last week's days with an offer, those whose results are overdue
    unmetered: Sequence[date]  # and those delivered that have no meter values
    unrecorded: Mapping[OfferKey, int]  # the versions that release 0.1.0 exported for today or later


def morning_of(desk: Desk, bidding: Bidding) -> Morning:
    today, tomorrow, offers = bidding.day - ONE_DAY, bidding.day, [offer.held for offer in bidding.offers]
    reminders = [
        reminder
        for day in sorted({tomorrow, *(offer.key.day for offer in offers)})
        for reminder in reminders_for(day, offers)
        if bidding.is_open or reminder.key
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
    return Morning(
        next(company for company in desk.call(ListCompanies()) if company.eic == desk.eic),
        reminders,
        [d.day for d in bid_for if not d.prices and not (d.day == tomorrow and is_awaited)],
        [d.day for d in bid_for if d.day < today and not d.metered],
        unrecorded_exports(desk, today),
    )
