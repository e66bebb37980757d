"""Bringing published prices and rates in: from files, or over the network when she asks."""

from collections.abc import Callable, Sequence
from dataclasses import asdict
from datetime import date
from functools import partial
from pathlib import Path
from threading import Event

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QLineEdit, QProgressBar, QWidget

from terminal.auth import keyring_store
from terminal.desk.live.results import take_published
from terminal.desk.prices import collecting
from terminal.desk.prices.collecting import ENTSOE_TOKEN, Collected
from terminal.desk.prices.sources import library_of
from terminal.desk.reports.columns import Column
from terminal.errors import UserError
from terminal.feeds import BookFeed, FeedAddresses, PriceFeed, Rate
from terminal.market.calendar import ONE_DAY
from terminal.market.prices import EURO, DayPrices
from terminal.models.workspace import Workspace
from terminal.sheets.mapping import Question
from terminal.sheets.options import ImportOptions
from terminal.text import Message, tr
from terminal.views.widgets.basics import reading_pane
from terminal.views.widgets.day_field import DayField
from terminal.views.widgets.dialogs import ask, choose_files, tell
from terminal.views.widgets.fields import Choice, pin_field
from terminal.views.widgets.form import Form, show_table
from terminal.views.widgets.table import Table

_Arrived = Callable[[Sequence[DayPrices]], object]
_Waiting = dict[Path, tuple[Question, ImportOptions]]  # each file with its answers so far
_ANSWERS_SHOWN = 6
_FAILURES_SHOWN = 12


def _summary(collected: Collected) -> str:
    counts = tr(
        "Days of prices kept: {days}. Rates kept: {rates}.", days=len(collected.days), rates=collected.rates
    )
    imbalance = tr("Days of imbalance prices kept: {days}.", days=len(collected.imbalance_days))
    kept = [counts, imbalance] if collected.imbalance_days else [counts]
    if collected.book_days:
        books = tr(
            "Order books kept: {days}. The live desk shows them under Market prices.",
            days=len(collected.book_days),
        )
        kept = [*kept, books] if collected.days or collected.rates or collected.imbalance_days else [books]
    return "\n".join(
        [
            " ".join(kept),
            *map(str, collected.failures[:_FAILURES_SHOWN]),
            "…" * (len(collected.failures) > _FAILURES_SHOWN),
        ]
    ).strip()


def choose_and_import(parent: QWidget, workspace: Workspace, arrived: _Arrived = lambda _: None) -> None:
    kinds = tr("Prices and rates (*.csv *.xml *.xlsx *.xls *.ods *.zip *.json)")
    chosen = partial(import_files, parent, workspace, arrived=arrived)
    choose_files(parent, tr("Import prices or rates"), kinds, chosen, several=True)


def _announce(workspace: Workspace, collected: Collected) -> None:
    """On a live desk, what has come in gives results at once."""
    workspace.prices_changed.emit()
    if workspace.info.live:
        days = [day.day for day in collected.days]
        workspace.change(
            workspace, partial(take_published, imported=days), partial(_tell_failures, workspace)
        )


def _tell_failures(workspace: Workspace, failures: Sequence[Message]) -> None:
    if failures:
        workspace.refused.emit("\n".join(map(str, failures[:_FAILURES_SHOWN])))


def import_files(
    parent: QWidget, workspace: Workspace, chosen: list[Path], arrived: _Arrived = lambda _: None
) -> None:
    def read(paths: list[Path], options: ImportOptions, waiting: _Waiting) -> None:
        job = partial(collecting.import_files, workspace.desk.home, workspace.profile, paths, options)
        workspace.chores.run(parent, job, partial(done, options, waiting), workspace.report)

    def done(options: ImportOptions, waiting: _Waiting, collected: Collected) -> None:
        arrived(collected.days)
        _announce(workspace, collected)
        waiting = waiting | {path: (question, options) for path, question in collected.questions.items()}
        if not waiting:
            tell(parent, _summary(collected))
            return
        # Files that raise the very same question are answered together.
        question, options = asked = next(iter(waiting.values()))
        paths = [path for path in waiting if waiting[path] == asked]
        rest = {path: other for path, other in waiting.items() if path not in paths}
        answers: dict[str, Callable[[], object]] = {
            str(words): partial(read, paths, question.part.answered(options, answer), rest)
            for answer, words in list(question.answers.items())[:_ANSWERS_SHOWN]
        }
        names = ", ".join(path.name for path in paths)
        text = tr("{path}: {fault}", path=names, fault=question.problem.message)
        ask(parent, f"{_summary(collected)}\n\n{text}", answers)

    read(chosen, ImportOptions(), {})


