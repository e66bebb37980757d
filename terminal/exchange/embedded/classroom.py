"""Enrolling a class, and the operator's view of every company."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from itertools import count

from sqlalchemy import func, select

from terminal.auth.certificates import Role
from terminal.exchange.api.classroom import CompanyState, EnrolClass, Enrolment, ListCompanyStates
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.money import LodgedGuarantee, LodgeGuarantee
from terminal.exchange.api.participants import IssueCertificate, RegisterParticipant, Registration
from terminal.exchange.embedded import access
from terminal.exchange.embedded.continuous import order_store
from terminal.exchange.embedded.day_ahead import offer_store
from terminal.exchange.embedded.guarantees import guarantee_of, lodge_guarantee, obligations
from terminal.exchange.embedded.participants import register_participant
from terminal.exchange.embedded.work import Work, checked_name, handles
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.continuous_tables import orders
from terminal.exchange.storage.day_ahead_tables import offers
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.amounts import hours, rounded
from terminal.market.calendar import FIRST_DAY, LAST_DAY, ONE_DAY
from terminal.market.offer import Side
from terminal.market.parties import practice_eic
from terminal.market.position import net_sales
from terminal.market.roster import Student, guarantees_by_company, name_key
from terminal.text import msg


@handles(EnrolClass)
def enrol_class(work: Work, request: EnrolClass) -> list[Enrolment]:
    if not work.practice:
        raise Refusal(msg("A class gets made-up codes, so it is enrolled only on a practice exchange."))
    companies = _companies_of(work, [applicant.student for applicant in request.applicants])
    in_force = select(t.certificates.c.participant_id, t.certificates.c.holder).filter_by(revoked=None)
    holders = {(owner, name_key(holder)) for owner, holder in work.db.execute(in_force)}
    enrolments = []
    for applicant in request.applicants:
        name = checked_name(applicant.student.name, msg("The holder's name"))
        company, certificate = companies[name_key(applicant.student.company)], None
        if (holder := (company.id, name_key(name))) not in holders:
            holders.add(holder)
            wanted = IssueCertificate(company.eic, name, Role.TRADER, applicant.public_key)
            certificate = access.issue_certificate(work, wanted)
        enrolments.append(Enrolment(name, company.name, company.eic, certificate))
    return enrolments


def _companies_of(work: Work, students: Sequence[Student]) -> dict[str, ParticipantRow]:
    """By the keys of their names. Those that are new are registered."""
    registered, owner = work.find(ParticipantRow), work.db.scalar(select(t.exchange.c.owner))
    companies, codes = {name_key(row.name): row for row in registered}, {row.eic for row in registered}
    guarantees = guarantees_by_company(students)
    for student in students:
        if (key := name_key(student.company)) not in companies:
            codes.add(eic := _free_code(student.company, codes))
            register_participant(work, RegisterParticipant(Registration(eic, student.company, brp=eic)))
            amount = guarantees.get(key, work.profile.practice.guarantee)
            lodge_guarantee(work, LodgeGuarantee(eic, LodgedGuarantee(amount, FIRST_DAY, LAST_DAY)))
            companies[key] = work.subject(eic)
        elif companies[key].simulated or companies[key].id == owner:  # the owner's traders move the clock
            text = msg(
                "{company} is the exchange's own company, or a simulated one. Give {name} another.",
                company=companies[key].name,
                name=student.name,
            )
            raise Refusal(text)
    return companies


def _free_code(company: str, taken: set[str]) -> str:
    """A code has room for only the first letters of a name."""
    codes = (practice_eic(f"{number}{company}" if number > 1 else company) for number in count(1))
    return next(code for code in codes if code not in taken)


@handles(ListCompanyStates)
def list_company_states(work: Work, request: ListCompanyStates) -> list[CompanyState]:
    day, c = request.day, t.certificates.c
    connected = defaultdict(set)
    at_desks = select(c.participant_id, c.holder).where(
        c.connected_until > work.wall_now, c.revoked.is_(None)
    )
    for owner, holder in work.db.execute(at_desks):
        connected[owner].add(holder)
    standing = select(offers.c.participant_id, offers.c.side).where(*offer_store.standing_for(day))
    offer_counts = Counter(map(tuple, work.db.execute(standing)))
    by_owner = select(orders.c.participant_id, func.count()).group_by(orders.c.participant_id)
    order_counts = dict(work.db.execute(by_owner.where(order_store.ACTIVE)).all())
    states = []
    for company in work.find(ParticipantRow, ~t.participants.c.simulated, order_by=[t.participants.c.id]):
        guarantee, results = guarantee_of(work, company), _results(work, company)
        exposures = [market.exposure(company) for market in work.markets]
        debts = -sum((debt.outstanding for debt in guarantee.unpaid), Decimal(0))
        states.append(
            CompanyState(
                company.eic,
                company.name,
                company.standing,
                connected=tuple(sorted(connected[company.id])),
                sell_offers=offer_counts[company.id, Side.SELL],
                buy_offers=offer_counts[company.id, Side.BUY],
                net_sales=_net_sales(work, company, day),
                result=rounded(results.get(day, Decimal(0))),
                active_orders=order_counts.get(company.id, 0),
                exposure=rounded(debts + sum(exposure.traded + exposure.bid for exposure in exposures)),
                free_guarantee=guarantee.free,
                total_result=rounded(sum(results.values(), Decimal(0))),
            )
        )
    return states


def _net_sales(work: Work, company: ParticipantRow, day: date) -> Decimal:
    trades = (trade for market in work.markets for trade in market.trades(company, day))
    return sum(net_sales(work.profile.base_count(day), trades), Decimal(0)) * hours(work.profile.base_minutes)


def _results(work: Work, company: ParticipantRow) -> dict[date, Decimal]:
    """By delivery day. Today and tomorrow may still be trading, with a note but no obligation yet."""
    nets = {(o.day, str(o.segment)): o.net for o in obligations(work, t.participants.c.id == company.id)}
    for day in (work.today, work.today + ONE_DAY):
        for market in work.markets:
            if (day, market.id) not in nets and (note := market.note(company, day)):
                nets[day, market.id] = note.settlement.net
    results: dict[date, Decimal] = defaultdict(Decimal)
    for (day, _), net in nets.items():
        results[day] += net
    return results
