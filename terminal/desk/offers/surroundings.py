"""What the editor shows beside a draft: her forecast, recent prices, and what it would trade at them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal

from terminal.analysis.backtest import DayResult, backtest
from terminal.analysis.warnings import Context
from terminal.desk.desk import Desk
from terminal.desk.offers.warnings import context_of, warnings_in
from terminal.desk.offers.what_if import simulated_prices
from terminal.desk.portfolio.origins import OfferOrigin, origin_of
from terminal.desk.portfolio.totals import company_forecasts
from terminal.errors import UserError
from terminal.market.amounts import mean, rounded
from terminal.market.calendar import ONE_DAY, same_clock_times
from terminal.market.offer import Offer, OfferKey
from terminal.market.prices import DayPrices
from terminal.market.problems import Problem
from terminal.market.profile import MarketProfile
from terminal.market.terms import Terms

_RECENT_DAYS = 7


@dataclass(frozen=True, slots=True)
class Surroundings:
    context: Context = field(default_factory=Context)
    forecast: Sequence[Decimal] = ()  # MW in each base interval
    prices: DayPrices | None = None  # the mean of recent days, laid on this one by clock time
    days: int = 0  # that went into the mean


@dataclass(frozen=True, slots=True)
class Prospects:
    warnings: Sequence[Problem] = ()
    at_recent_prices: DayResult | None = None
    origin: OfferOrigin | None = None  # where it was prepared from the portfolio


def surroundings_of(desk: Desk, key: OfferKey, terms: Terms) -> Surroundings:
    profile, context, forecast = desk.profile, context_of(desk, key.day), None
    with suppress(UserError):  # a damaged forecast is set aside, and the editor does without it
        forecast = company_forecasts(desk.files, profile, key.day).get(key.side)
    recent = [day for day in context.recent_prices if day.day < key.day and day.currency == profile.currency]
    if not recent and desk.exchange.info.practice and terms.scale:  # it has held no auction yet
        prices = simulated_prices(profile, key.day - ONE_DAY, terms.scale)
        recent = [DayPrices(key.day - ONE_DAY, profile.base_minutes, prices, profile.currency, "", True)]
    recent = sorted(recent, key=lambda day: day.day)[-_RECENT_DAYS:]
    return Surroundings(context, forecast or (), mean_day(recent, key, profile), len(recent))


def mean_day(days: Sequence[DayPrices], key: OfferKey, profile: MarketProfile) -> DayPrices | None:
    """None if some time of the day has no price, as after a lone day that dropped an hour."""
    minutes = profile.base_minutes
    target = profile.day(key.day).intervals(minutes)
    found: list[list[Decimal]] = [[] for _ in target]
    for day in days:
        prices = day.at(minutes).prices
        for known, matches in zip(
            found, same_clock_times(profile.day(day.day).intervals(minutes), target), strict=True
        ):
            known += (prices[match.number - 1] for match in matches)
    if not all(found):
        return None
    means = tuple(rounded(mean(known)) for known in found)
    return DayPrices(key.day, minutes, means, profile.currency, days[-1].source, days[-1].simulated)


def at_resolution(values: Sequence[Decimal], count: int) -> list[Decimal]:
    """The means of base intervals, for an offer with `count` longer ones."""
    width = len(values) // count
    return [mean(values[start : start + width]) for start in range(0, len(values), width)] if width else []


def prospects_of(desk: Desk, offer: Offer, terms: Terms, surroundings: Surroundings) -> Prospects:
    result = origin = None
    with suppress(UserError):  # the warnings say what is wrong with the portfolio's files
        origin = origin_of(desk.files, offer, terms)
    if surroundings.prices and (offer.steps or offer.blocks):
        with suppress(UserError):  # the editor shows the fault already
            result = backtest(offer, terms, [surroundings.prices]).days[0]
    return Prospects(warnings_in(surroundings.context, desk, offer, terms), result, origin)
