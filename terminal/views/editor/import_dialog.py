"""The import: the sheet with its mapping painted on it, what is still open, and the day that was read."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial

from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDialogButtonBox, QPushButton, QSplitter, QTabWidget, QWidget

from terminal.desk.offers.sheet_imports import recall_answers, remember_answers, usual_day
from terminal.errors import UserError
from terminal.market.amounts import exact
from terminal.market.offer import Offer, OfferKey
from terminal.market.terms import Terms, energy, megawatts
from terminal.models.painted_sheet import USE_TINTS
from terminal.models.tints import FAULT_SIGN
from terminal.models.workspace import Workspace
from terminal.sheets.mapping import Part
from terminal.sheets.offer_import import OfferReading, import_steps
from terminal.sheets.options import ImportOptions, Layout
from terminal.sheets.reading.cells import Worksheet
from terminal.text import tr
from terminal.views.editor.sheet_files import choose_sheet, open_sheet
from terminal.views.editor.sheet_questions import QuestionBar, SettledParts
from terminal.views.editor.sheet_view import SheetView
from terminal.views.widgets.basics import (
    ENTER_KEYS,
    STRETCH,
    Banner,
    button,
    column,
    label,
    panel,
    reading_pane,
    row,
)
from terminal.views.widgets.bid_table import BidTable
from terminal.views.widgets.chart import Chart, clock_ticks, over_day
from terminal.views.widgets.fields import AmountField
from terminal.views.widgets.form import Form

_NO_ANSWERS = ImportOptions()


@dataclass(frozen=True, slots=True)
class ImportTarget:
    key: OfferKey
    present: Offer | None  # what is there already; then she chooses between replacing it and adding to it
    take: Callable[[OfferReading, bool], object]  # with whether to add
    priced: bool = True
    elsewhere: Callable[[], object] | None = None  # takes the sheet to another offer
    title: str = ""  # where it is not for an offer


class ImportDialog(Form):
    def __init__(
        self, parent: QWidget, workspace: Workspace, sheets: list[Worksheet], target: ImportTarget
    ) -> None:
        title = target.title or tr("Import into {offer}", offer=target.key.label)
        super().__init__(parent, title, tr("Replace") if target.present else tr("Import"))
        self._workspace, self._sheets, self._target = workspace, sheets, target
        profile = workspace.profile
        self._terms = Terms.standard(profile, target.key.day)
        self._answers, self._is_recalled = _NO_ANSWERS, False
        self._next_day: list[Worksheet] = []
        self._usual: list[float] = []
        self._reading: OfferReading | None = None
        self._readings_begun = 0
        self.price = AmountField(profile.price_decimals, hint=f"{profile.currency}/MWh")
        self.price.setAccessibleName(tr("Price of a forecast"))
        self.price.setMaximumWidth(self.fontMetrics().averageCharWidth() * 16)
        self.price.textEdited.connect(self._take_price)
        self._pricing = panel(row(label(tr("Price")), self.price))
        self._fill = button(tr("Fill it from the next day's file…"), self._choose_next_day)
        self._forget = button(tr("Forget my answers"), self._forget_answers)
        self.question = QuestionBar(profile, self._answer, self._fill, self._pricing)
        self.sheet = SheetView(sheets[0], self._answer)
        self.parts = SettledParts(profile, sheets, self._answer, target.priced)
        self.chart, self.bids = Chart(), BidTable(workspace, tr("No bids can be read yet."))
        self.remarks = reading_pane(tr("Faults and warnings"))
        self.remarks.setFixedHeight(self.fontMetrics().lineSpacing() * 5)
        self._add = button(tr("Add"), self._try_adding)
        self._lay_out(title)
        self.then(partial(self._apply, adding=False))
        self.ok.setDefault(not target.present)  # only now, since showing the form makes it the default
        self._read(recall=True)
        if target.priced:
            workspace.run(self, lambda desk: usual_day(desk, target.key), self._show_usual, lambda _: None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter imports, even right after a price is typed. It never chooses between replacing and adding."""
        if event.key() not in ENTER_KEYS:
            super().keyPressEvent(event)
        elif not self._target.present:
            self._workspace.chores.run(self, lambda: None, lambda _: self.ok.click(), self.refuse)

    def _lay_out(self, title: str) -> None:
        target, views = self._target, QTabWidget()
        views.addTab(self.chart, tr("The day"))
        views.addTab(self.bids, tr("The bids"))
        legend = [Banner(tint) for tint in USE_TINTS.values()]
        hint = row(label(tr("Click a column to say what it holds.")), STRETCH, *legend)
        halves = QSplitter(childrenCollapsible=False)
        halves.addWidget(panel(column(hint, self.sheet)))
        halves.addWidget(panel(column(views, self.parts)))
        halves.setSizes([5000, 5000])
        heading = row(label(title, look="title"), STRETCH, self._forget)
        if target.elsewhere:
            heading.addWidget(button(tr("Another offer…"), self._go_elsewhere))
        self.body.addLayout(column(heading, self.question))
        self.body.addWidget(halves, 1)
        self.body.addWidget(self.remarks)
        for banner, use in zip(legend, USE_TINTS, strict=True):
            banner.say(use.label)
        for part in (self._fill, self._forget, self._pricing):
            part.hide()
        if target.present:
            self.buttons.addButton(self._add, QDialogButtonBox.ButtonRole.ActionRole)
        for choice in (self.ok, self.cancel):
            choice.setAutoDefault(False)
        self.sheet.setFocus()
        self.resize(1240, 660)

    def _answer(self, part: Part, value: object) -> None:
        self._answers = part.answered(self._answers, value)
        if part is Part.LAYOUT and value not in (None, Layout.FORECAST):
            self._answers = replace(self._answers, price=None)
            self.price.clear()
        self._read()

    def _take_price(self) -> None:
        try:
            price = self.price.optional()
        except UserError:  # half typed, as a lone minus is
            price = None
        self._answer(Part.PRICE, price)

    def _forget_answers(self) -> None:
        self._answers, self._is_recalled = _NO_ANSWERS, False
        self.price.clear()
        self._read()

    def _choose_next_day(self) -> None:
        def fill(sheets: list[Worksheet]) -> None:
            self._next_day = sheets
            self._read()

        choose_sheet(self, lambda path: open_sheet(self, self._workspace, path, fill))

    def _go_elsewhere(self) -> None:
        self.reject()
        if self._target.elsewhere:
            self._target.elsewhere()

    def _read(self, *, recall: bool = False) -> None:
        self._readings_begun += 1
        number, target, workspace = self._readings_begun, self._target, self._workspace
        answers, sheets, next_day = self._answers, self._sheets, self._next_day
        if isinstance(self.focusWidget(), QPushButton):  # it is about to go, and Enter must still import
            self.sheet.setFocus()
        self._allow(False)
        self.error.say("")

        def read_with(options: ImportOptions) -> OfferReading:
            if not target.priced:
                options = replace(options, price=Decimal(0), layout=Layout.FORECAST)
            return import_steps(sheets, target.key, workspace.profile, options, next_day)

        def read() -> tuple[OfferReading, ImportOptions | None]:
            reading = read_with(answers)
            signatures = reading.findings.signatures if recall else ()
            kept = recall_answers(workspace.desk.files, signatures, target.key.side, priced=target.priced)
            return (read_with(kept), kept) if kept and kept != answers else (reading, None)

        def show(found: tuple[OfferReading, ImportOptions | None]) -> None:
            if number == self._readings_begun:
                self._show(*found)

        workspace.chores.run(self, read, show, self.refuse)

    def _allow(self, importing: bool) -> None:
        self.ok.setEnabled(importing)
        self._add.setEnabled(importing)

    def _show(self, reading: OfferReading, recalled: ImportOptions | None) -> None:
        self._reading, findings = reading, reading.findings
        if recalled:
            self._answers, self._is_recalled = recalled, True
            self.price.set_value(recalled.price)
        for part in (self.question, self.sheet, self.parts):
            part.show_findings(findings)
        is_forecast = findings.mapping.value(Part.LAYOUT) is Layout.FORECAST
        self._pricing.setVisible(self._target.priced and (is_forecast or self._answers.price is not None))
        self._fill.setVisible(
            findings.mapping.lacks_last_hour and (bool(self._next_day) or not findings.problems)
        )
        self._forget.setVisible(self._answers != _NO_ANSWERS)
        self._allow(not findings.problems)
        remarks = [f"{FAULT_SIGN} {fault.message}" for fault in findings.faults]
        remarks += [tr("Warning: {text}", text=warning.message) for warning in findings.warnings]
        if self._is_recalled:
            remarks.append(tr("Your choices for this kind of sheet were remembered from last time."))
        remarks += map(str, findings.notes)
        self.remarks.setPlainText("\n".join(remarks))
        self._draw()
        if [question.part for question in findings.questions] == [Part.PRICE]:
            self.price.setFocus()

    def _show_usual(self, usual: list[float]) -> None:
        self._usual = usual
        self._draw()

    def _draw(self) -> None:
        key, present, terms = self._target.key, self._target.present, self._terms
        offer = Offer(key.day, key.side, key.minutes, self._reading.preview if self._reading else ())
        read = megawatts(offer, terms) if offer.steps else []
        series = [over_day(tr("This sheet"), read, key.minutes, filled=True)]
        if present and present.steps:
            before = megawatts(replace(present, blocks=()), terms)
            series.append(over_day(tr("There now"), before, key.minutes))
            series.append(
                over_day(
                    tr("Both, if you add"), [a + b for a, b in zip(read, before, strict=False)], key.minutes
                )
            )
        usual = over_day(tr("Your usual day"), self._usual, terms.profile.base_minutes)
        shown = {
            "energy": exact(energy(offer, terms)),
            "peak": max(read, default=0),
            "clock": terms.profile.clock_name,
        }
        self.chart.plot(
            tr("{energy} MWh, at most {peak} MW. Times are {clock}.", **shown)
            if read
            else tr("No bids can be read yet."),
            [*series, replace(usual, dashed=True)] if read else [],
            clock_ticks(terms.profile.day(key.day).intervals(60)),
        )
        has_prices = self._target.priced and not (
            self._reading and self._reading.findings.is_open(Part.PRICE)
        )
        self.bids.show_offer(offer, terms, priced=has_prices)

    def _try_adding(self) -> None:
        try:
            self._apply(adding=True)
        except UserError as error:
            self.refuse(error)
        else:
            self.accept()

    def _apply(self, *, adding: bool) -> None:
        assert self._reading  # the buttons wait for one
        target, signatures = self._target, self._reading.findings.signatures
        remember_answers(
            self._workspace.desk.files, signatures, target.key, self._answers, priced=target.priced
        )
        target.take(self._reading, adding)
