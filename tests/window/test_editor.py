import shutil
from decimal import Decimal

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from terminal.desk.company_files import Forecast
from terminal.desk.offers.assessment import assess
from terminal.desk.offers.draft import GridForm, Proposal
from terminal.exchange.api.day_ahead.offers import ListOffers
from terminal.exchange.api.trail import ListAudit
from terminal.market.calendar import ONE_DAY
from terminal.market.offer import Side
from terminal.xml.offer_reader import read_offer
from terminal.xml.offer_writer import write_offer
from tests.support.dropping import drop
from tests.support.market import DAY, LONG_DAY, RO, TERMS, accepted, offer
from tests.support.user import cells

SHIFT = Qt.KeyboardModifier.ShiftModifier


def open_editor(user, minutes=60, day=DAY, side="sell"):
    user.window.open_editor(offer(day=day, minutes=minutes, side=side).key)
    user.settle()
    return user.tab


def bids(user):
    return user.tab.editing.assessment.offer


def paste(user, text):
    QApplication.clipboard().setText(text)
    user.press("Ctrl+V")


def test_the_grid_works_by_keyboard_as_a_spreadsheet_does(user):
    grid = open_editor(user).steps.grid
    user.type("100\n2,5\n")
    user.press("Up", "Shift+Down", "Shift+Down", "Ctrl+D")
    assert bids(user) == offer(*((n, "100", "2.5") for n in (1, 2, 3)))
    user.press("Ctrl+K")
    user.type("200\n")
    user.press("Ctrl+L")
    user.type("-25\n")
    user.press("Ctrl+X")
    assert bids(user) == offer()
    user.click_cell(grid, 10, 1)
    user.press("Ctrl+V")
    assert bids(user) == offer(*((n, "75", "5") for n in (10, 11, 12)))
    user.press("Del", "Ctrl+Z", "Ctrl+Z", "Ctrl+Z", "Ctrl+Z", "Ctrl+Y")
    assert bids(user) == offer(*((n, "75", "5") for n in (1, 2, 3)))
    user.click_cell(grid, 0, 2)
    user.type("80\n3\n")
    user.press("Ctrl+A")
    user.until(lambda: "Selected: up to 8.0 MW, 18.000 MWh" in user.words())
    user.press("Ctrl+T")
    assert (cells(grid)[0][:2], bids(user).steps[0].price) == (["75.00", "5.0"], 75)


def test_a_paste_goes_by_its_times_and_asks_where_it_would_otherwise_guess_or_round(user):
    editor = open_editor(user)
    paste(user, "Ora\tPreț\tCantitate\n10:00-11:00\t50,5\t2\n")
    user.click("Import")
    assert bids(user) == offer((11, "50.5", "2"))
    user.press("Ctrl+Z")
    user.click_cell(editor.steps.grid, 0, 1)
    user.type("100\n")
    paste(user, "1.200\r\n3.000\r\n")
    user.click("The comma is decimal")
    assert bids(user) == offer((1, "100", "1200"), (2, "100", "3000"))
    paste(user, "1,25\n7")
    user.click("Round all")
    assert bids(user) == offer((1, "100", "1.3"), (2, "100", "7"))
    steps_before = editor.editing.history.count()
    paste(user, "1\nn/a")
    assert "A2" in user.front.text()
    assert (bids(user).steps[0].quantity * 10, editor.editing.history.count()) == (13, steps_before)


def test_an_exported_workbook_imports_back(user, market, tmp_path):
    accepted(
        market.trader, sent := offer((3, "1", "2"), (3, "9", "1"), blocks=[("B", "Bloc_Varf", "5", "1")])
    )
    open_editor(user)
    user.menu("Export a workbook…")
    user.pick_file(tmp_path / "out.xlsx")
    user.press("Ctrl+A", "Del")
    drop(user, tmp_path / "out.xlsx")
    user.click("Import")
    assert (bids(user), user.tab.editing.is_unsent) == (sent, False)


