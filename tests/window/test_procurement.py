"""Tenders in the window, alone on a practice exchange: as a seller, and as a buyer."""

import os

import pytest

from terminal.desk.preferences import Preferences
from terminal.exchange.api.procurement.tenders import CallProcurement, ListProcurements
from terminal.shipped import set_language
from terminal.text import tr
from tests.support.imbalance import register
from tests.support.procurement import SHORT_NOTICE, july, terms
from tests.support.user import records


@pytest.fixture(params=["en", "ro"] if os.environ.get("PZU_SCREENSHOTS") else ["en"])
def language(request):
    set_language(request.param)
    return request.param


def open_tenders(start, market, language):
    market.home.save_preferences(Preferences(language, theme="dark" if language == "ro" else "light"))
    user = start(market.home).sign_in()
    user.click(tr("Procurement"))
    return user


def figure(text):
    return text.replace(" ", "").replace(",", ".")


def test_a_seller_qualifies_bids_lowers_and_signs(start, open_market, language):
    user = open_tenders(start, open_market("md", overrides=SHORT_NOTICE), language)
    card = user.tab.card
    user.look(f"seller-{language}-announced")
    user.click(tr("Apply to qualify…"))
    user.fill(tr("Statement"), "Licence 123")
    user.click(tr("Send"))
    user.click(tr("Skip to the launch"))
    user.click(tr("Send an offer…"))
    user.fill(tr("Price for one MWh"), "210")
    user.fill(tr("Quantity"), "25")
    user.click(tr("Send"))
    assert user.button(tr("My price is far from that one, and I mean it")).isVisible()
    user.fill(tr("Price for one MWh"), "2200")
    user.click(tr("Send"))
    assert "20.000MW" in figure(user.words())
    user.look(f"seller-{language}-offer")
    user.fill(tr("Quantity"), "5")
    user.click(tr("Send"))
    assert [figure(row[tr("Price")]) for row in records(card.offers)] == ["2200.00"]
    user.click(tr("Send an offer…"))
    user.type("2300\t\t1\n")
    user.click_cell(card.offers, 1)
    user.look(f"seller-{language}-bidding")
    user.click(tr("Replace the offer…"))
    user.fill(tr("Quantity"), "2\n")
    assert [figure(row[tr("Quantity")]) for row in records(card.offers)] == ["5.000", "2.000"]
    user.click(tr("Withdraw…"))
    user.click(tr("Withdraw"))
    assert len(records(card.offers)) == 1

    user.click(tr("Skip to the deadline"))
    assert figure(records(card.offers)[0][tr("Winning")]) == "0.000"
    user.click(tr("Lower the price…"))
    user.fill(tr("Price"), "1900")
    user.click(tr("Send"))
    assert figure(records(card.offers)[0][tr("Winning")]) == "5.000"
    user.look(f"seller-{language}-round")
    user.click(tr("Skip to the round's end"))
    assert "5.000MW" in figure(user.news())
    user.click(tr("Sign the contract…"))
    user.look(f"seller-{language}-sign")
    user.click(tr("Sign"))
    assert figure(card.offers.model().index(0, 2).data().strip()) == "5.000"
    assert tr("Concluded") in user.words()
    user.look(f"seller-{language}-concluded")
    user.click_tab(tr("Tender contracts"))
    assert [row[tr("Status")] for row in records(user.tab.table)] == [tr("Signed")]
    user.look(f"seller-{language}-contracts")


def test_a_buyer_calls_opens_awards_and_reruns(start, open_market, language):
    user = open_tenders(start, open_market("md", overrides=SHORT_NOTICE), language)
    user.click(tr("Call a tender…"))
    user.click(tr("Rehearse as a regulated supplier"))
    user.fill(tr("Title"), "July <b>& evenings")
    user.click("EUR")
    user.fill(tr("Quantity"), "10")
    user.click(tr("Add a product"))
    user.choose(tr("Product"), tr("Custom hours"))
    user.choose(tr("Kind of quantity"), tr("Open-ended"))
    user.fill(tr("Hours on working days"), "17-22, 7")
    user.click(tr("Publish"))
    assert f"{tr('Product {number}', number=2)}: {tr('Hours on working days')}" in user.words()
    user.look(f"buyer-{language}-terms")
    user.fill(tr("Hours on working days"), "17-22, 7-9")
    user.click(tr("Publish"))
    assert "July <b>& evenings" in user.words()
    user.look(f"buyer-{language}-sealed")

    user.click_tab(tr("Qualification"))
    statuses = [row[tr("Status")] for row in records(user.tab.table)]
    user.click_cell(user.tab.table, statuses.index(tr("Awaiting the buyer's answer")))
    user.look(f"buyer-{language}-qualification")
    user.click(tr("Qualify the seller"))
    user.click_tab(tr("Tenders"))
    user.click(tr("Skip to the deadline"))
    assert records(user.tab.card.offers) == []
    user.click(tr("Open the offers…"))
    user.fill(tr("Rate"), "19.8\n")
    assert len(records(user.tab.card.offers)) == 4
    user.look(f"buyer-{language}-opened")
    user.click(tr("Award the tender…"))
    user.fill(tr("Custom hours"), "3")
    assert "3.000MW" in figure(user.words())
    user.look(f"buyer-{language}-award")
    user.click(tr("Award"))
    user.click(tr("Rerun the award…"))
    user.click(tr("Rerun the award"))
    assert "10.000MW" in figure(user.words())
    user.look(f"buyer-{language}-concluded")


def test_a_buyer_extends_cancels_and_repeats(start, open_market, language):
    market = open_market("md", practice=False)
    register(market, market.colleague("TSO", "tso", None), market.trader, "network-operator")
    market.trader.call(CallProcurement(terms(july(minimum="4", step="2"), clauses="Paid monthly.")))
    user = open_tenders(start, market, language)
    user.click(tr("Extend the deadline…"))
    user.click(tr("Extend"))
    assert "2026-06-25 09:00" in user.words()
    user.click(tr("Cancel the tender…"))
    user.fill(tr("Reason"), "Too dear\n")
    assert "Too dear" in user.words()
    user.click(tr("Repeat the tender…"))
    user.look(f"buyer-{language}-repeat")
    user.click(tr("Publish"))
    repeat, cancelled = market.trader.call(ListProcurements())
    assert (repeat.repeats, repeat.terms.lots, repeat.terms.clauses) == (
        1,
        cancelled.terms.lots,
        "Paid monthly.",
    )
    assert user.tab.table.selected().tender == repeat
