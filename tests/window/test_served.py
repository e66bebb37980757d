import pytest
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.asymmetric.utils import Prehashed, decode_dss_signature
from PySide6.QtCore import QTimer

from terminal.desk.home import Home
from terminal.exchange.api.day_ahead.offers import ListOffers
from terminal.exchange.api.participants import Registration, UpdateParticipant
from terminal.models.idleness import Idleness
from tests.support.counting_token import CountingToken
from tests.support.market import EIC, PIN, accepted, offer
from tests.support.user import records


@pytest.fixture
def setting():
    return "served"


def test_the_operator_issues_a_file_and_a_new_desk_connects_with_it(start, market, tmp_path):
    operator = start(market.home).sign_in("Operator")
    operator.menu("Certificates")
    operator.click("Issue…")
    operator.type("Ana")
    operator.choose("For", "A connection file")
    operator.fill("The holder's PIN", f"{PIN}\t{PIN}\n")
    operator.pick_file(path := tmp_path / "ana.pzu")
    operator.quit()

    user = start(Home(tmp_path / "new", market.wall))
    user.look("first-run-again")
    user.button("I have a connection file").setFocus()
    user.press("Return")  # which is the focused button's, and not the dialog's main one
    user.pick_file(path)
    user.type(f"{PIN}\n")
    assert user.window.workspace.desk.address == market.server.address  # her PIN was asked for once
    user.menu("Sign out")
    assert market.server.address in user.words()
    user.look("served-sign-in")
    user.sign_in().click("Open the sample offer")
    user.press("Ctrl+S", "Return")
    user.menu("Receipts")
    assert [(row["User"], row["Status"]) for row in records(user.tab.table)] == [
        ("Ana", "Genuine; from a rehearsal")
    ]
    user.look("served-receipts")


def test_when_the_network_drops_the_window_says_so_keeps_the_draft_and_recovers(user, market):
    user.click("Open the sample offer")
    user.press("Ctrl+S")
    market.server.stop()
    user.click("Submit")
    assert "cannot be reached" in user.words()
    user.press("Escape")
    user.until(lambda: "Drafts are kept" in user.words())
    user.type("9\n")
    user.look("served-away")
    assert ("Not submitted" in user.words(), len(market.trader.files.draft_keys())) == (True, 1)
    market.server.start()
    user.until(lambda: "Drafts are kept" not in user.words())
    user.press("Ctrl+S", "Return")
    assert "Submitted as version 1" in user.words()


def test_a_second_trader_is_told_and_approves(user, market):
    market.operator.call(UpdateParticipant(Registration(EIC, "Solar", brp=EIC, needs_approval=True)))
    accepted(market.colleague("Ana"), offer((1, "5", "1")))
    user.until(lambda: "awaits a second trader" in user.words())
    user.click("Approve the sell offer…")
    user.look("served-approve")
    user.click("Approve")
    assert [version.status for version in market.trader.call(ListOffers())] == ["active"]


def test_an_idle_terminal_locks_and_comes_back_as_it_was(start, market):
    user = start(market.home).sign_in()
    user.click("Open the sample offer")
    user.type("9")
    idleness = user.window.findChild(Idleness)
    assert idleness.findChild(QTimer).interval() == 15 * 60_000
    user.settle()
    idleness.findChild(QTimer).start(0)
    user.until(lambda: user.window is None)
    assert "locked itself" in user.words()
    assert user.sign_in().tab.editing.assessment.offer.steps[0].quantity == 9


def test_the_pin_is_changed_and_the_certificate_renewed_from_the_window(user, market):
    old = market.trader.signer.certificate
    user.menu("Change the PIN…")
    user.type(f"{PIN}\tnew-pin\tnew-pin\n")
    user.fill("PIN", "new-pin\n")
    user.menu("Renew the certificate…")
    user.type("new-pin\n")
    user.fill("PIN", "new-pin\n")
    assert user.window.workspace.desk.signer.certificate != old
    assert user.window.workspace.desk.eic == EIC


def test_taking_the_token_out_locks_the_window(start, market, monkeypatch):
    pair, wallet = market.trader.signer, market.home.wallet

    def sign(digest):
        r, s = decode_dss_signature(pair.key.sign(digest, ec.ECDSA(Prehashed(hashes.SHA256()))))
        return r.to_bytes(32) + s.to_bytes(32)

    token = CountingToken(monkeypatch, PIN, sign)
    wallet.add(pair.certificate, token.key, wallet.venue(pair.certificate))
    user = start(market.home).sign_in()
    token.is_plugged_in = False
    user.until(lambda: user.window is None)
    assert "your token was taken out" in user.words()
    token.is_plugged_in, token.tries = True, 1
    user.sign_in()
    assert ("one try left" in user.words(), token.tries) == (True, 1)
    user.look("token-last-try")
    user.press("Return")
    assert user.window.workspace.desk.eic == EIC
