"""Meter points with their gaps, and one point's day beside them."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from terminal.desk.desk import Desk
from terminal.desk.reports.columns import Column
from terminal.desk.reports.imbalance import hour_columns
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
from terminal.models.tints import Ink, Tint
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.editor.sheet_files import choose_sheet
from terminal.views.imbalance.point_forms import ask_for_point
from terminal.views.imbalance.point_import import ask_which_point, import_into
from terminal.views.widgets.basics import column, panel, spaced
from terminal.views.widgets.chart import Chart, clock_ticks, over_day
from terminal.views.widgets.fields import Choice
from terminal.views.widgets.hourly_form import HourlyForm
from terminal.views.widgets.screens import PlainListScreen
from terminal.views.widgets.table import Table
from terminal.views.widgets.theme import GAP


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
        beside = spaced(column(self.chart, self.hours), GAP)
        beside.setStretch(0, 2)
        beside.setStretch(1, 3)
        self.add_beside(panel(beside), 42)
        self.table.selected_changed.connect(self._load_hours)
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
        super().show_loaded(loaded)
        shown = self.table.list.items()
        if shown and self.table.selected() is None:
            self.table.selectRow(shown.index(max(shown, key=lambda each: (each.gaps, each.energy))))

    def columns(self) -> Sequence[Column[MeterSummary]]:
        make, has_others = self.workspace.columns, Entitlement.NETWORK in self.workspace.overview.entitlements
        whose: list[Column[MeterSummary]] = [Column(tr("Participant"), lambda each: each.company)]
        return [
            Column(tr("Meter point"), lambda each: each.connection.code),
            make.energy(tr("In the month"), lambda each: each.energy),
            Column(f"{tr('Missing')} (h)", lambda each: each.gaps),
            Column(f"{tr('Own readings')} (h)", lambda each: each.own_readings),
            Column(tr("Measures"), lambda each: str(each.connection.measures.label)),
            *(whose if has_others or self.workspace.is_tso else []),
            Column(tr("Name"), lambda each: each.connection.name),
            Column(tr("Network"), lambda each: each.connection.network),
        ]

    def take_sheet(self, path: Path) -> None:
        ask_which_point(self, self.workspace, self.day.value(), path)

    def _with_day(self, point: MeterSummary, then: Callable[[list[MeterValue]], object]) -> None:
        day = self.day.value()
        request = GetMeterValues(point.connection.code, day)
        self.workspace.run(self, lambda desk: [v for v in desk.call(request) if v.day == day], then)

    def _load_hours(self) -> None:
        if point := self.table.selected():
            self._with_day(point, self._show_hours)
        else:
            self._show_hours([])

    def _show_hours(self, values: Sequence[MeterValue]) -> None:
        make, point = self.workspace.columns, self.table.selected()
        columns: list[Column[MeterValue]] = [
            *hour_columns(make, lambda value: (value.day, value.hour)),
            make.energy(tr("Energy"), lambda value: value.energy),
            Column(tr("Source"), lambda value: str(value.quality.label)),
        ]
        self.hours.fill(columns, values)
        hours, series = self.profile.day(self.day.value()).intervals(60), []
        for name, is_gap, ink in ((tr("Entered"), False, Ink.QUIET), (tr("Estimated"), True, Ink.WARNING)):
            known = {value.hour: value.energy for value in values if value.quality.is_gap == is_gap}
            energies = [known.get(hour.number, math.nan) for hour in hours] if known else []
            series.append(over_day(name, energies, 60, filled=True, ink=ink, unit="MWh"))
        self.chart.plot(point.connection.code if point else "", series, clock_ticks(hours))

    def _import(self, point: MeterSummary) -> None:
        choose_sheet(self, partial(import_into, self, self.workspace, point.connection, self.day.value()))

    def _ask_for_day(self, point: MeterSummary) -> None:
        self._with_day(point, partial(self._type_day, point))

    def _type_day(self, point: MeterSummary, values: Sequence[MeterValue]) -> None:
        day, code = self.profile.day(self.day.value()), point.connection.code
        entered = {value.hour: value.energy for value in values if not value.quality.is_gap}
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
