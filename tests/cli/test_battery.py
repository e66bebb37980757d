"""`pzu battery`, and the rates that it shares with `pzu backtest`."""

from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest

from terminal.desk.home import Home
from terminal.desk.prices.sources import library_of
from terminal.feeds import Rate

BATTERY = "battery --power 10 --energy 8.8 --efficiency 0.88 --prices prices.csv"
SAVING = "--eic 30XROSOLAR-----B --out offers"
RATES = """<DataSet xmlns="http://www.bnr.ro/xsd"><Body>
<Cube date="2026-07-13"><Rate currency="EUR">5.0000</Rate></Cube>
<Cube date="2026-07-14"><Rate currency="EUR">5.2000</Rate></Cube></Body></DataSet>"""


def write_prices(*days, name="prices.csv", unit=" [lei/MWh]", opening=(100, 100, 1000)):
    """July days, which are flat after their first hours."""
    day_prices = [*opening, *[500] * (24 - len(opening))]
    rows = [f"2026-07-{day},{n},{price}.00" for day in days for n, price in enumerate(day_prices, 1)]
    Path(name).write_text("\n".join([f"Day,Interval,Price{unit}", *rows]))


def test_days_are_planned_and_judged_where_they_have_prices(pzu):
    write_prices(14, 15, 16)
    answer = pzu(f"{BATTERY} --day 2026-07-15 --last 2026-07-17 --json")
    first, _, last = answer["days"]
    assert (first["day"], first["minutes"]) == ("2026-07-15", 60)
    assert first["schedule"] == ["-10.0", "0.0", "8.8", *["0.0"] * 21]
    assert first["state_of_charge"][:3] == ["8.800", "8.800", "0.000"]
    assert [(day["profit"], day["perfect"]) for day in (first, last)] == [("7800.00",) * 2, (None, None)]
    assert (answer["profit"], answer["perfect"], answer["currency"]) == ("15600.00", "15600.00", "RON")


def test_the_days_own_prices_change_its_profit_and_not_its_schedule(pzu):
    write_prices(14)
    write_prices(15, 16, name="later.csv", opening=(900, 800, 0))
    (blind,) = pzu(f"{BATTERY} --day 2026-07-15 --json")["days"]
    (seen,) = pzu(f"{BATTERY} --prices later.csv --day 2026-07-15 --json")["days"]
    assert (seen["schedule"], seen["profit"]) == (blind["schedule"], "-9000.00")


def test_her_own_forecast_needs_no_earlier_prices(pzu):
    write_prices(15)
    write_prices(15, name="mine.csv", opening=(500, 100, 1000))
    assert pzu(f"{BATTERY} --day 2026-07-15 --forecast mine.csv --json")["days"][0]["schedule"][1] == "-10.0"
    assert (
        "2026-07-16" in pzu(f"{BATTERY} --day 2026-07-15 --last 2026-07-16 --forecast mine.csv", code=1).err
    )


@pytest.mark.parametrize(
    ("terms", "profit"),
    [
        ("--wear 100", "6920.00"),
        ("--cycles 0.5", "3900.00"),
        ("--start 8.8", "8800.00"),
        ("--end 4.4", "5300.00"),
        ("--end 8.8", "2850.00"),  # there is no room above, so it ends less than a tick below
        ("--buy-limit 99", "0.00"),
    ],
)
def test_the_further_terms(pzu, terms, profit):
    write_prices(14, 15)
    assert pzu(f"{BATTERY} --day 2026-07-15 {terms} --json")["profit"] == profit


@pytest.mark.parametrize(("rate", "top"), [("", "18000.00"), ("--rate 5.1", "20400.00")])
def test_the_offer_files_pass_the_check_and_trade_the_schedule(pzu, rate, top):
    write_prices(14, 15)
    answer = pzu(f"{BATTERY} --day 2026-07-15 {SAVING} {rate} --json")
    buy, sell = (file["path"] for file in answer["files"])
    assert pzu("check --rate 5.1 --json", buy)["steps"] == [{"interval": 1, "price": top, "quantity": "10.0"}]
    assert pzu("check --rate 5.1 --json", sell)["side"] == "sell"
    cost, income = (pzu("backtest --prices prices.csv --day 2026-07-15 --json", f) for f in (buy, sell))
    assert Decimal(income["value"]) - Decimal(cost["value"]) == Decimal(answer["profit"])
    assert bool(answer["notes"]) == (not rate)


