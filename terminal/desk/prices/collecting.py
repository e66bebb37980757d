"""Puts published prices and rates into the library, and says what could not be put there."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from threading import Event

from terminal.desk.home import Home
from terminal.desk.prices.sources import library_of
from terminal.errors import UserError
from terminal.feeds import (
    FeedAddresses,
    FetchFailure,
    PriceFeed,
    fetch_prices,
    fetch_rates,
    read_price_file,
    read_rates,
)
from terminal.files import read_file
from terminal.market.prices import DayPrices
from terminal.market.profile import MarketProfile
from terminal.text import Message, msg


@dataclass(slots=True)
class Collected:
    days: list[DayPrices] = field(default_factory=list)
    rates: int = 0
    failures: list[Message] = field(default_factory=list)
    without_currency: list[Path] = field(default_factory=list)  # nothing of these was kept


def import_files(
    home: Home, profile: MarketProfile, paths: Sequence[Path], currency: str | None
) -> Collected:
    collected = Collected()
    for path in paths:
        try:
            _import_file(home, profile, path, currency, collected)
        except UserError as error:
            collected.failures.append(msg("{path}: {fault}", path=path.name, fault=error.message))
    return collected


def _import_file(
    home: Home, profile: MarketProfile, path: Path, currency: str | None, into: Collected
) -> None:
    content, library = read_file(path), library_of(home)
    try:
        found = read_price_file(content, profile, currency)
    except UserError as not_prices:
        try:
            rates = read_rates(content)
        except UserError:
            raise not_prices from None
        library.add_rates(rates)
        into.rates += len(rates)
        return
    if any(day.currency is None for day in found.days):
        into.without_currency.append(path)
        return
    library.add(found.days, profile)
    into.days += found.days
    into.failures += [msg("{path}: {fault}", path=path.name, fault=why) for why in found.left_out.values()]


def fetch(
    home: Home,
    profile: MarketProfile,
    addresses: FeedAddresses,
    feed: PriceFeed | None,
    first: date,
    last: date,
    token: str | None,
    progress: Callable[[int, int], object],
    cancel: Event,
) -> Collected:
    """With no `feed`, the bank's rates are fetched."""
    if feed is None:
        rates = fetch_rates(addresses, profile, first, last, progress=progress, cancel=cancel)
        library_of(home).add_rates(rates.found)
        return Collected(rates=len(rates.found), failures=_described(rates.failures))
    prices = fetch_prices(
        addresses, profile, first, last, feed=feed, token=token, progress=progress, cancel=cancel
    )
    library_of(home).add(prices.found, profile)
    return Collected(prices.found, failures=_described(prices.failures))


def _described(failures: Sequence[FetchFailure]) -> list[Message]:
    return [msg("{day}: {fault}", day=failure.day, fault=failure.message) for failure in failures]
