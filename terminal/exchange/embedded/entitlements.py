"""What a company's entries in the TSO's registers open to it. The window shows her only those screens."""

from sqlalchemy import Select, select

from terminal.exchange.api.imbalance.responsibility import Activity
from terminal.exchange.api.participants import Entitlement
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage import balancing_tables
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.document_tables import documents
from terminal.exchange.storage.imbalance_tables import activities, brps, networks, readings
from terminal.exchange.storage.priority_tables import priority_entries
from terminal.exchange.storage.rows import ParticipantRow

_SUPPLYING = Activity.SUPPLIER, Activity.REGULATED_SUPPLIER, Activity.CENTRAL_SUPPLIER


def _licensed_as(*wanted: Activity) -> Select[int]:
    return select(activities.c.participant_id).where(activities.c.activity.in_(wanted))


_RESERVE_PROVIDERS = select(t.participants.c.id).where(
    t.participants.c.id.in_(select(balancing_tables.units.c.participant_id))
    | t.participants.c.id.in_(select(balancing_tables.reserve_pools.c.leader_id))
)

# Each selects the ids of the participants that have it. One entitlement may be listed several times.
_REGISTERS: list[tuple[Entitlement, Select[int]]] = [
    (Entitlement.BALANCE, select(brps.c.participant_id)),
    (Entitlement.BALANCE, select(documents.c.participant_id)),  # even an unregistered party is settled
    (Entitlement.NETWORK, select(networks.c.participant_id)),
    (Entitlement.NETWORK, select(readings.c.participant_id)),
    (Entitlement.PROCUREMENT, _licensed_as(Activity.REGULATED_SUPPLIER, Activity.NETWORK_OPERATOR)),
    (Entitlement.UNITS, select(balancing_tables.units.c.participant_id)),
    (Entitlement.RESERVES, _RESERVE_PROVIDERS),
    (Entitlement.BID_APPROVALS, _RESERVE_PROVIDERS.where(t.participants.c.needs_approval)),
    (Entitlement.PRIORITY, select(priority_entries.c.participant_id)),
    (Entitlement.PRIORITY, _licensed_as(*_SUPPLYING)),
    (Entitlement.SUPPLY, _licensed_as(*_SUPPLYING)),
    (Entitlement.CENTRAL_SUPPLY, _licensed_as(Activity.CENTRAL_SUPPLIER)),
]


def entitlements_of(work: Work, participant: ParticipantRow) -> tuple[Entitlement, ...]:
    if work.profile.after_trading is None:
        return ()
    tests = (t.participants.c.id.in_(ids.correlate(None)) for _, ids in _REGISTERS)
    found = work.db.execute(select(*tests).where(t.participants.c.id == participant.id)).one()
    held = {entitlement for (entitlement, _), has in zip(_REGISTERS, found, strict=True) if has}
    return tuple(entitlement for entitlement in Entitlement if entitlement in held)
