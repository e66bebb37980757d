"""Headers, layouts, units and numbers."""

from decimal import Decimal

import pytest

from terminal.market.offer import Side
from terminal.market.problems import Rule
from terminal.sheets.mapping import Basis, ColumnUse, Part, Settled
from terminal.sheets.options import Layout, Unit
from tests.sheets.support import asked, notes, read, refusal, triples, warned

TWO_PAIRS = [(1, "100.00", "1.5"), (1, "250.50", "2.0")]
PRICE = Decimal(100)


@pytest.mark.parametrize(
    ("layout", "text"),
    [
        (Layout.MATRIX, "Interval;100;250,50\n1;1,5;2"),
        (Layout.MATRIX, "ORA;100 lei/MWh;Preț 250,50;Total\n1;1,5;2;3,5"),
        (Layout.MATRIX, "Interval / Preț (lei/MWh);100;250,50\n1;1,5;2"),
        (Layout.MATRIX, "Period;MW @ 100;Cantitate la 250,50 lei\n1;1,5;2"),
        (Layout.MATRIX, "Interval;Preț (lei/MWh);\n;100;250,50\n1;1,5;2"),
        (Layout.PAIRS, "Hour,Price 1,Quantity 1,Price 2,Quantity 2,Price 3,Quantity 3\n1,100,1.5,250.5,2,9,"),
        (Layout.PAIRS, "Perioadă;Preţ1;Cantitate1;Preţ2;Cantitate2\n1;100;1,5;250,5;2"),
        (Layout.PAIRS, "Int.;Q1;P1;Q2;P2\n1;1,5;100;2;250,5"),
        (Layout.PAIRS, "Interval;Pret;Cant.;Pret;Cant.\n1;100;1,5;250,5;2"),
        (Layout.LIST, "INTERVAL;PREȚ [RON/MWh];CANTITATE [MW]\n1;100;1,5\n1;250,5;2"),
        (Layout.LIST, "interval_no;qty_mw;price_ron_mwh;note\n1;1,5;100;x\n1;2;250,5;"),
        (Layout.LIST, "Interval;Preț;Cantitate\n1;100,00 lei;1,5 MW\n1;250,50 RON;2MW"),
        (Layout.LIST, "Interval;Pre?;Cantitate\n1;100;1,5\n1;250,5;2"),
        (Layout.LIST, "Nr. crt.;Interval;Preț;Putere;Valoare\n1;1;100;1,5;150\n2;1;250,5;2;501"),
        (Layout.LIST, "Interval;Preț;Cantitate\n;lei/MWh;kW\n1;100;1500\n1;250,5;2000"),
        (Layout.LIST, "Interval (min);15\nClient;Parc\nInterval;Price;MW\n1;100;1,5\n1;250,5;2"),
        (Layout.LIST, "Interval;Price;MW\n1;100;1,5\nInterval;Price;MW\n1;250,5;2\n;;3,5"),
        (Layout.LIST, "Interval;Sens;Preț;MW\n1;Vânzare;100;1,5\n1;cumpărare;7;7\n1;sell;250,5;2"),
    ],
)
def test_headers_tell_the_layout(layout, text):
    reading = read(text, minutes=60 if text.startswith(("ORA", "Hour")) else 15)
    assert triples(reading) == TWO_PAIRS
    assert reading.findings.mapping.value(Part.LAYOUT) is layout


@pytest.mark.parametrize("heading", ["Cantitate", "Prognoză producție (MW)", "Parc Solar", "Total", "MWh/h"])
def test_a_forecast_takes_its_price_apart(heading):
    text = f"Interval;{heading}\n1;0\n2;\n3;-\n4;1,5"
    assert triples(read(text, price=PRICE)) == [(4, "100.00", "1.5")]
    assert "Give the price" in refusal(read(text))


def test_of_several_quantities_the_user_chooses():
    text = "Interval;P50 (MW);P90 (kW)\n1;5;4000"
    reading = read(text, price=PRICE)
    assert asked(reading) == {Part.QUANTITY_COLUMN: ["B", "C"]}
    for name in ("c", "p90 (kw)"):
        chosen = read(text, price=PRICE, quantity_column=name)
        assert triples(chosen) == [(1, "100.00", "4.0")]
        assert "left out: B" in notes(chosen)


@pytest.mark.parametrize(
    ("layout", "text"),
    [
        (Layout.LIST, "1;100;1,5\n1;250,5;2"),
        (Layout.LIST, "a;b;c\n1;100;1,5\n1;250,5;2"),
        (Layout.PAIRS, "1;100;1,5;250,5;2"),
        (Layout.MATRIX, ";100;250,5\n1;1,5;2"),
    ],
)
def test_without_a_header_the_user_names_the_layout(layout, text):
    assert "no header" in refusal(read(text))
    assert triples(read(text, layout=layout)) == TWO_PAIRS


