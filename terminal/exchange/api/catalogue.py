"""Every request that has a route. Loading them all is slow, so only the server does."""

from importlib import import_module
from typing import Any

from terminal.exchange.api.interface import Request

_MODULES = (
    "participants",
    "clock",
    "money",
    "position",
    "files",
    "objections",
    "documents",
    "trail",
    "classroom",
    "rehearsing",
    "day_ahead.offers",
    "day_ahead.gates",
    "day_ahead.capacities",
    "day_ahead.results",
    "continuous.orders",
    "bilateral.auctions",
    "bilateral.schedules",
    "balancing.units",
    "balancing.dispatch",
    "balancing.notes",
    "balancing.reserves",
    "balancing.bids",
    "imbalance.responsibility",
    "imbalance.notifications",
    "imbalance.capacity_rights",
    "imbalance.metering",
    "imbalance.settlement",
    "priority",
    "procurement.qualification",
    "procurement.tenders",
    "publication.reports",
    "publication.suspensions",
)

REQUESTS: tuple[type[Request[Any]], ...] = tuple(
    kind
    for module in (import_module(f"{__package__}.{name}") for name in _MODULES)
    for kind in vars(module).values()
    if isinstance(kind, type) and issubclass(kind, Request) and kind.__module__ == module.__name__
)
