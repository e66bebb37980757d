"""Keys on PKCS#11 tokens. A key is made on its token and never leaves it."""

import hashlib
import secrets
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any, TypeVar

from cryptography.hazmat.primitives.asymmetric.utils import encode_dss_signature

from terminal.auth.certificates import Certificate
from terminal.auth.keys import Purpose, WrongPin
from terminal.errors import UserError, missing_extra
from terminal.text import Message, msg

_Outcome = TypeVar("_Outcome")
_ONE_AT_A_TIME = threading.Lock()  # drivers differ in what they allow across threads
_warned_of_last_try: set[bytes] = set()  # the serials of tokens; a warning allows one try

LAST_TRY = msg("The token has one try left: another wrong PIN locks it.")
_FEW_TRIES = msg("The token has counted a wrong PIN, and locks itself after a few.")
_PIN_CHANGED = msg("The token's PIN has changed. Sign in again.")
_LOCKED = msg("The token is locked, after too many wrong PINs. Ask its issuer to unlock it.")


@dataclass(frozen=True, slots=True)
class TokenKey:
    module: str  # the path of the token's driver
    serial: bytes
    key_id: bytes


@dataclass(slots=True)
class TokenSigner:
    """It opens the token for each signature, so it goes on working after the token was pulled out."""

    key: TokenKey
    certificate: Certificate
    pin: str = field(repr=False)
    _pin_has_changed: bool = field(default=False, init=False)  # trying it again would use up the tries

    def sign(self, purpose: Purpose, content: bytes) -> bytes:
        digest = hashlib.sha256(purpose.value + content).digest()

        def sign(pkcs11: Any, session: Any) -> bytes:
            key = session.get_key(pkcs11.ObjectClass.PRIVATE_KEY, id=self.key.key_id)
            return bytes(key.sign(digest, mechanism=pkcs11.Mechanism.ECDSA))

        if self._pin_has_changed:
            raise UserError(_PIN_CHANGED)
        try:
            raw = _on_token(self.key.module, self.key.serial, self.pin, sign, typed=False)
        except WrongPin:
            self._pin_has_changed = True
            raise UserError(_PIN_CHANGED) from None
        half = len(raw) // 2
        return encode_dss_signature(int.from_bytes(raw[:half]), int.from_bytes(raw[half:]))


def unlock(key: TokenKey, certificate: Certificate, pin: str) -> TokenSigner:
    return _on_token(key.module, key.serial, pin, lambda *_: TokenSigner(key, certificate, pin))


def new_key(module: str, pin: str) -> tuple[TokenKey, bytes]:
    """Makes a key on the one token that is plugged in. Gives its place and its public half."""
    key_id = secrets.token_bytes(8)

    def make(pkcs11: Any, session: Any) -> tuple[TokenKey, bytes]:
        from pkcs11.util.ec import encode_ec_public_key, encode_named_curve_parameters

        curve = {pkcs11.Attribute.EC_PARAMS: encode_named_curve_parameters("secp256r1")}
        parameters = session.create_domain_parameters(pkcs11.KeyType.EC, curve, local=True)
        signing = pkcs11.MechanismFlag.SIGN | pkcs11.MechanismFlag.VERIFY  # a token may refuse a key for more
        try:
            public, _ = parameters.generate_keypair(
                id=key_id, label="PZU Terminal", store=True, capabilities=signing
            )
        except (pkcs11.MechanismInvalid, pkcs11.DomainParamsInvalid):
            raise UserError(
                msg("This token cannot make a key on the curve P-256. Use another one.")
            ) from None
        return TokenKey(module, session.token.serial, key_id), encode_ec_public_key(public)

    return _on_token(module, None, pin, make)


def change_pin(key: TokenKey, old: str, new: str) -> None:
    _on_token(key.module, key.serial, old, lambda _, session: session.set_pin(old, new))


def is_plugged_in(key: TokenKey) -> bool:
    with suppress(UserError):
        return _with_token(key.module, key.serial, lambda *_: True)
    return False