def test_a_matrix_and_a_list_are_sorted_but_pairs_keep_their_order():
    for text in ("Interval;100;250,5\n1;1,5;2", "Interval;Price;MW\n1;100;1,5\n1;250,5;2"):
        reading = read(text, side=Side.BUY)
        assert triples(reading) == TWO_PAIRS[::-1]
        assert "sorted" in notes(reading)
    assert triples(read("Interval;P1;Q1;P2;Q2\n1;100;1,5;250,5;2", side=Side.BUY)) == TWO_PAIRS


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Interval;100;25O\n1;1;2", "C1: The heading “25O”"),
        ("Interval;100;;300\n1;1;2;3", "C2: “2” stands in a column with no heading"),
        ("interval,quantity\n1,1,5", "C2: “5” stands in a column with no heading"),
        ("Interval;P1;Q1;P2\n1;1;2;3", "D1: “P2” has no partner"),
        ("Interval;P1;Q2;P2;Q1\n1;1;2;3;4", "C1: “Q2” would be paired with “P1”"),
        ("Interval;Price 1;Price 2\n1;5;6", "no header"),
        ("Interval;Price;MW\n1;;2", "B2: The quantity has no price"),
        ("Interval;Price;MW\n1;-;2", "B2: The quantity has no price"),
        ("Interval;Price;MW\n1;5;2\n;6;3\n2;5;1", "A3: The row has no interval"),
        ("Interval;Price;MW\n1;5;2\n2;5;2\n;6;3", "A4: The row has no interval"),
        ("Interval;Price;MW\n1;5;2\n3O;5;2", "A3: “3O” is not an interval"),
        ("Interval;Price;MW\n1;5;2\n2;5;n/a", "C3: “n/a” is not a number"),
        ("Interval;Price;MW\n1;5;5²", "C2: “5²” is not a number"),
        ("Interval;Price;MW\n1;5;900 kW", "C2: “900 kW” is not a number"),
        ("Interval;Price;MW\n1;5 EUR;9", "B2: “5 EUR” is not a number"),
        ("Interval;Price;MW\n1;5;2\n2O;5;2 MW", "A3: “2O” is not an interval"),
        ("Interval;Price;MW\n1;5;NaN", "C2: “NaN” is not a number"),
        ("Interval;Price (EUR/MWh);MW\n1;5;2", "B1: The prices are in EUR"),
        ("Prețuri în EUR/MWh\nInterval;50;60\n1;5;2", "A1: The prices are in EUR"),
        ("Interval;Power (GW)\n1;5", "B1: The quantity's unit is unclear"),
        ("Interval;MW\n1;5\n2;5\n1;0", "A4: Interval 1 is given twice, here and in row 2"),
        ("Interval;MW\n1;0\n2;", "no bids"),
        ("Interval;MW", "no bids"),
    ],
)
def test_faults_name_the_cell_and_the_cause(text, cause):
    assert cause in refusal(read(text, price=PRICE))


def test_all_faults_come_at_once_with_their_rules_and_rows():
    reading = read("Title\nInterval;Price;MW\n1;5,0001;2\n97;5;y\n3;x;2\n4;5;2,25")
    assert [(problem.rule, problem.line) for problem in reading.findings.problems] == [
        (Rule.DECIMALS, 3),
        (Rule.BAD_INTERVAL, 4),
        (Rule.MALFORMED, 4),
        (Rule.MALFORMED, 5),
    ]


@pytest.mark.parametrize(
    ("header", "cell", "minutes", "megawatts"),
    [
        ("Interval;Putere (kW)", "1500", 15, "1.5"),
        ("Interval;Energie [MWh]", "0,375", 15, "1.5"),
        ("Interval;Forecast (K W)", "1500", 15, "1.5"),
        ("Interval;Energie, kilowați-oră", "375", 15, "1.5"),
        ("Interval;energy_kwh", "750", 30, "1.5"),
        ("Interval;QuantityMWh", "1,5", 60, "1.5"),
        ("Cantități în kW\nInterval;Cantitate", "1500", 15, "1.5"),
        ("Interval (kW);100", "1500", 15, "1.5"),
        ("Parc de 900 kW, prețuri în lei/MWh\nInterval;100 lei/MWh", "1500", 15, "1500.0"),
    ],
)
def test_units(header, cell, minutes, megawatts):
    reading = read(f"{header}\n1;{cell}", price=PRICE, minutes=minutes)
    assert triples(reading) == [(1, "100.00", megawatts)]
    assert ("converted" in notes(reading)) == (megawatts == "1.5")


