"""The portfolio's forecasts for a day, each asset's results, and backtests of strategies."""

from datetime import date
from typing import Annotated

import typer

from terminal.analysis.backtest import backtest_json
from terminal.analysis.comparison import side_by_side
from terminal.cli.battery.options import figure
from terminal.cli.options import Day, Eic, Json, OptionalDay, parser
from terminal.cli.output import print_json, print_report
from terminal.cli.portfolio.assets import shares_option
from terminal.cli.portfolio.desks import AssetName, at_desk, day_or_tomorrow
from terminal.cli.sheet_options import naming_its_option
from terminal.desk.portfolio.assets import asset_named
from terminal.desk.portfolio.backtests import backtest_strategies
from terminal.desk.portfolio.folders import look_in_folders
from terminal.desk.portfolio.price_history import published_prices
from terminal.desk.portfolio.readiness import Readiness, readiness_of
from terminal.desk.portfolio.results import results_by_asset
from terminal.desk.portfolio.strategies import PricedShare, strategy_text
from terminal.desk.reports import portfolio, portfolio_json
from terminal.desk.reports.columns import Columns, Report
from terminal.market.amounts import grouped
from terminal.market.calendar import parse_day
from terminal.market.problems import Problem, Rule
from terminal.sheets.mapping import Question
from terminal.text import Message, msg, tr

app = typer.Typer()

_Last = Annotated[date | None, figure("DAY", tr("The last day."), parser(parse_day))]


def open_questions(readiness: Readiness) -> list[Message]:
    """For each asset whose newest file leaves something open, the option of `asset` that answers."""
    notes = []
    for one in readiness.assets:
        if (trouble := one.record.trouble) and (part := trouble.question):
            text = msg(
                "{asset}: its mapping is set with the command “portfolio asset”.", asset=one.asset.name
            )
            notes.append(
                naming_its_option(Question(part, Problem(Rule.MALFORMED, text), part.choices)).message
            )
    return notes


@app.command("list", help=tr("List the assets, with the state of their forecasts for a day."))
def list_assets(context: typer.Context, day: OptionalDay = None, eic: Eic = None, json: Json = False) -> None:
    with at_desk(context, eic) as desk:
        day, files, profile = day_or_tomorrow(desk, day), desk.files.portfolio, desk.profile
        look_in_folders(files, profile, day, desk.home.clock())
        readiness = readiness_of(desk, day)
        states = {one.asset.id: one for one in readiness.assets}
        rows = [(asset, states.get(asset.id)) for asset in files.read().assets]
    if json:
        assets = [
            portfolio_json.asset(asset) | {"forecast": one and portfolio_json.forecast(one, profile)}
            for asset, one in rows
        ]
        print_json({"day": day, "assets": assets, "notes": open_questions(readiness)})
        return
    print_report(
        Report.of("", portfolio.asset_columns(Columns(profile)), rows), tr("There are no assets yet.")
    )
    for note in open_questions(readiness):
        print(note)


@app.command(help=tr("Show each asset's part of the results and the imbalance."))
def results(
    context: typer.Context, day: Day, last: _Last = None, eic: Eic = None, json: Json = False
) -> None:
    with at_desk(context, eic) as desk:
        found = results_by_asset(desk, day, last or day)
    if json:
        print_json(portfolio_json.results(found) | {"estimated": desk.is_live})
        return
    columns = portfolio.result_columns(
        Columns(desk.profile), with_imbalance=found.company.metered is not None
    )
    rows = [*found.parts, found.company] if found.days else []
    print_report(Report.of("", columns, rows), tr("These days have no results."))
    for note in found.notes:
        print(note)
    if desk.is_live:
        print(tr("Estimated from published prices, before fees and VAT. It is not an invoice."))


@app.command(help=tr("Test a strategy, or two side by side, on an asset's recorded forecasts."))
def backtest(
    context: typer.Context,
    name: AssetName,
    day: Day,
    last: _Last = None,
    bid: Annotated[
        list[PricedShare] | None, shares_option("--bid", tr("Strategy A, if not its own."))
    ] = None,
    against: Annotated[list[PricedShare] | None, shares_option("--against", tr("Strategy B."))] = None,
    eic: Eic = None,
    json: Json = False,
) -> None:
    with at_desk(context, eic) as desk:
        asset = asset_named(desk.files.portfolio.read().assets, name)
        strategies = [tuple(shares) for shares in (bid or asset.strategy, against) if shares]
        found = backtest_strategies(desk, asset, strategies, published_prices(desk, day, last or day))
    if json:
        print_json({"strategies": [backtest_json(test) for test in found.tests], "notes": found.notes})
        return
    for letter, strategy in zip("AB", strategies, strict=False):
        print(f"{letter}: {strategy_text(strategy)}")
    days = list(zip(*(test.days for test in found.tests), strict=True))
    print_report(Report.of("", portfolio.strategy_columns(Columns(desk.profile), len(strategies)), days))
    for line in side_by_side(*found.tests):
        amounts = ("–" if amount is None else grouped(amount, line.places) for amount in line.amounts)
        print(f"{line.label}: {' | '.join(amounts)}")
    print(*found.notes, sep="\n")
