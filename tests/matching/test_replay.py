import json
from contextlib import suppress

import pytest

from terminal.cli import main
from terminal.matching.replay.session import replay_session
from terminal.matching.replay.session_fields import BrokenSession
from terminal.matching.replay.session_json import outcome_json
from tests.support.paths import CASES

SESSIONS = sorted((CASES / "sessions").glob("*.json"))
JUNK = [None, True, -1, 0, 1e300, 1e-300, "", "x", "-5", "9" * 15, "\ud800", [], {}]


def enter(id, side, price="100", quantity="5", **more):
    terms = {"party": id, "contract": "10-11", "side": side, "price": price, "quantity": quantity}
    return {"do": "enter", "id": id, **terms, **more}


def do(action, id, **more):
    return {"do": action, "id": id, **more}


def replayed(document):
    answer = outcome_json(replay_session(json.dumps(document).encode()))
    return [" ".join(trade.values()) for trade in answer["trades"]], answer["refused"]


def run(*events, market="intraday"):
    return replayed({"market": market, "events": events})


@pytest.mark.parametrize("path", SESSIONS, ids=lambda path: path.stem)
def test_the_cases_give_their_answers(path, capsys):
    expected = json.loads(path.read_bytes())["expected"]
    assert main(["replay", str(path)]) == 0
    out, err = capsys.readouterr()
    assert json.loads(out) == expected
    assert len(err.splitlines()) == len(expected["refused"])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows_is_read(encoding):
    text = SESSIONS[0].read_text(encoding="utf-8")
    assert outcome_json(replay_session(text.encode(encoding))) == json.loads(text)["expected"]


@pytest.mark.parametrize(
    "terms",
    [
        {"price": "-0.01"},
        {"price": "75000.01"},
        {"price": "1.001"},
        {"quantity": "0"},
        {"quantity": "999.001"},
        {"quantity": "1.0001"},
        {"peak": "4.999"},
        {"peak": "5", "delta": "-1"},
        {"peak": "5", "restriction": "AON"},
        {"delta": "1"},
        {"contract": "10-14", "restriction": "IOC"},
        {"contract": "20-48"},
        {"contract": "noon"},
    ],
)
def test_an_intraday_order_that_breaks_a_rule_is_refused(terms):
    assert run(enter("b", "buy", "75000", "999"), enter("a", "sell", **terms)) == ([], ["a"])


@pytest.mark.parametrize(
    ("one", "other"), [("22-02", "22-26"), ("21-48", "21-24+1"), ("23-24", "23:00-00:00"), ("00-24", "0-24")]
)
def test_a_contract_is_known_by_its_hours(one, other):
    events = enter("a", "sell", contract=one), enter("b", "buy", contract=other)
    assert run(*events) == (["b a 100.00 5.000"], [])


def test_a_block_meets_no_hour_and_no_other_period():
    others = (
        enter("b", "buy"),
        enter("c", "buy", contract="10-13"),
        enter("d", "buy", "100", "6", contract="10-12"),
    )
    assert run(enter("a", "sell", contract="10-12"), *others) == ([], [])


def test_a_modification_sets_what_is_left_and_may_trade():
    events = enter("a", "sell"), enter("b", "buy", "100", "2"), enter("c", "buy", "90", "9")
    assert run(*events, do("modify", "a", price="80"))[0][1:] == ["c a 90.00 3.000"]
    assert run(*events, do("modify", "a", price="80", quantity="7"))[0][1:] == ["c a 90.00 7.000"]


@pytest.mark.parametrize("change", [{"price": "-1"}, {"side": "buy"}, {"price": "50"}])
def test_a_refused_modification_keeps_the_orders_place(change):
    events = enter("a", "sell"), enter("b", "sell"), enter("own", "buy", "50", party="a")
    assert run(*events, do("modify", "a", **change), enter("x", "buy")) == (["x a 100.00 5.000"], ["a"])


def test_an_icebergs_last_slice_can_be_modified():
    events = enter("a", "sell", "100", "7", peak="5", delta="1"), enter("b", "buy"), enter("c", "buy", "90")
    assert run(*events, do("modify", "a", price="90")) == (["b a 100.00 5.000", "c a 90.00 2.000"], [])


def test_a_hibernated_order_trades_only_once_activated():
    events = enter("a", "sell"), do("hibernate", "a"), enter("b", "buy"), do("modify", "a", price="90")
    assert run(*events) == ([], [])
    assert run(*events, do("activate", "a")) == (["b a 100.00 5.000"], [])
    assert run(*events, do("cancel", "a"), do("activate", "a")) == ([], ["a"])


def test_a_refused_activation_leaves_the_order_hibernated():
    events = enter("a", "sell"), do("hibernate", "a"), enter("own", "buy", party="a"), do("activate", "a")
    later = do("cancel", "own"), enter("b", "buy", "110"), do("activate", "a")
    assert run(*events, *later) == (["b a 110.00 5.000"], ["a"])


def test_a_repeated_or_unknown_id_is_refused_and_listed_once():
    events = enter("a", "sell"), enter("a", "sell"), do("cancel", "z"), do("modify", "z")
    assert run(*events) == ([], ["a", "z"])


def test_negotiation_takes_whole_lots_and_no_icebergs():
    events = enter("a", "sell", "100", "0.15"), enter("b", "sell", peak="5"), enter("c", "sell", "90", "2000")
    assert run(*events, enter("d", "buy"), market="continuous") == (["d c 100.00 5.0"], ["a", "b"])


def test_a_whole_only_initiator_above_ten_megawatts_is_refused():
    offers = [
        {"id": role, "role": role, "price": "400", "quantity": "11", "partial": False}
        for role in ("initiator", "response")
    ]
    session = {"market": "extended-auction", "initiator_side": "buy", "offers": offers}
    assert replayed(session) == ([], ["initiator"])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "empty"),
        (b"\xff\x00\xfe", "Unicode"),
        (b"[" * 100_000, "nested"),
        (b'{"market": "spot"}', "intraday, continuous"),
        (b'{"market": "intraday", "events": [{"do": "enter", "id": "a"}]}', "Entry 1 of “events”: “party”"),
    ],
    ids=["empty", "binary", "deep", "market", "field"],
)
def test_a_broken_file_says_what_is_wrong(content, words, tmp_path, capsys):
    (tmp_path / "session.json").write_bytes(content)
    assert main(["replay", str(tmp_path / "session.json")]) == 1
    assert words in "".join(capsys.readouterr())


@pytest.mark.parametrize("path", SESSIONS, ids=lambda path: path.stem)
def test_junk_in_any_field_is_replayed_or_called_broken(path):
    document = json.loads(path.read_bytes())
    entries = document.get("events") or document["offers"]
    for holder in (document, document.get("initiator", {}), entries[0], entries[-1]):
        for key, value in list(holder.items()):
            for holder[key] in JUNK:
                with suppress(BrokenSession):
                    replayed(document)
            holder[key] = value
