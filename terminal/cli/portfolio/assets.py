"""Setting up assets, and how their offers meet the contracts."""

from dataclasses import asdict, replace
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Any

import typer

from terminal.analysis.battery.ratings import ENERGY_PLACES, Battery
from terminal.cli.battery.options import EFFICIENCY, ENERGY, End, Start, Wear, figure
from terminal.cli.options import Eic, Json, parser
from terminal.cli.output import print_outcome
from terminal.cli.portfolio.desks import AssetName, at_desk
from terminal.cli.sheet_options import FORECAST_PARTS, with_sheet_options
from terminal.desk.portfolio.assets import Asset, AssetKind, ForecastFolder, asset_named, new_asset_id
from terminal.desk.portfolio.settings import keep_asset
from terminal.desk.portfolio.strategies import (
    PricedShare,
    limit_text,
    parse_limit,
    parse_share,
    usual_strategy,
)
from terminal.desk.reports import portfolio_json
from terminal.desk.reports.portfolio import bidding_text
from terminal.errors import UserError
from terminal.market.amounts import parse_typed
from terminal.sheets.mapping import Part
from terminal.sheets.options import ImportOptions
from terminal.text import msg, tr

app = typer.Typer()


def shares_option(name: str, text: str) -> Any:
    return typer.Option(name, parser=parser(parse_share), metavar="70@0", help=text)


def _limit(text: str) -> Any:
    return typer.Option(metavar="PRICE|any", help=text)


def _given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def _limits(**texts: str | None) -> dict[str, Any]:
    return {name: parser(parse_limit)(text) for name, text in _given(**texts).items()}


@app.command(help=tr("Add an asset, or change what the options name."))
@with_sheet_options(FORECAST_PARTS)
def asset(
    context: typer.Context,
    name: AssetName,
    kind: Annotated[AssetKind | None, typer.Option(help=tr("For a new asset."))] = None,
    capacity: Annotated[Decimal | None, figure("MW", tr("The installed capacity."))] = None,
    bid: Annotated[
        list[PricedShare] | None, shares_option("--bid", tr("A share of the forecast at a price, or at any."))
    ] = None,
    folder: Annotated[str | None, typer.Option(metavar="DIR", help=tr("Where its forecasts arrive."))] = None,
    files: Annotated[
        str | None, typer.Option(metavar="PATTERN", help=tr("Which files there are its own, like south*."))
    ] = None,
    day_before: Annotated[
        bool | None, typer.Option(help=tr("A file that names no day is for the day after it was saved."))
    ] = None,
    fresh_hours: Annotated[int | None, typer.Option(help=tr("An older forecast is stale."))] = None,
    forget_mapping: Annotated[
        bool, typer.Option("--forget-mapping", help=tr("Forget the earlier answers about its sheets."))
    ] = False,
    paused: Annotated[bool | None, typer.Option(help=tr("It is out of service."))] = None,
    rename: Annotated[str | None, typer.Option(metavar="NAME", help=tr("Its new name."))] = None,
    energy: Annotated[Decimal | None, ENERGY] = None,
    efficiency: Annotated[Decimal | None, EFFICIENCY] = None,
    start: Start = None,
    end: End = None,
    cycles: Annotated[
        str | None, typer.Option(metavar="NUMBER|any", help=tr("The most full cycles in a day."))
    ] = None,
    wear: Wear = None,
    buy_limit: Annotated[str | None, _limit(tr("Buy at this price or below."))] = None,
    sell_limit: Annotated[str | None, _limit(tr("Sell at this price or above."))] = None,
    eic: Eic = None,
    json: Json = False,
    *,
    options: ImportOptions,
) -> None:
    ratings = _given(energy=energy, efficiency=efficiency, start=start, end=end, wear=wear)
    if cycles is not None:
        ratings["cycles"] = (
            None if cycles == "any" else parser(lambda t: parse_typed(t, ENERGY_PLACES))(cycles)
        )
    limits = _limits(buy=buy_limit, sell=sell_limit)
    with at_desk(context, eic) as desk:
        old = _known_or_new(desk.files.portfolio.read().assets, name, kind, capacity)
        new = replace(
            old,
            folder=_folder(old.folder, folder, _given(pattern=files, saved_the_day_before=day_before)),
            options=options if forget_mapping else _with_answers(old.options, options),
            **_given(name=rename, capacity=capacity, fresh_hours=fresh_hours, paused=paused),
        )
        if new.kind is AssetKind.BATTERY and not bid:
            new = replace(new, battery=_battery(new, ratings), limits=replace(new.limits, **limits))
        elif new.kind is AssetKind.BATTERY or ratings or limits:
            raise typer.BadParameter(tr("Only a battery has ratings and limit prices, and it has no --bid."))
        else:
            new = replace(new, strategy=tuple(bid or new.strategy or usual_strategy(new.kind.side)))
        keep_asset(desk, new)
    print_outcome(json, portfolio_json.asset(new), f"{new.name}: {bidding_text(new)}")


