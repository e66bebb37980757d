"""The operator's view of every company: who is connected, who has bid, and what each risks and has made."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import partial

from PySide6.QtCore import QTimer

from terminal.desk.desk import Desk
from terminal.desk.reports.classroom import company_state_columns
from terminal.desk.reports.columns import Column
from terminal.desk.reports.wording import money_text
from terminal.exchange.api.classroom import CompanyState, ListCompanyStates
from terminal.exchange.api.interface import OPERATORS
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.operator.enrolment import EnrolmentForm
from terminal.views.widgets.cards import KeyFigure
from terminal.views.widgets.screens import PlainListScreen

# Every company is worked out anew, so a busy market must not ask for that at each order.
_AFTER_CHANGE_MS = 1000
_REFRESH_MS = 5000  # coming and going is no change on the exchange


class Supervision(PlainListScreen[CompanyState]):
    title = msg("Supervision")
    roles = OPERATORS
    manual = "operator/class.md#watching-the-class"
    slow = True

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "")
        self.day, self.headline = self.add_day(workspace.overview.next_stop.day), self.add_headline()
        self.table.identity = lambda state: state.eic
        if workspace.info.practice:
            self.add_button(tr("Enrol a class…"), partial(EnrolmentForm, self, workspace), "users", main=True)
        self._followed_day = self.day.value()
        self._timer = QTimer(self, interval=_REFRESH_MS)
        self._timer.timeout.connect(self._refresh_if_idle)
        self._timer.start()
        workspace.changed.disconnect(self.refresh)
        workspace.changed.connect(self._refresh_soon)

    def query(self) -> Callable[[Desk], Sequence[CompanyState]]:
        request = ListCompanyStates(self.day.value())
        return lambda desk: desk.call(request)

    def rows(self, loaded: Sequence[CompanyState]) -> Sequence[CompanyState]:
        def share(count: int) -> str:
            return tr("{count} of {total}", count=count, total=len(loaded))

        connected = [state for state in loaded if state.connected]
        bidders = [state for state in loaded if state.sell_offers or state.buy_offers]
        exposure = sum((state.exposure for state in loaded), Decimal(0))
        self.headline.show_figures(
            [
                KeyFigure(tr("Companies connected"), share(len(connected))),
                KeyFigure(tr("Companies with an offer"), share(len(bidders))),
                KeyFigure(tr("Active orders"), str(sum(state.active_orders for state in loaded))),
                KeyFigure(tr("Exposure"), money_text(exposure, self.profile.currency)),
            ]
        )
        return loaded

    def columns(self) -> Sequence[Column[CompanyState]]:
        return company_state_columns(self.workspace.columns)

    def _refresh_soon(self) -> None:
        """It moves on with the auction, unless she has chosen another day."""
        before, self._followed_day = self._followed_day, self.workspace.overview.next_stop.day
        if self.day.value() == before != self._followed_day:
            self.day.set_day(self._followed_day)
        elif self._timer.remainingTime() > _AFTER_CHANGE_MS:
            self._timer.start(_AFTER_CHANGE_MS)

    def _refresh_if_idle(self) -> None:
        if not self.workspace.chores.pending:
            self._timer.start(_REFRESH_MS)
            self.refresh()
