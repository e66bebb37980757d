"""The figures of the month's report, for one day or for several. All of them are estimates."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from terminal.desk.desk import Desk
from terminal.desk.live.delivery import DeliveredDay, delivered_days
from terminal.market.amounts import hours, mean, rounded
from terminal.market.calendar import ONE_DAY, days_text
from terminal.market.imbalance import Imbalance
from terminal.market.offer import Side
from terminal.market.products import months_later
from terminal.text import Message, msg

_ZERO = Decimal(0)


@dataclass(frozen=True, slots=True)
class Figures:
    """Each is rounded once, from exact sums, so a total may differ from its days' sum by a few cents."""

    sold: Decimal  # MWh in the auction
    bought: Decimal
    value: Decimal  # sales less purchases in the auction, before fees and VAT
    sale_price: Decimal | None
    purchase_price: Decimal | None
    base_price: Decimal | None
    negative_hours: Decimal  # in which the price was below zero
    sold_below_zero: Decimal  # MWh
    net_sold_elsewhere: Decimal  # MWh
    value_elsewhere: Decimal
    metered: Decimal | None  # MWh produced less consumed
    imbalance: Imbalance | None
    forecast_error: Decimal | None  # the MWh by which the forecast missed, in percent of those metered

    @property
    def against_base(self) -> Decimal | None:
        """Of her sales or, if she only bought, of her purchases."""
        achieved = self.purchase_price if self.sale_price is None else self.sale_price
        return None if achieved is None or self.base_price is None else achieved - self.base_price


@dataclass(frozen=True, slots=True)
class Month:
    first_day: date
    days: dict[date, Figures]  # those on which she offered, traded or metered
    total: Figures
    gaps: Sequence[Message]  # what the figures leave out


def month_of(desk: Desk, day: date) -> Month:
    first, minutes = day.replace(day=1), desk.profile.base_minutes
    delivered = delivered_days(desk, first, months_later(first, 1) - ONE_DAY)
    used = [d for d in delivered if d.record.is_in_use]
    gaps = list(_gaps(used, desk.profile.date_of(desk.home.clock())))
    return Month(first, {d.day: figures_of([d], minutes) for d in used}, figures_of(used, minutes), gaps)


def figures_of(days: Sequence[DeliveredDay], minutes: int) -> Figures:
    length, records = hours(minutes), [day.record for day in days]
    rows = [row for r in records if r.prices for row in zip(r.prices, r.sold, r.bought, strict=True)]
    trades = {
        Side.SELL: [(price, sold) for price, sold, _ in rows],
        Side.BUY: [(price, bought) for price, _, bought in rows],
    }
    energy = {side: sum((mw for _, mw in trades[side]), _ZERO) * length for side in Side}
    money = {side: sum((price * mw for price, mw in trades[side]), _ZERO) * length for side in Side}
    achieved = {side: rounded(money[side] / energy[side]) if energy[side] else None for side in Side}
    compared = [
        (f, m) for day in days for f, m in zip(day.forecast, day.metered, strict=True) if m is not None
    ]
    size = sum((abs(metered) for _, metered in compared), _ZERO)
    imbalances = [day.imbalance for day in days if day.imbalance]
    return Figures(
        sold=energy[Side.SELL],
        bought=energy[Side.BUY],
        value=rounded(money[Side.SELL] - money[Side.BUY]),
        sale_price=achieved[Side.SELL],
        purchase_price=achieved[Side.BUY],
        base_price=rounded(mean([price for price, _, _ in rows])) if rows else None,
        negative_hours=sum(price < 0 for price, _, _ in rows) * length,
        sold_below_zero=sum((sold for price, sold, _ in rows if price < 0), _ZERO) * length,
        net_sold_elsewhere=sum((megawatts for r in records for megawatts in r.elsewhere), _ZERO) * length,
        value_elsewhere=rounded(sum((r.value_elsewhere for r in records), _ZERO)),
        metered=sum((metered for _, metered in compared), _ZERO) * length if compared else None,
        imbalance=Imbalance([line for part in imbalances for line in part.lines]) if imbalances else None,
        forecast_error=rounded(sum(abs(f - m) for f, m in compared) * 100 / size, 1) if size else None,
    )


def _gaps(days: Sequence[DeliveredDay], today: date) -> Iterator[Message]:
    if unpriced := [one.day for one in days if one.record.has_offer and one.record.prices is None]:
        yield msg("The offers for {days} are left out, for want of prices.", days=days_text(unpriced))
    if partial := [one.day for one in days if one.lacks and (one.day < today or one.record.metered)]:
        yield msg("The imbalance lacks meter values or prices for {days}.", days=days_text(partial))
    if unticked := [one.day for one in days if one.record.prices and not one.record.is_ticked]:
        yield msg(
            "The offers for {days} are counted, but are not ticked as uploaded.", days=days_text(unticked)
        )
