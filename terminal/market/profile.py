"""Everything that differs between exchanges, or from one year to the next.

The day-ahead auction sets the clock and the base interval of all the other markets, so its rules come first.
"""

from datetime import date, datetime, time
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from typing import Annotated, Literal, TypeVar
from zoneinfo import ZoneInfo

import msgspec

from terminal.errors import UserError
from terminal.market.after_trading import AfterTradingRules
from terminal.market.amounts import rounded
from terminal.market.blocks import BlockDefinition, ClockSpan
from terminal.market.calendar import DeliveryDay, load_zone, moment_text
from terminal.market.dated import Dated
from terminal.market.rules import Count, IntradayRules, MarketRules, PriceScale, Rules
from terminal.text import excerpt, msg

Kind = TypeVar("Kind", bound=Rules)
Places = Annotated[int, msgspec.Meta(ge=0, le=3)]

CAUTIOUS_RATE = Decimal("4.5")  # lei for a euro


class BlockLimits(msgspec.Struct, frozen=True, kw_only=True):
    min_intervals: Count
    min_quantity: Decimal
    max_quantity: Decimal
    max_count: Count
    max_linked: Count
    max_generations: Count
    definitions: dict[str, str]


class GateTimes(msgspec.Struct, frozen=True, kw_only=True):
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


class PracticeFigures(msgspec.Struct, frozen=True, kw_only=True):
    rate: Decimal | None = None
    guarantee: Decimal
    price_level: Decimal
    demand: Decimal


class MarketProfile(msgspec.Struct, frozen=True, kw_only=True):
    code: str
    zone: str
    zone_eic: str
    exchange_eic: str
    tso_eic: str
    neighbours: tuple[str, ...] = ()
    flow_based_zones: tuple[str, ...] = ()  # the others of its region, with or without a border on it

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
    markets: dict[str, MarketRules] = msgspec.field(default_factory=dict)  # beside the auction, by their ids
    after_trading: AfterTradingRules | None = None

    @property
    def zones(self) -> tuple[str, ...]:
        """Its own first, and then all that it can be coupled with."""
        return tuple(dict.fromkeys((self.zone, *self.neighbours, *self.flow_based_zones)))

    def markets_of(self, kind: type[Kind]) -> list[Kind]:
        return [rules for rules in self.markets.values() if isinstance(rules, kind)]

    def market(self, kind: type[Kind], market_id: str | None = None) -> Kind:
        """The market with that id or, if none is named, the first of its kind."""
        for rules in self.markets.values():
            if market_id in (None, rules.id) and isinstance(rules, kind):
                return rules
        if not (ids := [rules.id for rules in self.markets_of(kind)]):
            raise UserError(kind.absent)
        raise UserError(
            msg(
                "There is no market “{market}” here. Choose from: {ids}.",
                market=excerpt(market_id or ""),
                ids=", ".join(ids),
            )
        )

    def require_after_trading(self) -> AfterTradingRules:
        if self.after_trading is None:
            raise UserError(
                msg("This exchange has no TSO, balancing or imbalance settlement. Moldova's has.")
            )
        return self.after_trading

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

    def price_currency(self, market_id: str | None) -> str:
        """What a market's prices are in. Its trades are paid in the home currency all the same."""
        rules = self.markets.get(market_id or "")
        return (rules.currency if isinstance(rules, IntradayRules) else None) or self.currency

    def day(self, day: date) -> DeliveryDay:
        return DeliveryDay(day, self.clock)

    def base_count(self, day: date) -> int:
        return self.day(day).count(self.base_minutes)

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

    def cautious_scale(self, day: date) -> PriceScale:
        """For want of the day's rate. It lies within the scale at any higher rate."""
        scale = self.price_scale(day, CAUTIOUS_RATE)
        assert scale
        return scale

    def system_blocks(self) -> tuple[BlockDefinition, ...]:
        spans = self.blocks.definitions.items()
        return tuple(BlockDefinition(name, ClockSpan.parse(span), system=True) for name, span in spans)
