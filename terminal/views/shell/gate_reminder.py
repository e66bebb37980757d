"""In the last hour before the gate, says what is still to be done for it."""

from datetime import timedelta

from PySide6.QtCore import QObject, Signal

from terminal.desk.live.reminders import NEAR_GATE, reminders_for
from terminal.desk.offers.in_hand import InHand, in_hand
from terminal.desk.reports.wording import time_left_text
from terminal.models.workspace import Workspace
from terminal.text import tr


class GateReminder(QObject):
    said = Signal(str)  # empty while there is nothing to remind her of

    def __init__(self, parent: QObject, workspace: Workspace) -> None:
        super().__init__(parent)
        self._workspace = workspace
        self._offers: list[InHand] | None = None  # known only while the gate is near
        if workspace.is_trader:
            workspace.ticked.connect(self._tick)
            for change in (workspace.changed, workspace.drafts_changed):
                change.connect(self._load)
            self._load()

    def _left(self) -> timedelta:
        return self._workspace.overview.next_closure.time - self._workspace.overview.now

    def _tick(self) -> None:
        if self._offers is None or self._left() > NEAR_GATE:
            self._load()
        else:
            self._show(self._offers)

    def _load(self) -> None:
        day = self._workspace.overview.next_closure.day
        if self._left() <= NEAR_GATE:
            self._workspace.run(
                self, lambda desk: in_hand(desk.call, desk.files, day), self._show, lambda _: None
            )
        else:
            self._offers = None
            self.said.emit("")

    def _show(self, offers: list[InHand]) -> None:
        self._offers, overview = offers, self._workspace.overview
        day = overview.next_closure.day
        when = {"day": day, "left": time_left_text(self._left())}
        if self._workspace.info.live:
            undone = " ".join(str(reminder.text) for reminder in reminders_for(day, offers))
            self.said.emit(
                undone and tr("The gate for {day} closes in {left}. {undone}", undone=undone, **when)
            )
        elif any(offer.draft and offer.key.day == day for offer in offers):
            self.said.emit(
                tr("The gate for {day} closes in {left}, and you have a draft that is not submitted.", **when)
            )
        elif any(offer.pending and offer.key.day == day for offer in offers):
            self.said.emit(
                tr("The gate for {day} closes in {left}, and an offer still awaits approval.", **when)
            )
        elif not overview.standing_offers:
            self.said.emit(tr("The gate for {day} closes in {left}, and you have no offer.", **when))
        else:
            self.said.emit("")