def test_copies_templates_and_resolutions_go_by_clock_time_and_say_so(user, market):
    accepted(market.trader, offer((3, "10", "1"), (12, "10", "2")))
    open_editor(user, day=LONG_DAY)
    user.menu("Copy from another offer…")
    user.click("Copy")
    long_day = offer((3, "10", "1"), (4, "10", "1"), (13, "10", "2"), day=LONG_DAY)
    assert bids(user) == long_day
    assert "has 02:00–03:00 twice" in user.words()
    user.menu("Save as a template…")
    user.type("../Sunny\n")
    user.menu("Change the resolution…")
    user.choose("Resolution", "30")
    user.click("Copy")
    assert [step.interval for step in bids(user).steps] == [5, 6, 7, 8, 25, 26]
    open_editor(user, day=DAY + ONE_DAY)
    user.menu("Apply a template…")
    user.click("Apply")
    assert [step.interval for step in bids(user).steps] == [3, 12]


def test_a_draft_saves_itself_and_quitting_keeps_even_the_open_cell(start, market):
    user, key = start(market.home).sign_in(), offer().key
    open_editor(user)
    user.type("100\n4\n")
    stored = market.trader.files.draft(key)
    user.until(lambda: (draft := stored.load()) and assess(draft, TERMS).offer.steps)
    user.type("5")
    user.press("Ctrl+Q")
    user = start(market.home).sign_in()
    assert user.statuses() == ["Draft, not submitted"]
    user.click("60 min")
    assert bids(user) == offer((1, "100", "4"), (2, "100", "5"))
    user.press("Ctrl+S", "Return")
    user.until(lambda: not stored.path.exists())


def test_a_draft_that_cannot_be_saved_is_not_closed_in_silence(user, market):
    editor = open_editor(user)
    shutil.rmtree(market.home.path / "desks")
    (market.home.path / "desks").write_text("a file in the folder's place")
    user.type("100\n4\n")
    user.until(lambda: "Cannot save" in user.words())
    user.press("Ctrl+W")
    user.click("Go back")
    assert user.tab is editor
    (market.home.path / "desks").unlink()


def test_a_faulty_offer_is_not_sent_and_the_cursor_goes_to_the_fault(user, market):
    grid = open_editor(user).steps.grid
    user.type("99999")
    assert len(user.faults()) == 1
    user.press("Escape")  # takes back what was being typed, and its fault
    assert (len(user.faults()), user.tab.editing.is_unsent) == (0, False)

    user.type("100\n1\n1.25\n1\n1\n")
    user.press("Ctrl+S")
    assert "too many decimals" in user.front.text()
    assert (grid.cell, market.trader.call(ListOffers())) == ((2, 1), [])


def test_a_change_from_another_desk_is_followed_or_caught(user, market):
    open_editor(user)
    accepted(market.trader, offer((1, "10", "1")))
    user.until(lambda: bids(user).steps)
    user.click_cell(user.tab.steps.grid, 1, 1)
    user.type("2")
    user.press("Ctrl+S")
    accepted(market.trader, offer((1, "10", "3")))
    user.click("Submit")
    assert "already holds version 2" in user.words()
    user.press("Escape")
    assert bids(user) == offer((1, "10", "2"))


def test_warnings_must_be_accepted_and_go_on_the_trail(user, market):
    open_editor(user, day=DAY + ONE_DAY)
    user.type("100\n1\n")
    user.press("Ctrl+S")
    user.click("Submit")
    assert "Tick the box" in user.words()
    user.click("I have checked")
    user.click("Submit")
    assert market.trader.call(ListAudit())[0].details["rule"] == "wrong-day"


def test_any_day_can_be_exported_and_exports_count_their_own_versions(start, live, tmp_path):
    user = start(live.home).sign_in()
    open_editor(user, day=LONG_DAY, side="buy")
    user.press("Left", "Down")
    user.type("9999\n")  # at the cap, and far past the practice guarantee
    for version in (1, 2):
        user.press("Ctrl+E")
        user.fill("The day's real rate", "5.0937\n")
        assert "2026-10-25" in user.front.warnings.text()  # it is not tomorrow
        user.click("I have checked")
        user.click("Save…")
        user.pick_file(path := tmp_path / f"{version}.xml")
        document = read_offer(path.read_bytes(), RO)
        assert (document.version, document.offer) == (
            version,
            offer((1, "20374.80", "9999"), side="buy", day=LONG_DAY),
        )


