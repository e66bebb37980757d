"""A book in cents and ticks."""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import localcontext
from operator import attrgetter, mul
from typing import Any

from terminal.matching.day_ahead.check.constraints import ConstraintTable, tabulate_constraints
from terminal.matching.day_ahead.check.limits import (
    CENT,
    COARSEST_TICK,
    EXACT,
    FINEST_TICK,
    MAX_INTERVALS,
    MAX_LINKS,
    MAX_MINUTES,
    MAX_PRICE,
    MAX_TURNOVER,
    MAX_ZONES,
    count_of,
)
from terminal.matching.day_ahead.check.values import FaultyValue, WholeNumbers, is_count, quoted
from terminal.matching.day_ahead.contents import BookContents, Order
from terminal.matching.day_ahead.errors import BrokenBook, broken_order
from terminal.matching.memo import map_recurring
from terminal.text import msg


@dataclass(frozen=True, slots=True)
class BookInTicks:
    """A column for each field of the orders: the steps, then the blocks."""

    ids: list[str]
    zone: array[int]  # its place in the book's zones
    sign: array[int]  # +1 sells, -1 buys
    first: array[int]
    last: array[int]
    cents: array[int]
    ticks: array[int]  # of a profile block, the most in any interval
    parent: array[int]  # for the blocks alone: the parent's place among them, or -1
    group: array[int]  # for the blocks alone: a number for each exclusive group, or -1
    profiles: dict[int, list[int]]  # the ticks in each interval, by the block's place among the blocks
    capacity: array[int]  # ticks, link after link
    constraints: ConstraintTable


def tabulate(book: BookContents) -> BookInTicks:
    """Raises `BrokenBook` for the first fault, naming the order where there is one."""
    with localcontext(EXACT):
        _check_terms(book)
        orders, numbers = (*book.steps, *book.blocks), WholeNumbers(book)

        def column(name: str, number: Callable[[Any], int], of: Sequence[Order] = orders) -> array[int]:
            values = array("q")
            try:
                values.extend(map_recurring(number, map(attrgetter(name), of)))
            except FaultyValue as fault:
                raise broken_order(of[len(values)].id, fault.message) from None
            return values

        first, last = column("first", numbers.interval), column("last", numbers.interval)
        lengths = _lengths(orders, first, last)
        _check_steps(book.steps)
        block_ticks, profiles = _block_ticks(book.blocks, numbers)
        table = BookInTicks(
            ids=_distinct([order.id for order in orders]),
            zone=column("zone", numbers.zone),
            sign=column("side", numbers.sign),
            first=first,
            last=last,
            cents=column("price", numbers.cents),
            ticks=column("quantity", numbers.ticks, book.steps) + block_ticks,
            parent=_parents(book),
            group=_groups(book.blocks),
            profiles=profiles,
            capacity=array("q", [ticks for link in book.links for ticks in numbers.capacities(link)]),
            constraints=tabulate_constraints(book, numbers),
        )
    if sum(map(mul, map(abs, table.cents), map(mul, table.ticks, lengths))) > MAX_TURNOVER:
        raise BrokenBook(
            msg("The book’s total value is too large to clear exactly. Use a coarser quantity tick.")
        )
    return table


def _check_terms(book: BookContents) -> None:
    if not is_count(book.intervals, MAX_INTERVALS):
        raise BrokenBook(msg("A book has 1 to {most} intervals.", most=MAX_INTERVALS))
    if not is_count(book.minutes, MAX_MINUTES):
        raise BrokenBook(msg("An interval lasts 1 to {most} minutes.", most=MAX_MINUTES))
    if any(count_of(end, CENT, -MAX_PRICE, MAX_PRICE) is None for end in (book.price_min, book.price_max)):
        raise BrokenBook(msg("The price scale’s ends are multiples of 0.01 within ±{most}.", most=MAX_PRICE))
    if book.price_min > book.price_max:
        raise BrokenBook(msg("The price scale starts above its end. Swap price_min and price_max."))
    if not count_of(book.quantity_tick, FINEST_TICK, FINEST_TICK, COARSEST_TICK):
        raise BrokenBook(
            msg(
                "The quantity tick is a multiple of {least} MW, above zero and at most {most} MW.",
                least=FINEST_TICK,
                most=COARSEST_TICK,
            )
        )
    if not is_count(len(book.zones), MAX_ZONES):
        raise BrokenBook(msg("A book has 1 to {most} zones.", most=MAX_ZONES))
    for zone in book.zones:
        if book.zones.count(zone) > 1:
            raise BrokenBook(msg("The zone {zone} is listed twice.", zone=quoted(zone)))
    if len(book.links) > MAX_LINKS:
        raise BrokenBook(msg("A book has at most {most} links.", most=MAX_LINKS))


def _lengths(orders: Sequence[Order], first: array[int], last: array[int]) -> list[int]:
    lengths = [end - start + 1 for start, end in zip(first, last, strict=True)]
    if min(lengths, default=1) < 1:
        raise broken_order(
            orders[lengths.index(min(lengths))].id, msg("its last interval is before its first.")
        )
    return lengths


def _check_steps(steps: Sequence[Order]) -> None:
    for step in steps:
        if step.parent is not None:
            raise broken_order(step.id, msg("it is a step, and only a block can have a parent."))
        if step.quantities or step.group is not None:
            raise broken_order(step.id, msg("it is a step, and only a block can have a profile or a group."))


def _block_ticks(blocks: Sequence[Order], numbers: WholeNumbers) -> tuple[array[int], dict[int, list[int]]]:
    """The most ticks of each block, and the profiles of those that have one."""
    most, profiles = array("q"), {}
    for place, block in enumerate(blocks):
        try:
            if block.quantities:
                profiles[place] = numbers.profile(block)
            most.append(max(profiles[place]) if block.quantities else numbers.ticks(block.quantity))
        except FaultyValue as fault:
            raise broken_order(block.id, fault.message) from None
    return most, profiles


def _groups(blocks: Sequence[Order]) -> array[int]:
    names = dict.fromkeys(block.group for block in blocks if block.group)
    numbers: dict[str | None, int] = {name: number for number, name in enumerate(names)}
    return array("q", [numbers.get(block.group, -1) for block in blocks])


def _parents(book: BookContents) -> array[int]:
    places = {None: -1} | {block.id: place for place, block in enumerate(book.blocks)}
    for block in book.blocks:
        if block.parent not in places:
            raise broken_order(
                block.id, msg("its parent {id} is not a block of this book.", id=quoted(block.parent))
            )
    parents = array("q", [places[block.parent] for block in book.blocks])

    rooted = {-1}
    for member in range(len(parents)):
        line = set()
        while member not in rooted:
            if member in line:
                raise broken_order(
                    book.blocks[member].id, msg("its parents form a cycle that leads back to it.")
                )
            line.add(member)
            member = parents[member]
        rooted |= line
    return parents


def _distinct(ids: list[str]) -> list[str]:
    if len(set(ids)) < len(ids):
        repeated = next(name for name, uses in Counter(ids).items() if uses > 1)
        raise broken_order(repeated, msg("its id is used twice."))
    return ids
