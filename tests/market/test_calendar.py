from datetime import UTC, date, datetime
from decimal import Decimal

import pytest

from terminal.errors import UserError
from terminal.market.amounts import grouped, parse_plain, parse_typed, plain, rounded
from terminal.market.banking import rate_day
from terminal.market.blocks import ClockSpan
from terminal.market.parties import checked_eic, is_eic, practice_eic
from terminal.market.transfer import moved
from terminal.shipped import load_profile
from tests.support.market import DAY, LONG_DAY, MD, RO, SHORT_DAY, offer


@pytest.mark.parametrize(("day", "hours"), [(SHORT_DAY, 23), (DAY, 24), (LONG_DAY, 25)])
def test_a_day_has_as_many_intervals_as_its_clock(day, hours):
    assert [RO.day(day).count(minutes) for minutes in (15, 30, 60)] == [hours * 4, hours * 2, hours]
    assert MD.day(day).count(60) == hours


def test_each_market_changes_its_own_hour():
    def labels(profile, day):
        return [interval.label for interval in profile.day(day).intervals(60)[1:5]]

    assert labels(RO, LONG_DAY) == ["01:00–02:00", "02:00–03:00 A", "02:00–03:00 B", "03:00–04:00"]
    assert labels(MD, LONG_DAY) == ["01:00–02:00", "02:00–03:00", "03:00–04:00 A", "03:00–04:00 B"]
    assert labels(RO, SHORT_DAY)[:2] == ["01:00–02:00", "03:00–04:00"]
    assert labels(MD, SHORT_DAY)[1:3] == ["02:00–03:00", "04:00–05:00"]


def test_romanian_time_is_an_hour_ahead_and_wraps_past_midnight():
    day = RO.day(DAY)
    assert day.start == datetime(2026, 6, 17, 22, tzinfo=UTC)
    assert day.period_label(24, 24, 60, RO.local_clock) == "00:00–01:00"
    labels = [
        RO.day(LONG_DAY).period_label(first, last, 60) for first, last in ((3, 3), (3, 6), (1, 4), (3, 4))
    ]
    assert labels == ["02:00–03:00 A", "02:00 A–05:00", "00:00–03:00 B", "02:00 A–03:00 B"]


@pytest.mark.parametrize(
    ("span", "day", "minutes", "first", "last"),
    [
        ("10:00-22:00", DAY, 60, 11, 22),
        ("8-20", LONG_DAY, 15, 37, 84),
        ("08:00-20:00", SHORT_DAY, 15, 29, 76),
        ("02:00-02:30", LONG_DAY, 15, 9, 14),
        ("00:00-00:00", LONG_DAY, 30, 1, 50),
    ],
)
def test_a_block_runs_from_its_first_to_its_last_interval_on_the_clock(span, day, minutes, first, last):
    assert ClockSpan.parse(span).intervals(RO.day(day), minutes) == range(first, last + 1)


@pytest.mark.parametrize("span", ["22:00-06:00", "10:00-25:00", "10:61-12:00", "evening", ""])
def test_an_impossible_span_is_refused(span):
    with pytest.raises(UserError):
        ClockSpan.parse(span)


def test_the_rate_is_that_of_the_last_banking_day_before_trading():
    assert {rate_day(date(2026, 6, day), "RO") for day in (21, 22, 23)} == {date(2026, 6, 19)}
    assert {rate_day(date(2026, 4, day), "RO") for day in range(11, 16)} == {date(2026, 4, 9)}


@pytest.mark.parametrize(
    ("text", "places", "value"),
    [
        ("1,5", 1, "1.5"),
        (" 1.5 ", 1, "1.5"),
        ("1.234,56", 2, "1234.56"),
        ("1,234.56", 2, "1234.56"),
        ("1\u00a0234,56", 2, "1234.56"),
        ("−25", 2, "-25"),
        ("0,125", 1, "0.125"),
        ("1,234", 3, "1.234"),
    ],
)
def test_typed_numbers(text, places, value):
    assert parse_typed(text, places) == Decimal(value)


@pytest.mark.parametrize(
    "text", ["1.200", "1,200", "1,2,3", "1 2", "12,34.5", "1e3", "NaN", "٣", "-", "9" * 40]
)
def test_a_doubtful_number_is_never_guessed(text):
    with pytest.raises(UserError):
        parse_typed(text, 2)


def test_amounts_round_half_away_from_zero_and_show_excess_decimals():
    assert [str(rounded(Decimal(x))) for x in ("0.125", "-0.125", "-0.001")] == ["0.13", "-0.13", "0.00"]
    assert [plain(Decimal(x), 1) for x in ("110.000", "5.25")] == ["110.0", "5.25"]
    assert grouped(Decimal("1234567.891")).split() == ["1", "234", "567.89"]
    assert str(parse_plain("-0.00")) == "0.00"


@pytest.mark.parametrize(
    "name", ["Soare", "Ștefan & Fiii SRL", "", "日本", *(f"Firm {n}" for n in range(60))]
)
def test_any_name_gives_a_well_formed_practice_code(name):
    assert is_eic(practice_eic(name))


def test_a_mistyped_eic_is_refused():
    assert checked_eic(" 30xrosolar-----b ") == "30XROSOLAR-----B"
    with pytest.raises(UserError, match="check character"):
        checked_eic("30XROSOLAR-----C")


def test_an_operator_can_override_a_profile_but_not_misspell_it():
    profile = load_profile("md", 'vat = "0.08"\n[gates]\noffers_close = 09:30:00')
    assert (profile.vat.on(DAY), profile.gates.offers_close.hour, profile.gates.results.hour) == (
        Decimal("0.08"),
        9,
        13,
    )
    for mistake in ('vta = "0.08"', "[gates]\nresults = 07:00:00", "vat = "):
        with pytest.raises(UserError):
            load_profile("md", mistake)


def hourly(day):
    return offer(*((n, "100", str(n)) for n in range(1, RO.day(day).count(60) + 1)), day=day)


@pytest.mark.parametrize(
    ("source", "target", "quantities", "words"),
    [
        (DAY, LONG_DAY, {2: 2, 3: 3, 4: 3, 5: 4, 25: 24}, "twice"),
        (DAY, SHORT_DAY, {2: 2, 3: 4, 23: 24}, "left out"),
        (LONG_DAY, DAY, {3: 3, 4: 5, 24: 25}, "second 02:00–03:00"),
        (SHORT_DAY, DAY, {2: 2, 3: None, 4: 3, 24: 23}, "empty here"),
    ],
)
def test_copying_across_a_clock_change_keeps_clock_times_and_says_so(source, target, quantities, words):
    result = moved(hourly(source), RO, target)
    by_interval = {step.interval: step.quantity for step in result.offer.steps}
    assert {interval: by_interval.get(interval) for interval in quantities} == quantities
    assert words in " ".join(map(str, result.notes))


def test_splitting_and_merging_intervals_keeps_the_megawatts():
    quarters = moved(hourly(LONG_DAY), RO, LONG_DAY, 15).offer
    assert len(quarters.steps) == 100
    assert moved(quarters, RO, LONG_DAY, 60).offer == hourly(LONG_DAY)


def test_merging_unlike_intervals_takes_means_and_reports_rounding():
    result = moved(offer((1, "10", "4"), (2, "10", "1"), (2, "20", "2"), minutes=15), RO, DAY, 60)
    assert result.offer == offer((1, "10", "1.3"), (1, "20", "0.5"))
    assert "rounded" in str(result.notes[-1])
