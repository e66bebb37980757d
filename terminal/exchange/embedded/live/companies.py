"""The companies that she trades for."""

from dataclasses import replace

from sqlalchemy import delete, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.live import AddCompany, ChangeCompany, Company, ListCompanies
from terminal.exchange.api.money import LodgedGuarantee, LodgeGuarantee
from terminal.exchange.api.participants import RegisterParticipant, Registration
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.guarantees import lodge_guarantee
from terminal.exchange.embedded.participants import checked_registration, register_participant
from terminal.exchange.embedded.work import LIVE_HANDLERS, Work, handles
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.rows import GuaranteeRow, ParticipantRow
from terminal.market.amounts import fits
from terminal.market.calendar import FIRST_DAY, LAST_DAY
from terminal.market.parties import CAPACITY_PLACES, checked_eic, is_practice_eic
from terminal.text import msg


def company_of(work: Work, participant: ParticipantRow) -> Company:
    lodged = work.first(GuaranteeRow, t.guarantees.c.participant_id == participant.id)
    return Company(
        participant.eic, participant.name, participant.installed_capacity, lodged.amount if lodged else None
    )


@handles(ListCompanies, LIVE_HANDLERS)
def list_companies(work: Work, _request: ListCompanies) -> list[Company]:
    return [company_of(work, row) for row in work.find(ParticipantRow, order_by=[t.participants.c.id])]


@handles(AddCompany, LIVE_HANDLERS)
def add_company(work: Work, request: AddCompany) -> None:
    eic = checked_eic(request.company.eic)
    register_participant(
        work.as_system(), RegisterParticipant(Registration(eic, request.company.name, brp=eic))
    )
    change_company(work, ChangeCompany(eic, request.company))


@handles(AddCompany)
def add_company_for_practice(work: Work, request: AddCompany) -> None:
    """Unless it is there already. It gets the practice guarantee, and no limit."""
    if not (work.practice and work.runs_the_exchange()):
        raise Refusal(msg("Only the owner of a practice exchange can add her companies to it."))
    eic, system = checked_eic(request.company.eic), work.as_system()
    if not work.first(ParticipantRow, t.participants.c.eic == eic):
        register_participant(system, RegisterParticipant(Registration(eic, request.company.name, brp=eic)))
        lodged = LodgedGuarantee(work.profile.practice.guarantee, FIRST_DAY, LAST_DAY)
        lodge_guarantee(system, LodgeGuarantee(eic, lodged))


@handles(ChangeCompany, LIVE_HANDLERS)
def change_company(work: Work, request: ChangeCompany) -> None:
    old, new = work.as_system().subject(request.eic), request.company
    checked = checked_registration(work, Registration(new.eic, new.name))
    most = work.profile.volume_limit
    if new.capacity and not (0 < new.capacity <= most and fits(new.capacity, CAPACITY_PLACES)):
        raise Refusal(
            msg("The installed capacity is up to {most} MW, with at most three decimals.", most=most)
        )
    new = replace(new, eic=checked.eic, name=checked.name, capacity=new.capacity or None)
    if new.eic != old.eic and not is_practice_eic(old.eic):
        raise Refusal(msg("The record of {name} is in its EIC. For another, add a company.", name=old.name))
    if other := work.first(ParticipantRow, t.participants.c.eic == new.eic, t.participants.c.id != old.id):
        raise Refusal(msg("{name} is already registered as {eic}.", name=other.name, eic=other.eic))
    changes = {"eic": new.eic, "brp": new.eic, "name": new.name, "installed_capacity": new.capacity}
    work.db.execute(update(t.participants).filter_by(id=old.id).values(changes))
    if new.guarantee != company_of(work, old).guarantee:
        work.db.execute(delete(t.guarantees).filter_by(participant_id=old.id))
        if new.guarantee is not None:
            lodged = LodgedGuarantee(new.guarantee, FIRST_DAY, LAST_DAY)
            lodge_guarantee(work.as_system(), LodgeGuarantee(new.eic, lodged))
    figures = {"capacity": new.capacity, "guarantee": new.guarantee}
    stated = {name: msg("not given") if figure is None else figure for name, figure in figures.items()}
    record(work, Action.COMPANY_KEPT, old.id, name=new.name, eic=new.eic, **stated)
