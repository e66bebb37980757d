"""Keeps a live desk up with what is published: from the library and, if she allows it, from the sites."""

from datetime import datetime, timedelta
from threading import Event

from PySide6.QtCore import QObject

from terminal.desk.live.catching_up import CatchingUp
from terminal.desk.live.results import take_published
from terminal.feeds import FeedAddresses
from terminal.models.workspace import Workspace
from terminal.text import Message

_EVERY = timedelta(minutes=1)


class Publications(QObject):
    def __init__(self, workspace: Workspace, catching_up: CatchingUp) -> None:
        super().__init__(workspace)
        self._workspace, self._catching_up = workspace, catching_up
        self._lane, self._stop = workspace.fetching, Event()
        self._last: tuple[datetime, bool | None] | None = None
        workspace.ticked.connect(self._look_if_due)
        workspace.closing.connect(lambda: self._stop.set())
        self._look_if_due()

    def _look_if_due(self) -> None:
        workspace, desk = self._workspace, self._workspace.desk
        now, preferences = desk.home.clock(), workspace.preferences
        if self._lane.pending or (
            self._last and abs(now - self._last[0]) < _EVERY and self._last[1] == preferences.fetches
        ):
            return
        self._last, addresses = (
            (now, preferences.fetches),
            FeedAddresses.with_changes(preferences.feed_addresses),
        )

        def catch_up() -> list[Message]:
            failures = take_published(desk)
            if not preferences.fetches:
                return failures
            return [*self._catching_up.run(desk, addresses, self._stop), *take_published(desk)]

        self._lane.run(self, catch_up, self._show, lambda error: self._show([error.message]))

    def _show(self, failures: list[Message]) -> None:
        self._workspace.fetch_failures = failures
        self._workspace.prices_changed.emit()
        self._workspace.look()
