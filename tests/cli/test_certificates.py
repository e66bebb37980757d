import pytest

import terminal
from terminal.desk.home import Home
from terminal.remote.server import Server
from tests.support.market import EIC, PIN, accepted, offer
from tests.support.server import RunningServer

INIT = f"init --market md --name Solar --eic {EIC} --now 2026-06-17"


@pytest.fixture
def invite(pzu, monkeypatch):
    """Serves an exchange, and connects the folder `desk` with each new invitation."""
    monkeypatch.setenv("PZU_NEW_PIN", PIN)
    pzu(INIT)

    def invite(holder, eic=EIC):
        issued = pzu(f"invite --holder {holder} --eic {eic} --address {server.address} -o in.pzu --json")
        pzu("--home desk connect in.pzu")
        return issued["serial"]

    with RunningServer(Home(), PIN) as server:
        yield invite


def test_the_founders_keys_change_their_pin_together_unless_one_is_named(pzu, monkeypatch):
    pzu(INIT)
    monkeypatch.setenv("PZU_NEW_PIN", "second")
    assert "for Solar, Operator." in pzu("pin").out
    monkeypatch.setenv("PZU_PIN", "second")
    assert "Operator" in pzu("certificates").out
    monkeypatch.setenv("PZU_CERTIFICATE", "operator")
    assert pzu("pin --json")["holders"] == ["Operator"]


def test_a_revoked_certificate_gives_way_within_its_company_only(pzu, invite):
    pzu("revoke --reason lost", invite("Ana"))
    pzu("register --name Wind --eic 99XWIND--------R")
    invite("Wanda", "99XWIND--------R")
    refusal = pzu("--home desk offers", code=1).err
    assert all(word in refusal for word in ("revoked", "PZU_CERTIFICATE", "Wanda"))
    invite("Bob")
    assert "of Bob" in pzu("--home desk offers").err


def test_a_renewed_key_reaches_a_script_and_is_revoked_by_its_first_serial(pzu, invite):
    first = invite("Ana")
    assert "connection-file" in pzu("--home desk renew").out
    pzu("--home desk renew")
    pzu("--home desk connection-file now.pzu")
    with terminal.Client("now.pzu", PIN):
        pzu("revoke --reason stolen", first)
    assert [bool(c["revoked"]) for c in pzu("certificates --json") if c["holder"] == "Ana"] == [True] * 3
    assert "No certificate in force" in pzu("revoke --reason again", first, code=1).err


def test_an_operator_who_renewed_gets_in_after_her_store_is_lost(pzu, monkeypatch):
    pzu(INIT)
    pzu("backup a.zip")
    monkeypatch.setenv("PZU_CERTIFICATE", "Operator")
    pzu("renew")
    monkeypatch.delenv("PZU_CERTIFICATE")
    (Home().exchange_folder / "exchange.db").write_bytes(b"")
    assert "may be lost" in pzu("restore a.zip").err
    assert len(pzu("certificates --json")) == 2


def test_a_bad_address_is_wrong_usage(pzu):
    assert "address" in pzu("invite --holder A -o a.pzu --address https://127.0.0.300:8443", code=2).err


def test_serve_prints_json(pzu, monkeypatch):
    run = Server.run
    monkeypatch.setattr(Server, "run", lambda server: (server.stop(), run(server)))
    pzu(INIT)
    assert pzu("serve --port 0 --json")["address"].startswith("https://127.0.0.1:")


def test_a_receipt_says_that_an_unapproved_offer_does_not_count(pzu, market):
    desk = market.newcomer("Wind", needs_approval=True)
    path = desk.files.receipt_path(accepted(desk, offer((1, "1", "1"))).receipt)
    assert "does not count" in pzu("receipt", path, "--home", market.home.path).out
