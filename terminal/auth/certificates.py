"""What a certificate says about its holder."""

from dataclasses import dataclass
from datetime import datetime

from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.serialization import Encoding
from cryptography.x509.oid import NameOID

from terminal.errors import UserError
from terminal.market.codes import OpenCode
from terminal.text import Message, excerpt, msg


class Role(OpenCode):
    TRADER = "trader"
    VIEWER = "viewer"  # reads all that is her company's, and changes nothing
    BRP = "brp"  # reads what is public, and the physical notifications
    OPERATOR = "operator"
    TSO = "tso"  # runs what follows trading, and sees no bids of the exchange's markets

    @property
    def has_company(self) -> bool:
        """Whether its certificates name a participant."""
        return self not in (Role.OPERATOR, Role.TSO)

    @property
    def label(self) -> Message:
        return {
            "trader": msg("Trader"),
            "viewer": msg("Viewer"),
            "brp": msg("BRP"),
            "operator": msg("Operator"),
            "tso": msg("TSO"),
        }.get(self, msg("Unknown role"))


@dataclass(frozen=True, slots=True)
class Certificate:
    """A certificate as it describes itself. Only the exchange's own records grant anything."""

    der: bytes
    serial: str
    fingerprint: str
    holder: str
    company: str
    role: Role | None
    issuer: str
    valid_from: datetime
    valid_until: datetime


def describe(certificate: x509.Certificate) -> Certificate:
    role = _part(certificate.subject, NameOID.ORGANIZATIONAL_UNIT_NAME)
    return Certificate(
        der=certificate.public_bytes(Encoding.DER),
        serial=f"{certificate.serial_number:X}",
        fingerprint=certificate.fingerprint(hashes.SHA256()).hex(),
        holder=_part(certificate.subject, NameOID.COMMON_NAME),
        company=_part(certificate.subject, NameOID.ORGANIZATION_NAME),
        role=Role(role) if role in list(Role) else None,
        issuer=_part(certificate.issuer, NameOID.COMMON_NAME),
        valid_from=certificate.not_valid_before_utc,
        valid_until=certificate.not_valid_after_utc,
    )


def read_certificate(der: bytes) -> Certificate:
    try:
        return describe(x509.load_der_x509_certificate(der))
    except (ValueError, x509.InvalidVersion) as error:
        raise UserError(msg("The certificate is damaged. Ask the operator for a new one.")) from error


def _part(name: x509.Name, oid: x509.ObjectIdentifier) -> str:
    return next((excerpt(str(attribute.value), 100) for attribute in name.get_attributes_for_oid(oid)), "")
