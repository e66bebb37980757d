"""Amounts as people read them, the mean of recent prices, and fitting an offer to the guarantee."""

from dataclasses import replace
from decimal import Decimal

import pytest

from terminal.desk.offers.guarantee_fit import fitted_to_guarantee
from terminal.desk.offers.surroundings import mean_day
from terminal.errors import UserError
from terminal.market.calendar import ONE_DAY
from terminal.market.prices import DayPrices
from terminal.shipped import set_language
from terminal.text import make_amounts_readable, plain_amounts, readable, readable_within, tr
from tests.support.market import LONG_DAY, RO, TERMS, offer


@pytest.mark.parametrize(
    ("text", "romanian"),
    [
        ("40.500", "40,500"),
        ("-1234567.50", "-1 234 567,50"),
        ("-0.5", "-0,5"),
        ("2026", "2026"),
        ("0.1.0", "0.1.0"),
    ],
)
def test_only_an_amount_takes_the_languages_mark(text, romanian):
    set_language("ro")
    assert readable(text).replace("\N{NO-BREAK SPACE}", " ") == romanian


def test_a_sentence_follows_in_the_window_alone_and_never_in_quotes():
    set_language("ro")
    sentence, values = "“{typed}” {read}", {"typed": "1.200", "read": Decimal("1.2")}
    assert tr(sentence, **values) == "“1.200” 1.2"
    make_amounts_readable()
    assert tr(sentence, **values) == "“1.200” 1,2"
    assert tr("{id} {price}", id="1.10", price="1.10") == "1.10 1,10"
    with plain_amounts():
        assert tr(sentence, **values) == "“1.200” 1.2"
    assert readable_within("Sales, 40.500 MWh, 17.06.2026") == "Sales, 40,500 MWh, 17.06.2026"


def test_recent_prices_are_laid_on_a_long_day_by_clock_time():
    days = [
        DayPrices(LONG_DAY - back * ONE_DAY, 60, tuple(Decimal(10 * back + h) for h in range(24)), "RON", "")
        for back in (1, 2)
    ]
    prices = mean_day(days, offer(day=LONG_DAY).key, RO).prices
    assert prices[::4] == (15, 16, 17, 17, *range(18, 39))


def fit(bids, free):
    return fitted_to_guarantee(bids, replace(TERMS, free_guarantee=Decimal(free)))[0]


def test_only_the_bids_that_use_the_guarantee_are_scaled_and_they_are_rounded_down():
    bids = offer(
        (1, "-100", "10"), (1, "50", "10"), (2, "-100", "0.1"), blocks=[("B", "Bloc_Noapte", "-10", "5")]
    )
    assert fit(bids, 659) == offer(
        (1, "-100", "5"), (1, "50", "10"), blocks=[("B", "Bloc_Noapte", "-10", "2.5")]
    )


@pytest.mark.parametrize(("free", "said"), [(1000, "as it is"), (9, "too small"), (-5, "too small")])
def test_an_offer_that_fits_or_never_can_is_left_alone(free, said):
    with pytest.raises(UserError, match=said):
        fit(offer((1, "100", "10"), side="buy"), free)
