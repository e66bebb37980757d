"""A battery, as its owner describes it."""

from dataclasses import dataclass, replace
from decimal import Decimal

from terminal.errors import UserError
from terminal.market.amounts import fits
from terminal.market.offer import Side
from terminal.market.rules import PriceScale
from terminal.text import Message, msg

ZERO = Decimal(0)
ENERGY_PLACES, EFFICIENCY_PLACES = 3, 6
MAX_POWER, MAX_ENERGY, MAX_CYCLES, MAX_WEAR = 10_000, 100_000, 100, 100_000

_LEAST = Decimal("0.001")


@dataclass(frozen=True, slots=True)
class Battery:
    """Its power is at the meter, and its whole loss is taken on charging."""

    power: Decimal  # MW, either way
    energy: Decimal  # MWh that it can hold, and give back
    efficiency: Decimal  # of the round trip
    start: Decimal = ZERO  # MWh held as the day starts
    end: Decimal = ZERO
    cycles: Decimal | None = None  # a day may discharge this many times its energy
    wear: Decimal = ZERO  # the cost of each MWh discharged

    def __post_init__(self) -> None:
        _check(msg("The power in MW"), self.power, _LEAST, MAX_POWER)
        _check(msg("The energy in MWh"), self.energy, _LEAST, MAX_ENERGY)
        _check(msg("The efficiency, like 0.88,"), self.efficiency, Decimal("0.01"), 1, EFFICIENCY_PLACES)
        _check(msg("The charge at the start, in MWh,"), self.start, ZERO, self.energy)
        _check(msg("The charge at the end, in MWh,"), self.end, ZERO, self.energy)
        _check(msg("The cost of wear"), self.wear, ZERO, MAX_WEAR, 2)
        if self.cycles is not None:
            _check(msg("The cycle limit"), self.cycles, ZERO, MAX_CYCLES)

    @property
    def discharge_limit(self) -> Decimal | None:
        """MWh a day."""
        return None if self.cycles is None else self.cycles * self.energy

    def in_ticks(self, tick: Decimal) -> "Battery":
        """With only the power that can be bid."""
        if self.power < tick:
            raise UserError(msg("The power is below {tick} MW, the least that can be bid.", tick=tick))
        return replace(self, power=self.power // tick * tick)

    def reach(self, hours: Decimal) -> tuple[Decimal, Decimal]:
        """The least and the most that it can hold after so many hours."""
        out = self.power * hours
        if self.discharge_limit is not None:
            out = min(out, self.discharge_limit)
        most = self.start + self.power * hours * self.efficiency
        return max(self.start - out, ZERO), min(most, self.energy)

    def stored(self, sold: Decimal) -> Decimal:
        """What the charge gains when so many MWh pass the meter. A purchase is negative."""
        return -sold if sold > 0 else -sold * self.efficiency

    def unreachable_end(self) -> UserError:
        return UserError(
            msg(
                "The battery cannot go from {start} to {end} MWh in a day, within its power and its cycle "
                "limit. Change the charge at the start or at the end.",
                start=self.start,
                end=self.end,
            )
        )


@dataclass(frozen=True, slots=True)
class LimitPrices:
    """A side without one takes any price."""

    buy: Decimal | None = None
    sell: Decimal | None = None

    def __bool__(self) -> bool:
        return self.buy is not None or self.sell is not None

    def trades(self, megawatts: Decimal, price: Decimal) -> bool:
        """A step at the price counts as filled, as in a backtest."""
        if megawatts > 0:
            return self.sell is None or price >= self.sell
        return self.buy is None or price <= self.buy

    def bid(self, side: Side, scale: PriceScale) -> Decimal:
        if side is Side.SELL:
            return scale.low if self.sell is None else self.sell
        return scale.high if self.buy is None else self.buy


ANY_PRICES = LimitPrices()


def _check(
    figure: Message, value: Decimal, low: Decimal, high: Decimal | int, places: int = ENERGY_PLACES
) -> None:
    if not (value.is_finite() and low <= value <= high and fits(value, places)):
        raise UserError(
            msg(
                "{figure} must be from {low} to {high}, with at most {places} decimals. It is {value}.",
                figure=figure,
                low=low,
                high=high,
                places=places,
                value=value,
            )
        )
