"""Fetching prices, rates and order books when she asks, and the addresses that they come from."""

from dataclasses import asdict
from datetime import date
from threading import Event

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QLineEdit, QProgressBar, QWidget

from terminal.auth import keyring_store
from terminal.desk.prices import collecting
from terminal.desk.prices.collecting import ENTSOE_TOKEN, Collected
from terminal.errors import UserError
from terminal.feeds import BookFeed, FeedAddresses, PriceFeed
from terminal.market.calendar import ONE_DAY
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.prices.importing import Arrived, announce
from terminal.views.widgets.basics import reading_pane
from terminal.views.widgets.day_field import DayField
from terminal.views.widgets.fields import Choice, pin_field
from terminal.views.widgets.form import Form


class FetchDialog(Form):
    _progressed = Signal(int, int)

    def __init__(self, parent: QWidget, workspace: Workspace, arrived: Arrived = lambda _: None) -> None:
        introduction = tr("The terminal asks the publisher's site for these days, and keeps what arrives.")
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
        self.outcome.setPlainText(collected.summary())
        self._arrived(collected.days)
        announce(self._workspace, collected)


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
