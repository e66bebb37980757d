"""The market as everyone may see it, with the caller's own position."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal

from sqlalchemy import select

from terminal.exchange.api.intraday import DEPTH, Board, GetBoard, Level, Print, Quote
from terminal.exchange.embedded import confirmations
from terminal.exchange.embedded.intraday import trades
from terminal.exchange.embedded.intraday.order_store import ACTIVE
from terminal.exchange.embedded.results import results_of
from terminal.exchange.embedded.work import Record, Work, handles
from terminal.exchange.storage import tables as t
from terminal.market.amounts import mean, rounded
from terminal.market.calendar import ONE_DAY
from terminal.market.contracts import Contract, intraday_limits, open_contracts
from terminal.market.offer import Side
from terminal.market.orders import Restriction

_PRINTS = 100  # for each contract

ByHour = dict[datetime, Decimal]


@handles(GetBoard)
def get_board(work: Work, _request: GetBoard) -> Board:
    intraday_limits(work.profile)
    hourly = open_contracts(work.profile, work.now)
    resting, prints = _resting(work), _prints(work)
    blocks = {c for c in (*resting, *prints) if c.is_block and c.is_open(work.profile, work.now)}
    prices, day_ahead, intraday = day_ahead_prices(work), *_positions(work)
    quotes = tuple(
        Quote(
            contract,
            _levels(resting[contract], Side.BUY),
            _levels(resting[contract], Side.SELL),
            tuple(prints[contract][-_PRINTS:]),
            price_of(contract, prices),
            None if contract.is_block else day_ahead.get(contract.start),
            None if contract.is_block else intraday.get(contract.start),
        )
        for contract in (*hourly, *sorted(blocks))
    )
    return Board(work.now, work.db.scalar(select(t.exchange.c.halted)), quotes)


def day_ahead_prices(work: Work) -> ByHour:
    """Of today and tomorrow, as far as they are published."""
    prices: ByHour = {}
    for day in (work.today, work.today + ONE_DAY):
        if results := results_of(work, day):
            prices |= _by_hour(work, day, results.zones[work.profile.zone].prices)
    return prices


def price_of(contract: Contract, prices: ByHour) -> Decimal | None:
    hours = contract.each_hour()
    return rounded(mean([prices[hour] for hour in hours])) if set(hours) <= set(prices) else None


def _by_hour(work: Work, day: date, values: Iterable[Decimal]) -> ByHour:
    return {
        hour.start: value for hour, value in zip(work.profile.day(day).intervals(60), values, strict=True)
    }


def _resting(work: Work) -> dict[Contract, list[Record]]:
    c, found = t.orders.c, defaultdict(list)
    query = select(c.start, c.hours, c.side, c.price, c.shown, c.restriction).where(
        ACTIVE, c.expires > work.now
    )
    for row in work.db.execute(query.order_by(c.stamp)):
        found[Contract(row.start, row.hours)].append(row)
    return found


def _levels(rows: list[Record], side: Side) -> tuple[Level, ...]:
    """An AON order is a level of its own, since no part of it can be taken."""
    levels: dict[tuple[Decimal, int], Decimal] = defaultdict(Decimal)
    for number, row in enumerate(rows, 1):
        if row.side == side:
            levels[row.price, number if row.restriction == Restriction.AON else 0] += row.shown
    best = sorted(levels, key=lambda level: (side.sign * level[0], level[1]))[:DEPTH]
    return tuple(Level(price, levels[price, whole], bool(whole)) for price, whole in best)


def _prints(work: Work) -> dict[Contract, list[Print]]:
    c, found = t.deliveries.c, defaultdict(list)
    query = select(c.start, c.hours, c.time, c.price, c.quantity).where(
        trades.FIRST_HOUR, c.side == Side.BUY, c.end > work.now
    )
    for row in work.db.execute(query.order_by(c.trade)):
        found[Contract(row.start, row.hours)].append(Print(row.time, row.price, row.quantity))
    return found


def _positions(work: Work) -> tuple[ByHour, ByHour]:
    own, day_ahead, intraday = work.caller.participant_id, ByHour(), ByHour()
    if own is not None:
        for day in (work.today, work.today + ONE_DAY):
            confirmed = confirmations.find(work, *confirmations.latest_of(day, own))
            day_ahead |= _by_hour(work, day, confirmations.net_sales(work, day, confirmed))
            rows = trades.deliveries(work, t.deliveries.c.day == day, t.deliveries.c.participant_id == own)
            intraday |= _by_hour(work, day, trades.net_sales(work, day, rows))
    return day_ahead, intraday
