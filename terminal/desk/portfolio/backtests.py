"""What strategies would have traded, on an asset's recorded forecasts and the published prices."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from terminal.analysis.backtest import Backtest, DayResult, backtest_day, summed_days
from terminal.desk.desk import Desk
from terminal.desk.portfolio.assets import Asset, ContractCover
from terminal.desk.portfolio.doubts import excess_in
from terminal.desk.portfolio.forecasts import AssetForecast, gate_of, known_at_the_gate
from terminal.desk.portfolio.offers import with_offers
from terminal.desk.portfolio.preparations import AssetBids, Preparation
from terminal.desk.portfolio.strategies import Strategy, check_strategy
from terminal.errors import UserError
from terminal.market.prices import DayPrices
from terminal.market.profile import MarketProfile
from terminal.market.rules import PriceScale
from terminal.market.terms import Terms
from terminal.text import Message, msg

_ANY = PriceScale(Decimal(-(10**9)), Decimal(10**9))  # the scale plays no part in a backtest


@dataclass(frozen=True, slots=True)
class StrategyTests:
    tests: tuple[Backtest, ...]  # one for each strategy, on the same days
    notes: tuple[Message, ...]


def backtest_strategies(
    desk: Desk, asset: Asset, strategies: Sequence[Strategy], days: Sequence[DayPrices]
) -> StrategyTests:
    """The asset is bid alone, without contracts, and rounded as an offer is."""
    if asset.battery:
        raise UserError(msg("A battery is bid by its planner, and has no strategy."))
    for strategy in strategies:
        check_strategy(strategy)
    profile, files = desk.profile, desk.files.portfolio
    recorded = (
        (prices, known_at_the_gate(files.day(asset.id, prices.day), prices.day, profile)) for prices in days
    )
    usable = [
        (prices, forecast) for prices, forecast in recorded if forecast and not excess_in(asset, forecast)
    ]
    if not usable:
        raise UserError(msg("None of these days has both a forecast and published prices."))
    tests = (
        summed_days(
            asset.kind.side, profile.currency, [_day(asset, strategy, *day, profile) for day in usable]
        )
        for strategy in strategies
    )
    notes = []
    if left_out := len(days) - len(usable):
        notes.append(msg("Days left out for want of a whole forecast: {count}.", count=left_out))
    if late := sum(forecast.made > gate_of(prices.day, profile) for prices, forecast in usable):
        notes.append(msg("Days whose forecast was saved or given after the gate: {count}.", count=late))
    return StrategyTests(tuple(tests), tuple(notes))


def _day(
    asset: Asset, strategy: Strategy, prices: DayPrices, forecast: AssetForecast, profile: MarketProfile
) -> DayResult:
    bids = AssetBids.of(asset, forecast, strategy)
    no_contracts = (Decimal(0),) * len(bids.megawatts)
    alone = Preparation(prices.day, forecast.made, (bids,), {}, no_contracts, ContractCover(), _ANY)
    offer = with_offers(alone, profile).offer(asset.kind.side)
    return backtest_day(offer, Terms.standard(profile, prices.day), prices)
