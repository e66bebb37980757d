"""A plant's day in the balancing market, through every kind of exchange."""

from decimal import Decimal

from terminal.desk.balancing.sending import approval_of
from terminal.exchange.api.balancing.bids import ListPendingBids
from terminal.exchange.api.balancing.dispatch import (
    CorrectActivation,
    DeliveredAmount,
    GetMeritOrder,
    RecordDelivery,
)
from terminal.exchange.api.balancing.notes import GetBalancingNote
from terminal.exchange.api.balancing.units import GetUnitDay, ListBalancingUnits
from terminal.exchange.api.documents import DocumentKind
from terminal.exchange.api.objections import DecideObjection, FileObjection
from terminal.exchange.api.trail import VerifyAudit
from tests.support.balancing import MFRR, UP, activate, pairs, qualification, running_plant, set_needs, taken
from tests.support.market import DAY


def test_from_an_offer_to_a_corrected_confirmation(open_market):
    market = open_market("md", practice=False)
    desk, tso = market.trader, market.colleague("TSO", "tso", None)
    market.update(desk, needs_approval=True)
    running_plant(market, tso, desk)
    second = market.colleague("Second")
    assert second.call(approval_of(second, *second.call(ListPendingBids()))).version == 1
    assert desk.call(ListBalancingUnits())[0].qualification == qualification()
    assert desk.call(GetUnitDay("CET-1", DAY)).hours[0].offer == pairs("1000x20 1500x40 2500x40")
    set_needs(market, tso, band=4)
    market.wall.now = market.at("10:00", 1)
    assert taken(tso.call(GetMeritOrder(DAY, 11, MFRR)).up) == [
        ("CET-1", "1500", "6"),
        ("CET-1", "2500", "24"),
    ]
    activate(tso, MFRR, UP, 10)
    market.wall.now = market.at("09:00", 2)
    confirmation = GetBalancingNote(DAY, DocumentKind.BALANCING_CONFIRMATION)
    issued = desk.call(confirmation)
    assert taken(issued.lines.activations) == [("CET-1", "1500", "6"), ("CET-1", "2500", "4")]

    tso.call(RecordDelivery(DAY, (DeliveredAmount("CET-1", 11, UP, Decimal(8)),)))
    objection = desk.call(FileObjection(issued.document.reference, "You ordered 3 MW.", "Hour 11", "4 MW"))
    tso.call(DecideObjection(objection.id, True, "So we did."))
    tso.call(CorrectActivation("CET-1", DAY, 11, 2, Decimal(2500), Decimal(3), "A slip"))
    assert desk.call(confirmation).document.version == 2
    assert desk.call(GetBalancingNote(DAY, confirmation.kind, version=1)).lines == issued.lines
    assert desk.call(GetBalancingNote(DAY)).lines.amount == 6 * 1500 + 2 * 2500
    assert desk.call(GetBalancingNote(DAY, DocumentKind.PENALTY_NOTE)).lines.amount == -(3750 - 1500)
    assert desk.call(VerifyAudit()).broken_at is None
