"""The import of a sheet, as a trader uses it."""

from decimal import Decimal

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from terminal.exchange.api.day_ahead.offers import ListOffers
from terminal.market.calendar import ONE_DAY
from terminal.market.offer import Side
from terminal.models.tints import Tint
from terminal.sheets.options import ImportOptions, Layout
from terminal.views.day_ahead.upload import Upload
from terminal.views.position.screen import PositionScreen
from terminal.views.prices.history import PriceHistory
from tests.support.dropping import drop
from tests.support.market import DAY, accepted, offer
from tests.support.user import cells


@pytest.fixture
def sheet(tmp_path):
    def write(text, name="forecast.csv"):
        (path := tmp_path / name).write_text(text, encoding="utf-8")
        return path

    return write


def open_editor(user, minutes=60, day=DAY):
    user.window.open_editor(offer(day=day, minutes=minutes).key)
    user.settle()


def bids(user):
    return user.tab.editing.assessment.offer


def pick(user, menu, text):
    next(item for item in menu.actions() if item.text().startswith(text)).trigger()
    menu.close()
    user.settle()


def say_of_column(user, column, text):
    user.click_cell(user.front.sheet, 1, column)
    pick(user, QApplication.activePopupWidget(), text)


def tints(user, row):
    model = user.front.sheet.model()
    return [model.index(row, c).data(Qt.ItemDataRole.BackgroundRole) for c in range(model.columnCount())]


def drawn(user):
    return {series.name: [float(value) for value in series.values] for series in user.front.chart.series}


def test_only_what_is_open_is_asked_and_the_second_morning_asks_nothing(user, sheet, market):
    path = sheet("Time;Forecast (kW)\n10:00;1.540\n10:15;2.560\n")
    open_editor(user, 15)
    user.press("Ctrl+I")
    user.pick_file(path)
    assert not user.button("Import").isEnabled()
    assert "could mean 1.54 or 1540" in user.front.question.text()
    user.click("Comma")
    assert "(2 in all)" in user.front.question.text()
    assert "⚠" not in user.front.remarks.toPlainText()
    user.click("Round them")
    user.type("-5")
    assert "The times were read as CET" in user.front.question.text()
    user.click("Romanian time")
    pick(user, user.button("Clock: Romanian time (your answer)").menu(), "Take my answer back")
    pick(user, user.button("Clock: CET (assumed)").menu(), "Romanian time")
    assert cells(user.front.bids) == [
        ["37", "09:00–09:15", "-5.00", "1.5"],
        ["38", "09:15–09:30", "-5.00", "2.6"],
    ]
    user.click("Import")
    user.press("Ctrl+S", "Return")
    assert [version.energy for version in market.trader.call(ListOffers())] == [Decimal("1.025")]

    open_editor(user, 15, DAY + ONE_DAY)
    drop(user, path)
    assert "No question is left" in user.front.question.text()
    user.press("Return")
    assert bids(user) == offer((37, "-5", "1.5"), (38, "-5", "2.6"), minutes=15, day=DAY + ONE_DAY)
    user.press("Ctrl+Z")
    assert not bids(user).steps

    drop(user, path)
    user.click("Forget my answers")
    assert "could mean" in user.front.question.text()


def test_the_mapping_is_painted_and_a_click_on_a_column_changes_it(user, sheet, market):
    accepted(market.trader, offer((11, "0", "9"), day=DAY + ONE_DAY))
    open_editor(user)
    drop(user, sheet("Ora;Temperatura;Solar;Eolian\n10:00;21;2;5\n11:00;23;3;4\n"))
    assert tints(user, 1) == [Tint.ACCENT.colour, None, Tint.NOTE.colour, Tint.NOTE.colour]
    say_of_column(user, 2, "This is the quantity")
    assert tints(user, 1) == [Tint.ACCENT.colour, None, Tint.GOOD.colour, None]
    assert drawn(user)["This sheet"][9:13] == [0, 2, 3, 0]
    assert drawn(user)["Your usual day"][39:45] == [0, 9, 9, 9, 9, 0]
    say_of_column(user, 3, "Add this to the quantity")
    user.fill("Price of a forecast", "0\n")
    assert bids(user) == offer((11, "0", "7"), (12, "0", "7"))


