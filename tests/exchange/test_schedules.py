from decimal import Decimal

import pytest

from terminal.exchange.api.bilateral.schedules import (
    GetSchedules,
    ListBrpSchedules,
    NotifyQuantities,
    RegisterAgreement,
)
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.trail import ListAudit
from terminal.market.offer import Side
from tests.support.market import EIC, LONG_DAY


@pytest.fixture
def market(open_market):
    return open_market("md", LONG_DAY, practice=False)


def register(desk, side, other, reference="C1", abroad=False):
    return desk.call(RegisterAgreement(reference, Side(side), other, LONG_DAY, LONG_DAY, abroad))


def notify(desk, contract, *first_hours, hours=25):
    megawatts = (*map(Decimal, first_hours), *[Decimal(0)] * (hours - len(first_hours)))
    desk.call(NotifyQuantities(contract, LONG_DAY, megawatts))


def net(desk):
    return desk.call(GetSchedules(LONG_DAY)).net_position[:3]


def test_a_mismatch_is_corrected_until_noon_and_what_still_differs_is_not_validated(market):
    ana, bob = market.trader, market.newcomer("Bob")
    contract = register(ana, "sell", bob.eic)
    with pytest.raises(Refusal, match="registered already"):
        register(bob, "buy", EIC)
    with pytest.raises(Refusal, match="has 25 hours"):
        notify(ana, contract, 5, hours=24)
    with pytest.raises(Refusal, match="Hour 2"):
        notify(ana, contract, 5, "-1")
    notify(ana, contract, 5, 6, 7)
    assert net(ana) == (0, 0, 0)
    notify(bob, contract, 5, 1, 2)
    assert "differ in hours 2, 3" in str(ana.call(ListAudit())[0].message)

    market.wall.now = market.at("10:00")
    with pytest.raises(Refusal, match="only the hours that differ"):
        notify(bob, contract, 4, 6, 2)
    notify(bob, contract, 5, 6, 2)
    with pytest.raises(Refusal, match="were due by"):
        notify(ana, register(ana, "sell", bob.eic, "Late"), 0)
    market.wall.now = market.at("12:00")
    with pytest.raises(Refusal, match="closed at"):
        notify(bob, contract, 5, 6, 7)
    assert (net(ana), net(bob), ana.call(GetSchedules(LONG_DAY)).final) == ((5, 6, 0), (-5, -6, 0), True)


def test_an_import_is_validated_with_the_tso_for_which_alone_the_operator_notifies(market):
    ana = market.trader
    abroad, home = (
        register(ana, "buy", "Far Ltd", abroad=True),
        register(ana, "sell", market.newcomer("Bob").eic),
    )
    notify(ana, abroad, 5, 5)
    notify(market.operator, abroad, 5, 4)
    assert net(ana) == (-5, 0, 0)
    with pytest.raises(Refusal, match="no party"):
        notify(market.operator, home, 1)


def test_between_brps_the_smaller_of_the_net_schedules_counts(market):
    ana, member, bob = market.trader, market.newcomer("Member", brp=EIC), market.newcomer("Bob")
    sale, purchase = register(ana, "sell", bob.eic), register(member, "buy", bob.eic)
    notify(ana, sale, 10, 10, 10)
    notify(bob, sale, 8, 1, 0)
    for desk in (member, bob):
        notify(desk, purchase, 3, 3)
    (ours,), (theirs,) = (desk.call(ListBrpSchedules(LONG_DAY)) for desk in (ana, bob))
    assert (ours.brp, ours.megawatts[:3], theirs.megawatts[:3]) == (bob.eic, (5, 0, 0), (-5, 0, 0))
    assert member.call(ListBrpSchedules(LONG_DAY)) == []
