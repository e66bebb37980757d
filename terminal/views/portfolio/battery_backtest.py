"""What a battery would have earned on past days, beside perfect foresight."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from terminal.analysis.battery.ratings import ENERGY_PLACES, ZERO
from terminal.desk.desk import Desk
from terminal.desk.portfolio.assets import Asset
from terminal.desk.reports.battery import day_columns, lone_leg_text
from terminal.desk.reports.columns import Column
from terminal.desk.reports.wording import energy_text, money_text, short_day
from terminal.market.amounts import rounded
from terminal.market.calendar import ONE_DAY
from terminal.models.tints import Ink
from terminal.models.workspace import Workspace
from terminal.text import msg, readable, tr
from terminal.views.portfolio.asset_screens import OneAssetScreen
from terminal.views.portfolio.battery import lone_legs
from terminal.views.widgets.cards import KeyFigure
from terminal.views.widgets.chart import Chart
from terminal.views.widgets.chart_series import Series
from terminal.views.widgets.place_marks import PlaceMarks

if TYPE_CHECKING:
    from terminal.analysis.battery.backtest import BatteryBacktest, BatteryDay


class BatteryBacktestScreen(OneAssetScreen["BatteryBacktest", "BatteryDay"]):
    title, manual = msg("Battery backtest"), "reference/battery.md#in-the-window"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(
            workspace,
            tr("There is no battery yet. Add one to see what it would have earned."),
            batteries=True,
        )
        self.first, self.last = self.add_range(workspace.today - 30 * ONE_DAY, workspace.today)
        self.own = self.add_choice(tr("Forecast"), [(False, tr("Ours")), (True, tr("Your own"))])
        self.chart = Chart()
        self.add_beside(self.chart, 42)
        self.hide_when_empty(self.chart)
        self.need_an_asset(self.add_button(tr("Ratings and limit prices…"), self.edit_asset))
        self.add_fetching()

    def job(self) -> Callable[[Desk, Asset], "BatteryBacktest"]:
        first, last, own = self.first.value(), self.last.value(), self.own.value()

        def test(desk: Desk, asset: Asset) -> "BatteryBacktest":
            from terminal.desk.portfolio.batteries import backtest_battery_asset  # numpy is slow to load

            return backtest_battery_asset(desk, asset, first, last, own=own)

        return test

    def show_found(self, found: "BatteryBacktest | None") -> Sequence["BatteryDay"]:
        days = found.days if found else ()
        self.figures.show_figures(self._figures(found) if found else [])
        about = tr("Estimated from published prices, after wear and before fees and VAT.")
        self.say(" ".join([about, *map(str, found.notes)]) if found else "")
        edges, currency = range(len(days) + 1), self.profile.currency
        earned = Series(
            tr("Profit at the real prices"),
            edges,
            [d.profit or ZERO for d in days],
            filled=True,
            ink=Ink.ACCENT,
            unit=currency,
        )
        perfect = replace(
            earned,
            name=tr("Perfect foresight"),
            values=[d.perfect or ZERO for d in days],
            filled=False,
            ink=Ink.TEXT,
        )
        self.chart.plot("", [earned, perfect], PlaceMarks([short_day(day.day) for day in days]))
        return days

    def columns(self) -> Sequence[Column["BatteryDay"]]:
        alone: list[Column[BatteryDay]] = [Column(tr("Traded alone"), lone_leg_text)]
        return day_columns(self.profile.currency) + (alone if self.asset and self.asset.limits else [])

    def _figures(self, found: "BatteryBacktest") -> list[KeyFigure]:
        currency, share = self.profile.currency, found.percent_of_perfect
        figures = [
            KeyFigure(tr("It would have earned"), money_text(found.profit or ZERO, currency)),
            KeyFigure(tr("Perfect foresight"), money_text(found.perfect or ZERO, currency)),
            KeyFigure(tr("Share of foresight"), "–" if share is None else f"{readable(share)} %"),
        ]
        if self.asset and self.asset.limits:
            lost = rounded(
                sum((day.undelivered + day.unstored for day in found.outcomes), ZERO), ENERGY_PLACES
            )
            why = tr("sold when empty, or bought when full")
            figures += [lone_legs(found), KeyFigure(tr("Not counted"), energy_text(lost), why)]
        return figures
