"""Each clearing rule on a book small enough to work out by hand."""

from decimal import Decimal

import pytest

from terminal.matching.day_ahead.auction import clear
from terminal.matching.day_ahead.book import PARADOXICALLY_REJECTED, PARENT_REJECTED
from tests.matching.day_ahead.books import book, buy, link, sell


def accepted(result):
    return {name: str(quantity) for name, quantity in result.accepted.items()}


def prices(result, zone="RO"):
    return [str(price) for price in result.prices[zone]]


def flows(result):
    return [[str(flow) for flow in row] for row in result.flows]


def flat_market(price, intervals):
    """A buyer and a seller who hold each interval's price where it is."""
    periods = range(1, intervals + 1)
    return [side(f"{side.__name__}{t}", 1000, price, t) for t in periods for side in (buy, sell)]


class TestSingleIntervalSteps:
    def test_the_odd_tick_goes_to_the_largest_remainder_before_the_earlier_order(self):
        result = clear(book(sell("early", 1, 50), sell("late", 2, 50), buy("need", 1, 80)))
        assert accepted(result) == {"early": "0.3", "late": "0.7", "need": "1.0"}

    def test_equal_remainders_go_by_time_priority_and_not_by_name(self):
        result = clear(book(sell("z", 1, 50), sell("m", 1, 50), sell("a", 1, 50), buy("need", "0.2", 80)))
        assert accepted(result) == {"z": "0.1", "m": "0.1", "need": "0.2"}

    def test_thousandths_are_shared_like_tenths(self):
        steps = buy("a", 1, 900), buy("b", 1, 900), buy("c", 1, 900), sell("plant", 1, 0)
        result = clear(book(*steps, quantity_tick=Decimal("0.001")))
        assert accepted(result) == {"a": "0.334", "b": "0.333", "c": "0.333", "plant": "1.000"}

    def test_welfare_counts_the_length_of_an_interval(self):
        result = clear(book(sell("plant", 10, 40), buy("need", 10, 100), minutes=15))
        assert (result.welfare, result.bound, result.optimal) == (150, 150, True)


class TestPrices:
    def test_an_empty_day_is_priced_at_the_middle_of_the_scale(self):
        result = clear(book(intervals=3))
        assert (prices(result), result.accepted, result.optimal) == (["1750.00"] * 3, {}, True)

    @pytest.mark.parametrize(
        ("low", "high", "price"),
        [("10.00", "10.01", "10.01"), ("-10.01", "-10.00", "-10.01"), ("-1", "1", "0.00")],
    )
    def test_half_a_cent_goes_away_from_zero(self, low, high, price):
        assert prices(clear(book(sell("plant", 5, low), buy("need", 5, high)))) == [price]

    def test_least_squares_moves_the_other_prices_further_once_one_meets_its_range(self):
        steps = [buy(f"need{t}", 10, top, t) for t, top in enumerate((60, 200, 300), 1)]
        steps += [buy(f"cheap{t}", 10, 0, t) for t in (1, 2, 3)]
        result = clear(book(*steps, blocks=[sell("block", 10, 150, (1, 3))]))
        assert prices(result) == ["60.00", "170.00", "220.00"]  # from 30, 100 and 150

    def test_prices_are_rounded_last_so_a_mean_may_miss_by_under_half_a_cent(self):
        steps = [buy(f"need{t}", 10, top, t) for t, top in enumerate((100, 100, "100.04"), 1)]
        steps += [buy(f"cheap{t}", 10, 0, t) for t in (1, 2, 3)]
        result = clear(book(*steps, blocks=[sell("block", 10, 70, (1, 3))]))
        assert prices(result) == ["69.99", "69.99", "70.01"]


