import json
from contextlib import suppress
from random import Random

import pytest

from terminal.cli import main
from terminal.matching.replay.session import replay_session
from terminal.matching.replay.session_fields import BrokenSession
from tests.matching.after_trading import by_the_letter
from tests.matching.after_trading.sessions import balancing_session, case, imbalance_session, replayed
from tests.support.paths import CASES
from tests.support.seeds import cases

SESSIONS = sorted((CASES / "after-trading").glob("*.json"))
JUNK = [None, True, -1, 0, 1e300, 1e-300, "", "x", "9" * 15, "0." + "0" * 19 + "1", "\ud800", [], {}, [[]]]


def places(holder):
    for key in list(holder) if isinstance(holder, dict) else range(len(holder))[:1]:
        if key not in ("expected", "about"):
            yield holder, key
            if isinstance(holder[key], dict | list):
                yield from places(holder[key])


@pytest.mark.parametrize("path", SESSIONS, ids=lambda path: path.stem)
def test_the_cases_give_their_answers(path, capsys):
    expected = case(path.stem)["expected"]
    assert main(["replay", str(path)]) == 0
    out, err = capsys.readouterr()
    assert json.loads(out) == expected
    assert len(err.splitlines()) == len(expected.get("refused", []))


@pytest.mark.parametrize(
    "name", ["balancing-afrr", "balancing-merit-order", "imbalance-congestion", "imbalance-group"]
)
def test_the_naive_reading_of_the_rules_gives_the_cases_answers(name):
    session = case(name)
    assert getattr(by_the_letter, session["market"])(session) == session["expected"]


def test_seeded_balancing_hours_agree_with_the_naive_reading():
    for seed in range(cases(100)):
        session = balancing_session(Random(seed))
        assert replayed(session) == by_the_letter.balancing(session), seed


def test_seeded_imbalances_agree_with_the_naive_reading():
    for seed in range(150):
        session = imbalance_session(Random(seed), 1 + seed % 7)
        assert replayed(session) == by_the_letter.imbalance(session), seed


@pytest.mark.parametrize("path", SESSIONS, ids=lambda path: path.stem)
def test_junk_in_any_field_is_replayed_or_called_broken(path):
    session = case(path.stem)
    for holder, key in list(places(session)):
        value = holder[key]
        for holder[key] in JUNK:
            with suppress(BrokenSession):
                replayed(session)
        holder[key] = value


@pytest.mark.parametrize(
    ("name", "path", "value", "words"),
    [
        ("balancing-afrr", "units 1 id", " a", "Entry 2 of “units”: “id” must differ"),
        ("balancing-afrr", "units 0 available", "39.999", "Entry 1 of “units”: “available”"),
        ("balancing-afrr", "units 2 limits afrr", "-1", "Entry 3 of “units”: in “limits”, “afrr” must be at"),
        ("balancing-afrr", "units 0 pairs 1 price", "1,5", "Entry 1 of “units”: Entry 2 of “pairs”: “price”"),
        ("balancing-afrr", "needs 0 units", ["a"], "takes no “units”"),
        ("balancing-afrr", "band", "1.0005", "“band” may have only 3 decimals"),
        ("balancing-merit-order", "needs 1 units", ["g9"], 'an id from “units”, not "g9"'),
        ("imbalance-group", "parties 0 brp", "sun", "Groups do not nest"),
        ("imbalance-group", "parties 0 brp", "nobody", "Entry 1 of “parties”: “brp”"),
        ("imbalance-group", "factors deficit none", "0.99", "in “deficit”, “none” must be at least 1"),
        ("imbalance-group", "factors surplus up", "1.01", "in “surplus”, “up” must be at most 1"),
        ("imbalance-group", "retained_share", "1.01", "“retained_share” must be at most 1"),
        ("imbalance-group", "hours", [], "at least one hour"),
        ("imbalance-group", "hours 1 positions moon", {}, "Entry 2 of “hours”: in “positions”, “moon”"),
        ("imbalance-group", "hours 1 positions gen sold", "x", "in “positions”, in “gen”, “sold”"),
        ("imbalance-group", "hours 0 activations 0 delivered", "-1", "“delivered” must be at least 0"),
        ("imbalance-group", "hours 0 activations 1 congestion", True, "“congestion”"),
        ("procurement", "offers 0 rate", "0", "“rate” must be above zero"),
        ("procurement", "hours", "1.5", "“hours” must be a whole number"),
        ("reserve-auction", "offers", [0] * 100_001, "“offers” has more than 100000 entries"),
        ("priority-difference", "day_ahead_prices", ["1"], 'the “production” of "sun"'),
        ("priority-resale", "producers 1 production 1", "-1", "Entry 2 of “production”"),
    ],
    ids=lambda value: value if isinstance(value, str) and value.isascii() else "",
)
def test_a_bad_field_is_named(name, path, value, words):
    holder = session = case(name)
    *way, key = (int(step) if step.isdigit() else step for step in path.split())
    for step in way:
        holder = holder[step]
    holder[key] = value
    with pytest.raises(BrokenSession) as refusal:
        replayed(session)
    assert words in str(refusal.value)


def test_a_party_with_two_positions_in_an_hour_is_named():
    text = json.dumps(case("imbalance-group")).replace('"sun": {"sold"', '"gen": {"sold"')
    with pytest.raises(BrokenSession, match="“gen” is given twice"):
        replay_session(text.encode())


def test_too_large_a_session_is_refused_before_its_entries_are_read():
    with pytest.raises(BrokenSession, match="must not exceed"):
        replayed({"market": "imbalance", "parties": [0] * 3000, "hours": [0] * 744})


def test_a_price_spread_over_a_tiny_energy_draws_a_warning(tmp_path, capsys):
    session = case("imbalance-group")
    session["hours"][0]["activations"][0] |= {"delivered": "0.001", "amount": "3.00"}
    (tmp_path / "month.json").write_text(json.dumps(session))
    assert main(["replay", str(tmp_path / "month.json")]) == 0
    out, err = capsys.readouterr()
    assert json.loads(out)["hours"][0]["deficit"] == "2503000.00"
    assert "hour 1" in err


def test_a_forgotten_minus_draws_a_warning():
    text = json.dumps(case("imbalance-congestion"))
    assert not replay_session(text.encode()).warnings
    (warning,) = replay_session(text.replace("-12000", "12000").encode()).warnings
    assert "sign" in str(warning)


def test_the_largest_amounts_stay_exact():
    most = "9" * 15
    offers = [{"id": "a", "price": f"{most}.99", "quantity": f"{most}.999"}]
    answer = replayed(
        {"market": "reserve-auction", "quantity": f"{most}.999", "hours": 1000, "offers": offers}
    )
    assert answer["cost"].replace(".", "") == str((10**17 - 1) * (10**18 - 1))
