"""One made-up file for each way in which an ordinary file can be misread, through the commands."""

import json

import pytest

from terminal.cli import main
from tests.support.paths import CASES

FOLDER = CASES / "files"
FILES = {case["args"][1][:2]: case for case in json.loads((FOLDER / "cases.json").read_text())}
# Where the file cannot prove its reading: words of the refusal or warning, and the answer that it names.
ASKED = {
    "07": ("numbered on the market's clock, but the sheet names another", ["--timezone", "Europe/Bucharest"]),
    "13": ("look like running totals", ["--running-totals"]),
    "14": ("looks like a meter reading", ["--running-totals"]),
}


@pytest.fixture
def run(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)

    def run(command, name, *options):
        main([command, str(FOLDER / name), *options])
        return json.loads(capsys.readouterr().out)

    return run


@pytest.mark.parametrize("number", FILES)
def test_a_case_gives_its_answer(run, number):
    case = FILES[number]
    expected, found = dict(case["expected"]), run(*case["args"])
    if number in ASKED:
        words, answer = ASKED[number]
        said = next(p["message"] for p in found["problems"] + found["warnings"] if words in p["message"])
        assert found["valid"] or " ".join(answer) in said
        found = run(*case["args"], *answer)
    if "days" in expected:
        days = {
            day: {"minutes": given["minutes"], "count": len(given["prices"]), "prices": given["prices"]}
            for day, given in found["days"].items()
        }
        assert {"currency": found["currency"], "days": days} == expected
    else:
        found["step_count"] = len(found["steps"])
        assert {key: found[key] for key in expected} == expected, found["problems"]
