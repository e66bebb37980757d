from fractions import Fraction
from random import Random

import pytest

from tests.matching.after_trading.by_the_letter import cents
from tests.matching.after_trading.sessions import PRICES, SIZES, case, replayed


def total(amounts):
    return sum(map(Fraction, amounts))


@pytest.mark.parametrize("hours", [743, 745])
@pytest.mark.parametrize("regime", ["resale", "difference"])
def test_a_seeded_month_loses_no_energy_and_no_money(regime, hours):
    draw = Random(hours)
    prices = draw.choices(PRICES, k=hours)
    producers = [
        {"id": id, "tariff": draw.choice(PRICES), "production": draw.choices(SIZES, k=hours)} for id in "abc"
    ]
    answer = replayed(
        case("priority-resale") | {"regime": regime, "producers": producers, "day_ahead_prices": prices}
    )
    owed = sum(
        cents((Fraction(each["tariff"]) - Fraction(price) * (regime == "difference")) * Fraction(energy))
        for each in producers
        for energy, price in zip(each["production"], prices, strict=True)
    )
    assert total(answer["producers"].values()) == owed
    assert owed + total(answer["suppliers"].values()) + Fraction(answer["balance"]) == 0
    if regime == "resale":
        assert total(answer["energy"].values()) == sum(total(each["production"]) for each in producers)
    else:
        assert answer["balance"] == "0.00"


def test_energy_that_no_regulated_supplier_can_take_stays_with_the_central_one():
    answer = replayed(case("priority-resale") | {"suppliers": [{"id": "u", "supplied": "1", "limit": "0"}]})
    assert (answer["energy"], answer["suppliers"], answer["balance"]) == (
        {"u": "0.000"},
        {"u": "0.00"},
        "-266400.00",
    )


def test_a_regulated_supplier_has_no_limit():
    session = case("priority-resale")
    session["suppliers"][0]["limit"] = "1"
    assert replayed(session) == session["expected"]


def test_suppliers_share_a_revenue_like_a_cost():
    answer = replayed(case("priority-difference") | {"day_ahead_prices": ["3000.00", "3000.00"]})
    assert answer["suppliers"] == dict.fromkeys("xyz", "11200.00")
