"""A backtest's headline figures as labelled lines, for one offer or for two side by side."""

from decimal import Decimal
from typing import NamedTuple

from terminal.analysis.backtest import Backtest
from terminal.errors import UserError
from terminal.market.offer import Side
from terminal.text import Message, msg


class Figure(NamedTuple):
    label: Message
    places: int  # the decimals to show
    amounts: tuple[Decimal | None, ...]  # one for each backtest; None where nothing traded

    @property
    def difference(self) -> Decimal | None:
        """The last backtest's amount less the first's."""
        first, last = self.amounts[0], self.amounts[-1]
        return None if first is None or last is None else last - first


def side_by_side(first: Backtest, *others: Backtest) -> list[Figure]:
    every, currency = (first, *others), first.currency
    if any([d.prices for d in other.days] != [d.prices for d in first.days] for other in others):
        raise UserError(msg("Offers can be compared only on the same days and prices."))
    if any(other.side is not first.side for other in others):
        value = msg("Income or cost, {currency}", currency=currency)
    elif first.side is Side.SELL:
        value = msg("Income, {currency}", currency=currency)
    else:
        value = msg("Cost, {currency}", currency=currency)
    achieved = msg("Achieved price, {currency}/MWh", currency=currency)
    base = msg("Base price, {currency}/MWh", currency=currency)
    against = msg("Achieved against base, {currency}/MWh", currency=currency)
    return [
        Figure(msg("Energy, MWh"), 3, tuple(result.energy for result in every)),
        Figure(value, 2, tuple(result.value for result in every)),
        Figure(achieved, 2, tuple(result.achieved_price for result in every)),
        Figure(base, 2, tuple(result.base_price for result in every)),
        Figure(against, 2, tuple(result.against_base for result in every)),
        Figure(msg("Worst day, {currency}", currency=currency), 2, tuple(r.worst_day.value for r in every)),
    ]
