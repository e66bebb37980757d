"""OPCOM's aggregated order document. Only parts of one real file were seen, so what differs is refused."""

import re
from collections import Counter
from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import pairwise

from terminal.feeds.documents import children, located, open_document, text_of
from terminal.feeds.faults import Cause, FeedError
from terminal.feeds.origins import OPCOM_ZONE
from terminal.feeds.values import MAX_AMOUNT, read_instant, read_position, read_resolution
from terminal.market.calendar import DeliveryDay
from terminal.market.offer import Side
from terminal.market.prices import EURO
from terminal.market.profile import MarketProfile
from terminal.market.published_book import QUARTER, BookPoint, PublishedBlock, PublishedBook, PublishedCurve
from terminal.text import excerpt, msg
from terminal.xml.parsing import Element, local_name

_ROOT = "AggregatedOrderDocument"
_HEAD = 4000  # bytes
_OPENING = re.compile(rb"<(?:[\w.-]+:)?%b[\s>]" % _ROOT.encode())
_CURVES = {"SupplyCurve": Side.SELL, "DemandCurve": Side.BUY}
_SIDES = {"S": Side.SELL, "B": Side.BUY}
_BLOCK_TYPES = ("C01", "C02", "C04")  # plain, linked, exclusive
_POINT_FIELDS = {"Qty", "PriceAmount", "SeqNr"}
# Tiny numbers are written with exponents.
_NUMBER = re.compile(r"[+-]?[0-9]{1,15}(?:\.[0-9]{0,20})?(?:[eE][+-]?[0-9]{1,2})?")


def is_published_book(content: bytes) -> bool:
    """By its opening alone, so that a faulty book is refused as a book, and a sound one is parsed once."""
    return bool(_OPENING.search(content[:_HEAD].replace(b"\0", b"")))  # UTF-16 has a zero beside each letter


def read_published_book(content: bytes, profile: MarketProfile) -> PublishedBook:
    """Raises `FeedError`, with the line of the fault where it has one."""
    if profile.zone != OPCOM_ZONE:
        raise FeedError(msg("OPCOM's order book is Romania's. Choose the Romanian market."))
    root = open_document(content)
    if root is None or local_name(root) != _ROOT:
        raise FeedError(msg("This is not OPCOM's order book, which is an XML <{root}>.", root=_ROOT))
    day = DeliveryDay.spanning(*_span(text_of(root, "DocumentTimeInterval")), profile.clock)
    if day is None:
        raise FeedError(msg("The order book's time span is not exactly one delivery day."))
    series = _only(root, "AggregatedOrderTimeSeries")
    with located(series):
        for name, expected in (
            ("Currency", EURO),
            ("MeasureUnitQuantity", "MAW"),
            ("ClusterName", profile.zone_eic),
        ):
            _one_of(name, text_of(series, name) or expected, (expected,))

    curves: list[PublishedCurve] = []
    blocks: list[PublishedBlock] = []
    for part in series:
        if (name := local_name(part)) in _CURVES:
            curves += _curves(part, _CURVES[name], day)
        elif name == "BlockOrder":
            blocks.append(_block(part, day))
        elif children(part, "Period"):  # orders of an unknown kind, which would be missed
            raise _unknown_element(part)
    _check_whole(curves, blocks, day)
    return PublishedBook(day.date, tuple(curves), tuple(blocks))


def _check_whole(curves: list[PublishedCurve], blocks: list[PublishedBlock], day: DeliveryDay) -> None:
    for (_, first, _), uses in Counter((curve.side, curve.first, curve.last) for curve in curves).items():
        if uses > 1:
            raise FeedError(
                msg("A curve that starts in quarter-hour {quarter} is given twice.", quarter=first)
            )
    for name, uses in Counter(block.id for block in blocks).items():
        if uses > 1:
            raise FeedError(msg("Block {id} is given twice.", id=excerpt(name)))
    for name, side in _CURVES.items():
        covered = {t for curve in curves if curve.side is side for t in range(curve.first, curve.last + 1)}
        if missing := set(range(1, day.count(QUARTER) + 1)) - covered:
            text = msg(
                "The order book has no <{name}> for quarter-hour {quarter}.", name=name, quarter=min(missing)
            )
            raise FeedError(text, Cause.INCOMPLETE)


def _curves(parent: Element, side: Side, day: DeliveryDay) -> Iterator[PublishedCurve]:
    for period in parent:
        if local_name(period) != "Period":
            raise _unknown_element(period)
        for quarters, interval in _intervals(period, day):
            numbered = sorted(_point(child) for child in interval if local_name(child) != "Pos")
            with located(interval):
                _check_order(numbered, side)
            yield PublishedCurve(side, quarters[0], quarters[-1], tuple(point for _, point in numbered))


