"""Simulated participants. Their offers depend on the market and the day alone, so a rehearsal repeats.

Demand has a morning and an evening peak and is lower at weekends; the sun follows the season. Prices are
multiples of the profile's `practice.price_level`, and quantities are shares of its `practice.demand`.
"""

import math
import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from terminal.market.amounts import rounded
from terminal.market.offer import Block, Offer, Side, Step
from terminal.market.profile import MarketProfile
from terminal.market.rules import PriceScale

_Pairs = list[tuple[float, float]]  # (price as a multiple of the level, quantity as a share of demand)
_ANY_PRICE = 1e6


@dataclass(frozen=True, slots=True)
class Bidder:
    code: str  # no EIC, so that it can never be a real participant's
    name: str
    zone: str


def bidder_for(role: str, zone: str) -> Bidder:
    return Bidder(f"SIM-{zone}-{role.split()[0].upper()}", f"Simulated {role} ({zone})", zone)


def offers(profile: MarketProfile, day: date, scale: PriceScale) -> Iterator[tuple[Bidder, Offer]]:
    for index, zone in enumerate(profile.zones):
        level = (1.0, 1.12, 0.93)[index % 3]
        bidders = _Zone(profile, day, scale, zone, level, size=0.6 if index else 1.0)
        yield from bidders.offers() if not index or zone in profile.neighbours else bidders.few_offers()


def _bell(hour: float, peak: float, width: float) -> float:
    return math.exp(-(((hour - peak) / width) ** 2))


class _Zone:
    def __init__(
        self, profile: MarketProfile, day: date, scale: PriceScale, zone: str, level: float, size: float
    ) -> None:
        self._profile, self._day, self._scale, self._zone = profile, day, scale, zone
        self._chance = random.Random(f"{day}/{zone}")
        weather = random.Random(f"{day}/weather")  # shared by all zones
        self._level = float(profile.practice.price_level) * level * weather.uniform(0.92, 1.1)
        self._demand = float(profile.practice.demand) * size
        self._summer = (1 - math.cos((day.timetuple().tm_yday + 10) / 365 * 2 * math.pi)) / 2
        self._sunshine = weather.uniform(0.7, 1.0) * (0.46 + 0.3 * self._summer)
        self._wind, self._wind_turn = weather.uniform(0.03, 0.13), weather.uniform(0, 2 * math.pi)
        self._activity = 0.93 if day.weekday() >= 5 else 1.0

    def offers(self) -> Iterator[tuple[Bidder, Offer]]:
        fine, coarse = self._profile.base_minutes, max(self._profile.resolutions)
        middle = sorted(self._profile.resolutions)[len(self._profile.resolutions) // 2]
        yield self._offer("supplier", Side.BUY, fine, self._supplier)
        yield self._offer("industry", Side.BUY, middle, lambda _: [(2.6, 0.05), (0.7, 0.04), (0.25, 0.05)])
        yield self._offer("battery", Side.BUY, fine, lambda _: self._ladder((0.5, 0.3, 0.12, 0.03), 0.035))
        yield self._offer("baseload plant", Side.SELL, coarse, lambda _: [(-0.1, 0.34)])
        yield self._offer("solar park", Side.SELL, fine, self._solar)
        yield self._offer("wind farm", Side.SELL, fine, self._wind_farm)
        yield self._offer("hydro plant", Side.SELL, fine, self._hydro)
        yield self._offer("gas plant", Side.SELL, coarse, lambda _: [(1.05, 0.06), (1.4, 0.06), (3.5, 0.4)])
        yield self._offer("coal plant", Side.SELL, coarse, lambda _: [(1.7, 0.04)], self._coal_blocks())

    def few_offers(self) -> Iterator[tuple[Bidder, Offer]]:
        """For a distant zone, which only has to answer the region's prices."""
        fine = self._profile.base_minutes
        yield self._offer("supplier", Side.BUY, fine, lambda hour: self._supplier(hour)[:1])
        yield self._offer("hydro plant", Side.SELL, fine, self._whole_fleet)

    def _whole_fleet(self, _hour: float) -> _Pairs:
        return [(0.1, 0.5), *self._ladder((0.6, 0.85, 1.05, 1.3), 0.16), (2.2, 0.5)]

    def _supplier(self, hour: float) -> _Pairs:
        shape = 0.7 + 0.17 * _bell(hour, 8, 2.2) + 0.13 * _bell(hour, 13, 4) + 0.32 * _bell(hour, 18.6, 2.6)
        load = shape * self._activity * self._chance.uniform(0.99, 1.01)
        return [(_ANY_PRICE, load), *self._ladder((1.25, 0.9), 0.025)]

    def _solar(self, hour: float) -> _Pairs:
        angle = (hour - 11.8 - 0.6 * self._summer) / (4.4 + 3 * self._summer)
        output = self._sunshine * math.cos(angle * math.pi / 2) if abs(angle) < 1 else 0
        return [(-0.04, 0.6 * output), (0.02, 0.4 * output)]

    def _wind_farm(self, hour: float) -> _Pairs:
        return [(0.0, self._wind * (1 + 0.35 * math.sin(hour / 5 + self._wind_turn)))]

    def _hydro(self, _hour: float) -> _Pairs:
        return self._ladder((0.4, 0.58, 0.72, 0.82, 0.91, 1.0, 1.12, 1.27, 1.5, 1.85, 2.4), 0.052)

    def _ladder(self, prices: tuple[float, ...], share: float) -> _Pairs:
        vary = self._chance.uniform
        return [(price * vary(0.97, 1.03), share * vary(0.85, 1.15)) for price in prices]

    def _coal_blocks(self) -> tuple[Block, ...]:
        """One block for each system definition; the second is a child of the first."""
        return tuple(
            Block(
                f"BLB_{number}",
                definition.name,
                self._price(self._chance.uniform(0.7, 1.05)),
                min(self._quantity(0.025), self._profile.blocks.max_quantity),
                "BLB_1" if number == 2 else None,
            )
            for number, definition in enumerate(self._profile.system_blocks(), 1)
            if definition.span.intervals(self._profile.day(self._day), max(self._profile.resolutions))
        )

    def _offer(
        self,
        role: str,
        side: Side,
        minutes: int,
        pairs: Callable[[float], _Pairs],
        blocks: tuple[Block, ...] = (),
    ) -> tuple[Bidder, Offer]:
        steps = []
        for interval in self._profile.day(self._day).intervals(minutes):
            curve: dict[Decimal, Decimal] = {}  # prices meet where the scale cuts them off
            for multiple, share in pairs((interval.clock_start + minutes / 2) / 60):
                price = self._price(multiple)
                curve[price] = curve.get(price, 0) + self._quantity(share)
            steps += [Step(interval.number, price, quantity) for price, quantity in curve.items() if quantity]
        return bidder_for(role, self._zone), Offer(self._day, side, minutes, tuple(steps), blocks)

    def _price(self, multiple: float) -> Decimal:
        price = rounded(Decimal(multiple * self._level), self._profile.price_decimals)
        return min(max(price, self._scale.low), self._scale.high)

    def _quantity(self, share: float) -> Decimal:
        return rounded(Decimal(share * self._demand), self._profile.quantity_decimals)
