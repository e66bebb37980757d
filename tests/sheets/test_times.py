"""Which interval a row is, on every kind of day and clock."""

from datetime import UTC, timedelta
from decimal import Decimal

import pytest

from terminal.market.calendar import load_zone
from terminal.market.problems import Rule
from terminal.shipped import load_profile
from tests.sheets.support import (
    LONG,
    SHORT,
    USUAL,
    forecast,
    in_order,
    notes,
    placed,
    read,
    refusal,
    triples,
    warned,
)

CET, ROMANIA = load_zone("Europe/Brussels"), load_zone("Europe/Bucharest")
DAYS = pytest.mark.parametrize("day", [SHORT, USUAL, LONG], ids=["short", "usual", "long"])
QUARTERS = [f"{n // 4:02}:{n % 4 * 15:02}" for n in range(96)]
HOURS = QUARTERS[::4]

STYLES = {
    "time": lambda start, end: f"{start:%H:%M}",
    "seconds": lambda start, end: f"{start.hour}:{start:%M:%S}",
    "american": lambda start, end: f"{start:%m/%d/%Y %I:%M %p}",
    "range": lambda start, end: f"{start:%H:%M}-{end:%H:%M}",
    "range on the old clock": lambda start, end: (
        f"{start:%H:%M} – {end.astimezone(UTC) + start.utcoffset():%H:%M}"
    ),
    "stamp": lambda start, end: f"{start:%Y-%m-%d %H:%M}",
    "day first": lambda start, end: f"{start:%d.%m.%Y %H:%M}",
    "month name": lambda start, end: f"{start:%d-%b-%y %H:%M}",
    "stamped range": lambda start, end: f"{start:%d/%m/%Y %H:%M} - {end:%d/%m/%Y %H:%M}",
    "offset": lambda start, end: start.isoformat(),
    "offset range": lambda start, end: f"{start.isoformat()}/{end.isoformat()}",
    "universal": lambda start, end: f"{start.astimezone(UTC):%Y-%m-%dT%H:%M:%S.000Z}",
    "clock named": lambda start, end: f"{start:%H:%M %Z}",
}


def labels(day, style, zone=CET, minutes=15, market="ro"):
    intervals = load_profile(market).day(day).intervals(minutes)
    return [STYLES.get(style, style)(i.start.astimezone(zone), i.end.astimezone(zone)) for i in intervals]


@DAYS
@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize(
    ("zone", "heading", "minutes"),
    [(CET, "Time", 15), (CET, "Time", 60), (ROMANIA, "Ora României", 15), (UTC, "Time (UTC)", 60)],
)
def test_every_way_to_write_a_day(day, style, minutes, zone, heading):
    written = labels(day, style, zone, minutes)
    assert placed(forecast(written, heading, day=day, minutes=minutes)) == in_order(len(written))


@DAYS
def test_moldova_changes_its_clock_an_hour_later(day):
    written = labels(day, "time", load_zone("Europe/Chisinau"), 60, "md")
    assert placed(forecast(written, day=day, minutes=60, market="md")) == in_order(len(written))


@DAYS
@pytest.mark.parametrize("pattern", ["%H:%M", "%Y-%m-%d %H:%M"])
@pytest.mark.parametrize("minutes", [15, 60])
def test_times_that_run_up_to_midnight_are_ends(day, pattern, minutes):
    written = labels(day, lambda start, end: end.strftime(pattern), minutes=minutes)
    reading = forecast(written, day=day, minutes=minutes)
    assert placed(reading) == in_order(len(written))
    assert "end of its interval" in notes(reading)


def test_24_00():
    assert placed(forecast([*QUARTERS[1:], "24:00"])) == in_order(96)
    assert placed(forecast(["23:45-24:00"])) == {96: 1}
    assert "A3: “24:00” can end an interval" in refusal(forecast(["23:45", "24:00"]))
    assert placed(forecast(["23:45", "24:00"], times_mark="end")) == {95: 1, 96: 2}
    assert placed(forecast(["10:00", "10:15"], "Interval ending")) == {40: 1, 41: 2}
    assert "A98: “24:00” lies outside" in refusal(forecast([*QUARTERS, "24:00"]))
    assert "can end an interval" in refusal(forecast([*HOURS[1:], "24:00"], "Ora RO", minutes=60))