def test_the_user_can_overrule_the_unit():
    reading = read("Interval;MW\n1;1500", price=PRICE, unit=Unit.KW)
    assert triples(reading) == [(1, "100.00", "1.5")]
    assert "the sheet says otherwise" in warned(reading)


@pytest.mark.parametrize("text", ["1234,56", "1234.56", "1.234,56", "1,234.56", "1 234,56", "1.23456E+03"])
def test_plain_numbers(text):
    assert triples(read(f"Interval;Price;MW\n1;{text};1,5\n2;7;1.5"))[0] == (1, "1234.56", "1.5")


@pytest.mark.parametrize(
    ("other", "decimal", "price"),
    [("1,5", None, "1200.00"), ("1.5", None, "1.20"), ("2", ",", "1200.00"), ("2", ".", "1.20")],
)
def test_other_cells_or_the_user_settle_the_mark(other, decimal, price):
    assert triples(read(f"Interval;Price;MW\n1;1.200;{other}", decimal=decimal))[0][1] == price


@pytest.mark.parametrize(
    ("text", "decimal"),
    [
        ("Interval;Price;MW\n1;1.200;2", None),
        ("interval,price,quantity\n1,1.200,2", None),
        ("Interval;Price;MW\n1;1.200;1,5\n2;5;1.5", None),
        ("Interval;Price;MW\n1;1.200;1.5", ","),
        ("Interval;1.200\n1;2", None),
        ("Version;1.5\nInterval;Price;MW\n1;1.200;2", None),
    ],
)
def test_a_mark_that_nothing_proves_is_refused(text, decimal):
    assert "could mean 1.2 or 1200" in refusal(read(text, decimal=decimal))


def test_rounding_is_asked_for_and_told():
    text = "Interval;Price;MW\n1;5,0050;1,25\n2;5;0,04\n3;5;0,30000000000000004"
    assert {problem.rule for problem in read(text).findings.problems} == {Rule.DECIMALS}
    reading = read(text, rounding=True)
    assert triples(reading) == [(1, "5.01", "1.3"), (3, "5.00", "0.3")]
    assert "3 in all: B2, C2, C3." in notes(reading)


def test_what_is_left_out_is_told_and_a_clean_sheet_has_no_notes():
    reading = read("Cumpărare 09.06.2026\n\nInterval;Price;MW;Obs\n1;5;2;x\nTOTAL;;2", price=PRICE)
    told = notes(reading)
    for part in ("rows were left out: 5.", "text rows were left out: 1.", "D (Obs)"):
        assert part in told
    assert "price you gave was not used" in warned(reading)
    assert read("Interval;Price;MW\n1;5;2").findings.notes == []


def test_the_mapping_says_on_whose_word_each_part_rests():
    mapping = read("Ora României;kW;Obs\n01:00;1.500,0\n01:15;2.000", price=PRICE).findings.mapping
    assert mapping.parts[Part.DECIMAL] == Settled(",", Basis.SHEET)
    assert mapping.parts[Part.CLOCK] == Settled("Europe/Bucharest", Basis.SHEET)
    assert mapping.parts[Part.UNIT] == Settled(Unit.KW, Basis.SHEET)
    assert mapping.parts[Part.PRICE] == Settled(PRICE, Basis.USER)
    assert mapping.parts[Part.EDGE] == Settled("start", Basis.FORMAT)
    assert mapping.uses == {"A": ColumnUse.TIME, "B": ColumnUse.QUANTITY}


def test_the_signature_follows_the_shape_and_not_the_day():
    monday = read("Ofertă 08.06.2026\nInterval;100;200\n1;1;2").findings.signatures
    assert read("Ofertă 09.06.2026\nInterval;90;180;270\n5;1;2;3", decimal=",").findings.signatures == monday
    assert read("Ofertă în kW\nInterval;100;200\n1;1;2").findings.signatures != monday
    assert read("Ofertă\nInterval;Price;MW\n1;1;2").findings.signatures != monday


def test_brackets_make_a_negative():
    assert triples(read("Interval;Price;MW\n1;(25,00);2")) == [(1, "-25.00", "2.0")]


def test_a_small_number_after_price_is_a_price_where_it_numbers_no_pair():
    assert triples(read("Interval;Preț 10;Preț 50 lei\n1;5;2")) == [(1, "10.00", "5.0"), (1, "50.00", "2.0")]
