"""The TSO's day: the system's balance and prices, the unplanned flow, and Transnistria."""

from collections.abc import Callable, Sequence
from functools import partial

from terminal.desk.desk import Desk
from terminal.desk.reports.columns import Column
from terminal.desk.reports.imbalance import hour_columns
from terminal.exchange.api.imbalance.settlement import (
    EnterFlows,
    GetSystemMonth,
    SystemBalanceHour,
    SystemMonth,
)
from terminal.exchange.api.interface import TSO
from terminal.market.amounts import MONEY_PLACES
from terminal.market.calendar import ONE_DAY
from terminal.models.tints import Ink, Tint
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.widgets.chart import Chart, clock_ticks, over_day
from terminal.views.widgets.hourly_form import HourlyForm
from terminal.views.widgets.screens import ListScreen


def _remark(hour: SystemBalanceHour) -> str:
    if hour.unexplained:
        return tr("The flow does not match the meters")
    return tr("Very little energy sets a price") if hour.inflated else ""


class FlowsScreen(ListScreen[SystemMonth, SystemBalanceHour]):
    title, printable, slow = msg("Flows"), True, True
    roles, manual = TSO, "reference/after-trading.md#flows-and-transnistria"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, tr("A day has its imbalance once it has ended. Choose an earlier one."))
        self.day = self.add_day(workspace.today - ONE_DAY)
        self._hours: list[SystemBalanceHour] = []
        self._has_region = False
        self.table.list.tint = lambda hour: Tint.NOTE.colour if hour.unexplained or hour.inflated else None
        self.chart = Chart()
        self.splitter.insertWidget(0, self.chart)
        self.splitter.setSizes([2000, 3000])
        self._entering = self.add_button(tr("Enter the flows…"), self._enter, "pencil", main=True)

    def query(self) -> Callable[[Desk], SystemMonth]:
        request = GetSystemMonth(self.day.value(), afresh=True)
        return lambda desk: desk.call(request)

    def rows(self, loaded: SystemMonth) -> Sequence[SystemBalanceHour]:
        day = self.day.value()
        self._hours = hours = [hour for hour in loaded.hours if hour.day == day]
        self._has_region = any(h.region_imbalance or h.region_due or h.region_returned for h in loaded.hours)
        self._entering.setEnabled(bool(hours))
        prices = partial(over_day, minutes=60, unit=f"{self.profile.currency}/MWh", right=True)
        system = [hour.system_imbalance for hour in hours]
        series = [
            prices(tr("Deficit price"), [hour.deficit_price for hour in hours], ink=Ink.FAULT),
            prices(tr("Surplus price"), [hour.surplus_price for hour in hours], ink=Ink.ACCENT),
            over_day(
                tr("System imbalance (+ is a deficit)"), system, 60, filled=True, ink=Ink.QUIET, unit="MWh"
            ),
        ]
        self.chart.setVisible(bool(hours))
        self.chart.plot("", series, clock_ticks(self.profile.day(day).intervals(60)))
        return hours

    def columns(self) -> Sequence[Column[SystemBalanceHour]]:
        make = self.workspace.columns
        region = [
            make.energy(f"{tr('Transnistria')}†", lambda hour: hour.region_imbalance),
            make.energy(tr("Due back"), lambda hour: hour.region_due),
            make.energy(tr("Returned"), lambda hour: hour.region_returned),
        ]
        return [
            *hour_columns(make, lambda hour: (hour.day, hour.hour)),
            make.energy(tr("BRPs, net"), lambda hour: hour.surpluses - hour.deficits),
            make.energy(tr("Balancing, net"), lambda hour: hour.net_balancing),
            make.energy(f"{tr('Unplanned flow')}†", lambda hour: hour.flow),
            *(region if self._has_region else []),
            make.energy(tr("Unexplained"), lambda hour: hour.unexplained),
            make.money(tr("Cost of the flow"), lambda hour: hour.flow_cost),
            make.price(f"{tr('Deficit price')}†", lambda hour: hour.deficit_price),
            make.price(f"{tr('Surplus price')}†", lambda hour: hour.surplus_price),
            Column(tr("Remark"), _remark),
        ]

    def _enter(self) -> None:
        hours, day = self._hours, self._hours[0].day
        introduction = tr(
            "{day}. A flow inwards is positive, and so is a cost; a revenue is negative. The last column is "
            "the energy that Transnistria returned.",
            day=day,
        )
        form = HourlyForm(self, tr("Flows"), tr("Save"), introduction, self.profile.day(day))
        flow = form.add_column(f"{tr('Unplanned flow')} (MWh)", [hour.flow for hour in hours])
        cost = form.add_column(
            f"{tr('Cost of the flow')} ({self.profile.currency})",
            [hour.flow_cost for hour in hours],
            MONEY_PLACES,
        )
        returned = form.add_column(f"{tr('Returned')} (MWh)", [h.region_returned for h in hours])
        metered = [hour.flow - hour.unexplained for hour in hours]
        form.add_tool(tr("Take the flow from the meters"), lambda: flow.fill(metered))
        if self._has_region:
            form.add_tool(
                tr("Return what is due"), lambda: returned.fill([hour.region_due for hour in hours])
            )
        form.then_send(
            self.workspace, lambda: EnterFlows(day, flow.figures(), cost.figures(), returned.figures())
        )
