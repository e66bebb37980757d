"""A practice exchange's TSO, which works by itself as the clock moves."""

from datetime import timedelta

from terminal.desk.balancing.sending import send_bid
from terminal.exchange.api.balancing.dispatch import GetBalancingNeeds
from terminal.exchange.api.balancing.notes import BalancingLines, GetBalancingDay
from terminal.exchange.api.balancing.reserves import ListReserveAuctions, SubmitReserveOffer
from terminal.exchange.api.balancing.units import ListBalancingUnits, QualifyUnit
from terminal.exchange.api.clock import AdvanceClock, LetTimePass, ResetRehearsal
from terminal.matching.balancing.instructions import period_fault
from tests.support.balancing import AFRR, MFRR, declare, offer_unit, pairs, qualification, set_needs
from tests.support.market import DAY, LONG_DAY, told


def open_plant(open_market, day=DAY):
    market = open_market("md", day)
    market.trader.call(QualifyUnit(qualification()))
    declare(market, market.trader, "CET-1", 100, 50)
    offer_unit(market, market.trader, "CET-1", "900x20 2200x30 2400x50")
    return market, market.colleague("TSO", "tso", None)


def test_a_day_is_the_same_however_the_clock_moves_and_keeps_the_rules_timing(open_market):
    market, tso = open_plant(open_market, LONG_DAY)
    start = market.wall.now
    market.trader.call(LetTimePass(50 * 60))
    jumped = tso.call(GetBalancingDay(LONG_DAY))
    assert {band.hour for band in jumped.bands} == set(range(1, 26))
    assert {MFRR, AFRR} <= {
        line.product for line in market.trader.call(GetBalancingDay(LONG_DAY)).activations
    }
    for line in jumped.activations:
        assert line.product is AFRR or not period_fault(line.product, line.ordered_at, line.start, line.end)
    market.trader.call(ResetRehearsal(start))
    assert tso.call(GetBalancingDay(LONG_DAY)) == BalancingLines()
    declare(market, market.trader, "CET-1", 100, 50)
    offer_unit(market, market.trader, "CET-1", "900x20 2200x30 2400x50")
    for _ in range(8):
        market.trader.call(LetTimePass(375))
    assert tso.call(GetBalancingDay(LONG_DAY)) == jumped


def test_it_leaves_a_day_to_whoever_sets_its_needs(open_market):
    market, tso = open_plant(open_market)
    assert tso.call(GetBalancingNeeds(DAY)).simulated
    assert [unit.simulated for unit in tso.call(ListBalancingUnits())] == [False, *[True] * 5]
    set_needs(market, tso, band=3)
    market.trader.call(LetTimePass(48 * 60))
    lines = tso.call(GetBalancingDay(DAY))
    assert (lines.activations, sum(band.megawatts for band in lines.bands)) == ((), 72)
    assert tso.call(GetBalancingDay(DAY + timedelta(1))).activations


def test_it_keeps_a_reserve_auction_open_and_bids_in_it(open_market):
    market, tso = open_plant(open_market)
    desk = market.trader
    desk.call(LetTimePass(15))
    (auction,) = desk.call(ListReserveAuctions())
    send_bid(desk, SubmitReserveOffer(auction.id, pairs(f"1x{auction.capacity}")))
    desk.call(AdvanceClock(day=auction.terms.closes.date() + timedelta(1)))
    following, held = tso.call(ListReserveAuctions())
    assert (following.status, following.terms.first_day) == ("open", held.terms.last_day + timedelta(1))
    assert (held.bought, held.bids[0].awarded) == (held.terms.megawatts, auction.capacity)
    assert f"you sold {auction.capacity} MW" in told(desk, "reserve-won")[0]
