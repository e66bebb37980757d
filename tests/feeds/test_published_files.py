"""The publishers' own files, where the optional shared folder has them."""

import re
from dataclasses import astuple
from datetime import date, timedelta
from decimal import Decimal

import pytest

from terminal.feeds import Cause, FeedError, PriceLibrary, read_price_file, read_rates
from terminal.market.banking import is_banking_day
from terminal.market.prices import indices
from tests.feeds.samples import RO
from tests.support.paths import shared


def published(name):
    return shared(f"data/{name}").read_bytes()


@pytest.mark.parametrize("name", ["en-2024-02-27", "ro-2025-10-26", "ro-2026-03-29"])
def test_the_indices_equal_opcoms_own(name):
    content = published(f"prices/opcom-{name}.csv")
    theirs = re.findall(r'ROPEX_DAM_(?:Base|Peak|Off_Peak)[^"]*","([0-9.]+)"', content.decode())
    (day,) = read_price_file(content, RO).days
    assert str(day.day) == name[3:]
    assert astuple(indices(day, RO)) == tuple(map(Decimal, theirs))


@pytest.mark.parametrize(
    ("name", "days"),
    [
        ("opcom-en-2025-10-26.xml", [("2025-10-26", 100, None)]),
        (
            "entsoe-be-mixed.xml",
            [("2024-10-06", 96, "EUR"), ("2024-10-07", 96, "EUR"), ("2024-10-08", 24, "EUR")],
        ),
        ("entsoe-de-two-resolutions.xml", [("2024-10-06", 24, "EUR"), ("2024-10-07", 24, "EUR")]),
    ],
)
def test_the_xml_files_give_their_days(name, days):
    found = read_price_file(published(f"prices/{name}"), RO).days
    assert [(str(day.day), len(day.prices), day.currency) for day in found] == days


def test_no_data_is_said_to_be_no_data():
    with pytest.raises(FeedError) as caught:
        read_price_file(published("prices/entsoe-no-data.xml"), RO)
    assert caught.value.cause is Cause.NO_DATA


@pytest.mark.parametrize(
    ("name", "expected"),
    [("bnm-2026-04-06.xml", "2026-04-06 20.2754 MDL"), ("bnr-old-namespace.xml", "2016-12-02 4.5125 RON")],
)
def test_one_days_rates(name, expected):
    assert [f"{r.day} {r.rate} {r.currency}" for r in read_rates(published(f"rates/{name}"))] == [expected]


def test_easter_takes_the_rate_of_the_thursday_before(tmp_path):
    library = PriceLibrary(tmp_path)
    library.add_rates(read_rates(published("rates/bnr-2026.xml")))
    served = [day for day in range(8, 19) if library.rate_for(date(2026, 4, day), RO).day == date(2026, 4, 9)]
    assert served == [11, 12, 13, 14, 15]
    assert library.rate_for(date(2026, 4, 15), RO).rate == Decimal("5.0937")


def test_our_banking_days_are_the_days_that_have_a_rate():
    days = [rate.day for rate in read_rates(published("rates/bnr-2026.xml"))]
    every = (days[0] + timedelta(offset) for offset in range((days[-1] - days[0]).days + 1))
    assert [day for day in every if is_banking_day(day, "RO")] == days
