"""Keeps each company's imports and exports within its capacity rights."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from sqlalchemy import func, select, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.imbalance.capacity_rights import Border, crossing_label
from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.imbalance.figures import HOUR_MINUTES, cell
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage.bilateral_tables import AgreementRow, ScheduleRow, agreements, schedules
from terminal.exchange.storage.imbalance_tables import CapacityRightRow, capacity_rights
from terminal.market.calendar import runs_text
from terminal.market.offer import Side
from terminal.market.problems import Rule
from terminal.text import msg

_a, _s, _r = agreements.c, schedules.c, capacity_rights.c
_Hourly = Sequence[Decimal]


@dataclass(frozen=True, slots=True)
class _Crossing:
    """One company's exports, or its imports, on one day."""

    participant_id: int
    side: Side
    day: date


class _Room:
    """The MW of the rights that are still unused in each hour.

    A contract that names no border can use those of any, so the room of all borders is kept too, under None.
    """

    def __init__(self, work: Work, crossing: _Crossing) -> None:
        day = crossing.day
        hours = work.profile.day(day).intervals(HOUR_MINUTES)
        self._left = {border: [Decimal(0)] * len(hours) for border in (None, *Border)}
        held = _r.participant_id == crossing.participant_id, _r.side == crossing.side
        for right in work.find(CapacityRightRow, *held, _r.first_day <= day, _r.last_day >= day):
            covered = (
                right.from_hour <= hour.start.astimezone(work.profile.clock).hour < right.to_hour
                for hour in hours
            )
            self.take(
                right.border, [-right.megawatts if is_covered else Decimal(0) for is_covered in covered]
            )

    def on(self, border: Border | None) -> list[Decimal]:
        return [max(min(pair), Decimal(0)) for pair in zip(self._left[border], self._left[None], strict=True)]

    def take(self, border: Border | None, megawatts: _Hourly) -> None:
        for each in {border, None}:
            self._left[each] = [left - taken for left, taken in zip(self._left[each], megawatts, strict=True)]


def checked_from(work: Work) -> date | None:
    first: date | None = work.db.scalar(select(func.min(_r.first_day)))
    return first


def _crossing(agreement: AgreementRow, day: date) -> _Crossing:
    if agreement.seller_id is not None:
        return _Crossing(agreement.seller_id, Side.SELL, day)
    assert agreement.buyer_id is not None  # one party is at home
    return _Crossing(agreement.buyer_id, Side.BUY, day)


def _notified(work: Work, crossing: _Crossing) -> list[tuple[AgreementRow, _Hourly]]:
    """In the order in which the contracts were registered."""
    party = _a.seller_id if crossing.side is Side.SELL else _a.buyer_id
    query = AgreementRow.query().add_columns(_s.megawatts).join(schedules).order_by(_a.id)
    wanted = (
        _a.abroad.is_not(None),
        party == crossing.participant_id,
        _s.side == crossing.side,
        _s.day == crossing.day,
    )
    return [(AgreementRow(*row), megawatts) for *row, megawatts in work.db.execute(query.where(*wanted))]


def require_within_rights(work: Work, agreement: AgreementRow, day: date, megawatts: _Hourly) -> None:
    """For what the party at home notifies of a contract with one abroad."""
    if day < (checked_from(work) or date.max):
        return
    crossing = _crossing(agreement, day)
    room = _Room(work, crossing)
    for other, taken in _notified(work, crossing):
        if other.id != agreement.id:
            room.take(other.border, taken)
    hours = work.profile.day(day).intervals(HOUR_MINUTES)
    for hour, wanted, left in zip(hours, megawatts, room.on(agreement.border), strict=True):
        if wanted > left:
            text = msg(
                "{where}: your capacity rights leave {left} MW for this contract, not {wanted} MW.",
                where=cell(crossing_label(crossing.side, agreement.border), day, hour),
                left=left,
                wanted=wanted,
            )
            raise Refusal(text, Rule.BAD_QUANTITY)


def cut_to_rights(work: Work, participant_id: int, side: Side, first_day: date) -> None:
    """Cuts one company's exports or imports from that day on. The newest contracts give way first."""
    first_day = max(first_day, checked_from(work) or date.max)
    days = work.db.scalars(select(_s.day).where(_s.day >= first_day).distinct().order_by(_s.day)).all()
    for crossing in (_Crossing(participant_id, side, day) for day in days):
        room = _Room(work, crossing)
        for agreement, megawatts in _notified(work, crossing):
            left = room.on(agreement.border)
            room.take(agreement.border, list(map(min, megawatts, left)))
            if over := [n for n, (mw, most) in enumerate(zip(megawatts, left, strict=True), 1) if mw > most]:
                _cut(work, agreement, crossing.day, left)
                hours = runs_text(work.profile.day(crossing.day), over, HOUR_MINUTES)
                details = {"reference": agreement.reference, "day": crossing.day, "hours": hours}
                record(work, Action.SCHEDULE_CUT, crossing.participant_id, **details)


def _cut(work: Work, agreement: AgreementRow, day: date, most: _Hourly) -> None:
    """Both sides of the contract, so that what is left of it still agrees."""
    same_day = _s.agreement_id == agreement.id, _s.day == day
    for row in work.find(ScheduleRow, *same_day):
        kept = tuple(map(min, row.megawatts, most))
        work.db.execute(update(schedules).where(*same_day, _s.side == row.side).values(megawatts=kept))
