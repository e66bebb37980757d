"""What a sheet proves is read, and what it leaves open is asked."""

from datetime import datetime
from decimal import Decimal

import pytest

from terminal.market.offer import OfferKey, Side
from terminal.sheets.mapping import Part
from terminal.sheets.offer_import import import_steps
from terminal.sheets.options import ImportOptions, Layout
from terminal.sheets.reading.files import read_tables
from terminal.shipped import load_profile
from tests.sheets.support import USUAL, asked, notes, placed, read, refusal, triples, warned, xlsx

ZERO = Decimal(0)
VARIED = [2, 7, 1, 4, 9, 3, 8, 5]
READ = dict(enumerate(VARIED, 41))
COLUMNS = {"varied": VARIED, "flat": [14] * 8, "counts": range(1, 9), "rises": [3, 4, 6, 9, 13, 14, 20, 21]}


def columns(headings, *kinds, **options):
    rows = zip(range(41, 49), *(COLUMNS[kind] for kind in kinds), strict=True)
    text = "\n".join([f"Interval;{headings}", *(";".join(map(str, row)) for row in rows)])
    return read(text, price=ZERO, **options)


def stamped(header, pattern, start=10 * 60, factor=1, **options):
    moments = (datetime(2026, 6, 10, *divmod(start + 15 * n, 60)) for n in range(8))  # noqa: DTZ001
    rows = (f"{moment:{pattern}};{value * factor}" for moment, value in zip(moments, VARIED, strict=True))
    return read("\n".join([header, *rows]), price=ZERO, **options)


@pytest.mark.parametrize(
    "headings",
    [
        "Valoare;Temperatura",
        "Value;Power factor",
        "Value;Temperature forecast",
        "Predicted;Capacity (MW)",
        "Prognoza;Putere instalată (MW)",
        "Forecast (MW);P10",
        "Parc Solar;Valoare (lei)",
        "Putere disponibilă (MW);Stare",
        "MW;Foo",
    ],
)
def test_a_heading_that_names_the_quantity_decides(headings):
    assert placed(columns(headings, "varied", "rises")) == READ


@pytest.mark.parametrize(
    ("headings", "kinds"),
    [
        ("Valoare;Foo", ("varied", "flat")),
        ("Parc Solar;Temperatura", ("varied", "rises")),
        ("Solar;Rated power (MW)", ("varied", "flat")),
        ("P50;P90", ("varied", "rises")),
        ("Program;Pi (MW)", ("varied", "flat")),
        ("Program;MW", ("varied", "counts")),
        ("Program;Energie (MWh)", ("varied", "rises")),
    ],
)
def test_no_column_wins_by_elimination_or_against_its_figures(headings, kinds):
    assert asked(columns(headings, *kinds))[Part.QUANTITY_COLUMN][:2] == ["B", "C"]
    assert placed(columns(headings, *kinds, quantity_column="B")) == READ


@pytest.mark.parametrize(
    ("heading", "kind"), [("Temperatura", "varied"), ("Installed MW", "flat"), ("Foo", "counts")]
)
def test_even_a_lone_column_is_asked_about_if_it_is_no_forecast(heading, kind):
    assert asked(columns(heading, kind)) == {Part.QUANTITY_COLUMN: ["B"]}


def test_one_plant_and_its_total_need_no_question():
    assert placed(columns("Parc Solar;Total", "varied", "varied")) == READ


def test_energy_that_only_rises_is_asked_about_and_power_is_warned_of():
    assert list(asked(columns("Energie (MWh)", "rises"))) == [Part.RUNNING_TOTALS]
    assert placed(columns("Energie (MWh)", "rises", running_totals=False))[41] == 12
    assert placed(columns("Energie (MWh)", "rises", running_totals=True))[43] == 8
    assert "only rise" in warned(columns("MW", "rises"))


def test_columns_are_summed_in_their_own_units_and_rounded_once():
    text = "Interval;Solar (kW);Eolian (MW);Total\n41;1240;0,24;9"
    assert asked(read(text, price=ZERO)) == {Part.QUANTITY_COLUMN: ["B", "C", "B+C"]}
    reading = read(text, price=ZERO, quantity_column="B+Eolian (MW)", rounding=True)
    assert triples(reading) == [(41, "0.00", "1.5")]
    assert "summed: B (Solar (kW)), C (Eolian (MW))" in notes(reading)


def test_any_column_can_be_named():
    assert placed(read("a;b;c\n2;x;41\n7;x;42", price=ZERO, interval_column="C", quantity_column="a")) == {
        41: 2,
        42: 7,
    }
    assert placed(read("Ora;Preț;100\n10:00;2;9", price=ZERO, quantity_column="Preț")) == {41: 2}
    assert asked(read("Ora;MW\n10:00;2", price=ZERO, quantity_column="A")) == {Part.QUANTITY_COLUMN: ["B"]}
    assert "no such column as “Z”" in refusal(read("Ora;MW\n10:00;2", price=ZERO, interval_column="Z"))


