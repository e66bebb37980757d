from datetime import date, datetime
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import terminal
from terminal import UserError, make_offer
from terminal.xml.offer_reader import read_offer
from tests.frames.making import flat, rules, starts
from tests.support.market import DAY, EIC, LONG_DAY, MD, RO, SHORT_DAY
from tests.support.paths import CASES

pytestmark = pytest.mark.filterwarnings("error")


def written(offer, profile=RO):
    steps = read_offer(offer.to_xml(EIC), profile).offer.steps
    return [(step.interval, step.price, step.quantity) for step in steps]


@pytest.mark.parametrize(("day", "hours"), [(DAY, 24), (SHORT_DAY, 23), (LONG_DAY, 25)])
@pytest.mark.parametrize(
    ("profile", "minutes", "zone"),
    [(RO, 15, "Europe/Bucharest"), (RO, 30, "UTC"), (RO, 60, "Asia/Kathmandu"), (MD, 60, "UTC")],
)
def test_each_row_is_bid_in_its_own_interval(profile, minutes, day, hours, zone):
    index = starts(day, minutes, profile.code, zone=zone)
    forecast = pd.Series(range(1, len(index) + 1), index)
    offer = make_offer(forecast.sample(frac=1, random_state=1), day, "sell", price=0, market=profile.code)
    assert (offer.problems, offer.day, offer.side, offer.minutes) == ([], day, "sell", minutes)
    assert written(offer, profile) == [(n, 0, n) for n in range(1, hours * 60 // minutes + 1)]
    frame = offer.to_frame()
    assert str(frame.index.tz) == profile.timezone
    assert (frame.index == index).all()
    assert written(make_offer(frame, day, "sell"), profile) == written(offer, profile)


@pytest.mark.parametrize(
    "day",
    [
        *(" 2026-06-18 ", "18.06.2026", "2026/6/18", "2026-06-18T00:00+03:00", np.datetime64("2026-06-18")),
        *(datetime.fromisoformat("2026-06-18T09:30"), pd.Timestamp("2026-06-18", tz="Europe/Bucharest")),
        *(pd.Timestamp("2026-06-17 22:00Z"), pd.Period("2026-06-18")),
    ],
)
def test_a_day_and_a_side_are_taken_as_people_write_them(day):
    offer = make_offer(flat(), day, " Sell", price="12,5", market="RO")
    assert (offer.day, written(offer)[0]) == (DAY, (1, Decimal("12.5"), 5))


@pytest.mark.parametrize("day", ["06/07/2026", "soon", None, pd.NaT, pd.Timestamp("2026-06-17 23:00Z"), 7])
def test_a_doubtful_day_is_refused(day):
    with pytest.raises(UserError, match=r"Write it|as a date"):
        make_offer(flat(), day, "sell", price=0)


@pytest.mark.parametrize("kind", ["float64", "float32", "Float64", "Float32", "object", "str"])
def test_binary_noise_is_no_decimal(kind):
    offer = make_offer(flat(0.1 + 0.2).astype(kind), DAY, "buy", price=1.1 * 3)
    assert written(offer)[0] == (1, Decimal("3.3"), Decimal("0.3"))


def test_a_float32_has_noise_of_its_own():
    single = flat(0.1).astype("float32")
    assert written(make_offer(single + np.float32(0.6), DAY, "sell", price=0))[0][2] == Decimal("0.7")
    assert rules(make_offer(single + np.float32(0.0001), DAY, "sell", price=0).problems) == ["decimals"]


def test_real_decimals_are_rounded_only_on_request():
    assert rules(make_offer(flat(1.25), DAY, "sell", price=0).problems) == ["decimals"]
    rounded = make_offer(flat(1.25), DAY, "sell", price=2.675, rounding=True)
    assert written(rounded)[0] == (1, Decimal("2.68"), Decimal("1.3"))
    assert make_offer(flat(1.255, DAY, 60, "md"), DAY, "sell", price=0, market="md").problems == []


@pytest.mark.parametrize(
    ("forecast", "advice"),
    [
        (flat().tz_localize(None), "tz_localize"),
        (flat().reset_index(drop=True), "does not hold times"),
        (flat().set_axis(pd.MultiIndex.from_product([range(2), range(48)])), "does not hold times"),
        (flat().mask(np.arange(96) == 40), r"10:00:00\+02:00 is missing \(NaN\).*fillna"),
        (flat().set_axis(starts().where(np.arange(96) > 0)), "NaT"),
        (flat(np.inf), "“inf” is not a number"),
        (flat(1e300), "is not a number"),
        (flat(True), "“True” is not a number"),
        (pd.concat([flat(), flat().iloc[:1]]), "twice"),
        (flat().shift(freq="1s"), "does not start a 15-minute"),
        (flat(5, DAY, 5), "resample"),
        (flat(5, DAY, 60).shift(freq="15min"), "does not start a 60-minute"),
        (flat(5, DAY, 60).shift(freq="30min").sample(frac=1), "does not start a 60-minute"),
        (flat(5, LONG_DAY), "No row is on 2026-06-18"),
        (flat().iloc[:0], "no rows"),
        ([5.0] * 96, "pandas Series"),
        (pd.DataFrame({"p50": flat(), "p90": flat()}), "p50, p90"),
        (pd.DataFrame({"price": flat(), "quantity": flat()}), "its own prices"),
    ],
)
def test_a_forecast_that_cannot_be_trusted_is_refused_with_advice(forecast, advice):
    with pytest.raises(UserError, match=advice):
        make_offer(forecast, DAY, "sell", price=0)


@pytest.mark.parametrize(
    ("change", "advice"),
    [
        ({"side": "sel"}, "buy or sell"),
        ({"price": None}, "price=0"),
        ({"price": float("nan")}, "not a number"),
        ({"market": "hu"}, "ro or md"),
        ({"minutes": 20}, "15, 30 or 60"),
        ({"minutes": 60}, "resample"),
        ({"market": "md"}, "resample"),
        ({"rate": 510}, "A rate is between"),
    ],
)
def test_a_wrong_argument_is_refused_with_advice(change, advice):
    with pytest.raises(UserError, match=advice):
        make_offer(flat(), DAY, **{"side": "sell", "price": 0} | change)


def test_other_days_are_passed_over_and_zero_is_no_bid():
    week = flat(0.0, date(2026, 6, 17), days=3)
    week.iloc[[0, 100, -1]] = np.nan, 2, 3
    assert written(make_offer(week, DAY, "sell", price=0)) == [(5, 0, 2)]


def test_stamps_with_two_offsets_are_read_as_a_csv_file_gives_them():
    forecast = flat(1, LONG_DAY, zone="Europe/Bucharest")
    assert len(written(make_offer(forecast.rename(str), LONG_DAY, "sell", price=0))) == 100


def test_the_hour_that_a_romanian_day_lacks_is_named():
    forecast = pd.Series(1, pd.date_range("2026-06-18", periods=24, freq="h", tz="Europe/Bucharest"))
    with pytest.warns(UserWarning, match="no rows for 23:00–24:00 CET"):
        offer = make_offer(forecast, DAY, "sell", price=0, rate=5.1)
    assert (len(written(offer)), rules(offer.warnings)) == (23, ["missing-intervals"])


def test_hours_are_split_on_request():
    with pytest.warns(UserWarning, match="split"):
        assert len(written(make_offer(flat(5, DAY, 60), DAY, "sell", price=0, minutes=15))) == 96


def test_the_length_of_scattered_rows_is_never_guessed():
    bids = pd.DataFrame({"price": 0, "quantity": 1}, starts(DAY, 60)[[3, 9, 11]])
    assert rules(make_offer(bids, DAY, "sell").problems) == ["resolution"]
    quarters = make_offer(bids, DAY, "sell", minutes=15)
    assert [interval for interval, *_ in written(quarters)] == [13, 37, 45]
    assert written(make_offer(quarters.to_frame(), DAY, "sell")) == written(quarters)


def test_a_frame_that_was_averaged_into_hours_is_not_taken_for_quarters():
    frame = make_offer(flat(), DAY, "sell", price=0).to_frame().resample("h").mean()
    assert make_offer(frame, DAY, "sell").minutes == 60
    assert rules(make_offer(frame.iloc[[0, 1, 5]], DAY, "sell").problems) == ["resolution"]


@pytest.mark.parametrize(("side", "prices"), [("sell", [-5, 90]), ("buy", [90, -5])])
def test_a_frames_pairs_are_sorted_for_the_side(side, prices):
    bids = pd.DataFrame({"Price": [90, -5, None], "Quantity": [1, 1, 0]}, starts()[[1, 1, 2]])
    assert written(make_offer(bids, DAY, side)) == [(2, price, 1) for price in prices]


@pytest.mark.parametrize(
    ("prices", "quantity", "rule"),
    [
        ([1, 1], 1, "not-monotone"),
        ([1], -1, "bad-quantity"),
        ([1], 0, "malformed"),
        ([30000], 1, "price-scale"),
        ([1], 100000, "volume-limit"),
        (range(33), 1, "too-many-pairs"),
    ],
)
def test_a_faulty_offer_is_never_written(prices, quantity, rule):
    bids = pd.DataFrame({"price": prices, "quantity": quantity}, starts()[[1] * len(prices)])
    offer = make_offer(bids, DAY, "sell", rate=5.1)
    assert rules(offer.problems) == [rule]
    offer.problems.clear()
    with pytest.raises(UserError, match="Mend the offer"):
        offer.to_xml(EIC)


def test_a_wild_price_is_pointed_out_without_a_rate():
    with pytest.warns(UserWarning, match="off the scale"):
        assert rules(make_offer(flat(), DAY, "buy", price=60000).warnings) == ["no-rate", "unusual-price"]


def test_a_file_is_read_and_written_again_as_the_next_version():
    path = CASES / "offers/sell-long-day.xml"
    offer, before = terminal.read_offer(str(path)), read_offer(path.read_bytes(), RO)
    after = read_offer(offer.to_xml(EIC.lower()), RO)
    assert (after.offer, after.version, after.sender) == (before.offer, before.version + 1, EIC)
    assert read_offer(offer.to_xml(EIC, version=np.int64(7)), RO).version == 7
    frame = offer.to_frame()
    assert frame["block"].isna().sum() == len(before.offer.steps)
    with pytest.raises(UserError, match="cannot bid blocks"):
        make_offer(frame, LONG_DAY, "sell")
    with pytest.raises(UserError, match="check character"):
        offer.to_xml("30XROSOLAR-----C")
    with pytest.raises(UserError, match="whole number"):
        offer.to_xml(EIC, version=1.5)


def test_a_files_own_block_needs_its_definition():
    content = (CASES / "offers/sell-long-day.xml").read_bytes().replace(b"Bloc_Baza", b"Mine")
    assert rules(terminal.read_offer(content).problems) == ["unknown-block"]
    assert terminal.read_offer(content, blocks={"Mine": "10:00-22:00"}).problems == []


def test_a_files_faults_come_all_at_once_with_their_lines():
    offer = terminal.read_offer(CASES / "offers/sell-five-faults.xml", rate=5.1)
    assert rules(offer.problems) == [
        "bad-interval",
        "block-quantity",
        "decimals",
        "not-monotone",
        "price-scale",
    ]
    assert all(problem["line"] for problem in offer.problems)
    assert offer.to_frame().index.isna().sum() == 1
    assert "5 faults" in repr(offer)


def test_what_is_no_offer_has_a_problem_and_no_frame(tmp_path):
    junk = terminal.read_offer(b"junk")
    assert (rules(junk.problems), junk.day) == (["malformed"], None)
    with pytest.raises(UserError, match="Mend the offer"):
        junk.to_frame()
    with pytest.raises(UserError, match="There is no file"):
        terminal.read_offer(tmp_path / "absent.xml")
