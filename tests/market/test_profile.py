from datetime import date
from decimal import Decimal

import pytest

from terminal.errors import UserError
from terminal.market.rules import BilateralRules, ContinuousRules, IntradayRules
from terminal.market.terms import Terms
from terminal.market.validation import check_offer
from terminal.shipped import load_profile
from tests.support.intraday import TWO_MARKETS
from tests.support.market import DAY, MD, RO, offer, rules


@pytest.mark.parametrize(("day", "floor"), [(date(2026, 5, 28), "-2550.00"), (date(2026, 5, 29), "-3060.00")])
def test_the_floor_goes_by_delivery_day(day, floor):
    terms = Terms.standard(RO, day, Decimal("5.1"))
    assert str(terms.scale.low) == floor
    bids = offer((1, floor, "1"), (2, Decimal(floor) - Decimal("0.01"), "1"), day=day)
    assert rules(check_offer(bids, terms)) == ["price-scale"]


def test_romanias_vat_rose_on_1_august_2025():
    assert [str(RO.vat.on(day)) for day in (date(2025, 7, 31), date(2025, 8, 1))] == ["0.19", "0.21"]


@pytest.mark.parametrize(
    ("market", "override", "figures"),
    [
        ("ro", 'vat = "0.05"', ["0.05", "0.05", "0.05"]),
        ("ro", 'vat = { 2027-01-01 = "0.22" }', ["0.19", "0.21", "0.22"]),
        ("md", 'vat = { 2027-01-01 = "0.22" }', ["0.20", "0.20", "0.22"]),
        ("md", '[vat]\nearlier = "0.1"\n2026-01-01 = "0.3"', ["0.1", "0.3", "0.3"]),
    ],
)
def test_an_override_adds_a_date_or_replaces_the_whole_figure(market, override, figures):
    vat = load_profile(market, override).vat
    assert [str(vat.on(date(year, 1, 1))) for year in (2025, 2026, 2027)] == figures


def test_overrides_written_for_the_first_release_mean_the_same():
    moldova = load_profile("md", '[intraday]\nprice_max = "9"\n[schedules]\nnotify_by = 09:00:00')
    assert (
        moldova.markets["intraday"].price_scale(DAY).high,
        moldova.markets["schedules"].notify_by.hour,
    ) == (9, 9)
    assert load_profile("ro", '[bilateral]\npenalty = "5"').market(BilateralRules).penalty == 5


def test_a_request_that_names_no_market_means_the_first():
    profile = load_profile("md", TWO_MARKETS)
    assert [profile.market(ContinuousRules, name).id for name in (None, "quarters")] == [
        "intraday",
        "quarters",
    ]
    with pytest.raises(UserError, match=r"no market “hours” here\. Choose from: intraday, quarters"):
        profile.market(IntradayRules, "hours")
    with pytest.raises(UserError, match="no bilateral trading"):
        MD.market(BilateralRules)


@pytest.mark.parametrize(
    ("override", "words"),
    [
        ('vta = "0.1"', "no setting “vta”"),
        ("[markets.intraday]\nclose_minute = 5", "no setting “markets.intraday.close_minute”"),
        ('vat = { tomorrow = "0.1" }', "cannot be read"),
        ("markets = 5", "cannot be read"),
        ("[markets]\nintraday = true", "cannot be read"),
        ("[markets.gas]\nopens = 10:00:00", "cannot be read"),
        ("[markets.intraday]\nminutes = [15]", "shorter than the 60 minutes"),
        ('[markets.intraday]\ncurrency = "EUR"', "priced in EUR, for which this exchange has no rate"),
        (TWO_MARKETS.replace("quarters", "day-ahead"), "cannot have the id “day-ahead”"),
        (TWO_MARKETS.replace("quarters", "bilateral"), "cannot have the id “bilateral”"),
        (TWO_MARKETS.replace("quarters", '"../x"'), "cannot be read"),
    ],
)
def test_a_mistake_in_an_override_is_named(override, words):
    with pytest.raises(UserError, match=words):
        load_profile("md", override)


@pytest.mark.parametrize(
    ("override", "minutes"),
    [
        ("", (15, 60)),
        ("resolutions = [60]", (60,)),
        ("resolutions = [30, 60]", (60,)),
        ('scale_currency = "RON"', None),
    ],
)
def test_romanias_intraday_market_gives_way_to_older_overrides(override, minutes):
    profile = load_profile("ro", override)
    assert [rules.minutes for rules in profile.markets_of(IntradayRules)] == ([minutes] if minutes else [])
    assert profile.market(ContinuousRules).id == "bilateral"
