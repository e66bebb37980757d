import pickle
import runpy
import subprocess
import sys
from datetime import date

import numpy as np
import pandas as pd
import pytest

import terminal
from terminal import UserError, backtest, make_offer, read_prices
from terminal.frames.prices import days_of, series_of
from tests.feeds import samples
from tests.frames.making import flat, starts
from tests.support.market import DAY, LONG_DAY, SHORT_DAY
from tests.support.paths import CASES, ROOT, shared

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def offer():
    return make_offer(flat(2.0), DAY, "sell", price=100)


@pytest.mark.parametrize(("day", "count"), [(DAY, 96), (SHORT_DAY, 92), (LONG_DAY, 100)])
def test_a_price_file_becomes_a_series_and_back(day, count):
    prices = read_prices(samples.opcom_csv(day, count))
    assert (prices.index == starts(day)).all()
    assert str(prices.index.tz) == "Europe/Brussels"
    assert prices.attrs == {"market": "ro", "currency": "RON", "simulated": False}
    (found,) = days_of(prices.tz_convert("Asia/Tokyo").iloc[::-1])
    assert (found.day, found.minutes, found.prices) == (day, 15, samples.ramp(count))


def test_moldovas_clock_changes_at_three_whatever_the_system_says():
    starts(LONG_DAY, 60, "md", zone="Europe/Chisinau").hour  # noqa: B018 (pandas caches the system's rules)
    series = series_of(range(25), LONG_DAY, 60, "md")
    for kept in (series, pickle.loads(pickle.dumps(series))):
        assert list(kept.index.hour[:6]) == [0, 1, 2, 3, 3, 4]
        assert [day.currency for day in days_of(kept)] == ["MDL"]


def test_each_day_keeps_its_resolution():
    prices = pd.concat([flat(1, DAY, 60), flat(1, LONG_DAY, 15)])
    assert [day.minutes for day in days_of(prices, "ro")] == [60, 15]


def test_a_day_that_a_file_holds_in_part_is_named():
    rows = "".join(f"{start.isoformat()},7\n" for start in starts(DAY, 60, days=2)[:-3])
    with pytest.warns(UserWarning, match="2026-06-19"):
        assert len(read_prices(f"Time,Price [RON/MWh]\n{rows}".encode())) == 24


def test_imbalance_prices_are_not_taken_for_day_ahead_ones():
    with pytest.raises(UserError, match="holds imbalance prices"):
        read_prices(b'<Balancing_MarketDocument xmlns="urn:any"/>')


def test_an_open_question_names_its_keyword():
    rows = "".join(f"03/04/2026 {hour:02}:00,7\n" for hour in range(24))
    sheet = f"Time (CET),Price [RON/MWh]\n{rows}".encode()
    with pytest.raises(UserError, match="date_order='day-first'"):
        read_prices(sheet)
    assert read_prices(sheet, date_order="Day-first").index[0].date() == date(2026, 4, 3)
    with pytest.raises(UserError, match="Choose from: 'day-first'"):
        read_prices(sheet, date_order="dmy")
    with pytest.raises(UserError, match="no option “dayfirst”"):
        read_prices(sheet, dayfirst=True)


def test_a_backtest_has_a_row_for_each_base_interval(offer):
    result = backtest(offer, read_prices(samples.opcom_csv(LONG_DAY, 100)))
    assert list(result.columns) == ["price", "quantity", "energy", "value"]
    assert (result.index == starts(LONG_DAY)).all()
    assert result.iloc[[0, 8]].to_numpy().tolist() == [[-10.25, 0, 0, 0], [109.75, 2, 0.5, 54.875]]
    assert not np.signbit(result["value"]).any()
    assert any("twice" in note for note in result.attrs["notes"])


def test_a_backtest_gives_the_known_answer():
    prices = read_prices(shared("data/prices/opcom-ro-2025-10-26.csv"))
    result = backtest(terminal.read_offer(CASES / "offers/sell-for-backtest.xml"), prices)
    assert result[["energy", "value"]].sum().round(2).tolist() == [64, 39102.92]


def test_days_that_another_clock_cut_are_left_out_by_name(offer):
    with pytest.warns(UserWarning, match="left out") as told:
        assert len(backtest(offer, flat(200.0, DAY, 60, days=3).iloc[2:-1])) == 96
    assert len(told) == 2


@pytest.mark.parametrize(
    ("prices", "advice"),
    [
        (flat().tz_localize(None), "tz_localize"),
        (flat().mask(np.arange(96) == 3), "NaN"),
        (flat().iloc[:-4], "no prices for 23:00–24:00"),
        (flat(5, days=3).drop(starts(days=3)[100]), "2026-06-19 has no prices for 01:00–01:15"),
        (flat(5, days=3).drop(starts(days=3)[95]), "2026-06-18 has no prices for 23:45–24:00"),
        (pd.concat([flat(), flat()]), "twice"),
        (flat(5, DAY, 5), "resample"),
        (series_of([1] * 24, DAY, 60, "md"), "of the market “md”"),
        ("prices.csv", "read_prices"),
    ],
)
def test_prices_that_cannot_be_trusted_are_refused_with_advice(offer, prices, advice):
    with pytest.raises(UserError, match=advice):
        backtest(offer, prices)


def test_euros_are_never_taken_for_lei(offer):
    with pytest.warns(UserWarning, match="names no currency"):
        unnamed = read_prices(samples.opcom_xml())
    with pytest.raises(UserError, match='currency="RON"'):
        backtest(offer, unnamed)
    euros = pd.concat(read_prices(samples.opcom_xml(date(2026, 3, n)), currency="eur") for n in (4, 5))
    with pytest.raises(UserError, match="rate="):
        backtest(offer, euros)
    with pytest.raises(UserError, match="delivery day 2026-03-05"):
        backtest(offer, euros, rate={"2026-03-04": 5})
    rates = pd.Series([5, 6], pd.date_range("2026-03-04", periods=2))
    assert backtest(offer, euros, rate=rates)["price"].iloc[[0, 96]].tolist() == [-51.25, -61.5]
    assert backtest(offer, euros, rate=5)["price"].iloc[96] == -51.25


def test_a_faulty_offer_is_not_backtested_but_the_scale_plays_no_part():
    with pytest.raises(UserError, match="too many decimals"):
        backtest(make_offer(flat(1.25), DAY, "buy", price=9), flat())
    assert backtest(make_offer(flat(1), DAY, "buy", price=99999, rate=5), flat())["energy"].sum() == 24


def test_the_example_runs(tmp_path, monkeypatch, capsys):
    prices, saved = tmp_path / "prices.csv", tmp_path / "offer.xml"
    prices.write_bytes(samples.opcom_csv())
    monkeypatch.setattr(sys, "argv", ["", str(prices), str(saved)])
    runpy.run_path(str(ROOT / "examples/solar_offer.py"))
    assert capsys.readouterr().out == "70.0 MWh for 49157.50 RON\n"
    assert len(terminal.read_offer(saved).to_frame()) == 24


def test_the_client_loads_without_pandas():
    """import-linter holds the same for the commands and the window."""
    program = "import sys, terminal; terminal.Client; terminal.read_book; print('pandas' in sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True, check=True
    )
    assert done.stdout.strip() == "False"
