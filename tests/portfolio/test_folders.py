"""Which file is an asset's forecast, and what is said of one that is missing, stale, partial or shifted."""

from dataclasses import replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from pathlib import Path

import pytest

from terminal.desk.portfolio.arrivals import arrivals
from terminal.desk.portfolio.assets import ForecastFolder
from terminal.desk.portfolio.by_hand import give_forecasts, leave_out, take_back_figures, typed_forecast
from terminal.desk.portfolio.folders import look_in_folders
from terminal.desk.portfolio.forecast_files import day_in_name
from terminal.desk.portfolio.forecasts import known_at_the_gate
from terminal.desk.portfolio.readiness import readiness_of
from terminal.desk.portfolio.settings import keep_asset
from terminal.desk.portfolio.totals import summed_forecast
from terminal.errors import UserError
from terminal.market.offer import Side
from terminal.sheets.options import ImportOptions, Unit
from terminal.sheets.series import DaySeries
from tests.support.live import Live, moment
from tests.support.market import DAY, LONG_DAY, SHORT_DAY
from tests.support.portfolio import add_asset, deliver, sheet, sunny

EVE, NEXT = DAY - timedelta(1), DAY + timedelta(1)


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    with Live(tmp_path_factory.mktemp("home")) as live:
        yield live


class Park:
    def __init__(self, live, folder, kind="solar", **more):
        live.go_to(EVE, "09:00")
        self.live, self.desk, self.files = live, live.desk, live.desk.files.portfolio
        for old in self.files.read().assets:
            self.files.remove_asset(old.id)
        self.asset = add_asset(live.desk, "South", kind, folder=folder, **more)

    def gets(self, text, time="07:00", name="forecast.csv", on=EVE):
        deliver(self.asset, text, moment(on, time), name)

    def types(self, text, first, last, day=DAY):
        series = typed_forecast(self.asset, self.desk.profile, day, range(first, last + 1), text)
        give_forecasts(self.desk, self.asset, [series])

    def change(self, **changes):
        self.asset = replace(self.asset, **changes)
        self.files.save_asset(self.asset, EVE)

    def look(self, day=DAY):
        look_in_folders(self.files, self.desk.profile, day, self.live.wall.now)
        return readiness_of(self.desk, day).assets[0]

    def says(self, day=DAY):
        found = self.look(day)
        return " ".join(map(str, [found.state, *found.remarks]))


@pytest.fixture
def park(shared, tmp_path):
    return Park(shared, tmp_path)


@pytest.fixture
def wind(shared, tmp_path):
    return Park(shared, tmp_path, "wind")


def stamped(day, hours, heading="Time (Ora României)"):
    start = datetime.combine(day, datetime.min.time())
    return f"{heading};MW\n" + "".join(
        f"{start + timedelta(hours=h):%Y-%m-%d %H:%M};{mw}\n" for h, mw in hours
    )


def test_the_newest_file_for_the_day_counts_and_its_change_is_told(wind):
    wind.gets(sheet([4] * 96, EVE), on=EVE - timedelta(1), name="old.csv")
    wind.look(EVE)
    wind.gets(sheet([5] * 96), "07:00", "a.csv")
    assert str(wind.look().change) == "120.0 MWh, +24.0 MWh (+25 %) against the day before."
    wind.gets(sheet([5] * 40 + [1] * 4 + [5] * 52), "08:00", "b.csv")
    wind.gets(sheet([9] * 96, NEXT), "08:30", "c.csv")
    wind.gets("junk", "08:40", "~$b.csv")
    wind.gets("junk", "08:40", "d.csv.part")
    found = wind.look()
    assert (found.state, found.forecast.file) == ("ready", "b.csv")
    assert str(found.change) == (
        "116.0 MWh, -4.0 MWh (-3 %) against the last forecast. "
        "The largest change is -4.00 MW, at 10:00–10:15."
    )
    Path(wind.asset.folder.path, "b.csv").unlink()
    assert wind.look().forecast.file == "a.csv"


def test_a_missing_forecast_is_named_and_is_not_zero(park):
    assert "missing There is no forecast for 2026-06-18. There is no sheet" in park.says()
    park.gets(sheet(sunny(8, EVE), EVE))
    assert "forecast.csv, is for another day" in park.says()
    assert summed_forecast(park.desk.files, park.desk.profile, DAY, Side.SELL) == (None,) * 96
    leave_out(park.files, park.asset, DAY)
    park.gets(sheet(sunny(8)), "08:00")
    assert park.look().state == "left-out"


