from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from terminal.errors import UserError
from terminal.feeds import PriceLibrary, Rate
from terminal.market.prices import DayPrices
from tests.feeds.samples import DAY, MD, RO, ramp

LEI = DayPrices(DAY, 15, ramp(96), "RON", "OPCOM")
EUROS = DayPrices(DAY, 15, (Decimal("100.01"),) * 96, "EUR", "ENTSO-E")


@pytest.fixture
def library(tmp_path):
    return PriceLibrary(tmp_path / "library")


def rate(day, value):
    return Rate(day, "RON", Decimal(value), "BNR")


def test_days_are_kept_by_market_and_outlive_the_program(library):
    later = replace(LEI, day=date(2026, 3, 9))
    library.add([later, LEI], RO)
    reopened = PriceLibrary(library.folder)
    assert reopened.days(RO) == [DAY, later.day]
    assert reopened.between(DAY, date(2026, 3, 8), RO) == [LEI]
    assert (reopened.days(MD), reopened.get(DAY, MD)) == ([], None)


def test_a_corrected_file_replaces_only_its_own_kind(library):
    corrected = replace(LEI, prices=ramp(96)[::-1])
    library.add([LEI, EUROS], RO)
    library.add([corrected], RO)
    assert library.versions(DAY, RO) == [corrected, EUROS]


def test_simulated_and_foreign_prices_come_only_when_asked_for(library):
    simulated, foreign = replace(LEI, simulated=True), replace(EUROS, other_zone="10YBE----------2")
    library.add([simulated, foreign], RO)
    assert library.get(DAY, RO) is None
    assert library.get(DAY, RO, simulated=True) == simulated
    assert library.between(DAY, DAY, RO, other_zone=foreign.other_zone) == [foreign]


def test_a_day_is_converted_only_where_it_was_not_published_in_that_currency(library):
    library.add([EUROS], RO)
    assert library.get(DAY, RO) == EUROS
    library.add_rates([rate(date(2026, 3, 2), "5.0937")])
    assert library.get(DAY, RO).prices[0] == Decimal("509.42")
    assert str(library.get(DAY, RO).label) == "ENTSO-E, converted at 5.0937"
    library.add([LEI], RO)
    assert (library.get(DAY, RO), library.get(DAY, RO, "EUR")) == (LEI, EUROS)


def test_the_rate_is_picked_across_holidays_and_an_older_one_never_stands_in(library):
    library.add_rates([rate(date(2026, 4, 8), "5.2")])
    library.add_rates([rate(date(2026, 4, 9), "5.0937")])
    found = [library.rate_for(date(2026, 4, day), RO) for day in range(10, 17)]
    assert [one and str(one.rate) for one in found] == ["5.2", *["5.0937"] * 5, None]


def test_prices_without_a_currency_are_not_kept(library):
    with pytest.raises(UserError, match="currency"):
        library.add([LEI, replace(LEI, currency=None)], RO)
    assert library.days(RO) == []


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda _: b'{"format": 2, "entries": "of another kind"}', "newer release"),
        (lambda content: content[:50], "damaged"),
        (lambda content: content.replace(b'"-10.25",', b""), "damaged"),
    ],
)
def test_a_newer_or_damaged_file_is_refused_untouched(library, change, words):
    library.add([LEI], RO)
    (path,) = library.folder.rglob("*.json")
    path.write_bytes(content := change(path.read_bytes()))
    with pytest.raises(UserError, match=words):
        library.get(DAY, RO)
    with pytest.raises(UserError, match=words):
        library.add([LEI], RO)
    assert path.read_bytes() == content


def test_the_first_format_stays_readable(library):
    path = library.folder / "rates" / "RON.json"
    path.parent.mkdir(parents=True)
    path.write_text(
        '{"format":1,"content":[{"day":"2026-03-02","currency":"RON","rate":"5.1","source":"BNR"}]}'
    )
    assert library.rate_for(DAY, RO) == rate(date(2026, 3, 2), "5.1")
