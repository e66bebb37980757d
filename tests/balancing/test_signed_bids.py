"""A balancing or reserve bid is signed, and waits for a second trader where the company requires one."""

import hashlib
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

import pytest

from terminal.desk.balancing.bid_wording import bid_text
from terminal.desk.balancing.sending import approval_of, send_bid, signed
from terminal.desk.today.duties import duties_of
from terminal.exchange.api.balancing.bid_document import bid_document, bid_in
from terminal.exchange.api.balancing.bids import BidOutcome, DiscardBid, ListPendingBids
from terminal.exchange.api.balancing.reserves import (
    AnnounceReserveAuction,
    ListReserveAuctions,
    ReserveTerms,
    SubmitReserveOffer,
)
from terminal.exchange.api.balancing.units import (
    CancelBalancingOffer,
    FixedPrices,
    GetUnitDay,
    ListBalancingUnits,
    QualifyUnit,
    RequalifyUnit,
    SubmitBalancingOffer,
    SubmitFixedOffer,
)
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.trail import ListAudit
from tests.support.balancing import MFRR, all_day, offer_unit, pairs, qualification
from tests.support.market import DAY, told

WEEK = DAY + timedelta(7)


@pytest.fixture
def traders(market, tso):
    """Two of a company that requires approval."""
    tso.call(QualifyUnit(qualification(), market.trader.eic))
    market.update(market.trader, needs_approval=True)
    return market.trader, market.colleague("Second")


def daily(market, text="1000x20 1500x80"):
    return SubmitBalancingOffer("CET-1", DAY, all_day(market, pairs(text)))


def standing(desk):
    return desk.call(GetUnitDay("CET-1", DAY)).hours[0].offer


def test_the_document_has_a_fixed_form():
    bid = SubmitReserveOffer(7, pairs("100.50x10.000 2E+2x20"), command_id="a1", signature=b"x")
    assert bid_document(bid) == (
        b'{"auction_id":7,"command_id":"a1","pairs":[{"price":"100.5","quantity":"10"},'
        b'{"price":"200","quantity":"20"}],"request":"submit-reserve-offer"}'
    )
    assert bid_in(bid_document(bid)) == bid


def test_only_a_bid_that_the_caller_signed_is_taken(market, tso):
    desk, bid = market.trader, daily(market)
    tso.call(QualifyUnit(qualification(), desk.eic))
    altered = replace(signed(desk, bid), hours=daily(market, "1x20").hours)
    reused = replace(signed(desk, bid), command_id="another")
    for forged in (bid, altered, reused, signed(market.colleague("Second"), bid)):
        with pytest.raises(Refusal, match="signature does not match"):
            desk.call(forged)
    assert (standing(desk), len(duties_of(desk).unoffered)) == ((), 1)
    assert send_bid(desk, bid) == send_bid(desk, bid) == BidOutcome(awaits_approval=False, version=1)
    (entry,) = desk.call(ListAudit(action="balancing-offer-submitted"))
    assert entry.details["sha256"] == hashlib.sha256(bid_document(bid)).hexdigest()
    assert not duties_of(desk).unoffered


def test_no_kind_of_bid_counts_until_another_trader_approves_it(market, tso, traders):
    first, second = traders
    auction = tso.call(AnnounceReserveAuction(ReserveTerms(MFRR, Decimal(5), WEEK, WEEK, market.at("12:00"))))
    fixed = SubmitFixedOffer("CET-1", FixedPrices(WEEK, Decimal(9000), Decimal(400)))

    def counting():
        (unit,), (seen,) = first.call(ListBalancingUnits()), first.call(ListReserveAuctions())
        return len(standing(first)), len(unit.fixed_offers), len(seen.bids)

    for bid in (daily(market, "1x20"), daily(market), fixed, SubmitReserveOffer(auction, pairs("77.77x30"))):
        assert send_bid(first, bid).awaits_approval
    assert counting() == (0, 0, 0)
    waiting = duties_of(second).unapproved
    assert [bid_text(bid_in(each.document), market.profile)[:28] for each in waiting] == [
        "30.000 MW at 77.77 MDL/MWh",
        "00:00–24:00: 20.000 MW at 1\u00a0",
        "From 2026-06-25: 9\u00a0000.00 MD",
    ]
    assert "77.77" not in repr(tso.call(ListAudit()))
    with pytest.raises(Refusal, match="Another trader must approve"):
        first.call(approval_of(first, waiting[0]))
    with pytest.raises(Refusal, match="signature does not match"):
        second.call(replace(approval_of(second, waiting[0]), bid_id=waiting[1].id))
    assert [second.call(approval_of(second, each)).version for each in waiting] == [None, 1, None]
    assert (counting(), second.call(ListPendingBids()), len(told(first, "bid-approved"))) == (
        (2, 1, 1),
        [],
        3,
    )


def test_a_waiting_bid_is_checked_again_and_can_be_discarded_cancelled_or_missed(market, tso, traders):
    first, second = traders

    def sent(text):
        offer_unit(market, first, "CET-1", text)
        return second.call(ListPendingBids())[0]

    def refused(pending, words="not awaiting approval"):
        with pytest.raises(Refusal, match=words):
            second.call(approval_of(second, pending))

    second.call(approval_of(second, sent("1000x20")))
    too_large = sent("1100x20 1500x80")
    tso.call(RequalifyUnit(qualification(capacity=90, mfrr=30)))
    refused(too_large, "the unit has 90.000 MW")
    second.call(DiscardBid(too_large.id))
    refused(too_large)
    assert standing(first) == pairs("1000x20")
    cancelled = sent("1200x20")
    first.call(CancelBalancingOffer("CET-1", DAY))
    refused(cancelled)
    late = sent("1300x20")
    market.wall.now = late.lapses
    refused(late)
    assert (late.lapses, standing(first), second.call(ListPendingBids())) == (market.at("17:00"), (), [])
