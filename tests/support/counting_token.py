"""A stand-in for a token that counts wrong PINs, which SoftHSM does not."""

from contextlib import nullcontext
from types import SimpleNamespace

import pytest

from terminal.auth import tokens


class CountingToken:
    serial = b"1"
    key = tokens.TokenKey("driver", serial, b"key")

    def __init__(self, monkeypatch, pin, sign=lambda digest: bytes(64)):
        pkcs11 = self._pkcs11 = pytest.importorskip("pkcs11")
        self.pin, self.tries, self.is_plugged_in = pin, 3, True
        self.slot = SimpleNamespace(get_token=lambda: self)
        self._key = SimpleNamespace(sign=lambda digest, mechanism: sign(digest))
        driver = SimpleNamespace(
            get_tokens=lambda **_: [self] * self.is_plugged_in, reinitialize=lambda: None
        )
        monkeypatch.setattr(pkcs11, "lib", lambda _: driver)
        monkeypatch.setattr(tokens, "_warned_of_last_try", set())

    @property
    def flags(self):
        flag = self._pkcs11.TokenFlag
        low = flag.USER_PIN_COUNT_LOW
        return [low | flag.USER_PIN_LOCKED, low | flag.USER_PIN_FINAL_TRY, low, flag(0)][self.tries]

    def open(self, rw, user_pin):
        self.tries = 3 if user_pin == self.pin else self.tries - 1
        if user_pin != self.pin:
            raise self._pkcs11.PinIncorrect
        return nullcontext(SimpleNamespace(get_key=lambda *_, **__: self._key))
