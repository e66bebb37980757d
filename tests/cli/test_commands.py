import io
import json
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pytest
from typer.main import get_command

from terminal.auth import keyring_store
from terminal.cli import main
from terminal.cli.commands import COMMANDS, app_for
from terminal.desk.home import Home
from tests.support.market import EIC, PIN
from tests.support.paths import CASES, ROOT, shared

INIT = f"init --market ro --name 'Soare SRL' --eic {EIC} --rate 5.1 --now 2026-10-24T09:00"
LONG = "@offers/sell-long-day.xml"
CONVERT = f"convert --side sell --day 2026-10-25 --eic {EIC} -o out.xml"


def rules(listed):
    return [problem["rule"] for problem in listed]


def test_a_whole_day(pzu):
    pzu(INIT)
    assert pzu(f"submit {LONG} --json")["version"] == 1
    again = pzu(f"submit {LONG} --json", code=1)
    assert (again["valid"], again["version"], rules(again["problems"])) == (False, None, ["stale-version"])
    assert "version 1 was cancelled" in pzu("cancel --day 2026-10-25 --side sell").out
    Path("v2.xml").write_text(
        (CASES / LONG[1:]).read_text().replace('MessageVersion v="1"', 'MessageVersion v="2"')
    )
    assert "(simulated)" in pzu("submit v2.xml").out
    assert [(o["version"], o["status"]) for o in pzu("offers --day 2026-10-25 --json")] == [
        (1, "cancelled"),
        (2, "active"),
    ]
    assert pzu("trades --day 2026-10-25 --json") == []

    assert pzu("advance --json")["now"] == "2026-10-24T10:00:00Z"
    assert rules(pzu("cancel --day 2026-10-25 --side sell --json", code=1)["problems"]) == ["gate-closed"]
    pzu("advance --to results --day 2026-10-25")
    trades = pzu("trades --day 2026-10-25 --json")
    assert [trades[0][key] for key in ("side", "type", "first", "last", "quantity")] == [
        "sell",
        "SQB",
        35,
        35,
        "1.4",
    ]
    assert [(t["first"], t["last"]) for t in trades if t["type"] == "BLB15"] == [(1, 100), (37, 84)]
    pzu(f"object {trades[0]['id']} --reason", "=Preț greșit\x1b[2J")
    assert pzu("audit --json")[-1]["details"]["reason"] == "=Preț greșit [2J"
    assert "intact" in pzu("audit --verify").out

    pzu("advance --to notifications --day 2026-10-25")
    assert pzu("objections --json")[0]["status"] == "rejected"
    saved = {
        Path(name).name.replace("_2026-10-25", "")
        for name in pzu("download --day 2026-10-25 --out files --json")["files"]
    }
    documents = {
        f"{stem}.{kind}" for stem in ("confirmations", "settlement_note") for kind in ("csv", "xlsx", "pdf")
    }
    issued = {"prices.xml", "prices.csv", "remit_v3.xml", "notification.xml", "brp_notification.xml"}
    assert saved == {"offer_sell_15min_v1.xml", "offer_sell_15min_v2.xml"} | documents | issued
    assert Path("files/settlement_note_2026-10-25.pdf").read_bytes().startswith(b"%PDF")
    for kind in ("xml", "csv"):
        day = pzu(f"prices files/prices_2026-10-25.{kind} --json")["days"]["2026-10-25"]
        assert (day["simulated"], day["prices"][34]) == (True, trades[0]["price"])
    tested = pzu("backtest v2.xml --prices files/prices_2026-10-25.csv --json")
    assert Decimal(tested["energy"]) == sum(Decimal(trade["energy"]) for trade in trades)


@pytest.mark.parametrize("market", ["ro", "md"])
def test_the_demo_plays_a_day_and_leaves_nothing(pzu, market):
    outcome = pzu(f"demo --market {market} --json")
    assert (outcome["simulated"], outcome["audit_valid"], len(outcome["objections"])) == (True, True, 1)
    assert outcome["trades"]
    assert not Home().path.exists()


def test_the_demo_in_romanian(pzu, monkeypatch):
    monkeypatch.setenv("PZU_LANGUAGE", "ro")
    out = pzu("demo --market md").out
    assert "Cantitate" in out
    assert " the " not in out


def test_check_prints_the_documented_json(pzu):
    checked = pzu(f"check {LONG} --rate 5.1 --json")
    header = {"valid": True, "day": "2026-10-25", "side": "sell", "minutes": 15, "guarantee": "2862.50"}
    assert checked.items() >= (header | {"problems": [], "warnings": []}).items()
    assert checked["steps"][0] == {"interval": 35, "price": "-25.00", "quantity": "1.4"}
    block = {
        "id": "BLB_2",
        "name": "Bloc_Varf",
        "first": 37,
        "last": 84,
        "price": "380.00",
        "quantity": "5.0",
    }
    assert checked["blocks"][1] == block | {"parent": "BLB_1"}
    assert pzu(f"check {LONG} --block Bloc_Varf=10:00-22:00 --json")["blocks"][1]["first"] == 45


def test_without_a_rate_the_scale_is_skipped_with_a_warning(pzu):
    checked = pzu("check @offers/sell-five-faults.xml --json", code=1)
    assert rules(checked["problems"]) == ["not-monotone", "decimals", "bad-interval", "block-quantity"]
    assert rules(checked["warnings"]) == ["no-rate"]


