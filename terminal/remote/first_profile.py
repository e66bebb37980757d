"""The profile as release 0.1.0 described it. Its terminals refuse any other key, so these never change."""

from datetime import date, time
from decimal import Decimal
from typing import Annotated, Any, Literal, TypeVar

import msgspec

from terminal.market.dated import Dated
from terminal.market.profile import MarketProfile
from terminal.market.rules import BILATERAL, INTRADAY, ContinuousRules, IntradayRules

_Count = Annotated[int, msgspec.Meta(ge=1, le=1000)]
_First = TypeVar("_First", bound=msgspec.Struct)
_MOST_BLOCK_HOURS = 27


class _Closed(msgspec.Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    pass


class FirstBlockLimits(_Closed, frozen=True, kw_only=True):
    min_intervals: _Count
    min_quantity: Decimal
    max_quantity: Decimal
    max_count: _Count
    max_linked: _Count
    max_generations: _Count
    definitions: dict[str, str]


class FirstGateTimes(_Closed, frozen=True, kw_only=True):
    days_ahead: _Count
    trading_hours: tuple[time, time] | None = None
    offers_open: time
    capacities: time | None = None
    offers_close: time
    empty_book_minutes: int = 0
    results: time
    objection_minutes: _Count
    notifications: time
    reopen_minutes: _Count
    late_notifications: dict[str, time] = msgspec.field(default_factory=dict)


class _BookLimits(_Closed, frozen=True, kw_only=True):
    price_min: Decimal
    price_max: Decimal
    max_quantity: Decimal
    max_basket: Annotated[int, msgspec.Meta(ge=1, le=200)]
    far_price: Decimal


class FirstIntradayRules(_BookLimits, frozen=True, kw_only=True):
    opens: time
    close_minutes: Annotated[int, msgspec.Meta(ge=0, le=600)]
    min_peak: Decimal
    max_block_hours: Annotated[int, msgspec.Meta(ge=1, le=_MOST_BLOCK_HOURS)]


class FirstBilateralRules(_BookLimits, frozen=True, kw_only=True):
    closes: time
    years_ahead: Annotated[int, msgspec.Meta(ge=1, le=10)]
    session: time
    notice_days: _Count
    whole_only_limit: Decimal
    improvement_percent: Decimal
    penalty: Decimal
    suspension_days: _Count


class FirstScheduleTimes(_Closed, frozen=True, kw_only=True):
    notify_by: time
    correct_by: time


class FirstPracticeFigures(_Closed, frozen=True, kw_only=True):
    rate: Decimal | None = None
    guarantee: Decimal
    price_level: Decimal
    demand: Decimal


class FirstMarketProfile(_Closed, frozen=True, kw_only=True):
    """Its figures are those of one delivery day, and its markets those that release 0.1.0 can trade."""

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
    quantity_decimals: Annotated[int, msgspec.Meta(ge=0, le=3)]
    scale_currency: str
    price_min: Decimal
    price_max: Decimal
    max_pairs: _Count
    volume_limit: Decimal
    vat: Decimal
    fee: Decimal
    needs_next_day_brp: bool = False
    capacity_limits_sales: bool = False
    priority_price: Decimal | None = None
    licence_free_below: Decimal | None = None
    may_clear_again: bool = False
    blocks: FirstBlockLimits
    gates: FirstGateTimes
    practice: FirstPracticeFigures
    intraday: FirstIntradayRules | None = None
    bilateral: FirstBilateralRules | None = None
    schedules: FirstScheduleTimes | None = None


def first_profile(profile: MarketProfile, day: date) -> FirstMarketProfile:
    """Such a terminal has one continuous market, the one that its requests mean, and knows only hours."""
    hourly, markets = profile.base_minutes == 60, dict[str, Any]()
    for rules in profile.markets_of(ContinuousRules)[:1]:
        if rules.id == BILATERAL:
            markets[BILATERAL] = _as(FirstBilateralRules, rules, day)
        elif isinstance(rules, IntradayRules) and rules.id == INTRADAY and hourly:
            most = min(rules.max_block_hours, _MOST_BLOCK_HOURS)
            markets[INTRADAY] = _as(FirstIntradayRules, rules, day, max_block_hours=most)
    if hourly and (schedules := profile.markets.get("schedules")):
        markets["schedules"] = _as(FirstScheduleTimes, schedules, day)
    return _as(
        FirstMarketProfile,
        profile,
        day,
        blocks=_as(FirstBlockLimits, profile.blocks, day),
        gates=_as(FirstGateTimes, profile.gates, day),
        practice=_as(FirstPracticeFigures, profile.practice, day),
        **markets,
    )


def _as(kind: type[_First], source: msgspec.Struct, day: date, **changes: object) -> _First:
    known = {
        name: value
        for name, value in msgspec.structs.asdict(source).items()
        if name in kind.__struct_fields__
    }
    return kind(**{name: v.on(day) if isinstance(v, Dated) else v for name, v in known.items()} | changes)
