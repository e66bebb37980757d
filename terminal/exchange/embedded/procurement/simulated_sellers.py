"""On a practice exchange, every buyer has simulated sellers on her list, and one more who applies."""

from dataclasses import replace

from sqlalchemy import insert

from terminal.auth.certificates import Role
from terminal.exchange.api.procurement.qualification import QualificationStatus
from terminal.exchange.api.trail import SYSTEM_USER
from terminal.exchange.embedded.enrolment import enrolled
from terminal.exchange.embedded.procurement import admission
from terminal.exchange.embedded.work import Caller, Work
from terminal.exchange.simulation import procurement as simulation
from terminal.exchange.storage.procurement_tables import qualifications
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.calendar import ONE_DAY
from terminal.market.rules import ProcurementRules
from terminal.text import tr


def acting_for(work: Work, party: ParticipantRow) -> Work:
    """A simulated party sends the same commands as a real one."""
    return replace(work, caller=Caller(SYSTEM_USER, Role.TRADER, party.id))


def introduce(work: Work, buyer: ParticipantRow) -> None:
    if not work.practice:
        return
    in_time = work.today - work.profile.market(ProcurementRules).qualifying_days * ONE_DAY
    *listed, applicant = simulation.sellers(work.profile)
    for bidder in (*listed, applicant):
        seller = enrolled(work, bidder)
        if admission.qualification(work, buyer.id, seller.id) is None:
            row = {
                "buyer_id": buyer.id,
                "participant_id": seller.id,
                "status": QualificationStatus.APPLIED
                if bidder == applicant
                else QualificationStatus.QUALIFIED,
                "applied": in_time,
                "statement": tr("Simulated application."),
                "answer": "",
            }
            work.db.execute(insert(qualifications).values(row))
