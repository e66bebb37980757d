"""Model-written sheets in the manner of Romanian and Moldovan traders and forecast vendors."""

from decimal import Decimal

import pytest

from tests.sheets.support import read, refusal, triples

# Each sells 2 MW and then 3 MW, from 10:00 on the market's clock on 10 June 2026.
QUARTERS = [
    "S.C. Euro Solar S.R.L.\nCUI RO123456\nOfertă PZU;10.06.2026\n\nNr. crt.;Interval;Cantitate [MW]\n"
    "1;41;2,0\n2;42;3,0\n\nÎntocmit;Ing. Popescu",
    "Site,Timestamp (UTC),Forecast [kW]\nCEF Ucea,2026-06-10 08:00,2000\nCEF Ucea,2026-06-10 08:15,3000",
    "period_end,period,pv_power_mw\n2026-06-10T08:15:00Z,PT15M,2\n2026-06-10T08:30:00Z,PT15M,3",
    "PeriodEnd,PeriodStart,Period,PvEstimate (MW)\n2026-06-10T08:15:00Z,2026-06-10T08:00:00Z,PT15M,2\n"
    "2026-06-10T08:30:00Z,2026-06-10T08:15:00Z,PT15M,3",
    "# plant: Cobadin\n# timezone: Europe/Bucharest\n# unit: kW\ntime,power\n2026-06-10 11:00,2000\n"
    "2026-06-10 11:15,3000",
    "Zi;Data;Interval;Prognoza (MW)\nMiercuri;10.06.2026;41;2\nMiercuri;10.06.2026;42;3",
    "Data;Ora;Sfert;MW\n10.06.2026;11;1;2\n10.06.2026;11;2;3",
    "An;Luna;Zi;Interval;MW\n2026;6;10;41;2\n2026;6;10;42;3",
    "Data livrării;ID;Interval orar CET;Energie (MWh)\n10/06/2026;41;10:00 - 10:15;0,5\n"
    "10/06/2026;42;10:15 - 10:30;0,75",
    "Data emiterii;Data;Interval;MW\n09.06.2026;10.06.2026;41;2\n09.06.2026;10.06.2026;42;3",
    "Issue time;Valid time;Power (MW)\n2026-06-09 06:00;2026-06-10 10:00;2\n"
    "2026-06-09 06:00;2026-06-10 10:15;3",
    "From;To;Value;Unit\n10.06.2026 10:00;10.06.2026 10:15;2000;kW\n"
    "10.06.2026 10:15;10.06.2026 10:30;3000;kW",
    "Data;Ora început;Ora sfârșit;Producție estimată;U.M.\n10.06.2026;10:00;10:15;500;kWh\n"
    "10.06.2026;10:15;10:30;750;kWh",
    "Putere instalată;4,9;MW\nInterval;Prognoza kW\n41;2000\n42;3000",
    "CEF Giurgiu 4,9 MWp\nInterval;Prognoza (kWh)\n41;500\n42;750\nTotal (MWh);1,25",
    "Ora;Radiație (W/m2);Temperatura (°C);Putere (MW)\n10:00;650;24;2\n10:15;700;25;3",
    "Ora;Viteza vânt (m/s);Direcție vânt;Putere (MW)\n10:00;6,5;270;2\n10:15;7;265;3",
    "Time;Wind direction;Power MW\n10:00;NE;2\n10:15;S;3",
    "MTU (CET/CEST);Area;Generation (MW)\n10.06.2026 10:00 - 10.06.2026 10:15;RO;2\n"
    "10.06.2026 10:15 - 10.06.2026 10:30;RO;3",
    "Curs EUR;5,07\nInterval;Preț (lei/MWh);Cantitate (MW);Valoare (lei)\n41;0;2;0\n42;0;3;0",
    "Participant;Zona;Sens;Interval;Pret;Cantitate;Moneda\nACME;RO;V;41;0;2;RON\nACME;RO;V;42;0;3;RON",
    "Portfolio,B/S,Period,Price,Volume\nP1,S,41,0,2\nP1,S,42,0,3\nP1,B,42,9,9",
    "Interval;Prognoza;Obs\n41;2;limitare la 3 MW\n42;3;revizie",
    "Notificare fizică\nID;Cantitate MW\nID41;2\nID42;3",
    "Interval de decontare;Cantitate (MWh/interval)\n41;0,5\n42;0,75",
    "Interval;Vânzare (MW);Cumpărare (MW)\n41;2;\n42;3;\n43;;1",
    "Interval;Cantitate\nUM;kW\n41;2000\n42;3000",
    "Ora CET;Ora RO;MW\n10:00;11:00;2\n10:15;11:15;3\nOra RO = ora CET + 1",
    "Delivery date;20260610\nQH;MW\nQ41;2\nQ42;3",
    "Data;Interval;MW\n20260610;41;2\n20260610;42;3",
    'Data;Interval;MW\n"miercuri, 10 iunie 2026";41;2\n"miercuri, 10 iunie 2026";42;3',
    "Interval;Putere disponibilă (%);Prognoza (MW)\n41;100;2\n42;100;3",
    "Interval;MW\n41;2\n42;3\n\nProgram de lucru: 08:00-16:00\n"
    "Prețul se exprimă în lei/MWh, iar cantitatea în MW",
]
MOLDOVAN_HOURS = [
    "S.A. CET-Nord\nOra;Putere, MW\n10:00;2\n11:00;3",
    "Termoelectrica, CET-2\nOra;Energie, mii kWh\n10-11;2\n11-12;3",
    "Ora;Prognoza, кВт·ч\n11;2000\n12;3000",
    "Час;Мощность, МВт\n11;2\n12;3",
    "Ora locală;Preț, MDL/MWh;Cantitate, MWh\n10:00;0;2\n11:00;0;3",
    "Prognoza de putere, MW\nOra (Chișinău);Volum, MWh\n11;2\n12;3",
    "Time (CET);Forecast MW\n09:00;2\n10:00;3",
]
REFUSED = [
    ("Interval;Producție (MW);Consum (MW)\n41;2;1", "Several columns"),
    ("Interval;Prognoza (%)\n41;80", "B1: The heading does not say"),
    ("Interval;Putere (kVA)\n41;800", "B1: The quantity's unit is unclear"),
    ("An;Luna;Zi;Interval;MW\n2026;6;11;41;2\n2026;6;11;42;3", "The sheet is for 2026-06-11"),
    ("Zi;Interval;Pret;MW\n11;41;0;2\n11;42;0;3", "The sheet is for 2026-06-11"),
]


@pytest.mark.parametrize("text", QUARTERS)
def test_a_romanian_sheet_reads_as_a_clean_one(text):
    reading = read(text, price=Decimal(0))
    assert triples(reading) == [(41, "0.00", "2.0"), (42, "0.00", "3.0")]
    assert reading.findings.warnings == []


@pytest.mark.parametrize("text", MOLDOVAN_HOURS)
def test_a_moldovan_sheet_reads_as_a_clean_one(text):
    reading = read(text, price=Decimal(0), market="md", minutes=60)
    assert triples(reading) == [(11, "0.00", "2.000"), (12, "0.00", "3.000")]


@pytest.mark.parametrize(("text", "cause"), REFUSED)
def test_a_sheet_that_cannot_be_bid_says_why(text, cause):
    assert cause in refusal(read(text, price=Decimal(0)))
