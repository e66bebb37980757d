"""A delivered day: what she forecast, sold and metered, and what the difference cost."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from terminal.desk.desk import Desk
from terminal.desk.portfolio.totals import company_forecasts
from terminal.desk.prices.sources import library_of
from terminal.errors import UserError
from terminal.exchange.api.live import ListRecordedDays, RecordedDay
from terminal.market.amounts import hours
from terminal.market.calendar import runs_text
from terminal.market.imbalance import Imbalance, ImbalanceLine
from terminal.market.imbalance_prices import ImbalancePrices
from terminal.market.profile import MarketProfile
from terminal.market.resolutions import at_resolution
from terminal.market.schedules import total
from terminal.text import Message, msg

_Series = Sequence[Decimal | None]


@dataclass(frozen=True, slots=True)
class DeliveredDay:
    """MW are for each base interval, and what she makes or sells is positive."""

    record: RecordedDay
    forecast: Sequence[Decimal]  # her own or her assets', and otherwise all that she offered
    net_sold: Sequence[Decimal]
    metered: _Series
    imbalance: Imbalance | None  # of the intervals that can be worked out
    source: str  # of the imbalance prices
    lacks: Message | None  # why there is no imbalance, or why it leaves out intervals

    @property
    def day(self) -> date:
        return self.record.day

    @property
    def leaves_out_trades(self) -> bool:
        """Whether more is missing than the meter values of intervals in which she had no position."""
        counted = {line.interval for line in self.imbalance.lines} if self.imbalance else set()
        rows = enumerate(zip(self.metered, self.net_sold, strict=True), 1)
        return any((made or 0) != sold for number, (made, sold) in rows if number not in counted)


def delivered_days(desk: Desk, first: date, last: date) -> list[DeliveredDay]:
    return [delivered_day(desk, record) for record in desk.call(ListRecordedDays(first, last))]


def delivered_day(desk: Desk, record: RecordedDay) -> DeliveredDay:
    profile, day, count = desk.profile, record.day, len(record.sold)
    forecast: Sequence[Decimal] = record.offered
    with suppress(UserError):  # a damaged forecast is set aside, and the day does without it
        if own := [(side.sign, mw) for side, mw in company_forecasts(desk.files, profile, day).items()]:
            forecast = total(count, own)
    net_sold = total(count, [(1, record.sold), (-1, record.bought), (1, record.elsewhere)])
    metered = _net_metered(record)
    prices = library_of(desk.home).imbalance(day, profile) if record.metered else None
    if lacks := _why_none(profile, record, prices):
        return DeliveredDay(record, forecast, net_sold, metered, None, "", lacks)
    assert prices
    imbalance, lacks = _imbalance(profile, record, net_sold, metered, prices)
    return DeliveredDay(record, forecast, net_sold, metered, imbalance, prices.source, lacks)


def _net_metered(record: RecordedDay) -> _Series:
    """A side with no values at all has no meter. One with a gap leaves that interval unknown."""
    net: list[Decimal | None] = [Decimal(0) if record.metered else None] * len(record.sold)
    for side, values in record.metered.items():
        net = [
            None if n is None or v is None else n + side.sign * v for n, v in zip(net, values, strict=True)
        ]
    return net


def _why_none(profile: MarketProfile, record: RecordedDay, prices: ImbalancePrices | None) -> Message | None:
    day = record.day
    if not record.metered:
        return msg("There are no meter values for {day}. Import them first.", day=day)
    if record.prices is None:
        return msg("There are no day-ahead prices for {day}. Fetch or import them first.", day=day)
    if prices is None:
        return msg("There are no imbalance prices for {day}. Fetch or import them first.", day=day)
    if prices.currency != profile.currency:
        return msg(
            "The imbalance prices of {day} are in {theirs}. Use prices in {ours}, or import that day's rate.",
            day=day,
            theirs=prices.currency,
            ours=profile.currency,
        )
    return None


def _imbalance(
    profile: MarketProfile,
    record: RecordedDay,
    net_sold: Sequence[Decimal],
    metered: _Series,
    prices: ImbalancePrices,
) -> tuple[Imbalance, Message | None]:
    """An interval without a meter value is left out and named, and never taken as zero."""
    minutes, day = profile.base_minutes, profile.day(record.day)
    surpluses, deficits = (
        at_resolution(series, prices.minutes, minutes) for series in (prices.surplus, prices.deficit)
    )
    lines, unmetered, unpriced, length = [], [], [], hours(minutes)
    rows = zip(metered, net_sold, record.prices or (), surpluses, deficits, strict=True)
    for number, (made, sold, day_ahead, surplus, deficit) in enumerate(rows, 1):
        if made is None:
            unmetered.append(number)
        elif (price := deficit if made < sold else surplus) is None:
            if made != sold:  # without an imbalance, no price is needed
                unpriced.append(number)
        else:
            lines.append(ImbalanceLine(number, made * length, sold * length, day_ahead, price))
    lacks = None
    if unmetered:
        lacks = msg(
            "{day} has no meter values for {periods}.",
            day=day.date,
            periods=runs_text(day, unmetered, minutes),
        )
    elif unpriced:
        lacks = msg(
            "{day} has no imbalance prices for {periods}.",
            day=day.date,
            periods=runs_text(day, unpriced, minutes),
        )
    return Imbalance(lines), lacks
