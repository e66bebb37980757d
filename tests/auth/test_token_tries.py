"""No try that could lock a token is made without a warning."""

import pytest

from terminal.auth import tokens
from terminal.auth.keys import Purpose, WrongPin
from terminal.cli.signing_in import pin_for_last_try
from terminal.errors import UserError
from tests.support.counting_token import CountingToken


@pytest.fixture
def token(monkeypatch):
    return CountingToken(monkeypatch, "right")


@pytest.mark.parametrize("last", ["right", "wrong"])
def test_the_last_try_waits_for_a_warning(token, last):
    for said in ("has counted a wrong PIN", "one try left"):
        with pytest.raises(WrongPin, match=said):
            tokens.unlock(token.key, None, "wrong")
    with pytest.raises(UserError, match="Yours was not tried"):
        tokens.unlock(token.key, None, last)
    assert token.tries == 1
    if last == "right":
        assert (tokens.unlock(token.key, None, last).pin, token.tries) == (last, 3)
    else:
        for pin in ("wrong", "right"):
            with pytest.raises(UserError, match="is locked"):
                tokens.unlock(token.key, None, pin)


def test_a_signer_spends_one_try_on_a_changed_pin_and_never_the_last(token):
    first, second = (tokens.unlock(token.key, None, "right") for _ in range(2))
    token.pin = "changed"
    for _ in range(3):
        with pytest.raises(UserError, match="PIN has changed"):
            first.sign(Purpose.OFFER, b"")
    assert token.tries == 2
    token.tries = 1
    with pytest.raises(UserError, match="one try left"):
        second.sign(Purpose.OFFER, b"")
    assert token.tries == 1


def test_a_command_wants_the_pin_typed_for_the_last_try(token, monkeypatch, capsys):
    assert pin_for_last_try("driver") is None
    token.tries = 1
    with pytest.raises(UserError, match="type the PIN"):
        pin_for_last_try("driver")
    monkeypatch.setattr("sys.stdin.isatty", lambda: True)
    monkeypatch.setattr("getpass.getpass", lambda _: "right")
    tokens.unlock(token.key, None, pin_for_last_try("driver"))
    assert (token.tries, "one try left" in capsys.readouterr().err) == (3, True)
