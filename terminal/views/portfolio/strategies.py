"""Two strategies side by side, on an asset's recorded forecasts and the published prices."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from functools import partial

from terminal.analysis.backtest import Backtest, DayResult
from terminal.desk.desk import Desk
from terminal.desk.portfolio.assets import Asset
from terminal.desk.portfolio.backtests import StrategyTests, backtest_strategies
from terminal.desk.portfolio.folders import take_earlier_days
from terminal.desk.portfolio.price_history import published_prices
from terminal.desk.portfolio.settings import keep_asset
from terminal.desk.portfolio.strategies import Strategy, check_strategy, strategy_text
from terminal.desk.reports import portfolio
from terminal.desk.reports.columns import Column
from terminal.desk.reports.wording import energy_text, money_text, price_text
from terminal.market.calendar import ONE_DAY
from terminal.market.offer import Side
from terminal.models.workspace import Workspace
from terminal.text import msg, tr, trn
from terminal.views.portfolio.asset_screens import OneAssetScreen
from terminal.views.portfolio.fields import StrategyField
from terminal.views.prices.value_chart import ValueChart
from terminal.views.widgets.cards import KeyFigure
from terminal.views.widgets.form import Form

_Day = Sequence[DayResult]  # one day, for each strategy


class StrategiesScreen(OneAssetScreen[StrategyTests, _Day]):
    title, manual = msg("Strategies"), "reference/portfolio.md#testing-a-strategy"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(
            workspace,
            tr("There are no assets yet. Add one to test strategies on its forecasts."),
            batteries=False,
        )
        self.first, self.last = self.add_range(workspace.today - 30 * ONE_DAY, workspace.today + ONE_DAY)
        self._tried: dict[str, dict[str, Strategy]] = {}  # by the asset, and then by A or B
        self._tests_shown = 0
        self.chart = ValueChart()
        self.add_beside(self.chart, 36)
        self.hide_when_empty(self.chart)
        self._buttons = [
            self.add_button(tr("Strategy B…"), partial(self._edit, "B"), main=True),
            self.add_button(tr("Strategy A…"), partial(self._edit, "A")),
        ]
        self._adopt = self.add_button(tr("Use B from now on"), self._adopt_b)
        self._history = self.add_button(tr("Record the folder's earlier days"), self._take_history)
        self.need_an_asset(*self._buttons, self._adopt, self._history)
        self._enable()

    def job(self) -> Callable[[Desk, Asset], StrategyTests]:
        first, last, tried = self.first.value(), self.last.value(), dict(self._tried)
        return lambda desk, asset: backtest_strategies(
            desk, asset, list(_strategies(asset, tried).values()), published_prices(desk, first, last)
        )

    def show_found(self, found: StrategyTests | None) -> Sequence[_Day]:
        self._enable()
        tests = found.tests if found else ()
        self._tests_shown = len(tests)
        self.figures.show_figures(self._figures(tests))
        about = tr("Estimated from published prices, without contracts or imbalance.")
        self.say(" ".join([about, *map(str, found.notes)]) if found else "")
        self.chart.show_tests(tests)
        return list(zip(*(test.days for test in tests), strict=True))

    def columns(self) -> Sequence[Column[_Day]]:
        return portfolio.strategy_columns(self.workspace.columns, self._tests_shown)

    def _figures(self, tests: Sequence[Backtest]) -> list[KeyFigure]:
        if not (tests and self.asset):
            return []
        figures, currency = [], self.profile.currency
        for (name, strategy), test in zip(_strategies(self.asset, self._tried).items(), tests, strict=False):
            price = [] if test.achieved_price is None else [price_text(test.achieved_price, currency)]
            size = ", ".join([energy_text(test.energy), *price])
            figures.append(
                KeyFigure(f"{name}: {strategy_text(strategy)}", money_text(test.value, currency), size)
            )
        if len(tests) > 1:
            what = tr("in income") if tests[0].side is Side.SELL else tr("in cost")
            figures.append(KeyFigure("B − A", money_text(tests[1].value - tests[0].value, currency), what))
        return [*figures, KeyFigure(tr("Base"), price_text(tests[0].base_price, currency))]

    def _enable(self) -> None:
        for one in self._buttons:
            one.setEnabled(self.asset is not None)
        self._adopt.setEnabled(bool(self.asset and "B" in self._tried.get(self.asset.id, {})))
        self._history.setEnabled(bool(self.asset and self.asset.folder))

    def _edit(self, name: str) -> None:
        asset = self.asset
        assert asset
        form = Form(self, f"{tr('Strategy')} {name}", tr("Test it"))
        field = StrategyField(
            _strategies(asset, self._tried).get(name, asset.strategy), self.profile.currency
        )
        form.body.addWidget(field)
        form.body.addStretch()

        def take() -> None:
            check_strategy(strategy := field.value())
            self._tried[asset.id] = self._tried.get(asset.id, {}) | {name: strategy}
            self.refresh()

        form.then(take)

    def _adopt_b(self) -> None:
        assert self.asset
        workspace, asset = self.workspace, replace(self.asset, strategy=self._tried.pop(self.asset.id)["B"])
        self._enable()
        workspace.keep(self, partial(keep_asset, workspace.desk, asset))
        workspace.said.emit(f"{asset.name}: {strategy_text(asset.strategy)}")

    def _take_history(self) -> None:
        def show(days: list[date]) -> None:
            workspace.said.emit(trn("{count} day was kept.", "{count} days were kept.", len(days)))
            self.refresh()

        assert self.asset
        workspace = self.workspace
        today = workspace.real_tomorrow - ONE_DAY
        job = partial(take_earlier_days, workspace.desk.files.portfolio, self.asset, self.profile, today)
        workspace.chores.run(self, job, show, workspace.report)


def _strategies(asset: Asset, tried: dict[str, dict[str, Strategy]]) -> dict[str, Strategy]:
    """A is the asset's own, until she tries another."""
    return {"A": asset.strategy} | tried.get(asset.id, {})
