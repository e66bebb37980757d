"""The TSO's console: what is on offer in an hour, in the order in which it would be taken."""

from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal
from itertools import accumulate
from typing import NamedTuple

from terminal.desk.desk import Desk
from terminal.desk.reports.balancing import hour_at
from terminal.desk.reports.columns import Column
from terminal.desk.reports.wording import power_text, price_text
from terminal.exchange.api.balancing.dispatch import GetMeritOrder, MeritOrder, MeritStep
from terminal.exchange.api.balancing.units import ListBalancingUnits, RegisteredUnit
from terminal.exchange.api.interface import TSO
from terminal.market.calendar import Interval
from terminal.matching.balancing.units import HOUR_MINUTES, BalancingDirection, BalancingProduct
from terminal.models.tints import Ink
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.balancing import instruction_forms
from terminal.views.balancing.screens import INKS, BalancingScreen
from terminal.views.widgets.cards import KeyFigure
from terminal.views.widgets.chart import Chart, Series

_UP, _DOWN = BalancingDirection


class MeritRow(NamedTuple):
    direction: BalancingDirection
    step: MeritStep
    total: Decimal  # MW, with the steps before it


class MeritOrderScreen(BalancingScreen[tuple[MeritOrder | None, Sequence[RegisteredUnit]], MeritRow]):
    title, roles, manual = msg("Merit order"), TSO, "reference/balancing.md#activating"

    def __init__(self, workspace: Workspace) -> None:
        empty = tr("Nothing is on offer for this product. A day's offers show once their gate has closed.")
        super().__init__(workspace, empty)
        self.day = self.add_day(workspace.today)
        self.hour = self.add_choice(tr("Hour"), [(1, "")])
        self.product = self.add_choice(tr("Product"), [(each, each.label) for each in BalancingProduct])
        self.product.choose(BalancingProduct.MFRR)
        self.figures, self.chart = self.add_headline(), Chart()
        self.add_beside(self.chart, 38)
        self._units: Sequence[RegisteredUnit] = ()
        self._present = hour_at(self.profile, workspace.overview.now)
        self._show_hour(self._present)
        self.add_button(tr("Activate…"), self._activate, "zap", main=True)
        self.add_button(
            tr("Relieve congestion…"), lambda: instruction_forms.CongestionForm(self, workspace, self._units)
        )
        self.add_button(
            tr("Start-up or hot reserve…"),
            lambda: instruction_forms.order_standby(self, workspace, self._units),
        )
        self.table.selected_changed.connect(self._mark)
        workspace.ticked.connect(self._follow_the_clock)

    def _hours(self, day: date) -> Sequence[Interval]:
        return self.profile.day(day).intervals(HOUR_MINUTES)

    def _show_hour(self, hour: Interval) -> None:
        day = self.profile.date_of(hour.start)
        self.day.set_day(day)
        self.hour.set_options((each.number, each.label) for each in self._hours(day))
        self.hour.choose(hour.number)

    def _chosen_hour(self) -> Interval:
        hours = self._hours(self.day.value())
        self.hour.set_options((each.number, each.label) for each in hours)
        return hours[self.hour.value() - 1]

    def _follow_the_clock(self) -> None:
        """Unless she is looking at another hour."""
        before, self._present = self._present, hour_at(self.profile, self.workspace.overview.now)
        if before != self._present and self._chosen_hour() == before:
            self._show_hour(self._present)

    def _activate(self) -> None:
        row = self.table.selected()
        instruction_forms.ActivationForm(
            self,
            self.workspace,
            self._units,
            self.product.value(),
            row.direction if row else _UP,
            self._chosen_hour(),
        )

    def query(self) -> Callable[[Desk], tuple[MeritOrder | None, Sequence[RegisteredUnit]]]:
        request = GetMeritOrder(self.day.value(), self._chosen_hour().number, self.product.value())
        return lambda desk: (desk.call(request), desk.call(ListBalancingUnits()))

    def rows(self, loaded: tuple[MeritOrder | None, Sequence[RegisteredUnit]]) -> Sequence[MeritRow]:
        order, self._units = loaded
        rows = [
            MeritRow(direction, step, total)
            for direction, steps in (((_UP, order.up), (_DOWN, order.down)) if order else ())
            for step, total in zip(steps, accumulate(step.megawatts for step in steps), strict=True)
        ]
        sealed = KeyFigure(tr("On offer"), "–", tr("This day's offers can still change."))
        self.figures.show_figures(self._key_figures(order) if order else [sealed])
        title = tr("Price against cumulative MW")
        self.chart.plot(title, self._staircases(rows, order.day_ahead_price) if order and rows else [])
        self.chart.setVisible(bool(rows))
        return rows

    def _key_figures(self, order: MeritOrder) -> list[KeyFigure]:
        figures, currency = [], self.profile.currency
        for direction, steps in ((_UP, order.up), (_DOWN, order.down)):
            total = sum((step.megawatts for step in steps), Decimal(0))
            need = order.needs.of(self.product.value(), direction)
            against = tr("The need is {need} MW", need=need)
            if total < need:
                against = tr("Short of the need, which is {need} MW", need=need)
            figures += [
                KeyFigure(
                    tr("{direction}: on offer", direction=direction.label),
                    power_text(total, self.profile),
                    against,
                ),
                KeyFigure(
                    tr("{direction}: next price", direction=direction.label),
                    price_text(steps[0].price, currency) if steps else "–",
                    steps[0].unit if steps else "",
                ),
            ]
        return figures

    def _staircases(self, rows: Sequence[MeritRow], day_ahead_price: Decimal | None) -> list[Series]:
        series, unit = [], f"{self.profile.currency}/MWh"
        for direction in BalancingDirection:
            own = [row for row in rows if row.direction is direction]
            edges = [Decimal(0), *(direction.sign * row.total for row in own)][:: direction.sign]
            prices = [row.step.price for row in own][:: direction.sign]
            series.append(
                Series(str(direction.label), edges, prices, filled=True, ink=INKS[direction], unit=unit)
            )
        if day_ahead_price is not None:
            span = [series[1].edges[0], series[0].edges[-1]]
            series.append(
                Series(tr("Day-ahead price"), span, [day_ahead_price], dashed=True, ink=Ink.TEXT, unit=unit)
            )
        return series

    def _mark(self) -> None:
        row = self.table.selected()
        self.chart.mark(float(row.direction.sign * (row.total - row.step.megawatts / 2)) if row else None)

    def columns(self) -> Sequence[Column[MeritRow]]:
        make = self.workspace.columns
        return [
            Column(tr("Direction"), lambda row: str(row.direction.label)),
            Column(tr("Unit"), lambda row: row.step.unit),
            make.price(tr("Price"), lambda row: row.step.price),
            make.megawatts(tr("Power"), lambda row: row.step.megawatts),
            make.megawatts(tr("So far"), lambda row: row.total),
            Column(tr("Company"), lambda row: row.step.company),
        ]
