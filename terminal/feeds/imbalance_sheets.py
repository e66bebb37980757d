"""Imbalance prices in a user's sheet: one price an interval, or one for a surplus and one for a deficit."""

from collections.abc import Sequence
from datetime import date

from terminal.feeds.documents import open_sheets
from terminal.feeds.faults import Cause, FeedError, first_obstacle
from terminal.feeds.values import checked_amount
from terminal.market.imbalance_prices import ImbalancePrices
from terminal.market.profile import MarketProfile
from terminal.sheets.options import ImportOptions
from terminal.sheets.series import DaySeries, SeriesKind, SeriesRequest, Values, read_series
from terminal.text import Message, msg

_SOURCE = "Sheet"


def read_imbalance_sheet(
    content: bytes, profile: MarketProfile, options: ImportOptions, undated_day: date | None
) -> tuple[list[ImbalancePrices], list[Message]]:
    """The days that have any price, and remarks on how the sheet was read."""
    request = SeriesRequest(SeriesKind.IMBALANCE_PRICES, profile, undated_day=undated_day)
    reading = read_series(open_sheets(content), request, options)
    findings = reading.findings
    if findings.problems:
        raise first_obstacle(findings)
    priced = [day for day in reading.days if any(price is not None for price in day.values + day.deficit)]
    if not priced:
        raise FeedError(msg("The file has no data: it holds no imbalance prices."), Cause.NO_DATA)
    remarks = [*(warning.message for warning in findings.warnings), *findings.left_out.values()]
    if any(day.currency is None for day in priced):
        text = msg(
            "The sheet names no currency. It was read in {currency}, in which imbalance prices are set.",
            currency=profile.currency,
        )
        remarks.append(text)
    return imbalance_prices_of(priced, profile), remarks


def imbalance_prices_of(days: Sequence[DaySeries], profile: MarketProfile) -> list[ImbalancePrices]:
    return [
        ImbalancePrices(
            day.day,
            day.minutes,
            _checked(day.values),
            _checked(day.deficit),
            day.currency or profile.currency,
            _SOURCE,
        )
        for day in days
    ]


def _checked(prices: Values) -> Values:
    return tuple(None if price is None else checked_amount(price) for price in prices)
