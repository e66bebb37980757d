"""Assets and their offers without the window, as a scheduler has them."""

import os
import re
import time
from datetime import timedelta
from pathlib import Path

import pytest

from terminal.desk.home import Home, wall_clock
from terminal.desk.preferences import Preferences
from tests.cli.test_manual import blocks
from tests.support.market import EIC, RO
from tests.support.portfolio import sheet
from tests.support.publishers import publishers

TOMORROW = RO.date_of(wall_clock()) + timedelta(1)
DAY = TOMORROW + timedelta(1)  # whose gate is open at any hour


def arrives(text, age=60):
    (path := Path("hill/forecast.csv")).write_text(text)
    os.utime(path, (time.time() - age,) * 2)


def windy(megawatts, day=DAY, heading="MW"):
    return sheet([megawatts] * RO.base_count(day), day, heading)


@pytest.fixture
def desk(pzu):
    Path("hill").mkdir()
    pzu(f"live init --market ro --name Solar --eic {EIC}")
    pzu("live portfolio asset Hill --kind wind --capacity 10 --folder hill --bid 70@0 --bid 30@150")


def test_a_scheduler_gets_files_only_from_sound_forecasts_and_each_version_once(pzu, desk):
    run = f"live prepare --day {DAY} --out out --rate 5.1 --json"
    assert pzu(run, code=1)["companies"][0]["forecasts"][0]["state"] == "missing"
    arrives(windy(5000, heading="Prognoza"))
    assert "Answer with --unit" in pzu(run, code=1)["companies"][0]["notes"][0]
    pzu("live portfolio asset hill --unit kW")
    arrives(windy(5000, heading="Prognoza"), age=30 * 3600)
    assert "--accept-doubts" in pzu(run, code=1)["problems"][0]["message"]
    assert not Path("out").exists()
    (first,) = pzu(f"{run} --accept-doubts")["companies"][0]["files"]
    steps = pzu(f"check {first['path']} --rate 5.1 --json")["steps"][:2]
    assert [(step["price"], step["quantity"]) for step in steps] == [("0.00", "3.5"), ("150.00", "1.5")]
    Path(first["path"]).unlink()
    assert pzu(run, code=1)["companies"][0]["files"] == []
    assert pzu(f"{run} --accept-doubts")["companies"][0]["files"] == [first | {"new": False}]
    assert Path(first["path"]).exists()
    arrives(windy(6000, heading="Prognoza"))
    assert "_v2.xml" in pzu(run.removesuffix("--json")).out
    assert [offer["version"] for offer in pzu("live offers --json")] == [1, 2]


def test_a_doubtful_forecast_that_gives_no_offer_is_no_success_and_its_form_is_not_accepted(pzu, desk):
    run = f"live prepare --day {DAY} --out out --rate 5.1 --json"
    arrives(windy(0))
    answer = pzu(run, code=1)
    assert (answer["valid"], "--accept-doubts" in answer["problems"][0]["message"]) == (False, True)
    assert "zero all day" in pzu(f"{run} --accept-doubts")["warnings"][0]["message"]
    assert list(Home().path.glob("desks/*/portfolio/*.json")) == list(Home().path.glob("**/assets.json"))


def test_figures_by_hand_can_be_taken_back(pzu, desk):
    Path("mine.csv").write_text(windy(2))
    pzu("live portfolio forecast Hill mine.csv")
    listing = f"live portfolio list --day {DAY} --json"
    assert pzu(listing)["assets"][0]["forecast"]["state"] == "ready"
    pzu(f"live portfolio day Hill --day {DAY} --take-back")
    assert pzu(listing)["assets"][0]["forecast"]["state"] == "missing"


def test_only_pzu_live_picks_the_live_desk(pzu, desk):
    assert "pzu live prepare" in pzu("prepare --out out", code=1).err
    pzu(f"init --market ro --name Solar --eic {EIC}")
    arrives(windy(5, TOMORROW))
    answer = pzu("prepare --out out --json")
    assert (answer["live"], "not for the portal" in answer["notes"][0]) == (False, True)
    (path,) = Path("out").iterdir()
    assert path.name == f"PRACTICE_Solar_{TOMORROW}_sell_15min_v1.xml"
    assert pzu(f"submit {path} --json")["valid"]
    pzu(f"advance --to results --day {TOMORROW}")
    assert pzu(f"portfolio results --day {TOMORROW} --json")["parts"][0]["name"] == "Hill"
    assert pzu("live offers --json") == []


def test_after_the_gate_a_scheduler_leaves_tomorrow_alone(pzu, desk):
    pzu(f"init --market ro --name Solar --eic {EIC} --now 2026-06-17T12:05")
    assert "gate has closed" in pzu("prepare --out out", code=1).err


def test_a_battery_is_planned_on_what_was_fetched(pzu, desk):
    pzu("live portfolio remove Hill")
    pzu("live portfolio asset Store --kind battery --capacity 4 --energy 8 --efficiency 0.88 --cycles 1")
    assert pzu("live portfolio list --json")["assets"][0]["forecast"]["state"] == "missing"
    with publishers(wall_clock) as site:
        Home().save_preferences(Preferences(feed_addresses=site.settings))
        answer = pzu(f"live prepare --day {TOMORROW} --out out --fetch --json")
    assert [file["side"] for file in answer["companies"][0]["files"]] == ["sell", "buy"]


def test_forecasts_by_hand_serve_a_backtest(pzu, desk):
    Path("past.csv").write_text("Day;Interval;MW\n" + "".join(f"2026-06-18;{n};2\n" for n in range(1, 25)))
    Path("prices.csv").write_text("Interval;Price (lei/MWh)\n" + "".join(f"{n};100\n" for n in range(1, 25)))
    assert pzu("live portfolio forecast Hill past.csv --json")["days"] == ["2026-06-18"]
    pzu("live results --day 2026-06-18 --prices prices.csv")
    run = "live portfolio backtest Hill --day 2026-06-18 --against 100@any"
    assert [test["value"] for test in pzu(f"{run} --json")["strategies"]] == ["3360.00", "4800.00"]
    assert "after the gate: 1" in pzu(run).out


def test_wrong_settings_are_refused_and_change_nothing(pzu, desk):
    before = pzu("live portfolio list --json")["assets"]
    for options, said, code in (
        ("Hil --capacity 9", "give --kind and --capacity", 1),
        ("Hill --kind solar", "keeps its kind", 1),
        ("Hill --bid 80@0 --bid 30@1", "110 %", 1),
        ("Hill --folder nowhere", "no folder", 1),
        ("Hill --energy 5", "Only a battery", 2),
        ("Store --kind battery --capacity 4", "needs its energy", 1),
    ):
        assert said in pzu(f"live portfolio asset {options}", code=code).err
    assert pzu("live portfolio list --json")["assets"] == before


def test_the_documented_commands_run(pzu, desk):
    Path("forecasts").mkdir()
    for command in re.findall(r"^pzu (.+)", "".join(blocks("reference/portfolio.md")), re.MULTILINE):
        listed = pzu(command).out
    assert "70 % at 0, 30 % at 150" in listed
