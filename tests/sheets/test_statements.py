"""Units, currencies, clocks, sides and days that a sheet states outside the headings of its bids."""

from decimal import Decimal

import pytest

from terminal.market.problems import Rule
from terminal.sheets.options import Unit
from tests.sheets.support import LONG, notes, read, refusal, triples, xlsx

PRICE = Decimal(100)


@pytest.mark.parametrize(
    "text",
    [
        "Interval;Pret;Cantitate;UM\n41;100;500;kW",
        "Interval;Pret;Cantitate;\n41;100;125;kWh",
        "Interval;Unitate cantitate;Cantitate;Pret;Unitate pret\n41;kW;500;100;lei/MWh",
        "Interval;Pret;Cantitate;Moneda\n41;100;0,5;RON",
        "Interval;Pret;UM;Cantitate;UM\n41;0,1;lei/kWh;0,5;MW",
        "Interval;Preț (bani/kWh);MW\n41;10;0,5",
        "Tarif de transport: 0,03 lei/kWh; plafon 4000 EUR/MWh\nInterval;Pret;MW\n41;100;0,5",
        "Prețuri 2026 lei/kWh\nInterval;Pret;MW\n41;0,1;0,5",
        "Interval;Preț/kWh;MW\n41;0,1;0,5",
        "Interval;Unitate;Cantitate\n41;CEF Sud;0,5",
        "UM;kW\nInterval;Cantitate\n41;500",
        "Parc 1;kW\nInterval;Cantitate\n41;500",
        "Prognoza 10.06.2026 kW\nInterval;Cantitate\n41;500",
        "Interval;Cantitate;UM: kW\n41;500",
        "Interval;Cantitate\n41;500\n* puterea medie, în kW",
        "Putere instalată (kW);900\nInterval;Cantitate\n41;0,5",
        "Ora;MW;Fus orar\n11:00;0,5;EET",
        "Ora;MW;TZ\n11:00;0,5;Europe/Bucharest",
        "Ora;MW;Time zone\n08:00;0,5;UTC",
        "Ora;MW;Offset\n11:00;0,5;+03:00",
        "Ora;MW;Fus\n11:00;0,5;UTC+3",
        "Interval;Ora;MW;Fus orar\n41;11:00;0,5;EEST",
        "Ora;MW;;Fus orar;EET\n11:00;0,5",
        "Ora;MW;;;\n11:00;0,5;;Fus orar;RO",
        "Client;Fus orar;UM\nACME;RO;kW\n\nOra;Cantitate\n11:00;500",
        "Data;UM;Moneda\n10.06.2026;kW;RON\n\nInterval;Pret;Cantitate\n41;100;500",
        "Timezone: Europe/Athens\nTime;MW\n11:00;0,5",
        "Energie (MWh/zi);45\nInterval;Cantitate\n41;0,5",
        "Oferta de pret Euro Solar SRL\nInterval;Pret;Cantitate\n41;100;0,5",
        "Curs;EUR;5,07\nInterval;Pret;Cantitate\n41;100;0,5",
        "Fus orar;RO\nOra;MW\n11:00;0,5",
        "Time zone;(UTC+02:00) Athens, Bucharest\nTime;MW\n11:00;0,5",
        "Ora;MW\n11:00;0,5\nNotă: valori medii, ora României",
        "Generated 09.06.2026 06:00 UTC\nTime (CET);MW\n10:00;0,5",
        "Interval;MW;Tip\n41;0,5;V\n42;7;C",
        "Interval;MW;Ordin\n41;0,5;Sell\n42;7;Buy",
        "Sens;Interval;MW\nCumpărare;40;7\n;42;7\nVânzare;41;0,5",
        "Livrare;Interval;MW\n10.06.2026;41;0,5\n11.06.2026;41;7",
        "Interval;Preț vânzare;MW vânzare;Preț cumpărare;MW cumpărare\n41;100;0,5;200;7",
        ";Cumpărare;;Vânzare;\nInterval;Preț;MW;Preț;MW\n41;50;7;100;0,5",
    ],
)
def test_a_statement_is_honoured(text):
    reading = read(text, price=PRICE)
    assert triples(reading) == [(41, "100.00", "0.5")]
    assert reading.findings.warnings == []


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Interval;Pret;Cantitate;Moneda\n1;100;5;RON\n2;100;5;EUR", "D3: The prices are in EUR"),
        ("Interval;Pret;Cantitate;Moneda\n1;100;5;CZK", "D2: The prices are in CZK"),
        ("Interval;Pret;MW;Obs\n1;100;5;EUR", "D2: The prices are in EUR"),
        ("Oferta (EUR)\nInterval;Pret;MW\n1;100;5", "A1: The prices are in EUR"),
        ("Interval;Pret;MW\n1;100;5\nToate valorile în EUR", "A3: The prices are in EUR"),
        ("Interval;MW;Tip\n1;2;Vanzare\n2;3;Cumparare\n3;3;?", "C4: “?” is not a side"),
        ("Interval;MW;Livrare\n1;2;10.06.2026\n2;3;x", "C3: “x” is not a day"),
        ("Ora CET;MW;Fus orar\n11:00;2;+03:00", "C2: The sheet names several clocks"),
        ("Moneda;EUR\nInterval;Pret;Cantitate\n1;100;5", "A1: The prices are in EUR"),
        ("Interval;Pret;Cantitate\n1;100;5\nPrețurile sunt în euro", "A3: The prices are in EUR"),
        ("Interval;Cantitate;UM\n1;500;kW\n2;5;MW", "C3: The rows differ in their unit"),
        ("Interval;Cantitate;UM\n1;500;buc", "C2: The quantity's unit is unclear"),
        ("Interval;MW;UM\n1;500;kW", "C2: The quantity's unit is unclear"),
        ("Interval;MW\n1;500\nValorile sunt în kW", "A3: The quantity's unit is unclear"),
        ("Interval;Cantitate;Obs\n1;5;\n2;500;în kW", "C3: The quantity's unit is unclear"),
        ("Interval;Cantitate\n1;5\nîn kW\n2;500", "A3: The quantity's unit is unclear"),
        ("Interval;Cantitate\n1;500\nTotal kWh;125", "A3: The quantity's unit is unclear"),
        ("Ora;MW;Fus orar\n10:00;5;EET\n10:15;5;CET", "C3: The sheet names several clocks"),
        ("Ora CET;MW;Fus orar\n10:00;5;EET", "C2: The sheet names several clocks"),
        ("Ora CET;MW\n10:00;5\nOrele sunt în ora României", "A3: The sheet names several clocks"),
        ("Generated 09.06.2026 06:00 UTC\nTime;MW\n10:00;5", "A1: The sheet names several clocks"),
        ("Ora;MW;Fus orar\n10:00;5;iarna", "C2: There is no time zone"),
        ("Interval;MW;Fus orar\n41;5;EET", "C2: Intervals are numbered on the market's clock"),
        ("Interval;MW;Fus orar\n41;5;+03:00", "C2: Intervals are numbered on the market's clock"),
        ("Ora României\nInterval;MW\n41;5", "A1: Intervals are numbered on the market's clock"),
        ("Interval;MW;Tip\n1;5;Cumpărare", "C2: The sheet says “Buy”"),
        ("Interval;MW;Livrare\n1;5;11.06.2026", "The sheet is for 2026-06-11"),
        ("Interval;Pret;MW\nVânzare\n1;9;5\nCumpărare\n1;8;5", "A4: Another day or side begins"),
        ("Interval;Pret;MW\n10.06.2026\n1;9;5\n11.06.2026\n1;9;5", "A4: Another day or side begins"),
    ],
)
def test_a_statement_that_cannot_be_honoured_is_refused(text, cause):
    assert cause in refusal(read(text, price=PRICE))