def test_a_new_plan_raises_the_version_and_names_a_file_that_it_no_longer_needs(pzu):
    write_prices(14)
    line = f"{BATTERY} --day 2026-07-15 {SAVING} --rate 5.1 --json"
    pzu(line)
    again = pzu(f"{line} --start 8.8")
    assert [(file["side"], file["version"]) for file in again["files"]] == [("sell", 2)]
    assert "BUY_2026-07-15_PT60M.xml is from an earlier plan" in again["notes"][0]


def test_no_file_is_written_if_one_offer_is_unlawful(pzu):
    write_prices(14)
    assert "off the scale" in pzu(f"{BATTERY} --day 2026-07-15 {SAVING} --sell-limit -9000", code=1).err
    assert not Path("offers").exists()


def test_moldovas_offers_need_no_rate(pzu):
    write_prices(14)
    answer = pzu(f"{BATTERY} --day 2026-07-15 --market md {SAVING} --json")
    assert (answer["days"][0]["schedule"][0], answer["currency"], answer["notes"]) == ("-10.000", "MDL", [])
    assert all(pzu("check --market md --json", file["path"])["valid"] for file in answer["files"])


def test_the_tables(pzu):
    write_prices(14, 15, 16)
    assert "02:00–03:00" in pzu(f"{BATTERY} --day 2026-07-15").out
    assert "alone: 2 of 2" in pzu(f"{BATTERY} --day 2026-07-15 --last 2026-07-16 --buy-limit 0").out


@pytest.mark.parametrize(
    ("more", "code", "words"),
    [
        ("--day 2026-07-14", 1, "no prices before"),
        ("--day 2026-07-15 --efficiency 88", 1, "like 0.88"),
        ("--day 2026-07-15 --power ten", 2, "not a number"),
        ("--day 2026-07-15 --out offers", 2, "both --eic and --out"),
        ("--day 2026-07-15 --prices other.csv", 1, "two sets of prices"),
    ],
)
def test_refusals(pzu, more, code, words):
    write_prices(14)
    write_prices(14, name="other.csv", opening=(1,))
    assert words in pzu(f"{BATTERY} {more}", code=code).err


def test_euros_stay_euros_until_there_is_a_rate_or_an_amount_in_lei(pzu):
    write_prices(15, 16, unit=" [EUR/MWh]")
    Path("rates.xml").write_text(RATES)
    line = f"{BATTERY} --day 2026-07-16"
    answers = [pzu(f"{line} {rates} --json") for rates in ("", "--rates rates.xml")]
    assert [(a["profit"], a["currency"]) for a in answers] == [("7800.00", "EUR"), ("40560.00", "RON")]
    assert "--rates" in pzu(f"{line} --wear 50", code=1).err


@pytest.fixture
def backtest(pzu):
    """Of 1 MWh sold on 15 July, at the floor of the scale at 5.1, against two days at 100 EUR."""
    write_prices(15, 16, unit=" [EUR/MWh]")
    Path("bid.csv").write_text("Interval,Price,Quantity\n1,-3060,1\n")
    Path("rates.xml").write_text(RATES)
    pzu("convert bid.csv --side sell --day 2026-07-15 --minutes 60 --eic 30XROSOLAR-----B -o offer.xml")
    return lambda more, code=0: pzu(f"backtest offer.xml --prices prices.csv --json {more}", code=code)


def values(answer):
    return [day["value"] for day in answer["days"]]


def test_a_backtest_converts_each_day_at_its_own_rate(backtest):
    assert values(backtest("--rates rates.xml")) == ["500.00", "520.00"]
    assert "the rate of 2026-07-13 is missing" in backtest("", code=1)["error"]
    library_of(Home()).add_rates([Rate(date(2026, 7, 14), "RON", Decimal("5.3"), "BNR")])
    assert values(backtest("--rate 5.1")) == ["510.00", "530.00"]
    assert values(backtest("--rate 5.1 --day 2026-07-16")) == ["510.00"]


def test_a_borrowed_rate_is_called_an_estimate(backtest):
    answer = backtest("--rate 5.1")
    assert values(answer) == ["510.00", "510.00"]
    assert "estimates: 1 in all, from 2026-07-16" in answer["notes"][0]


def test_the_price_scale_does_not_stop_a_backtest(backtest):
    answer = backtest("--rate 5.0")
    assert (answer["value"], [w["rule"] for w in answer["warnings"]]) == ("1000.00", ["price-scale"])
