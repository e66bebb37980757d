"""The verifier refuses a result that breaks any one rule."""

from dataclasses import replace
from decimal import Decimal

import pytest

from terminal.matching.day_ahead import auction
from terminal.matching.day_ahead.auction import clear
from terminal.matching.day_ahead.book import ClearingFailed
from terminal.matching.day_ahead.verifier.audit import verify
from tests.matching.day_ahead.books import book, buy, constraint, link, region, sell

BOOK = book(
    sell("a", 20, 50),
    sell("b", 20, 50),
    sell("dear", 5, 300),
    buy("need", 20, 200),
    buy("indifferent", 2, 50),
    buy("abroad", 9, 90, zone="HU"),
    buy("later", 99, 70, 2),
    sell("long", 1, 55, (1, 2)),
    sell("long-dear", 1, "60.01", (1, 2)),
    blocks=[
        sell("parent", 2, 65, (1, 2)),
        sell("child", 3, 40, (1, 2), parent="parent"),
        sell("loser", 1, 61, (1, 2), parent="child"),
    ],
    links=[link("RO", "HU", 4, 0)],
)


@pytest.fixture(scope="module")
def lawful():
    return clear(BOOK)


def decimals(*values):
    return tuple(map(Decimal, values))


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"need": "19.0"}, "step need is better than the price"),
        ({"need": "21.0"}, "order need gets more than it offered"),
        ({"dear": "1.0"}, "step dear is accepted at a loss"),
        ({"long-dear": "1.0"}, "step long-dear is accepted at a loss"),
        ({"a": "10.1", "b": "9.9"}, "step a does not get its share"),
        ({"a": "9.0", "b": "9.0", "indifferent": None}, "could trade more"),
        ({"a": "10.05"}, "10.05 is out of range or not a multiple of 0.1"),
        ({"a": "-10.0"}, "out of range"),
        ({"stranger": "1.0"}, "not in the book"),
        ({"child": "1.0"}, "block child is accepted in part"),
        ({"parent": None}, "block child is accepted without its parent"),
        ({"child": None}, "block parent is accepted at a loss"),
        ({"loser": "1.0"}, "block loser is accepted at a loss"),
        ({"later": "7.0"}, "RO is out of balance in interval 2"),
    ],
)
def test_unlawful_quantities(lawful, changes, fault):
    accepted = {name: Decimal(amount) for name, amount in (lawful.accepted | changes).items() if amount}
    with pytest.raises(ClearingFailed, match=fault):
        verify(BOOK, replace(lawful, accepted=accepted))


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"prices": {"RO": decimals(50, 70)}}, "missing"),
        ({"prices": {"RO": decimals(50, 70), "HU": decimals(90)}}, "wrong length"),
        ({"prices": {"RO": decimals(50, 70), "HU": decimals(90, "4000.01")}}, "4000.01 is out of range"),
        ({"prices": {"RO": decimals(50, 70), "HU": decimals(90, "0.001")}}, "not a multiple of 0.01"),
        ({"flows": ()}, "missing"),
        ({"flows": (decimals(3, 0),)}, "flow from RO to HU in interval 1"),
        ({"flows": (decimals(4, 1),)}, "flow from RO to HU in interval 2"),
        ({"welfare": Decimal(1)}, "stated welfare"),
        ({"bound": Decimal(1), "optimal": False}, "stated bound"),
        ({"bound": Decimal(10**9)}, "stated bound"),
    ],
)
def test_unlawful_prices_flows_and_figures(lawful, changes, fault):
    with pytest.raises(ClearingFailed, match=fault):
        verify(BOOK, replace(lawful, **changes))


def test_power_may_not_flow_towards_the_cheaper_zone():
    coupled = book(sell("plant", 5, 10), buy("need", 5, 90, zone="HU"), links=[link("RO", "HU", 5)])
    with pytest.raises(ClearingFailed, match="flow from RO to HU"):
        verify(coupled, replace(clear(coupled), prices={"RO": decimals(60), "HU": decimals(40)}))


SHAPED = book(
    buy("dear", 99, 100, 1),
    buy("cheap", 99, 20, 2),
    blocks=[
        sell("early", [9, 1], 70, (1, 2), group="g"),
        sell("rival", [2, 0], 70, (1, 2), group="g"),
        sell("late", [1, 9], 50, (1, 2)),
    ],
)


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"late": "9.0", "dear": "10.0", "cheap": "10.0"}, "block late is accepted at a loss"),
        ({"rival": "2.0", "dear": "11.0"}, "more than one block of the group g"),
        ({"cheap": "9.0"}, "RO is out of balance in interval 2"),
    ],
)
def test_unlawful_profiles_and_groups(changes, fault):
    lawful = clear(SHAPED)
    accepted = lawful.accepted | {name: Decimal(amount) for name, amount in changes.items()}
    with pytest.raises(ClearingFailed, match=fault):
        verify(SHAPED, replace(lawful, accepted=accepted))


def triangle(ram=60):
    steps = sell("a", 200, 10, zone="A"), sell("b", 200, 50, zone="B"), buy("c", 150, 100, zone="C")
    return book(*steps, flow_based=region("ABC", constraint("line", ram, A=0.6, B=0.2)))


def rows(**amounts):
    return {name: decimals(amount) for name, amount in amounts.items()}


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"net_positions": rows(A=75, B=75)}, "missing"),
        ({"net_positions": rows(A=75, B=75, C=-149)}, "do not sum to zero"),
        ({"net_positions": rows(A="75.1", B="74.9", C=-150)}, "A is out of balance"),
        ({"shadow_prices": {}}, "do not explain the prices"),
        ({"prices": rows(A=10, B=50, C="70.03")}, "do not explain the prices"),
        ({"shadow_prices": rows(line=-100)}, "zero or more"),
        ({"shadow_prices": {"line": decimals(100, 100)}}, "for each interval"),
        ({"shadow_prices": rows(line=100, stranger=0)}, "belongs to no constraint"),
    ],
)
def test_unlawful_net_positions_and_shadow_prices(changes, fault):
    with pytest.raises(ClearingFailed, match=fault):
        verify(triangle(), replace(clear(triangle()), **changes))


@pytest.mark.parametrize(
    ("within", "beyond", "fault"),
    [("59.7", "59.699999", "overloaded"), ("60.3", "60.300001", "margin to spare")],
)
def test_a_margin_may_be_missed_by_a_tick_for_each_zone_and_no_more(within, beyond, fault):
    result = clear(triangle())
    verify(triangle(within), result)
    with pytest.raises(ClearingFailed, match=fault):
        verify(triangle(beyond), result)


def test_a_defect_in_the_engine_publishes_nothing(monkeypatch):
    monkeypatch.setattr(auction, "rounded_cents", lambda price: int(price) + 1)
    with pytest.raises(ClearingFailed, match="nothing is published"):
        clear(BOOK)
