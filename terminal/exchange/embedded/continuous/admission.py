"""Whether a participant may place an order now, and whether its price looks like a slip."""

from collections.abc import Iterator
from decimal import Decimal

from sqlalchemy import select

from terminal.exchange.api.continuous import Board
from terminal.exchange.embedded.bilateral.penalties import why_barred
from terminal.exchange.embedded.entitlement import why_not_entitled
from terminal.exchange.embedded.publication.suspension import why_suspended
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.amounts import grouped, mean
from terminal.market.contracts import Contract
from terminal.market.orders import Ticket, order_faults
from terminal.market.problems import Problem, Rule
from terminal.text import Message, msg


def faults(work: Work, owner: ParticipantRow, ticket: Ticket, *, resting: bool) -> list[Problem]:
    """Those that depend neither on the book nor on her other orders."""
    found = order_faults(work.profile, ticket, resting=resting)
    if any(problem.rule is Rule.BLOCK_PERIOD for problem in found):
        return found
    reasons = {
        Rule.NOT_ENTITLED: (why_barred if ticket.contract.shape else why_not_entitled)(
            work, owner, ticket.contract.last_day(work.profile)
        ),
        Rule.HALTED: _why_halted(work) or why_suspended(work, ticket.contract.rules(work.profile).id),
        Rule.GATE_CLOSED: _why_closed(work, ticket.contract),
        Rule.VALIDITY: _why_expired(work, ticket),
        Rule.VOLUME_LIMIT: _why_too_large(owner, ticket),
    }
    return found + [Problem(rule, reason) for rule, reason in reasons.items() if reason]


def _why_halted(work: Work) -> Message | None:
    reason = work.db.scalar(select(t.exchange.c.halted))
    return None if reason is None else msg("The operator has halted trading: {reason}", reason=reason)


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


def warnings(work: Work, board: Board, ticket: Ticket) -> Iterator[Problem]:
    """The market is the last trade, or else the middle of the book, or else the day-ahead price."""
    market, far = _market_price(board, ticket.contract), ticket.contract.rules(work.profile).far_price
    if market is not None and abs(ticket.price - market) > abs(market) * far:
        text = msg(
            "{order}: the market is at {price}.", order=ticket.label(work.profile), price=grouped(market)
        )
        yield Problem(Rule.UNUSUAL_PRICE, text)


def _market_price(board: Board, contract: Contract) -> Decimal | None:
    prices = {}
    for quote in board.quotes:
        best = [levels[0].price for levels in (quote.bids, quote.asks) if levels]
        known = (quote.last_price, mean(best) if len(best) == 2 else None, quote.day_ahead_price, *best)
        prices[quote.contract] = next((price for price in known if price is not None), None)
    if contract in prices:
        return prices[contract]
    hourly = [price for hour in contract.parts() if (price := prices.get(hour)) is not None]
    return mean(hourly) if hourly else None
