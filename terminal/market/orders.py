"""Orders of the continuous markets, and the rules that an order must keep on its own."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from enum import StrEnum

from terminal.errors import UserError
from terminal.market.amounts import fits, plain
from terminal.market.contracts import Contract
from terminal.market.offer import Side
from terminal.market.problems import Problem, Rule
from terminal.market.profile import MarketProfile
from terminal.text import Message, msg

_LONGEST_YEAR = 366 * 24


class Restriction(StrEnum):
    NON = "NON"
    IOC = "IOC"
    FOK = "FOK"
    AON = "AON"

    @property
    def label(self) -> Message:
        return {
            Restriction.NON: msg("NON: no restriction"),
            Restriction.IOC: msg("IOC: at once, the rest is dropped"),
            Restriction.FOK: msg("FOK: all at once, or nothing"),
            Restriction.AON: msg("AON: whole, against one order"),
        }[self]


class BasketRule(StrEnum):
    NONE = "none"
    VALID = "valid"
    LINKED = "linked"

    @property
    def label(self) -> Message:
        return {
            BasketRule.NONE: msg("None: each order is judged alone"),
            BasketRule.VALID: msg("Valid: all are taken, or none"),
            BasketRule.LINKED: msg("Linked: all are filled, or none"),
        }[self]


@dataclass(frozen=True, slots=True)
class Ticket:
    """What a trader asks for, lawful or not."""

    contract: Contract
    side: Side
    price: Decimal
    quantity: Decimal  # MW, in each hour of the contract
    restriction: Restriction = Restriction.NON
    peak: Decimal | None = None  # an iceberg's visible part
    delta: Decimal = Decimal(0)  # by which each new slice's price moves
    until: datetime | None = None  # GTD; None is GFS, until the contract closes

    def value(self, profile: MarketProfile) -> Decimal:
        return self.price * self.quantity * self.contract.delivered_hours(profile)

    def label(self, profile: MarketProfile) -> Message:
        return msg(
            "{side} {quantity} MW at {price} for {contract}",
            side=self.side.label,
            quantity=plain(self.quantity, profile.quantity_decimals),
            price=plain(self.price, profile.price_decimals),
            contract=self.contract.label(profile),
        )


def usual_restriction(contract: Contract) -> Restriction:
    return Restriction.AON if contract.is_block else Restriction.NON


def order_faults(profile: MarketProfile, ticket: Ticket, *, resting: bool = False) -> list[Problem]:
    """All that is wrong with it, whoever sends it. A `resting` iceberg may have less left than its peak."""
    if profile.bilateral:
        return [*_amount_faults(profile, ticket), *_product_faults(profile, ticket)]
    return [
        *_amount_faults(profile, ticket),
        *_block_faults(profile, ticket),
        *_peak_faults(profile, ticket, resting),
    ]


def _amount_faults(profile: MarketProfile, ticket: Ticket) -> Iterator[Problem]:
    limits = profile.book_limits
    if not (fits(ticket.price, profile.price_decimals) and fits(ticket.delta, profile.price_decimals)):
        yield Problem(Rule.DECIMALS, msg("A price has up to {most} decimals.", most=profile.price_decimals))
    elif not limits.price_min <= ticket.price <= limits.price_max:
        text = msg("A price is from {low} to {high}.", low=limits.price_min, high=limits.price_max)
        yield Problem(Rule.PRICE_SCALE, text)
    if not all(fits(mw, profile.quantity_decimals) for mw in (ticket.quantity, ticket.peak or Decimal(0))):
        text = msg("A quantity has up to {most} decimals.", most=profile.quantity_decimals)
        yield Problem(Rule.DECIMALS, text)
    elif not 0 < ticket.quantity <= limits.max_quantity:
        text = msg(
            "A quantity is from {low} to {high} MW.", low=profile.quantity_tick, high=limits.max_quantity
        )
        yield Problem(Rule.BAD_QUANTITY, text)


def _product_faults(profile: MarketProfile, ticket: Ticket) -> Iterator[Problem]:
    contract = ticket.contract
    product = contract.product(profile) if contract.is_whole_hours(_LONGEST_YEAR) else None
    try:
        if not (product and product.is_standard and Contract.of(product, profile) == contract):
            raise UserError(msg("A product is a calendar day, week, month, quarter, half-year or year."))
        product.check(profile.clock)
    except UserError as error:
        yield Problem(Rule.BLOCK_PERIOD, error.message)
    if ticket.peak is not None or ticket.delta:
        yield Problem(Rule.ICEBERG, msg("Continuous negotiation has no icebergs."))


def _block_faults(profile: MarketProfile, ticket: Ticket) -> Iterator[Problem]:
    contract, most = ticket.contract, profile.intraday_rules.max_block_hours
    if contract.shape or not contract.is_whole_hours(most):
        text = msg("A contract starts on the hour, and lasts 1 to {most} hours.", most=most)
        yield Problem(Rule.BLOCK_PERIOD, text)
    elif contract.is_block and ticket.restriction is not Restriction.AON:
        yield Problem(Rule.RESTRICTION, msg("A block is always AON: it trades whole or not at all."))


def _peak_faults(profile: MarketProfile, ticket: Ticket, resting: bool) -> Iterator[Problem]:
    limits = profile.intraday_rules
    if ticket.peak is None:
        if ticket.delta:
            yield Problem(Rule.ICEBERG, msg("Only an iceberg has a price delta. Give its peak too."))
        return
    if ticket.restriction is not Restriction.NON:
        yield Problem(Rule.ICEBERG, msg("An iceberg takes no restriction, and cannot be a block."))
    if ticket.peak < limits.min_peak or (ticket.peak > ticket.quantity and not resting):
        text = msg("An iceberg's peak is from {least} MW up to its quantity.", least=limits.min_peak)
        yield Problem(Rule.ICEBERG, text)
    if not 0 <= ticket.delta * ticket.side.sign <= limits.price_max - limits.price_min:
        text = msg("The price delta is zero or less to buy, zero or more to sell, and within the scale.")
        yield Problem(Rule.ICEBERG, text)
