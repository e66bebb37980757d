from dataclasses import astuple, replace
from decimal import Decimal

import pytest

from terminal.errors import UserError
from terminal.market.prices import indices
from tests.analysis.making import DAY, LONG_DAY, RO, SHORT_DAY, prices


def test_coarser_prices_are_exact_means_and_finer_ones_repeat():
    hourly = prices(0.01, 0, 0, 0, rest=7).at(60)
    assert hourly.prices == (Decimal("0.0025"), *[7] * 23)
    assert hourly.at(30).prices == (*[Decimal("0.0025")] * 2, *[7] * 46)


@pytest.mark.parametrize(("day", "first"), [(DAY, 33), (SHORT_DAY, 29), (LONG_DAY, 37)])
def test_peak_is_eight_to_twenty_on_the_clock(day, first):
    found = prices(*[0] * (first - 1), *[100] * 48, rest=0, day=day)
    assert astuple(indices(found, RO))[1:] == astuple(indices(found.at(60), RO))[1:] == (100, 0)


def test_conversion_rounds_to_the_cent_and_is_labelled():
    euros = prices(rest=-500).converted("EUR", Decimal("5.0937"))
    assert (euros.prices[0], euros.currency) == (Decimal("-98.16"), "EUR")
    assert str(replace(euros, simulated=True).label) == "Simulated, converted at 5.0937"


@pytest.mark.parametrize("currency", [None, "MDL"])
def test_a_rate_converts_only_to_and_from_the_euro(currency):
    with pytest.raises(UserError):
        replace(prices(), currency=currency).converted("RON", Decimal(5))
