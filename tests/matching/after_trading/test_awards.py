from datetime import date
from fractions import Fraction
from random import Random

import pytest

from terminal.market.calendar import load_zone
from terminal.matching.procurement.award import (
    ProcurementCall,
    ProcurementOffer,
    award_procurement,
    bidders_needed,
)
from terminal.matching.procurement.products import STANDARD_HOURS
from tests.matching.after_trading.by_the_letter import cents
from tests.matching.after_trading.sessions import PRICES, SIZES, case, replayed


def tender(*offers, **terms):
    """Each offer is `id price MW`, with `whole` if it is marked so. The id's letter is its bidder."""
    entries = [
        {"id": id, "bidder": id[0], "price": price, "quantity": quantity, "partial": not marks}
        for id, price, quantity, *marks in map(str.split, offers)
    ]
    return replayed(
        {"market": "procurement", "quantity": "10", "hours": 1, "min_bidders": 1, "offers": entries} | terms
    )


def test_a_last_call_drops_only_the_offers_above_the_ceiling():
    answer = replayed(case("reserve-auction-cancelled") | {"last_call": True})
    assert (answer["cancelled"], list(answer["accepted"]), answer["shortfall"]) == (False, [*"abc"], "5.000")


def test_a_ceiling_may_be_reached_and_an_offer_past_an_exact_fill_is_not_taken():
    assert not replayed(case("reserve-auction") | {"quantity": "40", "max_price": "120"})["cancelled"]


def test_seeded_reserve_auctions_take_the_cheapest_and_add_rounded_lines():
    for seed in range(200):
        draw = Random(seed)
        offers = [
            {"id": id, "price": draw.choice(PRICES[:4]), "quantity": draw.choice(SIZES)} for id in "abcde"
        ]
        wanted = draw.choice(SIZES)
        answer = replayed({"market": "reserve-auction", "quantity": wanted, "hours": 745, "offers": offers})
        rows = [
            [Fraction(x) for x in (o["price"], o["quantity"], answer["accepted"].get(o["id"], 0))]
            for o in offers
        ]
        assert sum(won for _, _, won in rows) == min(Fraction(wanted), sum(size for _, size, _ in rows))
        assert all(won <= size for _, size, won in rows)
        assert all(won == size for price, size, won in rows if any(w and p > price for p, _, w in rows))
        assert Fraction(answer["cost"]) == sum(cents(price * won * 745) for price, _, won in rows)


def test_a_fourth_offer_is_refused_even_if_an_earlier_one_was():
    answer = tender("a1 900 1", "a2 100 1", "a3 100 1", "a4 1 1", max_price="100")
    assert (answer["refused"], list(answer["accepted"])) == (["a1", "a4"], ["a2", "a3"])


def test_an_open_quantity_allows_five_offers():
    offers = [ProcurementOffer(str(number), "a", Fraction(1), 1) for number in range(6)]
    assert list(award_procurement(ProcurementCall(9, 1, open_quantity=True), offers).refusals) == ["5"]


@pytest.mark.parametrize(
    ("offers", "won"),
    [(["b1 2 5 whole"], "2.000"), (["b1 2 4.999 whole"], None), (["b1 2 5 whole", "b2 900 1"], None)],
)
def test_only_a_sole_offer_for_half_is_cut_despite_its_mark(offers, won):
    assert tender("a1 1 8", *offers, max_price="100")["accepted"].get("b1") == won


def test_equal_prices_win_by_time_once_they_are_rounded():
    answer = tender("a1 100.004 8", "b1 99.995 8", max_price="100")
    assert (answer["accepted"], answer["average_price"]) == ({"a1": "8.000", "b1": "2.000"}, "100.00")


def test_refused_bidders_count_and_a_cancelled_tender_still_names_them():
    offers = "a1 1 8", "b1 900 1", "c1 900 1"
    assert not tender(*offers, max_price="100", min_bidders=3)["cancelled"]
    nothing = {
        "cancelled": True,
        "accepted": {},
        "shortfall": "10.000",
        "cost": "0.00",
        "average_price": None,
    }
    assert tender(*offers, max_price="100", min_bidders=4) == nothing | {"refused": ["b1", "c1"]}
    assert tender(*offers, max_price="0") == nothing | {"refused": ["a1", "b1", "c1"]}


def test_a_tender_in_which_nothing_fits_is_not_cancelled():
    answer = tender("a1 1 11 whole", "a2 1 12 whole")
    assert (answer["cancelled"], answer["accepted"], answer["average_price"]) == (False, {}, None)


def test_a_repeat_needs_fewer_bidders():
    needs = [(False, True, True), (True, True, False), (True, True, True), (True, False, False)]
    assert [bidders_needed(repeat=r, over_three_months=o, network_operator=n) for r, o, n in needs] == [
        3,
        2,
        1,
        1,
    ]


@pytest.mark.parametrize(("sunday", "hours"), [(date(2026, 3, 29), 47), (date(2026, 10, 25), 49)])
def test_a_products_hours_follow_the_clock(sunday, hours):
    period = sunday, sunday.replace(day=sunday.day + 1), load_zone("Europe/Chisinau"), "MD"
    assert [product.count(*period) for product in STANDARD_HOURS.values()] == [hours, 15, hours - 15]
