"""A command cannot ask, so its refusal names the option that answers."""

from pathlib import Path

import pytest

from tests.support.market import EIC

CONVERT = f"convert in.csv --side sell --day 2026-06-10 --minutes 60 --eic {EIC} -o out.xml --json"


@pytest.mark.parametrize(
    ("text", "named", "answer"),
    [
        ("Ora;Sud;Nord\n11;1;2", "--column B | C | B+C", "--column B --column C"),
        ("Ora;Putere (kVA)\n11;3000", "--unit MW | kW | W", "--unit kW"),
        ("Ora;MW\n11;2,96", "--round", "--round"),
        ("Ora;MW\n11;-3", "--positive sell | buy", "--positive buy"),
        ("Interval;MW\n0;0\n10;3", "--count-from 0 | 1", "--count-from 0"),
        ("Ora;Index (MWh)\n10;70\n11;73", "--running-totals | --no-running-totals", "--running-totals"),
        ("Data;Ora;MW\n06/10/2026;11;3", "--date-order day-first | month-first", "--date-order month-first"),
    ],
)
def test_convert_names_the_option(pzu, text, named, answer):
    Path("in.csv").write_text(text)
    (problem,) = pzu(f"{CONVERT} --price 0", code=1)["problems"]
    assert f"Answer with {named}" in problem["message"]
    assert pzu(f"{CONVERT} --price 0 {answer}")["steps"] == [
        {"interval": 11, "price": "0.00", "quantity": "3.0"}
    ]


def test_convert_takes_the_last_hour_from_the_next_days_file(pzu):
    for name, day in (("in.csv", 10), ("next.csv", 11)):
        Path(name).write_text(
            "Ora EET;Pret;MW\n" + "".join(f"2026-06-{day} {h}:00;0;{day}\n" for h in range(24))
        )
    assert "missing-intervals" in [warning["rule"] for warning in pzu(CONVERT)["warnings"]]
    assert [step["quantity"] for step in pzu(f"{CONVERT} --next-day next.csv")["steps"][22:]] == [
        "10.0",
        "11.0",
    ]


def test_prices_names_the_option(pzu):
    Path("in.csv").write_text("Day,Interval,Price\n" + "".join(f"03/04/2026,{n},5\n" for n in range(1, 25)))
    assert "Answer with --date-order" in pzu("prices in.csv --json", code=1)["error"]
    assert list(pzu("prices in.csv --date-order day-first --json")["days"]) == ["2026-04-03"]
