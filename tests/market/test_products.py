from datetime import date
from decimal import Decimal

import pytest

from terminal.errors import UserError
from terminal.market.offer import Side
from terminal.market.products import Product, compensation, equal_shares, parse_shape
from terminal.market.schedules import between_brps
from tests.support.market import RO


def product(first, last, shape="base"):
    return Product(date.fromisoformat(first), date.fromisoformat(last), shape)


@pytest.mark.parametrize(
    ("delivered", "hours"),
    [
        (product("2027-03-01", "2027-03-31"), 743),
        (product("2027-10-01", "2027-10-31"), 745),
        (product("2028-01-01", "2028-12-31"), 8784),
        (product("2027-03-01", "2027-03-31", "base-weekdays"), 23 * 24),
        (product("2027-03-01", "2027-03-31", "peak"), 31 * 16),
        (product("2027-03-01", "2027-03-31", "peak-weekdays"), 23 * 16),
        (product("2027-03-01", "2027-03-31", "off-peak"), 743 - 23 * 16),
        (product("2027-03-01", "2027-03-31", "eu-peak"), 23 * 12),
        (product("2027-03-01", "2027-03-31", "evening"), 31 * 5),
        (product("2027-03-28", "2027-03-28", "02-03"), 0),
        (product("2027-10-31", "2027-10-31", "02-03"), 2),
    ],
)
def test_energy_counts_the_clock_changes(delivered, hours):
    assert delivered.hours(RO.clock) == hours


@pytest.mark.parametrize(
    ("first", "last", "standard", "a_month"),
    [
        ("2027-02-01", "2027-02-28", True, True),
        ("2027-02-01", "2027-02-07", True, False),
        ("2027-02-02", "2027-02-08", False, False),
        ("2027-01-15", "2027-02-14", False, True),
        ("2027-01-15", "2027-02-13", False, False),
        ("2027-01-31", "2027-02-28", False, True),
        ("2027-04-01", "2027-06-30", True, True),
        ("2027-04-01", "2027-09-30", False, True),
        ("2027-07-01", "2027-12-31", True, True),
    ],
)
def test_periods(first, last, standard, a_month):
    assert (product(first, last).is_standard, product(first, last).lasts_a_month) == (standard, a_month)


def test_a_run_of_hours_has_one_name():
    assert [parse_shape(text) for text in ("8-17", "08:00–17:00", "0-24", "6-22")] == [
        "08-17",
        "08-17",
        "base",
        "peak",
    ]
    with pytest.raises(UserError, match="not a delivery profile"):
        parse_shape("22-06")


def test_only_a_loss_is_compensated():
    owed = [
        compensation(side, Decimal(10), Decimal(500), Decimal(price)) for side in Side for price in (450, 560)
    ]
    assert owed == [500, 0, 0, 600]


def test_shares_add_up():
    assert equal_shares(Decimal(100), 3) == [Decimal("33.34"), Decimal("33.33"), Decimal("33.33")]
    assert equal_shares(Decimal(100), 0) == []


def test_between_brps_the_smaller_counts_and_opposite_or_missing_ones_are_zero():
    assert between_brps([5, -5, 5, 5], [3, -7, -5, 0]) == [3, -5, 0, 0]
