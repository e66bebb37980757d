"""The day-ahead auction: from a book to a verified result."""

from dataclasses import replace
from decimal import ROUND_CEILING, localcontext
from time import perf_counter

import numpy as np

from terminal.market.amounts import rounded
from terminal.matching.day_ahead.book import PARADOXICALLY_REJECTED, PARENT_REJECTED, Book, Clearing
from terminal.matching.day_ahead.check.limits import CENT, EXACT
from terminal.matching.day_ahead.model.arrays import Flags
from terminal.matching.day_ahead.model.blocks import Blocks
from terminal.matching.day_ahead.model.encoding import Encoding
from terminal.matching.day_ahead.pricing.prices import rounded_cents
from terminal.matching.day_ahead.search.branching import Search
from terminal.matching.day_ahead.solving.work_budget import WorkBudget
from terminal.matching.day_ahead.verifier.audit import verify

_BASE_WORK = 25_000
_WORK_A_ZONE = 60_000
_FEW_BLOCKS = 30  # with no more than these a proof is usually within reach, and worth waiting for
_WORK_WITH_FEW_BLOCKS = 500_000
_WORK_FOR_A_PROOF = 10_000_000
_MANY_BLOCKS = 1000  # with more than these a proof would take long, and gain little
_QUICK_WORK = 50_000


def clear(book: Book, time_limit: float | None = None, *, quick: bool = False) -> Clearing:
    """Find the lawful result with the most welfare.

    The search for the best blocks ends when it has a proof, or after a fixed amount of work, so
    the same book always gives the same result. `quick` makes that amount small, for a preview.
    With `time_limit` the search then goes on until that many seconds have passed since the call.
    Calls share no state, and any thread may make one.

    Raises `ClearingFailed` rather than return a result that breaks a rule.
    """
    started = perf_counter()
    deadline = None if time_limit is None else started + time_limit
    budget = WorkBudget(_QUICK_WORK, deadline) if quick else _default_budget(book, deadline)
    with localcontext(EXACT):
        encoding = Encoding(book)
        best, ceiling = Search(encoding.model, budget).run()
        cents = [rounded_cents(price) for price in best.prices]
        welfare, optimal = rounded(encoding.money(best.welfare)), ceiling == best.welfare
        open_bound = max(rounded(encoding.money(ceiling), rounding=ROUND_CEILING), welfare + CENT)
        result = Clearing(
            prices=encoding.prices(cents),
            accepted=encoding.accepted(best.accepted, best.fills),
            flows=encoding.flows(best.fills),
            welfare=welfare,
            bound=welfare if optimal else open_bound,
            optimal=optimal,
            seconds=0.0,
            rejections=_rejections(book, encoding.model.blocks, best.accepted, cents),
            net_positions=encoding.net_positions(best.accepted, best.fills),
            shadow_prices=encoding.shadow_prices(best.shadow_prices),
        )
    verify(book, result)
    return replace(result, seconds=perf_counter() - started)


def _default_budget(book: Book, deadline: float | None) -> WorkBudget:
    coupled = len(book.flow_based.zones) if book.flow_based else 0
    zones = len(book.zones) - max(coupled - 1, 0)  # a region is deep enough to count as one
    work = _BASE_WORK + _WORK_A_ZONE * zones + len(book.steps)
    if len(book.blocks) <= _FEW_BLOCKS:
        work = max(work, _WORK_WITH_FEW_BLOCKS)
    return WorkBudget(work, deadline, _WORK_FOR_A_PROOF if len(book.blocks) <= _MANY_BLOCKS else 0)


def _rejections(book: Book, blocks: Blocks, accepted: Flags, cents: list[int]) -> dict[str, int]:
    """Rule 4's codes, for the rejected blocks that would have gained at the published prices."""
    orphaned = (blocks.parent >= 0) & ~accepted[blocks.parent]
    return {
        book.blocks[block].id: PARENT_REJECTED if orphaned[block] else PARADOXICALLY_REJECTED
        for block in np.flatnonzero(~accepted).tolist()
        if blocks.exact_gain(block, cents) > 0
    }
