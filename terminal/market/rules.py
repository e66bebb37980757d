"""The rules of each kind of market beside the day-ahead auction. Each is a named table in the profile."""

from dataclasses import dataclass
from datetime import date, time
from decimal import Decimal
from typing import Annotated, ClassVar, Literal

import msgspec

from terminal.market.dated import Dated
from terminal.text import Message, msg

Count = Annotated[int, msgspec.Meta(ge=1, le=1000)]

# The ids that a request means when it names no market.
INTRADAY, BILATERAL, PROCUREMENT = "intraday", "bilateral", "procurement"


@dataclass(frozen=True, slots=True)
class PriceScale:
    low: Decimal
    high: Decimal

    def __contains__(self, price: Decimal) -> bool:
        return self.low <= price <= self.high


def is_far(price: Decimal, reference: Decimal, share: Decimal) -> bool:
    """`share` is a market's `far_price`."""
    return abs(price - reference) > abs(reference) * share


class Rules(msgspec.Struct, frozen=True, kw_only=True, tag_field="kind"):
    absent: ClassVar[Message]  # what an exchange without such a market answers

    id: Annotated[str, msgspec.Meta(pattern="^[a-z][a-z0-9-]{0,29}$")]  # it goes into the names of files


class ContinuousRules(Rules, frozen=True, kw_only=True):
    """Of a market with order books."""

    absent = msg("This exchange has no continuous market.")

    price_min: Dated
    price_max: Dated
    max_quantity: Decimal
    max_basket: Annotated[int, msgspec.Meta(ge=1, le=200)]
    far_price: Decimal  # a price this share away from the market draws a warning

    def price_scale(self, day: date) -> PriceScale:
        return PriceScale(self.price_min.on(day), self.price_max.on(day))


class IntradayRules(ContinuousRules, frozen=True, kw_only=True, tag="intraday"):
    absent = msg("This exchange has no intraday market.")

    minutes: Annotated[tuple[Literal[15, 30, 60], ...], msgspec.Meta(min_length=1)] = (60,)  # of a contract
    opens: time  # on the day before delivery
    close_minutes: Annotated[int, msgspec.Meta(ge=0, le=600)]  # before delivery
    min_peak: Decimal
    max_block_hours: Annotated[int, msgspec.Meta(ge=1, le=30)]
    currency: str | None = None  # of its prices, if it is the day-ahead scale's and not the home currency
    beyond_guarantee: Literal["refuse", "hibernate"] = "refuse"


class BilateralRules(ContinuousRules, frozen=True, kw_only=True, tag="bilateral"):
    absent = msg("This market has no bilateral trading. Romania's has.")

    closes: time  # continuous negotiation of a product, on the day before its delivery
    years_ahead: Annotated[int, msgspec.Meta(ge=1, le=10)]
    session: time
    notice_days: Count  # banking days from an auction's publication to its session
    whole_only_limit: Decimal
    improvement_percent: Decimal
    penalty: Decimal
    suspension_days: Count


class ScheduleRules(Rules, frozen=True, kw_only=True, tag="schedules"):
    """For bilateral notifications, on the day before delivery."""

    absent = msg("This market takes no bilateral notifications. Moldova's does.")

    notify_by: time
    correct_by: time


class ProcurementRules(Rules, frozen=True, kw_only=True, tag="procurement"):
    """For procurement tenders. Notice and signing are counted in working days."""

    absent = msg("This market has no procurement tenders. Moldova's has.")

    currencies: tuple[str, ...]  # that a buyer may allow, besides the home currency
    notice_days: Count  # from the terms' publication to the deadline
    short_notice_days: Count  # if no product lasts over a month
    repeat_notice_days: Count
    days_before_expiry: Count  # of the current contracts, for a product of over a month
    qualifying_days: Annotated[int, msgspec.Meta(ge=0, le=1000)]  # before the launch
    signing_days: Count
    far_price: Decimal  # the window asks about a price this share away from the day-ahead market's

    def notice(self, *, over_a_month: bool, repeat: bool) -> int:
        if repeat:
            return self.repeat_notice_days
        return self.notice_days if over_a_month else self.short_notice_days


MarketRules = IntradayRules | BilateralRules | ScheduleRules | ProcurementRules
