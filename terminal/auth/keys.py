"""Private keys in PKCS#12 files, and the signatures made with them."""

from dataclasses import dataclass, field
from enum import Enum
from functools import lru_cache
from typing import Protocol

from cryptography import x509
from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, PrivateFormat, PublicFormat, pkcs12

from terminal.auth.certificates import Certificate, describe
from terminal.errors import UserError
from terminal.text import Message, msg

MIN_PIN_LENGTH, MAX_PIN_LENGTH = 4, 64

_KDF_ROUNDS = 100_000
_ECDSA = ec.ECDSA(hashes.SHA256())


class WrongPin(UserError):
    def __init__(self, warning: Message | None = None) -> None:
        super().__init__(
            msg("Wrong PIN. {warning}", warning=warning) if warning else msg("Wrong PIN. Try again.")
        )


class Purpose(Enum):
    """Signed along with the content, so that a signature for one use is worthless for another."""

    SIGN_IN = b"PZU sign-in\0"
    OFFER = b"PZU offer\0"
    APPROVAL = b"PZU approval\0"
    RECEIPT = b"PZU receipt\0"
    ORDER = b"PZU order\0"
    BALANCING_BID = b"PZU balancing bid\0"


class Signer(Protocol):
    """An unlocked key, wherever it is held."""

    @property
    def certificate(self) -> Certificate: ...

    def sign(self, purpose: Purpose, content: bytes) -> bytes: ...


@dataclass(frozen=True, slots=True)
class KeyPair:
    """A private key in memory, with its certificate."""

    key: ec.EllipticCurvePrivateKey = field(repr=False)
    certificate: Certificate

    def sign(self, purpose: Purpose, content: bytes) -> bytes:
        return self.key.sign(purpose.value + content, _ECDSA)

    def lock(self, pin: str) -> bytes:
        """The pair as a PKCS#12 file."""
        check_new_pin(pin)
        encryption = (
            PrivateFormat.PKCS12.encryption_builder()
            .kdf_rounds(_KDF_ROUNDS)
            .key_cert_algorithm(pkcs12.PBES.PBESv2SHA256AndAES256CBC)
            .hmac_hash(hashes.SHA256())
            .build(pin.encode())
        )
        certificate = x509.load_der_x509_certificate(self.certificate.der)
        return pkcs12.serialize_key_and_certificates(b"pzu", self.key, certificate, None, encryption)


def new_key() -> ec.EllipticCurvePrivateKey:
    return ec.generate_private_key(ec.SECP256R1())


def public_bytes(key: ec.EllipticCurvePrivateKey) -> bytes:
    return key.public_key().public_bytes(Encoding.DER, PublicFormat.SubjectPublicKeyInfo)


def check_new_pin(pin: str) -> None:
    if not (MIN_PIN_LENGTH <= len(pin) <= MAX_PIN_LENGTH and pin.isprintable()):
        raise UserError(
            msg("A PIN has {least} to {most} characters.", least=MIN_PIN_LENGTH, most=MAX_PIN_LENGTH)
        )


def unlock(content: bytes, pin: str) -> KeyPair:
    if not pin.isprintable():
        raise WrongPin
    try:
        key, certificate, _ = pkcs12.load_key_and_certificates(content, pin.encode() or None)
    except ValueError as error:
        # Only a well-formed file that fails its password check proves the PIN wrong.
        if "password" in str(error):
            raise WrongPin from None
        raise UserError(msg("The key file is damaged, or is not a PKCS#12 (.p12) file.")) from error
    if certificate is None or not isinstance(key, ec.EllipticCurvePrivateKey):
        raise UserError(
            msg("This file does not hold a key and certificate issued by a PZU Terminal exchange.")
        )
    return KeyPair(key, describe(certificate))


def is_signed_by(certificate: Certificate, purpose: Purpose, content: bytes, signature: bytes) -> bool:
    key = _public_key(certificate.der)
    if not isinstance(key, ec.EllipticCurvePublicKey):
        return False
    try:
        key.verify(signature, purpose.value + content, _ECDSA)
    except InvalidSignature:
        return False
    return True


@lru_cache(maxsize=4096)
def _public_key(certificate: bytes) -> object:
    """Reading it takes as long as checking a signature."""
    return x509.load_der_x509_certificate(certificate).public_key()
