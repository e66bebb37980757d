"""The register of meter points, and of the distribution networks that they are in."""

import re
from collections.abc import Sequence
from datetime import date

from sqlalchemy import ColumnElement, delete, insert, or_, select, true, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.imbalance.metering import (
    ConnectMeterPoint,
    ListNetworks,
    Measures,
    MeterConnection,
    RegisterNetwork,
)
from terminal.exchange.api.imbalance.responsibility import Activity
from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.imbalance import brps
from terminal.exchange.embedded.imbalance.periods import call_for_correction, closed_since
from terminal.exchange.embedded.work import TSO_ONLY, Work, checked_name, handles
from terminal.exchange.storage.imbalance_tables import (
    MeterPointRow,
    NetworkRow,
    meter_points,
    networks,
)
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.calendar import ONE_DAY
from terminal.market.months import days_of
from terminal.text import excerpt, msg

_p = meter_points.c
_CODE = re.compile(r"[A-Z0-9][A-Z0-9._/-]{0,39}")


def covering(first: date, last: date) -> ColumnElement[bool]:
    return (_p.first_day <= last) & or_(_p.last_day.is_(None), _p.last_day >= first)


def connections(work: Work, *conditions: ColumnElement[bool]) -> list[MeterPointRow]:
    return work.find(MeterPointRow, *conditions, order_by=[_p.code, _p.first_day])


def kept_by_caller(work: Work) -> ColumnElement[bool]:
    """The points whose values she enters with authority."""
    if work.caller.is_tso:
        return true()
    return _p.network.in_(select(networks.c.name).filter_by(participant_id=work.caller.participant_id))


def seen_by_caller(work: Work) -> ColumnElement[bool]:
    return kept_by_caller(work) | (_p.owner_id == work.caller.participant_id)


def named_network(work: Work, name: str) -> NetworkRow:
    if network := work.first(NetworkRow, networks.c.name == name.strip()):
        return network
    raise Refusal(msg("There is no network “{name}”.", name=excerpt(name)))


@handles(ListNetworks)
def list_networks(work: Work, _request: ListNetworks) -> list[str]:
    return sorted(work.db.scalars(select(networks.c.name)))


@handles(RegisterNetwork)
def register_network(work: Work, request: RegisterNetwork) -> None:
    name, operator = checked_name(request.name, msg("The network's name")), work.subject(request.operator)
    if Activity.NETWORK_OPERATOR not in brps.activities_of(work, operator):
        raise Refusal(msg("Register {name} as a network operator first.", name=operator.name))
    if work.first(NetworkRow, networks.c.name == name):
        raise Refusal(msg("There is already a network “{name}”.", name=name))
    work.db.execute(insert(networks).values(name=name, participant_id=operator.id))
    record(work, Action.NETWORK_REGISTERED, operator.id, network=name, name=operator.name)


@handles(ConnectMeterPoint)
def connect_meter_point(work: Work, request: ConnectMeterPoint) -> None:
    work.profile.require_after_trading()
    new, code = request.connection, request.connection.code.strip().upper()
    if not _CODE.fullmatch(code):
        raise Refusal(msg("A point's code has 1 to 40 letters, digits, dashes, points and slashes."))
    if new.last_day and new.last_day < new.first_day:
        raise Refusal(msg("The first day is after the last day."))
    owner, network = _owner(work, new), named_network(work, new.network).name if new.network else None
    before = connections(work, _p.code == code)
    _make_room(work, before, new, owner.id if owner else None)
    row = {
        "code": code,
        "name": checked_name(new.name, msg("The point's name")),
        "measures": new.measures,
        "owner_id": owner.id if owner else None,
        "network": network,
        "first_day": new.first_day,
        "last_day": new.last_day,
    }
    point = work.add(MeterPointRow, row)
    after = connections(work, _p.code == code)
    for month in closed_since(work, new.first_day) if before else ():
        if _holders_in(month, before) != _holders_in(month, after):
            call_for_correction(
                work, month, month, msg("The entry of the point {code} was changed.", code=code)
            )
    if not (owner and owner.simulated):
        _record_connection(work, point)


def _holders_in(month: date, entries: Sequence[MeterPointRow]) -> dict[date, tuple[int | None, str | None]]:
    """A point's party and network on each day."""
    return {
        day: (entry.owner_id, entry.network)
        for entry in entries
        for day in days_of(month)
        if entry.first_day <= day <= (entry.last_day or day)
    }


def _record_connection(work: Work, point: MeterPointRow) -> None:
    details = {
        "code": point.code,
        "measures": point.measures.label,
        "day": point.first_day,
        "last_day": point.last_day or "",
        "network": point.network or "",
    }
    record(work, Action.METER_POINT_CONNECTED, point.owner_id or TSO_ONLY, **details)


def _owner(work: Work, new: MeterConnection) -> ParticipantRow | None:
    if not new.measures.is_known:
        raise Refusal(msg("A point cannot measure “{name}”.", name=excerpt(new.measures)))
    if new.measures.belongs_to_a_party != bool(new.participant):
        raise Refusal(msg("A point of production or consumption names a participant. A flow names none."))
    if new.measures is Measures.INFLOW and not new.network:
        raise Refusal(msg("Name the network that it flows into."))
    if new.measures is Measures.PERIMETER and new.network:
        raise Refusal(msg("A point on Transnistria's perimeter is in no network."))
    return work.subject(new.participant) if new.participant else None


def _make_room(
    work: Work, entries: Sequence[MeterPointRow], new: MeterConnection, owner_id: int | None
) -> None:
    """Each point has one party on any day."""
    for old in entries:
        code = old.code
        if old.measures is not new.measures:
            raise Refusal(
                msg("The point {code} measures something else. Give this one another code.", code=code)
            )
        if old.first_day > (new.last_day or date.max) or (old.last_day or date.max) < new.first_day:
            continue
        if old.first_day > new.first_day:
            text = msg("The point {code} has another entry from {day}.", code=code, day=old.first_day)
            raise Refusal(text)
        if (old.first_day, old.owner_id) == (new.first_day, owner_id):  # an amendment
            _require_no_gap(old, new, entries)
            work.db.execute(delete(meter_points).filter_by(id=old.id))
        else:
            _give_way(work, old, new)


def _require_no_gap(old: MeterPointRow, new: MeterConnection, entries: Sequence[MeterPointRow]) -> None:
    is_followed = any(entry.first_day - ONE_DAY == old.last_day for entry in entries)
    if is_followed and new.last_day and old.last_day and new.last_day < old.last_day:
        text = msg(
            "The point {code} would belong to nobody from {first_day} to {last_day}. "
            "Register it to its party for those days instead.",
            code=old.code,
            first_day=new.last_day + ONE_DAY,
            last_day=old.last_day,
        )
        raise Refusal(text)


def _give_way(work: Work, old: MeterPointRow, new: MeterConnection) -> None:
    """The old entry keeps its days before the new one, and after it."""
    audience, day_before = old.owner_id or TSO_ONLY, new.first_day - ONE_DAY
    if old.first_day == new.first_day:
        work.db.execute(delete(meter_points).filter_by(id=old.id))
    else:
        work.db.execute(update(meter_points).filter_by(id=old.id).values(last_day=day_before))
    record(work, Action.METER_POINT_ENDED, audience, code=old.code, day=day_before)
    if new.last_day and new.last_day < (old.last_day or date.max):
        kept = {name: value for name, value in old.values().items() if name != "id"}
        _record_connection(work, work.add(MeterPointRow, kept | {"first_day": new.last_day + ONE_DAY}))
