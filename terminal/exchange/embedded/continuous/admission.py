"""Whether a participant may place an order now, and whether its price looks like a slip."""

from collections.abc import Iterator
from decimal import Decimal

from sqlalchemy import select

from terminal.exchange.embedded.bilateral.penalties import why_barred
from terminal.exchange.embedded.continuous import book_sync
from terminal.exchange.embedded.continuous.account import footprint
from terminal.exchange.embedded.continuous.board import day_ahead_price
from terminal.exchange.embedded.publication.suspension import why_suspended
from terminal.exchange.embedded.rates import rate_of_market
from terminal.exchange.embedded.right_to_bid import why_not_entitled_to
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.amounts import grouped, mean
from terminal.market.contracts import Contract
from terminal.market.offer import Side
from terminal.market.orders import Ticket, order_faults
from terminal.market.problems import Problem, Rule
from terminal.market.rules import is_far
from terminal.text import Message, msg


def faults(work: Work, owner: ParticipantRow, ticket: Ticket, *, resting: bool) -> list[Problem]:
    """Those that depend neither on the book nor on her other orders."""
    found = order_faults(work.profile, ticket, resting=resting)
    if any(problem.rule is Rule.BLOCK_PERIOD for problem in found):
        return found
    contract = ticket.contract
    reasons = {
        Rule.NOT_ENTITLED: _why_not_entitled(work, owner, contract),
        Rule.HALTED: work.remembered(("halted", contract.market), lambda: _why_halted(work, contract.market)),
        Rule.GATE_CLOSED: (closed := _why_closed(work, contract)),
        Rule.NO_RATE: None if closed else _why_no_rate(work, contract),
        Rule.VALIDITY: _why_expired(work, ticket),
        Rule.VOLUME_LIMIT: _why_too_large(owner, ticket),
    }
    return found + [Problem(rule, reason) for rule, reason in reasons.items() if reason]


def _why_not_entitled(work: Work, owner: ParticipantRow, contract: Contract) -> Message | None:
    if not contract.shape:
        return why_not_entitled_to(work, owner, contract)
    day = contract.last_day(work.profile)
    return work.remembered(("barred", owner.id, day, work.today), lambda: why_barred(work, owner, day))


def _why_halted(work: Work, market: str) -> Message | None:
    reason = work.db.scalar(select(t.exchange.c.halted))
    if reason is None:
        return why_suspended(work, market)
    return msg("The operator has halted trading: {reason}", reason=reason)


def _why_no_rate(work: Work, contract: Contract) -> Message | None:
    profile = work.profile
    if profile.price_currency(contract.market) == profile.currency:
        return None
    for day in footprint(profile, contract).hours_by_day:
        if rate_of_market(work, contract.market, day) is None:
            return msg(
                "{day} has no exchange rate yet, so its trades could not be paid. Ask the operator.", day=day
            )
    return None


def _why_closed(work: Work, contract: Contract) -> Message | None:
    if contract.is_open(work.profile, work.now):
        return None
    return msg(
        "{contract} trades from {opens} to {closes}. The exchange's clock is at {now}.",
        contract=contract.label(work.profile),
        opens=work.clock_text(contract.opens(work.profile)),
        closes=work.clock_text(contract.closes(work.profile)),
        now=work.clock_text(work.now),
    )


def _why_expired(work: Work, ticket: Ticket) -> Message | None:
    if ticket.until is None or ticket.until > work.now:
        return None
    return msg("It is good until {time}, which has passed.", time=work.clock_text(ticket.until))


def _why_too_large(owner: ParticipantRow, ticket: Ticket) -> Message | None:
    if owner.order_limit is None or ticket.quantity <= owner.order_limit:
        return None
    return msg("Your company's limit is {limit} MW in one order.", limit=owner.order_limit)


def warnings(work: Work, ticket: Ticket) -> Iterator[Problem]:
    contract = ticket.contract
    market = _market_price(work, contract)
    if market is None and contract.is_block:
        hourly = [price for hour in contract.parts() if (price := _market_price(work, hour)) is not None]
        market = mean(hourly) if hourly else None
    if market is not None and is_far(ticket.price, market, contract.rules(work.profile).far_price):
        text = msg(
            "{order}: the market is at {price}.", order=ticket.label(work.profile), price=grouped(market)
        )
        yield Problem(Rule.UNUSUAL_PRICE, text)


def _market_price(work: Work, contract: Contract) -> Decimal | None:
    """The last trade, or else the middle of the book, the day-ahead price, or the book's one side."""
    book, best = book_sync.current_books(work).contracts.get(contract), []
    if book and book.prints:
        return book.prints[-1].price
    if book:
        best = [level.price for side in Side for level in book.levels(side, most=1)]
    if len(best) == 2:
        return mean(best)
    if contract.is_block and not best:
        return None
    day_ahead = day_ahead_price(work, contract)
    return day_ahead if day_ahead is not None or not best else best[0]