class TestLongSteps:
    def test_an_hourly_step_is_judged_on_the_mean(self):
        buyers = [buy(f"q{t}", 100, price, t) for t, price in enumerate((20, 40, 60, 120), 1)]
        result = clear(book(*buyers, sell("gains", 5, 59, (1, 4)), sell("loses", 5, 61, (1, 4)), minutes=15))
        assert accepted(result) == dict.fromkeys(["q1", "q2", "q3", "q4", "gains"], "5.0")

    def test_hourly_steps_at_the_price_trade_the_most_and_share_it(self):
        hour = (1, 4)
        result = clear(
            book(sell("a", 10, 50, hour), sell("b", 30, 50, hour), buy("c", 8, 50, hour), minutes=15)
        )
        assert accepted(result) == {"a": "2.0", "b": "6.0", "c": "8.0"}
        assert prices(result) == ["50.00"] * 4

    def test_prices_give_way_before_a_step_is_left_unfilled_at_a_gain(self):
        result = clear(book(sell("hour", 10, 50, (1, 4)), buy("quarter", 10, 1100), minutes=15))
        assert (result.accepted, prices(result)) == ({}, ["1100.00", "-300.00", "-300.00", "-300.00"])

    def test_the_exception_covers_only_the_steps_that_no_prices_could_explain(self):
        steps = sell("cheap", 10, 50, (1, 4)), sell("dear", 10, 1000, (1, 4)), buy("quarter", 10, 4000)
        assert prices(clear(book(*steps, minutes=15))) == ["4000.00", "0.00", "0.00", "0.00"]

    def test_crossing_hourly_steps_do_not_trade_where_the_buyer_would_have_to_lose(self):
        steps = sell("plant", 10, 50, (1, 4)), buy("need", 10, 60, (1, 4)), buy("quarter", 1, 4000)
        result = clear(book(*steps, minutes=15))
        assert (result.accepted, result.optimal) == ({}, True)

    def test_the_exception_is_never_used_to_save_a_block(self):
        steps = [buy(f"need{t}", 10, 200, t) for t in (1, 2)] + [sell("half-hour", 5, 20, (1, 2))]
        result = clear(book(*steps, blocks=[sell("block", 10, 30, (1, 2))], minutes=15))
        assert accepted(result) == {"need1": "5.0", "need2": "5.0", "half-hour": "5.0"}
        assert result.rejections == {"block": PARADOXICALLY_REJECTED}

    def test_quantities_that_would_fall_between_ticks_come_out_whole(self):
        """In each of three quarters two zones share a buyer of one tick: half a tick each would be best."""
        steps = [sell(zone, 5, 50, (1, 4), zone) for zone in "ABC"]
        links = []
        for quarter, (home, neighbour, alone) in enumerate(("ABC", "BCA", "CAB"), 1):
            steps += [
                buy(f"shared{quarter}", "0.1", 1000, quarter, home),
                buy(f"own{quarter}", 9, 100, quarter, alone),
            ]
            links.append(link(neighbour, home, *(9 if t == quarter else 0 for t in (1, 2, 3, 4))))
        steps += [buy(f"last{zone}", 9, 100, 4, zone) for zone in "ABC"]
        result = clear(book(*steps, links=links, minutes=15))
        assert [str(result.accepted[zone]) for zone in "ABC" if zone in result.accepted] == ["0.1"]
        assert (result.welfare, result.optimal) == (50, True)


class TestBlocks:
    def test_a_grandchild_can_carry_two_generations(self):
        family = [
            sell("grandparent", 10, 110, (1, 2)),
            sell("parent", 10, 105, (1, 2), parent="grandparent"),
            sell("child", 10, 80, (1, 2), parent="parent"),
        ]
        result = clear(book(*flat_market(100, 2), blocks=family))
        assert {"grandparent", "parent", "child"} <= set(result.accepted)

    def test_only_rejected_blocks_that_the_prices_suit_get_a_code(self):
        blocks = [
            sell("dear", 50, 150, (1, 2)),
            sell("suited-child", 1, 10, (1, 2), parent="dear"),
            sell("dear-child", 1, 150, (1, 2), parent="dear"),
            sell("too-big", 5000, 10, (1, 2)),
        ]
        result = clear(book(*flat_market(100, 2), blocks=blocks))
        assert result.rejections == {"suited-child": PARENT_REJECTED, "too-big": PARADOXICALLY_REJECTED}

    def test_blocks_trade_with_each_other_where_there_are_no_steps(self):
        blocks = [sell("plant", 10, 40, (1, 2)), buy("six", 6, 90, (1, 2)), buy("four", 4, 70, (1, 2))]
        result = clear(book(blocks=[*blocks, buy("seven", 7, 200, (1, 2))]))
        assert (set(result.accepted), prices(result)) == ({"plant", "six", "four"}, ["70.00", "70.00"])

    def test_a_family_may_be_deeper_than_the_call_stack(self):
        chain = [sell(f"b{n}", "0.1", 90, (1, 2), parent=f"b{n - 1}" if n else None) for n in range(1500)]
        assert "b1499" in clear(book(*flat_market(100, 2), blocks=chain)).accepted


