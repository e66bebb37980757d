from decimal import Decimal

import pytest

from terminal.exchange.api.day_ahead.capacities import ListCapacities
from terminal.exchange.api.day_ahead.gates import GetTimetable
from terminal.exchange.api.day_ahead.offers import ListOffers
from terminal.exchange.api.day_ahead.results import ListConfirmations
from terminal.exchange.api.money import GetGuarantee, ListRates
from terminal.exchange.api.objections import FileObjection
from terminal.market.timetable import Milestone
from terminal.xml.offer_writer import write_offer
from tests.support.market import DAY, EIC, PIN, RO, accepted, offer
from tests.support.user import records


@pytest.fixture
def operator(start, market):
    return start(market.home).sign_in("Operator")


def test_a_participant_is_registered_certified_funded_and_suspended(operator, market):
    operator.click("Register…")
    operator.type("Vânt SRL\t30XROOPCOM-----X\n")
    assert "check character" in operator.words()
    operator.fill("EIC", "30XROOPCOM-----C")
    operator.choose("BRP", "Solar")
    operator.fill("Sell limit", "12,5\n")
    assert (records(operator.tab.table)[1]["BRP"], records(operator.tab.table)[1]["Sell limit"]) == (
        EIC,
        "12.5",
    )
    operator.click_cell(operator.tab.table, 1)
    operator.click("Guarantee…")
    operator.type("1210\n")
    operator.click("Suspend")
    operator.fill("Reason", "Unpaid\n")
    assert records(operator.tab.table)[1]["Standing"] == "Suspended"
    operator.menu("Certificates")
    operator.click("Issue…")
    operator.type("Ana")
    operator.choose("Participant", "Vânt")
    operator.fill("The holder's PIN", f"{PIN}\t{PIN}\n")
    ana = next(
        certificate for certificate in market.home.wallet.certificates() if certificate.holder == "Ana"
    )
    assert market.sign_in(ana).call(GetGuarantee()).free == 1000
    operator.click_cell(operator.tab.table, 0)
    operator.click("Revoke…")
    operator.type("Left\n")
    assert records(operator.tab.table)[0]["Revoked at"]


def test_an_offer_is_entered_and_cancelled_on_request(operator, market, tmp_path):
    (path := tmp_path / "a.xml").write_bytes(
        write_offer(offer((1, "1", "1")), RO, sender=EIC, version=1, created=market.wall.now)
    )
    operator.click_cell(operator.tab.table, 0)
    operator.click("Enter an offer…")
    operator.pick_file(path)
    operator.click("Submit")
    operator.press("Escape")
    operator.click("Cancel offers…")
    operator.choose("Bids", "All sells")
    operator.click("Cancel the offers")
    assert [(o.user, o.status) for o in market.trader.call(ListOffers())] == [("Operator", "cancelled")]


def test_rates_capacities_gates_and_decoupling(operator, market):
    operator.menu("Currency rates")
    operator.click_cell(operator.tab.table, 5)
    operator.click("Set the rate…")
    operator.fill("Rate", "5,0937\n")
    assert market.trader.call(ListRates())[5].rate == Decimal("5.0937")
    operator.menu("Capacities and flows")
    operator.menu("Couple by capacity…")
    operator.click("Remove the constraints")
    operator.click("Set a capacity…")
    operator.fill("Last interval", "2\t7\n")
    operator.click("Post a notice")
    operator.choose("Notice", "ExC_05a")
    operator.click("BG")
    operator.click("Post")
    links = market.operator.call(ListCapacities(DAY))
    assert [mw == 7 for mw in links[0].megawatts[:3]] == [True, True, False]
    assert [link.decoupled for link in links] == [False, False, True, True]
    operator.menu("Gates")
    operator.click("Extend")
    operator.fill("New time", "12:30\n")
    assert market.trader.call(GetTimetable(DAY)).times[Milestone.CLOSE] == market.at("12:30")
    assert records(operator.tab.table)[3]["Status"] == "Open now; moved"


def test_an_objection_is_upheld_and_a_payment_recorded(operator, market):
    accepted(market.trader, offer((1, "9000", "2"), side="buy"))
    market.go_to("results")
    market.trader.call(FileObjection(market.trader.call(ListConfirmations(DAY))[0].id, "Too dear"))
    operator.until(lambda: "Too dear" in operator.news())
    operator.open_news()
    operator.click_cell(operator.tab.table, 0)
    operator.click("Answer…")
    operator.choose("Decision", "Uphold")
    operator.fill("Reason", "Agreed\t\t100\n")
    operator.menu("Payments")
    assert records(operator.tab.table)[0]["Outstanding"] == "-242.00"
    operator.click_cell(operator.tab.table, 0)
    assert records(operator.tab.balance)[-1] == {"Item": "Total", "Amount": "0.00000"}
    operator.click("Record a payment…")
    operator.press("Return")
    assert market.trader.call(GetGuarantee()).unpaid == ()
