"""A battery's day: its price forecast, what it buys and sells, and its state of charge."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QColor

from terminal.analysis.battery.ratings import ENERGY_PLACES, ZERO
from terminal.desk.desk import Desk
from terminal.desk.portfolio.assets import Asset
from terminal.desk.portfolio.by_hand import set_start_charge
from terminal.desk.portfolio.readiness import readiness_of
from terminal.desk.portfolio.strategies import limit_text
from terminal.desk.reports.battery import plan_columns
from terminal.desk.reports.columns import Column
from terminal.desk.reports.wording import energy_text, money_text
from terminal.errors import UserError
from terminal.market.amounts import rounded
from terminal.market.calendar import ONE_DAY
from terminal.market.offer import Side
from terminal.models.tints import Ink, Tint
from terminal.models.workspace import Workspace
from terminal.text import Message, msg, tr
from terminal.views.portfolio.asset_screens import OneAssetScreen
from terminal.views.portfolio.coming_day import ComingDay
from terminal.views.widgets.basics import column, panel
from terminal.views.widgets.cards import KeyFigure
from terminal.views.widgets.chart import Chart
from terminal.views.widgets.chart_series import Series, clock_ticks, price_line, side_bars
from terminal.views.widgets.fields import AmountField
from terminal.views.widgets.form import Form

if TYPE_CHECKING:
    from terminal.analysis.battery.backtest import BatteryBacktest
    from terminal.analysis.battery.planner import BatteryPlan

_RECENT_DAYS = 30


@dataclass(frozen=True, slots=True)
class _Planned:
    plan: "BatteryPlan"
    remarks: list[Message]
    recent: "BatteryBacktest | None"  # with limit prices, how they fared


class BatteryScreen(OneAssetScreen[_Planned, int]):
    title, manual = msg("Battery"), "trader/portfolio.md#add-a-battery"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(
            workspace, tr("There is no battery yet. Add one, and its day is planned here."), batteries=True
        )
        coming = ComingDay(self)
        self.day = coming.field
        self._plan: BatteryPlan | None = None
        self.power, self.charge = Chart(), Chart()
        charts = column(self.power, self.charge)
        charts.setStretch(0, 3)
        charts.setStretch(1, 2)
        self.add_beside(beside := panel(charts), 53)
        self.hide_when_empty(beside)
        self.table.list.tint = self._tint
        self.table.selected_changed.connect(self._mark)
        self.need_an_asset(
            coming.button,
            self.add_button(tr("Ratings and limit prices…"), self.edit_asset),
            self.add_button(tr("Set the starting charge…"), self._ask_for_charge),
        )
        self.lead_when_empty(self.add_fetching(), coming.button)

    def job(self) -> Callable[[Desk, Asset], _Planned]:
        day = self.day.value()

        def plan(desk: Desk, asset: Asset) -> _Planned:
            from terminal.desk.portfolio import batteries  # numpy is slow to load

            planned, recent = batteries.plan_battery_day(desk, asset, day), None
            one = next((one for one in readiness_of(desk, day).assets if one.asset.id == asset.id), None)
            remarks = [*filter(None, [one.change]), *one.remarks] if one else [msg("It is out of service.")]
            if asset.limits:
                with suppress(UserError):  # there are no prices to try them on
                    first = day - _RECENT_DAYS * ONE_DAY
                    recent = batteries.backtest_battery_asset(desk, asset, first, day - ONE_DAY, own=False)
            return _Planned(planned.plan, [*remarks, *planned.notes, *planned.cautions], recent)

        return plan

    def show_found(self, found: _Planned | None) -> Sequence[int]:
        plan = self._plan = found.plan if found else None
        self.figures.show_figures(self._figures(found) if found else [])
        netting = tr("Its bids are netted with your other assets' when the day is prepared.")
        self.say(" ".join([*map(str, found.remarks), netting]) if found else "")
        if plan is None:
            self.power.plot("", [])
            self.charge.plot("", [])
            return []
        forecast, minutes = plan.forecast, plan.forecast.minutes
        ticks = clock_ticks(self.profile.day(forecast.day).intervals(60))
        series = [
            side_bars(tr("Sell"), [max(mw, ZERO) for mw in plan.schedule], minutes, Side.SELL),
            side_bars(tr("Buy"), [min(mw, ZERO) for mw in plan.schedule], minutes, Side.BUY),
            price_line(tr("Forecast price"), forecast.prices, minutes, self.profile.currency),
        ]
        self.power.plot("", series, ticks)
        held = [plan.battery.start, *plan.charges]
        edges = [number * minutes / 60 for number in range(len(held))]
        line = Series("", edges, held, sloping=True, ink=Ink.ACCENT, unit="MWh")
        self.charge.plot(tr("State of charge"), [line], ticks, (0, plan.battery.energy))
        return range(len(plan.schedule))

    def columns(self) -> Sequence[Column[int]]:
        return plan_columns(self._plan, self.profile, numbered=False) if self._plan else []

    def _figures(self, found: _Planned) -> list[KeyFigure]:
        assert self.asset
        plan, limits, currency = found.plan, self.asset.limits, self.profile.currency
        sold, bought = (
            sum((max(side.sign * sale, ZERO) for sale in plan.sales), ZERO) for side in (Side.SELL, Side.BUY)
        )
        figures = [
            KeyFigure(
                tr("Estimated profit"), money_text(plan.expected, currency), tr("if the forecast comes true")
            ),
            KeyFigure(tr("Buy offer"), energy_text(bought), tr("at {price}", price=limit_text(limits.buy))),
            KeyFigure(tr("Sell offer"), energy_text(sold), tr("at {price}", price=limit_text(limits.sell))),
            KeyFigure(
                tr("Charge at the end"),
                energy_text(rounded(plan.charges[-1], ENERGY_PLACES)),
                tr("it starts with {energy}", energy=energy_text(plan.battery.start)),
            ),
        ]
        return [*figures, lone_legs(found.recent)] if found.recent else figures

    def _tint(self, index: int) -> QColor | None:
        megawatts = self._plan.schedule[index] if self._plan and index < len(self._plan.schedule) else 0
        return Tint.of(Side.SELL if megawatts > 0 else Side.BUY).colour if megawatts else None

    def _mark(self) -> None:
        index, plan = self.table.selected(), self._plan
        for chart in (self.power, self.charge):
            chart.mark((index + 0.5) * plan.forecast.minutes / 60 if plan and index is not None else None)

    def _ask_for_charge(self) -> None:
        asset, day, workspace = self.asset, self.day.value(), self.workspace
        if asset is None:  # the screen is still loading
            return
        about = tr("Leave it empty to start with the charge that the day before ends with.")
        form = Form(self, f"{asset.name}, {day}", tr("Save"), about)
        charge = form.add(f"{tr('Charge at the start')} (MWh)", AmountField(ENERGY_PLACES))
        form.then_run(
            workspace.calls,
            lambda: partial(set_start_charge, workspace.desk, asset, day, charge.optional()),
            lambda _: workspace.changed.emit(),
        )


def lone_legs(result: "BatteryBacktest") -> KeyFigure:
    days = tr("{some} of {all}", some=result.lone_leg_days, all=len(result.outcomes))
    return KeyFigure(tr("Days with a lone leg"), days, tr("at these limit prices"))