def test_yesterdays_forecast_for_tomorrow_is_stale(wind):
    wind.gets(sheet([5] * 96), "10:00", on=EVE - timedelta(1))
    assert "stale The forecast is stale: it is from 2026-06-16 10:00" in wind.says()
    wind.change(fresh_hours=30)
    wind.live.go_to(NEXT, "09:00")  # it does not age after its gate
    assert wind.says() == "ready"


def test_a_file_without_dates_needs_a_day_from_its_name_or_from_her(wind):
    wind.gets(sheet([5] * 96, None))
    assert "faulty forecast.csv names no day" in wind.says()
    wind.change(folder=replace(wind.asset.folder, saved_the_day_before=True))
    assert (wind.says(), wind.look(NEXT).state) == ("ready", "missing")
    wind.gets(sheet([5] * 96, None), on=DAY)  # the provider has only saved it again
    wind.live.go_to(DAY, "09:00")
    assert "same figures as that for the day before" in wind.says(NEXT)


@pytest.mark.parametrize(
    "name",
    [
        "sud_2026-06-18.csv",
        "18.06.2026 sud.xlsx",
        "p_20260617_20260618.csv",
        "s_2026_06_18.csv",
        "18 iunie 2026.csv",
    ],
)
def test_the_day_in_a_name(name):
    assert day_in_name(name) == DAY


def test_the_rows_outrank_the_name(wind):
    wind.gets(sheet([5] * 96, None), name=f"{EVE}.csv")
    assert wind.look().state == "missing"
    wind.gets(sheet([5] * 96), name=f"{EVE}.csv")
    assert wind.says() == "ready"


def test_no_cut_of_a_file_passes_as_whole(wind):
    whole = sheet([5.25] * 96)
    wind.gets(whole, "06:00", "first.csv")
    wind.files.accept_forms({wind.asset.id: wind.look().forecast.form})
    like_longer_rows = (whole.index(f"{DAY};{number};") for number in (25, 49))
    for length in (*range(0, 45, 9), *range(700, 720), *range(len(whole) - 8, len(whole)), *like_longer_rows):
        wind.gets(whole[:length], "08:00", f"{length}.csv")
        assert wind.look().state != "ready", whole[:length][-30:]
        Path(wind.asset.folder.path, f"{length}.csv").unlink()


def test_a_file_that_is_still_growing_is_waited_for(wind):
    wind.gets(sheet([5] * 96), "08:59:59")
    assert wind.says() == "arriving forecast.csv is still being written."
    wind.live.go_to(EVE, "09:00:05")
    assert wind.says() == "ready"


def test_a_broken_newer_file_or_a_lost_folder_casts_doubt_on_the_older_forecast(wind, tmp_path):
    wind.gets(sheet([5] * 96))
    wind.gets(b"PK\x03\x04 half a workbook", "08:00", "new.xlsx")
    assert wind.says().startswith("doubtful A newer forecast may have been missed. new.xlsx")
    tmp_path.rename(tmp_path.with_name("unplugged"))
    assert "may have been missed. Cannot read" in wind.says()


def test_an_empty_cell_is_a_gap_but_a_solar_night_is_not(park):
    day = sunny(8)
    park.gets(sheet([mw or "" for mw in day]).replace(f";50;{day[49]}", ";50;"))
    assert "12:15–12:30" in park.says()
    winter = date(2026, 2, 1)
    park.gets(sheet([mw or "" for mw in sunny(8, winter)], winter))
    assert park.look(winter).state == "ready"


@pytest.mark.parametrize(("late", "said"), [(60, "behind the sun"), (-60, "ahead of the sun"), (15, "ready")])
@pytest.mark.parametrize("minutes", [15, 60])
def test_a_solar_day_on_the_wrong_clock_is_doubted(park, late, said, minutes):
    park.gets(sheet(sunny(8, minutes=minutes, late=late)))
    assert said in park.says()


