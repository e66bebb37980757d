"""What a day's auction came to for her: energy, money and the achieved price, beside the market's."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from terminal.desk.desk import Desk
from terminal.exchange.api.day_ahead.results import Confirmation, GetResults, ListConfirmations
from terminal.market.amounts import mean, rounded
from terminal.market.offer import Side

_ZERO = Decimal(0)


@dataclass(frozen=True, slots=True)
class SideOutcome:
    side: Side
    megawatts: Sequence[Decimal]  # in each base interval
    energy: Decimal
    value: Decimal  # exact, before fees and VAT

    @property
    def achieved_price(self) -> Decimal:
        return rounded(self.value / self.energy)


@dataclass(frozen=True, slots=True)
class DayOutcome:
    day: date
    prices: Sequence[Decimal]
    sides: Sequence[SideOutcome]  # those on which she traded, sales first
    source: str = ""  # of a live desk's prices

    @property
    def base_price(self) -> Decimal:
        return rounded(mean(self.prices))

    @property
    def net_value(self) -> Decimal:
        """Sales less purchases."""
        return rounded(sum((one.side.sign * one.value for one in self.sides), _ZERO))


def sides_of(trades: Sequence[Confirmation], count: int) -> list[SideOutcome]:
    """Of each confirmation, only the latest version counts."""
    latest = {trade.id: trade for trade in sorted(trades, key=lambda trade: trade.version)}.values()
    outcomes = []
    for side in (Side.SELL, Side.BUY):
        own, megawatts = [trade for trade in latest if trade.side is side], [_ZERO] * count
        for trade in own:
            for index in range(trade.first - 1, trade.last):
                megawatts[index] += trade.quantity
        if energy := sum((trade.energy for trade in own), _ZERO):
            outcomes.append(SideOutcome(side, megawatts, energy, sum((t.value for t in own), _ZERO)))
    return outcomes


def outcome_of(desk: Desk, day: date, trades: Sequence[Confirmation] | None = None) -> DayOutcome | None:
    """None until the day has prices. The `trades` are asked for unless they are given."""
    from terminal.desk.prices.sources import real_prices_and_rate  # the feeds are slow to load

    profile = desk.profile
    if results := desk.call(GetResults(day)):
        prices = results.zones[profile.zone].prices
        trades = desk.call(ListConfirmations(day)) if trades is None else trades
        return DayOutcome(day, prices, sides_of(trades, len(prices)), results.source)
    published = real_prices_and_rate(desk, day)[0] if desk.is_live else None  # of a day without an offer
    if not published:
        return None
    return DayOutcome(day, published.at(profile.base_minutes).prices, (), published.source)