class FetchDialog(Form):
    _progressed = Signal(int, int)

    def __init__(self, parent: QWidget, workspace: Workspace, arrived: _Arrived = lambda _: None) -> None:
        introduction = tr(
            "This asks the publisher's site, and only now. What arrives is kept on this computer."
        )
        super().__init__(parent, tr("Fetch prices or rates"), tr("Fetch"), introduction)
        self._workspace, self._arrived, self._stop = workspace, arrived, Event()
        today = workspace.real_tomorrow - ONE_DAY
        feeds: list[tuple[PriceFeed | BookFeed | None, str]] = [
            (PriceFeed.OPCOM, "OPCOM"),
            (PriceFeed.ENTSOE, "ENTSO-E"),
            (None, tr("The National Bank's rates")),
            (BookFeed.OPCOM, tr("OPCOM's order book")),
        ]
        self.feed = self.add(tr("Source"), Choice(feeds))
        self.first = self.add(tr("First day"), DayField(today - 7 * ONE_DAY))
        self.last = self.add(tr("Last day"), DayField(today))
        self.token = self.add(tr("ENTSO-E token"), pin_field())
        self.token.setPlaceholderText(tr("Leave empty to use the remembered one"))
        self.remember = self.add("", QCheckBox(tr("Remember it in this computer's keyring")))
        self.progress, self.outcome = QProgressBar(), reading_pane(tr("Outcome"))
        self.outcome.setPlaceholderText(tr("What was fetched, and what was not, shows here."))
        self.body.addWidget(self.progress)
        self.body.addWidget(self.outcome)
        self._progressed.connect(self._show_progress)
        self.feed.currentIndexChanged.connect(self._show_fields)
        self._show_fields()
        self.then_stay(self._start)

    def ask_for_book(self, day: date) -> None:
        self.feed.choose(BookFeed.OPCOM)
        self.first.set_day(day)
        self.last.set_day(day)

    def reject(self) -> None:
        """While fetching, this stops the fetch; what has arrived is kept."""
        if self.ok.isEnabled():
            super().reject()
        self._stop.set()

    def _show_fields(self) -> None:
        for field in (self.token, self.remember):
            self.fields.setRowVisible(field, self.feed.value() is PriceFeed.ENTSOE)

    def _start(self) -> None:
        workspace, feed, first, last = (
            self._workspace,
            self.feed.value(),
            self.first.value(),
            self.last.value(),
        )
        typed, remember, addresses = (
            self.token.text().strip(),
            self.remember.isChecked(),
            _addresses(workspace),
        )
        stop = self._stop = Event()

        def fetch() -> Collected:
            if typed and remember:
                keyring_store.remember(ENTSOE_TOKEN, typed)
            token = (typed or keyring_store.recall(ENTSOE_TOKEN)) if feed is PriceFeed.ENTSOE else None
            home, profile = workspace.desk.home, workspace.profile
            return collecting.fetch(
                home, profile, addresses, feed, first, last, token, self._progressed.emit, stop
            )

        self._set_fetching(True)
        workspace.chores.run(self, fetch, self._done, self.refuse)

    def refuse(self, error: UserError) -> None:
        self._set_fetching(False)
        super().refuse(error)

    def _set_fetching(self, fetching: bool) -> None:
        self.ok.setEnabled(not fetching)
        self.cancel.setText(tr("Stop fetching") if fetching else tr("Close"))

    def _show_progress(self, done: int, total: int) -> None:
        self.progress.setRange(0, total)
        self.progress.setValue(done)

    def _done(self, collected: Collected) -> None:
        self._set_fetching(False)
        self.outcome.setPlainText(_summary(collected))
        self._arrived(collected.days)
        _announce(self._workspace, collected)


def _addresses(workspace: Workspace) -> FeedAddresses:
    return FeedAddresses.with_changes(workspace.preferences.feed_addresses)


def edit_addresses(parent: QWidget, workspace: Workspace) -> None:
    usual, current = asdict(FeedAddresses()), asdict(_addresses(workspace))
    titles = {
        "opcom": "OPCOM",
        "opcom_book": tr("OPCOM's order book"),
        "entsoe": "ENTSO-E",
        "bnr_year": tr("National Bank of Romania, a year"),
        "bnr_recent": tr("National Bank of Romania, ten days"),
        "bnm": tr("National Bank of Moldova"),
        "transelectrica": "Transelectrica",
    }
    form = Form(parent, tr("Addresses"), tr("Save"), tr("Empty a field to get its usual address back."))
    form.setMinimumWidth(900)
    fields = {name: form.add(title, QLineEdit(current[name])) for name, title in titles.items()}

    def save() -> None:
        chosen = {name: field.text().strip() or usual[name] for name, field in fields.items()}
        FeedAddresses(**chosen).check()
        workspace.prefer(
            feed_addresses={name: address for name, address in chosen.items() if address != usual[name]}
        )

    form.then(save)


def show_rates(parent: QWidget, workspace: Workspace) -> None:
    def show(rates: list[Rate]) -> None:
        table: Table[Rate] = Table(tr("No rates are kept. Import a bank's file, or fetch them."))
        columns: list[Column[Rate]] = [
            Column(tr("The bank's day"), lambda rate: rate.day),
            Column(f"{tr('Rate')} ({workspace.profile.currency}/{EURO})", lambda rate: rate.rate),
            Column(tr("Source"), lambda rate: rate.source),
        ]
        table.fill(columns, rates[::-1])
        show_table(parent, tr("Published rates"), table)

    workspace.run(parent, lambda desk: library_of(desk.home).rates(desk.profile.currency), show)
