from datetime import date

import pytest

from terminal.sheets.reading.cells import cell_text
from terminal.sheets.reading.files import read_tables
from tests.feeds.samples import opcom_csv
from tests.support.live import OTHER_EIC
from tests.support.market import EIC, LONG_DAY

DAY = "2025-10-26"  # 25 hours


def sheet(path, header, rows):
    path.write_text("\n".join([header, *(";".join(map(str, row)) for row in rows)]), encoding="utf-8")
    return path


@pytest.fixture
def recorded(pzu, tmp_path):
    """10 MW sold in the first two hours, the second at the price."""
    pzu(f"live init --market ro --name Solar --eic {EIC} --capacity 12.345 --guarantee 1000")
    sheet(tmp_path / "bids.csv", "Interval;Price;Quantity", [(1, 0, 10), (2, 200, 10)])
    pzu(f"convert bids.csv --side sell --day {DAY} --minutes 60 --eic {EIC} -o offer.xml")
    sheet(tmp_path / "prices.csv", "Interval;Price (RON/MWh)", [(n, 200) for n in range(1, 26)])
    sheet(tmp_path / "meter.csv", "Interval;kWh", [(n, 2001 if n <= 8 else 0) for n in range(1, 101)])
    rows = [(n, 50, 700) for n in range(1, 101)]
    sheet(tmp_path / "imbalance.csv", "Interval;Surplus price (RON/MWh);Deficit price (RON/MWh)", rows)
    return pzu("live record offer.xml --rate 5.08 --json")


def test_a_real_day_from_its_file_to_the_month(pzu, recorded, tmp_path):
    assert (recorded["valid"], recorded["version"], recorded["late"], recorded["day"]) == (True, 1, True, DAY)
    results = pzu(f"live results --day {DAY} --prices prices.csv --json")
    assert [results[key] for key in ("estimated", "sold", "bought", "value")] == [
        True,
        "20.000",
        "0.000",
        "4000.00",
    ]
    assert [trade["at_price"] for trade in results["trades"]] == [False, True]
    assert pzu(f"live results --day {DAY} --json") == results
    kept = pzu(f"live meter meter.csv --day {DAY} --side sell --json")
    assert kept["days"] == [{"day": DAY, "energy": "16.008", "unknown": 0}]
    found = pzu(f"live imbalance --day {DAY} --prices imbalance.csv --json")
    assert [found[key] for key in ("surplus", "deficit", "value", "cost")] == [
        "0.000",
        "3.992",
        "-2794.40",
        "1996.00",
    ]
    assert len(found["intervals"]) == 100
    assert found["intervals"][0]["imbalance"] == "-0.499"
    month = pzu("live month 2025-10 -o month.xlsx --json")
    assert (month["sold"], month["imbalance_cost"], len(month["days"])) == ("20.000", "1996.00", 1)
    words = [
        cell_text(cell) for row in read_tables((tmp_path / "month.xlsx").read_bytes())[0].rows for cell in row
    ]
    assert any("Estimated" in word for word in words)
    assert "1996" in words
    pzu("live month 2025-10 -o month.pdf")
    assert (tmp_path / "month.pdf").read_bytes().startswith(b"%PDF")
    for line in (f"results --day {DAY}", f"imbalance --day {DAY}", "month 2025-10"):
        assert "stimated" in pzu(f"live {line}").out


def test_a_newer_file_replaces_the_imbalance_prices(pzu, recorded, tmp_path):
    pzu(f"live results --day {DAY} --prices prices.csv")
    pzu(f"live meter meter.csv --day {DAY} --side sell")
    pzu(f"live imbalance --day {DAY} --prices imbalance.csv")
    sheet(tmp_path / "one.csv", "Interval;Price", [(n, 300) for n in range(1, 101)])
    assert "names no currency" in pzu(f"live imbalance --day {DAY} --prices one.csv").err
    assert pzu(f"live imbalance --day {DAY} --json")["cost"] == "399.20"