@pytest.mark.parametrize(
    ("heading", "timezone"),
    [
        ("Ora (RO)", None),
        ("Ora Romaniei", None),
        ("Time EET", None),
        ("Ora locală", None),
        ("Times are Romanian time\nTime", None),
        ("Time", "Europe/Bucharest"),
        ("Time", "ro"),
        ("Time (CET)", "EET"),
    ],
)
def test_romanian_time_is_an_hour_ahead(heading, timezone):
    reading = forecast(["10:00", "10:15"], heading, timezone=timezone)
    assert placed(reading) == {37: 1, 38: 2}
    assert "moved from Europe/Bucharest" in notes(reading)


def test_a_company_name_is_no_time_zone():
    assert placed(forecast(["10:00"], "Solar România SRL, București\nOra")) == {41: 1}


def test_a_romanian_calendar_day_is_not_wrapped_round():
    assert "A2: “00:00” lies outside the delivery day" in refusal(forecast(QUARTERS[:40], "Ora RO"))
    assert placed(forecast(QUARTERS, "Ora RO")) == {n: n + 4 for n in range(1, 93)}
    assert placed(forecast([*QUARTERS, *QUARTERS[:4]], "Ora RO")) == {n: n + 4 for n in range(1, 97)}
    stamped = forecast([f"{USUAL} {time}" for time in QUARTERS], "Ora RO")
    assert placed(stamped) == {n: n + 4 for n in range(1, 93)}
    assert "left out: 2–5." in notes(stamped)
    assert "lacks 23:00–24:00 CET" in warned(stamped)


def test_romanian_time_that_is_not_declared_is_noticed():
    assert "A94: The times run past midnight" in refusal(forecast(labels(USUAL, "time", ROMANIA)))


def test_the_doubled_hour_needs_its_order_or_its_marks():
    assert "A10: The clocks go back" in refusal(forecast(QUARTERS, day=LONG))
    assert "comes twice" in refusal(forecast(["02:15"], day=LONG))
    assert placed(forecast(["02:15 B", "02:15 A", "02:30-02:45 B"], day=LONG)) == {14: 1, 10: 2, 15: 3}
    assert placed(forecast(["02:00", "02:00*"], day=LONG, minutes=60)) == {3: 1, 4: 2}
    assert placed(forecast(labels(LONG, "time")[::-1], day=LONG)) == {n: 101 - n for n in range(1, 101)}


def test_a_list_through_the_doubled_hour():
    rows = "Time;Price;MW\n02:00;5;1\n02:00;6;2\n"
    assert "comes twice" in refusal(read(rows, day=LONG, minutes=60))
    both = read(rows + "02:00;5;3\n02:00;6;4", day=LONG, minutes=60)
    assert [interval for interval, _, _ in triples(both)] == [3, 3, 4, 4]


def test_the_dropped_hour_takes_no_bid():
    assert "A10: The clocks go forward" in refusal(forecast(QUARTERS, day=SHORT))
    reading = read("Time;100\n01:45;1\n02:00;\n03:00;2", day=SHORT)
    assert placed(reading) == {8: 1, 9: 2}
    assert "clocks skip were left out: 3" in notes(reading)


@pytest.mark.parametrize(("day", "rows"), [(LONG, 96), (USUAL, 92), (USUAL, 100), (SHORT, 96), (USUAL, 24)])
def test_the_numbers_of_another_kind_of_day_are_refused(day, rows):
    reading = forecast(range(1, rows + 1), day=day)
    assert f"A{rows + 1}: The rows are numbered 1 to {rows}" in refusal(reading)
    assert [problem.rule for problem in reading.findings.problems] == [Rule.BAD_INTERVAL]


def test_part_of_a_day():
    assert placed(forecast(range(1, 96), day=LONG)) == in_order(95)
    assert len(placed(forecast(range(2, 97), day=LONG))) == 95
    assert placed(forecast(range(1, 25), row_minutes=15)) == in_order(24)


