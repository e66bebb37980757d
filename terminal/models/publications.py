"""Keeps a live desk up with what is published: from the library and, if she allows it, from the sites."""

from datetime import datetime, timedelta
from threading import Event

from PySide6.QtCore import QObject

from terminal.desk.live.catching_up import CatchingUp
from terminal.desk.live.results import take_published
from terminal.exchange.api.actions import Action
from terminal.exchange.api.trail import AuditEntry
from terminal.feeds import FeedAddresses
from terminal.models.workspace import Workspace
from terminal.text import Message

_EVERY = timedelta(minutes=1)
_NEEDING_PRICES = (Action.METER_VALUES_KEPT, Action.OFFER_RECORDED)


class Publications(QObject):
    def __init__(self, workspace: Workspace, catching_up: CatchingUp) -> None:
        super().__init__(workspace)
        self._workspace, self._catching_up = workspace, catching_up
        self._stop = Event()
        self._last_look: datetime | None = None
        self._fetches, self._arrivals = workspace.preferences.fetches, catching_up.arrivals
        workspace.ticked.connect(self._look_if_due)
        workspace.news.connect(self._look_if_needed)
        workspace.closing.connect(lambda: self._stop.set())
        self._look_if_due()

    def _look_if_needed(self, entries: list[AuditEntry]) -> None:
        """She should not wait a minute for the prices of a day that she has just put on the record."""
        if any(entry.action in _NEEDING_PRICES for entry in entries):
            self._last_look = None
            self._look_if_due()

    def _look_if_due(self) -> None:
        workspace, desk = self._workspace, self._workspace.desk
        now, preferences = desk.home.clock(), workspace.preferences
        has_just_looked = self._last_look and abs(now - self._last_look) < _EVERY
        if workspace.fetching.pending or (has_just_looked and self._fetches == preferences.fetches):
            return
        self._last_look, self._fetches = now, preferences.fetches
        addresses = FeedAddresses.with_changes(preferences.feed_addresses)

        def catch_up() -> list[Message]:
            failures = take_published(desk)  # first, since a site may be slow to answer
            if not preferences.fetches:
                return failures
            return [*self._catching_up.run(desk, addresses, self._stop), *take_published(desk)]

        workspace.fetching.run(self, catch_up, self._show, lambda error: self._show([error.message]))

    def _show(self, failures: list[Message]) -> None:
        """The screens load again only if there is something new for them."""
        workspace, arrivals = self._workspace, self._catching_up.arrivals
        if (failures, arrivals) != (workspace.fetch_failures, self._arrivals):
            workspace.fetch_failures, self._arrivals = failures, arrivals
            workspace.prices_changed.emit()
        workspace.look()
