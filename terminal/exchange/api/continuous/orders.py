"""The continuous markets: intraday, and the negotiation of bilateral products.

A request that names no `market` means the exchange's first continuous one.
Nothing here names another participant, or an iceberg's hidden part.
"""

from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum

from terminal.auth.receipts import Receipt
from terminal.exchange.api.interface import OPERATORS, TRADERS, Command, Request
from terminal.market.contracts import Contract
from terminal.market.offer import Side
from terminal.market.orders import BasketRule, Ticket
from terminal.market.problems import Problem
from terminal.market.products import BASE
from terminal.text import Message, msg

DEPTH = 10


class OrderStatus(StrEnum):
    ACTIVE = "active"
    HIBERNATED = "hibernated"
    FILLED = "filled"
    CANCELLED = "cancelled"  # by her, or as the rest of an IOC or FOK
    EXPIRED = "expired"

    @property
    def is_live(self) -> bool:
        return self in (OrderStatus.ACTIVE, OrderStatus.HIBERNATED)

    @property
    def label(self) -> Message:
        return {
            OrderStatus.ACTIVE: msg("In the book"),
            OrderStatus.HIBERNATED: msg("Hibernated"),
            OrderStatus.FILLED: msg("Filled"),
            OrderStatus.CANCELLED: msg("Rest cancelled"),
            OrderStatus.EXPIRED: msg("Expired"),
        }[self]


@dataclass(frozen=True, slots=True)
class ContinuousOrder:
    id: int
    revision: int  # it rises with each change and each trade
    participant: str  # EIC
    company: str
    ticket: Ticket  # with today's price, and the quantity that is left
    filled: Decimal
    status: OrderStatus
    changed: datetime
    user: str  # who last set its terms


@dataclass(frozen=True, slots=True)
class Trade:
    """One side of a trade, which is its confirmation."""

    number: int
    time: datetime
    participant: str
    company: str
    order_id: int
    contract: Contract
    side: Side
    price: Decimal
    quantity: Decimal
    # Only where its price is not in the home currency:
    rate: Decimal | None = None  # of its first delivery day
    home_value: Decimal | None = None  # each day at its own rate, before fees and VAT


@dataclass(frozen=True, slots=True)
class Placement:
    """What became of one order. Without `order` it was not taken, and changed nothing."""

    order: ContinuousOrder | None
    trades: tuple[Trade, ...] = ()
    problems: tuple[Problem, ...] = ()
    warnings: tuple[Problem, ...] = ()
    receipt: Receipt | None = None  # one covers a whole basket, and comes with the first order that was taken


@dataclass(frozen=True)
class EnterOrders(Command[list[Placement]]):
    """Enters one order, or a basket. With `heed_warnings`, a price far from the market holds all of it back.

    The optional `signature` is over the order document. The first order that is taken carries the receipt.
    """

    roles = TRADERS
    tickets: tuple[Ticket, ...]
    rule: BasketRule = BasketRule.NONE
    hibernated: bool = False
    heed_warnings: bool = field(default=False, compare=False)
    signature: bytes | None = field(default=None, compare=False, kw_only=True)  # of its `order_document`

    def was_only_judged(self, answer: list[Placement]) -> bool:
        return not any(placement.order for placement in answer)


@dataclass(frozen=True)
class ChangeOrder(Command[list[Placement]]):
    """Sets a new price or a new quantity left, or activates it; each loses its place in the queue.

    With `revision`, it is refused if the order has traded or changed since. It is signed, and gets a receipt,
    as a new order does.
    """

    roles = TRADERS
    order_id: int
    price: Decimal | None = None
    quantity: Decimal | None = None
    activate: bool = False
    revision: int | None = None
    heed_warnings: bool = field(default=False, compare=False)
    signature: bytes | None = field(default=None, compare=False, kw_only=True)  # of its `order_document`

    def was_only_judged(self, answer: list[Placement]) -> bool:
        return not any(placement.order for placement in answer)


@dataclass(frozen=True)
class HibernateOrders(Command[list[ContinuousOrder]]):
    """Hibernates one order, or all of the company's active ones, in every market."""

    roles = TRADERS
    order_id: int | None = None


@dataclass(frozen=True)
class CancelOrder(Command[ContinuousOrder]):
    """Cancels an active or hibernated order."""

    roles = TRADERS
    order_id: int


@dataclass(frozen=True)
class CancelOrderAsOperator(Command[ContinuousOrder]):
    """Cancels what is left of any company's order. Its audit trail gives the reason."""

    roles = OPERATORS
    order_id: int
    reason: str


@dataclass(frozen=True)
class ListOrders(Request[list[ContinuousOrder]]):
    """Lists orders, newest first: those for a delivery day, or else all whose delivery has not ended."""

    day: date | None = None
    market: str | None = None
    limit: int | None = None  # the most that are wanted


@dataclass(frozen=True)
class ListTrades(Request[list[Trade]]):
    """Lists trades, newest first: those for a delivery day, or else all whose delivery has not ended."""

    day: date | None = None
    market: str | None = None
    limit: int | None = None  # the most that are wanted


@dataclass(frozen=True, slots=True)
class Level:
    price: Decimal
    quantity: Decimal
    whole: bool  # it is one AON order
    own: Decimal | None = None  # the part of `quantity` that is the caller's own company's


@dataclass(frozen=True, slots=True)
class Print:
    """A trade as everyone sees it."""

    time: datetime
    price: Decimal
    quantity: Decimal


@dataclass(frozen=True, slots=True)
class Quote:
    contract: Contract
    bids: tuple[Level, ...]  # best first
    asks: tuple[Level, ...]
    prints: tuple[Print, ...]  # the latest, oldest first
    day_ahead_price: Decimal | None
    # MW sold less bought, as a mean over the contract. None for blocks and products, and without a company.
    day_ahead_position: Decimal | None
    intraday_position: Decimal | None
    rate: Decimal | None = None  # of its first delivery day, where its prices are not in the home currency

    @property
    def last_price(self) -> Decimal | None:
        return self.prints[-1].price if self.prints else None

    @property
    def position(self) -> Decimal | None:
        if self.day_ahead_position is None or self.intraday_position is None:
            return None
        return self.day_ahead_position + self.intraday_position


@dataclass(frozen=True, slots=True)
class Board:
    now: datetime
    halted: str | None  # the operator's reason
    quotes: tuple[Quote, ...]  # those that are listed, then other open ones that have orders or trades


@dataclass(frozen=True)
class GetBoard(Request[Board]):
    """Gives each open contract's anonymous book and last trades, with the caller's part and position."""

    shape: str = BASE  # whose products are listed, in a bilateral market
    market: str | None = None
    all_prints: bool = True  # or else only each contract's last, which makes a busy board much smaller


@dataclass(frozen=True)
class SetIntradayTerms(Command[None]):
    """Sets the share of the guarantee that goes to intraday trading, and the largest order."""

    roles = TRADERS
    percent: Decimal  # of the validation guarantee; the rest stays with the day-ahead market
    order_limit: Decimal | None = None  # the most MW in one order


@dataclass(frozen=True)
class HaltTrading(Command[None]):
    """Halts continuous trading. Orders stay in the book, and can still be hibernated or cancelled."""

    roles = OPERATORS
    reason: str


@dataclass(frozen=True)
class ResumeTrading(Command[None]):
    """Resumes continuous trading after a halt."""

    roles = OPERATORS
