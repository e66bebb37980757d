"""Reads the prices that `pzu battery` is given, and plans each day."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Annotated

import typer

from terminal.analysis.battery.ratings import ZERO, Battery, LimitPrices
from terminal.cli.battery.options import EFFICIENCY, ENERGY, End, Start, Wear, figure
from terminal.cli.day_rates import RateFiles, RatesByDay
from terminal.cli.options import Day, Json, Market, Rate, parse_money, parser
from terminal.cli.prices import read_price_days
from terminal.cli.sheet_options import PRICE_PARTS, with_sheet_options
from terminal.errors import UserError
from terminal.market.calendar import parse_day
from terminal.market.parties import checked_eic
from terminal.market.prices import EURO, DayPrices
from terminal.market.profile import MarketProfile
from terminal.sheets.options import ImportOptions
from terminal.shipped import load_profile
from terminal.text import Message, msg, tr

app = typer.Typer()


@app.command()
@with_sheet_options(PRICE_PARTS)
def battery(
    context: typer.Context,
    power: Annotated[Decimal, figure("MW", tr("Its power at the meter."))],
    energy: Annotated[Decimal, ENERGY],
    efficiency: Annotated[Decimal, EFFICIENCY],
    day: Day,
    price_files: Annotated[
        list[Path] | None, typer.Option("--prices", metavar="FILE", help=tr("One or more price files."))
    ] = None,
    last: Annotated[date | None, figure("DAY", tr("The last day to plan."), parser(parse_day))] = None,
    forecast: Annotated[
        Path | None, typer.Option(metavar="FILE", help=tr("Your own price forecast, in place of ours."))
    ] = None,
    start: Start = None,
    end: End = None,
    cycles: Annotated[Decimal | None, figure("NUMBER", tr("The most full cycles in a day."))] = None,
    wear: Wear = None,
    buy_limit: Annotated[
        Decimal | None, figure("PRICE", tr("Buy at this price or below."), parse_money)
    ] = None,
    sell_limit: Annotated[
        Decimal | None, figure("PRICE", tr("Sell at this price or above."), parse_money)
    ] = None,
    eic: Annotated[str | None, typer.Option(metavar="CODE", help=tr("The sender's EIC."))] = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help=tr("Save the offer files here."))] = None,
    market: Market = "ro",
    rate: Rate = None,
    rate_files: RateFiles = None,
    json: Json = False,
    *,
    options: ImportOptions,
) -> None:
    from terminal.analysis.battery.backtest import backtest_battery, days_from
    from terminal.analysis.battery.price_forecast import PriceForecaster
    from terminal.cli.battery.files import save_offers
    from terminal.cli.battery.output import print_battery

    if (eic is None) != (out is None):
        raise typer.BadParameter(tr("To save the offers, give both --eic and --out."))
    if not price_files and not forecast:
        raise typer.BadParameter(tr("Give --prices, or your own --forecast."))
    profile, sender = load_profile(market), None if eic is None else checked_eic(eic)
    ratings = Battery(power, energy, efficiency, start or ZERO, end or ZERO, cycles, wear or ZERO)
    limits, days = LimitPrices(buy_limit, sell_limit), days_from(day, last or day)
    rates = RatesByDay(context.obj, profile, rate_files or (), rate, day)

    published, notes = _read(price_files or (), profile, options, None, days[-1])
    own, more = _read([forecast] if forecast else (), profile, options, day, days[-1])
    if forecast:  # earlier days then play no part, and need no rate
        published, own = ([prices for prices in some if prices.day >= day] for some in (published, own))
    every, borrowed = _in_one_currency([*published, *own], rates, profile, bool(ratings.wear or limits))
    history = PriceForecaster(every[: len(published)], profile)
    forecasts = {prices.day: prices for prices in every[len(published) :]} if forecast else None

    result = backtest_battery(ratings, days, history, profile, limits, forecasts)
    saved, cautions = (
        save_offers(result, limits, profile, rates, sender, out, context.obj.clock())
        if sender and out
        else ([], [])
    )
    notes += [*more, *borrowed, *_provenance(every), *result.notes, *cautions]
    print_battery(result, limits, profile, saved, notes, json)


def _read(
    paths: Sequence[Path], profile: MarketProfile, options: ImportOptions, undated: date | None, last: date
) -> tuple[list[DayPrices], list[Message]]:
    """The days up to `last`. Where files overlap, a day counts at its finest resolution."""
    days: dict[date, DayPrices] = {}
    notes = []
    for path in paths:
        found, warnings = read_price_days(path, profile, options, undated)
        notes += warnings
        for new in (prices for prices in found if prices.day <= last):
            old = days.setdefault(new.day, new)
            if new.minutes == old.minutes and new.prices != old.prices:
                raise UserError(msg("There are two sets of prices for {day}. Choose one.", day=new.day))
            days[new.day] = min(old, new, key=lambda prices: prices.minutes)
    return list(days.values()), notes


def _in_one_currency(
    days: list[DayPrices], rates: RatesByDay, profile: MarketProfile, has_amounts: bool
) -> tuple[list[DayPrices], list[Message]]:
    """A schedule is the same in any currency, so without rates or amounts of hers the file's own will do."""
    currencies = {prices.currency for prices in days}
    lacks_rates = (
        currencies == {EURO} and not rates.given and not all(rates.own(prices.day) for prices in days)
    )
    if not has_amounts and (lacks_rates or currencies == {None}):
        return days, []
    for prices in days:
        if prices.named_currency() not in (EURO, profile.currency):
            raise UserError(
                msg(
                    "These prices are in {currency}, from another market. Choose that market.",
                    currency=prices.currency,
                )
            )
    return rates.converted(days)


def _provenance(days: Sequence[DayPrices]) -> list[Message]:
    unusual = {(d.simulated, d.other_zone): d.label for d in days if d.simulated or d.other_zone}
    return [msg("Not this market's real prices: {source}.", source=label) for label in unusual.values()]
