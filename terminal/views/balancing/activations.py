"""A day's orders as they come, and what they earn. The TSO enters delivered energy here."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime
from decimal import Decimal

from PySide6.QtWidgets import QLineEdit

from terminal.desk.desk import Desk
from terminal.desk.reports.balancing import BalancingRow, balancing_columns, balancing_rows, delivered_total
from terminal.desk.reports.columns import Column, Report
from terminal.desk.reports.wording import energy_text, money_text
from terminal.exchange.api.balancing.dispatch import (
    CorrectActivation,
    DeliveredAmount,
    RecordDelivery,
    RecordReadiness,
)
from terminal.exchange.api.balancing.notes import ActivationLine, BalancingLines, GetBalancingDay, StandbyLine
from terminal.market.after_trading import RECONSTRUCTED
from terminal.market.amounts import MONEY_PLACES
from terminal.matching.balancing.units import HOUR_MINUTES, BalancingDirection
from terminal.matching.ticks import ENERGY_PLACES
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.balancing.screens import BalancingScreen, plot_orders
from terminal.views.widgets.cards import KeyFigure
from terminal.views.widgets.chart import Chart
from terminal.views.widgets.fields import AmountField, tick_box
from terminal.views.widgets.form import Form


def _has_ended(row: BalancingRow) -> bool:
    return isinstance(row.line, ActivationLine) and row.delivered is not None


class Activations(BalancingScreen[BalancingLines, BalancingRow]):
    title, manual = msg("Activations"), "reference/balancing.md#activations"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(
            workspace, tr("Nothing is ordered for this day. The TSO's orders show here as they come.")
        )
        self.day = self.add_day(workspace.today)
        self._with_bands = self.add_choice(tr("aFRR bands"), [(False, tr("Hidden")), (True, tr("Shown"))])
        self.figures, self.chart = self.add_headline(), Chart()
        self.splitter.insertWidget(0, self.chart)
        self.splitter.setSizes([4000, 6000])
        self.table.identity = lambda row: (row.start, row.unit, row.item, row.direction, row.price)
        self._lines, self._rows = BalancingLines(), list[BalancingRow]()
        self._hour_shown = self._hour_now()
        workspace.ticked.connect(self._follow_the_clock)
        if workspace.is_tso:
            self.add_row_button(tr("Delivered energy…"), self._enter_delivery, _has_ended, default=True)
            self.add_row_button(tr("Correct…"), self._correct, _has_ended)
            self.add_row_button(tr("Readiness…"), self._enter_readiness, self._has_begun)

    def _hour_now(self) -> datetime:
        return self.workspace.overview.now.replace(minute=0, second=0, microsecond=0)

    def _follow_the_clock(self) -> None:
        """An hour's amounts appear when it ends, which leaves no entry on the audit trail."""
        if self._hour_now() != self._hour_shown:
            self._hour_shown = self._hour_now()
            self.refresh()

    def query(self) -> Callable[[Desk], BalancingLines]:
        request = GetBalancingDay(self.day.value())
        return lambda desk: desk.call(request)

    def rows(self, loaded: BalancingLines) -> Sequence[BalancingRow]:
        bands = tuple(band for band in loaded.bands if band.amount or self._with_bands.value())
        self._lines, self._rows = loaded, balancing_rows(self.profile, replace(loaded, bands=bands))
        self.figures.show_figures(self._key_figures(loaded))
        plot_orders(self.chart, "", self.profile.day(self.day.value()), loaded.activations)
        self.chart.setVisible(bool(loaded.activations))
        return self._rows

    def _key_figures(self, lines: BalancingLines) -> list[KeyFigure]:
        def money(amount: Decimal) -> str:
            return money_text(amount, self.profile.currency)

        figures = []
        for direction in BalancingDirection:
            energy, amount = delivered_total([a for a in lines.activations if a.direction is direction])
            delivered = tr("{energy} delivered", energy=energy_text(energy))
            figures.append(KeyFigure(str(direction.label), money(amount), delivered))
        undelivered = sum((line.undelivered for line in lines.penalties), Decimal("0.000"))
        return [
            *figures,
            KeyFigure(
                tr("Other payments"),
                money(BalancingLines(bands=lines.bands, standby=lines.standby).amount),
                tr("Top-ups†, start-ups and hot reserve"),
            ),
            KeyFigure(
                tr("Penalties†"),
                money(BalancingLines(penalties=lines.penalties).amount),
                tr("{energy} MWh undelivered", energy=undelivered),
            ),
            KeyFigure(tr("Total before VAT"), money(lines.amount), tr("† is our reconstruction")),
        ]

    def columns(self) -> Sequence[Column[BalancingRow]]:
        return balancing_columns(self.workspace.columns, self._rows, companies=self.workspace.is_tso)

    def report(self, suffix: str) -> Report:
        report = super().report(suffix)
        return replace(report, heading=[*report.heading, str(RECONSTRUCTED)])

    def _enter_delivery(self, row: BalancingRow) -> None:
        """For all that was ordered in the selected row's hour."""
        chosen = row.line
        assert isinstance(chosen, ActivationLine)
        by_unit: dict[tuple[str, BalancingDirection], list[ActivationLine]] = {}
        for line in self._lines.activations:
            if line.hour == chosen.hour:
                by_unit.setdefault((line.unit, line.direction), []).append(line)
        hour = self.profile.day(chosen.day).intervals(HOUR_MINUTES)[chosen.hour - 1]
        introduction = tr(
            "Type the MWh delivered on {day}, {period}. Energy beyond the order counts as imbalance.",
            day=chosen.day,
            period=hour.label,
        )
        form, fields = Form(self, tr("Delivered energy"), tr("Save"), introduction), {}
        for (unit, direction), lines in by_unit.items():
            ordered, before = sum(line.ordered for line in lines), delivered_total(lines)[0]
            title = tr(
                "{unit}, {direction} ({ordered} MWh ordered)",
                unit=unit,
                direction=direction.label,
                ordered=ordered,
            )
            fields[unit, direction, before] = form.add(title, AmountField(ENERGY_PLACES, before))

        def command() -> RecordDelivery:
            changed = (
                DeliveredAmount(unit, chosen.hour, direction, field.value())
                for (unit, direction, before), field in fields.items()
                if field.value() != before
            )
            return RecordDelivery(chosen.day, tuple(changed))

        form.then_send(self.workspace, command)

    def _correct(self, row: BalancingRow) -> None:
        line = row.line
        assert isinstance(line, ActivationLine)
        introduction = tr("Use this only for the TSO's own errors. The day's confirmation is issued again.")
        title = tr("Correct {unit}, {day} {period}", unit=line.unit, day=line.day, period=row.period)
        form = Form(self, title, tr("Save"), introduction)
        megawatts = form.add(f"{tr('Power')} (MW)", AmountField(ENERGY_PLACES, line.megawatts))
        price = form.add(
            f"{tr('Price')} ({self.profile.currency}/MWh)", AmountField(MONEY_PLACES, line.price)
        )
        reason = form.add(tr("Reason"), QLineEdit())
        form.then_send(
            self.workspace,
            lambda: CorrectActivation(
                line.unit, line.day, line.hour, line.number, price.value(), megawatts.value(), reason.text()
            ),
        )

    def _has_begun(self, row: BalancingRow) -> bool:
        return isinstance(row.line, StandbyLine) and row.line.start <= self.workspace.overview.now

    def _enter_readiness(self, row: BalancingRow) -> None:
        line = row.line
        assert isinstance(line, StandbyLine)
        form = Form(
            self,
            f"{line.unit}, {row.item} {row.period}",
            tr("Save"),
            tr("A unit that was not ready is not paid."),
        )
        ready = form.add("", tick_box(tr("The unit was ready"), ticked=line.ready))
        form.then_send(self.workspace, lambda: RecordReadiness(line.id, ready.isChecked()))