def test_a_forecast_beside_expected_prices_is_not_bid_at_them():
    text = "Interval;Prognoza (MW);Preț PZU\n41;2;450"
    assert asked(read(text, price=ZERO)) == {Part.LAYOUT: [Layout.FORECAST, Layout.LIST]}
    assert triples(read(text, price=ZERO, layout=Layout.FORECAST)) == [(41, "0.00", "2.0")]


def test_signs_part_sales_from_purchases():
    text = "Interval;{}\n41;2\n42;-3"
    assert asked(read(text.format("MW"), price=ZERO)) == {Part.POSITIVE: [Side.SELL, Side.BUY]}
    assert placed(read(text.format("MW"), price=ZERO, positive=Side.BUY)) == {42: 3}
    for side, expected in ((Side.SELL, {41: 2}), (Side.BUY, {42: 3})):
        assert placed(read(text.format("MW (+ vânzare / - cumpărare)"), price=ZERO, side=side)) == expected


def test_a_matrix_of_running_totals_gives_its_steps():
    text = "Interval;-500;100;4000\n41;0;5;12\n42;3;3;12"
    assert "running totals" in warned(read(text))
    steps = [(41, "100.00", "5.0"), (41, "4000.00", "7.0"), (42, "-500.00", "3.0"), (42, "4000.00", "9.0")]
    assert triples(read(text, running_totals=True)) == steps
    assert "running total falls" in refusal(read(text, running_totals=True, side=Side.BUY))


@pytest.mark.parametrize(
    ("heading", "factor"),
    [("watts", 10**6), ("Pac(W)", 10**6), ("powerW", 10**6), ("watt_hours", 250_000), ("yieldkwh", 250)],
)
def test_small_units(heading, factor):
    assert placed(stamped(f"Time;{heading}", "%H:%M", factor=factor)) == READ


def test_figures_too_large_for_megawatts_need_their_unit():
    assert list(asked(stamped("Time;Power", "%H:%M", factor=1000))) == [Part.UNIT]


@pytest.mark.parametrize(
    "pattern",
    [
        "%Y-%m-%d %H:%M:%S DST",
        "%A, %B %d, %Y %I:%M:%S %p",
        "10 iunie 2026, %H:%M",
        "%Y%m%d%H%M",
        "%Y-%m-%d_%H-%M",
        "%d.%m.%Y ora %H.%M",
        "%H:%M %d.%m.%Y",
        "%a %b %d %Y %H:%M:%S GMT+0200 (Central European Summer Time)",
        "%a %b %d %H:%M:%S %Y",
        "%Y-%m-%dT%H:%M+02:00[Europe/Berlin]",
    ],
)
@pytest.mark.parametrize("header", ["Period;MW", ";Solar", ""])
def test_stamps_under_any_header_or_none(header, pattern):
    assert placed(stamped(header, pattern)) == READ


@pytest.mark.parametrize(
    ("header", "start"),
    [
        ("periodend;MW", 615),
        ("Marca de timp = sfârșitul intervalului\nOra;MW", 615),
        ("Values are means of the preceding 15 minutes\nTime;MW", 615),
        ("Start date;10.06.2026\nEnd date;10.06.2026\nTime;MW", 600),
        ("Send by end of day, in office hours\nTime;MW", 600),
        ("starttimeutc;MW", 480),
        ("oralocala;MW", 660),
    ],
)
def test_the_edge_and_the_clock_wherever_they_are_said(header, start):
    assert placed(stamped(header, "%Y-%m-%d %H:%M", start)) == READ


def test_hours_and_minutes_in_two_columns():
    assert placed(stamped("Ora;Minut;MW", "%H;%M")) == READ
    assert placed(read("Ora;Min;Max;MW\n11;0;9;2\n12;0;9;7", price=ZERO, minutes=60)) == {11: 2, 12: 7}


@pytest.mark.parametrize("heading", ["hour_start", "Ora (0-23)", "Orele sunt numerotate de la 0\nOra"])
def test_hours_of_the_clock(heading):
    assert placed(read(f"{heading};MW\n10;2\n11;7", price=ZERO, minutes=60)) == {11: 2, 12: 7}


