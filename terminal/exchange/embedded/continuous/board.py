"""The market as everyone may see it, with the caller's own position."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal

from sqlalchemy import select

from terminal.exchange.api.continuous import DEPTH, Board, GetBoard, Level, Print, Quote
from terminal.exchange.embedded.continuous import trades
from terminal.exchange.embedded.continuous.order_store import ACTIVE
from terminal.exchange.embedded.day_ahead.results import results_of
from terminal.exchange.embedded.position import net_traded
from terminal.exchange.embedded.work import Work, handles
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.rows import DeliveryRow, OrderRow, ParticipantRow
from terminal.market.amounts import mean, rounded
from terminal.market.calendar import ONE_DAY
from terminal.market.contracts import MINUTE, Contract, listed_contracts
from terminal.market.offer import Side
from terminal.market.orders import Restriction
from terminal.market.position import Timeframe
from terminal.market.products import parse_shape
from terminal.market.rules import ContinuousRules, IntradayRules

_PRINTS = 100  # for each contract

ByInterval = dict[datetime, Decimal]  # by the start of each base interval


@handles(GetBoard)
def get_board(work: Work, request: GetBoard) -> Board:
    profile, rules = work.profile, work.profile.market(ContinuousRules, request.market)
    listed = listed_contracts(profile, rules, work.now, shape := parse_shape(request.shape))
    resting, prints = _resting(work, rules.id), _prints(work, rules.id)
    others = {c for c in (*resting, *prints) if c.shape in ("", shape) and c.is_open(profile, work.now)}
    prices, day_ahead, intraday = ByInterval(), ByInterval(), ByInterval()
    if isinstance(rules, IntradayRules):
        prices = day_ahead_prices(work)
        if work.caller.participant_id is not None:
            own, frames = work.subject(), (Timeframe.DAY_AHEAD, Timeframe.INTRADAY)
            day_ahead, intraday = (_position(work, own, frame) for frame in frames)
    quotes = tuple(
        Quote(
            contract,
            _levels(resting[contract], Side.BUY),
            _levels(resting[contract], Side.SELL),
            tuple(prints[contract][-_PRINTS:]),
            price_of(work, contract, prices),
            None if contract.is_block else _mean_over(work, contract, day_ahead),
            None if contract.is_block else _mean_over(work, contract, intraday),
        )
        for contract in (*listed, *sorted(others - set(listed)))
    )
    return Board(work.now, work.db.scalar(select(t.exchange.c.halted)), quotes)


def day_ahead_prices(work: Work) -> ByInterval:
    """Of today and tomorrow, as far as they are published."""
    prices = ByInterval()
    for day in (work.today, work.today + ONE_DAY):
        if results := results_of(work, day):
            prices |= _by_interval(work, day, results.zones[work.profile.zone].prices)
    return prices


def price_of(work: Work, contract: Contract, prices: ByInterval) -> Decimal | None:
    price = _mean_over(work, contract, prices)
    return None if price is None else rounded(price)


def _mean_over(work: Work, contract: Contract, values: ByInterval) -> Decimal | None:
    if contract.shape:
        return None
    length = work.profile.base_minutes * MINUTE
    starts = [contract.start + n * length for n in range((contract.end - contract.start) // length)]
    return mean([values[start] for start in starts]) if all(start in values for start in starts) else None


def _by_interval(work: Work, day: date, values: Iterable[Decimal]) -> ByInterval:
    intervals = work.profile.day(day).intervals(work.profile.base_minutes)
    return {interval.start: value for interval, value in zip(intervals, values, strict=True)}


def _resting(work: Work, market: str) -> dict[Contract, list[OrderRow]]:
    c, found = t.orders.c, defaultdict(list)
    for row in work.find(OrderRow, ACTIVE, c.market == market, c.expires > work.now, order_by=[c.stamp]):
        found[row.contract].append(row)
    return found


def _levels(rows: list[OrderRow], side: Side) -> tuple[Level, ...]:
    """An AON order is a level of its own, since no part of it can be taken."""
    levels: dict[tuple[Decimal, int], Decimal] = defaultdict(Decimal)
    for number, row in enumerate(rows, 1):
        if row.side == side:
            levels[row.price, number if row.restriction == Restriction.AON else 0] += row.shown
    best = sorted(levels, key=lambda level: (side.sign * level[0], level[1]))[:DEPTH]
    return tuple(Level(price, levels[price, whole], bool(whole)) for price, whole in best)


def _prints(work: Work, market: str) -> dict[Contract, list[Print]]:
    c, found = t.deliveries.c, defaultdict(list)
    wanted = trades.FIRST_HOUR, c.market == market, c.side == Side.BUY, c.end > work.now
    for row in work.find(DeliveryRow, *wanted, order_by=[c.trade]):
        found[row.contract].append(Print(row.time, row.price, row.quantity))
    return found


def _position(work: Work, own: ParticipantRow, timeframe: Timeframe) -> ByInterval:
    position = ByInterval()
    for day in (work.today, work.today + ONE_DAY):
        position |= _by_interval(work, day, net_traded(work, own, day, timeframe))
    return position
