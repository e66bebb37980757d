"""Participants and their certificates."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum

from terminal.auth.certificates import Certificate, Role
from terminal.exchange.api.interface import EVERY_ROLE, OPERATORS, READERS, TSO, Command, Request
from terminal.market.codes import OpenCode
from terminal.text import Message, msg


class Standing(StrEnum):
    ACTIVE = "active"
    SUSPENDED = "suspended"
    REVOKED = "revoked"

    @property
    def label(self) -> Message:
        return {"active": msg("In good standing"), "suspended": msg("Suspended"), "revoked": msg("Revoked")}[
            self
        ]


class Entitlement(OpenCode):
    """A part of what follows trading that a company's registration opens to it."""

    BALANCE = "balance"  # the TSO has registered it as a BRP
    NETWORK = "network"  # it operates a network, or has a share in its residual
    UNITS = "units"  # it owns units that balance the system
    PRIORITY = "priority"  # it produces, or must buy, priority energy
    PROCUREMENT = "procurement"  # it buys by tender
    SUPPLY = "supply"  # it has a share of the priority energy, or works the shares out
    CENTRAL_SUPPLY = "central-supply"  # it is the central supplier
    RESERVES = "reserves"  # it owns units, or offers those of its balancing group as reserves
    BID_APPROVALS = "bid-approvals"  # its balancing bids need a second trader's approval


@dataclass(frozen=True, slots=True)
class Registration:
    eic: str
    name: str
    acer_code: str = ""
    brp: str | None = None  # the EIC of its balance responsible party, which may be its own
    brp_until: date | None = None
    licence_until: date | None = None  # None: it does not expire
    buy_limit: Decimal | None = None
    sell_limit: Decimal | None = None
    installed_capacity: Decimal | None = None  # a producer's, in MW
    priority_production: bool = False
    needs_approval: bool = False  # an offer counts only once a second trader has approved it


@dataclass(frozen=True, slots=True)
class Participant:
    registration: Registration
    standing: Standing
    zone: str
    simulated: bool
    buy_limit: Decimal  # as applied
    sell_limit: Decimal


@dataclass(frozen=True)
class ListParticipants(Request[list[Participant]]):
    """Lists the participants. A trader sees only her own company."""

    roles = READERS | TSO


@dataclass(frozen=True)
class RegisterParticipant(Command[None]):
    """Registers a company. It has no guarantee and no certificate yet."""

    roles = OPERATORS
    registration: Registration


@dataclass(frozen=True)
class UpdateParticipant(Command[None]):
    """Replaces a company's registration. Its standing bids are judged again."""

    roles = OPERATORS
    registration: Registration


@dataclass(frozen=True)
class SetStanding(Command[None]):
    """Suspends, revokes or reinstates a company. The first two cancel its offers that have not cleared."""

    roles = OPERATORS
    participant: str
    standing: Standing
    reason: str


@dataclass(frozen=True, slots=True)
class IssuedCertificate:
    certificate: Certificate
    revoked: datetime | None


@dataclass(frozen=True)
class ListCertificates(Request[list[IssuedCertificate]]):
    """Lists every certificate that the exchange has issued, revoked ones too."""

    roles = OPERATORS


@dataclass(frozen=True)
class IssueCertificate(Command[Certificate]):
    """Certifies a public key for a holder, in a role."""

    roles = OPERATORS
    participant: str | None  # None: for the TSO or another operator
    holder: str
    role: Role
    public_key: bytes  # DER


@dataclass(frozen=True)
class RenewCertificate(Command[Certificate]):
    """Certifies a new key for the caller. Her old certificate ends when the new one first signs in."""

    roles = EVERY_ROLE
    public_key: bytes


@dataclass(frozen=True)
class RevokeCertificate(Command[None]):
    """Revokes a certificate and all its renewals, which ends their sign-ins."""

    roles = OPERATORS
    serial: str
    reason: str
