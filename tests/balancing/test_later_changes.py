"""What a later notification or bid does to an earlier one."""

from datetime import timedelta
from decimal import Decimal

from terminal.desk.balancing.sending import send_bid
from terminal.exchange.api.balancing.bids import ListPendingBids
from terminal.exchange.api.balancing.units import FixedPrices, GetUnitDay, QualifyUnit, SubmitFixedOffer
from terminal.exchange.api.imbalance.notifications import NotifiedUnit, SendNotification
from tests.support.balancing import qualification
from tests.support.imbalance import flat, register
from tests.support.market import DAY

ROOF = NotifiedUnit("Roof", flat(30))


def test_a_unit_gets_what_the_named_plants_leave_and_keeps_its_final_hours(market, tso):
    desk = register(market, tso, market.trader)
    tso.call(QualifyUnit(qualification("A"), desk.eic))

    def scheduled(*units):
        desk.call(SendNotification(DAY, flat(50), flat(0), units=units))
        return desk.call(GetUnitDay("A", DAY)).hours[3].scheduled

    assert scheduled(ROOF) == 20
    assert scheduled(ROOF, NotifiedUnit("A", flat(0))) == 0
    market.wall.now = market.at("12:00", 1)
    assert scheduled(ROOF) == 0


def test_fixed_offers_for_two_periods_both_await_approval(market, tso):
    tso.call(QualifyUnit(qualification("A"), market.trader.eic))
    market.update(market.trader, needs_approval=True)
    for days in (10, 40, 40):
        prices = FixedPrices(DAY + timedelta(days), Decimal(1), Decimal(1))
        send_bid(market.trader, SubmitFixedOffer("A", prices))
    assert len(market.trader.call(ListPendingBids())) == 2