@pytest.mark.parametrize("sheet", ["list.csv", "matrix-romanian-excel.csv"])
def test_convert_gives_the_steps_of_the_case(pzu, sheet):
    pzu(f"{CONVERT} @sheets/{sheet}")
    assert pzu("check out.xml --json")["steps"] == pzu(f"check {LONG} --json")["steps"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("interval;quantity\n1;1.200\n", "B2"),
        ("interval,price,quantity\n1,30000,1\n", "Cell C2: Interval 1: The price"),
    ],
)
def test_a_refused_sheet_names_its_cell_and_leaves_the_old_file(pzu, text, words):
    Path("in.csv").write_text(text)
    Path("out.xml").write_text("old")
    price = "--price 0" if "price" not in text else ""
    assert words in pzu(f"{CONVERT} in.csv --rate 5.1 {price}", code=1).out
    assert Path("out.xml").read_text() == "old"


def test_the_decimal_mark_settles_an_ambiguous_sheet(pzu):
    Path("in.csv").write_text("interval;quantity\n1;1.200\n")
    assert pzu(f"{CONVERT} in.csv --price -5 --decimal , --json")["steps"][0]["quantity"] == "1200.0"


def test_converting_again_counts_the_version_up(pzu):
    pzu(INIT)
    for version in (1, 2):
        pzu(f"{CONVERT} @sheets/list.csv")
        assert pzu("submit out.xml --json")["version"] == version


def test_clear_always_prints_json(pzu):
    assert json.loads(pzu("clear @books/pro-rata.json").out)["accepted"]["a"] == "3.4"
    assert "no file" in json.loads(pzu("clear absent.json", code=1).out)["error"]


def test_the_backtest_case(pzu):
    tested = pzu(
        "backtest @offers/sell-for-backtest.xml --json --prices",
        shared("data/prices/opcom-ro-2025-10-26.csv"),
    )
    assert (Decimal(tested["energy"]), tested["value"]) == (64, "39102.92")


def test_warnings_are_printed_and_recorded_and_never_block(pzu):
    pzu(INIT.replace("10-24T09", "10-22T09"))
    assert rules(pzu(f"submit {LONG} --json")["warnings"]) == ["wrong-day"]
    assert pzu("audit --json")[-1]["details"]["rule"] == "wrong-day"


def test_blocks_can_be_defined_and_survive_a_reset(pzu):
    pzu(INIT)
    pzu("blocks --block Seara=17:00-21:00")
    assert pzu("reset --now 2026-03-28 --json")["now"] == "2026-03-28T07:00:00Z"
    assert [pzu("blocks --json")[0][key] for key in ("name", "start", "stop")] == ["Seara", "17:00", "21:00"]


@pytest.mark.parametrize("line", ["--home there {}", "{} --home there", "{} --home=there"])
def test_the_home_option_may_stand_anywhere(pzu, line):
    pzu(line.format(INIT))
    assert pzu(line.format("offers --json")) == []
    assert "no exchange" in pzu("offers", code=1).err


def test_the_pin_comes_from_the_environment_or_the_keyring(pzu, monkeypatch, memory_keyring):
    pzu(INIT)
    monkeypatch.delenv("PZU_PIN")
    assert "PZU_PIN" in pzu("offers", code=1).err
    fingerprint = Home().wallet.certificates()[0].fingerprint
    keyring_store.remember(fingerprint, PIN)
    assert pzu("offers --json") == []
    keyring_store.remember(fingerprint, "stale")
    assert "Wrong PIN" in pzu("offers", code=1).err
    assert memory_keyring.secrets == {}


@pytest.mark.parametrize(
    "line",
    [
        "nonsense",
        "trades",
        "trades --day tomorrow",
        "trades --day 9999-12-31",
        f"check {LONG} --rate 0",
        f"check {LONG} --market hu",
        f"check {LONG} --block 10-22",
        f"{INIT} --now soon",
        f"{INIT} --guarantee lots",
        f"{INIT} --pin 1234",
    ],
)
def test_wrong_usage_exits_with_two(pzu, line):
    assert "Error" in pzu(line, code=2).err


@pytest.mark.parametrize(
    "line", ["check absent.xml", "check .", f"{INIT} --eic 123", f"{INIT} --guarantee -5", "audit"]
)
def test_a_refusal_exits_with_one_and_says_why(pzu, line):
    assert pzu(line, code=1).err.strip().endswith(".")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can lack a display")
def test_without_a_display_the_terminal_points_to_the_demo(monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    done = subprocess.run(
        [sys.executable, "-m", "terminal"], capture_output=True, text=True, cwd=ROOT, check=False
    )
    assert done.returncode == 1
    assert "no display" in done.stderr
    assert "python main.py demo" in done.stderr


def test_each_command_loads_only_its_own_module():
    for names in COMMANDS.values():
        assert set(get_command(app_for(next(iter(names)))).commands) == set(names)


def test_a_narrow_console_gets_the_nearest_letters(monkeypatch):
    monkeypatch.setenv("PZU_LANGUAGE", "ro")
    monkeypatch.setattr("sys.stderr", stream := io.TextIOWrapper(io.BytesIO(), "cp1250"))
    assert main(["check", "țară.xml"]) == 1
    stream.flush()
    assert "Fisierul tară.xml nu există" in stream.buffer.getvalue().decode("cp1250")
