"""The portfolio's lists."""

from collections.abc import Callable, Sequence
from decimal import Decimal

from terminal.analysis.backtest import DayResult
from terminal.desk.portfolio.assets import Asset
from terminal.desk.portfolio.readiness import AssetReadiness
from terminal.desk.portfolio.results import AssetResult
from terminal.desk.portfolio.strategies import limit_text, strategy_text
from terminal.desk.reports.columns import Column, Columns
from terminal.market.amounts import exact
from terminal.text import tr


def bidding_text(asset: Asset) -> str:
    if not asset.battery:
        return strategy_text(asset.strategy)
    energy, percent = exact(asset.battery.energy, 0), exact(asset.battery.efficiency * 100, 0)
    size = tr("{energy} MWh, {percent} %", energy=energy, percent=percent)
    if not asset.limits:
        return size
    limits = {"buy": limit_text(asset.limits.buy), "sell": limit_text(asset.limits.sell)}
    return tr("{size}; buys at {buy}, sells at {sell}", size=size, **limits)


def state_text(one: AssetReadiness | None) -> str:
    """None is an asset that is out of service."""
    if one is None:
        return tr("Out of service")
    return tr("{state}, new", state=one.state.label) if one.is_new and one.forecast else str(one.state.label)


def remark_text(one: AssetReadiness | None) -> str:
    return " ".join(map(str, one.remarks or filter(None, [one.change]))) if one else ""


def asset_columns(make: Columns) -> list[Column[tuple[Asset, AssetReadiness | None]]]:
    return [
        Column(tr("Asset"), lambda row: row[0].name),
        Column(tr("Kind"), lambda row: str(row[0].kind.label)),
        make.megawatts(tr("Installed"), lambda row: row[0].capacity),
        Column(tr("Strategy"), lambda row: bidding_text(row[0])),
        Column(tr("Forecast"), lambda row: state_text(row[1])),
        *make.times(
            tr("Made"), lambda row: row[1] and row[1].forecast and row[1].forecast.made.replace(second=0)
        ),
        Column(tr("Remark"), lambda row: remark_text(row[1])),
    ]


def result_columns(make: Columns, *, with_imbalance: bool) -> list[Column[AssetResult]]:
    columns: list[Column[AssetResult]] = [
        Column(tr("Asset"), lambda part: part.name),
        make.energy(tr("Net sold"), lambda part: part.sold),
        make.money(tr("Value"), lambda part: part.value),
        make.price(tr("Achieved"), lambda part: part.achieved_price),
    ]
    of_imbalance = [
        make.energy(tr("Metered"), lambda part: part.metered),
        make.energy(tr("Imbalance"), lambda part: part.imbalance),
        make.money(tr("Imbalance value"), lambda part: part.imbalance_value),
        make.money(tr("Imbalance cost"), lambda part: part.imbalance_cost),
    ]
    return columns + of_imbalance if with_imbalance else columns


def strategy_columns(make: Columns, count: int) -> list[Column[Sequence[DayResult]]]:
    """A row is one day, with a result for each of `count` strategies."""

    def of(
        index: int, figure: Callable[[DayResult], Decimal | None]
    ) -> Callable[[Sequence[DayResult]], Decimal | None]:
        return lambda results: figure(results[index])

    columns: list[Column[Sequence[DayResult]]] = [
        Column(tr("Delivery day"), lambda results: results[0].day),
    ]
    for index, name in enumerate("AB"[:count]):
        columns += [
            make.energy(f"{name}: {tr('Energy')}", of(index, lambda day: day.energy)),
            make.money(f"{name}: {tr('Value')}", of(index, lambda day: day.value)),
        ]
    if count > 1:
        columns.append(make.money("B − A", lambda results: results[1].value - results[0].value))
    return columns