def test_what_is_missing_is_named(pzu, recorded, tmp_path):
    assert "--prices" in pzu(f"live results --day {DAY}", code=1).err
    assert "no meter values" in pzu(f"live imbalance --day {DAY} --prices imbalance.csv", code=1).err
    sheet(tmp_path / "bare.csv", "Interval;Price", [(n, 200) for n in range(1, 26)])
    assert "--currency" in pzu(f"live results --day {DAY} --prices bare.csv", code=1).err
    assert pzu(f"live results --day {DAY} --prices bare.csv --currency EUR --json")["value"] == "20320.00"
    sheet(tmp_path / "part.csv", "Interval;MW", [(n, 8 if n <= 4 else "") for n in range(1, 101)])
    pzu(f"live meter part.csv --day {DAY} --side sell")
    assert "01:00–24:00" in pzu(f"live imbalance --day {DAY}", code=1).err
    assert pzu(f"live imbalance --day {DAY} --partial --json")["complete"] is False
    sheet(tmp_path / "unit.csv", "Interval;Value", [(n, 8) for n in range(1, 101)])
    assert (
        "--unit"
        in pzu(f"live meter unit.csv --day {DAY} --side sell --json", code=1)["problems"][0]["message"]
    )
    pzu("live month 2025-13", code=2)


def test_several_companies_are_never_mixed_up(pzu, recorded):
    pzu(f"live init --market ro --name Wind --eic {OTHER_EIC}")
    assert "already" in pzu(f"live init --market ro --name Again --eic {EIC}", code=1).err
    assert "another market" in pzu(f"live init --market md --name Nord --eic {OTHER_EIC}", code=1).err
    assert "--eic" in pzu(f"live results --day {DAY} --prices prices.csv", code=1).err
    pzu(f"convert bids.csv --side buy --day {DAY} --minutes 60 --eic {OTHER_EIC} -o wind.xml")
    assert pzu(f"live record wind.xml --eic {EIC} --json", code=1)["problems"][0]["rule"] == "not-entitled"
    assert pzu("live record wind.xml --json")["version"] == 1
    wind = pzu(f"live results --day {DAY} --prices prices.csv --eic {OTHER_EIC} --json")
    assert (wind["sold"], wind["bought"], wind["value"]) == ("0.000", "10.000", "-2000.00")
    assert pzu(f"live results --day {DAY} --eic {EIC} --json")["sold"] == "20.000"
    listed = pzu(f"live companies --eic {OTHER_EIC} --capacity 30 --json")
    assert [(one["name"], one["capacity"]) for one in listed] == [("Solar", "12.345"), ("Wind", "30")]


def test_other_commands_never_pick_the_live_desk(pzu, recorded):
    assert "no exchange" in pzu("offers", code=1).err
    pzu(f"init --market ro --name Solar --eic {EIC} --now {LONG_DAY}")
    assert pzu("offers --json") == []
    assert [one["portal"] for one in pzu("live offers --json")] == ["uploaded"]


def test_live_commands_need_a_live_desk(pzu):
    assert "pzu live init" in pzu("live month 2026-10", code=1).err


def test_blocks_are_defined_once_for_the_company(pzu, recorded):
    pzu(f"init --market ro --name Solar --eic {EIC}")
    pzu("live record offer.xml --block Dusk=17:00-22:00", code=1)  # that version is recorded already
    assert "Dusk" in [one["name"] for one in pzu("blocks --json")]


def test_a_backup_brings_the_record_back(pzu, recorded, monkeypatch):
    pzu("live backup live.zip")
    assert "live desk" in pzu("--home other restore live.zip", code=1).err
    pzu("--home other live restore live.zip")
    monkeypatch.setenv("PZU_NEW_PIN", "97531")
    pzu("--home other live pin")
    monkeypatch.setenv("PZU_PIN", "97531")
    assert pzu("--home other live offers --json")[0]["energy"] == "20.000"


def test_likely_slips_with_meter_values_and_imbalance_prices_are_caught(pzu, recorded, tmp_path):
    sheet(tmp_path / "huge.csv", "Interval;MW", [(n, 8400) for n in range(1, 97)])
    kept = pzu("live meter huge.csv --day 2098-08-01 --side sell --json")
    assert [warning["rule"] for warning in kept["warnings"]] == ["unusual-quantity", "wrong-day"]
    (tmp_path / "opcom.csv").write_bytes(opcom_csv(date.fromisoformat(DAY), 100))
    assert "holds day-ahead prices" in pzu(f"live imbalance --day {DAY} --prices opcom.csv", code=1).err
    pzu(f"live results --day {DAY} --prices prices.csv")
    pzu(f"live meter meter.csv --day {DAY} --side sell")
    before = pzu(f"live imbalance --day {DAY} --prices imbalance.csv --json")
    sheet(tmp_path / "euro.csv", "Interval;Price (EUR/MWh)", [(n, 30) for n in range(1, 101)])
    assert "rate" in pzu(f"live imbalance --day {DAY} --prices euro.csv", code=1).err
    assert pzu(f"live imbalance --day {DAY} --json") == before
