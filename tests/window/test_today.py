"""Today and the results, on an exchange. The live desk's are in test_live_desk."""

import shutil
import subprocess
from datetime import timedelta
from decimal import Decimal

import pytest

from terminal.desk.offers.draft import Proposal, draft_of
from terminal.desk.today.bidding import bidding_of
from terminal.desk.today.progress import Progress, Task
from terminal.exchange.api.day_ahead.results import GetResults, ListConfirmations
from terminal.exchange.api.objections import DecideObjection, FileObjection
from tests.support.market import DAY, RO, TERMS, accepted, offer
from tests.support.mornings import go_to
from tests.support.user import records


def take_next_step(user, words):
    user.click("Today")
    assert user.tab.main.text() == words
    user.click(words)


def test_the_main_button_leads_through_a_practice_day(user, market):
    take_next_step(user, "Open the sample offer")
    user.type("0.25\n")
    take_next_step(user, "Mend the sell offer")
    user.press("Ctrl+Z")
    take_next_step(user, "Submit the sell offer…")
    user.click("Submit")
    assert user.statuses() == ["Version 1, submitted at 08:00"]
    take_next_step(user, "Skip to the results")
    sold = sum(trade.energy for trade in market.trader.call(ListConfirmations(DAY)))
    assert user.statuses() == [f"Version 1: {sold:.3f} MWh traded"]
    assert {stage.state.name for stage in user.tab.stages.stages} == {"DONE"}
    take_next_step(user, "See the results")
    take_next_step(user, "Skip to the next morning")
    assert user.tab.main.text() == "Import a forecast…"
    assert "Traded for today, Thursday 18 June" in user.words()


def test_a_draft_an_answer_and_an_ending_certificate_need_her(user, market, monkeypatch):
    accepted(market.trader, offer((1, "-100", "2")))
    market.go_to("results")
    objection = market.trader.call(FileObjection(market.trader.call(ListConfirmations(DAY))[0].id, "Why?"))
    market.operator.call(DecideObjection(objection.id, False, "It <b>stands"))
    monkeypatch.setattr("terminal.desk.credentials.EXPIRY_NOTICE", timedelta(days=9999))
    draft = offer((1, "0", "2"), day=DAY + timedelta(1))
    user.window.open_editor(draft.key, Proposal(draft))
    user.settle()
    user.click("Today")
    user.until(lambda: "Rejected. It <b>stands" in user.words())
    assert "Sell 2026-06-19, 60 min is not submitted yet." in user.tab.needs.texts()
    assert user.tab.main.text() == "Submit the sell offer (Fri 19 Jun)…"
    user.click("Renew the certificate…")
    assert user.front is not user.window


@pytest.fixture
def ladder(user, market):
    """It sells 1 MW all day, would sell 2 more at a price that never comes, and has a block."""
    steps = [(n, price, mw) for n in range(1, 97) for price, mw in (("-3000", "1"), ("9000", "2"))]
    accepted(market.trader, offer(*steps, minutes=15, blocks=[("B", "Bloc_Noapte", "9000", "1")]))
    market.go_to("results")
    user.until(lambda: user.window.workspace.overview.last_published)
    user.press("Ctrl+3")
    return market.trader.call(GetResults(DAY)).zones[RO.zone].prices


def test_results_lead_with_their_figures_and_group_their_reasons(user, ladder):
    figures = {
        name: text.replace("\N{NO-BREAK SPACE}", "")
        for name, text in user.tab.outcome.figures.values().items()
    }
    assert figures["Sold"] == "24.000 MWh"
    assert abs(Decimal(figures["Income"].removesuffix(" RON")) - sum(ladder) / 4) <= Decimal("0.005")
    assert abs(Decimal(figures["Achieved price"]) - sum(ladder) / 96) <= Decimal("0.005")
    assert user.tab.outcome.chart.readout(9.6) == f"09:30 · 1.0 MW · {ladder[38]} RON/MWh"
    user.click("Why these results?")
    assert [
        [row[name] for name in ("Bids", "Outcome", "Offered", "Filled")] for row in records(user.tab.table)
    ] == [
        ["Steps at -3 000.00", "Filled", "24.000", "24.000"],
        ["Steps at 9 000.00", "Out of the money", "48.000", "0.000"],
        ["Block B at 9 000.00", "Out of the money", "6.000", "0.000"],
    ]
    user.click_cell(user.tab.table, 1)
    assert len(records(user.tab.bids)) == 96


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="poppler's pdftotext is not installed")
def test_the_confirmations_pdf_has_totals_energy_and_a_time_of_issue(user, ladder, tmp_path):
    user.menu("PDF…")
    user.pick_file(path := tmp_path / "trades.pdf")
    page = subprocess.run(["pdftotext", "-layout", path, "-"], capture_output=True, check=True, text=True)
    text = " ".join(page.stdout.split())
    assert "Sales (MWh) 24.000" in text
    assert f"Sell 00:00–00:15 1.0 0.250 {ladder[0]}" in text
    assert "Issued by PZU Terminal at 20" in text


def test_after_the_gate_the_firm_offer_is_shown_and_not_a_later_draft(user, market):
    accepted(market.trader, firm := offer((1, "-100", "9")))
    user.window.open_editor(firm.key, Proposal(offer((1, "-100", "4"))))
    user.settle()
    user.click("Today")
    assert (user.statuses(), user.tab.lines.offers[0].energy) == (["Changed since version 1"], 4)
    market.go_to("results")
    user.until(lambda: user.statuses() == ["Version 1: 9.000 MWh traded"])
    assert user.tab.lines.offers[0].energy == 9


def test_midnight_turns_the_page(start, live):
    user = start(live.home).sign_in("Live desk")
    go_to(user, DAY - timedelta(1), "23:59")
    assert "Tomorrow, Thursday 18 June" in user.words()
    go_to(user, DAY, "00:01")
    assert "Tomorrow, Friday 19 June" in user.words()


def test_of_two_exports_the_one_to_tick_is_named_and_asked_about(start, live):
    for bids in (offer((1, "0", "1")), offer((1, "0", "1"), day=DAY + timedelta(1))):
        live.rate(bids.day)
        live.export(bids)
    user = start(live.home).sign_in("Live desk")
    user.click("I have uploaded the sell offer")
    assert user.front.text() == "Sell 2026-06-18, 60 min: have you uploaded version 1?"
    user.click("I have uploaded it")
    assert user.window.minimumSizeHint().width() <= 1366
    assert user.tab.main.text() == "I have uploaded the sell offer (Fri 19 Jun)"


def test_in_practice_a_later_draft_waits_for_tomorrows_results(market):
    accepted(market.trader, offer((1, "-100", "2")))
    later = offer((1, "0", "2"), day=DAY + timedelta(1))
    market.trader.files.draft(later.key).save(draft_of(later, TERMS))
    progress = Progress(bidding_of(market.trader), RO, live=False, has_results=False)
    tasks = [progress.next_task("", results_seen=False, moves_the_clock=own)[0] for own in (True, False)]
    assert tasks == [Task.AWAIT_RESULTS, Task.SEND]
