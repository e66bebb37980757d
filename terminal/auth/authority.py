"""An exchange's own certificate authority."""

from datetime import datetime, timedelta
from ipaddress import ip_address

from cryptography import x509
from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import (
    BestAvailableEncryption,
    Encoding,
    PrivateFormat,
    load_der_public_key,
)
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

from terminal.auth.certificates import Certificate, Role, describe
from terminal.auth.keys import KeyPair, new_key
from terminal.errors import UserError
from terminal.text import msg

_AUTHORITY_LIFE = timedelta(days=25 * 365)
_CERTIFICATE_LIFE = timedelta(days=5 * 365)
_CLOCK_SKEW = timedelta(days=1)
_NAME_BYTES = 64  # X.509's bound on each part of a name


def new_authority(name: str, now: datetime) -> KeyPair:
    key = new_key()
    subject = _name({NameOID.COMMON_NAME: name})
    certificate = (
        _builder(subject, subject, key.public_key(), now, _AUTHORITY_LIFE, authority=True)
        .add_extension(x509.BasicConstraints(ca=True, path_length=0), critical=True)
        .sign(key, hashes.SHA256())
    )
    return KeyPair(key, describe(certificate))


def issue(
    authority: KeyPair, public_key: bytes, *, holder: str, company: str, role: Role, now: datetime
) -> Certificate:
    try:
        key = load_der_public_key(public_key)
    except (ValueError, UnsupportedAlgorithm):
        key = None
    if not isinstance(key, ec.EllipticCurvePublicKey):
        raise UserError(msg("The key to certify is not an elliptic-curve public key."))
    subject = _name(
        {
            NameOID.COMMON_NAME: holder,
            NameOID.ORGANIZATION_NAME: company,
            NameOID.ORGANIZATIONAL_UNIT_NAME: role,
        }
    )
    issuer = x509.load_der_x509_certificate(authority.certificate.der).subject
    certificate = (
        _builder(subject, issuer, key, now, _CERTIFICATE_LIFE, authority=False)
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
        .add_extension(x509.ExtendedKeyUsage([ExtendedKeyUsageOID.CLIENT_AUTH]), critical=False)
        .add_extension(x509.AuthorityKeyIdentifier.from_issuer_public_key(authority.key.public_key()), False)
        .sign(authority.key, hashes.SHA256())
    )
    return describe(certificate)


def server_identity(authority: KeyPair, host: str, password: str, now: datetime) -> bytes:
    """A new TLS key, locked by `password`, and its certificate, as PEM. No holder's may act as a server."""
    key, issuer = new_key(), x509.load_der_x509_certificate(authority.certificate.der).subject
    try:
        own: x509.GeneralName = x509.IPAddress(ip_address(host))
    except ValueError:
        own = x509.DNSName(host.encode("idna").decode())
    certificate = (
        _builder(
            _name({NameOID.COMMON_NAME: "PZU server"}),
            issuer,
            key.public_key(),
            now,
            _CERTIFICATE_LIFE,
            authority=False,
        )
        .add_extension(x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH]), critical=False)
        .add_extension(x509.SubjectAlternativeName([own, x509.DNSName("localhost")]), critical=False)
        .add_extension(x509.AuthorityKeyIdentifier.from_issuer_public_key(authority.key.public_key()), False)
        .sign(authority.key, hashes.SHA256())
    )
    locked = key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, BestAvailableEncryption(password.encode()))
    return locked + certificate.public_bytes(Encoding.PEM)


def is_issued_by(certificate: Certificate, authority: Certificate) -> bool:
    try:
        issuer = x509.load_der_x509_certificate(authority.der)
        x509.load_der_x509_certificate(certificate.der).verify_directly_issued_by(issuer)
    except (ValueError, TypeError, InvalidSignature, UnsupportedAlgorithm):
        return False
    return True


def _name(parts: dict[x509.ObjectIdentifier, str]) -> x509.Name:
    return x509.Name(
        x509.NameAttribute(oid, text.encode()[:_NAME_BYTES].decode(errors="ignore"))
        for oid, text in parts.items()
    )


def _builder(
    subject: x509.Name,
    issuer: x509.Name,
    key: ec.EllipticCurvePublicKey,
    now: datetime,
    life: timedelta,
    *,
    authority: bool,
) -> x509.CertificateBuilder:
    usage = x509.KeyUsage(
        digital_signature=True,
        content_commitment=True,
        key_encipherment=False,
        data_encipherment=False,
        key_agreement=False,
        key_cert_sign=authority,
        crl_sign=authority,
        encipher_only=False,
        decipher_only=False,
    )
    return (
        x509.CertificateBuilder()
        .subject_name(subject)
        .issuer_name(issuer)
        .public_key(key)
        .serial_number(x509.random_serial_number())
        .not_valid_before(now - _CLOCK_SKEW)
        .not_valid_after(now + life)
        .add_extension(usage, critical=True)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key), critical=False)
    )
