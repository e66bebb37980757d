"""The market as everyone may see it, with the caller's own orders marked, and her position."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal

from sqlalchemy import select

from terminal.exchange.api.continuous.orders import Board, GetBoard, Quote
from terminal.exchange.embedded.continuous import book_sync
from terminal.exchange.embedded.continuous.account import BaseInterval, footprint
from terminal.exchange.embedded.continuous.contract_book import ContractBook
from terminal.exchange.embedded.day_ahead.results import results_of
from terminal.exchange.embedded.position import net_traded
from terminal.exchange.embedded.rates import rate_of_market
from terminal.exchange.embedded.work import Work, handles
from terminal.exchange.storage import tables as t
from terminal.market.amounts import mean, rounded
from terminal.market.calendar import ONE_DAY
from terminal.market.contracts import Contract, listed_contracts
from terminal.market.offer import Side
from terminal.market.position import Timeframe
from terminal.market.products import parse_shape
from terminal.market.rules import ContinuousRules, IntradayRules

_Megawatts = Mapping[BaseInterval, Decimal]
_ZERO = Decimal(0)


@handles(GetBoard)
def get_board(work: Work, request: GetBoard) -> Board:
    profile, rules = work.profile, work.profile.market(ContinuousRules, request.market)
    shape, minute = parse_shape(request.shape), work.now.replace(second=0, microsecond=0)
    listed = work.remembered(  # each push makes every desk ask
        ("listed contracts", rules.id, shape, minute), lambda: listed_contracts(profile, rules, minute, shape)
    )
    halted, books = work.db.scalar(select(t.exchange.c.halted)), book_sync.current_books(work)
    others = (
        contract
        for contract in books.contracts.keys() - set(listed)
        if contract.market == rules.id
        and contract.shape in ("", shape)
        and not books.contracts[contract].is_empty
        and contract.is_open(profile, work.now)
    )
    own, positions = work.caller.participant_id, None
    if own is not None and isinstance(rules, IntradayRules):
        positions = _day_ahead_position(work, own), books.accounts[own].net_sold
    quotes = (_quote(work, c, books.contracts.get(c), positions, request) for c in (*listed, *sorted(others)))
    return Board(work.now, halted, tuple(quotes))


def _quote(
    work: Work,
    contract: Contract,
    book: ContractBook | None,
    positions: tuple[_Megawatts, _Megawatts] | None,
    request: GetBoard,
) -> Quote:
    own, day_ahead, intraday = work.caller.participant_id, None, None
    if positions and not contract.is_block:
        intervals = footprint(work.profile, contract).intervals
        day_ahead, intraday = (mean([sold.get(at, _ZERO) for at in intervals]) for sold in positions)
    return Quote(
        contract,
        book.levels(Side.BUY, own) if book else (),
        book.levels(Side.SELL, own) if book else (),
        (book.prints if request.all_prints else book.prints[-1:]) if book else (),
        day_ahead_price(work, contract),
        day_ahead,
        intraday,
        rate_of_market(work, contract.market, contract.day(work.profile)),
    )


def _day_ahead_position(work: Work, participant_id: int) -> _Megawatts:
    """Of today and tomorrow."""

    def look_up() -> _Megawatts:
        own = work.participant(participant_id)
        return {
            (day, number): megawatts
            for day in (work.today, work.today + ONE_DAY)
            for number, megawatts in enumerate(net_traded(work, own, day, Timeframe.DAY_AHEAD), 1)
        }

    return work.remembered(("day-ahead position", participant_id, work.today), look_up)


def day_ahead_price(work: Work, contract: Contract) -> Decimal | None:
    """The mean over an intraday contract, in its market's currency, if all of it is published."""
    if contract.shape:
        return None
    return work.remembered(("day-ahead price", contract), lambda: _day_ahead_price(work, contract))


def _day_ahead_price(work: Work, contract: Contract) -> Decimal | None:
    covered = footprint(work.profile, contract)
    prices = {day: _prices(work, contract.market, day) for day in covered.hours_by_day}
    if not all(prices.values()):
        return None
    return rounded(mean([prices[day][number - 1] for day, number in covered.intervals]))


def _prices(work: Work, market: str, day: date) -> Sequence[Decimal]:
    def look_up() -> Sequence[Decimal]:
        results, rate = results_of(work, day), rate_of_market(work, market, day) or 1
        return [price / rate for price in results.zones[work.profile.zone].prices] if results else ()

    return work.remembered(("day-ahead prices", market, day), look_up)
