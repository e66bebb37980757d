"""The TSO's register of capacity rights."""

from datetime import date

from sqlalchemy import update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.imbalance.capacity_rights import (
    CapacityRight,
    CapacityRights,
    ListCapacityRights,
    RecordCapacityRight,
    RecordedRight,
    WithdrawCapacityRight,
    crossing_label,
)
from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.bilateral.schedules import is_final
from terminal.exchange.embedded.imbalance.border_limits import checked_from, cut_to_rights
from terminal.exchange.embedded.imbalance.figures import checked_figure
from terminal.exchange.embedded.work import Work, checked_name, checked_text, handles
from terminal.exchange.storage.imbalance_tables import CapacityRightRow, capacity_rights
from terminal.market.calendar import ONE_DAY
from terminal.matching.ticks import in_mega
from terminal.text import excerpt, msg

_r = capacity_rights.c
# One that was withdrawn before it began ends before its first day. It stays, so that the checks go on.
_HAS_DAYS = _r.first_day <= _r.last_day


@handles(ListCapacityRights)
def list_capacity_rights(work: Work, _request: ListCapacityRights) -> CapacityRights:
    work.profile.require_after_trading()
    rows = work.find(CapacityRightRow, work.visible_participants(), _HAS_DAYS, order_by=[_r.id.desc()])
    parties, rights = work.participants(row.participant_id for row in rows), []
    for row in rows:
        party, when = parties[row.participant_id], (row.first_day, row.last_day, row.from_hour, row.to_hour)
        right = CapacityRight(party.eic, row.reference, row.border, row.side, row.megawatts, *when)
        rights.append(RecordedRight(row.id, party.name, right))
    return CapacityRights(checked_from(work), tuple(rights))


def _first_open_day(work: Work) -> date:
    """The contracts of earlier days are validated, and stay as they are."""
    tomorrow = work.today + ONE_DAY
    return tomorrow + ONE_DAY if is_final(work, tomorrow) else tomorrow


@handles(RecordCapacityRight)
def record_capacity_right(work: Work, request: RecordCapacityRight) -> int:
    work.profile.require_after_trading()
    right, first_open = request.right, _first_open_day(work)
    party = work.subject(right.participant)
    if not right.border.is_known:
        raise Refusal(msg("There is no border “{name}”.", name=excerpt(right.border)))
    if right.first_day > right.last_day:
        raise Refusal(msg("The first day is after the last day."))
    if right.last_day < first_open:
        raise Refusal(
            msg("Contracts before {day} are final, so this right would cover none.", day=first_open)
        )
    if not 0 <= right.from_hour < right.to_hour <= 24:
        raise Refusal(msg("The hours run from 0 to 24, and the first comes before the last."))
    if not (
        kilowatts := checked_figure(right.megawatts, msg("The capacity"), most=work.profile.volume_limit)
    ):
        raise Refusal(msg("The capacity must be above zero."))
    terms = {
        "reference": checked_name(right.reference, msg("The reference")),
        "megawatts": in_mega(kilowatts),
        "first_day": right.first_day,
        "last_day": right.last_day,
        "from_hour": right.from_hour,
        "to_hour": right.to_hour,
    }
    row = work.add(
        CapacityRightRow, terms | {"participant_id": party.id, "border": right.border, "side": right.side}
    )
    direction = crossing_label(right.side, right.border)
    record(work, Action.CAPACITY_RIGHT_RECORDED, party.id, direction=direction, **terms)
    return row.id


@handles(WithdrawCapacityRight)
def withdraw_capacity_right(work: Work, request: WithdrawCapacityRight) -> None:
    work.profile.require_after_trading()
    first_open, reason = _first_open_day(work), checked_text(request.reason, msg("The reason"))
    row = work.first(CapacityRightRow, _r.id == request.right_id, _HAS_DAYS, _r.last_day >= first_open)
    if row is None:
        raise Refusal(msg("No such right has days left whose contracts are not final."))
    work.db.execute(update(capacity_rights).filter_by(id=row.id).values(last_day=first_open - ONE_DAY))
    details = {"reference": row.reference, "day": max(first_open, row.first_day), "reason": reason}
    record(work, Action.CAPACITY_RIGHT_WITHDRAWN, row.participant_id, **details)
    cut_to_rights(work, row.participant_id, row.side, first_open)