def test_the_last_hour_of_a_romanian_day_comes_from_the_next_file(wind):
    wind.gets(stamped(DAY, enumerate([1] + [2] * 23)), name="a.csv")
    assert wind.says() == "partial The forecast lacks 23:00–24:00."
    wind.gets(stamped(NEXT, enumerate([3] + [4] * 23)), "07:01", "b.csv")
    assert wind.look().forecast.values == (2,) * 92 + (3,) * 4


@pytest.mark.parametrize(("day", "hours"), [(SHORT_DAY, 23), (LONG_DAY, 25)])
def test_a_clock_change_needs_its_own_length(wind, day, hours):
    wind.live.go_to(eve := day - timedelta(1), "09:00")
    wind.gets(sheet([1] * 92 + [0] * 4, day), on=eve)
    assert "made for a day of another length" in wind.says(day)
    wind.gets(sheet([n / 10 for n in range(hours)], day), "08:00", on=eve)
    assert wind.look(day).forecast.values == tuple(Decimal(n // 4) / 10 for n in range(hours * 4))


def test_a_wrong_unit_is_caught_and_her_answer_is_remembered(wind):
    wind.gets(sheet([900] * 96, heading="Prognoza"))
    assert "faulty The forecast reaches 900.0 MW, and 10.0 MW are installed" in wind.says()
    wind.change(options=ImportOptions(unit=Unit.KW))
    assert set(wind.look().forecast.values) == {Decimal("0.9")}
    wind.files.accept_forms({wind.asset.id: wind.look().forecast.form})
    wind.gets(sheet([900] * 96, heading="Energie"), "08:00")
    assert "laid out unlike the earlier files" in wind.says()


def test_her_own_figures_fill_a_gap(wind):
    wind.gets(sheet([5] * 92 + [""] * 4))
    assert wind.look().state == "partial"
    give_forecasts(wind.desk, wind.asset, [DaySeries(DAY, 60, (None,) * 23 + (Decimal(3),))])
    assert (wind.says(), wind.look().forecast.values) == ("ready", (5,) * 92 + (3,) * 4)
    with pytest.raises(UserError, match="Check the unit"):
        give_forecasts(wind.desk, wind.asset, [DaySeries(DAY, 60, (Decimal(3000),) * 24)])


@pytest.mark.parametrize(("first", "last"), [(45, 48), (35, 57)])
def test_typing_for_a_solar_park_changes_no_other_interval(park, first, last):
    winter = date(2026, 12, 21)
    park.gets(sheet([0] * 28 + [1] * 34 + [0] * 34, winter))
    expected = list(park.look(winter).forecast.values)
    park.types("0", first, last, winter)
    expected[first - 1 : last] = [0] * (last - first + 1)
    assert list(park.look(winter).forecast.values) == expected


def test_she_need_not_type_the_night_and_only_the_twilight_beside_her_figures_is_zero(park):
    park.types("0", 45, 48, winter := date(2026, 12, 21))
    assert {29, 34, 58, 62} < set(park.look(winter).forecast.gaps)
    park.gets(sheet(sunny(8)), on=EVE - timedelta(2))
    assert park.look().state == "stale"
    park.types("4", 12, 84)
    assert (park.says(), park.look().forecast.values) == ("ready", (0,) * 11 + (4,) * 73 + (0,) * 12)


def test_a_corrected_mapping_or_folder_counts_under_her_figures(wind, tmp_path):
    wind.gets(sheet([5] * 96, heading="Prognoza"))
    wind.look()
    wind.types("3", 1, 4)
    wind.change(options=ImportOptions(unit=Unit.KW))
    assert wind.look().forecast.values == (3,) * 4 + (Decimal("0.005"),) * 92
    wind.change(folder=ForecastFolder(str(tmp_path / "other")))
    assert wind.look().forecast.gaps == list(range(5, 97))


@pytest.mark.parametrize(
    ("values", "age", "said"),
    [
        (sunny(8), 1, "is stale"),
        ([0] * 96, 0, "zero all day"),
        ([0] * 44 + [""] * 4 + [0] * 48, 0, "zero all day"),
        ([0.01] * 96, 0, "never exceeds"),
        (sunny(8, late=60), 0, "behind the sun"),
    ],
)
def test_a_typed_hour_lifts_no_doubt_from_the_rest(park, values, age, said):
    park.gets(sheet(values), on=EVE - timedelta(age))
    park.look()
    park.types("3", 45, 48)
    assert said in park.says()


def test_a_typed_hour_lifts_no_doubt_about_the_file(wind):
    wind.gets(sheet([5] * 96, EVE), name="eve.csv")
    wind.files.accept_forms({wind.asset.id: replace(wind.look(EVE).forecast.form, shape="another")})
    wind.gets(sheet([5] * 96))
    wind.gets(b"PK\x03\x04 half a workbook", "08:00", "new.xlsx")
    before = wind.says()
    wind.types("3", 1, 4)
    assert wind.says() == before
    assert all(doubt in before for doubt in ("day before", "laid out unlike", "may have been missed"))


@pytest.mark.parametrize("last", [4, 96])
def test_a_file_that_comes_after_her_figures_is_named_whatever_its_stamp(wind, last):
    wind.gets(sheet([5] * 96))
    wind.look()
    wind.types("3", 1, last)
    wind.live.go_to(EVE, "09:10")
    wind.gets(sheet([6] * 96), "08:50")
    (news,) = arrivals(wind.files, wind.desk.profile, DAY, wind.live.wall.now)
    assert "forecast.csv was read after you gave your own figures for 00:00–" in str(news)
    assert wind.look().forecast.values == (3,) * last + (6,) * (96 - last)
    wind.types("2", 9, 12)
    assert wind.look().state == "doubtful"
    wind.types("3", 1, last)
    assert wind.says() == "ready"
    take_back_figures(wind.files, wind.asset, DAY)
    assert (wind.says(), wind.look().forecast.values) == ("ready", (6,) * 96)


def test_her_figures_outlast_many_files_and_a_backtest_has_only_those_from_before_the_gate(wind):
    wind.types("3", 1, 4)
    for minute in range(26):
        wind.gets(sheet([5] * 96), f"08:{minute:02}")
        wind.look()
    wind.live.go_to(EVE, "18:00")
    wind.types("1", 5, 8)
    record = wind.look().record
    assert record.current.values == (3,) * 4 + (1,) * 4 + (5,) * 88
    assert known_at_the_gate(record, DAY, wind.desk.profile).values == (3,) * 4 + (5,) * 92


def test_two_assets_in_one_folder_need_their_own_files(wind, tmp_path):
    north = add_asset(wind.desk, "North", "wind", folder=ForecastFolder(str(tmp_path), "north"))
    wind.gets(sheet([5] * 96), "07:00", "south.csv")
    wind.gets(sheet([2] * 96), "07:05", "NORTH.csv")
    wind.look()
    assert [one.asset for one in readiness_of(wind.desk, DAY).in_doubt] == [north]
    wind.change(folder=ForecastFolder(str(tmp_path), "s*.csv"))
    wind.look()
    assert set(summed_forecast(wind.desk.files, wind.desk.profile, DAY, Side.SELL)) == {7}


def test_days_across_the_columns(wind):
    rows = "".join(f"{hour};1;{hour / 10};3\n" for hour in range(1, 25))
    wind.gets(f"Prognoza MW\nOra;17.06.2026;18.06.2026;19.06.2026\n{rows}")
    assert wind.look().forecast.values[::4] == tuple(Decimal(hour) / 10 for hour in range(1, 25))
    assert wind.look(NEXT + timedelta(1)).state == "missing"


def test_a_new_folder_takes_back_only_the_days_to_come(wind, tmp_path):
    for day in (EVE, DAY):
        wind.gets(sheet([day.day / 10] * 96, day), name=f"{day}.csv")
        wind.look(day)
    keep_asset(wind.desk, replace(wind.asset, folder=ForecastFolder(str(tmp_path / "other"))))
    assert [bool(wind.files.day(wind.asset.id, day).current) for day in (EVE, DAY)] == [True, False]


def test_typed_figures_must_fit_their_period(wind):
    def typed(text, period=range(5, 13)):
        return typed_forecast(wind.asset, wind.desk.profile, DAY, period, text).values[3:13]

    assert typed("1,5\r\n2\r\n") == (None, *[Decimal("1.5")] * 4, *[2] * 4, None)
    for text, period, said in (("1\n2", range(6, 14), "1, 8"), ("1\n\n2\n3", range(5, 13), "Figure 2")):
        with pytest.raises(UserError, match=said):
            typed(text, period)
