"""Everything that differs between markets, or from one year to the next."""

import tomllib
from dataclasses import dataclass
from datetime import date, datetime, time
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from typing import Annotated, Any, Literal
from zoneinfo import ZoneInfo

import msgspec

from terminal.errors import UserError
from terminal.market.amounts import rounded
from terminal.market.blocks import BlockDefinition, ClockSpan
from terminal.market.calendar import DeliveryDay, load_zone, moment_text
from terminal.market.dated import Dated
from terminal.text import msg

Count = Annotated[int, msgspec.Meta(ge=1, le=1000)]
Places = Annotated[int, msgspec.Meta(ge=0, le=3)]


class _Section(msgspec.Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """A misspelt key in an override is an error, not a setting that silently does nothing."""


class BlockLimits(_Section, frozen=True, kw_only=True):
    min_intervals: Count
    min_quantity: Decimal
    max_quantity: Decimal
    max_count: Count
    max_linked: Count
    max_generations: Count
    definitions: dict[str, str]


class GateTimes(_Section, frozen=True, kw_only=True):
    """Clock times on the day before delivery."""

    days_ahead: Count
    trading_hours: tuple[time, time] | None = None
    offers_open: time
    capacities: time | None = None
    offers_close: time
    empty_book_minutes: int = 0
    results: time
    objection_minutes: Count
    notifications: time
    reopen_minutes: Count
    late_notifications: dict[str, time] = msgspec.field(default_factory=dict)


class BookLimits(_Section, frozen=True, kw_only=True):
    """Of a continuous market, intraday or bilateral."""

    price_min: Decimal
    price_max: Decimal
    max_quantity: Decimal
    max_basket: Annotated[int, msgspec.Meta(ge=1, le=200)]
    far_price: Decimal  # a price this share away from the market draws a warning


class IntradayRules(BookLimits, frozen=True, kw_only=True):
    opens: time  # on the day before delivery
    close_minutes: Annotated[int, msgspec.Meta(ge=0, le=600)]  # before delivery
    min_peak: Decimal
    max_block_hours: Annotated[int, msgspec.Meta(ge=1, le=27)]


class BilateralRules(BookLimits, frozen=True, kw_only=True):
    closes: time  # continuous negotiation of a product, on the day before its delivery
    years_ahead: Annotated[int, msgspec.Meta(ge=1, le=10)]
    session: time
    notice_days: Count  # banking days from an auction's publication to its session
    whole_only_limit: Decimal
    improvement_percent: Decimal
    penalty: Decimal
    suspension_days: Count


class ScheduleTimes(_Section, frozen=True, kw_only=True):
    """For bilateral notifications, on the day before delivery."""

    notify_by: time
    correct_by: time


class PracticeFigures(_Section, frozen=True, kw_only=True):
    rate: Decimal | None = None
    guarantee: Decimal
    price_level: Decimal
    demand: Decimal


@dataclass(frozen=True, slots=True)
class PriceScale:
    low: Decimal
    high: Decimal

    def __contains__(self, price: Decimal) -> bool:
        return self.low <= price <= self.high


class MarketProfile(_Section, frozen=True, kw_only=True):
    code: str
    zone: str
    zone_eic: str
    exchange_eic: str
    tso_eic: str
    neighbours: tuple[str, ...] = ()

    timezone: str
    clock_name: str
    local_timezone: str
    bank_holidays: str

    resolutions: Annotated[tuple[Literal[15, 30, 60], ...], msgspec.Meta(min_length=1)]
    currency: str
    price_decimals: Literal[2]
    quantity_decimals: Places
    scale_currency: str
    price_min: Dated
    price_max: Dated
    max_pairs: Count
    volume_limit: Decimal

    vat: Dated
    fee: Dated

    needs_next_day_brp: bool = False
    capacity_limits_sales: bool = False
    priority_price: Decimal | None = None
    licence_free_below: Decimal | None = None
    may_clear_again: bool = False

    blocks: BlockLimits
    gates: GateTimes
    practice: PracticeFigures
    intraday: IntradayRules | None = None
    bilateral: BilateralRules | None = None
    schedules: ScheduleTimes | None = None

    @property
    def intraday_rules(self) -> IntradayRules:
        if self.intraday is None:
            raise UserError(msg("This market has no intraday trading. Moldova's has."))
        return self.intraday

    @property
    def bilateral_rules(self) -> BilateralRules:
        if self.bilateral is None:
            raise UserError(msg("This market has no bilateral trading. Romania's has."))
        return self.bilateral

    @property
    def book_limits(self) -> BookLimits:
        """Of its one continuous market."""
        return self.bilateral or self.intraday_rules

    @property
    def clock(self) -> ZoneInfo:
        return load_zone(self.timezone)

    @property
    def local_clock(self) -> ZoneInfo:
        """The clock on the trader's wall, which in Romania is an hour ahead of the market's."""
        return load_zone(self.local_timezone)

    @property
    def base_minutes(self) -> int:
        """The resolution at which the market clears and settles."""
        return min(self.resolutions)

    @property
    def quantity_tick(self) -> Decimal:
        return Decimal(1).scaleb(-self.quantity_decimals)

    @property
    def needs_rate(self) -> bool:
        return self.scale_currency != self.currency

    def day(self, day: date) -> DeliveryDay:
        return DeliveryDay(day, self.clock)

    def date_of(self, moment: datetime) -> date:
        """On the market's clock."""
        return moment.astimezone(self.clock).date()

    def clock_text(self, moment: datetime) -> str:
        return f"{moment_text(moment, self.clock)} {self.clock_name}"

    def price_scale(self, day: date, rate: Decimal | None) -> PriceScale | None:
        """A delivery day's scale in the home currency, or None where it takes a rate and there is none."""
        factor = rate if self.needs_rate else Decimal(1)
        if factor is None:
            return None
        return PriceScale(
            rounded(self.price_min.on(day) * factor, self.price_decimals, ROUND_CEILING),
            rounded(self.price_max.on(day) * factor, self.price_decimals, ROUND_FLOOR),
        )

    def system_blocks(self) -> tuple[BlockDefinition, ...]:
        spans = self.blocks.definitions.items()
        return tuple(BlockDefinition(name, ClockSpan.parse(span), system=True) for name, span in spans)


def parse_profile(shipped: str, overrides: str = "") -> MarketProfile:
    try:
        profile = msgspec.convert(
            _dated(_merged(tomllib.loads(shipped), tomllib.loads(overrides))), MarketProfile
        )
    except (tomllib.TOMLDecodeError, msgspec.ValidationError) as error:
        raise UserError(msg("The market profile cannot be read: {cause}.", cause=error)) from error
    gates = profile.gates
    if not gates.offers_open < gates.offers_close < gates.results < gates.notifications:
        raise UserError(
            msg("The market profile's gates must run in order: open, close, results, notifications.")
        )
    if (profile.intraday or profile.schedules) and (profile.base_minutes != 60 or profile.bilateral):
        raise UserError(
            msg("Intraday trading and notifications need an hourly market without bilateral trading.")
        )
    if profile.book_limits.price_min < 0:
        raise UserError(msg("A continuous market takes no negative prices."))
    return profile


def _merged(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    nested = {
        key: _merged(base[key], value)
        for key, value in changes.items()
        if isinstance(value, dict) and isinstance(base.get(key), dict)
    }
    return base | changes | nested


def _dated(table: dict[str, Any]) -> dict[str, Any]:
    def dated(figure: Any) -> dict[str, Any]:
        changes = dict(figure) if isinstance(figure, dict) else {"earlier": figure}
        return {"earlier": changes.pop("earlier", None), "changes": changes}

    return table | {name: dated(table[name]) for name in ("price_min", "price_max", "vat", "fee")}
