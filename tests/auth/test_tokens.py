"""PKCS#11, against SoftHSM. Each command is a process of its own, as a driver reads its settings once."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from terminal.auth.keys import WrongPin
from terminal.desk import credentials
from terminal.desk.desk import Desk
from terminal.desk.home import Home
from tests.support.market import EIC, PIN, accepted, offer
from tests.support.paths import CASES, ROOT

DRIVER = Path("/usr/lib/softhsm/libsofthsm2.so")


@pytest.fixture
def token(tmp_path, monkeypatch):
    if not DRIVER.exists():
        pytest.skip("SoftHSM 2 is not installed")
    (folder := tmp_path / "token").mkdir()
    (settings := tmp_path / "softhsm.conf").write_text(f"directories.tokendir = {folder}\n")
    monkeypatch.setenv("SOFTHSM2_CONF", str(settings))
    command = [
        "softhsm2-util",
        "--init-token",
        "--free",
        "--label",
        "test",
        "--so-pin",
        "000000",
        "--pin",
        "token-pin",
    ]
    subprocess.run(command, check=True, capture_output=True)
    return folder


def pzu(*arguments, pin, new_pin=""):
    environment = os.environ | {"PZU_PIN": pin, "PZU_NEW_PIN": new_pin}
    command = [sys.executable, "-m", "terminal", *map(str, arguments), "--json"]
    return json.loads(
        subprocess.run(command, env=environment, capture_output=True, cwd=ROOT, check=False).stdout
    )


def test_a_key_on_a_token_signs_in_signs_offers_and_takes_a_new_pin(token):
    pzu("init", "--market", "ro", "--name", "Solar", "--eic", EIC, "--now", "2026-10-24", pin=PIN)
    assert "cannot be used" in pzu("renew", "--token", "absent.so", pin=PIN, new_pin="token-pin")["error"]
    serial = pzu("renew", "--token", DRIVER, pin=PIN, new_pin="token-pin")["serial"]
    wallet = Home().wallet
    assert (wallet.certificates()[0].serial, wallet.key_file(wallet.certificates()[0]).exists()) == (
        serial,
        False,
    )
    pzu("pin", pin="token-pin", new_pin="another-pin")
    sent = pzu("submit", CASES / "offers/sell-long-day.xml", pin="another-pin")
    assert pzu("receipt", sent["receipt"], pin="")["version"] == 1
    assert "Wrong PIN" in pzu("offers", pin="token-pin")["error"]
    shutil.rmtree(next(token.iterdir()))
    assert "Plug in your token" in pzu("offers", pin="another-pin")["error"]


IN_ONE_PROCESS = """
import ssl, sys
from pathlib import Path
from terminal.auth import keys, tokens
from terminal.errors import UserError

driver, folder = sys.argv[1], Path(sys.argv[2])
key, _ = tokens.new_key(driver, "token-pin")
signer = tokens.TokenSigner(key, None, "token-pin")
try:
    tokens.unlock(key, None, "wrong-pin")
except keys.WrongPin as error:
    print("counted" if "has counted a wrong PIN" in str(error) else error)
try:
    ssl.create_default_context(cadata=Path(sys.argv[3]).read_bytes())
    print("tls")
except ssl.SSLError as error:
    print(error)
(inside,) = folder.iterdir()
inside.rename(outside := folder.with_name("pocket"))
for place in (None, inside):
    if place:
        outside.rename(place)
    print(tokens.is_plugged_in(key))
    try:
        signer.sign(keys.Purpose.OFFER, b"")
        print("signed")
    except UserError:
        print("absent")
"""


def test_a_wrong_pin_leaves_no_trace_and_a_token_that_is_put_back_works(token, market, tmp_path):
    (authority := tmp_path / "authority.der").write_bytes(market.trader.exchange.info.authority)
    command = [sys.executable, "-c", IN_ONE_PROCESS, DRIVER, token, authority]
    said = subprocess.run(command, capture_output=True, text=True, cwd=ROOT, check=True).stdout
    assert said.split() == ["counted", "tls", "False", "absent", "True", "signed"]


def test_a_new_pin_replaces_the_old_one_on_the_key_and_in_the_keyring(market, memory_keyring):
    home, certificate = market.home, market.trader.signer.certificate
    memory_keyring.secrets[certificate.fingerprint] = PIN
    credentials.change_pin(home, certificate, PIN, "new-pin")
    assert memory_keyring.secrets == {certificate.fingerprint: "new-pin"}
    desk = Desk.sign_in(home, certificate, "new-pin")
    assert accepted(desk, offer((1, "1", "1"))).receipt
    desk.close()
    with pytest.raises(WrongPin):
        home.wallet.unlock(certificate, PIN)
    assert home.wallet.unlock_authority(certificate, PIN) is None