def test_no_chosen_unit_covers_rows_that_differ():
    assert "differ" in refusal(read("Interval;Cantitate;UM\n1;500;kW\n2;5;MW", price=PRICE, unit=Unit.KW))


@pytest.mark.parametrize(("summer", "winter"), [("CEST", "CET"), ("+02:00", "+01:00")])
def test_a_column_of_clocks_tells_the_doubled_hour_apart(summer, winter):
    reading = read(f"Ora;MW;Fus\n02:15;1;{winter}\n02:15;2;{summer}", price=PRICE, day=LONG)
    assert triples(reading) == [(10, "100.00", "2.0"), (14, "100.00", "1.0")]


def test_a_choice_remembered_for_one_unit_does_not_serve_another():
    for text in ("Interval;Cantitate;UM\n1;5;{}", "Interval;Cantitate\n1;5\nValori în {}"):
        assert read(text.format("kW")).findings.signatures != read(text.format("MW")).findings.signatures


@pytest.mark.parametrize(
    ("top", "rules"),
    [
        ("Cumpărare 09.06.2026\nInterval;Pret;MW", [Rule.WRONG_DAY, Rule.OTHER_SIDE]),
        ("Livrare 11 iunie\nInterval;Pret;MW", [Rule.WRONG_DAY]),
        ("Forecast for June 11, 2026\nInterval;Pret;MW", [Rule.WRONG_DAY]),
        ("Emis;10.06.2026\nLivrare;11.06.2026\nInterval;Pret;MW", [Rule.WRONG_DAY]),
        ("Interval 11.06.2026;Pret;MW", [Rule.WRONG_DAY]),
        ("Interval;Pret cumpărare;MW", [Rule.OTHER_SIDE]),
        ("Emis;09.06.2026\nVânzare;10.06.2026\nInterval;Pret;MW", []),
        ("Săptămâna 08.06.2026 - 14.06.2026\nInterval;Pret;MW", []),
    ],
)
def test_another_day_or_side_is_a_warning_and_no_note(top, rules):
    reading = read(f"{top}\n1;100;5")
    assert triples(reading) == [(1, "100.00", "5.0")]
    assert [warning.rule for warning in reading.findings.warnings] == rules
    assert all(warning.line for warning in reading.findings.warnings)
    assert "but the offer" not in notes(reading)


def test_a_worksheets_name_speaks_too():
    reading = read(xlsx([], **{"Cumparare kW": [["Interval", "Pret", "Cantitate"], [1, 100, 500]]}))
    assert triples(reading) == [(1, "100.00", "0.5")]
    assert [warning.rule for warning in reading.findings.warnings] == [Rule.OTHER_SIDE]
