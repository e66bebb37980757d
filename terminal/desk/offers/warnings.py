"""Gathers what the warnings need to know: her other offers, and recent prices."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date, timedelta

from terminal.analysis.warnings import Context, warnings_for
from terminal.auth.certificates import Role
from terminal.desk.desk import Desk
from terminal.desk.portfolio.origins import portfolio_warnings
from terminal.desk.prices.sources import PUBLISHED, exchange_source
from terminal.errors import UserError
from terminal.exchange.api.clock import GetOverview
from terminal.exchange.api.day_ahead.offers import GetBiddingPosition
from terminal.exchange.api.participants import ListParticipants
from terminal.market.offer import Offer
from terminal.market.problems import Problem, Rule
from terminal.market.terms import Terms
from terminal.xml.offer_reader import read_offer

_RECENT = timedelta(days=14)


def context_of(desk: Desk, day: date, together: Sequence[Offer] = ()) -> Context:
    """The offers that go `together` with hers take the place of their standing versions."""
    first, last = day - _RECENT, day + _RECENT
    standing = [detail.offer for detail in desk.standing_offers(first, last)]
    standing = list({other.key: other for other in (*standing, *together)}.values())
    prices = []
    with suppress(UserError):  # a damaged price file must not stand between her and the gate
        prices = [found for found in PUBLISHED.between(desk, first, day) if found.is_real or not desk.is_live]
    return Context(
        history=[other for other in standing if other.day != day],
        same_day=[other for other in standing if other.day == day],
        recent_prices=prices or exchange_source(desk).between(desk, first, day),
        next_day=desk.call(GetOverview()).next_closure.day,
        capacity=next(
            (p.registration.installed_capacity for p in desk.call(ListParticipants()) if desk.eic), None
        ),
    )


def warnings_for_offer(
    desk: Desk, offer: Offer, terms: Terms, together: Sequence[Offer] = ()
) -> tuple[Problem, ...]:
    return warnings_in(context_of(desk, offer.day, together), desk, offer, terms)


def warnings_in(context: Context, desk: Desk, offer: Offer, terms: Terms) -> tuple[Problem, ...]:
    try:
        of_portfolio = portfolio_warnings(desk, offer, terms)
    except UserError as error:  # a damaged file of the portfolio must not stand in her way either
        of_portfolio = [Problem(Rule.PORTFOLIO, error.message)]
    return (*of_portfolio, *warnings_for(offer, terms, context))


def warnings_for_file(desk: Desk, content: bytes) -> tuple[Problem, ...]:
    """None for a file with faults, which will be refused anyway."""
    document = read_offer(content, desk.profile)
    if document.offer is None or desk.role is not Role.TRADER:
        return ()
    terms = desk.call(GetBiddingPosition(document.offer.key)).terms
    return () if document.check(terms) else warnings_for_offer(desk, document.offer, terms)
