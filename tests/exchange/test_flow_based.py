"""Flow-based constraints in place of a border's capacities."""

from dataclasses import replace
from decimal import Decimal

import pytest

from terminal.exchange.api.clock import ResetRehearsal
from terminal.exchange.api.day_ahead.capacities import (
    GetConstraints,
    ListCapacities,
    SetCapacity,
    SetConstraints,
)
from terminal.exchange.api.day_ahead.gates import NoticeCode, PostNotice
from terminal.exchange.api.day_ahead.results import GetCurves, GetResults
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.money import GetDayBalance
from terminal.market.calendar import ONE_DAY
from terminal.market.flow_based import FlowDomain, NetworkConstraint
from tests.support.market import DAY, accepted, offer, told

OUT = NetworkConstraint("out", 1, 96, Decimal(5), {"RO": Decimal("0.5")})
BACK = NetworkConstraint("back", 1, 96, Decimal(5), {"RO": Decimal("-0.25")})
NARROW = FlowDomain(("RO", "HU"), (OUT, BACK))  # Romania can export 10 MW, and import 20


def links(desk):
    return [link.name for link in desk.call(ListCapacities(DAY))]


def cleared(market):
    market.go_to("results")
    return market.trader.call(GetResults(DAY))


def test_a_practice_exchange_couples_flow_based_and_by_capacity_with_bulgaria(market):
    results, found = cleared(market), market.trader.call(GetConstraints(DAY))
    assert (found.simulated, found.domain.zones) == (True, ("RO", "HU", "AT"))
    assert links(market.trader) == ["RO→BG", "BG→RO"]
    assert results.binding
    home, exports, (out, back) = results.zones["RO"], results.net_positions, results.flows
    for n in range(96):
        assert sum(series[n] for series in exports.values()) == 0
        assert home.sold[n] - home.bought[n] == exports["RO"][n] + out.megawatts[n] - back.megawatts[n]
        for c in (c for c in found.domain.constraints if c.first <= n + 1 <= c.last):
            assert sum(factor * exports[zone][n] for zone, factor in c.ptdf.items()) <= c.ram + Decimal("0.3")
        for zone in ("HU", "AT"):
            shares = (
                b.shadow_price(n + 1) * (b.constraint.factor(zone) - b.constraint.factor("RO"))
                for b in results.binding
            )
            assert abs(home.prices[n] - results.zones[zone].prices[n] - sum(shares)) <= Decimal("0.02")
    balance = market.operator.call(GetDayBalance(DAY))
    assert (balance.total, balance.congestion_rent > 0, abs(balance.rounding) < 1) == (0, True, True)


def test_the_operators_constraints_are_hidden_until_published_and_bound_the_trade(market):
    market.operator.call(SetConstraints(DAY, NARROW))
    assert market.operator.call(GetConstraints(DAY)).domain == NARROW
    assert (market.trader.call(GetConstraints(DAY)), told(market.trader, "constraints-set")) == (None, [])
    assert told(market.operator, "constraints-set") == [
        f"RO, HU couple flow-based for {DAY}. Constraints: 2."
    ]
    accepted(market.trader, offer((1, "-100", "900"), minutes=15))
    results = cleared(market)
    exports = results.net_positions["RO"]
    assert (exports[0], max(exports), min(exports) >= -20) == (10, 10, True)
    gap = results.zones["HU"].prices[0] - results.zones["RO"].prices[0]
    assert (results.binding[0].constraint, gap > 0) == (OUT, True)
    assert abs(results.binding[0].shadow_prices[0] - 2 * gap) <= Decimal("0.04")
    exported = 10 + results.flows[0].megawatts[0]
    bid_at_any_price = market.trader.call(GetCurves(DAY, 1)).demand[0].total
    assert exported < bid_at_any_price <= results.zones["RO"].bought[0] + exported
    with pytest.raises(Refusal, match="is over"):
        market.operator.call(SetConstraints(DAY, FlowDomain()))


