"""Transelectrica's estimated imbalance prices, in the JSON layout that public clients read."""

import json
import re
from datetime import timedelta
from decimal import Decimal

from terminal.errors import UserError
from terminal.feeds.faults import Cause, FeedError
from terminal.feeds.imbalance_days import ImbalanceTimelines
from terminal.feeds.rates import ROMANIAN_LEU
from terminal.feeds.timelines import extend, interval_count
from terminal.feeds.values import read_amount, read_instant
from terminal.feeds.whole_days import RESOLUTIONS
from terminal.market.profile import MarketProfile
from terminal.sheets.reading.delimited import decode
from terminal.text import excerpt, msg

SOURCE = "Transelectrica"
ZONE = "RO"

_SURPLUS, _DEFICIT = "estimatedPricePositiveImbalance", "estimatedPriceNegativeImbalance"
_SIGNS = re.compile(rf'"{_SURPLUS}"|"{_DEFICIT}"|"itemList"\s*:\s*\[\s*\]')
_NUMBER = re.compile(r"[+-]?[0-9]{1,15}(?:\.[0-9]{1,30})?(?:[eE][+-]?[0-9]{1,2})?")
_UNPUBLISHED = ("", "N/A")
_DAMAGED = msg("The JSON is damaged or cut short. Download it again.")


def is_report(content: bytes) -> bool:
    """For content that opens like JSON. Transelectrica's other reports have the same envelope."""
    return bool(_SIGNS.search(_text(content)))


def is_cut(content: bytes) -> bool:
    """Whether the reply is only the first page of what was asked for."""
    match _parsed(content):
        case {"itemList": list(items), "pageInfo": {"total": str(total)}} if _NUMBER.fullmatch(total):
            return Decimal(total) > len(items)
    return False


def read_report(content: bytes, profile: MarketProfile) -> list[ImbalanceTimelines]:
    """The finest resolution first."""
    if profile.zone != ZONE:
        raise FeedError(msg("These are Transelectrica's prices, for Romania. Choose the Romanian market."))
    report = _parsed(content)
    items = report.get("itemList") if isinstance(report, dict) else None
    if not isinstance(items, list) or not is_report(content):
        raise FeedError(msg("This JSON is not Transelectrica's report of estimated imbalance prices."))
    found = {minutes: ImbalanceTimelines(minutes, ROMANIAN_LEU, SOURCE) for minutes in RESOLUTIONS}
    for number, item in enumerate(items, 1):
        try:
            _read_item(item, found)
        except FeedError as error:
            text = msg("Item {number}: {fault}", number=number, fault=error.message)
            raise FeedError(text, error.cause) from None
    return list(found.values())


def _text(content: bytes) -> str:
    try:
        return decode(content)
    except UserError:
        raise FeedError(_DAMAGED) from None


def _parsed(content: bytes) -> object:
    """Numbers stay as they are written, so that no float ever holds a price."""
    try:
        return json.loads(
            _text(content), parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_members
        )
    except json.JSONDecodeError as error:
        raise FeedError(msg("Line {line}: {fault}", line=error.lineno, fault=_DAMAGED)) from None
    except RecursionError:
        raise FeedError(msg("The JSON is nested too deeply to be a report."), Cause.TOO_LARGE) from None


def _members(pairs: list[tuple[str, object]]) -> dict[str, object]:
    members: dict[str, object] = {}
    for name, value in pairs:
        if name in members:
            raise FeedError(msg("<{name}> is given twice. Keep one.", name=excerpt(name)))
        members[name] = value
    return members


def _read_item(item: object, into: dict[int, ImbalanceTimelines]) -> None:
    match item:
        case {"timeInterval": {"from": str(opening), "to": str(closing)}, **figures}:
            start, end = read_instant(opening.strip()), read_instant(closing.strip())
        case _:
            raise FeedError(msg("It has no timeInterval with from and to."))
    minutes = (end - start) // timedelta(minutes=1)
    if minutes not in into:
        raise FeedError(msg("Its interval lasts {minutes} minutes, not 15, 30 or 60.", minutes=minutes))
    interval_count(start, end, minutes)
    for timeline, name in ((into[minutes].surplus, _SURPLUS), (into[minutes].deficit, _DEFICIT)):
        if (price := _price(figures.get(name))) is not None:
            extend(timeline, {start: price})


def _price(value: object) -> Decimal | None:
    text = value.strip() if isinstance(value, str) else type(value).__name__
    if value is None or text.upper() in _UNPUBLISHED:
        return None
    if not _NUMBER.fullmatch(text):
        raise FeedError(
            msg("“{text}” is not a price or a rate. Use the file as published.", text=excerpt(text))
        )
    return read_amount(Decimal(text))
