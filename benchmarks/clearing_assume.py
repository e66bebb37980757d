"""The same book, cleared by ASSUME's complex clearing.

ASSUME is under the AGPL. It is no dependency of the product, and only this file imports it.
"""

import tempfile
from contextlib import AbstractContextManager, chdir
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from time import perf_counter
from typing import Any
from unittest.mock import patch

from terminal import Book, Order, Side


@dataclass(frozen=True)
class Rival:
    seconds: float  # in ASSUME's `clear` alone
    welfare: float
    losing_blocks: int  # accepted though they lose with their descendants, which our rules forbid


def clear_with_assume(book: Book) -> Rival:
    """The book must have one zone."""
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):  # importing it starts a log file
        from assume.common.market_objects import MarketConfig, MarketProduct
        from assume.markets.clearing_algorithms import complex_clearing
        from dateutil.rrule import DAILY, rrule

    interval = timedelta(minutes=book.minutes)
    times = [datetime(2026, 4, 1, tzinfo=UTC) + number * interval for number in range(book.intervals + 1)]
    market = complex_clearing.ComplexClearingRole(
        MarketConfig(
            opening_hours=rrule(DAILY, dtstart=times[0], until=times[-1]),
            market_mechanism="complex_clearing",
            market_products=[MarketProduct(interval, book.intervals)],
            additional_fields=["bid_type", "min_acceptance_ratio", "parent_bid_id"],
            param_dict={"solver": "appsi_highs"},
        )
    )
    bids = [_bid(step, times, all_or_nothing=False) for step in book.steps]
    bids += [_bid(block, times, all_or_nothing=True) for block in book.blocks]
    products = [(times[number], times[number + 1], None) for number in range(book.intervals)]

    with _families_mended(complex_clearing, bids):
        started = perf_counter()
        accepted = market.clear(bids, products)[0]
        seconds = perf_counter() - started
    welfare = -sum(bid["price"] * _total(bid["accepted_volume"]) for bid in accepted) * book.minutes / 60
    return Rival(seconds, welfare, _losing_blocks(accepted))


def _losing_blocks(accepted: list[dict[str, Any]]) -> int:
    """Judged at ASSUME's own prices."""
    blocks = {bid["bid_id"]: bid for bid in accepted if bid["min_acceptance_ratio"]}
    family_gain = dict.fromkeys(blocks, 0.0)
    for name, bid in blocks.items():
        volumes, prices = bid["accepted_volume"], bid["accepted_price"]
        gain = sum(volume * (prices[time] - bid["price"]) for time, volume in volumes.items())
        while name in blocks:
            family_gain[name] += gain
            name = blocks[name]["parent_bid_id"]
    return sum(gain < -1 for gain in family_gain.values())


def _families_mended(module: Any, bids: list[dict[str, Any]]) -> AbstractContextManager[Any]:
    """ASSUME fails with a KeyError once it has dropped part of a family. Keep the dropped out of its way."""
    optimise, surplus = module.market_clearing_opt, module.calculate_order_surplus

    def without_orphans(**arguments: Any) -> Any:
        present = {None, *(bid["bid_id"] for bid in bids)}
        bids[:] = [bid for bid in bids if bid["parent_bid_id"] in present]
        return optimise(**arguments)

    def without_dropped_children(order: Any, prices: Any, instance: Any, children: list[Any]) -> Any:
        children[:] = [child for child in children if any(child is bid for bid in bids)]
        return surplus(order, prices, instance, children)

    return patch.multiple(
        module, market_clearing_opt=without_orphans, calculate_order_surplus=without_dropped_children
    )


def _bid(order: Order, times: list[datetime], *, all_or_nothing: bool) -> dict[str, Any]:
    """ASSUME has no long step, but a block that may be accepted in any part is one."""
    volume = float(order.quantity if order.side is Side.SELL else -order.quantity)
    simple = order.first == order.last and not all_or_nothing
    return {
        "bid_id": order.id,
        "bid_type": "SB" if simple else "LB" if order.parent else "BB",
        "node": "node0",
        "start_time": times[order.first - 1],
        "end_time": times[order.last],
        "only_hours": None,
        "price": float(order.price),
        "volume": volume if simple else dict.fromkeys(times[order.first - 1 : order.last], volume),
        "min_acceptance_ratio": 1 if all_or_nothing else None,
        "parent_bid_id": order.parent,
    }


def _total(volume: float | dict[datetime, float]) -> float:
    return sum(volume.values()) if isinstance(volume, dict) else volume
