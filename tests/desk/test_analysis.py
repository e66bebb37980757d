from decimal import Decimal

from terminal.desk.offers.fill_reasons import explained_day
from terminal.desk.offers.portal import on_scale
from terminal.desk.offers.sample import sample_offer
from terminal.desk.offers.what_if import what_if
from terminal.exchange.api.day_ahead.results import GetResults, ListConfirmations
from tests.support.market import DAY, RO, TERMS, accepted, offer


def test_what_if_foretells_a_rehearsal_in_which_she_is_the_only_real_bidder(market):
    bids = sample_offer(RO, DAY)
    foretold = what_if(bids, TERMS)
    accepted(market.trader, bids)
    market.go_to("results")
    assert foretold.prices == market.trader.call(GetResults(DAY)).zones["RO"].prices
    assert foretold.value == sum(trade.value for trade in market.trader.call(ListConfirmations(DAY)))
    assert foretold.reasons == [reason for _, reason in explained_day(market.trader, DAY)]


def test_what_if_shows_a_large_offer_pushing_the_price():
    found = what_if(offer((20, "0", "400")), TERMS)
    assert all(found.prices[n] < found.prices_without[n] for n in range(76, 80))
    assert (found.energy, found.prices[:60]) == (400, found.prices_without[:60])


def test_bids_at_the_scales_ends_follow_the_real_rate():
    bids = offer((1, "20400", "1"), (1, "500", "1"), (1, "-3060", "1"), side="buy")
    moved = on_scale(bids, TERMS.scale, RO.price_scale(bids.day, Decimal("5.0937")))
    assert [str(step.price) for step in moved.steps] == ["20374.80", "500", "-3056.22"]
