from datetime import date
from decimal import Decimal

import pytest

from terminal.feeds import Cause, FeedError, Rate, read_rates
from tests.feeds.samples import DAY, WEB_PAGE, bnm, bnr, opcom_csv


@pytest.mark.parametrize("scheme", ["http", "https"])
def test_romanias_rates_in_either_namespace(scheme):
    assert read_rates(bnr({"2026-03-05": "5.1", DAY: "5.0937", "2026-03-06": "-"}, scheme)) == [
        Rate(DAY, "RON", Decimal("5.0937"), "BNR"),
        Rate(date(2026, 3, 5), "RON", Decimal("5.1"), "BNR"),
    ]


def test_a_multiplier_is_divided_out():
    assert read_rates(bnr({DAY: "509.37"}, attributes=' multiplier="100"'))[0].rate == Decimal("5.0937")


def test_moldovas_date_is_day_first():
    assert read_rates(bnm("04.03.2026", "20.275")) == [Rate(DAY, "MDL", Decimal("20.275"), "BNM")]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", Cause.EMPTY),
        (WEB_PAGE, Cause.WEB_PAGE),
        (bnm("04.03.2026", None), Cause.NO_DATA),
        (bnr({DAY: "0"}), Cause.UNREADABLE),
        (bnr({DAY: "5.1", "2026-3-4": "5.2"}), Cause.UNREADABLE),
        (bnr({"soon": "5.1"}), Cause.UNREADABLE),
        (opcom_csv(), Cause.UNREADABLE),
    ],
    ids=["empty", "web page", "no euro", "zero", "twice", "no date", "prices"],
)
def test_no_rate_is_made_up(content, cause):
    with pytest.raises(FeedError) as caught:
        read_rates(content)
    assert caught.value.cause is cause