@pytest.mark.parametrize("written", [HOURS, range(1, 25)])
def test_hourly_rows_are_spread_only_on_request(written):
    assert "say how long a row lasts" in refusal(forecast(written))
    reading = forecast(written, row_minutes=60)
    assert placed(reading) == {n + 1: n // 4 + 1 for n in range(96)}
    assert "each of theirs the same" in notes(reading)


def test_a_range_says_its_own_length():
    reading = read("Interval;MWh\n10:00-11:00;2\n11:00-11:15;2", price=Decimal(0))
    assert placed(reading) == {41: 2, 42: 2, 43: 2, 44: 2, 45: 8}


@pytest.mark.parametrize("written", [QUARTERS, range(1, 97), labels(USUAL, "range")])
def test_finer_rows_are_averaged_and_that_is_said(written):
    reading = forecast(written, minutes=60)
    assert triples(reading) == [(hour, "0.00", f"{4 * hour - 2}.5") for hour in range(1, 25)]
    assert "Rows of 15 minutes were averaged over each interval of 60" in notes(reading)


def test_an_interval_that_finer_rows_cover_in_part_keeps_their_energy():
    reading = read("Time;MW\n10:30;4\n10:45;8", price=Decimal(0), minutes=60)
    assert triples(reading) == [(11, "0.00", "3.0")]
    assert "B2: The rows cover only a part" in warned(reading)


def test_finer_bids_are_averaged_only_where_their_prices_agree():
    rows = "Time;Price;MW\n10:00;5;1\n10:15;5;2\n10:30;5;3\n10:45;{};2"
    assert triples(read(rows.format(5), minutes=30)) == [(21, "5.00", "1.5"), (22, "5.00", "2.5")]
    assert "C4: This price holds for only a part" in refusal(read(rows.format(6), minutes=30))


def test_a_column_of_lengths_spreads_the_rows():
    assert placed(forecast(["7;PT60M"], "Interval;Rezoluție")) == dict.fromkeys(range(25, 29), 1)


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ([0, 1, 2], "A2: Intervals are numbered from 1"),
        ([96, 97], "A3: 2026-06-10 has intervals 1 to 96"),
        (["1,5"], "not an interval"),
        (["8.00", "9.00"], "not an interval"),
        (["10:07"], "not on one of"),
        (["10:00:30"], "not an interval"),
        (["10:00-14:00"], "does not last"),
        (["10:00-11:00", "10:30-10:45"], "given twice"),
        (["2026-02-30 10:00"], "not an interval"),
        ([1, 2, "00:30"], "A4: “00:30” is unlike"),
    ],
)
def test_labels_that_are_refused(written, cause):
    assert cause in refusal(forecast(written))


@DAYS
@pytest.mark.parametrize(("zone", "heading"), [(CET, "Time"), (ROMANIA, "Ora RO")])
@pytest.mark.parametrize("dates", ["stamp", "calendar", "delivery"])
def test_one_day_is_taken_from_several(day, zone, heading, dates):
    days = [labels(day + timedelta(shift), "stamp", zone) for shift in (-1, 0, 1)]
    written = {
        "stamp": [stamp for stamps in days for stamp in stamps],
        "calendar": [stamp.replace(" ", ";") for stamps in days for stamp in stamps],
        "delivery": [f"{stamps[0][:10]};{stamp[11:]}" for stamps in days for stamp in stamps],
    }[dates]
    reading = forecast(written, heading if dates == "stamp" else f"Data;{heading}", day=day)
    assert placed(reading) == {n + 1: n + 97 for n in range(len(days[1]))}
    assert "left out: 2–97" in notes(reading)


def test_numbers_beside_dates():
    rows = ["09.06.2026;1", ";2", "10.06.2026;1", ";2"]
    assert placed(forecast(rows, "Data;Interval")) == {1: 3, 2: 4}
    assert "The sheet is for 2026-06-09" in refusal(forecast(rows[:2], "Data;Interval"))


