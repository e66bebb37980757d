"""The backtest's price moves on OPCOM's order books, worked out a day at a time while she reads on."""

from collections.abc import Sequence
from datetime import date
from functools import partial

from PySide6.QtCore import QObject, Signal

from terminal.desk.prices.order_books import ImpactOnDay, PriceImpacts
from terminal.errors import UserError
from terminal.market.offer import Offer
from terminal.market.terms import Terms
from terminal.models.workspace import Workspace
from terminal.text import tr

_Task = tuple[int, date]  # an offer's index, and a day


class BookMoves(QObject):
    changed = Signal()

    def __init__(self, parent: QObject, workspace: Workspace) -> None:
        super().__init__(parent)
        self._workspace, self._impacts = workspace, PriceImpacts()
        self._offers: Sequence[tuple[Offer, Terms]] = ()
        self._waiting: list[_Task] = []
        self._found: dict[_Task, ImpactOnDay | UserError] = {}
        self._round = 0
        self.days: Sequence[date] = ()

    def start(self, offers: Sequence[tuple[Offer, Terms]], days: Sequence[date]) -> None:
        """The figures of the same offers stay in view until their new ones come."""
        if [offer for offer, _ in offers] != [offer for offer, _ in self._offers]:
            self._found = {}
        self._offers, self.days, self._round = offers, days, self._round + 1
        self._waiting = [(index, day) for day in reversed(days) for index in reversed(range(len(offers)))]
        self._found = {task: self._found[task] for task in self._waiting if task in self._found}
        self._next()

    def of(self, index: int, day: date) -> ImpactOnDay | None:
        found = self._found.get((index, day))
        return found if isinstance(found, ImpactOnDay) else None

    def remark(self, day: date) -> str:
        if day not in self.days:
            return tr("No order book")
        found = [self._found.get((index, day)) for index in range(len(self._offers))]
        if None in found:
            return tr("Working it out…")
        remarks = (one.remark if isinstance(one, ImpactOnDay) else one for one in found)
        return " ".join(dict.fromkeys(str(remark) for remark in remarks if remark))

    def _next(self) -> None:
        """One chore for each day, so that an import or another question never waits for a month of them."""
        if self._waiting:
            index, day = task = self._waiting.pop()
            job = partial(self._impacts.on, self._workspace.desk, day, *self._offers[index])
            take = partial(self._take, self._round, task)
            self._workspace.chores.run(self, job, take, take)

    def _take(self, asked: int, task: _Task, found: ImpactOnDay | UserError) -> None:
        if asked == self._round:
            if self._found.get(task) != found:
                self._found[task] = found
                self.changed.emit()
            self._next()