def test_what_if_follows_the_edits_and_ignores_other_real_offers(user, market):
    accepted(market.newcomer("Giant"), offer((20, "-500", "9000")))
    panel = open_editor(user).side.what_if
    user.click_tab("What if")
    user.click_cell(user.tab.steps.grid, 20, 0)
    user.type("7\n")
    user.until(lambda: panel.outcome)
    assert "Simulated: 7.000 MWh" in user.words()
    assert panel.outcome[1].prices[77] > 300
    assert market.trader.call(ListOffers()) == []


def test_dropped_offer_files_are_checked_and_a_faulty_one_opens_in_the_editor(user, tmp_path):
    faulty = offer((1, "9", "1"), (1, "8", "1"))
    (path := tmp_path / "a.xml").write_bytes(
        write_offer(faulty, RO, sender="me", version=1, created=user.home.clock())
    )
    drop(user, path, tmp_path / "absent.xml")
    assert len(cells(user.tab.table)) == 2
    user.click("Open in the editor")
    assert (bids(user), user.tab.editing.draft.form, len(user.faults())) == (faulty, GridForm.PAIRS, 1)
    user.press("Ctrl+R")
    assert len(user.faults()) == 0


def test_a_forecast_pasted_on_the_price_row_never_gives_a_price_or_shifts(user):
    editor = open_editor(user)
    paste(user, "\n".join(str(n) for n in range(1, 25)))
    assert (editor.steps.grid.cell, len(user.faults())) == ((0, 1), 1)
    user.type("50\n")
    assert bids(user) == offer(*((n, "50", str(n)) for n in range(1, 25)))
    user.click_cell(editor.steps.grid, 0, 1)
    paste(user, "7\n8")
    user.click("It is interval 1")
    assert bids(user).steps[:2] == offer((1, "50", "7"), (2, "50", "8")).steps


def test_ctrl_and_an_arrow_jumps_by_runs_and_takes_the_selection_along(user, market):
    accepted(market.trader, offer(*((n, "5", "1") for n in (3, 4, 5, 9))))
    grid = open_editor(user).steps.grid
    user.press("Ctrl+Shift+Down")
    assert grid.selected_cells() == [(3, 1), (4, 1), (5, 1)]
    user.type("2")
    user.press("Ctrl+Return", "Ctrl+Down", "Del")
    assert bids(user) == offer(*((n, "5", "2") for n in (3, 4, 5)))
    user.press("Ctrl+T")
    assert user.tab.editing.draft.interval_of(grid.cell[0]) == 9
    user.press("Left")
    user.type("7\t1\n8\t2\n")
    assert bids(user).steps[3:] == offer((9, "7", "1"), (10, "8", "2")).steps


def test_a_draft_is_replaced_only_after_asking_and_an_export_shows_its_warnings(start, live):
    user = start(live.home).sign_in()
    open_editor(user, 15)
    user.type("100\n1\n1\n1\n1\n100\n")
    user.menu("Open the sample offer")
    user.click("Go back")
    user.press("Ctrl+E")
    assert "100.0 MW is 100 times" in user.words()
    assert "26.000 MWh" in user.words()


def test_a_laptop_shows_26_rows_from_the_first_bid_and_a_fault_moves_nothing(user, market):
    accepted(market.trader, offer(*((n, "5", "1") for n in range(30, 70)), minutes=15))
    user.window.showNormal()
    user.window.resize(1366, 700)
    grid = open_editor(user, 15).steps.grid
    place = grid.mapToGlobal(grid.rect().topLeft()), grid.size()
    assert (grid.cell, grid.rowAt(0)) == ((30, 1), 28)
    assert grid.viewport().height() // grid.rowHeight(0) >= 26
    user.type("1.25\n1.35\n")
    assert (grid.mapToGlobal(grid.rect().topLeft()), grid.size()) == place
    user.press("F8", "F8")
    user.until(lambda: "Interval 31" in user.words())
    assert "Interval 30" not in user.words()


