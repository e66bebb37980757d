"""Days of imbalance prices: cut from timelines, converted, and laid over their older versions."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from decimal import Decimal

from terminal.feeds.timelines import Timeline
from terminal.feeds.whole_days import RESOLUTIONS
from terminal.market.amounts import rounded
from terminal.market.imbalance_prices import ImbalancePrices
from terminal.market.profile import MarketProfile

_Prices = tuple[Decimal | None, ...]


@dataclass(frozen=True, slots=True)
class ImbalanceTimelines:
    """What one publication says in one currency and at one resolution."""

    minutes: int
    currency: str | None
    source: str
    issued: datetime | None = None
    surplus: Timeline = field(default_factory=dict)
    deficit: Timeline = field(default_factory=dict)

    def days(self, profile: MarketProfile) -> Iterator[ImbalancePrices]:
        """Those that have any price, in order."""
        step = timedelta(minutes=self.minutes)
        for date in sorted({profile.date_of(start) for start in self.surplus.keys() | self.deficit.keys()}):
            day = profile.day(date)
            midnight = day.start
            starts = [midnight + index * step for index in range(day.count(self.minutes))]
            surplus, deficit = (tuple(map(side.get, starts)) for side in (self.surplus, self.deficit))
            yield ImbalancePrices(
                date, self.minutes, surplus, deficit, self.currency, self.source, self.issued
            )


def refined(prices: ImbalancePrices, minutes: int) -> ImbalancePrices:
    """At a resolution that is no coarser: each part of an interval has the interval's price."""
    parts = range(prices.minutes // minutes)
    split = _on_both_sides(prices, lambda side: tuple(price for price in side for _ in parts))
    return replace(split, minutes=minutes)


def converted(prices: ImbalancePrices, currency: str, rate: Decimal) -> ImbalancePrices:
    """From EUR, to the cent like day-ahead prices, so that two equal prices stay equal."""
    home = _on_both_sides(prices, lambda side: tuple(p if p is None else rounded(p * rate) for p in side))
    return replace(home, currency=currency)


def with_version(versions: Sequence[ImbalancePrices], new: ImbalancePrices) -> list[ImbalancePrices]:
    """A day's versions, the newest first. `new` is the newest, unless some were issued after it."""
    later = [n for n, old in enumerate(versions, 1) if old.issued and new.issued and old.issued > new.issued]
    place = max(later, default=0)
    return _still_showing([*versions[:place], new, *versions[place:]])


def overlaid(versions: Sequence[ImbalancePrices]) -> ImbalancePrices:
    """The first version, with its gaps filled from the following ones that are in its currency."""
    used = _still_showing([version for version in versions if version.currency == versions[0].currency])
    minutes = min(version.minutes for version in used)
    layers = [refined(version, minutes) for version in used]
    return replace(
        layers[0],
        surplus=_uppermost([layer.surplus for layer in layers]),
        deficit=_uppermost([layer.deficit for layer in layers]),
        source=" + ".join(dict.fromkeys(layer.source for layer in layers)),
    )


def _still_showing(versions: Sequence[ImbalancePrices]) -> list[ImbalancePrices]:
    """Drops each version whose intervals are all covered by earlier ones in the same currency."""
    showing = []
    covered: dict[str | None, set[int]] = {}
    for version in versions:
        finest = refined(version, min(RESOLUTIONS))
        priced = {index for index, price in enumerate(finest.surplus + finest.deficit) if price is not None}
        if not priced <= covered.setdefault(version.currency, set()):
            covered[version.currency] |= priced
            showing.append(version)
    return showing


def _uppermost(layers: list[_Prices]) -> _Prices:
    return tuple(next((p for p in prices if p is not None), None) for prices in zip(*layers, strict=True))


def _on_both_sides(prices: ImbalancePrices, change: Callable[[_Prices], _Prices]) -> ImbalancePrices:
    return replace(prices, surplus=change(prices.surplus), deficit=change(prices.deficit))
