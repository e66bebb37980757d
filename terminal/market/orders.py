"""Orders of the continuous markets, and the rules that an order must keep on its own."""

from collections.abc import Iterator, Sequence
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
from terminal.market.rules import ContinuousRules, IntradayRules, PriceScale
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
        price = plain(self.price, profile.price_decimals)
        currency = profile.price_currency(self.contract.market)
        foreign = msg("{amount} {currency}", amount=price, currency=currency)
        return msg(
            "{side} {quantity} MW at {price} for {contract}",
            side=self.side.label,
            quantity=plain(self.quantity, profile.quantity_decimals),
            price=price if currency == profile.currency else foreign,
            contract=self.contract.label(profile),
        )


def hourly_risk(side: Side, price: Decimal, quantity: Decimal) -> Decimal:
    """The most that she could have to pay for an hour: for a buy above zero, or for a sell below zero."""
    return max(-side.sign * price * quantity, Decimal(0))


def usual_restriction(contract: Contract) -> Restriction:
    return Restriction.AON if contract.is_block else Restriction.NON


def basket_limit(profile: MarketProfile, tickets: Sequence[Ticket]) -> int:
    """The smallest among the markets that they are for."""
    named = {ticket.contract.market for ticket in tickets}
    limits = (rules.max_basket for rules in profile.markets_of(ContinuousRules) if rules.id in named)
    return min(limits, default=profile.market(ContinuousRules).max_basket)


def largest_intraday_order(profile: MarketProfile) -> Decimal:
    """In MW, over all intraday markets. An exchange without one refuses."""
    markets = profile.markets_of(IntradayRules) or [profile.market(IntradayRules)]
    return max(rules.max_quantity for rules in markets)


def order_faults(profile: MarketProfile, ticket: Ticket, *, resting: bool = False) -> list[Problem]:
    """All that is wrong with it, whoever sends it. A `resting` iceberg may have less left than its peak."""
    try:
        rules = ticket.contract.rules(profile)
    except UserError as error:
        return [Problem(Rule.BLOCK_PERIOD, error.message)]
    scale = rules.price_scale(ticket.contract.day(profile))
    faults = list(_amount_faults(profile, rules, scale, ticket))
    if isinstance(rules, IntradayRules):
        return [*faults, *_period_faults(rules, ticket), *_peak_faults(rules, scale, ticket, resting)]
    return [*faults, *_product_faults(profile, ticket), *negotiation_faults(ticket.peak, ticket.delta)]


def price_fault(profile: MarketProfile, scale: PriceScale, price: Decimal) -> Problem | None:
    if not fits(price, profile.price_decimals):
        return Problem(Rule.DECIMALS, msg("A price has up to {most} decimals.", most=profile.price_decimals))
    if price not in scale:
        return Problem(
            Rule.PRICE_SCALE, msg("A price is from {low} to {high}.", low=scale.low, high=scale.high)
        )
    return None


def _amount_faults(
    profile: MarketProfile, rules: ContinuousRules, scale: PriceScale, ticket: Ticket
) -> Iterator[Problem]:
    price = ticket.price if fits(ticket.delta, profile.price_decimals) else ticket.delta
    if fault := price_fault(profile, scale, price):
        yield fault
    if not all(fits(mw, profile.quantity_decimals) for mw in (ticket.quantity, ticket.peak or Decimal(0))):
        text = msg("A quantity has up to {most} decimals.", most=profile.quantity_decimals)
        yield Problem(Rule.DECIMALS, text)
    elif not 0 < ticket.quantity <= rules.max_quantity:
        text = msg(
            "A quantity is from {low} to {high} MW.", low=profile.quantity_tick, high=rules.max_quantity
        )
        yield Problem(Rule.BAD_QUANTITY, text)


def _product_faults(profile: MarketProfile, ticket: Ticket) -> Iterator[Problem]:
    contract = ticket.contract
    product = contract.product(profile) if contract.is_regular(_LONGEST_YEAR) else None
    try:
        if not (product and product.is_standard and Contract.of(product, profile) == contract):
            raise UserError(msg("A product is a calendar day, week, month, quarter, half-year or year."))
        product.check(profile.clock)
    except UserError as error:
        yield Problem(Rule.BLOCK_PERIOD, error.message)


def negotiation_faults(peak: Decimal | None, delta: Decimal | None) -> Iterator[Problem]:
    if peak is not None or delta:
        yield Problem(Rule.ICEBERG, msg("Continuous negotiation has no icebergs."))


def _period_faults(rules: IntradayRules, ticket: Ticket) -> Iterator[Problem]:
    contract, most = ticket.contract, rules.max_block_hours
    if contract.shape or not contract.is_regular(most) or contract.resolution not in rules.minutes:
        text = msg("A contract starts on the hour, and lasts 1 to {most} hours.", most=most)
        if rules.minutes != (60,):
            lengths = ", ".join(map(str, rules.minutes))
            text = msg(
                "A contract here is one of the day's intervals of these minutes: {lengths}.", lengths=lengths
            )
            if 60 in rules.minutes and contract.is_block:
                text = msg("A block starts on the hour, and lasts 2 to {most} hours.", most=most)
        yield Problem(Rule.BLOCK_PERIOD, text)
    elif contract.is_block and ticket.restriction is not Restriction.AON:
        yield Problem(Rule.RESTRICTION, msg("A block is always AON: it trades whole or not at all."))


def _peak_faults(rules: IntradayRules, scale: PriceScale, ticket: Ticket, resting: bool) -> Iterator[Problem]:
    if ticket.peak is None:
        if ticket.delta:
            yield Problem(Rule.ICEBERG, msg("Only an iceberg has a price delta. Give its peak too."))
        return
    if ticket.restriction is not Restriction.NON:
        yield Problem(Rule.ICEBERG, msg("An iceberg takes no restriction, and cannot be a block."))
    if ticket.peak < rules.min_peak or (ticket.peak > ticket.quantity and not resting):
        text = msg("An iceberg's peak is from {least} MW up to its quantity.", least=rules.min_peak)
        yield Problem(Rule.ICEBERG, text)
    if not 0 <= ticket.delta * ticket.side.sign <= scale.high - scale.low:
        text = msg("The price delta is zero or less to buy, zero or more to sell, and within the scale.")
        yield Problem(Rule.ICEBERG, text)
