"""Romania's bilateral auctions, the contracts that they and continuous negotiation make, and penalties."""

from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum

from terminal.exchange.api.interface import OPERATORS, TRADERS, Command, Request
from terminal.market.offer import Side
from terminal.market.products import Product
from terminal.matching.bilateral.auctions import BidderRole
from terminal.text import Message, msg

SIMULATED_FUEL = msg("Gas")  # it is stored in English, and shown in her language


@dataclass(frozen=True, slots=True)
class FuelTerms:
    kind: str
    price: Decimal  # for each MWh of fuel
    limit: Decimal | None = None  # MWh of fuel


@dataclass(frozen=True, slots=True)
class TenderTerms:
    """With `fuel` it is a fuel-processing auction, whose initiator buys, whole, below a ceiling."""

    product: Product
    side: Side  # the initiators'
    quantity: Decimal  # MW
    partial: bool
    clauses: str = ""
    fuel: FuelTerms | None = None


@dataclass(frozen=True, slots=True)
class TenderOffer:
    company: str
    own: bool
    role: BidderRole
    price: Decimal  # for processing fuel, the equivalent price
    quantity: Decimal
    partial: bool
    improved: bool
    withdrawn: bool
    tariff: Decimal | None
    fuel_ratio: Decimal | None


@dataclass(frozen=True, slots=True)
class Pair:
    buyer: str
    seller: str
    price: Decimal
    quantity: Decimal


@dataclass(frozen=True, slots=True)
class Tender:
    """Until it is `held`, it shows nobody another's response or improved price; not even the operator."""

    id: int
    terms: TenderTerms
    joining_closes: datetime
    session: datetime
    held: bool
    offers: tuple[TenderOffer, ...]  # the initiator's first
    pairs: tuple[Pair, ...]

    @property
    def own_offer(self) -> TenderOffer | None:
        return next((offer for offer in self.offers if offer.own), None)


@dataclass(frozen=True)
class ListTenders(Request[list[Tender]]):
    """Lists the bilateral auctions whose session falls from one day to another, the latest first."""

    first_day: date
    last_day: date


@dataclass(frozen=True)
class PublishTender(Command[int]):
    """Publishes an initiating offer, which opens a bilateral auction. Gives the auction's id."""

    roles = TRADERS
    terms: TenderTerms
    price: Decimal


@dataclass(frozen=True)
class JoinTender(Command[None]):
    """Joins an auction as a co-initiator: on the same terms, at her own price."""

    roles = TRADERS
    tender_id: int
    price: Decimal


@dataclass(frozen=True)
class RespondToTender(Command[None]):
    """Responds to a bilateral auction. The response is sealed until the session."""

    roles = TRADERS
    tender_id: int
    price: Decimal  # for processing fuel, the tariff
    quantity: Decimal
    partial: bool = True
    fuel_ratio: Decimal | None = None


@dataclass(frozen=True)
class ImprovePrice(Command[None]):
    """Improves an initiator's price, once and under seal."""

    roles = TRADERS
    tender_id: int
    price: Decimal


@dataclass(frozen=True)
class WithdrawFromTender(Command[None]):
    """Withdraws the caller's offer from an auction. That draws the penalty, and suspension."""

    roles = TRADERS
    tender_id: int


@dataclass(frozen=True)
class MoveSession(Command[None]):
    """Moves an auction's session. Without a time, the auction is run at once."""

    roles = OPERATORS
    tender_id: int
    session: datetime | None = None


class Origin(StrEnum):
    EXTENDED = "extended-auction"
    NEGOTIATED = "continuous"
    FUEL = "fuel-processing"

    @property
    def label(self) -> Message:
        return {
            Origin.EXTENDED: msg("Extended auction"),
            Origin.NEGOTIATED: msg("Continuous negotiation"),
            Origin.FUEL: msg("Fuel processing"),
        }[self]


class DealStatus(StrEnum):
    UNSIGNED = "unsigned"
    SIGNED = "signed"
    REFUSED = "refused"
    TERMINATED = "terminated"

    @property
    def label(self) -> Message:
        return {
            DealStatus.UNSIGNED: msg("To be signed"),
            DealStatus.SIGNED: msg("Signed"),
            DealStatus.REFUSED: msg("Signing refused"),
            DealStatus.TERMINATED: msg("Terminated"),
        }[self]


@dataclass(frozen=True, slots=True)
class Deal:
    """A contract in the register. Those of continuous negotiation name nobody else until midnight."""

    id: int
    origin: Origin
    made: datetime
    product: Product
    buyer: str
    seller: str
    own_side: Side | None
    price: Decimal
    quantity: Decimal
    status: DealStatus
    signed_by: tuple[Side, ...]
    at_fault: Side | None
    last_delivery: date | None  # once terminated
    compensation: Decimal | None  # shown to its parties and the operator
    tender_id: int | None = None  # of the auction that made it

    @property
    def delivered(self) -> Product:
        """The product, as far as a termination leaves it."""
        return replace(self.product, last_day=self.last_delivery or self.product.last_day)


@dataclass(frozen=True)
class ListDeals(Request[list[Deal]]):
    """Lists her contracts that deliver in some days; or with `published`, everyone's made in those days."""

    first_day: date
    last_day: date
    published: bool = False


@dataclass(frozen=True)
class SignDeal(Command[None]):
    """Signs a bilateral contract that the caller's company has won."""

    roles = TRADERS
    deal_id: int


@dataclass(frozen=True)
class RefuseDeal(Command[None]):
    """Refuses to sign a contract, which draws the penalty and suspension.

    The operator names the side that failed to sign.
    """

    deal_id: int
    reason: str
    side: Side | None = None


@dataclass(frozen=True)
class TerminateDeal(Command[Decimal]):
    """Ends a signed contract early. Gives the compensation."""

    roles = OPERATORS
    deal_id: int
    at_fault: Side
    last_delivery: date
    equivalent_price: Decimal
    reason: str


@dataclass(frozen=True, slots=True)
class Penalty:
    id: int
    company: str
    imposed: datetime
    cause: Message
    amount: Decimal
    paid: date | None
    suspended_until: date | None  # the last day; None until it is paid
    own_share: Decimal | None  # of another's penalty


@dataclass(frozen=True)
class ListPenalties(Request[list[Penalty]]):
    """Lists her company's penalties, and those in which it shares."""


@dataclass(frozen=True)
class RecordPenaltyPayment(Command[None]):
    """Records that a penalty was paid, which sets the end of the suspension."""

    roles = OPERATORS
    penalty_id: int
