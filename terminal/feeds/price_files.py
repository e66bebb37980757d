"""Reads day-ahead prices from a file or a reply of any known kind."""

from dataclasses import replace
from datetime import date

from terminal.feeds.documents import children, located, open_document, text_of
from terminal.feeds.entsoe import acknowledgement_fault, read_publication
from terminal.feeds.faults import FeedError
from terminal.feeds.imbalance_files import is_imbalance_file
from terminal.feeds.origins import exchange_origin, opcom_origin
from terminal.feeds.price_sheets import read_price_sheets
from terminal.feeds.values import (
    read_amount,
    read_currency,
    read_day,
    read_instant,
    read_position,
    read_resolution,
)
from terminal.feeds.whole_days import DayGatherer, PriceFile
from terminal.market.calendar import DeliveryDay
from terminal.market.profile import MarketProfile
from terminal.sheets.layout.currencies import other_currency
from terminal.sheets.options import ImportOptions
from terminal.text import excerpt, msg
from terminal.xml.parsing import Element, local_name

_NO_OPTIONS = ImportOptions()


def read_price_file(
    content: bytes,
    profile: MarketProfile,
    options: ImportOptions = _NO_OPTIONS,
    undated_day: date | None = None,
) -> PriceFile:
    """Raises `FeedError` if there is no whole day. An `OpenQuestion` is answered by one more option."""
    named = read_currency(options.currency, profile) if options.currency else None
    if is_imbalance_file(content):
        raise FeedError(msg("This file holds imbalance prices, not day-ahead prices."))
    if (document := open_document(content)) is None:
        return read_price_sheets(content, profile, replace(options, currency=named), undated_day)
    found = _read_xml(document, profile)
    stated = sorted({day.currency for day in found.days if day.currency})
    warnings = [other_currency(other, named) for other in stated if named and other != named]
    if replace(options, currency=None) != _NO_OPTIONS:
        warnings.append(msg("This file is not a sheet, so your answers on how to read one were not used."))
    days = [replace(day, currency=day.currency or named) for day in found.days]
    return replace(found, days=days, warnings=warnings)


def _read_xml(root: Element, profile: MarketProfile) -> PriceFile:
    match local_name(root):
        case "resultset":
            return _read_opcom(root, profile)
        case "Publication_MarketDocument":
            return read_publication(root, profile)
        case "Acknowledgement_MarketDocument":
            raise acknowledgement_fault(root)
        case "MarketClearingPrice":
            return _read_clearing_prices(root, profile)
        case "DataSet" | "ValCurs":
            raise FeedError(msg("This file holds exchange rates, not prices. Import it as rates."))
        case name:
            raise FeedError(
                msg(
                    "This is a <{name}> document, not a price file. "
                    "Choose a result file from OPCOM, ENTSO-E or this exchange.",
                    name=excerpt(name),
                )
            )


def _read_opcom(root: Element, profile: MarketProfile) -> PriceFile:
    gatherer, origin = DayGatherer(profile), opcom_origin(profile, None)
    for detail in children(root, "Detail"):
        with located(detail):
            resolution = text_of(detail, "Resolution")
            gatherer.add(
                origin,
                read_day(text_of(detail, "Date")),
                read_resolution(resolution) if resolution else None,
                read_position(text_of(detail, "Interval")),
                read_amount(text_of(detail, "Price")),
            )
    return gatherer.finish()


def _read_clearing_prices(root: Element, profile: MarketProfile) -> PriceFile:
    currency = read_currency(text_of(root, "Currency"), profile)
    origin = exchange_origin(profile, currency, text_of(root, "Source"))
    start, _, end = text_of(root, "MessageTimeInterval").partition("/")
    day = DeliveryDay.spanning(read_instant(start), read_instant(end), profile.clock)
    if day is None:
        raise FeedError(msg("The file's time span is not one delivery day on this market's clock."))
    gatherer, minutes = DayGatherer(profile), read_resolution(text_of(root, "Resolution"))
    for interval in children(root, "Interval"):
        with located(interval):
            position, price = read_position(text_of(interval, "Pos")), read_amount(text_of(interval, "Price"))
            gatherer.add(origin, day.date, minutes, position, price)
    return gatherer.finish()
