"""Trade confirmations, each kept in every version that was issued."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from itertools import groupby

from sqlalchemy import ColumnElement, insert, select, update

from terminal.exchange.api.day_ahead.offers import OfferDetail
from terminal.exchange.api.day_ahead.results import Confirmation, FilledPair, ListConfirmations, Results
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.objections import ObjectionStatus
from terminal.exchange.day_book import BookEntry
from terminal.exchange.embedded.work import Work, handles
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.day_ahead_tables import ConfirmationRow, OfferRow, confirmations, offers
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.amounts import hours, mean, rounded
from terminal.market.offer import BLOCK_TYPES, STEP_TYPES, Side
from terminal.matching.day_ahead.book import Order
from terminal.text import excerpt, msg

_c = confirmations.c


@dataclass(frozen=True, slots=True)
class Cleared:
    """What one interval's steps, or one block, of an offer traded."""

    offer_id: int
    side: Side
    minutes: int
    block: str | None
    first: int
    last: int
    pairs: tuple[FilledPair, ...]
    quantity: Decimal
    corrected_price: Decimal | None = None

    @property
    def bid(self) -> tuple[Side, int, str | int]:
        """What stays the same if the day is cleared again."""
        return self.side, self.minutes, self.block or self.first


def trade_of(confirmation: Confirmation) -> Cleared:
    c = confirmation
    price = c.price if c.price_corrected else None
    return Cleared(c.offer_id, c.side, c.minutes, c.block, c.first, c.last, c.pairs, c.quantity, price)


def cleared_bids(detail: OfferDetail, entry: BookEntry, accepted: Mapping[str, Decimal]) -> Iterator[Cleared]:
    """`accepted` has the MW that each of the entry's orders got."""
    bids: list[tuple[str | None, Sequence[Order]]] = [
        *((None, list(orders)) for _, orders in groupby(entry.steps, key=lambda order: order.first)),
        *((block.id, [order]) for block, order in zip(detail.offer.blocks, entry.blocks, strict=True)),
    ]
    for block, orders in bids:
        pairs = tuple(FilledPair(o.price, o.quantity, accepted.get(o.id, Decimal(0))) for o in orders)
        if quantity := sum(pair.filled for pair in pairs):
            key, first, last = detail.offer.key, orders[0].first, orders[0].last
            yield Cleared(detail.version.id, key.side, key.minutes, block, first, last, pairs, quantity)


def energy_of(trades: Sequence[Cleared], side: Side, minutes: int) -> Decimal:
    return hours(minutes) * sum(x.quantity * (x.last - x.first + 1) for x in trades if x.side is side)


def confirm(work: Work, participant: ParticipantRow, results: Results, trades: Sequence[Cleared]) -> None:
    """Makes `trades` the participant's confirmations for the day; earlier ones get a new version."""
    earlier = {trade_of(old).bid: old for old in find(work, *latest_of(results.day, participant.id))}
    count, rows = len(earlier), []
    for trade in trades:
        if old := earlier.pop(trade.bid, None):
            # An upheld correction stands for as long as the trade that it corrected does.
            unchanged = trade.pairs == old.pairs
            reissue(
                work, old, results, replace(trade_of(old), offer_id=trade.offer_id) if unchanged else trade
            )
        else:
            count += 1
            name = f"{results.day:%y%m%d}-{participant.id}-{count:03}"
            rows.append(_row(work, name, 1, participant, results, trade).values())
    if rows:
        work.db.execute(insert(confirmations), rows)
    for old in earlier.values():
        unfilled = tuple(replace(pair, filled=Decimal(0)) for pair in old.pairs)
        reissue(
            work,
            old,
            results,
            replace(trade_of(old), pairs=unfilled, quantity=Decimal(0), corrected_price=None),
        )


def reissue(work: Work, old: Confirmation, results: Results, trade: Cleared) -> None:
    row = _row(work, old.id, old.version + 1, work.subject(old.participant), results, trade)
    if (trade, row.value) != (trade_of(old), old.value):
        work.db.execute(update(confirmations).where(_c.id == old.id).values(latest=False))
        work.db.execute(insert(confirmations), row.values())


def _row(
    work: Work, name: str, version: int, participant: ParticipantRow, results: Results, trade: Cleared
) -> ConfirmationRow:
    prices = results.zones[participant.zone].prices[trade.first - 1 : trade.last]
    if trade.corrected_price is not None:
        prices = (trade.corrected_price,) * len(prices)
    return ConfirmationRow(
        id=name,
        version=version,
        latest=True,
        issued=work.now,
        day=results.day,
        participant_id=participant.id,
        offer_id=trade.offer_id,
        block=trade.block,
        first=trade.first,
        last=trade.last,
        pairs=trade.pairs,
        quantity=trade.quantity,
        corrected_price=trade.corrected_price,
        price=rounded(mean(prices), work.profile.price_decimals),
        value=trade.quantity * sum(prices) * hours(work.profile.base_minutes),
    )


def latest_on(day: date) -> tuple[ColumnElement[bool], ...]:
    return _c.day == day, _c.latest


def latest_of(day: date, participant_id: int) -> tuple[ColumnElement[bool], ...]:
    return *latest_on(day), _c.participant_id == participant_id


def named(work: Work, confirmation_id: str) -> Confirmation:
    for found in find(work, _c.id == confirmation_id.strip(), _c.latest, work.visible_participants()):
        return found
    raise Refusal(
        msg("You have no confirmation “{id}”. Copy its id from the list.", id=excerpt(confirmation_id))
    )


def find(work: Work, *conditions: ColumnElement[bool]) -> list[Confirmation]:
    if not (rows := work.find(ConfirmationRow, *conditions)):
        return []
    offer_ids = {row.offer_id for row in rows}
    behind = {offer.id: offer for offer in work.find(OfferRow, offers.c.id.in_(offer_ids))}
    owners, j = work.participants(row.participant_id for row in rows), t.objections.c
    filed = select(j.confirmation, j.status).where(j.day.in_({row.day for row in rows})).order_by(j.id)
    last_objections = dict(work.db.execute(filed).all())
    rows.sort(
        key=lambda r: (
            r.participant_id,
            behind[r.offer_id].side,
            r.block is not None,
            r.first,
            r.id,
            r.version,
        )
    )
    return [
        _confirmation(
            work, row, behind[row.offer_id], owners[row.participant_id], last_objections.get(row.id)
        )
        for row in rows
    ]


def _confirmation(
    work: Work,
    row: ConfirmationRow,
    offer: OfferRow,
    owner: ParticipantRow,
    objection: ObjectionStatus | None,
) -> Confirmation:
    return Confirmation(
        id=row.id,
        version=row.version,
        issued=row.issued,
        day=row.day,
        type=(STEP_TYPES if row.block is None else BLOCK_TYPES)[offer.minutes],
        side=offer.side,
        minutes=offer.minutes,
        first=row.first,
        last=row.last,
        zone=owner.zone,
        participant=owner.eic,
        company=owner.name,
        acer_code=owner.acer_code,
        offer_id=row.offer_id,
        offer_identification=offer.identification,
        offer_version=offer.version,
        block=row.block,
        pairs=row.pairs,
        quantity=row.quantity,
        price=row.price,
        price_corrected=row.corrected_price is not None,
        energy=row.quantity * (row.last - row.first + 1) * hours(work.profile.base_minutes),
        value=row.value,
        objection=objection,
    )


@handles(ListConfirmations)
def list_confirmations(work: Work, request: ListConfirmations) -> list[Confirmation]:
    latest = () if request.all_versions else (_c.latest,)
    return find(work, _c.day == request.day, work.visible_participants(), *latest)
