"""Trying another part in the market, on a practice exchange."""

from dataclasses import dataclass

from terminal.exchange.api.imbalance.responsibility import Activity
from terminal.exchange.api.interface import TRADERS, Command


@dataclass(frozen=True)
class RehearseAs(Command[None]):
    """The simulated TSO adds an activity to those of the company that owns this practice exchange."""

    roles = TRADERS
    activity: Activity
