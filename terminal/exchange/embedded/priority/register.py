"""Keeping the register of priority producers, and the scheme under which their energy is settled."""

from dataclasses import asdict, replace
from datetime import date
from decimal import Decimal

from sqlalchemy import delete, func, insert, select, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.priority import (
    ChooseRepresentation,
    GetPriorityRegister,
    ListRepresentedProducers,
    PriorityEntry,
    PriorityRegister,
    PriorityScheme,
    PriorityTerms,
    RegisterPriorityProducer,
    RemovePriorityEntry,
    RepresentedProducer,
    SetPriorityScheme,
)
from terminal.exchange.embedded.audit import record, tell
from terminal.exchange.embedded.figures import checked_price, checked_quantity
from terminal.exchange.embedded.imbalance.periods import call_for_correction
from terminal.exchange.embedded.imbalance.physical_notifications import notified_production
from terminal.exchange.embedded.priority import entries
from terminal.exchange.embedded.rehearsing import require_tso_or_practice_owner
from terminal.exchange.embedded.work import EVERYONE, Work, checked_name, handles
from terminal.exchange.simulation import priority as simulation
from terminal.exchange.storage.priority_tables import (
    PriorityEntryRow,
    PrioritySchemeRow,
    priority_entries,
    priority_schemes,
)
from terminal.market.calendar import ONE_DAY
from terminal.market.months import month_of, month_text
from terminal.matching.ticks import in_mega
from terminal.text import msg

_e = priority_entries.c


@handles(GetPriorityRegister)
def get_register(work: Work, _request: GetPriorityRegister) -> PriorityRegister:
    if entries.sees_everyone(work):
        visible = [*entries.find(work), *entries.simulated(work)]
    else:
        visible = entries.find(work, _e.participant_id == work.caller.participant_id)
    schemes = work.find(PrioritySchemeRow, order_by=[priority_schemes.c.first_month])
    central = entries.central_supplier(work)
    return PriorityRegister(
        tuple(visible),
        tuple(PriorityScheme(row.first_month, row.resale_price) for row in schemes),
        central.name if central else "",
    )


@handles(RegisterPriorityProducer)
def register_producer(work: Work, request: RegisterPriorityProducer) -> int:
    require_tso_or_practice_owner(work)
    producer, terms = work.subject(request.producer), _checked(work, request.terms)
    if producer.simulated:
        raise Refusal(msg("{name} is simulated, and cannot be changed.", name=producer.name))
    hers = _e.participant_id == producer.id
    for other in work.find(PriorityEntryRow, hers, entries.meeting(terms.first_day, terms.last_day)):
        if other.id != request.replaces:
            text = msg(
                "{name} is already registered from {first} to {last}. End that entry first.",
                name=producer.name,
                first=other.first_day,
                last=other.last_day,
            )
            raise Refusal(text)
    if request.replaces is None:
        earlier = work.find(PriorityEntryRow, hers, order_by=[_e.last_day.desc()], limit=1)
        row = asdict(terms) | {"participant_id": producer.id, "opted_out": any(e.opted_out for e in earlier)}
        entry_id = work.add(PriorityEntryRow, row).id
        _call_for_correction(work, [(terms.first_day, terms.last_day)])
    else:
        old = _entry(work, request.replaces, producer.id)
        entry_id = old.id
        _call_for_correction(work, _changed_days(old.terms, terms))
        work.db.execute(update(priority_entries).filter_by(id=entry_id).values(asdict(terms)))
    details = asdict(terms) | {"source": terms.source.label, "currency": work.profile.currency}
    record(work, Action.PRIORITY_REGISTERED, producer.id, **details)
    _review_offers(work, producer.id)
    return entry_id


def _changed_days(old: PriorityTerms, new: PriorityTerms) -> list[tuple[date, date]]:
    """The spans whose money changes. Ending an entry leaves the months before its end as they were."""
    if old.tariff != new.tariff:
        return [(min(old.first_day, new.first_day), max(old.last_day, new.last_day))]
    (first, later_first), (last, later_last) = (
        sorted((old.first_day, new.first_day)),
        sorted((old.last_day, new.last_day)),
    )
    spans = [(first, later_first - ONE_DAY)] if first < later_first else []
    return [*spans, (last + ONE_DAY, later_last)] if last < later_last else spans


