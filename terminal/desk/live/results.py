"""Brings published rates and prices from the library to the live desk, and sums up a day's estimate."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from terminal.desk.desk import Desk
from terminal.desk.prices.sources import library_of
from terminal.errors import UserError
from terminal.exchange.api.day_ahead.results import Confirmation, GetResults, ListConfirmations, Results
from terminal.exchange.api.live import ListDaysWithoutPrices, TakePrices, TakeRates
from terminal.exchange.api.money import ListRates
from terminal.market.amounts import mean, rounded
from terminal.market.calendar import ONE_DAY
from terminal.market.offer import Side
from terminal.market.prices import PUBLISHERS
from terminal.market.timetable import Milestone, Timetable
from terminal.text import Message

_OLDEST = timedelta(days=400)  # of the days of a long history, which are taken though nothing waits for them


def take_published(desk: Desk, imported: Collection[date] = ()) -> list[Message]:
    """Gives what failed. The bank's rate replaces a typed one.

    A publisher's prices are taken for the days that wait for them. Those of a sheet may be a forecast, so
    they are taken only where she has just `imported` them here, and once that day's results are due.
    """
    library, profile, failures = library_of(desk.home), desk.profile, []
    serving = ((own, library.rate_for(own.day, profile)) for own in desk.call(ListRates()) if own.rate_day)
    if rates := {bank.day: bank.rate for own, bank in serving if bank and bank.rate != own.rate}:
        desk.call(TakeRates(rates))
    now = desk.home.clock()
    today = profile.date_of(now)
    at_hand = {day for day in (today, today + ONE_DAY) if not _has_publishers_prices(desk, day)}
    chosen = {day for day in imported if day > today - _OLDEST or desk.call(GetResults(day))}
    for day in sorted({*desk.call(ListDaysWithoutPrices()), *at_hand, *chosen}):
        try:
            if not ((prices := library.get(day, profile)) and prices.is_real):
                continue
            is_due = Timetable.plan(profile, day, {}).times[Milestone.RESULTS] <= now
            if prices.source in PUBLISHERS or (day in imported and is_due):
                desk.call(TakePrices(prices))
        except UserError as error:
            failures.append(error.message)
    return failures


def _has_publishers_prices(desk: Desk, day: date) -> bool:
    return (results := desk.call(GetResults(day))) is not None and results.source in PUBLISHERS


@dataclass(frozen=True, slots=True)
class DayEstimate:
    results: Results
    prices: Sequence[Decimal]
    trades: Sequence[Confirmation]

    def energy(self, side: Side) -> Decimal:
        return sum((trade.energy for trade in self.trades if trade.side is side), Decimal(0))

    @property
    def value(self) -> Decimal:
        """Sales less purchases, before fees and VAT."""
        return rounded(sum((trade.side.sign * trade.value for trade in self.trades), Decimal(0)))

    def is_at_price(self, trade: Confirmation) -> bool:
        """Some of it was bid exactly at the price, and the real exchange may have cut that."""
        price = mean(self.prices[trade.first - 1 : trade.last])
        return any(pair.filled and pair.price == price for pair in trade.pairs)


def estimate_of(desk: Desk, day: date) -> DayEstimate | None:
    if not (results := desk.call(GetResults(day))):
        return None
    trades = [trade for trade in desk.call(ListConfirmations(day)) if trade.quantity]
    return DayEstimate(results, results.zones[desk.profile.zone].prices, trades)
