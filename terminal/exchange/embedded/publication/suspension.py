"""Suspending and resuming markets, and the one check that every market makes before it takes an offer."""

from collections.abc import Sequence

from sqlalchemy import insert, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.publication.suspensions import (
    ListSuspensions,
    ResumeMarkets,
    SuspendMarkets,
    Suspension,
    market_label,
    suspendable_markets,
)
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.work import EVERYONE, Work, checked_name, checked_text, handles
from terminal.exchange.storage.publication_tables import SuspensionRow, suspensions
from terminal.market.problems import Rule
from terminal.text import Message, excerpt, msg

_s = suspensions.c
_IN_FORCE = _s.until.is_(None)


def suspended_markets(work: Work) -> tuple[str, ...]:
    if work.profile.after_trading is None:
        return ()
    return tuple(row.market for row in work.find(SuspensionRow, _IN_FORCE, order_by=[_s.id]))


def why_suspended(work: Work, market: str) -> Message | None:
    if work.profile.after_trading and (found := work.first(SuspensionRow, _IN_FORCE, _s.market == market)):
        return msg(
            "{market}: offers are suspended by the emergency commission's decision {decision}. {reason}",
            market=market_label(market),
            decision=found.decision,
            reason=found.reason,
        )
    return None


def require_unsuspended(work: Work, market: str) -> None:
    if reason := why_suspended(work, market):
        raise Refusal(reason, Rule.HALTED)


@handles(SuspendMarkets)
def suspend_markets(work: Work, request: SuspendMarkets) -> None:
    suspended = suspended_markets(work)
    markets = [market for market in _named(work, request.markets) if market not in suspended]
    grounds = {
        "decision": checked_name(request.decision, msg("The decision")),
        "reason": checked_text(request.reason, msg("The reason")),
    }
    if not markets:
        raise Refusal(msg("Those markets are suspended already."))
    for market in markets:
        work.db.execute(insert(suspensions).values(market=market, since=work.now, resumption="", **grounds))
        record(work, Action.MARKET_SUSPENDED, EVERYONE, market=market_label(market), **grounds)


@handles(ResumeMarkets)
def resume_markets(work: Work, request: ResumeMarkets) -> None:
    named = _named(work, request.markets)
    markets = [market for market in suspended_markets(work) if market in named or not request.markets]
    decision = checked_name(request.decision, msg("The decision"))
    if not markets:
        raise Refusal(msg("None of those markets is suspended."))
    ended = update(suspensions).where(_IN_FORCE, _s.market.in_(markets))
    work.db.execute(ended.values(until=work.now, resumption=decision))
    for market in markets:
        record(work, Action.MARKET_RESUMED, EVERYONE, market=market_label(market), decision=decision)


def _named(work: Work, markets: Sequence[str]) -> list[str]:
    work.profile.require_after_trading()
    known = suspendable_markets(work.profile)
    for market in markets:
        if market not in known:
            text = msg(
                "There is no market “{market}” here. Choose from: {ids}.",
                market=excerpt(market),
                ids=", ".join(known),
            )
            raise Refusal(text)
    return [market for market in known if market in markets or not markets]


@handles(ListSuspensions)
def list_suspensions(work: Work, _request: ListSuspensions) -> list[Suspension]:
    return [
        Suspension(row.market, row.since, row.decision, row.reason, row.until, row.resumption)
        for row in work.find(SuspensionRow, order_by=[_s.since.desc(), _s.id])
    ]
