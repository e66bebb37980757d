"""Procurement tenders: calling one, sealed offers, the open round, the award and its contracts."""

from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum

from terminal.exchange.api.interface import OPERATORS, READERS, TRADERS, TSO, Command, Request
from terminal.exchange.api.procurement.terms import LotTerms, ProcurementStage, ProcurementTerms
from terminal.market.offer import Side
from terminal.text import Message, msg


@dataclass(frozen=True, slots=True)
class LotOffer:
    bidder: str  # its name
    own: bool
    number: int  # among its bidder's offers for the lot
    sent: datetime  # its last price
    price: Decimal
    currency: str
    quantity: Decimal
    divisible: bool
    source: str  # where the energy comes from
    sealed_price: Decimal  # before the open round
    converted_price: Decimal | None  # in the home currency; None while the rate is not known
    refusal: Message | None  # why it does not count, or will not
    winning: Decimal | None  # MW as things stand, or as contracted; None while the caller may not know


@dataclass(frozen=True, slots=True)
class ProcurementLot:
    """A bidder only ever sees her own offers. The buyer and the operator see all, once they are opened."""

    id: int
    terms: LotTerms
    hours: int
    min_bidders: int
    most_offers: int  # from one bidder
    offers: tuple[LotOffer, ...]  # the cheapest first
    barred: Message | None = None  # why the caller's company cannot bid
    winning_prices: tuple[Decimal, ...] = ()  # for the open round's bidders: those that would win now
    failure: Message | None = None  # why it was cancelled
    may_repeat: bool = False
    may_rerun: bool = False
    contracted: Decimal | None = None  # MW. It is published when the tender is concluded, with the price
    average_price: Decimal | None = None


@dataclass(frozen=True, slots=True)
class Procurement:
    id: int
    buyer: str  # its EIC
    buyer_name: str
    own: bool
    terms: ProcurementTerms
    published: datetime
    repeats: int | None  # the cancelled tender
    stage: ProcurementStage
    stage_ends: datetime | None  # at the latest
    rates: dict[str, Decimal]  # the official ones of the opening day
    had_open_round: bool
    lots: tuple[ProcurementLot, ...]


@dataclass(frozen=True)
class ListProcurements(Request[list[Procurement]]):
    """Tenders, the latest first. `first_day` leaves out the finished ones that were published before it."""

    roles = READERS | TSO
    first_day: date | None = None


@dataclass(frozen=True)
class CallProcurement(Command[int]):
    """A registered buyer publishes a tender's terms, and gets its id. `repeats` names a cancelled one."""

    roles = TRADERS
    terms: ProcurementTerms
    repeats: int | None = None


@dataclass(frozen=True)
class ExtendProcurement(Command[None]):
    """The buyer moves the deadline to a later time, as long as the offers are sealed."""

    roles = TRADERS
    procurement_id: int
    deadline: datetime


@dataclass(frozen=True)
class CancelProcurement(Command[None]):
    """The buyer cancels a tender that she has not awarded. Offers that are sealed stay so."""

    roles = TRADERS
    procurement_id: int
    reason: str


@dataclass(frozen=True)
class SubmitLotOffer(Command[int]):
    """Sends a sealed offer, and gives its number. One that `replaces` another keeps only its number."""

    roles = TRADERS
    lot_id: int
    price: Decimal  # for one MWh
    quantity: Decimal  # MW
    currency: str = ""  # empty: the home currency
    divisible: bool = True
    source: str = ""
    replaces: int | None = None


@dataclass(frozen=True)
class WithdrawLotOffer(Command[None]):
    """Takes one of the caller's offers back, before the deadline."""

    roles = TRADERS
    lot_id: int
    number: int


@dataclass(frozen=True)
class OpenProcurement(Command[None]):
    """The buyer opens the offers after the deadline, with today's official rate for each other currency."""

    roles = TRADERS
    procurement_id: int
    rates: dict[str, Decimal] = field(default_factory=dict, hash=False)


@dataclass(frozen=True)
class CorrectProcurementRates(Command[None]):
    """The operator corrects the rates that a buyer entered, before any open round and the award."""

    roles = OPERATORS
    procurement_id: int
    rates: dict[str, Decimal] = field(hash=False)


@dataclass(frozen=True)
class StartOpenRound(Command[None]):
    """The buyer lets the bidders lower their prices until a time. A tender has one such round at most."""

    roles = TRADERS
    procurement_id: int
    closes: datetime


@dataclass(frozen=True)
class LowerLotPrice(Command[None]):
    """In the open round, a bidder lowers the price of a valid offer, in that offer's currency."""

    roles = TRADERS
    lot_id: int
    number: int
    price: Decimal


@dataclass(frozen=True)
class AwardProcurement(Command[None]):
    """The buyer awards every lot, and sends the winners their contracts.

    `quantities` are the MW that she settles on, by the lot's id. An open lot needs one. A flexible lot
    without one is bought in full.
    """

    roles = TRADERS
    procurement_id: int
    quantities: dict[int, Decimal] = field(default_factory=dict, hash=False)


@dataclass(frozen=True)
class RerunLotAward(Command[None]):
    """The buyer awards what a winner did not sign for to the next offers, and leaves that winner out."""

    roles = TRADERS
    lot_id: int


class SigningStatus(StrEnum):
    SENT = "sent"
    SIGNED = "signed"
    DECLINED = "declined"
    LAPSED = "lapsed"

    @property
    def label(self) -> Message:
        return {
            SigningStatus.SENT: msg("To be signed"),
            SigningStatus.SIGNED: msg("Signed"),
            SigningStatus.DECLINED: msg("Signing refused"),
            SigningStatus.LAPSED: msg("Not signed in time"),
        }[self]


@dataclass(frozen=True, slots=True)
class LotContract:
    id: int
    procurement_id: int
    lot_id: int
    terms: LotTerms
    hours: int
    buyer: str  # its name
    seller: str
    own_side: Side | None
    price: Decimal
    currency: str
    converted_price: Decimal
    quantity: Decimal
    value: Decimal  # in the home currency at the opening day's rate, before VAT
    status: SigningStatus
    sign_by: datetime

    @property
    def is_hers_to_sign(self) -> bool:
        return self.own_side is Side.SELL and self.status is SigningStatus.SENT


@dataclass(frozen=True)
class ListLotContracts(Request[list[LotContract]]):
    """The contracts that tenders gave the caller's company, the latest first. The operator sees all."""


@dataclass(frozen=True)
class SignLotContract(Command[None]):
    """The winner signs. From then on the contract counts in both parties' positions."""

    roles = TRADERS
    contract_id: int


@dataclass(frozen=True)
class DeclineLotContract(Command[None]):
    """The winner declines to sign. A rerun of the award then leaves all her offers for that lot out."""

    roles = TRADERS
    contract_id: int
    reason: str
