"""ENTSO-E's price documents (A44), and the acknowledgement that it sends in their place."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal

from terminal.feeds.documents import children, located, text_of
from terminal.feeds.faults import Cause, FeedError
from terminal.feeds.values import read_amount, read_currency, read_instant, read_position, read_resolution
from terminal.feeds.whole_days import RESOLUTIONS, DayGatherer, PriceFile, PriceOrigin
from terminal.market.profile import MarketProfile
from terminal.text import excerpt, msg
from terminal.xml.parsing import Element

SOURCE = "ENTSO-E"
MAX_INTERVALS = 200_000  # over five years of quarter-hours; one point can stand for any number of them

_DAY_AHEAD = "A01"
_SEQUENCE = "classificationSequence_AttributeInstanceComponent.position"

_Timeline = dict[datetime, Decimal]  # prices by the start of their interval


def acknowledgement_fault(root: Element) -> FeedError:
    reason = " ".join(text_of(reason, "text") for reason in children(root, "Reason"))
    text = msg("ENTSO-E sent no data. Its answer: “{reason}”", reason=excerpt(reason, 200))
    return FeedError(text, Cause.NO_DATA)


def read_publication(root: Element, profile: MarketProfile) -> PriceFile:
    if (kind := text_of(root, "type").upper()) not in ("A44", ""):
        raise FeedError(msg("This ENTSO-E document is of type {kind}; prices are A44.", kind=excerpt(kind)))
    zone, every_series = _one_zone([s for s in children(root, "TimeSeries") if _is_day_ahead(s)], profile)
    timelines: dict[PriceOrigin, dict[int, _Timeline]] = {}
    room = MAX_INTERVALS
    for series in every_series:
        with located(series):
            origin = PriceOrigin(SOURCE, _currency(series, profile), other_zone=zone)
        for period in children(series, "Period"):
            minutes, prices = _read_period(period, room)
            room -= len(prices)
            timeline = timelines.setdefault(origin, {}).setdefault(minutes, {})
            with located(period):
                _extend(timeline, prices)
    gatherer = DayGatherer(profile)
    for origin, by_minutes in timelines.items():
        for minutes, timeline in _joined(by_minutes, profile):
            for start, price in timeline.items():
                day = profile.day(profile.date_of(start))
                gatherer.add(origin, day.date, minutes, (start - day.start) // _span(minutes) + 1, price)
    return gatherer.finish()


def _is_day_ahead(series: Element) -> bool:
    """Intraday auctions have other contract types, and a zone's second auction has sequence 2."""
    contract, sequence = text_of(series, "contract_MarketAgreement.type"), text_of(series, _SEQUENCE)
    return contract.upper() in (_DAY_AHEAD, "") and (not sequence or read_position(sequence) == 1)


def _one_zone(series: list[Element], profile: MarketProfile) -> tuple[str | None, list[Element]]:
    """The market's own series where there are any; otherwise the one other zone's, with its code."""
    zones: dict[str, list[Element]] = {}
    for one in series:
        zones.setdefault(text_of(one, "in_Domain.mRID").upper() or profile.zone_eic, []).append(one)
    if not zones or profile.zone_eic in zones:
        return None, zones.get(profile.zone_eic, [])
    if len(zones) > 1:
        raise FeedError(msg("The file holds several bidding zones, and none is this market's. Keep one."))
    return excerpt(next(iter(zones))), series


def _currency(series: Element, profile: MarketProfile) -> str | None:
    if (unit := text_of(series, "price_Measure_Unit.name")).upper() not in ("MWH", ""):
        raise FeedError(msg("The prices are for one {unit}, not for one MWh.", unit=excerpt(unit)))
    name = text_of(series, "currency_Unit.name")
    return read_currency(name, profile) if name else None


def _read_period(period: Element, room: int) -> tuple[int, _Timeline]:
    with located(period):
        minutes = read_resolution(text_of(period, "resolution"))
        start, count = _extent(period, minutes)
        if count > room:
            raise FeedError(msg("The file spans too many years. Take a shorter range."), Cause.TOO_LARGE)
    points: dict[int, Decimal] = {}
    for point in children(period, "Point"):
        with located(point):
            position = read_position(text_of(point, "position"))
            price = read_amount(text_of(point, "price.amount"))
            if position > count:
                raise FeedError(msg("Point {position} lies past the end of its period.", position=position))
            if points.setdefault(position, price) != price:
                raise FeedError(msg("Point {position} has two prices. Keep one.", position=position))
    prices: _Timeline = {}
    # A missing point repeats the one before it. Nothing stands before the first, so that leaves a gap.
    for position in range(min(points, default=count + 1), count + 1):
        price = points.get(position, price)
        prices[start + (position - 1) * _span(minutes)] = price
    return minutes, prices


def _extent(period: Element, minutes: int) -> tuple[datetime, int]:
    """The period's start, and the number of its intervals."""
    span = next(iter(children(period, "timeInterval")), period)
    start, end = (read_instant(text_of(span, name)) for name in ("start", "end"))
    if end <= start or any(t.minute % minutes or t.second or t.microsecond for t in (start, end)):
        raise FeedError(
            msg("The period is not a whole number of {minutes}-minute intervals.", minutes=minutes)
        )
    return start, (end - start) // _span(minutes)


def _extend(timeline: _Timeline, prices: _Timeline) -> None:
    for start, price in prices.items():
        if timeline.setdefault(start, price) != price:
            raise FeedError(msg("{time} UTC has two prices. Keep one.", time=f"{start:%Y-%m-%d %H:%M}"))


def _joined(by_minutes: dict[int, _Timeline], profile: MarketProfile) -> Iterator[tuple[int, _Timeline]]:
    """Each timeline, and then what coarser periods add to the days on which the resolution changes."""
    yield from by_minutes.items()
    if len(by_minutes) == 1:
        return
    finest = min(by_minutes)
    fine = by_minutes[finest]
    fine_days = {profile.date_of(start) for start in fine}
    for minutes in (m for m in RESOLUTIONS if m > finest and m in by_minutes):
        coarse = by_minutes[minutes]
        parts = [part * _span(finest) for part in range(minutes // finest)]
        shared = {start: profile.date_of(start) for start in coarse}
        # Where the two overlap they are rival series, of which the whole one wins; they are never blended.
        rivals = {day for start, day in shared.items() if any(start + part in fine for part in parts)}
        for start, day in shared.items():
            if day in fine_days and day not in rivals:
                yield finest, {start + part: coarse[start] for part in parts}


def _span(minutes: int) -> timedelta:
    return timedelta(minutes=minutes)
