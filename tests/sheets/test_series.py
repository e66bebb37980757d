"""The one reader of time series, for each kind that it serves."""

from datetime import date, timedelta
from decimal import Decimal

import pytest

from terminal.market.offer import Side
from terminal.sheets.mapping import Part
from terminal.sheets.reading.files import read_tables
from terminal.sheets.series import ImportOptions, SeriesKind, SeriesRequest, read_series
from terminal.shipped import load_profile
from tests.sheets.support import LONG, USUAL, asked, notes

RO = load_profile("ro")
METER, FORECAST, IMBALANCE = SeriesKind.METER, SeriesKind.FORECAST, SeriesKind.IMBALANCE_PRICES


def series(kind, text, day=USUAL, minutes=15, side=None, **options):
    request = SeriesRequest(kind, RO, day, minutes, side)
    return read_series(read_tables(text.encode()), request, ImportOptions(**options))


def known(values):
    return {number: value for number, value in enumerate(values, 1) if value is not None}


def only_day(reading):
    assert [str(problem.message) for problem in reading.findings.problems] == []
    (day,) = reading.days
    return day


def test_meter_values_are_not_rounded_and_an_empty_cell_is_not_zero():
    day = only_day(series(METER, "Ora;Energie (kWh)\n10:00;0,123\n10:15;\n10:30;0\n10:45;n/a"))
    assert (len(day.values), known(day.values)) == (96, {41: Decimal("0.000492"), 43: 0})


def test_a_meter_sheet_without_a_figure_is_refused():
    (fault,) = series(METER, "Ora;kWh\n10:00;\n10:15;-").findings.faults
    assert "no figures" in str(fault.message)


def test_a_meter_has_no_unit_by_default():
    assert list(asked(series(METER, "Ora;Consum\n10:00;3\n10:15;4"))) == [Part.UNIT]


def test_a_metered_hour_is_known_only_when_all_its_quarters_are():
    rows = "".join(f"{10 + n // 4}:{n % 4 * 15:02};{n % 3}\n" for n in range(7))
    assert known(only_day(series(METER, f"Ora;MW\n{rows}", minutes=60)).values) == {11: Decimal("0.75")}


def test_hourly_meter_values_need_no_question_to_fill_their_quarters():
    day = only_day(series(METER, "Ora;MWh\n10:00;2\n11:00;1\n12:00;3"))
    assert known(day.values) == dict(zip(range(41, 53), [2] * 4 + [1] * 4 + [3] * 4, strict=True))


def test_a_meters_index_gives_differences_across_midnight():
    text = "Data;Index (kWh)\n10.06.2026 23:30;9000\n10.06.2026 23:45;9250\n11.06.2026 00:00;9251"
    assert asked(series(METER, text)) == {Part.RUNNING_TOTALS: [True, False]}
    assert known(only_day(series(METER, text, running_totals=True)).values) == {95: 1, 96: Decimal("0.004")}


def test_a_distributors_registers_are_chosen_by_name_and_each_day_keeps_its_frequency():
    header = "Zi;Frecventa;Marime;" + ";".join(f"Q{n}" for n in range(1, 97))
    rows = [
        f"{day};{minutes};{register};" + ";".join([figure] * (1440 // minutes))
        for day, minutes in (("09.06.2026", 60), ("10.06.2026", 15))
        for register, figure in (("EA", "250"), ("EAP", "1000"), ("ER", "7"))
    ]
    text = "\n".join([header, *rows])
    assert asked(series(METER, text, None, None)) == {Part.QUANTITY_COLUMN: ["EA", "EAP", "EA+EAP"]}
    days = series(METER, text, None, None, quantity_column="EAP", unit="kWh").days
    assert [(day.day.day, day.minutes, day.values) for day in days] == [
        (9, 60, (1,) * 24),
        (10, 15, (4,) * 96),
    ]


def test_a_forecast_keeps_its_signs_or_gives_one_side():
    text = "Interval;Program (MW)\n41;2,25\n42;-1\n43;"
    assert known(only_day(series(FORECAST, text)).values) == {41: Decimal("2.25"), 42: -1, 43: 0}
    assert list(asked(series(FORECAST, text, side=Side.BUY))) == [Part.POSITIVE]
    assert known(only_day(series(FORECAST, text, side=Side.BUY, positive=Side.SELL)).values) == {
        41: 0,
        42: 1,
        43: 0,
    }


def test_of_many_days_a_faulty_one_is_left_out_and_named():
    days = [LONG + timedelta(shift) for shift in (-1, 0, 1)]
    text = "Data;Interval;MW\n" + "".join(f"{day};{n};{n % 5}\n" for day in days for n in range(1, 97))
    reading = series(FORECAST, text, None)
    assert [day.day for day in reading.days] == days[::2]
    assert "numbered 1 to 96, but 2026-10-25 has 100" in str(reading.findings.left_out[LONG])


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Preț excedent (lei/MWh);Preț deficit (lei/MWh)", "-50,5;900"),
        ("Deficit price [RON/MWh];PIP;Surplus price [RON/MWh]", "900;400;-50,5"),
        ("+ Imbalance Price [RON/MWh];- Imbalance Price [RON/MWh]", "-50,5;900"),
        ("Pret dezechilibru negativ lei/kWh;Pret dezechilibru pozitiv lei/kWh", "0,9;-0,0505"),
    ],
)
def test_two_imbalance_prices(headings, cells):
    day = only_day(series(IMBALANCE, f"Ora;{headings}\n10:00-10:15;{cells}"))
    assert (known(day.values), known(day.deficit), day.currency) == ({41: Decimal("-50.5")}, {41: 900}, "RON")


def test_one_imbalance_price_serves_both_ways():
    day = only_day(series(IMBALANCE, "Ora;Preț PZU;Preț dezechilibru\n10:00-10:15;400;0"))
    assert (known(day.values), known(day.deficit), day.currency) == ({41: 0}, {41: 0}, None)


def test_imbalance_prices_whose_headings_do_not_tell_are_asked_about():
    text = "Ora;Preț A;Preț B\n10:00-10:15;900;5"
    assert asked(series(IMBALANCE, text)) == {Part.PRICE_COLUMN: ["B", "C"], Part.DEFICIT_COLUMN: ["B", "C"]}
    day = only_day(series(IMBALANCE, text, price_column="C", deficit_column="B"))
    assert (known(day.values), known(day.deficit)) == ({41: 5}, {41: 900})


def test_one_day_of_a_long_sheet_goes_by_what_the_whole_sheet_proves():
    start = RO.day(date(2026, 6, 1)).start.astimezone(RO.clock)
    ends = (start + timedelta(minutes=15 * n) for n in range(1, 96 * 20 + 1))
    rows = [f"{end:%m/%d/%Y %H:%M};{end.day}.{end.hour:03}" for end in ends]
    rows[0] = rows[0].partition(";")[0] + ";1.5"
    reading = series(FORECAST, "\n".join(["Time;MW", *rows]), date(2026, 6, 6))
    assert only_day(reading).values[2:4] == (6, Decimal("6.001"))
    assert "only the rows near 2026-06-06" in notes(reading)
    rows[96 * 5 + 40] = rows[96 * 5 + 40].replace("2026", "2025")
    faults = series(FORECAST, "\n".join(["Time;MW", *rows]), date(2026, 6, 6)).findings.faults
    assert ["The row is for 2025-06-06" in str(fault.message) for fault in faults] == [True]
