"""The market as everyone may see it, with the caller's own position."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal

from sqlalchemy import select

from terminal.exchange.api.continuous import DEPTH, Board, GetBoard, Level, Print, Quote
from terminal.exchange.embedded.continuous import trades
from terminal.exchange.embedded.continuous.order_store import ACTIVE
from terminal.exchange.embedded.day_ahead import confirmations
from terminal.exchange.embedded.day_ahead.results import results_of
from terminal.exchange.embedded.work import Record, Work, handles
from terminal.exchange.storage import tables as t
from terminal.market.amounts import mean, rounded
from terminal.market.calendar import ONE_DAY
from terminal.market.contracts import Contract, listed_contracts
from terminal.market.offer import Side
from terminal.market.orders import Restriction
from terminal.market.products import parse_shape

_PRINTS = 100  # for each contract

ByHour = dict[datetime, Decimal]


@handles(GetBoard)
def get_board(work: Work, request: GetBoard) -> Board:
    listed = listed_contracts(work.profile, work.now, shape := parse_shape(request.shape))
    resting, prints = _resting(work), _prints(work)
    others = {c for c in (*resting, *prints) if c.shape in ("", shape) and c.is_open(work.profile, work.now)}
    prices, day_ahead, intraday = day_ahead_prices(work), *_positions(work)
    quotes = tuple(
        Quote(
            contract,
            _levels(resting[contract], Side.BUY),
            _levels(resting[contract], Side.SELL),
            tuple(prints[contract][-_PRINTS:]),
            price_of(contract, prices),
            day_ahead.get(contract.start) if contract.hours == 1 else None,
            intraday.get(contract.start) if contract.hours == 1 else None,
        )
        for contract in (*listed, *sorted(others - set(listed)))
    )
    return Board(work.now, work.db.scalar(select(t.exchange.c.halted)), quotes)


def day_ahead_prices(work: Work) -> ByHour:
    """Of today and tomorrow, as far as they are published."""
    prices: ByHour = {}
    for day in (work.today, work.today + ONE_DAY) if work.profile.intraday else ():
        if results := results_of(work, day):
            prices |= _by_hour(work, day, results.zones[work.profile.zone].prices)
    return prices


def price_of(contract: Contract, prices: ByHour) -> Decimal | None:
    if contract.shape:
        return None
    hours = contract.each_hour()
    return rounded(mean([prices[hour] for hour in hours])) if set(hours) <= set(prices) else None


def _by_hour(work: Work, day: date, values: Iterable[Decimal]) -> ByHour:
    return {
        hour.start: value for hour, value in zip(work.profile.day(day).intervals(60), values, strict=True)
    }


def _resting(work: Work) -> dict[Contract, list[Record]]:
    c, found = t.orders.c, defaultdict(list)
    query = select(c.start, c.hours, c.shape, c.side, c.price, c.shown, c.restriction).where(
        ACTIVE, c.expires > work.now
    )
    for row in work.db.execute(query.order_by(c.stamp)):
        found[Contract(row.start, row.hours, row.shape)].append(row)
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
    query = select(c.start, c.hours, c.shape, c.time, c.price, c.quantity).where(
        trades.FIRST_HOUR, c.side == Side.BUY, c.end > work.now
    )
    for row in work.db.execute(query.order_by(c.trade)):
        found[Contract(row.start, row.hours, row.shape)].append(Print(row.time, row.price, row.quantity))
    return found


def _positions(work: Work) -> tuple[ByHour, ByHour]:
    own, day_ahead, intraday = work.caller.participant_id, ByHour(), ByHour()
    if own is not None and work.profile.intraday:
        for day in (work.today, work.today + ONE_DAY):
            confirmed = confirmations.find(work, *confirmations.latest_of(day, own))
            day_ahead |= _by_hour(work, day, confirmations.net_sales(work, day, confirmed))
            rows = trades.deliveries(work, t.deliveries.c.day == day, t.deliveries.c.participant_id == own)
            intraday |= _by_hour(work, day, trades.net_sales(work, day, rows))
    return day_ahead, intraday