def test_a_border_has_either_constraints_or_capacities(market):
    capacity = SetCapacity(DAY, "RO", "HU", (Decimal(3),) * 96)
    market.operator.call(SetConstraints(DAY, replace(NARROW, zones=("RO", "HU", "BG"))))
    assert links(market.operator) == []
    with pytest.raises(Refusal, match="Remove the constraints first"):
        market.operator.call(capacity)
    market.operator.call(SetConstraints(DAY, FlowDomain()))
    assert (market.operator.call(GetConstraints(DAY)), len(links(market.operator))) == (None, 4)
    market.trader.call(ResetRehearsal(market.at("08:00")))
    assert market.operator.call(GetConstraints(DAY)).simulated
    market.operator.call(replace(capacity, command_id="again"))
    assert market.operator.call(GetConstraints(DAY)) is None
    assert len(told(market.operator, "constraints-removed")) == 2


@pytest.mark.parametrize(
    ("zones", "borders", "left"),
    [(None, ("HU",), {"HU", "AT"}), (None, (), {"HU", "AT"}), (("RO", "HU", "BG"), ("HU",), {"RO", "BG"})],
)
def test_decoupling_stops_all_trade_over_the_border(market, zones, borders, left):
    market.operator.call(
        PostNotice(DAY, NoticeCode.PARTIAL_KNOWN if borders else NoticeCode.FULL_KNOWN, "", borders)
    )
    if zones:  # later constraints do not undo it
        market.operator.call(SetConstraints(DAY, replace(NARROW, zones=zones)))
    results = cleared(market)
    assert set(results.net_positions) == left
    assert not any(any(flow.megawatts) for flow in results.flows if "HU" in (flow.source, flow.target))
    assert (results.zones["RO"].sold == results.zones["RO"].bought) == (not borders)


def test_zones_in_which_nobody_bids_leave_the_mid_point_alone(open_market):
    market = open_market(practice=False, rate="5.1", guarantee="1000")
    market.operator.call(SetConstraints(DAY, replace(NARROW, zones=("RO", "HU", "AT"))))
    accepted(market.trader, offer((1, "100", "5"), minutes=15))
    accepted(market.newcomer("Buyer"), offer((1, "300", "5"), side="buy", minutes=15))
    assert cleared(market).zones["RO"].prices[0] == 200


def test_a_day_that_was_cleared_by_capacity_stays_so_once_there_is_a_region(open_market):
    market = open_market(overrides="flow_based_zones = []")  # as in release 0.1.0
    assert cleared(market).net_positions == {}
    market.override("")
    assert (market.operator.call(GetConstraints(DAY)), len(links(market.operator))) == (None, 4)
    assert market.operator.call(GetConstraints(DAY + ONE_DAY)).simulated


def test_a_day_of_hourly_constraints_fits_in_one_request(market):
    many = tuple(
        replace(OUT, name=f"line {n}", first=t, last=t + 3) for n in range(110) for t in range(1, 96, 4)
    )
    market.operator.call(SetConstraints(DAY, replace(NARROW, constraints=many)))
    assert market.operator.call(GetConstraints(DAY)).domain.constraints == many


def test_faulty_constraints_are_refused_and_change_nothing(market):
    def one(**changes):
        return replace(NARROW, constraints=(replace(OUT, **changes),))

    for domain, words in (
        (replace(NARROW, zones=("RO", "XX")), "out of: RO, HU, BG, AT"),
        (replace(NARROW, zones=("RO", "HU", "HU")), "each zone once"),
        (replace(NARROW, zones=("RO", "AT")), "one of its neighbours"),
        (replace(NARROW, zones=()), "needs RO"),
        (replace(NARROW, constraints=()), "at least one constraint"),
        (replace(NARROW, constraints=(OUT, replace(OUT, first=96))), "twice for interval 96"),
        (one(name=" "), "Give it a name"),
        (one(last=97), "“out”: Its intervals must be from 1 to 96"),
        (one(last=24), "No constraint covers interval 25"),
        (one(ram=Decimal(-1)), "margin must be 0"),
        (one(ptdf={"RO": Decimal("1.1")}), "factor for RO"),
        (one(ptdf={"BG": Decimal(1)}), "BG is not in the region"),
    ):
        with pytest.raises(Refusal, match=words):
            market.operator.call(SetConstraints(DAY, domain))
    assert market.operator.call(GetConstraints(DAY)).simulated
