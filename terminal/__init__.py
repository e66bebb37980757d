"""PZU Terminal, for the electricity markets of Romania and Moldova.

The names in `__all__` are public. Every other module and name is internal.

Prices, offers and backtests are pandas objects, indexed by the starts of their intervals:

>>> prices = terminal.read_prices("prices.csv")
>>> offer = terminal.make_offer(forecast, "2026-07-15", "sell", price=0, rounding=True)
>>> offer.problems, offer.to_frame(), offer.to_xml("30XROSOLAR-----B")
>>> terminal.backtest(offer, prices)["value"].sum()
>>> terminal.plan_battery(prices, "2026-07-15", power=10, energy=20, efficiency=0.88)

`Client` trades on a practice or served exchange. The command `pzu init` makes a practice one:

>>> with terminal.Client(pin=pin) as client:
...     client.submit(offer)
...     client.advance("results", "2026-07-15")
...     trades = client.trades("2026-07-15", frame=True)

`clear` runs a whole day-ahead auction, and needs no exchange:

>>> result = terminal.clear(terminal.read_book("book.json"))

Faulty input raises `UserError`, whose message says what to correct.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from terminal.client import Client
    from terminal.errors import UserError
    from terminal.frames.backtests import backtest
    from terminal.frames.battery import plan_battery
    from terminal.frames.books import read_book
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

    __version__: str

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

_MODULES = {
    "client": ("Client",),
    "errors": ("UserError",),
    "frames.backtests": ("backtest",),
    "frames.battery": ("plan_battery",),
    "frames.books": ("read_book",),
    "frames.forecasts": ("make_offer",),
    "frames.offers": ("CheckedOffer", "read_offer"),
    "frames.price_files": ("read_prices",),
    "market.offer": ("Side",),
    "matching.day_ahead.auction": ("clear",),
    "matching.day_ahead.book": ("Book", "BrokenBook", "Clearing", "ClearingFailed"),
    "matching.day_ahead.contents": ("Constraint", "FlowBasedRegion", "Link", "Order"),
}


def __getattr__(name: str) -> object:
    """Loads a public name on first use, so that `import terminal` does not wait for the solver or pandas."""
    if name == "__version__":
        return import_module("importlib.metadata").version("pzu-terminal")
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    """A notebook completes only the public names, and not the internal packages that were loaded."""
    return sorted({*__all__, "__version__", *(name for name in globals() if name.startswith("__"))})
