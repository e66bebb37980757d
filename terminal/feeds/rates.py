"""The euro's rate, as the National Banks of Romania and Moldova publish it."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from terminal.errors import UserError
from terminal.feeds.documents import children, located, open_document, text_of
from terminal.feeds.faults import Cause, FeedError
from terminal.feeds.values import read_amount, read_day, read_position
from terminal.market.amounts import RATE_PLACES, checked_rate, rounded
from terminal.market.prices import EURO
from terminal.text import excerpt, msg
from terminal.xml.parsing import Element, local_name

ROMANIAN_LEU, MOLDOVAN_LEU = "RON", "MDL"


@dataclass(frozen=True, slots=True)
class Rate:
    day: date  # the bank's, not a delivery day
    currency: str
    rate: Decimal  # for one EUR
    source: str


def read_rates(content: bytes) -> list[Rate]:
    """In order of their days. Raises `FeedError` if there is none."""
    root = open_document(content)
    if root is None or local_name(root) not in _READERS:
        raise FeedError(
            msg("This is not a rate file. Choose the XML from the National Bank of Romania or of Moldova.")
        )
    rates: dict[date, Rate] = {}
    for rate in _READERS[local_name(root)](root):
        if rates.setdefault(rate.day, rate) != rate:
            raise FeedError(msg("The file has two rates for the euro on {day}. Keep one.", day=rate.day))
    if not rates:
        raise FeedError(msg("The file has no data: it holds no rate for the euro."), Cause.NO_DATA)
    return [rates[day] for day in sorted(rates)]


def _romanian_rates(root: Element) -> Iterator[Rate]:
    for body in children(root, "Body"):
        if (currency := text_of(body, "OrigCurrency").upper()) not in (ROMANIAN_LEU, ""):
            raise FeedError(msg("These rates are in {currency}, not in RON.", currency=excerpt(currency)))
        for cube in children(body, "Cube"):
            for entry in children(cube, "Rate"):
                text = (entry.text or "").strip()
                # The bank writes a dash for a currency that it did not quote that day.
                if entry.get("currency", "").strip().upper() == EURO and text.strip("-"):
                    with located(entry):
                        rate = _for_one(text, entry.get("multiplier", "").strip())
                        yield Rate(read_day(cube.get("date", "")), ROMANIAN_LEU, rate, "BNR")


def _moldovan_rates(root: Element) -> Iterator[Rate]:
    for entry in children(root, "Valute"):
        with located(entry):
            if text_of(entry, "CharCode").upper() == EURO:
                rate = _for_one(text_of(entry, "Value"), text_of(entry, "Nominal"))
                yield Rate(read_day(root.get("Date", ""), "day-first"), MOLDOVAN_LEU, rate, "BNM")


def _for_one(amount: str, units: str) -> Decimal:
    rate = read_amount(amount) / read_position(units or "1")
    try:
        return rounded(checked_rate(rate), RATE_PLACES)
    except UserError as error:
        raise FeedError(error.message) from None


_READERS = {"DataSet": _romanian_rates, "ValCurs": _moldovan_rates}