def test_the_quantity_column_is_in_sight_however_far_right_it_is(user, sheet):
    open_editor(user)
    drop(user, sheet("Ora" + ";Observații lungi" * 12 + ";MW\n10:00" + ";text" * 12 + ";2\n"))
    view = user.front.sheet
    for column in (0, 13):
        assert view.viewport().rect().contains(view.visualRect(view.model().index(1, column)))


def test_a_second_sheet_replaces_the_draft_or_adds_to_it_as_she_says(user, sheet):
    open_editor(user)
    drop(user, sheet("Interval;Preț;MW\n11;0;2\n12;0;3\n", "solar.csv"))
    user.click("Import")
    drop(user, wind := sheet("Interval;Preț;MW\n11;0;5\n11;-10;1\n", "wind.csv"))
    assert drawn(user)["Both, if you add"][10:12] == [8, 3]
    user.press("Return")
    user.click("Add")
    assert bids(user) == offer((11, "-10", "1"), (11, "0", "7"), (12, "0", "3"))
    drop(user, wind)
    user.click("Replace")
    assert bids(user) == offer((11, "-10", "1"), (11, "0", "5"))


def test_the_hour_that_a_romanian_day_lacks_is_named_and_the_next_days_file_fills_it(user, sheet):
    def day(date, megawatts):
        return "Ora României;Preț;MW\n" + "".join(
            f"{date} {hour:02}:00;0;{megawatts}\n" for hour in range(24)
        )

    open_editor(user)
    drop(user, sheet(day(DAY, 2)))
    assert "lacks 23:00–24:00 CET" in user.front.question.text()
    user.click("Fill it from")
    user.pick_file(sheet(day(DAY + ONE_DAY, 7), "next.csv"))
    assert "No question is left" in user.front.question.text()
    user.click("Import")
    assert [step.quantity for step in bids(user).steps] == [2] * 23 + [7]


def test_a_sheet_dropped_anywhere_goes_to_the_import(user, sheet):
    path = sheet("Interval;Preț;MW\n11;900;2\n")
    user.window.open_screen(Upload)
    drop(user, path)
    user.choose("Side", "Buy")
    user.choose("Resolution", "60")
    user.click("Open")
    user.click("Import")
    assert bids(user) == offer((11, "900", "2"), side="buy")

    user.window.open_screen(Upload).add_files([path])
    user.settle()
    assert f"Import into Buy {DAY}, 60 min" in user.words()
    user.click("Another offer")
    assert "Which offer is the sheet for?" in user.words()


def test_answers_that_the_first_release_kept_are_still_found(user, sheet, market):
    with market.trader.files.changing_habits() as habits:
        answers = ImportOptions(timezone="Europe/Bucharest", price=Decimal(3), layout=Layout.FORECAST)
        habits.import_options = {"sell/e9f11a0e1438f47d": answers, "sell/b1877849ffa6cce1": answers}
    for heading in ("Time;Forecast (MW)", ";Solar"):
        open_editor(user)
        drop(user, sheet(f"{heading}\n11:00;2\n12:00;3\n"))
        user.click("Import")
        assert bids(user) == offer((11, "3", "2"), (12, "3", "3"))
        user.press("Ctrl+Z")


def test_a_second_forecast_can_be_added_to_the_position(user, sheet, market):
    user.window.open_screen(PositionScreen, DAY)
    user.settle()
    for verb in ("Import", "Add"):
        user.tab._import(Side.SELL)
        user.settle()
        user.pick_file(sheet("Interval;MW\n41;2\n"))
        assert user.front.windowTitle() == "Production: the forecast for 2026-06-18"
        user.click(verb)
    assert market.trader.files.forecast(DAY, Side.SELL).load().megawatts[39:42] == (0, 4, 0)


def test_a_file_of_prices_is_asked_about_one_question_at_a_time(user, sheet):
    user.window.open_screen(PriceHistory)
    user.click("Import files")
    user.pick_file(sheet("Day,Interval,Price\n" + "".join(f"03/04/2026,{n},{n}\n" for n in range(1, 25))))
    user.click("Day first")
    user.click("EUR")
    assert "Days of prices kept: 1." in user.words()