def test_rows_of_five_minutes_are_averaged_exactly():
    text = "Time;MW\n10:00;1\n10:05;1\n10:10;1,3\n10:15;1\n10:20;1\n10:25;2"
    assert "B5: 1.333333333 has too many decimals" in refusal(read(text, price=ZERO))
    assert triples(read(text, price=ZERO, rounding=True)) == [(41, "0.00", "1.1"), (42, "0.00", "1.3")]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Ora;09.06.2026;10.06.2026\n11;9;2\n12;9;7\nTotal;18;9", {}),
        ("Ora;9-Jun;10-Jun;11-Jun\n10:00;9;2;9\n11:00;9;7;9", {}),
        ("Iunie 2026\nOra;8;9;10;11\n11;9;9;2;9\n12;9;9;7;9", {"across": "days"}),
        ("Ora;9;10;11;12;13;14\nMW;0;0;2;7;0;0", {}),
        ("Data;9;10;11;12;13;14\n-;kW;kW;kW;kW;kW;kW\n10.06.2026;0;0;2000;7000;0;0", {}),
        ("Ora;20260609;20260610;20260611\n11;9;2;9\n12;9;7;9", {}),
        (
            "Zi;Data;09:00;10:00;11:00;12:00\nMa;09.06.2026;9;9;9;9\nMi;10.06.2026;0;2;7;\nJo;11.06.2026;9;9;9;9",
            {},
        ),
        (";H9;H10;H11;H12;H13;H14\nSud;0;0;2;3;0;0\nNord;0;0;0;4;0;0", {"quantity_column": "Sud+Nord"}),
    ],
)
def test_time_across_the_columns(text, options):
    assert placed(read(text, price=ZERO, minutes=60, **options)) == {11: 2, 12: 7}


def test_a_whole_day_of_numbered_headings_is_intervals_whatever_their_words():
    text = (
        "POD;" + ";".join(f"V{n} [kWh]" for n in range(1, 25)) + "\n5940301" + ";0" * 10 + ";2000" + ";" * 13
    )
    assert triples(read(text, price=ZERO, minutes=60)) == [(11, "0.00", "2.0")]


def test_the_small_hours_of_an_earlier_romanian_day_are_no_strays():
    rows = "".join(f"{day}.06.2026 {hour:02}:00;2\n" for day in ("09", "10") for hour in range(24))
    assert list(placed(read(f"Ora RO;MW\n{rows}", price=ZERO, minutes=60))) == list(range(1, 24))


def test_a_fault_in_a_turned_sheet_names_its_own_cell():
    assert "E2: “x” is not a number" in refusal(
        read("Ora;9;10;11;12;13;14\nMW;0;0;2;x;0;0", price=ZERO, minutes=60)
    )


def test_headings_that_count_are_not_taken_for_prices_unasked():
    text = "Ora;" + ";".join(map(str, range(1, 31))) + "\n11" + ";2" * 30
    assert asked(read(text, minutes=60)) == {Part.ACROSS: ["days", "prices"]}
    assert len(triples(read(text, minutes=60, across="prices"))) == 30
    assert asked(read("Ora;00;15;30;45\n11;1;2;3;2", minutes=60)) == {Part.LAYOUT: [Layout.MATRIX]}
    assert len(triples(read("Ora;40000;50000;60000\n11;3;2;1", minutes=60, market="md"))) == 3


def test_the_worksheet_that_is_named_for_the_day_is_read():
    days = {f"{day}.06": [["Interval", "MW"], [41, day]] for day in ("09", "10", "11")}
    assert placed(read(xlsx([], **days), price=ZERO)) == {41: 10}


def test_an_answer_that_the_sheet_cannot_use_is_told():
    assert "no use for your answer “A time marks: The end”" in notes(
        read("Interval;MW\n41;2", price=ZERO, times_mark="end")
    )
    assert "clock you chose was not used" in warned(stamped("Time;MW", "%Y-%m-%d %H:%M+02:00", timezone="ro"))
    assert "but the sheet says 15" in warned(read("Ora;MW\n10:00-10:15;2", price=ZERO, row_minutes=60))


@pytest.mark.parametrize("label", ["{day} {hour:02}:00", "{hour:02}:00", "{number}"])
def test_the_next_days_file_fills_the_last_hour(label):
    def day(date, megawatts):
        rows = (f"{label.format(day=date, hour=h, number=h + 1)};{megawatts + h % 2}\n" for h in range(24))
        return read_tables(("Ora;MW\n" + "".join(rows)).encode())

    def bid(tables, following=()):
        options = ImportOptions(price=ZERO, timezone="ro")
        return import_steps(tables, OfferKey(USUAL, Side.SELL, 60), load_profile("ro"), options, following)

    today, tomorrow = day("10.06.2026", 2), day("11.06.2026", 7)
    assert (max(placed(bid(today))), "lacks 23:00–24:00 CET" in warned(bid(today))) == (23, True)
    whole = bid(today, tomorrow)
    assert (list(placed(whole).values()), warned(whole)) == ([3, 2] * 11 + [3, 7], "")
    if "day" in label:
        assert asked(bid(tomorrow)) == {Part.NEXT_DAY: [True]}
        assert "not a file of 2026-06-11" in refusal(bid(today, today))
