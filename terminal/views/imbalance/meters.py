"""Meter points with their gaps, and the selected point's month and day."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QSplitter

from terminal.desk.desk import Desk
from terminal.desk.reports.columns import Column
from terminal.desk.reports.imbalance import hour_columns
from terminal.desk.reports.wording import capitalised, long_day
from terminal.exchange.api.imbalance.metering import (
    EnterMeterValues,
    GetMeterValues,
    ListMeterPoints,
    MeterSummary,
    MeterValue,
    ValueQuality,
)
from terminal.exchange.api.interface import READERS_AND_TSO
from terminal.exchange.api.participants import Entitlement
from terminal.market.calendar import ONE_DAY
from terminal.market.months import days_of
from terminal.models.tints import Ink, Tint
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.editor.sheet_files import choose_sheet
from terminal.views.imbalance.month_axis import day_at, day_ticks
from terminal.views.imbalance.point_forms import ask_for_point
from terminal.views.imbalance.point_import import ask_which_point, import_into
from terminal.views.widgets.chart import Chart, clock_ticks, over_day
from terminal.views.widgets.fields import Choice
from terminal.views.widgets.hourly_form import HourlyForm
from terminal.views.widgets.screens import PlainListScreen
from terminal.views.widgets.table import Table


def _plot(
    chart: Chart,
    title: str,
    values: Sequence[MeterValue],
    step_of: Callable[[MeterValue], int],
    steps: int,
    ticks: Sequence[tuple[float, str]],
) -> None:
    """Sums the values for each step, counted from 1. A step with any estimate in it is marked."""
    sums: defaultdict[int, Decimal] = defaultdict(Decimal)
    for value in values:
        sums[step_of(value)] += value.energy
    estimated, series = {step_of(value) for value in values if value.quality.is_gap}, []
    for name, shown, ink in (
        (tr("Entered"), sums.keys() - estimated, Ink.QUIET),
        (tr("Estimated"), estimated, Ink.WARNING),
    ):
        energies = [sums[step] if step in shown else math.nan for step in range(1, steps + 1)]
        series.append(over_day(name, energies if shown else [], 60, filled=True, ink=ink, unit="MWh"))
    chart.plot(title, series, ticks, None if any(sums.values()) else (0, 1))


class MetersScreen(PlainListScreen[MeterSummary]):
    title, slow = msg("Meters"), True
    roles, entitlement, manual = READERS_AND_TSO, Entitlement.BALANCE, "reference/after-trading.md#meters"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, tr("There is no meter point in this month. The TSO registers them."))
        self.day = self.add_day(workspace.today - ONE_DAY)
        self.table.identity = lambda each: (each.connection.code, each.connection.first_day)
        self.table.list.tint = lambda each: Tint.NOTE.colour if each.gaps else None
        self.chart = Chart()
        self.hours: Table[MeterValue] = Table(tr("Select a point, and a day that has ended."))
        self.hours.list.tint = lambda value: Tint.NOTE.colour if value.quality.is_gap else None
        self.month_chart = Chart()
        self.month_chart.picked.connect(self._show_picked)
        self._details = QSplitter(childrenCollapsible=False)
        for part in (self.month_chart, self.chart, self.hours):
            self._details.addWidget(part)
        self._details.setSizes([3200, 3000, 3800])
        self.splitter.addWidget(self._details)
        self.splitter.setSizes([4200, 5800])
        self._points: Sequence[MeterSummary] = ()
        self.table.selected_changed.connect(self._load_values)
        if workspace.desk.role in EnterMeterValues.roles:
            self.add_row_button(
                tr("Import a sheet…"), self._import, lambda each: each.may_enter, default=True
            )
            self.add_row_button(tr("Type the day…"), self._ask_for_day, lambda each: each.may_enter)
        if workspace.is_tso:
            self.add_button(tr("Register a point…"), partial(ask_for_point, self, workspace))
            self.add_row_button(tr("Change…"), lambda each: ask_for_point(self, workspace, each.connection))

    def query(self) -> Callable[[Desk], Sequence[MeterSummary]]:
        request = ListMeterPoints(self.day.value())
        return lambda desk: desk.call(request)

    def show_loaded(self, loaded: Sequence[MeterSummary]) -> None:
        self._points = loaded
        self._details.setVisible(bool(loaded))
        super().show_loaded(loaded)
        shown = self.table.list.items()
        if shown and self.table.selected() is None:
            self.table.selectRow(shown.index(max(shown, key=lambda each: (each.gaps, each.energy))))

    def columns(self) -> Sequence[Column[MeterSummary]]:
        """A column that no point needs is left out."""
        points = self._points
        columns: list[tuple[Column[MeterSummary], bool]] = [
            (Column(tr("Meter point"), lambda each: each.connection.code), True),
            (Column(tr("Measures"), lambda each: str(each.connection.measures.label)), True),
            (self.workspace.columns.energy(tr("In the month"), lambda each: each.energy), True),
            (Column(f"{tr('Missing')} (h)", lambda each: each.gaps), True),
            (
                Column(f"{tr('Own readings')} (h)", lambda each: each.own_readings),
                any(each.own_readings for each in points),
            ),
            (
                Column(tr("Network"), lambda each: each.connection.network),
                any(each.connection.network for each in points),
            ),
            (
                Column(tr("Participant"), lambda each: each.company),
                any(each.company != self.workspace.overview.company for each in points),
            ),
            (
                Column(tr("Name"), lambda each: each.connection.name),
                any(each.connection.name != each.company for each in points),
            ),
        ]
        return [each for each, is_needed in columns if is_needed]

    def take_sheet(self, path: Path) -> None:
        ask_which_point(self, self.workspace, self.day.value(), path)

    def _with_month(self, point: MeterSummary, then: Callable[[list[MeterValue]], object]) -> None:
        request = GetMeterValues(point.connection.code, self.day.value())
        self.workspace.run(self, lambda desk: desk.call(request), then)

    def _load_values(self) -> None:
        point = self.table.selected()
        self.say(self._advice(point))
        if point:
            self._with_month(point, partial(self._show_values, point.connection.code))
        else:
            self._show_values("", [])

    def _advice(self, point: MeterSummary | None) -> str:
        if point and not point.may_enter:
            return tr(
                "This month's values are published, so only the TSO can change them. If they are wrong, "
                "object to them under Notes and invoices."
            )
        return tr("A missing hour is estimated until its value is entered. Click a day to see its hours.")

    def _show_picked(self, x: float) -> None:
        self.day.set_day(day_at(self.day.value(), x))

    def _show_values(self, code: str, values: Sequence[MeterValue]) -> None:
        day = self.day.value()
        _plot(self.month_chart, code, values, lambda value: value.day.day, len(days_of(day)), day_ticks(day))
        self.month_chart.mark(day.day - 0.5 if values else None)
        hours, values = self.profile.day(day).intervals(60), [value for value in values if value.day == day]
        title = capitalised(long_day(day, self.workspace.today))
        _plot(self.chart, title, values, lambda value: value.hour, len(hours), clock_ticks(hours))
        make = self.workspace.columns
        columns: list[Column[MeterValue]] = [
            *hour_columns(make, lambda value: (value.day, value.hour)),
            make.energy(tr("Energy"), lambda value: value.energy),
            Column(tr("Source"), lambda value: str(value.quality.label)),
        ]
        self.hours.fill(columns, values)

    def _import(self, point: MeterSummary) -> None:
        choose_sheet(self, partial(import_into, self, self.workspace, point.connection, self.day.value()))

    def _ask_for_day(self, point: MeterSummary) -> None:
        self._with_month(point, partial(self._type_day, point))

    def _type_day(self, point: MeterSummary, values: Sequence[MeterValue]) -> None:
        day, code = self.profile.day(self.day.value()), point.connection.code
        entered = {
            value.hour: value.energy for value in values if value.day == day.date and not value.quality.is_gap
        }
        before = [entered.get(hour.number) for hour in day.intervals(60)]
        introduction = tr(
            "{code}, {day}. An empty hour is missing, and is estimated.", code=code, day=day.date
        )
        form = HourlyForm(self, tr("Meter values"), tr("Save"), introduction, day)
        quality = Choice((each, each.label) for each in ValueQuality if each.is_official)
        if point.connection.participant != self.workspace.desk.eic or point.connection.network:
            form.add(tr("Source"), quality)
        energies = form.add_column(f"{tr('Energy')} (MWh)", before)
        form.then_send(
            self.workspace,
            lambda: EnterMeterValues(code, {day.date: energies.optional()}, quality.value(), editing=True),
        )