def test_the_rows_have_their_figures_and_the_chart_follows_the_grid_both_ways(start, live):
    for back, price in ((2, 100), (1, 300)):
        live.publish([price + hour for hour in range(24)], DAY - back * ONE_DAY)
    live.desk.files.forecast(DAY, Side.SELL).save(Forecast((Decimal(9),) * 96))
    live.record(offer((11, "0", "2"), (11, "500", "3"), blocks=[("B", "Bloc_Varf", "900", "1")]))
    user = start(live.home).sign_in("Live desk")
    editor = open_editor(user)
    user.until(lambda: editor.side.day.figures.values()["Income"] == "420.00 RON")
    assert editor.steps.figures.texts(11) == {"Total MW": "6.0", "Forecast": "9.0", "Recent price": "210.00"}
    pointer = editor.side.day.chart.pointer
    assert pointer.text().startswith("10:30 · Offered 6.0 MW")
    QTest.mouseClick(
        pointer, Qt.MouseButton.LeftButton, pos=QPoint(int(editor.side.day.chart._pixel_of(20.5)), 60)
    )
    assert editor.steps.grid.cell == (21, 1)


def test_a_family_of_blocks_is_drawn_copied_pasted_and_scaled(user, market):
    family = [("A", "Bloc_Noapte", "5", "2"), ("C", "Bloc_Baza", "9", "1"), ("B", "Bloc_Varf", "7", "1", "A")]
    accepted(market.trader, offer(blocks=family))
    editor = open_editor(user)
    user.press("F6")
    bars = editor.blocks.timeline.bars()
    assert list(bars) == [0, 2, 1]  # the child is under its parent
    assert (bars[2].left() - bars[1].left()) / bars[1].width() == pytest.approx(8 / 24)
    user.press("Ctrl+A", "Ctrl+C")
    user.click("The day after")
    user.press("F6", "Ctrl+V", "Ctrl+A", "Ctrl+K")
    user.type("150\n")
    copies = [
        ("BLB_1", "Bloc_Noapte", "5", "3"),
        ("BLB_2", "Bloc_Baza", "9", "1.5"),
        ("BLB_3", "Bloc_Varf", "7", "1.5", "BLB_1"),
    ]
    assert bids(user) == offer(day=DAY + ONE_DAY, blocks=copies)
    user.click_cell(user.tab.blocks.grid, 2)
    user.press("Ctrl+C", "Ctrl+V")
    assert len(user.faults()) == 1  # a child without its parent does not become independent


def test_an_offer_is_fitted_to_the_guarantee_from_its_fault(user):
    large = offer((1, "1000", "3000"), side="buy", blocks=[("B", "Bloc_Noapte", "1000", "300")])
    user.window.open_editor(large.key, Proposal(large))
    user.settle()
    assert len(user.faults()) == 1
    user.click("Fit to the guarantee")
    # 1 652 892.56 is free, of the 4 800 000 that it needed
    assert bids(user) == offer(
        (1, "1000", "1033.0"), side="buy", blocks=[("B", "Bloc_Noapte", "1000", "103.3")]
    )
    assert user.faults() == []
    user.press("Ctrl+Z")
    assert bids(user) == large


def test_blocks_are_edited_without_touching_the_hidden_steps(user, market):
    accepted(market.trader, offer((1, "5", "1"), blocks=[("B", "Bloc_Baza", "5", "1")]))
    editor = open_editor(user)
    user.press("F6")
    user.click_cell(editor.blocks.grid, 0, 3)
    paste(user, "444\n")
    user.click_cell(editor.blocks.grid, 0, 1)
    user.press("F2")
    user.type("Bloc_V\n")  # other names begin like it
    assert bids(user) == offer((1, "5", "1"), blocks=[("B", "Bloc_Varf", "444", "1")])
    assert not any(command.isEnabled() for command in editor.steps.commands)

    user.click("New definition…")  # it goes to the selected block
    user.type("Dusk\n")
    assert cells(editor.blocks.grid)[0][1].startswith("Dusk   10:00–22:00")
    assert user.faults() == []
