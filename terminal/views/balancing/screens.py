"""What the balancing screens share: who is offered them, and how up and down are drawn."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Generic

from terminal.desk.reports.columns import Item
from terminal.exchange.api.balancing.notes import ActivationLine
from terminal.exchange.api.interface import READERS_AND_TSO
from terminal.exchange.api.participants import Entitlement
from terminal.market.calendar import DeliveryDay
from terminal.matching.balancing.units import HOUR_MINUTES, BalancingDirection
from terminal.models.tints import Ink
from terminal.views.widgets.chart import Chart, clock_ticks, over_day
from terminal.views.widgets.screens import ListScreen
from terminal.views.widgets.tab import Loaded

# Upward energy is sold to the TSO, and downward energy is bought from it.
INKS = {BalancingDirection.UP: Ink.SELL, BalancingDirection.DOWN: Ink.BUY}


class BalancingScreen(ListScreen[Loaded, Item], Generic[Loaded, Item]):
    roles, entitlement = READERS_AND_TSO, Entitlement.UNITS


def plot_orders(chart: Chart, title: str, day: DeliveryDay, lines: Sequence[ActivationLine]) -> None:
    """The MWh ordered in each hour. Downward bars hang below the axis."""
    hours = day.intervals(HOUR_MINUTES)
    ordered = {direction: [Decimal(0)] * len(hours) for direction in BalancingDirection}
    for line in lines:
        if line.day == day.date:
            ordered[line.direction][line.hour - 1] += line.direction.sign * line.ordered
    series = [
        over_day(str(direction.label), energy, HOUR_MINUTES, filled=True, ink=INKS[direction], unit="MWh")
        for direction, energy in ordered.items()
    ]
    chart.plot(title, series, clock_ticks(hours))