@pytest.mark.parametrize("other", ["2026-06-09", "2026-06-11", "2025-06-10"])
@pytest.mark.parametrize("heading", ["Time", "Ora RO", "Time UTC"])
def test_stamps_of_another_day_are_refused(other, heading):
    reading = forecast([f"{other} {time}" for time in QUARTERS], heading)
    assert f"The sheet is for {other}" in refusal(reading)
    assert reading.findings.problems[0].rule is Rule.BAD_DAY


def test_a_mistyped_date_is_not_dropped():
    written = labels(USUAL, "stamp")
    written[40] = "2026-06-11 10:00"
    assert "A42: The row is for 2026-06-11" in refusal(forecast(written))


def test_from_and_to_columns_make_a_range():
    assert placed(forecast(["10:00;10:30"], "De la;Până la")) == {41: 1, 42: 1}


def test_a_second_column_of_times_checks_the_first():
    assert placed(forecast(["41;10:00;11:00"], "Interval;Ora CET;Ora RO")) == {41: 1}
    assert placed(forecast(["11;41", "11;42"], "Ora;Interval")) == {41: 1, 42: 2}
    assert "cell B2 means 11:00 CET" in refusal(forecast(["41;11:00"], "Interval;Ora"))
    assert placed(forecast(["41;11:00"], "Interval;Ora", interval_column="B")) == {45: 1}


def test_numbers_count_from_another_midnight_only_on_the_users_word():
    assert "numbered on the market's clock" in refusal(forecast([9, 10], "Ora României", minutes=60))
    assert placed(forecast([9, 10], "Interval", timezone="Europe/Bucharest")) == {5: 1, 6: 2}
    assert placed(forecast(["41;11:00", "42;11:15"], "Interval;Ora", timezone="ro")) == {41: 1, 42: 2}
    assert placed(forecast(["45;11:00", "46;11:15"], "Interval;Ora", timezone="ro")) == {41: 1, 42: 2}


@pytest.mark.parametrize("name", ["Mars/Olympus", "../x", "", "Europe"])
def test_an_unknown_time_zone_is_a_problem(name):
    assert "no time zone" in refusal(forecast(["10:00"], timezone=name))


@pytest.mark.parametrize(
    "heading", ["Hour", "Ora", "Nr. oră", "Interval orar", "Time", "Prognoză orară\nInterval"]
)
def test_numbers_that_may_be_hours_wait_for_the_length_of_a_row(heading):
    reading = forecast(range(7, 20), heading)
    assert "could be hours" in refusal(reading)
    assert [problem.rule for problem in reading.findings.problems] == [Rule.RESOLUTION]
    assert list(placed(forecast(range(7, 20), heading, row_minutes=60))) == list(range(25, 77))
    assert list(placed(forecast(range(7, 20), heading, row_minutes=15))) == list(range(7, 20))
    assert list(placed(forecast(range(7, 20), heading, minutes=60))) == list(range(7, 20))


@pytest.mark.parametrize(
    ("written", "heading"),
    [(["H7", "H8"], "Interval"), ([9], "Valori orare\nInterval"), (["10:00", "11:00", "12:00"], "Ora")],
)
@pytest.mark.parametrize("minutes", [15, 30])
def test_a_few_rows_may_be_hours_too(written, heading, minutes):
    assert "how long a row lasts" in refusal(forecast(written, heading, minutes=minutes))


@pytest.mark.parametrize(
    ("written", "heading", "first"),
    [([9], "Ora", 9), (range(7, 20), "Interval", 7), (["10:00", "11:00"], "Ora", 41)],
)
def test_where_little_speaks_for_hours_the_rows_are_intervals_with_a_warning(written, heading, first):
    reading = forecast(written, heading)
    assert min(placed(reading)) == first
    assert "For hours, say that a row lasts 60" in warned(reading)


@pytest.mark.parametrize(
    ("written", "heading", "first"),
    [
        ([7, 8, 9], "Interval", 7),
        (range(20, 30), "Ora", 20),
        (range(7, 20), "Sfert de oră", 7),
        (range(7, 20), "Rezoluție: 15 min\nInterval", 7),
        (["7;01:30", "8;01:45"], "Ora;Start", 7),
    ],
)
def test_numbers_that_are_plainly_intervals(written, heading, first):
    assert list(placed(forecast(written, heading))) == list(range(first, first + len(written)))
