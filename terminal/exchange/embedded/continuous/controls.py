"""A participant's own intraday terms, and the operator's halt."""

from decimal import Decimal

from sqlalchemy import select, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.continuous.orders import HaltTrading, ResumeTrading, SetIntradayTerms
from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.guarantees import guarantee_of
from terminal.exchange.embedded.work import EVERYONE, Work, checked_text, handles
from terminal.exchange.storage import tables as t
from terminal.market.amounts import fits, grouped
from terminal.market.orders import largest_intraday_order
from terminal.market.problems import Rule
from terminal.text import msg


@handles(SetIntradayTerms)
def set_intraday_terms(work: Work, request: SetIntradayTerms) -> None:
    profile, owner, percent, limit = work.profile, work.subject(), request.percent, request.order_limit
    most = largest_intraday_order(profile)
    if not (0 <= percent <= 100 and fits(percent, 2)):
        raise Refusal(msg("A share is from 0 to 100 %, with up to two decimals."))
    if limit is not None and not (0 < limit <= most and fits(limit, profile.quantity_decimals)):
        raise Refusal(msg("A quantity is from {low} to {high} MW.", low=profile.quantity_tick, high=most))
    this = t.participants.c.id == owner.id
    work.db.execute(update(t.participants).where(this).values(intraday_percent=percent, order_limit=limit))
    _require_cover(work, percent - (owner.intraday_percent or 0))
    record(work, Action.INTRADAY_TERMS_SET, owner.id, percent=percent, limit=limit or most)


def _require_cover(work: Work, moved: Decimal) -> None:
    """The market that gives up some of its share must still cover what it has."""
    after, currency = guarantee_of(work, work.subject()), work.profile.currency
    if moved > 0 and after.free < 0:
        short = grouped(-after.free)
        text = msg(
            "Your day-ahead offers would lack {short} {currency} of guarantee.",
            short=short,
            currency=currency,
        )
        raise Refusal(text, Rule.GUARANTEE)
    if moved < 0 and after.intraday and after.intraday.free < 0:
        short = grouped(-after.intraday.free)
        text = msg(
            "Your intraday buys would lack {short} {currency} of guarantee.", short=short, currency=currency
        )
        raise Refusal(text, Rule.GUARANTEE)


@handles(HaltTrading)
def halt_trading(work: Work, request: HaltTrading) -> None:
    reason = checked_text(request.reason, msg("The reason"))
    work.db.execute(update(t.exchange).values(halted=reason))
    record(work, Action.TRADING_HALTED, EVERYONE, reason=reason)


@handles(ResumeTrading)
def resume_trading(work: Work, _request: ResumeTrading) -> None:
    if work.db.scalar(select(t.exchange.c.halted)) is None:
        raise Refusal(msg("Trading is not halted."))
    work.db.execute(update(t.exchange).values(halted=None))
    record(work, Action.TRADING_RESUMED, EVERYONE)
