"""Trade confirmations, each kept in every version that was issued."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from datetime import date
from decimal import Decimal

from sqlalchemy import ColumnElement, and_, insert, select, update

from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.results import (
    Confirmation,
    FilledPair,
    ListConfirmations,
    ObjectionStatus,
    Results,
)
from terminal.exchange.embedded.work import Record, Work, handles
from terminal.exchange.storage import tables as t
from terminal.market.amounts import hours, mean, rounded
from terminal.market.offer import BLOCK_TYPES, STEP_TYPES, Side
from terminal.text import excerpt, msg

_c = t.confirmations.c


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


def confirm(work: Work, participant: Record, results: Results, trades: Sequence[Cleared]) -> None:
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
            rows.append(_row(work, name, 1, participant, results, trade))
    if rows:
        work.db.execute(insert(t.confirmations), rows)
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
    if (trade, row["value"]) != (trade_of(old), old.value):
        work.db.execute(update(t.confirmations).where(_c.id == old.id).values(latest=False))
        work.db.execute(insert(t.confirmations), row)


def _row(
    work: Work, name: str, version: int, participant: Record, results: Results, trade: Cleared
) -> dict[str, object]:
    prices = results.zones[participant.zone].prices[trade.first - 1 : trade.last]
    if trade.corrected_price is not None:
        prices = (trade.corrected_price,) * len(prices)
    stored = {name: value for name, value in asdict(replace(trade, pairs=())).items() if name in _c}
    return stored | {
        "id": name,
        "version": version,
        "latest": True,
        "issued": work.now,
        "day": results.day,
        "participant_id": participant.id,
        "pairs": trade.pairs,
        "price": rounded(mean(prices), work.profile.price_decimals),
        "value": trade.quantity * sum(prices) * hours(work.profile.base_minutes),
    }


def latest_of(day: date, participant_id: int) -> tuple[ColumnElement[bool], ...]:
    return _c.day == day, _c.participant_id == participant_id, _c.latest


def named(work: Work, confirmation_id: str) -> Confirmation:
    for found in find(work, _c.id == confirmation_id.strip(), _c.latest, work.visible_participants()):
        return found
    raise Refusal(
        msg("You have no confirmation “{id}”. Copy its id from the list.", id=excerpt(confirmation_id))
    )


def find(work: Work, *conditions: ColumnElement[bool]) -> list[Confirmation]:
    o, p, j = t.offers.c, t.participants.c, t.objections.c
    last_objection = select(j.status).where(j.confirmation == _c.id).order_by(j.id.desc()).limit(1)
    query = (
        select(t.confirmations, o.side, o.minutes, o.identification, p.eic, p.name, p.acer_code, p.zone)
        .add_columns(o.version.label("offer_version"), last_objection.scalar_subquery().label("objection"))
        .join_from(t.confirmations, t.offers)
        .join(t.participants, p.id == _c.participant_id)
        .where(and_(*conditions))
        .order_by(_c.participant_id, o.side, _c.block.is_not(None), _c.first, _c.id, _c.version)
    )
    return [_confirmation(work, row) for row in work.db.execute(query)]


def _confirmation(work: Work, row: Record) -> Confirmation:
    return Confirmation(
        id=row.id,
        version=row.version,
        issued=row.issued,
        day=row.day,
        type=(STEP_TYPES if row.block is None else BLOCK_TYPES)[row.minutes],
        side=Side(row.side),
        minutes=row.minutes,
        first=row.first,
        last=row.last,
        zone=row.zone,
        participant=row.eic,
        company=row.name,
        acer_code=row.acer_code,
        offer_id=row.offer_id,
        offer_identification=row.identification,
        offer_version=row.offer_version,
        block=row.block,
        pairs=row.pairs,
        quantity=row.quantity,
        price=row.price,
        price_corrected=row.corrected_price is not None,
        energy=row.quantity * (row.last - row.first + 1) * hours(work.profile.base_minutes),
        value=row.value,
        objection=row.objection and ObjectionStatus(row.objection),
    )


@handles(ListConfirmations)
def list_confirmations(work: Work, request: ListConfirmations) -> list[Confirmation]:
    latest = () if request.all_versions else (_c.latest,)
    return find(work, _c.day == request.day, work.visible_participants(), *latest)


def net_sales(work: Work, day: date, trades: list[Confirmation]) -> list[Decimal]:
    """MW sold less bought in each base interval."""
    net = [Decimal(0)] * work.profile.day(day).count(work.profile.base_minutes)
    for trade in trades:
        for index in range(trade.first - 1, trade.last):
            net[index] += trade.side.sign * trade.quantity
    return net
