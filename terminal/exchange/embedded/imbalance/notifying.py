"""Sending and reading physical notifications."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime, timedelta

from sqlalchemy import select, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.imbalance.notifications import (
    ListNotifications,
    NotifiedExchange,
    NotifiedUnit,
    PhysicalNotification,
    SendNotification,
)
from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.imbalance import brps, memberships, simulated_outlook
from terminal.exchange.embedded.imbalance.figures import HOUR_MINUTES, cell, checked_day_figures, in_megas
from terminal.exchange.embedded.imbalance.physical_notifications import NotifiedDay, notified_day
from terminal.exchange.embedded.imbalance.unit_notifications import (
    NotifiedParts,
    checked_parts,
    require_within_total,
    standing_parts,
    unit_label,
)
from terminal.exchange.embedded.work import Work, handles
from terminal.exchange.storage import imbalance_tables as tables
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.imbalance_tables import NotificationRow, Ticks, physical_notifications
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.calendar import ONE_DAY, instant, runs_text
from terminal.market.problems import Rule
from terminal.matching.imbalance.notifications import FINAL_BEFORE
from terminal.matching.ticks import in_mega
from terminal.text import Message, excerpt, msg

_AHEAD = timedelta(days=31)
_PRODUCTION, _CONSUMPTION = msg("Production"), msg("Consumption")

_Change = tuple[Message, Sequence[int], Sequence[int]]  # what it is, its hours before, and its hours now


@handles(ListNotifications)
def list_notifications(work: Work, request: ListNotifications) -> list[PhysicalNotification]:
    if work.caller.is_tso:
        p, registered = t.participants.c, select(tables.brps.c.participant_id)
        parties = work.find(ParticipantRow, p.id.in_(registered), ~p.simulated, order_by=[p.id])
    else:
        own = work.subject()
        parties = [own, *memberships.members_on(work, own, request.day)]
    days = notified_day(work, parties, request.day)
    return [_described(work, party, request.day, days[party.eic]) for party in parties]


def _described(work: Work, party: ParticipantRow, day: date, own: NotifiedDay) -> PhysicalNotification:
    row, due = own.sent, _due(work, day)
    parts = standing_parts(work, party, day, row)
    outlook = simulated_outlook.newer_forecast(work, party, day, own) if work.practice else None
    return PhysicalNotification(
        party.eic,
        party.name,
        day,
        row.version if row else 0,
        row.sent if row else None,
        due,
        row.late if row else work.now > due,
        _final_hours(work, day),
        in_megas(own.production),
        in_megas(own.consumption),
        in_megas(own.traded),
        tuple(NotifiedExchange(eic, in_megas(sales)) for eic, sales in row.exchanges.items()) if row else (),
        in_megas(own.matched),
        tuple(NotifiedUnit(name, in_megas(hourly)) for name, hourly in parts.units.items()),
        tuple(NotifiedUnit(name, in_megas(hourly)) for name, hourly in parts.loads.items()),
        None if outlook is None else in_megas(outlook),
    )


def _due(work: Work, day: date) -> datetime:
    return instant(day - ONE_DAY, work.profile.require_after_trading().notify_by, work.profile.clock)


def _final_hours(work: Work, day: date) -> int:
    return sum(hour.start - FINAL_BEFORE < work.now for hour in work.profile.day(day).intervals(HOUR_MINUTES))


@handles(SendNotification)
def send_notification(work: Work, request: SendNotification) -> PhysicalNotification:
    day, party = request.day, _notifying_for(work, request)
    if day > work.today + _AHEAD:
        raise Refusal(msg("A notification is for {day} at the latest.", day=work.today + _AHEAD))
    production = checked_day_figures(work, day, request.production, _PRODUCTION)
    consumption = checked_day_figures(work, day, request.consumption, _CONSUMPTION)
    before = notified_day(work, [party], day)[party.eic]
    exchanges = _checked_exchanges(work, party, request)
    parts = checked_parts(work, party, request, before.sent)
    changes = [
        (_PRODUCTION, before.production, production),
        (_CONSUMPTION, before.consumption, consumption),
        *_changed_exchanges(before, exchanges),
        *_changed_parts(before, standing_parts(work, party, day, before.sent), parts),
    ]
    _require_final_hours_kept(work, day, changes)
    require_within_total(work, day, _PRODUCTION, production, parts.units, _final_hours(work, day))
    require_within_total(work, day, _CONSUMPTION, consumption, parts.loads, _final_hours(work, day))
    key = {"participant_id": party.id, "day": day}
    work.db.execute(update(physical_notifications).filter_by(**key).values(latest=False))
    row = {
        "version": before.sent.version + 1 if before.sent else 1,
        "latest": True,
        "sent": work.now,
        "late": before.sent.late if before.sent else work.now > _due(work, day),
        "production": production,
        "consumption": consumption,
        "exchanges": exchanges,
        "units": parts.units,
        "loads": parts.loads,
    }
    work.add(NotificationRow, key | row)
    now = _described(work, party, day, notified_day(work, [party], day)[party.eic])
    energies = {"production": in_mega(sum(production)), "consumption": in_mega(sum(consumption))}
    by_unit = "; ".join(
        f"{name} {in_mega(sum(hourly))}" for name, hourly in (parts.units | parts.loads).items()
    )
    record(work, Action.NOTIFICATION_SENT, party.id, day=day, version=now.version, units=by_unit, **energies)
    if unbalanced := [number for number, excess in enumerate(now.excess, 1) if excess]:
        hours = runs_text(work.profile.day(day), unbalanced, HOUR_MINUTES)
        record(work.as_tso(), Action.NOTIFICATION_UNBALANCED, party.id, day=day, hours=hours)
    return now


def _notifying_for(work: Work, request: SendNotification) -> ParticipantRow:
    own = work.subject()
    brps.registered(work, own)
    members = (m for m in memberships.members_on(work, own, request.day) if m.eic == request.participant)
    return next(members, None) or work.subject(request.participant)


def _checked_exchanges(work: Work, party: ParticipantRow, request: SendNotification) -> dict[str, Ticks]:
    exchanges: dict[str, Ticks] = {}
    for exchange in request.exchanges:
        other = work.as_tso().subject(exchange.counterparty.strip().upper())
        if other.id == party.id:
            raise Refusal(msg("A contract needs another party."))
        if other.eic in exchanges:
            raise Refusal(msg("“{name}” is given twice.", name=excerpt(other.eic)))
        what = _exchange_with(other.eic)
        exchanges[other.eic] = checked_day_figures(work, request.day, exchange.megawatts, what, signed=True)
    return {eic: sales for eic, sales in exchanges.items() if any(sales)}


def _exchange_with(eic: str) -> Message:
    return msg("Sold to {eic}", eic=eic)


def _changed_exchanges(before: NotifiedDay, exchanges: Mapping[str, Ticks]) -> Iterator[_Change]:
    zeros, earlier = [0] * len(before.traded), before.sent.exchanges if before.sent else {}
    for eic in sorted({*earlier, *exchanges}):
        yield _exchange_with(eic), earlier.get(eic, zeros), exchanges.get(eic, zeros)


def _changed_parts(before: NotifiedDay, standing: NotifiedParts, parts: NotifiedParts) -> Iterator[_Change]:
    """A unit that she has notified, and now leaves out, counts as changed to zero."""
    zeros, earlier, now = [0] * len(before.traded), standing.units | standing.loads, parts.units | parts.loads
    notified = before.sent.units | before.sent.loads if before.sent else {}
    for name in notified | now:
        yield unit_label(name), earlier.get(name, zeros), now.get(name, zeros)


def _require_final_hours_kept(work: Work, day: date, changes: Sequence[_Change]) -> None:
    hours, final = work.profile.day(day).intervals(HOUR_MINUTES), _final_hours(work, day)
    if final == len(hours):
        raise Refusal(msg("Every hour of {day} is final.", day=day), Rule.GATE_CLOSED)
    for what, old, new in changes:
        for hour, was, wanted in zip(hours[:final], old, new, strict=False):
            if was != wanted:
                text = msg(
                    "{where}: this hour became final one hour before its delivery, at {quantity} MW.",
                    where=cell(what, day, hour),
                    quantity=in_mega(was),
                )
                raise Refusal(text, Rule.GATE_CLOSED)
