"""ENTSO-E's imbalance prices (A85). One reply may hold several documents, and several revisions of each."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from decimal import Decimal
from itertools import groupby

from terminal.feeds.archives import PublishedFile
from terminal.feeds.documents import children, located, open_document, text_of
from terminal.feeds.entsoe import ACKNOWLEDGEMENT, SOURCE, acknowledgement_fault
from terminal.feeds.entsoe_series import PeriodReader, series_currency
from terminal.feeds.faults import Cause, FeedError
from terminal.feeds.imbalance_days import ImbalanceTimelines
from terminal.feeds.timelines import extend
from terminal.feeds.values import read_amount, read_instant, read_position
from terminal.market.prices import EURO
from terminal.market.profile import MarketProfile
from terminal.text import excerpt, msg
from terminal.xml.parsing import Element, local_name

BALANCING_DOCUMENT = "Balancing_MarketDocument"

_SURPLUS, _DEFICIT, _SINGLE = "A04", "A05", ""  # a point's category
_FINAL, _CANCELLED, _WITHDRAWN = "A02", "A09", "A13"  # a document's status
_EVERY_POINT_STATED = "A01"  # the curve type in which a missing point is a gap
_UNDATED = datetime.min.replace(tzinfo=UTC)


@dataclass(frozen=True, slots=True)
class _BalancingDocument:
    file: PublishedFile
    root: Element
    identity: str  # which its revisions share
    revision: int
    status: str
    created: datetime | None
    zone: str


def read_balancing(files: Sequence[PublishedFile], profile: MarketProfile) -> list[ImbalanceTimelines]:
    """In order of precedence: the newest document first, and within it the finest resolution."""
    periods, ranked = PeriodReader(), []
    for equals in _by_precedence(_of_own_zone(_documents(files), profile)):
        found: dict[tuple[int, str | None], ImbalanceTimelines] = {}
        for document in equals:
            with document.file.named():
                for series in children(document.root, "TimeSeries"):
                    _read_series(series, document.created, profile, periods, found)
        ranked += sorted(found.values(), key=lambda timelines: timelines.minutes)
    return ranked


def _documents(files: Sequence[PublishedFile]) -> list[_BalancingDocument]:
    documents, no_data = [], None
    for file in files:
        with file.named():
            root = open_document(file.content)
            if root is not None and local_name(root) == BALANCING_DOCUMENT:
                documents.append(_described(file, root))
            elif root is not None and local_name(root) == ACKNOWLEDGEMENT:
                no_data = acknowledgement_fault(root)
                if no_data.cause is not Cause.NO_DATA:
                    raise no_data
            else:
                raise FeedError(
                    msg("This is not a file of imbalance prices from ENTSO-E or Transelectrica. Choose one.")
                )
    if no_data and not documents:
        raise no_data
    return documents


def _described(file: PublishedFile, root: Element) -> _BalancingDocument:
    if (kind := text_of(root, "type").upper()) not in ("A85", ""):
        text = msg("This ENTSO-E document is of type {kind}; imbalance prices are A85.", kind=excerpt(kind))
        raise FeedError(text)
    revision, created = text_of(root, "revisionNumber"), text_of(root, "createdDateTime")
    return _BalancingDocument(
        file,
        root,
        identity=text_of(root, "mRID"),
        revision=read_position(revision or "1"),
        status="".join(text_of(status, "value") for status in children(root, "docStatus")).upper(),
        created=read_instant(created) if created else None,
        zone=(text_of(root, "area_Domain.mRID") or text_of(root, "controlArea_Domain.mRID")).upper(),
    )


def _of_own_zone(documents: list[_BalancingDocument], profile: MarketProfile) -> list[_BalancingDocument]:
    own = [document for document in documents if document.zone in (profile.zone_eic, "")]
    if documents and not own:
        text = msg(
            "These imbalance prices are of the area {other}. Download those of this market, {own}.",
            other=excerpt(documents[0].zone),
            own=profile.zone_eic,
        )
        raise FeedError(text)
    return own


def _by_precedence(documents: list[_BalancingDocument]) -> Iterator[list[_BalancingDocument]]:
    """Groups of equal rank, the highest first. Those of one group must not contradict each other."""
    revisions: dict[object, list[_BalancingDocument]] = {}
    for index, document in enumerate(documents):
        revisions.setdefault(document.identity or index, []).append(document)
    ranked = []
    for family in revisions.values():
        last = max(family, key=lambda document: (document.revision, document.created or _UNDATED))
        # A reply dates its documents as it packs them, so among revisions the number counts before the date.
        standing = last.status == _FINAL, last.created or _UNDATED
        if last.status not in (_CANCELLED, _WITHDRAWN):
            ranked += [
                ((standing, one.revision, one.status == _FINAL, one.created or _UNDATED), one)
                for one in family
                if one.status not in (_CANCELLED, _WITHDRAWN)
            ]
    ranked.sort(key=lambda entry: entry[0], reverse=True)
    for _, equals in groupby(ranked, lambda entry: entry[0]):
        yield [document for _, document in equals]


def _read_series(
    series: Element,
    issued: datetime | None,
    profile: MarketProfile,
    periods: PeriodReader,
    into: dict[tuple[int, str | None], ImbalanceTimelines],
) -> None:
    currency = series_currency(series, profile)
    if currency not in (profile.currency, EURO, None):
        raise FeedError(
            msg("These prices are in {currency}, from another market. Choose that market.", currency=currency)
        )
    repeat = text_of(series, "curveType").upper() != _EVERY_POINT_STATED
    for element in children(series, "Period"):
        period = periods.read(element)
        timelines = into.setdefault(
            (period.minutes, currency), ImbalanceTimelines(period.minutes, currency, SOURCE, issued)
        )
        points = [(_category(point), point) for point in children(element, "Point")]
        surplus, deficit = (
            period.timeline(
                (p for category, p in points if category in (side, _SINGLE)), _price, repeat=repeat
            )
            for side in (_SURPLUS, _DEFICIT)
        )
        with located(element):
            if repeat and surplus and deficit and min(surplus) != min(deficit):
                raise FeedError(
                    msg("Surplus and deficit prices take turns here, so it is unclear which ones repeat.")
                )
            extend(timelines.surplus, surplus)
            extend(timelines.deficit, deficit)


def _category(point: Element) -> str:
    with located(point):
        category = text_of(point, "imbalance_Price.category").upper()
        if category not in (_SURPLUS, _DEFICIT, _SINGLE):
            text = msg(
                "The price category “{text}” is neither A04 (surplus) nor A05 (deficit).",
                text=excerpt(category),
            )
            raise FeedError(text)
    return category


def _price(point: Element) -> Decimal | None:
    """A point without an amount ends the run of the price before it."""
    amount = text_of(point, "imbalance_Price.amount")
    return read_amount(amount) if amount else None