def _point(point: Element) -> tuple[Decimal, BookPoint]:
    """The point with its number. A day has 30,000 points, so their fields are gathered in one pass."""
    if local_name(point) != "Point":
        raise _unknown_element(point)
    fields = {local_name(field): field.get("v", "") for field in point}
    try:
        if fields.keys() != _POINT_FIELDS or len(point) != len(fields):
            raise FeedError(msg("A <Point> has one each of <Qty>, <PriceAmount> and <SeqNr>."))
        return _number(fields, "SeqNr"), BookPoint(
            _number(fields, "Qty"), _number(fields, "PriceAmount", -MAX_AMOUNT)
        )
    except FeedError:
        with located(point):
            raise


def _check_order(numbered: list[tuple[Decimal, BookPoint]], side: Side) -> None:
    sign = side.sign
    for (number, before), (following, after) in pairwise(numbered):
        if (
            number == following
            or after.quantity < before.quantity
            or sign * after.price < sign * before.price
        ):
            raise FeedError(
                msg(
                    "Point {number} is out of order. "
                    "Quantities add up, supply rises in price and demand falls.",
                    number=following,
                )
            )


def _block(block: Element, day: DeliveryDay) -> PublishedBlock:
    quantities: dict[int, Decimal] = {}
    for quarters, interval in _intervals(_only(block, "Period"), day):
        with located(interval):
            if quarters[0] in quantities:
                raise FeedError(msg("<{name}> is given twice. Keep one.", name="Interval"))
            quantities |= dict.fromkeys(quarters, _number({"Qty": text_of(interval, "Qty")}, "Qty"))
    with located(block):
        names = "PriceAmount", "MinimumAcceptanceRatio", "ActualAcceptanceRatio", "ParadoxicallyRejected"
        fields = {name: text_of(block, name) for name in names}
        _one_of("OrderType", text_of(block, "OrderType"), _BLOCK_TYPES)
        if not (name := text_of(block, "OrderIdentification")):
            raise FeedError(
                msg("<{parent}> needs exactly one <{name}>.", parent="BlockOrder", name="OrderIdentification")
            )
        links = (link for links in children(block, "LinkedOrders") for link in links)
        return PublishedBlock(
            name,
            _SIDES[_one_of("BuySell", text_of(block, "BuySell"), tuple(_SIDES))],
            _number(fields, "PriceAmount", -MAX_AMOUNT),
            dict(sorted(quantities.items())),
            minimum_ratio=_number(fields, "MinimumAcceptanceRatio", most=1),
            accepted_ratio=_number(fields, "ActualAcceptanceRatio", most=1),
            rejection=int(_number(fields, "ParadoxicallyRejected")),
            group=text_of(block, "ExclusiveGroup") or None,
            linked=tuple(link.get("v", link.text or "").strip() for link in links),
        )


def _intervals(period: Element, day: DeliveryDay) -> Iterator[tuple[range, Element]]:
    """Each interval, with the quarter-hours of the day that it covers."""
    with located(period):
        start, end = _span(text_of(period, "TimeInterval"))
        minutes = read_resolution(text_of(period, "Resolution"))
        length = timedelta(minutes=minutes)
        if not day.start <= start < end <= day.end or (start - day.start) % length or (end - start) % length:
            raise FeedError(msg("The period is not a run of whole intervals of the order book's day."))
    width, earlier, count = minutes // QUARTER, (start - day.start) // length, (end - start) // length
    for interval in period:
        if (name := local_name(interval)) == "Interval":
            with located(interval):
                if (position := read_position(text_of(interval, "Pos"))) > count:
                    raise FeedError(
                        msg("The period has {count} intervals, and no {given}.", count=count, given=position)
                    )
            first = (earlier + position - 1) * width + 1
            yield range(first, first + width), interval
        elif name not in ("TimeInterval", "Resolution"):
            raise _unknown_element(interval)


def _span(text: str) -> tuple[datetime, datetime]:
    start, _, end = text.partition("/")
    return read_instant(start.strip()), read_instant(end.strip())


def _number(fields: dict[str, str], name: str, least: int = 0, most: int = MAX_AMOUNT) -> Decimal:
    text = fields[name].strip()
    if _NUMBER.fullmatch(text) and least <= (number := Decimal(text)) <= most:
        return number
    raise FeedError(
        msg(
            "<{name}> is “{text}”, not a number from {least} to {most}.",
            name=name,
            text=excerpt(text),
            least=least,
            most=most,
        )
    )


def _one_of(name: str, text: str, known: tuple[str, ...]) -> str:
    if text.upper() not in known:
        raise FeedError(
            msg("<{name}> is “{text}”, not {known}.", name=name, text=excerpt(text), known=" / ".join(known))
        )
    return text.upper()


def _only(parent: Element, name: str) -> Element:
    if len(found := children(parent, name)) != 1:
        with located(parent):
            raise FeedError(
                msg("<{parent}> needs exactly one <{name}>.", parent=local_name(parent), name=name)
            )
    return found[0]


def _unknown_element(element: Element) -> FeedError:
    fault = msg(
        "<{name}> does not fit the known layout of OPCOM's order book.", name=excerpt(local_name(element))
    )
    return FeedError(msg("Line {line}: {fault}", line=element.sourceline, fault=fault))
