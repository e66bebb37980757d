"""The periods for which the TSO may order each product. Instants are UTC."""

from datetime import datetime, timedelta

from terminal.matching.balancing.units import BalancingProduct
from terminal.text import Message, msg

_HOUR, _QUARTER = timedelta(hours=1), timedelta(minutes=15)


def period_fault(product: BalancingProduct, now: datetime, start: datetime, end: datetime) -> Message | None:
    """For aFRR, the period is that of the band."""
    this_hour = _hour_of(now)
    if product is BalancingProduct.MFRR:
        if now <= start <= now + _QUARTER and start + _QUARTER <= end <= this_hour + 2 * _HOUR:
            return None
        return msg("mFRR starts within 15 minutes, lasts at least 15, and ends by the end of the next hour.")
    whole_hours = start == _hour_of(start) < end == _hour_of(end)
    if product is BalancingProduct.RR:
        if whole_hours and start >= this_hour + 2 * _HOUR:
            return None
        return msg("RR covers whole hours, and starts at least an hour after this one ends.")
    if whole_hours and start >= now + _QUARTER:
        return None
    return msg("An aFRR band covers whole hours, and is ordered at least 15 minutes ahead.")


def earliest_start(product: BalancingProduct, now: datetime) -> datetime:
    """On a whole minute. For aFRR, whose energy is recorded afterwards, it is the start of this hour."""
    if product is BalancingProduct.MFRR:
        return now + -(now - _hour_of(now)) % timedelta(minutes=1)
    return _hour_of(now) + (2 * _HOUR if product is BalancingProduct.RR else timedelta())


def usual_ends(product: BalancingProduct, now: datetime, start: datetime) -> list[datetime]:
    """The quarter hours, within a day of `start`, at which an instruction may end."""
    if product is BalancingProduct.AFRR:
        return [_hour_of(start) + _HOUR]
    quarters = (_hour_of(start) + number * _QUARTER for number in range(1, 24 * 4 + 1))
    return [end for end in quarters if not period_fault(product, now, start, end)]


def minutes_by_hour(start: datetime, end: datetime) -> dict[datetime, int]:
    """A period's minutes in each hour that it touches, since each hour has its own offers."""
    minutes, hour = {}, _hour_of(start)
    while hour < end:
        minutes[hour] = (min(end, hour + _HOUR) - max(start, hour)) // timedelta(minutes=1)
        hour += _HOUR
    return minutes


def _hour_of(moment: datetime) -> datetime:
    return moment.replace(minute=0, second=0, microsecond=0)
