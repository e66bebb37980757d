"""Reads imbalance prices as ENTSO-E and Transelectrica publish them."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date

from terminal.errors import UserError
from terminal.feeds import transelectrica
from terminal.feeds.archives import PublishedFile, is_zip, openings, unpacked
from terminal.feeds.entsoe import ACKNOWLEDGEMENT
from terminal.feeds.entsoe_imbalance import BALANCING_DOCUMENT, read_balancing
from terminal.feeds.faults import Cause, FeedError
from terminal.feeds.imbalance_days import overlaid, refined
from terminal.market.imbalance_prices import ImbalancePrices
from terminal.market.profile import MarketProfile
from terminal.sheets.reading.delimited import decode
from terminal.text import msg

_OPENING = 4000  # bytes in which a file shows what it is
_COMMENT = re.compile(r"<!--.*?-->", re.DOTALL)
_FIRST_TAG = re.compile(r"<(?:[\w.-]+:)?(\w+)")


def is_imbalance_file(content: bytes) -> bool:
    """Judged at a glance, so reading may still fail. A bare acknowledgement could answer any query."""
    with suppress(UserError):
        if is_zip(content):
            roots = map(_root_name, openings(content, _OPENING))
            return any(root in (BALANCING_DOCUMENT, ACKNOWLEDGEMENT) for root in roots)
        if is_json(content):
            return transelectrica.is_report(content)
        return _root_name(content) == BALANCING_DOCUMENT
    return False


def read_imbalance_file(content: bytes, profile: MarketProfile) -> list[ImbalancePrices]:
    """The days that have any price, in order, at the file's finest resolution. `FeedError` if none has."""
    return read_imbalance_files(unpacked(content), profile)


def read_imbalance_files(files: Sequence[PublishedFile], profile: MarketProfile) -> list[ImbalancePrices]:
    """The same, for a file that is unpacked already."""
    if len(files) == 1 and is_json(files[0].content):
        ranked = transelectrica.read_report(files[0].content, profile)
    else:
        ranked = read_balancing(files, profile)
    versions: dict[date, list[ImbalancePrices]] = {}
    for timelines in ranked:
        for prices in timelines.days(profile):
            versions.setdefault(prices.day, []).append(prices)
    if not versions:
        raise FeedError(msg("The file has no data: it holds no imbalance prices."), Cause.NO_DATA)
    for day, layers in versions.items():
        if len({layer.currency for layer in layers}) > 1:
            raise FeedError(
                msg("The prices of {day} mix currencies, zones or sources. Keep one kind in a file.", day=day)
            )
    finest = min(layer.minutes for layers in versions.values() for layer in layers)
    return [refined(overlaid(versions[day]), finest) for day in sorted(versions)]


def is_json(content: bytes) -> bool:
    return _opening(content).startswith("{")


def _root_name(content: bytes) -> str:
    text = _opening(content)
    tag = _FIRST_TAG.search(_COMMENT.sub("", text)) if text.startswith("<") else None
    return tag[1] if tag else ""


def _opening(content: bytes) -> str:
    """Empty for what is not text."""
    with suppress(UserError):
        return decode(content[:_OPENING]).lstrip()
    return ""
