"""Keys on PKCS#11 tokens. A key is made on its token and never leaves it."""

import hashlib
import secrets
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from cryptography.hazmat.primitives.asymmetric.utils import encode_dss_signature

from terminal.auth.certificates import Certificate
from terminal.auth.keys import Purpose, WrongPin
from terminal.errors import UserError, missing_extra
from terminal.text import msg

_ONE_AT_A_TIME = threading.Lock()  # drivers differ in what they allow across threads


@dataclass(frozen=True, slots=True)
class TokenKey:
    module: str  # the path of the token's driver
    serial: bytes
    key_id: bytes


@dataclass(frozen=True, slots=True)
class TokenSigner:
    """It opens the token for each signature, so it goes on working after the token was pulled out."""

    key: TokenKey
    certificate: Certificate
    pin: str = field(repr=False)

    def sign(self, purpose: Purpose, content: bytes) -> bytes:
        digest = hashlib.sha256(purpose.value + content).digest()
        with _session(self.key.module, self.key.serial, self.pin) as (pkcs11, session):
            key = session.get_key(pkcs11.ObjectClass.PRIVATE_KEY, id=self.key.key_id)
            raw = key.sign(digest, mechanism=pkcs11.Mechanism.ECDSA)
        half = len(raw) // 2
        return encode_dss_signature(int.from_bytes(raw[:half]), int.from_bytes(raw[half:]))


def unlock(key: TokenKey, certificate: Certificate, pin: str) -> TokenSigner:
    with _session(key.module, key.serial, pin):
        return TokenSigner(key, certificate, pin)


def new_key(module: str, pin: str) -> tuple[TokenKey, bytes]:
    """Makes a key on the one token that is plugged in. Gives its place and its public half."""
    key_id = secrets.token_bytes(8)
    with _session(module, None, pin) as (pkcs11, session):
        from pkcs11.util.ec import encode_ec_public_key, encode_named_curve_parameters

        curve = {pkcs11.Attribute.EC_PARAMS: encode_named_curve_parameters("secp256r1")}
        parameters = session.create_domain_parameters(pkcs11.KeyType.EC, curve, local=True)
        public, _ = parameters.generate_keypair(id=key_id, label="PZU Terminal", store=True)
        return TokenKey(module, session.token.serial, key_id), encode_ec_public_key(public)


def change_pin(key: TokenKey, old: str, new: str) -> None:
    with _session(key.module, key.serial, old) as (_, session):
        session.set_pin(old, new)


@contextmanager
def _session(module: str, serial: bytes | None, pin: str) -> Iterator[tuple[Any, Any]]:
    try:
        import pkcs11
    except ImportError:
        raise missing_extra("token") from None
    with _ONE_AT_A_TIME:
        try:
            ready = pkcs11.lib(module).get_tokens(token_flags=pkcs11.TokenFlag.TOKEN_INITIALIZED)
            found = [token for token in ready if serial in (None, token.serial)]
            if len(found) != 1:
                raise UserError(msg("Plug in your token, and no other one."))
            with found[0].open(rw=True, user_pin=pin) as session:
                yield pkcs11, session
        except (pkcs11.PinIncorrect, pkcs11.PinLenRange):
            raise WrongPin from None
        except (pkcs11.PKCS11Error, RuntimeError, OSError) as error:
            cause = str(error) or type(error).__name__
            raise UserError(
                msg("The token cannot be used through {path}: {cause}.", path=module, cause=cause)
            ) from error
