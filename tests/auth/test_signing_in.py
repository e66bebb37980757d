import os
from datetime import timedelta

import pytest

from terminal.auth import keyring_store
from terminal.auth.certificates import Role
from terminal.auth.keys import Purpose, WrongPin
from terminal.auth.wallet import LONGEST_WAIT, Wallet
from terminal.desk import credentials
from terminal.desk.desk import Desk
from terminal.errors import UserError
from terminal.exchange.api.clock import GetOverview
from terminal.exchange.api.day_ahead.offers import SubmitOffer
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.participants import RevokeCertificate
from tests.support.market import EIC, PIN


def test_wrong_pins_bring_a_growing_wait_that_outlasts_a_restart_but_never_a_lock_out(market):
    waits, certificate = [], market.trader.signer.certificate

    def wallet():
        return Wallet(market.home.wallet.folder, lambda: 1000.0, waits.append)

    for _ in range(8):
        with pytest.raises(WrongPin):
            wallet().unlock(certificate, "0000")
    assert wallet().unlock(certificate, PIN).certificate == certificate
    assert waits == [0, 1, 2, 4, 8, *[LONGEST_WAIT] * 4]
    assert wallet().wait_left(certificate) == 0


def test_a_damaged_key_file_is_not_taken_for_a_wrong_pin(market):
    wallet, certificate = market.home.wallet, market.trader.signer.certificate
    wallet.key_file(certificate).write_bytes(b"junk")
    with pytest.raises(UserError, match="damaged"):
        wallet.unlock(certificate, PIN)
    assert wallet.wait_left(certificate) == 0


def test_an_expired_certificate_is_refused_by_the_wall_clock(market):
    market.wall.now += timedelta(days=6 * 365)
    with pytest.raises(Refusal, match="certificate of Solar expired on 2031-06-16"):
        market.sign_in(market.trader.signer.certificate)


def test_the_practice_clock_does_not_expire_a_certificate(market):
    market.go_to("open", market.day.replace(year=2040))
    assert market.sign_in(market.trader.signer.certificate).call(GetOverview()).now.year == 2040


def test_revoking_a_certificate_ends_its_sign_ins(market):
    certificate = market.trader.signer.certificate
    market.operator.call(RevokeCertificate(certificate.serial, "lost"))
    with pytest.raises(Refusal, match="certificate of Solar was revoked"):
        market.trader.call(GetOverview())
    with pytest.raises(Refusal, match="revoked"):
        Desk.sign_in(market.home, certificate, "wrong, and never tried")


def test_a_foreign_certificate_is_refused_with_its_issuer(market, open_market):
    other = open_market()
    foreign = market.home.add_certificate(other.home.wallet.key_file(other.trader.signer.certificate), PIN)
    with pytest.raises(Refusal, match=f"foreign.*{other.trader.exchange.info.name}"):
        market.sign_in(foreign)


def test_a_challenge_serves_once_briefly_and_only_its_own_key(market):
    exchange, signer = market.trader.exchange, market.trader.signer

    def fresh(by=signer, purpose=Purpose.SIGN_IN):
        challenge = exchange.challenge(signer.certificate.der)
        return challenge, by.sign(purpose, challenge)

    used = fresh()
    assert exchange.sign_in(*used).call(GetOverview()).eic == EIC
    for attempt in (used, fresh(by=market.operator.signer), fresh(purpose=Purpose.OFFER)):
        with pytest.raises(Refusal):
            exchange.sign_in(*attempt)
    late = fresh()
    market.wall.now += timedelta(minutes=3)
    with pytest.raises(Refusal, match="too long"):
        exchange.sign_in(*late)


def test_an_offer_needs_its_senders_signature(market):
    with pytest.raises(Refusal, match="signature"):
        market.trader.call(SubmitOffer(b"<a/>", market.operator.signer.sign(Purpose.OFFER, b"<a/>")))


def test_no_secret_is_stored_in_the_clear(market):
    credentials.issue_here(market.operator, EIC, "Ana", Role.TRADER, "a-second-pin")
    authority = market.trader.authority.key.private_numbers().private_value.to_bytes(32)
    key = market.trader.signer.key.private_numbers().private_value.to_bytes(32)
    for path in (path for path in market.home.path.rglob("*") if path.is_file()):
        content = path.read_bytes()
        assert not any(secret in content for secret in (key, authority, b"a-second-pin", b"PRIVATE KEY")), (
            path
        )
        if path.suffix == ".p12" and os.name == "posix":
            assert path.stat().st_mode & 0o077 == 0


def test_a_secret_goes_into_a_safe_keyring_and_out_again(memory_keyring):
    keyring_store.remember("name", "secret")
    assert keyring_store.recall("name") == "secret"
    keyring_store.forget("name")
    assert memory_keyring.secrets == {}


def test_a_plain_text_keyring_counts_as_none(memory_keyring, monkeypatch):
    monkeypatch.setattr(type(memory_keyring), "priority", 0.5)
    with pytest.raises(UserError, match="no keyring"):
        keyring_store.remember("name", "secret")
    assert (keyring_store.keyring_available(), memory_keyring.secrets) == (False, {})
