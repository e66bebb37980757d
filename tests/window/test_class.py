"""A lecturer and three students, each in a window of her own."""

import csv
from datetime import timedelta
from decimal import Decimal

import pytest

from terminal.desk.home import Home
from terminal.desk.preferences import Preferences
from terminal.exchange.api.clock import LetTimePass
from terminal.shipped import set_language
from terminal.text import tr
from tests.support.intraday import entered, quote
from tests.support.market import DAY, accepted, offer
from tests.support.user import SCREENSHOTS, records

ROSTER = "Nume;Echipa;E-mail\nAna Țurcanu;Vânt Nord;\nIon Rusu;Soare Sud;\nMaria Pop;Soare Sud;\n"


@pytest.fixture
def setting():
    return "served"


def seated(start, market, folder, row, preferences):
    """A student at her own computer, who was handed a row of the PIN list and the file that it names."""
    name, _, _, file, pin = row
    home = Home(folder / name, market.wall)
    home.add_certificate(folder / "roster-pzu" / "connections" / file, pin)
    home.save_preferences(preferences)
    student = start(home)
    student.fill(tr("PIN"), f"{pin}\n")
    return student


def in_front(user):
    user.window.raise_()
    user.settle()
    return user


@pytest.mark.parametrize("language", ["en", "ro"] if SCREENSHOTS else ["en"])
def test_a_lecturer_enrols_watches_and_paces_three_students(start, open_market, tmp_path, language):
    def look(user, name):
        user.look(f"class-{name}-{language}")

    set_language(language)
    preferences = Preferences(language, theme="dark" if language == "ro" else "light")
    market = open_market("md")
    market.host.save_preferences(preferences)
    lecturer = start(market.host).sign_in("Operator")  # beside the server, on its folder
    lecturer.menu(tr("Supervision"))
    lecturer.click(tr("Enrol a class…"))
    (roster := tmp_path / "roster.csv").write_text(ROSTER, encoding="utf-8")
    lecturer.click(tr("Choose the roster…"))
    lecturer.pick_file(roster)
    lecturer.fill(tr("The exchange's address"), market.server.address)
    look(lecturer, "roster")
    lecturer.click(tr("Enrol"))
    assert "pins.csv" in lecturer.words()
    look(lecturer, "enrolled")
    lecturer.click(tr("Close"))

    _, *rows = csv.reader((tmp_path / "roster-pzu" / "pins.csv").open(encoding="utf-8-sig"))
    ana, ion, maria = (seated(start, market, tmp_path, row, preferences) for row in rows)
    market.server.attendance.take()
    assert not ana.window.header.next.isVisible()
    assert tr("Clock paused") in ana.words()
    accepted(ana.window.workspace.desk, offer((11, "0", "10")))
    accepted(ion.window.workspace.desk, offer((11, "5000", "4"), side="buy"))
    maria.until(lambda: maria.news())
    assert "Buy" not in ana.news()

    def console(column):
        return [row[tr(column)] for row in records(lecturer.tab.table)]

    in_front(lecturer).until(lambda: console("Offers") == [tr("No offer"), tr("Sell"), tr("Buy")])
    assert console("Connected")[1:] == ["Ana Țurcanu", "Ion Rusu, Maria Pop"]
    look(lecturer, "bids")

    market.trader.call(LetTimePass(11 * 60))
    in_front(maria).menu(tr("Intraday market"))
    maria.click_cell(maria.tab.table, 13)
    desk = ana.window.workspace.desk
    entered(desk, "sell", quote(desk).asks[0].price - Decimal("0.01"), "1.234")
    maria.until(lambda: maria.tab.table.selected().asks[0].quantity == Decimal("1.234"))

    in_front(lecturer).field(tr("Run the clock")).click()
    ana.until(lambda: tr("Running ×{speed}", speed=60) in ana.words())
    market.wall.now += timedelta(seconds=2)
    maria.until(lambda: "19:02" in maria.words())
    look(maria, "running")
    in_front(lecturer).tab.show_day(DAY)
    lecturer.until(lambda: console("Net sold")[2].startswith("-4"))
    look(lecturer, "results")
    lecturer.field(tr("Pause the clock")).click()
    ana.until(lambda: tr("Clock paused") in ana.words())
