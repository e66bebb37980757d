"""A month of priority production: the engine's allocation, and each party's note of it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from terminal.exchange.api.documents import DocumentKind
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.priority import (
    GetPriorityNote,
    IssuedPriorityNote,
    PriorityEntry,
    PriorityHour,
    PriorityLine,
    PriorityNote,
    PriorityPart,
    SupplierShare,
)
from terminal.exchange.embedded import documents
from terminal.exchange.embedded.priority import entries, shares
from terminal.exchange.embedded.work import Work, handles
from terminal.exchange.simulation import priority as simulation
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.amounts import MONEY_PLACES, ticks
from terminal.market.months import days_of, last_day_of
from terminal.matching.metering.totals import MeteredTotals
from terminal.matching.priority.allocation import (
    ObligedSupplier,
    PriorityAllocation,
    PriorityProducer,
    hourly_amounts,
    resell,
    settle_differences,
)
from terminal.matching.ticks import ENERGY_PLACES, BaniPerMwh, KilowattHours, in_lei, in_mega
from terminal.text import msg

_KIND = DocumentKind.PRIORITY_NOTE
_NOTHING = Decimal("0.00")


@dataclass(frozen=True, slots=True)
class _Month:
    first_day: date
    resale_price: Decimal | None
    prices: Sequence[BaniPerMwh] | None  # the day-ahead ones, unless it is a resale
    producers: Sequence[tuple[PriorityEntry, PriorityProducer]]
    shares: Sequence[SupplierShare]
    allocation: PriorityAllocation


def issue_notes(work: Work, month: date, totals: MeteredTotals, prices: Sequence[BaniPerMwh] | None) -> None:
    """When the TSO closes a month, and at each correction. `prices` is None if no auction has set any."""
    for supplier in shares.real_suppliers(work):
        consumed = totals.consumption.get(supplier.eic)
        shares.keep(work, supplier, month, metered=None if consumed is None else in_mega(sum(consumed)))
    worked_out, central = _work_out(work, month, totals, prices), entries.central_supplier(work)
    lines = _lines(worked_out) if worked_out.producers else {}
    named = t.participants.c.eic.in_([*lines, *([central.eic] if central and lines else [])])
    parties = {
        *work.find(ParticipantRow, named, ~t.participants.c.simulated),
        *documents.holders(work, _KIND, month),
    }
    for party in sorted(parties, key=lambda party: party.id):
        own = lines.get(party.eic, [])
        note = _note(work, worked_out, party, lines, is_central=party == central)
        amount = sum((line.amount for line in own), note.balance or _NOTHING)
        documents.issue(work, party, _KIND, month, note, amount)


def _work_out(work: Work, month: date, totals: MeteredTotals, prices: Sequence[BaniPerMwh] | None) -> _Month:
    producers = [
        (
            entry,
            PriorityProducer(
                str(place), ticks(entry.terms.tariff, MONEY_PLACES), _produced(work, month, entry, totals)
            ),
        )
        for place, entry in enumerate(entries.in_force(work, month, last_day_of(month)))
    ]
    obliged = [share for share in shares.shares_of(work, month) if share.history]
    suppliers = [
        ObligedSupplier(
            share.supplier,
            ticks(share.history, ENERGY_PLACES),
            share.regulated,
            None if share.resale_limit is None else ticks(share.resale_limit, ENERGY_PLACES),
        )
        for share in obliged
    ]
    plants, price = [producer for _, producer in producers], entries.resale_price(work, month)
    if price is not None:
        return _Month(
            month, price, None, producers, obliged, resell(plants, suppliers, ticks(price, MONEY_PLACES))
        )
    if prices is None and any(any(plant.production) for plant in plants):
        raise Refusal(
            msg("The month has priority production, and no day-ahead price. Record a resale for it.")
        )
    prices = prices or [0] * sum(work.profile.day(day).count(60) for day in days_of(month))
    return _Month(month, None, prices, producers, obliged, settle_differences(plants, suppliers, prices))


def _produced(work: Work, month: date, entry: PriorityEntry, totals: MeteredTotals) -> list[KilowattHours]:
    """By hour of the month, and zero on the days that the entry does not cover."""
    if entry.id is None:
        return [
            energy
            for day in days_of(month)
            for energy in simulation.production(work.profile, entry.terms, day)
        ]
    covered = list(_covered(work, month, entry))
    hourly = totals.production.get(entry.producer) or [0] * len(covered)
    return [energy if counts else 0 for energy, counts in zip(hourly, covered, strict=True)]


def _covered(work: Work, month: date, entry: PriorityEntry) -> Iterator[bool]:
    for day in days_of(month):
        yield from [entry.terms.first_day <= day <= entry.terms.last_day] * work.profile.day(day).count(60)


def _lines(month: _Month) -> dict[str, list[PriorityLine]]:
    """By EIC."""
    lines, allocation = defaultdict(list), month.allocation
    for entry, producer in month.producers:
        energy, amount = in_mega(sum(producer.production)), in_lei(allocation.producers[producer.id])
        lines[entry.producer].append(PriorityLine(PriorityPart.PRODUCER, entry.company, energy, None, amount))
    for share in month.shares:
        taken, amount = allocation.energy.get(share.supplier), in_lei(allocation.suppliers[share.supplier])
        bought = None if taken is None else in_mega(taken)
        lines[share.supplier].append(
            PriorityLine(PriorityPart.SUPPLIER, share.company, bought, share.history, amount)
        )
    return dict(lines)


def _note(
    work: Work,
    month: _Month,
    party: ParticipantRow,
    lines: dict[str, list[PriorityLine]],
    *,
    is_central: bool,
) -> PriorityNote:
    shown = tuple(line for eic, some in lines.items() if is_central or eic == party.eic for line in some)
    has_totals = is_central or any(line.part is PriorityPart.SUPPLIER for line in shown)
    allocation = month.allocation
    return PriorityNote(
        month.first_day,
        month.resale_price,
        tuple(_hours(work, month, party)),
        shown,
        total_energy=in_mega(sum(sum(p.production) for _, p in month.producers)) if has_totals else None,
        total_paid=in_lei(sum(allocation.producers.values())) if has_totals else None,
        total_history=sum((share.history for share in month.shares), in_mega(0)) if has_totals else None,
        unallocated=in_mega(allocation.unallocated) if is_central else None,
        balance=in_lei(allocation.balance) if is_central else None,
    )


def _hours(work: Work, month: _Month, party: ParticipantRow) -> Iterator[PriorityHour]:
    starts = [hour.start for day in days_of(month.first_day) for hour in work.profile.day(day).intervals(60)]
    for entry, producer in month.producers:
        if entry.producer == party.eic:
            amounts = hourly_amounts(producer, month.prices)
            for hour, counts in enumerate(_covered(work, month.first_day, entry)):
                if counts:
                    price = None if month.prices is None else in_lei(month.prices[hour])
                    energy = in_mega(producer.production[hour])
                    yield PriorityHour(starts[hour], energy, entry.terms.tariff, price, in_lei(amounts[hour]))


@handles(GetPriorityNote)
def get_note(work: Work, request: GetPriorityNote) -> IssuedPriorityNote | None:
    found = documents.read(
        work, work.subject(request.participant), _KIND, request.month, PriorityNote, request.version
    )
    return IssuedPriorityNote(*found) if found else None
