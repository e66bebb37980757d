"""Brings published rates and prices from the library to the live desk, and sums up a day's estimate."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from terminal.desk.desk import Desk
from terminal.desk.prices.sources import library_of
from terminal.errors import UserError
from terminal.exchange.api.live import ListDaysWithoutPrices, TakePrices, TakeRates
from terminal.exchange.api.money import ListRates
from terminal.exchange.api.results import Confirmation, GetResults, ListConfirmations, Results
from terminal.market.amounts import mean, rounded
from terminal.market.calendar import ONE_DAY
from terminal.market.offer import Side
from terminal.text import Message, msg


def take_published(desk: Desk, imported: Iterable[date] = (), *, also: date | None = None) -> list[Message]:
    """For the days that wait for prices, and for those just `imported` that had others. Gives what failed."""
    library, profile, failures = library_of(desk.home), desk.profile, []
    today = profile.date_of(desk.home.clock())
    banks = [
        (own, rate)
        for own in desk.call(ListRates())
        if own.rate_day and (rate := library.rate_for(own.day, profile))
    ]
    if rates := {bank.day: bank.rate for own, bank in banks if own.rate is None}:
        desk.call(TakeRates(rates))
    for own, bank in banks:
        if own.day > today and own.rate not in (None, bank.rate):
            text = msg(
                "You typed the rate {typed} for {day}, and the bank's is {bank}. "
                "Correct it under Currency rates.",
                typed=own.rate,
                day=own.day,
                bank=bank.rate,
            )
            failures.append(text)
    at_hand = {day for day in (today, today + ONE_DAY, also or today) if not desk.call(GetResults(day))}
    revised = {day for day in imported if desk.call(GetResults(day))}
    for day in sorted({*desk.call(ListDaysWithoutPrices()), *at_hand, *revised}):
        try:
            if (prices := library.get(day, profile)) and prices.is_real:
                desk.call(TakePrices(prices))
        except UserError as error:
            failures.append(error.message)
    return failures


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
