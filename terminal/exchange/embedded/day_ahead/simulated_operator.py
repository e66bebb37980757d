"""The routine work on a practice exchange: payments, the simulated participants' offers, and objections."""

from datetime import date

from terminal.exchange.api.bilateral.auctions import ListPenalties, RecordPenaltyPayment
from terminal.exchange.api.clock import Stop
from terminal.exchange.api.documents import DocumentKind
from terminal.exchange.api.money import RecordPayment
from terminal.exchange.api.objections import ObjectionStatus
from terminal.exchange.embedded import guarantees, objections
from terminal.exchange.embedded.bilateral import penalties
from terminal.exchange.embedded.day_ahead import offer_store
from terminal.exchange.embedded.enrolment import enrolled
from terminal.exchange.embedded.rates import rate_for
from terminal.exchange.embedded.work import Work
from terminal.exchange.simulation import day_ahead
from terminal.exchange.storage import tables as t
from terminal.market.terms import Terms
from terminal.market.timetable import Milestone
from terminal.text import msg


def attend(work: Work, stop: Stop) -> None:
    match stop.milestone:
        case Milestone.OPEN:
            for owed in guarantees.unsettled(work, t.obligations.c.day <= work.today):
                guarantees.record_payment(
                    work, RecordPayment(owed.participant, owed.day, abs(owed.outstanding), owed.segment)
                )
            for penalty in penalties.list_penalties(work, ListPenalties()):
                if penalty.paid is None:
                    penalties.record_penalty_payment(work, RecordPenaltyPayment(penalty.id))
        case Milestone.RESULTS:
            _enter_simulated_offers(work, stop.day)
        case Milestone.NOTIFICATIONS:
            _answer_objections(work, stop.day)


def _enter_simulated_offers(work: Work, day: date) -> None:
    rate = rate_for(work, day)
    already_in = offer_store.versions(work, *offer_store.standing_for(day), t.participants.c.simulated)
    if rate.scale and not already_in:
        terms = Terms.standard(work.profile, day, rate.rate)
        for bidder, offer in day_ahead.offers(work.profile, day, rate.scale):
            offer_store.keep(work, enrolled(work, bidder), offer, 1, terms)


def _answer_objections(work: Work, day: date) -> None:
    """It waits until the notifications, which leaves the owner time to answer as the operator herself."""
    text = msg("Simulated answer: the confirmation matches the verified result of the auction, so it stands.")
    on_a_note = msg("Simulated answer: the note matches your trades, so it stands.")
    o = t.objections.c
    to_trades = (o.kind == DocumentKind.TRADE_CONFIRMATION) & (o.day == day)
    waiting = o.status == ObjectionStatus.OPEN
    for objection in objections.find(work, waiting, to_trades | (o.answer_by <= work.today)):
        reply = on_a_note if objection.kind is DocumentKind.DAILY_NOTE else text
        objections.answer(work, objection, ObjectionStatus.REJECTED, reply)
