"""One day's market prices, where they came from, and the indices that exchanges publish with them."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from terminal.errors import UserError
from terminal.market.amounts import RATE_PLACES, checked_rate, mean, plain, rounded
from terminal.market.blocks import ClockSpan
from terminal.market.profile import MarketProfile
from terminal.text import Message, msg

EURO = "EUR"
PUBLISHERS = ("OPCOM", "ENTSO-E")
OUR_EXCHANGE = "PZU Terminal"  # the source of prices that a practice or a served exchange has cleared
PEAK = ClockSpan(8 * 60, 20 * 60)


@dataclass(frozen=True, slots=True)
class DayPrices:
    """A price for every interval of one delivery day, on the market's clock."""

    day: date
    minutes: int
    prices: tuple[Decimal, ...]
    currency: str | None  # None: nobody has named it
    source: str
    simulated: bool = False
    other_zone: str | None = None  # the bidding zone, where it is not the market's own
    rate: Decimal | None = None  # at which the prices were converted; None where they are as published

    @property
    def is_real(self) -> bool:
        """Whether they can be those of the real market in which she trades."""
        return not (self.simulated or self.other_zone or self.source == OUR_EXCHANGE)

    @property
    def label(self) -> Message:
        """Where the prices come from, with all that sets them apart from the market's real ones."""
        label = msg("Simulated") if self.simulated else msg("{source}", source=self.source)
        if self.other_zone:
            label = msg("{source}, another bidding zone ({zone})", source=label, zone=self.other_zone)
        if self.rate:
            label = msg("{source}, converted at {rate}", source=label, rate=plain(self.rate, RATE_PLACES))
        return label

    def at(self, minutes: int) -> "DayPrices":
        """The day at another resolution. Means are exact, so they may have more than two decimals."""
        if minutes == self.minutes:
            return self
        if minutes > self.minutes:
            width = minutes // self.minutes
            prices = [mean(self.prices[i : i + width]) for i in range(0, len(self.prices), width)]
        else:
            prices = [price for price in self.prices for _ in range(self.minutes // minutes)]
        return replace(self, minutes=minutes, prices=tuple(prices))

    def named_currency(self) -> str:
        if self.currency is None:
            raise UserError(
                msg("The prices of {day} do not say which currency they are in. Name it.", day=self.day)
            )
        return self.currency

    def converted(self, currency: str, rate: Decimal) -> "DayPrices":
        """From EUR to the home currency or back, to the cent. `rate` is the home currency for one EUR."""
        if currency == self.named_currency():
            return self
        if EURO not in (currency, self.currency):
            raise UserError(
                msg("A rate for the euro cannot turn {old} into {new}.", old=self.currency, new=currency)
            )
        checked_rate(rate)
        prices = tuple(rounded(price / rate if currency == EURO else price * rate) for price in self.prices)
        return replace(self, prices=prices, currency=currency, rate=rate)


@dataclass(frozen=True, slots=True)
class Indices:
    base: Decimal
    peak: Decimal
    off_peak: Decimal


def indices(prices: DayPrices, profile: MarketProfile) -> Indices:
    """Plain means, to the cent: of the day, of 08:00–20:00 on the clock, and of the rest."""
    peak = PEAK.intervals(profile.day(prices.day), prices.minutes)
    every, start, stop = prices.prices, peak.start - 1, peak.stop - 1
    return Indices(
        *(rounded(mean(part)) for part in (every, every[start:stop], every[:start] + every[stop:]))
    )
