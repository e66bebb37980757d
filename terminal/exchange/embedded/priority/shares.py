"""Each supplier's share of a month, from its last 12 months' deliveries and its consumers' switches."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from sqlalchemy import insert, update

from terminal.exchange.api.documents import DocumentKind
from terminal.exchange.api.imbalance.responsibility import Activity
from terminal.exchange.api.priority import (
    ConsumerSwitch,
    GetSupplierShares,
    MonthlyDelivery,
    SupplierShare,
    SupplierShares,
)
from terminal.exchange.embedded import documents
from terminal.exchange.embedded.imbalance import brps, periods
from terminal.exchange.embedded.priority import entries
from terminal.exchange.embedded.work import Work, handles
from terminal.exchange.simulation import priority as simulation
from terminal.exchange.storage.priority_tables import (
    ConsumerSwitchRow,
    SupplierMonthRow,
    consumer_switches,
    supplier_months,
)
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.amounts import rounded, ticks
from terminal.market.months import last_day_of, month_of
from terminal.matching.priority.shares import SwitchedHistory, after_switches, history_months
from terminal.matching.ticks import ENERGY_PLACES, in_mega

_m = supplier_months.c
_NOTHING = Decimal("0.000")


@dataclass(frozen=True, slots=True)
class _Supplier:
    eic: str
    name: str
    regulated: bool
    deliveries: tuple[MonthlyDelivery, ...]
    resale_limit: Decimal | None = None


def real_suppliers(work: Work) -> list[ParticipantRow]:
    registered = brps.with_activity(work, Activity.SUPPLIER, Activity.REGULATED_SUPPLIER)
    return [party for party in registered if not party.simulated]


def keep(work: Work, supplier: ParticipantRow, month: date, **figures: Decimal | None) -> None:
    key = {"participant_id": supplier.id, "month": month}
    if not work.db.execute(update(supplier_months).filter_by(**key).values(figures)).rowcount:
        work.db.execute(insert(supplier_months).values(**key, **figures))


def shares_of(work: Work, month: date) -> list[SupplierShare]:
    """Everyone's, in the order of their registration, which decides who gets an odd tick."""
    suppliers = [*_real(work, month), *_simulated(work, month)]
    delivered = {s.eic: sum(ticks(each.energy, ENERGY_PLACES) for each in s.deliveries) for s in suppliers}
    switches = (
        SwitchedHistory(row.old_supplier, row.new_supplier, row.day, ticks(row.history, ENERGY_PLACES))
        for row in _switches(work, month)
        if row.new_supplier in delivered
    )
    history = after_switches(month, delivered, switches)
    total = sum(history.values())
    return [
        SupplierShare(
            s.eic,
            s.name,
            s.regulated,
            s.deliveries,
            in_mega(history[s.eic] - delivered[s.eic]),
            in_mega(history[s.eic]),
            rounded(Decimal(100 * history[s.eic]) / (total or 1), 4),
            None if s.regulated else s.resale_limit,
        )
        for s in suppliers
    ]


def _real(work: Work, month: date) -> Iterator[_Supplier]:
    """One that has since stopped supplying still counts in a month for which it was sent a note."""
    months = history_months(month)
    rows = {
        (r.participant_id, r.month): r
        for r in work.find(SupplierMonthRow, _m.month.between(months[0], month))
    }
    former = (p for p in documents.holders(work, DocumentKind.PRIORITY_NOTE, month) if (p.id, month) in rows)
    regulated = {party.id for party in brps.with_activity(work, Activity.REGULATED_SUPPLIER)}
    for party in sorted({*real_suppliers(work), *former}, key=lambda party: party.id):
        deliveries = tuple(_delivery(each, rows.get((party.id, each))) for each in months)
        current = rows.get((party.id, month))
        limit = current.resale_limit if current else None
        yield _Supplier(party.eic, party.name, party.id in regulated, deliveries, limit)


def _delivery(month: date, row: SupplierMonthRow | None) -> MonthlyDelivery:
    if row and row.metered is not None:
        return MonthlyDelivery(month, row.metered, metered=True)
    return MonthlyDelivery(month, row.reported if row else None, metered=False)


def _simulated(work: Work, month: date) -> Iterator[_Supplier]:
    for name, supplier in simulation.suppliers(work.profile) if work.practice else ():
        deliveries = tuple(
            MonthlyDelivery(each, in_mega(simulation.deliveries(supplier, each)), metered=False)
            for each in history_months(month)
        )
        yield _Supplier(supplier.id, name, supplier.regulated, deliveries)


def _switches(work: Work, month: date) -> list[ConsumerSwitchRow]:
    c = consumer_switches.c
    moving = c.day > history_months(month)[0], c.day <= last_day_of(month)
    return work.find(ConsumerSwitchRow, *moving, order_by=[c.day, c.id])


@handles(GetSupplierShares)
def get_shares(work: Work, request: GetSupplierShares) -> SupplierShares:
    work.profile.require_after_trading()
    month, sees_all = month_of(request.month), entries.sees_everyone(work)
    shares = shares_of(work, month)
    names = {share.supplier: share.company for share in shares}
    own = work.subject().eic if work.caller.role.has_company else None
    keeps_all = sees_all and not work.caller.is_operator
    closed = periods.closed_to_caller(work, history_months(month)[0], date.max)
    switches = tuple(
        ConsumerSwitch(
            row.id,
            row.consumer,
            names.get(row.old_supplier, row.old_supplier),
            names.get(row.new_supplier, row.new_supplier),
            row.day,
            row.history,
            may_cancel=(keeps_all or own == row.old_supplier)
            and not (closed and month_of(row.day) <= closed),
        )
        for row in _switches(work, month)
        if sees_all or own in (row.old_supplier, row.new_supplier)
    )
    takes_part = sees_all or own in names
    return SupplierShares(
        month,
        entries.resale_price(work, month),
        sum((share.history for share in shares if takes_part), _NOTHING),
        tuple(share for share in shares if sees_all or share.supplier == own),
        switches,
        names if takes_part else {},
    )
