"""What the balancing screens share: who is offered them, and how up and down are drawn."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Generic

from terminal.desk.reports.columns import Item
from terminal.exchange.api.interface import READERS_AND_TSO
from terminal.exchange.api.participants import Entitlement
from terminal.matching.balancing.units import HOUR_MINUTES, BalancingDirection
from terminal.models.tints import Ink
from terminal.views.widgets.chart import Series, over_day
from terminal.views.widgets.screens import ListScreen
from terminal.views.widgets.tab import Loaded

# Upward energy is sold to the TSO, and downward energy is bought from it.
INKS = {BalancingDirection.UP: Ink.SELL, BalancingDirection.DOWN: Ink.BUY}


class BalancingScreen(ListScreen[Loaded, Item], Generic[Loaded, Item]):
    roles, entitlement = READERS_AND_TSO, Entitlement.UNITS


def direction_bars(direction: BalancingDirection, values: Sequence[Decimal], unit: str) -> Series:
    """Downward bars hang below the axis."""
    signed = [direction.sign * value for value in values]
    return over_day(str(direction.label), signed, HOUR_MINUTES, filled=True, ink=INKS[direction], unit=unit)
