"""A forecast, or a frame of prices and quantities, as an offer."""

import warnings
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

import pandas as pd

from terminal.errors import UserError
from terminal.frames.amounts import amounts_of
from terminal.frames.arguments import Day, Number, amount_of, day_of, minutes_of, rate_of, side_of
from terminal.frames.intervals import checked_index, minutes_into, missing_times, refuse_repeats
from terminal.frames.offers import CheckedOffer
from terminal.frames.prices import market_of
from terminal.frames.row_length import NOT_PROVEN, row_length, spacing_of
from terminal.market.amounts import rounded
from terminal.market.offer import Offer, Step
from terminal.market.problems import Problem, Rule
from terminal.market.profile import MarketProfile
from terminal.market.terms import Terms
from terminal.market.validation import check_offer
from terminal.text import excerpt, msg


def make_offer(
    forecast: pd.Series | pd.DataFrame,
    day: Day,
    side: str,
    price: Number | None = None,
    *,
    market: str | None = None,
    minutes: int | None = None,
    rate: Number | None = None,
    rounding: bool = False,
) -> CheckedOffer:
    """The offer for one delivery day, checked against the market's rules. See its `problems`.

    forecast  A Series of MW, or a frame with the columns `price` and `quantity`, which repeats a time for
              each of its pairs. The index holds the intervals' starts, in any time zone. Rows of other days
              are ignored, and a quantity of zero is no bid.
    day       The delivery day, like "2026-07-15". In Romania it runs from 01:00 to 01:00 local time.
    side      "sell" or "buy".
    price     The limit price of a Series, for one MWh in the market's currency.
    market    "ro" or "md". By default it is the market in the forecast's `attrs`, or else Romania.
    minutes   The offer's resolution: 15, 30 or 60. By default it is that of the rows.
    rate      The day's rate for one euro. Without it, Romania's price scale is not checked.
    rounding  Round to the market's decimals. Otherwise excess decimals are among the `problems`.
    """
    profile = market_of(forecast, market)
    day, side = day_of(day, profile), side_of(side)
    named = None if minutes is None else minutes_of(minutes)
    terms = Terms.standard(profile, day, None if rate is None else rate_of(rate))
    rows = _rows_of(_bid_columns(forecast, price, profile), day, profile)
    index = pd.DatetimeIndex(rows.index)
    if price is not None:
        refuse_repeats(index)
    offsets = minutes_into(day, index, profile)
    only = profile.base_minutes if len(profile.resolutions) == 1 else None
    found = row_length(
        index, offsets, named or only, forecast.attrs.get("minutes"), spacing_of(forecast.index)
    )
    length = found or profile.base_minutes
    resolution = named or only or length
    if length < resolution:
        text = msg(
            "The rows last {length} minutes, and the offer's intervals {minutes}. "
            'Average them first, with .resample("{minutes}min").mean().',
            length=length,
            minutes=resolution,
        )
        raise UserError(text)
    steps = [
        Step(start // resolution + 1, limit, quantity)
        for offset, limit, quantity in _pairs(rows, offsets, profile, rounding)
        for start in range(offset, offset + length, resolution)
    ]
    steps.sort(key=lambda step: (step.interval, side.sign * step.price))
    offer = Offer(day, side, resolution, tuple(steps))
    problems = check_offer(offer, terms) + ([] if found else [Problem(Rule.RESOLUTION, NOT_PROVEN)])
    # A frame of pairs may skip intervals on purpose, unless rows on other days show that it is shifted.
    should_be_whole = price is not None or len(rows) < len(forecast)
    gaps = missing_times(day, offsets, length, profile) if found and should_be_whole else ""
    doubts = list(_doubts(offer, terms, gaps, bool(forecast.attrs.get("simulated"))))
    if length > resolution:
        doubts.append(Problem(Rule.RESOLUTION, msg("Each interval was split, and its parts keep its MW.")))
    for doubt in doubts:
        warnings.warn(str(doubt.message), stacklevel=2)
    return CheckedOffer(offer, terms, problems, doubts)


def _bid_columns(forecast: object, price: Number | None, profile: MarketProfile) -> pd.DataFrame:
    if isinstance(forecast, pd.Series):
        forecast = forecast.to_frame("quantity")
    if not isinstance(forecast, pd.DataFrame):
        raise UserError(msg("Give a pandas Series of MW, or a frame with the columns price and quantity."))
    if (currency := forecast.attrs.get("currency")) not in (None, profile.currency) and price is None:
        text = msg(
            "These bids are in {theirs}. Convert them to {ours}.", theirs=currency, ours=profile.currency
        )
        raise UserError(text)
    names = [str(name).strip().lower() for name in forecast.columns]
    names = ["quantity"] if len(names) == 1 and names != ["price"] else names
    if names.count("quantity") != 1 or names.count("price") > 1:
        found = excerpt(", ".join(map(str, forecast.columns)), 80)
        raise UserError(msg("Name one column price and one quantity. The frame has: {names}.", names=found))
    table = forecast.set_axis(names, axis="columns")
    if "block" in names and table[["block"]].notna().to_numpy().any():
        raise UserError(msg("A frame cannot bid blocks. Leave their rows out, or read the offer's file."))
    if "price" in names:
        if price is not None:
            raise UserError(msg("The frame has its own prices. Leave out price=, or drop that column."))
        return table[["price", "quantity"]]
    if price is None or isinstance(price, pd.Series):
        raise UserError(msg("Give one price, like price=0, or a frame with the columns price and quantity."))
    limit = amount_of(price, profile.price_decimals)
    return table[["quantity"]].assign(price=pd.array([limit] * len(table), dtype=object))


def _rows_of(table: pd.DataFrame, day: date, profile: MarketProfile) -> pd.DataFrame:
    index, delivery = checked_index(table.index, profile), profile.day(day)
    on_the_day = index.to_series().between(delivery.start, delivery.end, inclusive="left")
    rows = table.set_axis(index)[on_the_day.to_numpy()]
    if rows.empty:
        text = msg(
            "No row is on {day}: they run from {first} to {last}. Check the day and the time zone.",
            day=day,
            first=index.min(),
            last=index.max(),
        )
        raise UserError(text)
    return rows


def _pairs(
    rows: pd.DataFrame, offsets: list[int], profile: MarketProfile, rounding: bool
) -> Iterator[tuple[int, Decimal, Decimal]]:
    """Each bid's minutes into the day, price and MW."""
    remedy = msg("Fill it in; .fillna(0) bids nothing there.")
    quantities = amounts_of(rows["quantity"], profile.quantity_decimals, remedy)
    if rounding:
        quantities = [rounded(quantity, profile.quantity_decimals) for quantity in quantities]
    bid = [position for position, quantity in enumerate(quantities) if quantity]
    remedy = msg("Give it a price, or a quantity of zero.")
    prices = amounts_of(rows["price"].iloc[bid], profile.price_decimals, remedy)
    for position, price in zip(bid, prices, strict=True):
        limit = rounded(price, profile.price_decimals) if rounding else price
        yield offsets[position], limit, quantities[position]


def _doubts(offer: Offer, terms: Terms, gaps: str, simulated: bool) -> Iterator[Problem]:
    profile = terms.profile
    if gaps:
        text = msg(
            "There are no rows for {times} {clock} on {day}, so nothing is bid there.",
            times=gaps,
            clock=profile.clock_name,
            day=offer.day,
        )
        yield Problem(Rule.MISSING_INTERVALS, text)
    if simulated:
        yield Problem(Rule.SIMULATED, msg("These bids rest on simulated prices or trades."))
    usual = None if terms.scale else profile.price_scale(offer.day, profile.practice.rate)
    if usual and (stray := next((step for step in offer.steps if step.price not in usual), None)):
        text = msg(
            "At a usual rate, the price {price} is off the scale. Check it by giving the day's rate=.",
            price=stray.price,
        )
        yield Problem(Rule.UNUSUAL_PRICE, text)
