"""PZU Terminal. The names in `__all__` are public; every other module and name is internal.

>>> result = terminal.clear(terminal.read_book(Path("book.json").read_bytes()))
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from terminal.client import Client
    from terminal.errors import UserError
    from terminal.frames.backtests import backtest
    from terminal.frames.battery import plan_battery
    from terminal.frames.forecasts import make_offer
    from terminal.frames.offers import CheckedOffer, read_offer
    from terminal.frames.price_files import read_prices
    from terminal.market.offer import Side
    from terminal.matching.day_ahead.auction import clear
    from terminal.matching.day_ahead.book import (
        Book,
        BrokenBook,
        Clearing,
        ClearingFailed,
        Constraint,
        FlowBasedRegion,
        Link,
        Order,
    )
    from terminal.matching.day_ahead.book_json import read_book

__all__ = [
    "Book",
    "BrokenBook",
    "CheckedOffer",
    "Clearing",
    "ClearingFailed",
    "Client",
    "Constraint",
    "FlowBasedRegion",
    "Link",
    "Order",
    "Side",
    "UserError",
    "backtest",
    "clear",
    "make_offer",
    "plan_battery",
    "read_book",
    "read_offer",
    "read_prices",
]

_HOMES = {
    "Client": "client",
    "UserError": "errors",
    "Side": "market.offer",
    "clear": "matching.day_ahead.auction",
    "plan_battery": "frames.battery",
    "read_book": "matching.day_ahead.book_json",
    "CheckedOffer": "frames.offers",
    "backtest": "frames.backtests",
    "make_offer": "frames.forecasts",
    "read_offer": "frames.offers",
    "read_prices": "frames.price_files",
}


def __getattr__(name: str) -> object:
    """Load a public name on first use, so that `import terminal` does not wait for the solver or pandas."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES.get(name, 'matching.day_ahead.book')}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
