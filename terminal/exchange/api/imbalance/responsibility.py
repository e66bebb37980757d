"""Balance responsibility: the register of BRPs, and their balancing groups."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from terminal.exchange.api.interface import READERS_AND_TSO, TRADERS, TSO, Command, Request
from terminal.market.codes import OpenCode
from terminal.text import Message, msg


class Activity(OpenCode):
    """What a company is licensed to do."""

    PRODUCER = "producer"
    SUPPLIER = "supplier"
    REGULATED_SUPPLIER = "regulated-supplier"  # of universal service, or of last resort
    CENTRAL_SUPPLIER = "central-supplier"
    NETWORK_OPERATOR = "network-operator"
    CONSUMER = "consumer"
    TRADER = "trader"

    @property
    def label(self) -> Message | str:
        labels = {
            Activity.PRODUCER: msg("Producer"),
            Activity.SUPPLIER: msg("Supplier"),
            Activity.REGULATED_SUPPLIER: msg("Universal or last-resort supplier"),
            Activity.CENTRAL_SUPPLIER: msg("Central supplier"),
            Activity.NETWORK_OPERATOR: msg("Network operator"),
            Activity.CONSUMER: msg("Consumer"),
            Activity.TRADER: msg("Energy trader"),
        }
        return labels.get(self, self.value)


@dataclass(frozen=True, slots=True)
class BrpTerms:
    contract: str  # the reference of its balancing contract
    activities: tuple[Activity, ...]
    guarantee_required: Decimal = Decimal(0)
    guarantee_lodged: Decimal = Decimal(0)
    most_members: int | None = None  # of its group, besides itself
    in_transnistria: bool = False

    @property
    def is_short(self) -> bool:
        return self.guarantee_lodged < self.guarantee_required


@dataclass(frozen=True, slots=True)
class Brp:
    participant: str
    company: str
    terms: BrpTerms | None  # None: the TSO has not registered it
    revoked_from: date | None
    leader: str  # the name of today's leader of its group; empty if it answers for itself
    members: int  # today, besides itself


@dataclass(frozen=True)
class ListBrps(Request[list[Brp]]):
    """The TSO's register of balance responsible parties. A company sees only its own entry."""

    roles = READERS_AND_TSO


@dataclass(frozen=True)
class RegisterBrp(Command[None]):
    """Registers a participant as a BRP, or changes its terms. With `reinstate` it also lifts a revocation."""

    roles = TSO
    participant: str
    terms: BrpTerms
    reinstate: bool = False


class RevocationGround(OpenCode):
    SHORT_GUARANTEE = "short-guarantee"
    BANKRUPTCY = "bankruptcy"
    LASTING_IMBALANCES = "lasting-imbalances"
    LICENCE_WITHDRAWN = "licence-withdrawn"

    @property
    def label(self) -> Message | str:
        labels = {
            RevocationGround.SHORT_GUARANTEE: msg("Its guarantee is short"),
            RevocationGround.BANKRUPTCY: msg("Bankruptcy"),
            RevocationGround.LASTING_IMBALANCES: msg("Large, lasting imbalances"),
            RevocationGround.LICENCE_WITHDRAWN: msg("Its licence was withdrawn"),
        }
        return labels.get(self, self.value)


@dataclass(frozen=True)
class RevokeBrp(Command[date]):
    """Revokes a BRP from next month or, for a withdrawn licence, at once. Gives the first day."""

    roles = TSO
    participant: str
    ground: RevocationGround
    reason: str


@dataclass(frozen=True)
class DrawOnGuarantee(Command[Decimal]):
    """Pays a BRP's overdue invoice from its guarantee, as far as that goes. Gives the amount drawn."""

    roles = TSO
    invoice_id: int


class MembershipStatus(OpenCode):
    AWAITS_MEMBER = "awaits-member"
    AWAITS_LEADER = "awaits-leader"
    AWAITS_TSO = "awaits-tso"
    APPROVED = "approved"
    REFUSED = "refused"
    WITHDRAWN = "withdrawn"

    @property
    def label(self) -> Message | str:
        labels = {
            MembershipStatus.AWAITS_MEMBER: msg("Waiting for the member"),
            MembershipStatus.AWAITS_LEADER: msg("Waiting for the leader"),
            MembershipStatus.AWAITS_TSO: msg("Waiting for the TSO"),
            MembershipStatus.APPROVED: msg("Approved by the TSO"),
            MembershipStatus.REFUSED: msg("Refused by the TSO"),
            MembershipStatus.WITHDRAWN: msg("Called off"),
        }
        return labels.get(self, self.value)

    @property
    def is_pending(self) -> bool:
        return self.startswith("awaits-")


@dataclass(frozen=True, slots=True)
class Membership:
    id: int
    member: str
    member_name: str
    leader: str
    leader_name: str
    first_day: date
    last_day: date | None
    status: MembershipStatus
    needs_consent: bool  # the regulator's
    remark: str  # the TSO's reason for refusing, or the reference of that consent

    def awaits(self, eic: str) -> bool:
        """Whether that company is the party that has still to ask."""
        awaited = {MembershipStatus.AWAITS_MEMBER: self.member, MembershipStatus.AWAITS_LEADER: self.leader}
        return awaited.get(self.status) == eic


@dataclass(frozen=True)
class ListMemberships(Request[list[Membership]]):
    """The memberships of balancing groups in which the company is member or leader. The TSO sees all."""

    roles = READERS_AND_TSO


@dataclass(frozen=True)
class AskForGroup(Command[int]):
    """Asks that `member` join the group of `leader`. Each of the two must ask, and then the TSO decides.

    Both are EICs, and one is the caller's. A practice exchange simulates an empty leader. Gives the id.
    """

    roles = TRADERS
    member: str
    leader: str
    first_day: date


@dataclass(frozen=True)
class DecideMembership(Command[None]):
    """Approves or refuses a membership. `remark` is the reason, or names the regulator's consent."""

    roles = TSO
    membership_id: int
    approved: bool
    remark: str = ""


@dataclass(frozen=True)
class EndMembership(Command[None]):
    """Ends a membership with `last_day`, or tonight. One that has not begun by then is called off."""

    roles = TRADERS | TSO
    membership_id: int
    last_day: date | None = None
