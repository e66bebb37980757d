"""Rule 7, on books small enough to work out by hand and on seeded random ones."""

import json
from decimal import Decimal
from functools import cache

from terminal.matching.day_ahead.auction import clear
from terminal.matching.day_ahead.book import PARADOXICALLY_REJECTED
from terminal.matching.day_ahead.book_json import clearing_json, read_book
from tests.matching.day_ahead.books import (
    awkward_book,
    book,
    buy,
    constraint,
    document,
    link,
    region,
    sell,
    shared_tool,
    with_region,
    with_shaped_blocks,
)
from tests.matching.day_ahead.oracle import RegionOracle
from tests.support.paths import shared
from tests.support.seeds import cases

SEEDS = range(cases(40))
CENT = Decimal("0.01")
TRIANGLE = sell("a", 200, 10, zone="A"), sell("b", 200, 50, zone="B"), buy("c", 150, 100, zone="C")


def published(market):
    return clearing_json(clear(market))


def firsts(rows):
    return {name: row[0] for name, row in rows.items()}


def test_a_region_with_margin_to_spare_has_one_price_and_no_shadow_price():
    result = published(book(*TRIANGLE, flow_based=region("ABCD", constraint("wide", 999, A=0.6))))
    assert firsts(result["prices"]) == dict.fromkeys("ABCD", "10.00")
    assert firsts(result["net_positions"]) == {"A": "150.0", "B": "0.0", "C": "-150.0", "D": "0.0"}
    assert result["shadow_prices"] == {}


def test_power_flows_towards_a_cheaper_zone_where_that_relieves_a_constraint():
    steps = sell("a", 200, 10, zone="A"), sell("b", 200, 150, zone="B"), buy("c", 100, 100, zone="C")
    result = published(book(*steps, flow_based=region("ABC", constraint("line", 0, A=0.5, B=-0.5))))
    assert result["accepted"] == {"a": "50.0", "b": "50.0", "c": "100.0"}
    assert firsts(result["prices"]) == {"A": "10.00", "B": "150.00", "C": "80.00"}
    assert result["shadow_prices"] == {"line": ["140.000000"]}


def test_a_shadow_price_runs_from_the_constraints_first_interval_to_its_last():
    steps = [sell(f"a{t}", 99, 10, t, "A") for t in (1, 2, 3)]
    steps += [buy(f"b{t}", need, 30, t, "B") for t, need in enumerate((50, 5, 50), 1)]
    result = published(book(*steps, flow_based=region("AB", constraint("late", 5, (2, 3), A=0.5))))
    assert result["net_positions"]["A"] == ["50.0", "5.0", "10.0"]
    assert result["shadow_prices"] == {"late": ["0.000000", "40.000000"]}


def test_net_positions_between_ticks_are_rounded_towards_more_welfare():
    result = published(book(*TRIANGLE, flow_based=region("ABC", constraint("line", 10, A=0.3))))
    assert firsts(result["net_positions"]) == {"A": "33.4", "B": "116.6", "C": "-150.0"}
    assert (result["shadow_prices"], result["optimal"]) == ({"line": ["133.333333"]}, True)


def test_a_price_that_the_shadow_prices_put_off_the_scale_stops_at_its_end():
    steps = sell("a", 200, 10, zone="A"), buy("b", 200, 1010, zone="B"), buy("c", 5, 4000, zone="C")
    result = published(book(*steps, flow_based=region("ABCD", constraint("line", 1, B=-0.1, C=-0.9, D=0.9))))
    assert firsts(result["prices"]) == {"A": "10.00", "B": "1010.00", "C": "4000.00", "D": "-500.00"}
    assert (result["accepted"], result["optimal"]) == ({"a": "10.0", "b": "10.0"}, True)


def test_a_link_feeds_the_region_and_its_flow_counts_in_the_net_position():
    coupled = region("ABC", constraint("line", 60, A=0.6, B=0.2))
    result = published(
        book(*TRIANGLE, sell("far", 99, 5, zone="X"), links=[link("X", "A", 30)], flow_based=coupled)
    )
    assert result["accepted"] == {"a": "45.0", "b": "75.0", "c": "150.0", "far": "30.0"}
    assert firsts(result["net_positions"]) == {"A": "75.0", "B": "75.0", "C": "-150.0"}
    assert firsts(result["prices"]) == {"A": "10.00", "B": "50.00", "C": "70.00", "X": "5.00"}


def test_the_most_is_traded_across_the_region_at_equal_prices():
    steps = sell("plant", 9, 50, zone="A"), buy("need", 7, 50, zone="B")
    result = published(book(*steps, flow_based=region("AB", constraint("line", 2, A=0.5))))
    assert result["accepted"] == {"plant": "4.0", "need": "4.0"}


def test_a_block_that_would_congest_its_own_zone_into_a_loss_is_rejected():
    steps = buy("local", 50, 5, zone="A"), buy("need", 50, 100, zone="B")
    blocks = [sell("fits", 8, 30, zone="A"), sell("too-much", 14, 20, zone="A")]
    result = clear(book(*steps, blocks=blocks, flow_based=region("AB", constraint("line", 10, A=1))))
    assert (result.accepted, result.optimal) == ({"need": 8, "fits": 8}, True)
    assert result.rejections == {"too-much": PARADOXICALLY_REJECTED}


def test_a_book_without_a_region_prints_no_keys_for_one():
    assert not {"net_positions", "shadow_prices"} & set(published(book(*TRIANGLE)))


@cache
def cleared(seed):
    market = awkward_book(seed, most_blocks=4)
    market = with_region(with_shaped_blocks(market, seed) if seed % 2 else market, seed)
    return market, clear(market)


def test_welfare_is_that_of_a_search_over_every_choice_of_blocks():
    decided = 0
    for seed in SEEDS:
        market, result = cleared(seed)
        least, most = RegionOracle(market).welfare()
        assert least - CENT <= result.welfare, seed
        if least == most:
            # The most that rounding can gain: a tick in each zone, at the widest spread of its interval.
            spreads = sum(max(prices) - min(prices) for prices in zip(*result.prices.values(), strict=True))
            rounding = spreads * len(market.zones) * market.quantity_tick * market.minutes / 60
            assert result.welfare <= most + rounding + CENT, seed
            assert result.optimal, seed
            decided += 1
    assert decided > 0.8 * len(SEEDS)


def test_the_independent_judge_agrees():
    for seed in SEEDS:
        market, result = cleared(seed)
        assert shared_tool("judge_result").Judge(document(market), clearing_json(result)).faults() == [], seed


def test_synthetic_orders_on_a_real_network_are_cleared_lawfully(monkeypatch):
    monkeypatch.syspath_prepend(shared("tools"))
    monkeypatch.setattr("sys.dont_write_bytecode", True)
    core = shared_tool("make_core_book").make_core_book(1)
    result = clear(read_book(json.dumps(core).encode()))
    judge = shared_tool("judge_result").Judge(core, clearing_json(result))
    assert (judge.faults(), judge.paradoxically_rejected_steps()) == ([], [])
    assert result.welfare >= Decimal("22016104000")
