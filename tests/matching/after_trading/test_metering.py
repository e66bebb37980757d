from dataclasses import replace
from datetime import date

import pytest

from terminal.errors import UserError
from terminal.market.calendar import load_zone
from terminal.matching.metering.month import MeteredMonth
from terminal.matching.metering.points import EstimateSource, MeterPoint, PointKind, completed
from terminal.matching.metering.residual import DistributionNetwork, PeriodReading
from terminal.matching.metering.totals import add_up

MARCH, APRIL, MAY, OCTOBER = (MeteredMonth(2026, n, load_zone("Europe/Chisinau")) for n in (3, 4, 5, 10))
WEEK, NOTIFIED, NOTHING = EstimateSource


def estimated(month, missing, **terms):
    point = MeterPoint("p", "a", PointKind.PRODUCTION, range(month.hours), missing=set(missing), **terms)
    values, flags = completed(point, month)
    assert [values[flag.hour] for flag in flags] == [flag.energy for flag in flags]
    return [(flag.energy, flag.source) for flag in flags]


def test_a_gap_takes_the_same_clock_hour_a_week_earlier():
    sunday = 24 * 24
    both_passes = estimated(OCTOBER, [sunday + 3, sunday + 4, sunday + 5])
    assert both_passes == [(sunday - 168 + hour, WEEK) for hour in (3, 3, 4)]
    assert estimated(MARCH, [28 * 24 + 3]) == [(21 * 24 + 4, WEEK)]


def test_a_gap_reaches_into_the_month_before_but_not_into_a_skipped_hour():
    gaps = [4 * 24 + 2, 4 * 24 + 3, 4 * 24 + 4]
    found = estimated(APRIL, gaps, previous=range(743), notified=[5] * 720)
    assert found == [(28 * 24 + 2, WEEK), (5, NOTIFIED), (28 * 24 + 3, WEEK)]


def test_an_estimate_never_rests_on_another():
    assert estimated(MAY, [0, 200, 368]) == [(0, NOTHING), (32, WEEK), (0, NOTHING)]


def test_the_months_of_a_reading_add_up_to_it():
    reading = PeriodReading("s", date(2026, 3, 30), date(2026, 5, 1), 33 * 100 + 3)
    assert [reading.within(month) for month in (MARCH, APRIL, MAY, OCTOBER)] == [202, 3001, 100, 0]


def test_suppliers_and_losses_share_the_residual():
    readings = [
        PeriodReading(s, date(2026, 4, 1), date(2026, 4, 30), n * 720) for s, n in (("x", 60), ("y", 30))
    ]
    network = DistributionNetwork("n", "dso", [120] * 720, readings)
    points = [
        MeterPoint("roof", "sun", PointKind.PRODUCTION, [5] * 720, "n"),
        MeterPoint("mill", "x", PointKind.CONSUMPTION, [25] * 720, "n"),
    ]

    def first_hour(**changes):
        totals = add_up(APRIL, points, [replace(network, **changes)])
        return {party: values[0] for party, values in totals.consumption.items()}

    assert first_hour() == {"x": 85, "y": 30, "dso": 10}
    assert first_hour(provisional={"y": 2, "dso": 1}) == {"x": 25, "y": 67, "dso": 33}
    assert first_hour(inflow=[80] * 720) == {"x": 65, "y": 20, "dso": 0}
    assert first_hour(inflow=[10] * 720, readings=[]) == {"x": 25, "dso": -10}


def test_a_point_with_another_months_hours_or_given_twice_is_named():
    point = MeterPoint("mill", "x", PointKind.CONSUMPTION, [0] * 744)
    with pytest.raises(UserError, match=r"mill.*743, not 744"):
        add_up(MARCH, [point])
    with pytest.raises(UserError, match=r"mill.*twice"):
        add_up(MAY, [point, point])
