"""Finds a request's handler. They load as they are needed: all of them take longer than most commands."""

from collections.abc import Callable
from importlib import import_module
from typing import Any

from terminal.exchange.api.interface import Request
from terminal.exchange.embedded.work import HANDLERS, Work

Handler = Callable[[Work, Any], Any]

# With what they import, these register every handler. Those that a trader's commands need come first.
_MODULES = (
    "clock",
    "day_ahead.bidding",
    "day_ahead.approvals",
    "position",
    "continuous.trading",
    "continuous.listings",
    "continuous.controls",
    "day_ahead.gates",
    "participants",
    "objections",
    "downloads",
    "day_ahead.notices",
    "bilateral.schedules",
    "live.companies",
    "classroom",
    "starting_over",
    "invoices",
    "publication.handlers",
    "procurement.handlers",
    "priority.handlers",
    "balancing.handlers",
    "imbalance.handlers",
)


def handler_of(kind: type[Request[Any]]) -> Handler | None:
    for module in _MODULES:
        if kind in HANDLERS:
            break
        import_module(f"{__package__}.{module}")
    return HANDLERS.get(kind)


def load_all_handlers() -> None:
    """For a server, where no request should wait for that."""
    for module in _MODULES:
        import_module(f"{__package__}.{module}")