class TestProfilesAndGroups:
    def test_a_profile_is_judged_on_the_mean_price_weighted_by_its_quantities(self):
        steps = buy("dear", 99, 100, 1), buy("cheap", 99, 20, 2)
        blocks = [sell("early", [9, 1], 70, (1, 2)), sell("late", [1, 9], 50, (1, 2))]
        result = clear(book(*steps, blocks=blocks))
        assert (accepted(result), result.rejections) == ({"dear": "9.0", "cheap": "1.0", "early": "9.0"}, {})

    def test_a_profile_needs_no_buyer_where_its_quantity_is_zero(self):
        result = clear(
            book(buy("one", 9, 80, 1), buy("three", 9, 80, 3), blocks=[sell("gap", [2, 0, 5], 30, (1, 3))])
        )
        assert (accepted(result), result.welfare) == ({"one": "2.0", "three": "5.0", "gap": "5.0"}, 350)

    def test_prices_move_for_a_profile_in_proportion_to_its_quantities(self):
        steps = [buy(f"need{t}", need, 200, t) for t, need in ((1, 10), (2, 5))]
        steps += [buy(f"cheap{t}", 10, 0, t) for t in (1, 2)]
        result = clear(book(*steps, blocks=[sell("block", [10, 5], 150, (1, 2))]))
        assert prices(result) == ["160.00", "130.00"]  # from 100 and 100

    def test_a_group_falls_back_on_its_next_block_when_the_best_would_lose(self):
        steps = buy("need", 10, 100), buy("cheap", 10, 20)
        blocks = [
            sell("large", 11, 30, group="g"),
            sell("small", 5, 30, group="g"),
            sell("tiny", 1, 30, group="g"),
        ]
        result = clear(book(*steps, blocks=blocks))
        assert (accepted(result), result.optimal) == ({"need": "5.0", "small": "5.0"}, True)

    def test_a_child_in_its_parents_group_is_never_accepted(self):
        blocks = [
            sell("parent", 1, 90, (1, 2), group="g"),
            sell("child", 9, 10, (1, 2), parent="parent", group="g"),
        ]
        assert {"parent", "child"} & set(clear(book(*flat_market(100, 2), blocks=blocks)).accepted) == {
            "parent"
        }


class TestCoupling:
    STEPS = (sell("hydro", 50, 20), sell("gas", 50, 80, zone="HU"), buy("need", 30, 200, zone="HU"))

    @pytest.mark.parametrize(
        ("capacity", "flow", "in_hungary"),
        [(100, "30.0", "20.00"), (10, "10.0", "80.00"), (0, "0.0", "80.00")],
    )
    def test_prices_differ_only_across_a_full_link(self, capacity, flow, in_hungary):
        result = clear(book(*self.STEPS, links=[link("RO", "HU", capacity), link("HU", "RO", 100)]))
        assert (flows(result), prices(result, "HU")) == ([[flow], ["0.0"]], [in_hungary])

    def test_power_crosses_a_zone_that_has_no_orders(self):
        result = clear(book(*self.STEPS, links=[link("RO", "RS", 99), link("RS", "HU", 99)]))
        assert (flows(result), prices(result, "RS")) == ([["30.0"], ["30.0"]], ["20.00"])

    def test_no_power_goes_round_a_ring_for_nothing(self):
        ring = [link(*ends, 99) for ends in (("RO", "HU"), ("HU", "RS"), ("RS", "RO"))]
        assert flows(clear(book(*self.STEPS, links=ring))) == [["30.0"], ["0.0"], ["0.0"]]

    def test_the_most_is_traded_across_a_border_at_equal_prices(self):
        result = clear(book(sell("plant", 9, 50), buy("need", 7, 50, zone="HU"), links=[link("RO", "HU", 5)]))
        assert accepted(result) == {"plant": "5.0", "need": "5.0"}
