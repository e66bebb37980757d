"""The TSO's register of balance responsible parties, with their guarantees."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from sqlalchemy import delete, insert, select, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.documents import InvoicePayment
from terminal.exchange.api.imbalance.responsibility import (
    Activity,
    Brp,
    BrpTerms,
    DrawOnGuarantee,
    ListBrps,
    RegisterBrp,
    RevocationGround,
    RevokeBrp,
)
from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded import invoices
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.imbalance import memberships
from terminal.exchange.embedded.imbalance.figures import MOST_MONEY, checked_figure
from terminal.exchange.embedded.work import Work, checked_name, checked_text, handles
from terminal.exchange.storage import imbalance_tables as tables
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.imbalance_tables import BrpRow, activities, brps
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.amounts import MONEY_PLACES
from terminal.market.calendar import ONE_DAY
from terminal.market.months import next_month
from terminal.matching.imbalance.hours import SettlementRole
from terminal.matching.ticks import in_lei
from terminal.text import excerpt, msg

_SUPPLYING = frozenset({Activity.SUPPLIER, Activity.REGULATED_SUPPLIER})


def entry_of(work: Work, participant: ParticipantRow) -> BrpRow | None:
    return work.first(BrpRow, brps.c.participant_id == participant.id)


def registered(work: Work, participant: ParticipantRow) -> BrpRow:
    work.profile.require_after_trading()
    if entry := entry_of(work, participant):
        return entry
    raise Refusal(
        msg("The TSO has not registered {eic} as a balance responsible party.", eic=participant.eic)
    )


def activities_of(work: Work, participant: ParticipantRow) -> frozenset[Activity]:
    return frozenset(work.db.scalars(select(activities.c.activity).filter_by(participant_id=participant.id)))


def with_activity(work: Work, *wanted: Activity) -> list[ParticipantRow]:
    ids = select(activities.c.participant_id).where(activities.c.activity.in_(wanted))
    return work.find(ParticipantRow, t.participants.c.id.in_(ids), order_by=[t.participants.c.id])


def settlement_roles(work: Work, parties: Iterable[ParticipantRow]) -> dict[str, SettlementRole]:
    """A trader is one that does nothing else."""
    done = _all_activities(work)

    def role(own: set[Activity]) -> SettlementRole:
        if own & _SUPPLYING:
            return SettlementRole.SUPPLIER
        return SettlementRole.TRADER if own == {Activity.TRADER} else SettlementRole.OTHER

    return {party.eic: role(done[party.id]) for party in parties}


def _all_activities(work: Work) -> defaultdict[int, set[Activity]]:
    done: defaultdict[int, set[Activity]] = defaultdict(set)
    for participant_id, activity in work.db.execute(select(activities)):
        done[participant_id].add(activity)
    return done


@handles(ListBrps)
def list_brps(work: Work, _request: ListBrps) -> list[Brp]:
    work.profile.require_after_trading()
    entries, done = {row.participant_id: row for row in work.find(BrpRow)}, _all_activities(work)
    leaders = {row.member_id: row.leader_id for row in memberships.in_force(work, work.today, work.today)}
    sizes, names = Counter(leaders.values()), work.participants(leaders.values())
    listed = []
    for party in work.find(ParticipantRow, work.visible_participants(), order_by=[t.participants.c.id]):
        entry = entries.get(party.id)
        listed.append(
            Brp(
                party.eic,
                party.name,
                _terms(entry, done[party.id]) if entry else None,
                entry.revoked_from if entry else None,
                names[leaders[party.id]].name if party.id in leaders else "",
                sizes[party.id],
            )
        )
    return listed


def _terms(entry: BrpRow, done: Iterable[Activity]) -> BrpTerms:
    return BrpTerms(
        entry.contract,
        tuple(activity for activity in Activity if activity in done),
        entry.guarantee_required,
        entry.guarantee_lodged,
        entry.most_members,
        entry.in_transnistria,
    )


@handles(RegisterBrp)
def register_brp(work: Work, request: RegisterBrp) -> None:
    work.profile.require_after_trading()
    party, terms = work.subject(request.participant), request.terms
    if not terms.activities:
        raise Refusal(msg("Choose at least one activity."))
    for activity in terms.activities:
        if not activity.is_known:
            raise Refusal(msg("There is no activity “{name}”.", name=excerpt(activity)))
    if terms.most_members is not None and terms.most_members < 0:
        raise Refusal(msg("The most members of its group cannot be below zero."))
    required, lodged = (
        in_lei(checked_figure(amount, name, places=MONEY_PLACES, most=MOST_MONEY))
        for amount, name in (
            (terms.guarantee_required, msg("Guarantee required")),
            (terms.guarantee_lodged, msg("Guarantee lodged")),
        )
    )
    row = {
        "contract": checked_name(terms.contract, msg("The contract's reference")),
        "guarantee_required": required,
        "guarantee_lodged": lodged,
        "most_members": terms.most_members,
        "in_transnistria": terms.in_transnistria,
    }
    if old := entry_of(work, party):
        work.db.execute(update(brps).filter_by(participant_id=party.id).values(row))
    else:
        work.db.execute(insert(brps).values(participant_id=party.id, **row))
    work.db.execute(delete(activities).filter_by(participant_id=party.id))
    done = sorted(set(terms.activities))
    work.db.execute(insert(activities), [{"participant_id": party.id, "activity": each} for each in done])
    if not party.simulated:
        details = {"name": party.name, "activities": " ".join(done), "currency": work.profile.currency}
        record(work, Action.BRP_REGISTERED, party.id, **details, **row)
    if request.reinstate and old and old.revoked_from:
        work.db.execute(update(brps).filter_by(participant_id=party.id).values(revoked_from=None))
        record(work, Action.BRP_REINSTATED, party.id, name=party.name)
        memberships.name_todays_brp(work, party.id)


def register_simulated(work: Work, party: ParticipantRow, *more: Activity) -> None:
    """On a practice exchange, which asks for no guarantee. What the party has already is kept."""
    entry, done = entry_of(work, party), activities_of(work, party)
    if not (entry and done.issuperset(more)):
        every = (*done, *more)
        terms = _terms(entry, every) if entry else BrpTerms(f"SIMULATED-{party.id}", every)
        register_brp(work.as_tso(), RegisterBrp(party.eic, terms))


def admit_to_practice(work: Work, party: ParticipantRow) -> None:
    """Registers her as a producer and a supplier, so that she can rehearse both selling and buying."""
    if not entry_of(work, party):
        register_simulated(work, party, Activity.PRODUCER, Activity.SUPPLIER)


@handles(RevokeBrp)
def revoke_brp(work: Work, request: RevokeBrp) -> date:
    """Its group ends with it, and its members answer for themselves again."""
    party, ground = work.subject(request.participant), request.ground
    entry, reason = registered(work, party), checked_text(request.reason, msg("The reason"))
    if not ground.is_known:
        raise Refusal(msg("There is no ground “{name}” for a revocation.", name=excerpt(ground)))
    if ground is RevocationGround.SHORT_GUARANTEE and entry.guarantee_lodged >= entry.guarantee_required:
        raise Refusal(msg("The guarantee of {name} is not short.", name=party.name))
    first = work.today if ground is RevocationGround.LICENCE_WITHDRAWN else next_month(work.today)
    if entry.revoked_from and entry.revoked_from <= first:
        raise Refusal(msg("{name} is revoked already, from {day}.", name=party.name, day=entry.revoked_from))
    work.db.execute(update(brps).filter_by(participant_id=party.id).values(revoked_from=first))
    record(work, Action.BRP_REVOKED, party.id, name=party.name, day=first, ground=ground.label, reason=reason)
    last_day = max(first - ONE_DAY, work.today)  # groups change at midnight
    led = tables.memberships.c.leader_id == party.id
    for row in memberships.in_force(work, last_day + ONE_DAY, date.max, led):
        memberships.end(work, row, last_day)
        names = {"member": work.participant(row.member_id).name, "leader": party.name}
        record(work, Action.MEMBERSHIP_ENDED, row.member_id, day=last_day, **names)
    memberships.keep_revocation(work, party)
    work.review(party.id)
    return first


@handles(DrawOnGuarantee)
def draw_on_guarantee(work: Work, request: DrawOnGuarantee) -> Decimal:
    invoice = invoices.unpaid(work, request.invoice_id)
    party = work.participant(invoice.participant_id)
    entry = registered(work, party)
    if invoice.amount + invoice.vat > 0 or work.today <= invoice.due:
        raise Refusal(msg("The guarantee covers only what a BRP owes and has not paid in time."))
    if not (drawn := min(entry.guarantee_lodged, invoices.outstanding(invoice))):
        raise Refusal(msg("Nothing is left of the guarantee of {name}.", name=party.name))
    left = entry.guarantee_lodged - drawn
    work.db.execute(update(brps).filter_by(participant_id=party.id).values(guarantee_lodged=left))
    details = {"amount": drawn, "left": left, "currency": work.profile.currency, "id": invoice.id}
    record(work, Action.BRP_GUARANTEE_DRAWN, party.id, **details)
    invoices.pay(work, invoice, InvoicePayment(work.today, drawn, from_guarantee=True))
    return drawn