def warn_before_pin(module: str, serial: bytes | None = None) -> Message | None:
    """What the token's own flags say of its PIN. Show it: the next try is made even if it is the last."""

    def look(pkcs11: Any, token: Any) -> Message | None:
        if (warning := _pin_warning(pkcs11, token)) == LAST_TRY:
            _warned_of_last_try.add(token.serial)
        return warning

    return _with_token(module, serial, look)


def _pin_warning(pkcs11: Any, token: Any) -> Message | None:
    flag = pkcs11.TokenFlag
    warnings = {
        flag.USER_PIN_LOCKED: _LOCKED,
        flag.USER_PIN_FINAL_TRY: LAST_TRY,
        flag.USER_PIN_COUNT_LOW: _FEW_TRIES,
    }
    return next((warning for state, warning in warnings.items() if token.flags & state), None)


def _on_token(
    module: str, serial: bytes | None, pin: str, act: Callable[[Any, Any], _Outcome], *, typed: bool = True
) -> _Outcome:
    """The last try is made only with a PIN that she has `typed` after a warning."""

    def log_in(pkcs11: Any, token: Any) -> _Outcome:
        if (warning := _pin_warning(pkcs11, token)) == _LOCKED:
            raise UserError(_LOCKED)
        if warning == LAST_TRY:
            _require_a_warning(token.serial, typed)
        _warned_of_last_try.discard(token.serial)
        try:
            with token.open(rw=True, user_pin=pin) as session:
                return act(pkcs11, session)
        except (pkcs11.PinIncorrect, pkcs11.PinLenRange):
            raise WrongPin(_pin_warning(pkcs11, token.slot.get_token())) from None
        except pkcs11.PinLocked:
            raise UserError(_LOCKED) from None

    return _with_token(module, serial, log_in)


def _require_a_warning(serial: bytes, typed: bool) -> None:
    if not typed:
        raise UserError(msg("{warning} Sign in again.", warning=LAST_TRY))
    if serial not in _warned_of_last_try:
        _warned_of_last_try.add(serial)
        raise UserError(
            msg("{warning} Yours was not tried. Give it again if you are sure.", warning=LAST_TRY)
        )


def _with_token(module: str, serial: bytes | None, act: Callable[[Any, Any], _Outcome]) -> _Outcome:
    """On its own thread: a driver may leave an error in the thread's OpenSSL queue, for TLS to find."""

    def run() -> _Outcome:
        with _ONE_AT_A_TIME, _found(module, serial) as (pkcs11, token):
            return act(pkcs11, token)

    with ThreadPoolExecutor(max_workers=1) as thread:
        return thread.submit(run).result()


@contextmanager
def _found(module: str, serial: bytes | None) -> Iterator[tuple[Any, Any]]:
    try:
        import pkcs11
    except ImportError:
        raise missing_extra("token") from None
    try:
        driver = pkcs11.lib(module)
        if not (found := _tokens(pkcs11, driver, serial)):
            driver.reinitialize()  # some see a token that was put back only after this
            found = _tokens(pkcs11, driver, serial)
        if len(found) != 1:
            raise UserError(msg("Plug in your token, and no other one."))
        yield pkcs11, found[0]
    except (pkcs11.PKCS11Error, RuntimeError, OSError) as error:
        with suppress(pkcs11.PKCS11Error, RuntimeError, OSError):
            pkcs11.lib(module).reinitialize()  # or it would go on listing a token that was pulled out
        cause = str(error) or type(error).__name__
        raise UserError(
            msg("The token cannot be used through {path}: {cause}.", path=module, cause=cause)
        ) from error


def _tokens(pkcs11: Any, driver: Any, serial: bytes | None) -> list[Any]:
    ready = driver.get_tokens(token_flags=pkcs11.TokenFlag.TOKEN_INITIALIZED)
    return [token for token in ready if serial in (None, token.serial)]
