"""Puts published prices, order books and rates into the library, and says what could not be put there."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from threading import Event

from terminal.desk.home import Home
from terminal.desk.prices.sources import books_of, library_of
from terminal.errors import UserError
from terminal.feeds import (
    BookFeed,
    FeedAddresses,
    FetchFailure,
    OpenQuestion,
    PriceFeed,
    fetch_order_books,
    fetch_prices,
    fetch_rates,
    is_imbalance_file,
    is_published_book,
    read_imbalance_file,
    read_imbalance_sheet,
    read_price_file,
    read_published_book,
    read_rates,
)
from terminal.feeds.documents import open_document
from terminal.files import read_file
from terminal.market.imbalance_prices import ImbalancePrices
from terminal.market.prices import EURO, PUBLISHERS, DayPrices
from terminal.market.problems import Problem, Rule
from terminal.market.profile import MarketProfile
from terminal.sheets.mapping import Part, Question, verbatim
from terminal.sheets.options import ImportOptions
from terminal.text import Message, msg, tr
from terminal.xml.parsing import local_name

ENTSOE_TOKEN = "ENTSO-E token"  # its name in the keyring
FAILURES_SHOWN = 12

_PUBLISHED_DOCUMENTS = (
    "resultset",
    "Publication_MarketDocument",
    "MarketClearingPrice",
    "DataSet",
    "ValCurs",
)


@dataclass(slots=True)
class Collected:
    days: list[DayPrices] = field(default_factory=list)
    rates: int = 0
    imbalance_days: list[date] = field(default_factory=list)
    book_days: list[date] = field(default_factory=list)
    failures: list[Message] = field(default_factory=list)
    questions: dict[Path, Question] = field(default_factory=dict)  # nothing of these files was kept

    def summary(self) -> str:
        """What was kept, and then the first few failures."""
        days, imbalance, books = len(self.days), len(self.imbalance_days), len(self.book_days)
        sentences = (
            (days, tr("Days of prices kept: {days}.", days=days)),
            (self.rates, tr("Rates kept: {rates}.", rates=self.rates)),
            (imbalance, tr("Days of imbalance prices kept: {days}.", days=imbalance)),
            (
                books,
                tr("Order books kept: {days}. The live desk shows them under Market prices.", days=books),
            ),
        )
        kept = " ".join(sentence for count, sentence in sentences if count) or tr("Nothing was kept.")
        more = ["…"] if len(self.failures) > FAILURES_SHOWN else []
        return "\n".join([kept, *map(str, self.failures[:FAILURES_SHOWN]), *more])


def import_files(
    home: Home, profile: MarketProfile, paths: Sequence[Path], options: ImportOptions
) -> Collected:
    collected = Collected()
    for path in paths:
        try:
            _import_file(home, profile, path, options, collected)
        except OpenQuestion as asked:
            collected.questions[path] = asked.question
        except UserError as error:
            collected.failures.append(msg("{path}: {fault}", path=path.name, fault=error.message))
    return collected


def _import_file(
    home: Home, profile: MarketProfile, path: Path, options: ImportOptions, into: Collected
) -> None:
    content, library = read_file(path), library_of(home)
    if is_published_book(content):
        books_of(home).add(book := read_published_book(content, profile), profile)
        into.book_days.append(book.day)
        return
    if is_imbalance_file(content):
        into.imbalance_days += keep_imbalance_prices(home, profile, content, options)[0]
        return
    try:
        found = read_price_file(content, profile, options)
    except UserError as not_prices:
        try:
            rates = read_rates(content)
        except UserError:
            raise not_prices from None
        library.add_rates(rates)
        into.rates += len(rates)
        return
    if any(day.currency is None for day in found.days):
        problem = Problem(Rule.MALFORMED, msg("No currency is named. Which is it?"))
        currencies = {currency: verbatim(currency) for currency in (profile.currency, EURO)}
        raise OpenQuestion(Question(Part.CURRENCY, problem, currencies))
    library.add(found.days, profile)
    into.days += found.days
    remarks = (*found.warnings, *found.left_out.values())
    into.failures += [msg("{path}: {fault}", path=path.name, fault=remark) for remark in remarks]


def keep_imbalance_prices(
    home: Home,
    profile: MarketProfile,
    content: bytes,
    options: ImportOptions,
    undated_day: date | None = None,
) -> tuple[list[date], list[Message]]:
    """From a publisher's file or from a sheet. Gives their days, and remarks on how they were read."""
    if is_imbalance_file(content) or open_document(content) is not None:
        found, remarks = read_imbalance_file(content, profile), list[Message]()
        days = [replace(day, currency=day.currency or options.currency or profile.currency) for day in found]
        library_of(home).add_imbalance(days, profile)
    else:
        refuse_day_ahead_prices(content, profile)
        days, remarks = read_imbalance_sheet(content, profile, options, undated_day)
        keep_imbalance_sheet(home, profile, days)
    return [day.day for day in days], remarks


def is_publication(path: Path, profile: MarketProfile) -> bool:
    """Whether a dropped file is a publisher's, and not her own offer or forecast."""
    with suppress(UserError):
        if is_published_book(content := read_file(path)) or is_imbalance_file(content):
            return True
        if (root := open_document(content)) is not None:
            return local_name(root) in _PUBLISHED_DOCUMENTS
        return _is_publishers_sheet(content, profile)
    return False


def _is_publishers_sheet(content: bytes, profile: MarketProfile) -> bool:
    with suppress(UserError):
        return all(day.source in PUBLISHERS for day in read_price_file(content, profile).days)
    return False


def refuse_day_ahead_prices(content: bytes, profile: MarketProfile) -> None:
    """They would pass for one imbalance price an interval, and show no cost at all."""
    if _is_publishers_sheet(content, profile):
        raise UserError(msg("This file holds day-ahead prices. Choose one with imbalance prices."))


def keep_imbalance_sheet(home: Home, profile: MarketProfile, days: Sequence[ImbalancePrices]) -> None:
    library = library_of(home)
    if lacking := next(
        (d for d in days if d.currency == EURO and not library.rate_for(d.day, profile)), None
    ):
        text = msg(
            "The imbalance prices of {day} are in {theirs}. Use prices in {ours}, or import that day's rate.",
            day=lacking.day,
            theirs=EURO,
            ours=profile.currency,
        )
        raise UserError(text)
    library.add_imbalance(days, profile)


def fetch(
    home: Home,
    profile: MarketProfile,
    addresses: FeedAddresses,
    feed: PriceFeed | BookFeed | None,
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
    if isinstance(feed, BookFeed):
        books = fetch_order_books(addresses, profile, first, last, progress=progress, cancel=cancel)
        for book in books.found:
            books_of(home).add(book, profile)
        return Collected(book_days=[book.day for book in books.found], failures=_described(books.failures))
    prices = fetch_prices(
        addresses, profile, first, last, feed=feed, token=token, progress=progress, cancel=cancel
    )
    library_of(home).add(prices.found, profile)
    return Collected(prices.found, failures=_described(prices.failures))


def _described(failures: Sequence[FetchFailure]) -> list[Message]:
    return [msg("{day}: {fault}", day=failure.day, fault=failure.message) for failure in failures]
