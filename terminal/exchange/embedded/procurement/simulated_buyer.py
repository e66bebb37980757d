"""On a practice exchange a simulated universal supplier always has a tender on, and sees it through."""

from datetime import time, timedelta

from terminal.exchange.api.procurement.tenders import (
    AwardProcurement,
    CallProcurement,
    OpenProcurement,
    RerunLotAward,
    StartOpenRound,
)
from terminal.exchange.api.procurement.terms import ProcurementStage, ProcurementTerms
from terminal.exchange.embedded.documents import working_days
from terminal.exchange.embedded.enrolment import enrolled
from terminal.exchange.embedded.procurement import admission, awards, calls, opening, ranking, store
from terminal.exchange.embedded.procurement.simulated_sellers import acting_for
from terminal.exchange.embedded.publication.suspension import why_suspended
from terminal.exchange.embedded.work import Work
from terminal.exchange.simulation import procurement as simulation
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.procurement_tables import LotRow, ProcurementRow, procurements
from terminal.market.calendar import LAST_DAY, ONE_DAY, instant
from terminal.market.months import month_text, next_month
from terminal.market.rules import PROCUREMENT, ProcurementRules

_LAUNCH, _DEADLINE = time(9), time(12)
_ROUND = timedelta(hours=1)
_TO_CONCLUDE = timedelta(days=10)  # from the deadline to delivery, at least
_QUARTER = timedelta(days=92)  # it buys a month that it lacks, about this far ahead at most
_FURTHEST = timedelta(days=366)


def is_due(work: Work) -> bool:
    if not (work.practice and work.profile.markets_of(ProcurementRules)) or work.today > LAST_DAY - _FURTHEST:
        return False
    running = procurements.c.next_step.is_not(None)
    return work.first(ProcurementRow, t.participants.c.simulated, running) is None


def publish(work: Work) -> None:
    """Its launch is late enough for a seller who applies today or tomorrow."""
    profile, rules, calendar = work.profile, work.profile.market(ProcurementRules), working_days(work)
    buyer = enrolled(work, simulation.buyer(profile))
    launch = calendar.working_days_after(work.today + rules.qualifying_days * ONE_DAY, 1)
    deadline = max(launch, calendar.working_days_after(work.today, rules.short_notice_days))
    last = work.find(
        ProcurementRow, t.participants.c.id == buyer.id, order_by=[procurements.c.id.desc()], limit=1
    )
    covered = (lot.terms.last_day for tender in last for lot in store.running_lots(work, tender))
    month = next_month(max((deadline + _TO_CONCLUDE, *(day for day in covered if day < deadline + _QUARTER))))
    terms = ProcurementTerms(
        f"Simulated tender, {month_text(month)}",
        simulation.lots(profile, month),
        instant(deadline, _DEADLINE, profile.clock),
        instant(launch, _LAUNCH, profile.clock),
        rules.currencies[:1],
    )
    calls.call_procurement(acting_for(work, buyer), CallProcurement(terms))


def attend(work: Work, tender: ProcurementRow) -> bool:
    """Gives True if it has taken its next step."""
    if not (buyer := work.participant(tender.participant_id)).simulated:
        return False
    work = acting_for(work, buyer)
    match tender.stage:
        case ProcurementStage.CLOSED:
            rates = {currency: simulation.rate(currency, work.today) for currency in tender.currencies}
            opening.open_procurement(work, OpenProcurement(tender.id, rates))
        case ProcurementStage.OPENED if _wants_a_round(work, tender):
            opening.start_open_round(work, StartOpenRound(tender.id, work.now + _ROUND))
        case ProcurementStage.OPENED:
            awards.award_procurement(work, AwardProcurement(tender.id))
        case ProcurementStage.SIGNING:
            short = [lot for lot in store.lots_of(work, tender) if _can_rerun(work, tender, lot)]
            for lot in short:
                awards.rerun_award(work, RerunLotAward(lot.id))
            return bool(short)
        case _:
            return False
    return True


def _wants_a_round(work: Work, tender: ProcurementRow) -> bool:
    """Only if a real bidder has a valid offer."""
    if tender.round_closes or why_suspended(work, PROCUREMENT):
        return False
    return any(
        not (work.participant(offer.participant_id).simulated or ranking.refusal(tender, lot, offer))
        for lot in store.running_lots(work, tender)
        for offer in store.offers_for(work, lot.id)
    )


def _can_rerun(work: Work, tender: ProcurementRow, lot: LotRow) -> bool:
    admission.lapse_unfit_offers(work, tender, lot)
    return awards.why_no_rerun(work, tender, lot) is None
