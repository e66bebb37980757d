"""ENTSO-E's price documents (A44), and the acknowledgement that it sends in their place."""

import re
from collections.abc import Iterator, Sequence
from datetime import timedelta
from decimal import Decimal

from terminal.feeds.documents import children, located, text_of
from terminal.feeds.entsoe_series import PeriodReader, series_currency
from terminal.feeds.faults import Cause, FeedError
from terminal.feeds.timelines import Timeline, extend
from terminal.feeds.values import read_amount, read_position
from terminal.feeds.whole_days import RESOLUTIONS, DayGatherer, PriceFile, PriceOrigin
from terminal.market.profile import MarketProfile
from terminal.text import excerpt, msg
from terminal.xml.parsing import Element

SOURCE = "ENTSO-E"
ACKNOWLEDGEMENT = "Acknowledgement_MarketDocument"
DAY_AHEAD = "A01"
MAX_SERIES = 100  # in one reply; the rest is left out without a word

_SEQUENCE = "classificationSequence_AttributeInstanceComponent.position"
_SERIES = re.compile(rb"<(?:\w+:)?TimeSeries[\s>]")
_NO_DATA = re.compile(r"\bno (?:matching )?data\b", re.IGNORECASE)
_TOO_MUCH = re.compile(r"exceeds (?:the )?allowed", re.IGNORECASE)


def reason_given(acknowledgement: Element) -> str:
    reasons = (text_of(reason, "text") for reason in children(acknowledgement, "Reason"))
    return " ".join(" ".join(reasons).split())


def acknowledgement_fault(root: Element) -> FeedError:
    """Its code is 999 whatever the reason, so only the words tell "no data" from a bad query."""
    reason = reason_given(root)
    shown = excerpt(reason, 200)
    if not reason or _NO_DATA.search(reason):
        return FeedError(msg("ENTSO-E sent no data. Its answer: “{reason}”", reason=shown), Cause.NO_DATA)
    text = msg("ENTSO-E did not accept the request. Its answer: “{reason}”", reason=shown)
    return FeedError(text, Cause.TOO_LARGE if _TOO_MUCH.search(reason) else Cause.BAD_QUERY)


def is_cut(documents: Sequence[bytes]) -> bool:
    """Whether a reply is so full that some of its series may be left out."""
    return sum(len(_SERIES.findall(document)) for document in documents) >= MAX_SERIES


def read_publication(root: Element, profile: MarketProfile) -> PriceFile:
    if (kind := text_of(root, "type").upper()) not in ("A44", ""):
        raise FeedError(msg("This ENTSO-E document is of type {kind}; prices are A44.", kind=excerpt(kind)))
    zone, every_series = _one_zone([s for s in children(root, "TimeSeries") if _is_day_ahead(s)], profile)
    timelines: dict[PriceOrigin, dict[int, Timeline]] = {}
    periods = PeriodReader()
    for series in every_series:
        origin = PriceOrigin(SOURCE, series_currency(series, profile), other_zone=zone)
        for element in children(series, "Period"):
            period = periods.read(element)
            prices = period.timeline(children(element, "Point"), _price)
            with located(element):
                extend(timelines.setdefault(origin, {}).setdefault(period.minutes, {}), prices)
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
    return contract.upper() in (DAY_AHEAD, "") and (not sequence or read_position(sequence) == 1)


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


def _price(point: Element) -> Decimal:
    return read_amount(text_of(point, "price.amount"))


def _joined(by_minutes: dict[int, Timeline], profile: MarketProfile) -> Iterator[tuple[int, Timeline]]:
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
