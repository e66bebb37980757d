"""Where a day's prices can come from. A source holds one kind only, so real and simulated never mix."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from terminal.desk.desk import Desk
from terminal.desk.home import Home
from terminal.exchange.api.day_ahead.results import GetResults, Results
from terminal.feeds import BookLibrary, PriceLibrary
from terminal.market.calendar import ONE_DAY
from terminal.market.prices import EURO, PUBLISHERS, DayPrices
from terminal.text import tr


def library_of(home: Home) -> PriceLibrary:
    return PriceLibrary(home.path / "published")


def books_of(home: Home) -> BookLibrary:
    return BookLibrary(home.path / "published")


@dataclass(frozen=True, slots=True)
class PriceSource:
    own_exchange: bool = False  # its results, rather than imported or fetched files
    simulated: bool = False
    other_zone: str | None = None

    @property
    def label(self) -> str:
        if self.own_exchange:
            return tr("This exchange (simulated)") if self.simulated else tr("This exchange")
        if self.other_zone:
            return tr("Another zone: {zone}", zone=self.other_zone)
        return tr("Imported files (simulated)") if self.simulated else tr("Published prices")

    def between(self, desk: Desk, first: date, last: date, currency: str | None = None) -> list[DayPrices]:
        if not self.own_exchange:
            return library_of(desk.home).between(
                first, last, desk.profile, currency, simulated=self.simulated, other_zone=self.other_zone
            )
        days = (first + offset * ONE_DAY for offset in range((last - first).days + 1))
        return [home_prices(desk, found, currency) for day in days if (found := desk.call(GetResults(day)))]


PUBLISHED = PriceSource()


def exchange_source(desk: Desk) -> PriceSource:
    return PriceSource(own_exchange=True, simulated=desk.exchange.info.practice)


def sources(desk: Desk) -> dict[PriceSource, date | None]:
    """Every source at hand, with the last day that its files hold."""
    library = library_of(desk.home)
    found: dict[PriceSource, date | None] = {PUBLISHED: None, exchange_source(desk): None}
    for day in library.days(desk.profile):
        found |= {
            PriceSource(False, v.simulated, v.other_zone): day for v in library.versions(day, desk.profile)
        }
    return found


def home_prices(desk: Desk, results: Results, currency: str | None = None) -> DayPrices:
    profile, info = desk.profile, desk.exchange.info
    prices = results.zones[profile.zone].prices
    day = DayPrices(results.day, profile.base_minutes, prices, profile.currency, info.name, info.practice)
    return day.converted(EURO, results.rate) if currency == EURO and results.rate else day


def real_prices_and_rate(desk: Desk, day: date) -> tuple[DayPrices | None, Decimal | None]:
    """On a live desk: the day's real prices in the home currency, and its rate, as far as they are known."""
    library, profile, results = library_of(desk.home), desk.profile, desk.call(GetResults(day))
    prices, banks = library.get(day, profile), library.rate_for(day, profile)
    rate = (results and results.rate) or (banks and banks.rate) or None
    # A sheet of her own may be a forecast, unless the desk has taken it as the day's prices.
    if not (prices and prices.is_real and (prices.source in PUBLISHERS or results)):
        return None, rate
    if rate:
        return prices.converted(profile.currency, rate), rate
    return prices if prices.currency == profile.currency else None, rate
