"""Every request of the interface. Loading them all is slow, so only the server does."""

from typing import Any

from terminal.exchange.api import (
    balancing_dispatch,
    balancing_notes,
    balancing_units,
    bilateral,
    classroom,
    continuous,
    documents,
    files,
    gates,
    imbalance,
    metering,
    money,
    notifications,
    offers,
    participants,
    position,
    priority,
    procurement,
    publication,
    qualification,
    rehearsing,
    reserves,
    responsibility,
    results,
    schedules,
    suspensions,
    trail,
)
from terminal.exchange.api.interface import Request

REQUESTS: tuple[type[Request[Any]], ...] = tuple(
    kind
    for module in (
        balancing_dispatch,
        balancing_notes,
        balancing_units,
        bilateral,
        classroom,
        continuous,
        documents,
        files,
        gates,
        imbalance,
        metering,
        notifications,
        responsibility,
        money,
        offers,
        participants,
        position,
        reserves,
        priority,
        procurement,
        publication,
        qualification,
        rehearsing,
        results,
        schedules,
        suspensions,
        trail,
    )
    for kind in vars(module).values()
    if isinstance(kind, type) and issubclass(kind, Request) and kind.__module__ == module.__name__
)
