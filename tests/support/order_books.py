"""Puts a made-up order book into a library, with the 500 lei at which it clears at a rate of 5."""

from decimal import Decimal

from terminal.desk.prices.sources import books_of, library_of
from terminal.feeds import read_published_book, read_rates
from terminal.market.banking import rate_day
from terminal.market.prices import DayPrices
from tests.feeds.published_books import order_book
from tests.feeds.samples import RO, bnr


def keep_book(home, day, **parts):
    books_of(home).add(read_published_book(order_book(day=day, **parts), RO), RO)


def keep_prices(home, day, minutes=15, source="OPCOM"):
    prices = (Decimal(500),) * RO.day(day).count(minutes)
    library_of(home).add([DayPrices(day, minutes, prices, "RON", source)], RO)
    library_of(home).add_rates(read_rates(bnr({rate_day(day, RO.bank_holidays): "5.0000"})))
