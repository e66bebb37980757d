"""Gathers what the warnings need to know: her other offers, and recent prices."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import timedelta

from terminal.analysis.warnings import Context, warnings_for
from terminal.auth.certificates import Role
from terminal.desk.desk import Desk
from terminal.desk.portfolio.origins import portfolio_warnings
from terminal.desk.prices.sources import PUBLISHED, exchange_source
from terminal.errors import UserError
from terminal.exchange.api.gates import GetOverview
from terminal.exchange.api.offers import GetBiddingPosition
from terminal.exchange.api.participants import ListParticipants
from terminal.market.offer import Offer
from terminal.market.problems import Problem, Rule
from terminal.market.terms import Terms
from terminal.xml.offer_reader import read_offer

_RECENT = timedelta(days=14)


def warnings_for_offer(
    desk: Desk, offer: Offer, terms: Terms, together: Sequence[Offer] = ()
) -> tuple[Problem, ...]:
    """The offers that go `together` with it take the place of their standing versions."""
    first, last = offer.day - _RECENT, offer.day + _RECENT
    standing = [detail.offer for detail in desk.standing_offers(first, last)]
    standing = list({other.key: other for other in (*standing, *together)}.values())
    prices = []
    with suppress(UserError):  # a damaged price file must not stand between her and the gate
        prices = [day for day in PUBLISHED.between(desk, first, offer.day) if day.is_real or not desk.is_live]
    context = Context(
        history=[other for other in standing if other.day != offer.day],
        same_day=[other for other in standing if other.day == offer.day],
        recent_prices=prices or exchange_source(desk).between(desk, first, offer.day),
        next_day=desk.call(GetOverview()).next_closure.day,
        capacity=next(
            (p.registration.installed_capacity for p in desk.call(ListParticipants()) if desk.eic), None
        ),
    )
    try:
        of_portfolio = portfolio_warnings(desk, offer, terms)
    except UserError as error:  # nor must a damaged file of the portfolio
        of_portfolio = [Problem(Rule.PORTFOLIO, error.message)]
    return (*of_portfolio, *warnings_for(offer, terms, context))


def warnings_for_file(desk: Desk, content: bytes) -> tuple[Problem, ...]:
    """None for a file with faults, which will be refused anyway."""
    document = read_offer(content, desk.profile)
    if document.offer is None or desk.role is not Role.TRADER:
        return ()
    terms = desk.call(GetBiddingPosition(document.offer.key)).terms
    return () if document.check(terms) else warnings_for_offer(desk, document.offer, terms)
