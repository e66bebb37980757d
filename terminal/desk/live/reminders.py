"""What must still be done before the real gate closes. It needs no key, so it works behind the lock."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial
from typing import TYPE_CHECKING

from terminal.desk.company_files import CompanyFiles
from terminal.desk.home import Home
from terminal.desk.offers.in_hand import InHand, in_hand
from terminal.exchange.api.clock import GetOverview, Stop
from terminal.exchange.api.day_ahead.offers import OfferVersion, PortalState
from terminal.exchange.api.live import Company, ListCompanies
from terminal.market.offer import OfferKey
from terminal.market.parties import is_practice_eic
from terminal.text import Message, msg

if TYPE_CHECKING:
    from terminal.exchange.embedded.service import EmbeddedExchange

NEAR_GATE = timedelta(minutes=60)


@dataclass(frozen=True, slots=True)
class Reminder:
    text: Message
    key: OfferKey | None = None  # of the offer that it is about
    unticked: OfferVersion | None = None


def reminders_for(day: date, offers: Sequence[InHand]) -> Iterator[Reminder]:
    offers = [offer for offer in offers if offer.key.day == day]
    if not any(offer.standing or offer.draft for offer in offers):
        yield Reminder(msg("There is no offer for {day}.", day=day))
    for offer in offers:
        label, standing = offer.key.label, offer.standing
        if offer.draft and standing:
            text = msg(
                "{offer} has changed since version {version} was exported.",
                offer=label,
                version=standing.version,
            )
            yield Reminder(text, offer.key)
        elif offer.draft:
            yield Reminder(msg("{offer} is not exported yet.", offer=label), offer.key)
        if standing and (scale := offer.off_scale):
            text = msg(
                "{offer}: version {version} has prices outside the day's scale, {low} to {high}.",
                offer=label,
                version=standing.version,
                low=scale.low,
                high=scale.high,
            )
            yield Reminder(text, offer.key)
        if standing and standing.portal is PortalState.EXPORTED:
            text = msg(
                "{offer}: version {version} is not ticked as uploaded.", offer=label, version=standing.version
            )
            yield Reminder(text, offer.key, standing)


def near_the_gate(home: Home) -> tuple[Stop, dict[Company, list[Reminder]]]:
    """The next gate and, if it is near, each company that has something left to do."""
    with closing(home.open_exchange(live=True)) as live_desk:
        companies = live_desk.glance(ListCompanies())
        gate = live_desk.glance(GetOverview(), companies[0].eic).next_closure
        is_near = gate.time - home.clock() <= NEAR_GATE
        return gate, left_to_do(home, live_desk, companies, gate.day) if is_near else {}


def left_to_do(
    home: Home, live_desk: "EmbeddedExchange", companies: Sequence[Company], day: date
) -> dict[Company, list[Reminder]]:
    """For each of the companies that has anything left. One without a real EIC cannot export."""
    found = {}
    for company in (company for company in companies if not is_practice_eic(company.eic)):
        files = CompanyFiles(home.companies.folder(live_desk.info.profile.code, company.eic))
        offers = in_hand(partial(live_desk.glance, company=company.eic), files, day)
        if reminders := list(reminders_for(day, offers)):
            found[company] = reminders
    return found