def _known_or_new(
    assets: tuple[Asset, ...], name: str, kind: AssetKind | None, capacity: Decimal | None
) -> Asset:
    try:
        known = asset_named(assets, name)
    except UserError as unknown:
        if kind is None or capacity is None:
            text = msg("{cause}\nTo add it, give --kind and --capacity.", cause=unknown.message)
            raise UserError(text) from None
        return Asset(new_asset_id(), name, kind, capacity)
    if kind not in (None, known.kind):
        raise UserError(msg("An asset keeps its kind. Remove it, and add another."))
    return known


def _folder(old: ForecastFolder | None, path: str | None, changes: dict[str, Any]) -> ForecastFolder | None:
    """An empty path goes back to forecasts by hand."""
    if path == "" or not (path or old):
        if changes:
            raise typer.BadParameter(tr("Give the --folder too."))
        return None
    if path:
        changes = changes | {"path": str(Path(path).absolute())}
        if not Path(path).is_dir():
            raise UserError(msg("There is no folder {path}.", path=changes["path"]))
    return replace(old or ForecastFolder(""), **changes)


def _with_answers(old: ImportOptions, new: ImportOptions) -> ImportOptions:
    for part in Part:
        if (answer := part.given_in(new)) is not None:
            old = part.answered(old, answer)
    return old


def _battery(asset: Asset, ratings: dict[str, Any]) -> Battery | None:
    if asset.battery:
        return replace(asset.battery, power=asset.capacity, **ratings)
    return Battery(asset.capacity, **ratings) if {"energy", "efficiency"} <= ratings.keys() else None


@app.command(help=tr("Remove an asset. Past days keep its part."))
def remove(context: typer.Context, name: AssetName, eic: Eic = None, json: Json = False) -> None:
    with at_desk(context, eic) as desk:
        gone = asset_named(desk.files.portfolio.read().assets, name)
        desk.files.portfolio.remove_asset(gone.id)
    print_outcome(json, portfolio_json.asset(gone), tr("{asset} was removed.", asset=gone.name))


@app.command(help=tr("Show or change how the offers meet your contracts."))
def contracts(
    context: typer.Context,
    shortfall_price: Annotated[str | None, _limit(tr("Buy what you cannot deliver at up to this."))] = None,
    surplus_price: Annotated[str | None, _limit(tr("Sell what you cannot use from this price."))] = None,
    at_own_prices: Annotated[
        bool | None, typer.Option(help=tr("The assets' prices hold for contracted energy too."))
    ] = None,
    eic: Eic = None,
    json: Json = False,
) -> None:
    changes = _limits(shortfall_price=shortfall_price, surplus_price=surplus_price)
    changes |= _given(at_own_prices=at_own_prices)
    with at_desk(context, eic) as desk:
        cover = replace(desk.files.portfolio.read().cover, **changes)
        if changes:
            desk.files.portfolio.save_cover(cover)
    text = tr(
        "A shortfall is bought at {buy}, and a surplus sold at {sell}.",
        buy=limit_text(cover.shortfall_price),
        sell=limit_text(cover.surplus_price),
    )
    own = tr("The assets' prices hold for contracted energy too.") if cover.at_own_prices else ""
    print_outcome(json, asdict(cover), f"{text} {own}".strip())
