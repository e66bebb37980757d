"""What an offer would have traded on published days, had it been too small to move their prices.

Value is the plain sum of price × energy on both sides: a seller's income, or a buyer's cost.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from itertools import groupby, pairwise
from typing import NamedTuple

from terminal.analysis.bids import ZERO, Families, Fills, bids_of
from terminal.errors import UserError
from terminal.market.amounts import exact, hours, mean, plain, rounded
from terminal.market.calendar import FIRST_DAY, LAST_DAY
from terminal.market.offer import Offer, Side
from terminal.market.prices import DayPrices
from terminal.market.problems import Rule
from terminal.market.terms import Terms
from terminal.market.transfer import moved
from terminal.market.validation import check_offer
from terminal.text import Message, excerpt, msg

_UNTESTABLE = {Rule.RESOLUTION, Rule.BAD_INTERVAL, Rule.BAD_QUANTITY, Rule.UNKNOWN_BLOCK, Rule.BLOCK_LINK}


class IntervalResult(NamedTuple):
    interval: int  # a base interval
    price: Decimal
    quantity: Decimal  # MW
    energy: Decimal
    value: Decimal  # exact, so that the rows add up
    at_price: bool  # some of the quantity was bid exactly at the price, and might have been cut


@dataclass(frozen=True, slots=True)
class DayResult:
    prices: DayPrices  # at the base resolution
    offer: Offer  # as carried to this day; `fills` and the marks are in step with it
    fills: Fills
    steps_at_price: tuple[int, ...]  # indices into `offer.steps`
    blocks_at_price: tuple[int, ...]
    intervals: tuple[IntervalResult, ...]
    energy: Decimal
    exact_value: Decimal
    notes: tuple[Message, ...]

    @property
    def day(self) -> date:
        return self.prices.day

    @property
    def value(self) -> Decimal:
        return rounded(self.exact_value)

    @property
    def achieved_price(self) -> Decimal | None:
        return rounded(self.exact_value / self.energy) if self.energy else None

    @property
    def base_price(self) -> Decimal:
        return rounded(mean(self.prices.prices))


@dataclass(frozen=True, slots=True)
class Backtest:
    side: Side
    currency: str
    days: tuple[DayResult, ...]  # in order, and never empty
    energy: Decimal
    value: Decimal  # rounded once, at the end
    achieved_price: Decimal | None  # None where nothing traded
    base_price: Decimal

    @property
    def against_base(self) -> Decimal | None:
        """Above zero is good for a seller, and bad for a buyer."""
        return None if self.achieved_price is None else self.achieved_price - self.base_price

    @property
    def worst_day(self) -> DayResult:
        """A seller's lowest income, or a buyer's highest cost."""
        return min(self.days, key=lambda day: self.side.sign * day.exact_value)

    @property
    def simulated(self) -> bool:
        return any(day.prices.simulated for day in self.days)

    @property
    def sources(self) -> list[Message]:
        """Each kind of prices that went into the totals. Show them beside the totals."""
        labels = (replace(day.prices, rate=None).label for day in self.days)
        return list(dict.fromkeys(labels))

    @property
    def notes(self) -> list[Message]:
        return list(dict.fromkeys(note for day in self.days for note in day.notes))


def backtest(offer: Offer, terms: Terms, days: Sequence[DayPrices]) -> Backtest:
    """The offer is carried to each day by clock time. Limits, the guarantee and the scale play no part."""
    _check_days(days, terms)
    for problem in check_offer(offer, terms):
        if problem.rule in _UNTESTABLE:
            raise UserError(problem.message)
    # Blocks keep the hours that they have on the offer's own day, even before their definitions were made.
    definitions = (d for d in terms.definitions if d.valid_on(offer.day))
    terms = replace(
        terms, definitions=tuple(replace(d, first_day=FIRST_DAY, last_day=LAST_DAY) for d in definitions)
    )

    results, ordinary = [], None
    for prices in sorted(days, key=lambda prices: prices.day):
        if terms.profile.day(prices.day).count(60) == 24:  # all such days take the same bids
            plan = ordinary = ordinary or _Plan(offer, terms, prices.day)
        else:
            plan = _Plan(offer, terms, prices.day)
        results.append(plan.run(prices.at(terms.profile.base_minutes)))
    return summed_days(offer.side, terms.profile.currency, results)


def backtest_day(offer: Offer, terms: Terms, prices: DayPrices) -> DayResult:
    """A lawful offer, on its own day."""
    _check_days([prices], terms)
    return _Plan(offer, terms, prices.day).run(prices.at(terms.profile.base_minutes))


def summed_days(side: Side, currency: str, results: Sequence[DayResult]) -> Backtest:
    energy = sum((day.energy for day in results), ZERO)
    value = sum((day.exact_value for day in results), ZERO)
    base = mean([price for day in results for price in day.prices.prices])
    achieved = rounded(value / energy) if energy else None
    return Backtest(side, currency, tuple(results), energy, rounded(value), achieved, rounded(base))


def _check_days(days: Sequence[DayPrices], terms: Terms) -> None:
    if not days:
        raise UserError(msg("There are no prices for these days. Import or fetch them first."))
    for prices in days:
        if prices.named_currency() != terms.profile.currency:
            raise UserError(
                msg(
                    "The prices of {day} are in {theirs}, and the offer is in {ours}. "
                    "Use prices in {ours}, or convert them at that day's rate.",
                    day=prices.day,
                    theirs=prices.currency,
                    ours=terms.profile.currency,
                )
            )
        if len(prices.prices) != terms.profile.day(prices.day).count(prices.minutes):
            raise UserError(msg("The prices of {day} do not cover that day exactly.", day=prices.day))
    for earlier, later in pairwise(sorted(prices.day for prices in days)):
        if earlier == later:
            raise UserError(msg("There are two sets of prices for {day}. Choose one.", day=later))


class _Plan:
    """The offer carried to one kind of day, laid out to meet the prices of many such days."""

    def __init__(self, offer: Offer, terms: Terms, day: date) -> None:
        self._offer, self._notes = offer, list[Message]()
        if day != offer.day:
            carried = moved(offer, terms.profile, day)
            self._offer, self._notes = carried.offer, list(carried.notes)
        self._hours = hours(terms.profile.base_minutes)
        bids = bids_of(self._offer, terms)
        width = offer.minutes // terms.profile.base_minutes
        least = terms.profile.blocks.min_intervals * width
        self._blocks = [bid for bid in bids if bid.part == "blocks" and bid.length >= least]
        placed = {bid.position for bid in self._blocks}
        self._notes += [
            msg("Block {id} is too short on {day}, so it does not trade.", id=excerpt(block.id), day=day)
            for position, block in enumerate(offer.blocks)
            if position not in placed
        ]
        # A step is judged on the sum of its prices, which needs no division, and is signed so that a
        # seller's and a buyer's are both filled where `limit <= sum`.
        scale = offer.side.sign * width
        steps = sorted((bid for bid in bids if bid.part == "steps"), key=lambda bid: bid.start)
        self._curves = [
            (start, stop, [(scale * bid.price, bid.quantity, bid.position) for bid in curve])
            for (start, stop), curve in groupby(steps, lambda bid: (bid.start, bid.stop))
        ]

    def run(self, day: DayPrices) -> DayResult:
        prices, offer = day.prices, replace(self._offer, day=day.day)
        megawatts, marked = [ZERO] * len(prices), [False] * len(prices)
        steps, steps_at_price = self._fill_steps(prices, megawatts, marked)
        blocks, blocks_at_price = self._fill_blocks(prices, megawatts, marked)
        energies = [quantity * self._hours for quantity in megawatts]
        values = [energy * price for energy, price in zip(energies, prices, strict=True)]
        numbers = range(1, len(prices) + 1)
        rows = tuple(map(IntervalResult, numbers, prices, megawatts, energies, values, marked))
        return DayResult(
            day,
            offer,
            Fills(tuple(steps), tuple(blocks)),
            tuple(steps_at_price),
            tuple(blocks_at_price),
            rows,
            sum(energies, ZERO),
            sum(values, ZERO),
            tuple(self._notes),
        )

    def _fill_steps(
        self, prices: Sequence[Decimal], megawatts: list[Decimal], marked: list[bool]
    ) -> tuple[list[Decimal], list[int]]:
        fills, at_price, sign = [ZERO] * len(self._offer.steps), [], self._offer.side.sign
        for start, stop, curve in self._curves:
            market, total = sign * sum(prices[start:stop], ZERO), ZERO
            for limit, quantity, position in curve:
                if limit <= market:
                    fills[position] = quantity
                    total += quantity
                    if limit == market:
                        at_price.append(position)
                        marked[start:stop] = [True] * (stop - start)
            megawatts[start:stop] = [total] * (stop - start)
        return fills, at_price

    def _fill_blocks(
        self, prices: Sequence[Decimal], megawatts: list[Decimal], marked: list[bool]
    ) -> tuple[list[Decimal], list[int]]:
        fills, at_price = [ZERO] * len(self._offer.blocks), []
        families = Families(self._offer, self._blocks, prices)
        accepted = families.best_choice()
        for _, position, start, stop, _, quantity in self._blocks:
            if position in accepted:
                fills[position] = quantity
                megawatts[start:stop] = [total + quantity for total in megawatts[start:stop]]
                if not families.best_gain[position]:
                    at_price.append(position)
                    marked[start:stop] = [True] * (stop - start)
        return fills, at_price


def backtest_json(result: Backtest) -> dict[str, object]:
    """Amounts are decimal strings. `intervals` has every base interval of every day, traded or not."""
    return {
        "side": result.side.value,
        "currency": result.currency,
        "simulated": result.simulated,
        **_totals_json(result),
        "against_base": _money(result.against_base),
        "worst_day": result.worst_day.day.isoformat(),
        "days": [
            {"day": day.day.isoformat(), "source": str(day.prices.label), **_totals_json(day)}
            for day in result.days
        ],
        "notes": [str(note) for note in result.notes],
        "intervals": [_interval_json(day.day, row) for day in result.days for row in day.intervals],
    }


def _totals_json(result: Backtest | DayResult) -> dict[str, object]:
    return {
        "energy": exact(result.energy),
        "value": _money(result.value),
        "achieved_price": _money(result.achieved_price),
        "base_price": _money(result.base_price),
    }


def _interval_json(day: date, row: IntervalResult) -> dict[str, object]:
    return {
        "day": day.isoformat(),
        "interval": row.interval,
        "price": exact(row.price, 2),
        "quantity": exact(row.quantity, 1),
        "energy": exact(row.energy),
        "value": exact(row.value, 2),
        "at_price": row.at_price,
    }


def _money(amount: Decimal | None) -> str | None:
    return None if amount is None else plain(amount, 2)
