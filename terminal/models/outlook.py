"""Keeps a draft's surroundings, its warnings and its likely result up to date, off the UI thread."""

from PySide6.QtCore import QObject, QTimer, Signal

from terminal.desk.offers.surroundings import Prospects, Surroundings, prospects_of, surroundings_of
from terminal.market.offer import Offer
from terminal.models.editing import Editing

_PAUSE_MS = 400  # in her typing


class Outlook(QObject):
    changed = Signal()

    def __init__(self, editing: Editing) -> None:
        super().__init__(editing)
        self._editing, self._workspace = editing, editing.workspace
        self.surroundings, self.prospects = Surroundings(), Prospects()
        self._is_wanted = self._is_running = False
        self._is_outdated = True
        self._judged: Offer | None = None
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._work_out)
        editing.changed.connect(self._pause.start)
        for change in (self._workspace.changed, self._workspace.prices_changed):
            change.connect(self._outdate)

    def watch(self, is_wanted: bool) -> None:
        """An editor that is out of sight costs nothing."""
        self._is_wanted = is_wanted
        self._work_out()

    def _outdate(self) -> None:
        self._is_outdated = True
        self._pause.start()

    def _work_out(self) -> None:
        editing, known, reloads = self._editing, self.surroundings, self._is_outdated
        offer, terms = editing.assessment.offer, editing.terms
        if not self._is_wanted or self._is_running or (offer == self._judged and not reloads):
            return

        def job() -> tuple[Surroundings, Prospects]:
            surroundings = surroundings_of(self._workspace.desk, editing.key, terms) if reloads else known
            return surroundings, prospects_of(self._workspace.desk, offer, terms, surroundings)

        self._is_running, self._is_outdated, self._judged = True, False, offer
        self._workspace.chores.run(self, job, self._take, lambda _: self._take((known, Prospects())))

    def _take(self, found: tuple[Surroundings, Prospects]) -> None:
        self.surroundings, self.prospects = found
        self._is_running = False
        self.changed.emit()
        self._pause.start()  # she may have typed on meanwhile
