"""Every request of the interface, with the type of its answer."""

import re
from typing import Any, get_args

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


def answer_type(kind: Any) -> Any:
    return get_args(kind.__orig_bases__[0])[0]


def name_of(kind: type) -> str:
    """`SubmitOffer` is `submit-offer`. The name is part of the public HTTP API, and so is each field's."""
    return re.sub(r"(?<!^)(?=[A-Z])", "-", kind.__name__).lower()
