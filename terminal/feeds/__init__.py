"""Published prices and exchange rates: read from files, fetched on request, and kept locally."""

from terminal.feeds.book_library import BookLibrary
from terminal.feeds.faults import Cause, FeedError, OpenQuestion
from terminal.feeds.fetching import (
    BookFeed,
    Fetched,
    FetchFailure,
    ImbalanceFeed,
    PriceFeed,
    fetch_imbalance_prices,
    fetch_order_books,
    fetch_prices,
    fetch_rates,
)
from terminal.feeds.imbalance_files import is_imbalance_file, read_imbalance_file
from terminal.feeds.imbalance_sheets import read_imbalance_sheet
from terminal.feeds.library import PriceLibrary
from terminal.feeds.price_files import read_price_file
from terminal.feeds.published_books import is_published_book, read_published_book
from terminal.feeds.rates import Rate, read_rates
from terminal.feeds.settings import FeedAddresses, Patience
from terminal.feeds.whole_days import PriceFile

__all__ = [
    "BookFeed",
    "BookLibrary",
    "Cause",
    "FeedAddresses",
    "FeedError",
    "FetchFailure",
    "Fetched",
    "ImbalanceFeed",
    "OpenQuestion",
    "Patience",
    "PriceFeed",
    "PriceFile",
    "PriceLibrary",
    "Rate",
    "fetch_imbalance_prices",
    "fetch_order_books",
    "fetch_prices",
    "fetch_rates",
    "is_imbalance_file",
    "is_published_book",
    "read_imbalance_file",
    "read_imbalance_sheet",
    "read_price_file",
    "read_published_book",
    "read_rates",
]
