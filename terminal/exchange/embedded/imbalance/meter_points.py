"""The register of meter points, and of the distribution networks that they are in."""

import re
from datetime import date

from sqlalchemy import ColumnElement, delete, insert, or_, select, true, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.metering import (
    ConnectMeterPoint,
    ListNetworks,
    Measures,
    MeterConnection,
    RegisterNetwork,
)
from terminal.exchange.api.responsibility import Activity
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.imbalance import brps
from terminal.exchange.embedded.work import TSO_ONLY, Work, checked_name, handles
from terminal.exchange.storage.imbalance_tables import MeterPointRow, NetworkRow, meter_points, networks
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.calendar import ONE_DAY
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
    _make_room(work, code, new)
    row = {
        "code": code,
        "name": checked_name(new.name, msg("The point's name")),
        "measures": new.measures,
        "owner_id": owner.id if owner else None,
        "network": network,
        "first_day": new.first_day,
        "last_day": new.last_day,
    }
    work.db.execute(insert(meter_points).values(row))
    if not (owner and owner.simulated):
        details = {
            "code": code,
            "measures": new.measures.label,
            "day": new.first_day,
            "network": network or "",
        }
        audience = owner.id if owner else TSO_ONLY
        record(work, Action.METER_POINT_CONNECTED, audience, last_day=new.last_day or "", **details)


def _owner(work: Work, new: MeterConnection) -> ParticipantRow | None:
    if not new.measures.is_known:
        raise Refusal(msg("A point cannot measure “{name}”.", name=excerpt(new.measures)))
    if new.measures.is_a_partys != bool(new.participant):
        raise Refusal(msg("A point of production or consumption names a participant. A flow names none."))
    if new.measures is Measures.INFLOW and not new.network:
        raise Refusal(msg("Name the network that it flows into."))
    if new.measures is Measures.PERIMETER and new.network:
        raise Refusal(msg("A point on Transnistria's perimeter is in no network."))
    return work.subject(new.participant) if new.participant else None


def _make_room(work: Work, code: str, new: MeterConnection) -> None:
    """Each point has one party on any day."""
    for old in connections(work, _p.code == code):
        if old.measures is not new.measures:
            raise Refusal(
                msg("The point {code} measures something else. Give this one another code.", code=code)
            )
        if old.first_day == new.first_day:
            work.db.execute(delete(meter_points).filter_by(id=old.id))
        elif old.first_day > new.first_day:
            if old.first_day <= (new.last_day or date.max):
                text = msg("The point {code} has another entry from {day}.", code=code, day=old.first_day)
                raise Refusal(text)
        elif (old.last_day or date.max) >= new.first_day:
            last_day = new.first_day - ONE_DAY
            work.db.execute(update(meter_points).filter_by(id=old.id).values(last_day=last_day))
            record(work, Action.METER_POINT_ENDED, old.owner_id or TSO_ONLY, code=code, day=last_day)
