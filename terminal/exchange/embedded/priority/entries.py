"""Reading the register, and what an entry in it means for day-ahead offers."""

from datetime import date
from decimal import Decimal

from sqlalchemy import ColumnElement

from terminal.exchange.api.imbalance.responsibility import Activity
from terminal.exchange.api.priority import PriorityEntry
from terminal.exchange.embedded.imbalance import brps
from terminal.exchange.embedded.work import Work
from terminal.exchange.simulation import priority as simulation
from terminal.exchange.storage.priority_tables import (
    PriorityEntryRow,
    PrioritySchemeRow,
    priority_entries,
    priority_schemes,
)
from terminal.exchange.storage.rows import ParticipantRow
from terminal.text import Message, msg

_e = priority_entries.c


def find(work: Work, *conditions: ColumnElement[bool]) -> list[PriorityEntry]:
    """The real ones. Until there is a central supplier, a small producer bids for itself."""
    limit = work.profile.require_after_trading().small_priority_capacity
    rows = work.find(PriorityEntryRow, *conditions, order_by=[_e.participant_id, _e.first_day])
    producers = work.participants(row.participant_id for row in rows)
    has_central = work.practice or bool(rows and central_supplier(work))
    return [
        PriorityEntry(
            row.id,
            producers[row.participant_id].eic,
            producers[row.participant_id].name,
            row.terms,
            small := row.terms.is_small(limit),
            represented=small and has_central and not row.opted_out,
        )
        for row in rows
    ]


def meeting(first: date, last: date) -> ColumnElement[bool]:
    return (_e.first_day <= last) & (_e.last_day >= first)


def simulated(work: Work) -> list[PriorityEntry]:
    return simulation.producers(work.profile) if work.practice else []


def in_force(work: Work, first: date, last: date) -> list[PriorityEntry]:
    """Real and simulated."""
    return [*find(work, meeting(first, last)), *simulated(work)]


def resale_price(work: Work, month: date) -> Decimal | None:
    """None under contracts for difference."""
    since = priority_schemes.c.first_month
    latest = work.find(PrioritySchemeRow, since <= month, order_by=[since.desc()], limit=1)
    return latest[0].resale_price if latest else None


def central_supplier(work: Work) -> ParticipantRow | None:
    """Should the TSO have registered several, it is the first real one."""
    registered = brps.with_activity(work, Activity.CENTRAL_SUPPLIER)
    return min(registered, key=lambda party: (party.simulated, party.id), default=None)


def is_central(work: Work, participant_id: int | None) -> bool:
    central = central_supplier(work)
    return central is not None and central.id == participant_id


def sees_everyone(work: Work) -> bool:
    return not work.caller.role.has_company or is_central(work, work.caller.participant_id)


def sells_with_priority(work: Work, participant: ParticipantRow, day: date) -> bool:
    """A registered producer does, and so does the central supplier while it bids for any."""
    if work.profile.after_trading is None:
        return False
    if work.first(PriorityEntryRow, _e.participant_id == participant.id, meeting(day, day)):
        return True
    return is_central(work, participant.id) and any(entry.represented for entry in in_force(work, day, day))


def why_represented(work: Work, participant: ParticipantRow, day: date) -> Message | None:
    """The same energy must not be sold twice."""
    if work.profile.after_trading is None:
        return None
    if any(entry.represented for entry in find(work, _e.participant_id == participant.id, meeting(day, day))):
        return msg(
            "The central supplier bids for the priority production of {name}. To sell it yourself, opt out "
            "in the register of priority production.",
            name=participant.name,
        )
    return None
