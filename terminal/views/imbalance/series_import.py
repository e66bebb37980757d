"""Imports meter values or imbalance prices from a sheet, with the same questions as a forecast."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QSplitter, QWidget

from terminal.desk.desk import Desk
from terminal.desk.imbalance.meters import doubts_about
from terminal.market.offer import Side
from terminal.models.tints import FAULT_SIGN
from terminal.models.workspace import Workspace
from terminal.sheets.mapping import Part
from terminal.sheets.options import ImportOptions
from terminal.sheets.reading.cells import Worksheet
from terminal.sheets.series import DaySeries, SeriesKind, SeriesReading, SeriesRequest, read_series
from terminal.text import tr
from terminal.views.editor.sheet_files import open_sheet
from terminal.views.editor.sheet_questions import QuestionBar, SettledParts
from terminal.views.editor.sheet_view import SheetView
from terminal.views.widgets.basics import column, panel, reading_pane
from terminal.views.widgets.chart import Chart, clock_ticks, over_day
from terminal.views.widgets.form import Form

_NO_ANSWERS = ImportOptions()

Keep = Callable[[Desk, Sequence[DaySeries]], object]


def import_meter_values(
    parent: QWidget, workspace: Workspace, path: Path, side: Side | None, day: date, minutes: int, keep: Keep
) -> None:
    """`day` is that of rows without a date. With no `side`, the figures keep their signs."""
    request = SeriesRequest(SeriesKind.METER, workspace.profile, None, minutes, side, day)
    import_series(parent, workspace, path, tr("Import meter values"), request, keep)


def import_series(
    parent: QWidget, workspace: Workspace, path: Path, title: str, request: SeriesRequest, keep: Keep
) -> None:
    open_sheet(
        parent, workspace, path, lambda sheets: SeriesImport(parent, workspace, title, sheets, request, keep)
    )


class SeriesImport(Form):
    def __init__(
        self,
        parent: QWidget,
        workspace: Workspace,
        title: str,
        sheets: list[Worksheet],
        request: SeriesRequest,
        keep: Keep,
    ) -> None:
        super().__init__(parent, title, tr("Import"))
        self._workspace, self._sheets, self._request = workspace, sheets, request
        self._answers, self._readings_begun = _NO_ANSWERS, 0
        self._reading: SeriesReading | None = None
        self.question, self.sheet = (
            QuestionBar(workspace.profile, self._answer),
            SheetView(sheets[0], self._answer),
        )
        self.parts, self.chart = SettledParts(workspace.profile, sheets, self._answer, priced=False), Chart()
        self.remarks = reading_pane(tr("Faults and warnings"))
        self.remarks.setAccessibleName(tr("Remarks"))
        self.remarks.setFixedHeight(self.fontMetrics().lineSpacing() * 5)
        halves = QSplitter(childrenCollapsible=False)
        halves.addWidget(self.sheet)
        halves.addWidget(panel(column(self.chart, self.parts)))
        halves.setSizes([5000, 5000])
        self.body.addWidget(self.question)
        self.body.addWidget(halves, 1)
        self.body.addWidget(self.remarks)
        self.resize(1140, 620)
        self.then_run(workspace.calls, partial(self._prepare, keep), lambda _: self._announce())
        self.sheet.setFocus()  # not on Close, where Enter would throw the import away
        self._read(recall=True)

    def recall(self, reading: SeriesReading) -> ImportOptions | None:
        return self._workspace.desk.files.habits().import_options.get(self._entry(reading))

    def remember(self, reading: SeriesReading, answers: ImportOptions) -> None:
        with self._workspace.desk.files.changing_habits() as habits:
            # A worksheet may be named for its day.
            habits.import_options[self._entry(reading)] = replace(answers, sheet=None)

    def _entry(self, reading: SeriesReading) -> str:
        signature = next(iter(reading.findings.signatures), "")
        return f"{self._request.kind.name.lower()}/{self._request.side}/{signature}"

    def _answer(self, part: Part, value: object) -> None:
        self._answers = part.answered(self._answers, value)
        self._read()

    def _read(self, *, recall: bool = False) -> None:
        self._readings_begun += 1
        number, answers, read = (
            self._readings_begun,
            self._answers,
            partial(read_series, self._sheets, self._request),
        )
        self.ok.setEnabled(False)

        def job() -> tuple[SeriesReading, ImportOptions]:
            reading = read(answers)
            kept = self.recall(reading) if recall else None
            reading, side = read(kept) if kept else reading, self._request.side
            if side and self._request.kind is SeriesKind.METER:
                reading.findings.warnings += doubts_about(self._workspace.desk, side, reading.days)
            return reading, kept or answers

        def show(found: tuple[SeriesReading, ImportOptions]) -> None:
            if number == self._readings_begun:
                self._show(*found)

        self._workspace.chores.run(self, job, show, self.refuse)

    def _show(self, reading: SeriesReading, answers: ImportOptions) -> None:
        self._reading, self._answers, findings = reading, answers, reading.findings
        for part in (self.question, self.sheet, self.parts):
            part.show_findings(findings)
        self.ok.setEnabled(bool(reading.days))
        if reading.days and self._readings_begun == 1:
            self.ok.setFocus()
        remarks = [
            f"{FAULT_SIGN} {fault}"
            for fault in (*(f.message for f in findings.faults), *findings.left_out.values())
        ]
        remarks += [tr("Warning: {text}", text=warning.message) for warning in findings.warnings]
        if len(reading.days) > 1:
            span = {"first": reading.days[0].day, "last": reading.days[-1].day}
            remarks.insert(0, tr("All days from {first} to {last} will be imported.", **span))
        self.remarks.setPlainText("\n".join([*remarks, *map(str, findings.notes)]))
        if not reading.days:
            self.chart.plot("", [])
            return
        shown = max(
            reading.days, key=lambda day: (day.day == self._request.undated_day, -day.values.count(None))
        )
        profile, is_price = self._workspace.profile, self._request.kind.is_price
        unit = f"{shown.currency or profile.currency}/MWh" if is_price else "MW"
        named = {tr("Surplus") if is_price else tr("Metered"): shown.values, tr("Deficit"): shown.deficit}
        series = [
            over_day(name, [math.nan if v is None else v for v in values], shown.minutes, unit=unit)
            for name, values in named.items()
        ]
        title = tr("{day} in {unit}. Times are {clock}.", day=shown.day, unit=unit, clock=profile.clock_name)
        self.chart.plot(title, series, clock_ticks(profile.day(shown.day).intervals(60)))

    def _prepare(self, keep: Keep) -> Callable[[], None]:
        reading, desk = self._reading, self._workspace.desk
        assert reading  # the button waits for one
        answers = self._answers

        def job() -> None:
            keep(desk, reading.days)
            self.remember(reading, answers)

        return job

    def _announce(self) -> None:
        self._workspace.prices_changed.emit()
        self._workspace.look()