def _call_for_correction(work: Work, spans: list[tuple[date, date]]) -> None:
    for first, last in spans:
        call_for_correction(work, first, last, msg("The register of priority production was changed."))


def _review_offers(work: Work, producer_id: int) -> None:
    """The central supplier's too, which must be at zero once it bids for anyone."""
    work.review(producer_id)
    if (central := entries.central_supplier(work)) and central.id != producer_id:
        work.review(central.id)


def _checked(work: Work, terms: PriorityTerms) -> PriorityTerms:
    if terms.first_day > terms.last_day:
        raise Refusal(msg("The first day is after the last day."))
    return replace(
        terms,
        plant=checked_name(terms.plant, msg("The plant's name")),
        capacity=checked_quantity(work, terms.capacity, msg("The capacity")),
        tariff=checked_price(terms.tariff, msg("The tariff")),
    )


def _entry(work: Work, entry_id: int, owner: int | None) -> PriorityEntryRow:
    """Of that owner, if one is named."""
    found = work.first(PriorityEntryRow, _e.id == entry_id)
    if found is None or owner not in (None, found.participant_id):
        raise Refusal(msg("The register has no entry {id} for that company.", id=entry_id))
    return found


@handles(RemovePriorityEntry)
def remove_entry(work: Work, request: RemovePriorityEntry) -> None:
    require_tso_or_practice_owner(work)
    entry = _entry(work, request.entry_id, work.caller.participant_id)
    work.db.execute(delete(priority_entries).filter_by(id=entry.id))
    days = {"first_day": entry.first_day, "last_day": entry.last_day}
    record(work, Action.PRIORITY_REMOVED, entry.participant_id, plant=entry.plant, **days)
    _call_for_correction(work, [(entry.first_day, entry.last_day)])


@handles(ChooseRepresentation)
def choose_representation(work: Work, request: ChooseRepresentation) -> None:
    entry = _entry(work, request.entry_id, work.caller.participant_id)
    limit = work.profile.require_after_trading().small_priority_capacity
    if not entry.terms.is_small(limit):
        raise Refusal(
            msg("The central supplier bids only for renewable plants of up to {limit} MW.", limit=limit)
        )
    work.db.execute(update(priority_entries).filter_by(id=entry.id).values(opted_out=not request.represented))
    action = Action.REPRESENTATION_CHOSEN if request.represented else Action.REPRESENTATION_REFUSED
    central = entries.central_supplier(work)
    tell(work, action, entry.participant_id, *([central.id] if central else []), plant=entry.plant)
    _review_offers(work, entry.participant_id)


@handles(SetPriorityScheme)
def set_scheme(work: Work, request: SetPriorityScheme) -> None:
    require_tso_or_practice_owner(work)
    month, price = month_of(request.first_month), request.resale_price
    price = None if price is None else checked_price(price, msg("The regulated price"))
    work.db.execute(delete(priority_schemes).filter_by(first_month=month))
    work.db.execute(insert(priority_schemes).values(first_month=month, resale_price=price))
    following = work.db.scalar(select(func.min(since := priority_schemes.c.first_month)).where(since > month))
    _call_for_correction(work, [(month, following - ONE_DAY if following else date.max)])
    if price is None:
        record(work, Action.DIFFERENCES_BEGIN, EVERYONE, month=month_text(month))
    else:
        record(
            work,
            Action.RESALE_BEGINS,
            EVERYONE,
            month=month_text(month),
            price=price,
            currency=work.profile.currency,
        )


@handles(ListRepresentedProducers)
def list_represented(work: Work, request: ListRepresentedProducers) -> list[RepresentedProducer]:
    if not entries.sees_everyone(work):
        raise Refusal(
            msg("Only the central supplier and the TSO see what the small producers have notified.")
        )

    def notified(entry: PriorityEntry) -> tuple[Decimal, ...] | None:
        if entry.id is None:
            return tuple(map(in_mega, simulation.production(work.profile, entry.terms, request.day)))
        hourly = notified_production(work, work.as_system().subject(entry.producer), request.day)
        return None if hourly is None else tuple(map(in_mega, hourly))

    return [
        RepresentedProducer(entry.company, entry.terms.plant, notified(entry))
        for entry in entries.in_force(work, request.day, request.day)
        if entry.represented
    ]
