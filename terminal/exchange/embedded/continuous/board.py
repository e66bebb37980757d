"""The market as everyone may see it, with the caller's own orders marked, and her position."""

from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal

from sqlalchemy import select

from terminal.exchange.api.continuous import Board, GetBoard, Quote
from terminal.exchange.embedded.continuous import order_store
from terminal.exchange.embedded.continuous.account import BaseInterval, footprint
from terminal.exchange.embedded.continuous.open_books import OpenBooks
from terminal.exchange.embedded.day_ahead.results import results_of
from terminal.exchange.embedded.position import net_traded
from terminal.exchange.embedded.rates import rate_of_market
from terminal.exchange.embedded.work import Work, handles
from terminal.exchange.storage import tables as t
from terminal.market.amounts import mean, rounded
from terminal.market.contracts import Contract, listed_contracts
from terminal.market.offer import Side
from terminal.market.position import Timeframe
from terminal.market.products import parse_shape
from terminal.market.rules import ContinuousRules


@handles(GetBoard)
def get_board(work: Work, request: GetBoard) -> Board:
    profile, rules = work.profile, work.profile.market(ContinuousRules, request.market)
    listed = listed_contracts(profile, rules, work.now, shape := parse_shape(request.shape))
    halted, books = work.db.scalar(select(t.exchange.c.halted)), order_store.open_books(work)
    others = (
        contract
        for contract in books.contracts.keys() - set(listed)
        if contract.market == rules.id
        and contract.shape in ("", shape)
        and not books.contracts[contract].is_empty
        and contract.is_open(profile, work.now)
    )
    return Board(work.now, halted, tuple(_quote(work, books, c) for c in (*listed, *sorted(others))))


def _quote(work: Work, books: OpenBooks, contract: Contract) -> Quote:
    book, own = books.contracts.get(contract), work.caller.participant_id
    day_ahead = intraday = None
    if own is not None and not (contract.shape or contract.is_block):
        net_sold = books.accounts[own].net_sold
        day_ahead = _mean_over(work, contract, lambda at: _day_ahead_position(work, own, at[0])[at[1] - 1])
        intraday = _mean_over(work, contract, lambda at: net_sold.get(at, Decimal(0)))
    return Quote(
        contract,
        book.levels(Side.BUY, own) if book else (),
        book.levels(Side.SELL, own) if book else (),
        book.prints if book else (),
        day_ahead_price(work, contract),
        day_ahead,
        intraday,
    )


def _mean_over(work: Work, contract: Contract, value: Callable[[BaseInterval], Decimal]) -> Decimal:
    return mean([value(interval) for interval in footprint(work.profile, contract).intervals])


def _day_ahead_position(work: Work, participant_id: int, day: date) -> Sequence[Decimal]:
    return work.remembered(
        ("day-ahead position", participant_id, day),
        lambda: net_traded(work, work.participant(participant_id), day, Timeframe.DAY_AHEAD),
    )


def day_ahead_price(work: Work, contract: Contract) -> Decimal | None:
    """The mean over an intraday contract, in its market's currency, if all of it is published."""
    if contract.shape:
        return None
    return work.remembered(("day-ahead price", contract), lambda: _day_ahead_price(work, contract))


def _day_ahead_price(work: Work, contract: Contract) -> Decimal | None:
    prices = {
        day: _prices(work, contract.market, day) for day in footprint(work.profile, contract).hours_by_day
    }
    if not all(prices.values()):
        return None
    return rounded(_mean_over(work, contract, lambda at: prices[at[0]][at[1] - 1]))


def _prices(work: Work, market: str, day: date) -> Sequence[Decimal]:
    def look_up() -> Sequence[Decimal]:
        results, rate = results_of(work, day), rate_of_market(work, market, day) or 1
        return [price / rate for price in results.zones[work.profile.zone].prices] if results else ()

    return work.remembered(("day-ahead prices", market, day), look_up)
