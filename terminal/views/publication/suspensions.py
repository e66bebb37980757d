"""The markets' suspensions, and the dialogs in which the operator records the commission's decisions."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QLineEdit

from terminal.desk.desk import Desk
from terminal.desk.reports.columns import Column
from terminal.errors import UserError
from terminal.exchange.api.interface import EVERY_ROLE
from terminal.exchange.api.publication.suspensions import (
    ListSuspensions,
    ResumeMarkets,
    SuspendMarkets,
    Suspension,
    market_label,
    suspendable_markets,
)
from terminal.models.tints import Tint
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.widgets.fields import tick_box
from terminal.views.widgets.form import Form
from terminal.views.widgets.screens import PlainListScreen


class SuspensionsScreen(PlainListScreen[Suspension]):
    title = msg("Suspensions")
    opens_on_first_row = True
    roles = EVERY_ROLE
    manual = "reference/publication.md#suspension"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(
            workspace, tr("The emergency commission has never suspended a market of this exchange.")
        )
        self.table.list.tint = lambda each: None if each.until else Tint.FAULT.colour
        self.add_details(lambda each: each.reason)
        self._suspended: list[str] = []
        self._running: list[str] = []
        self._suspend = self.add_button(tr("Suspend markets…"), self._record_suspension)
        self._resume = self.add_button(tr("Resume markets…"), self._record_resumption)
        for made in (self._suspend, self._resume):
            made.setVisible(workspace.is_operator)

    def query(self) -> Callable[[Desk], Sequence[Suspension]]:
        return lambda desk: desk.call(ListSuspensions())

    def rows(self, loaded: Sequence[Suspension]) -> Sequence[Suspension]:
        self._suspended = [each.market for each in loaded if each.until is None]
        self._running = [
            market for market in suspendable_markets(self.profile) if market not in self._suspended
        ]
        self._suspend.setEnabled(bool(self._running))
        self._resume.setEnabled(bool(self._suspended))
        return loaded

    def columns(self) -> Sequence[Column[Suspension]]:
        make = self.workspace.columns
        return [
            Column(tr("Market"), lambda each: str(market_label(each.market))),
            Column(tr("Status"), lambda each: tr("Resumed") if each.until else tr("Suspended")),
            *make.times(tr("Since"), lambda each: each.since),
            Column(tr("Decision"), lambda each: each.decision),
            *make.times(tr("Until"), lambda each: each.until),
            Column(tr("Resumed by"), lambda each: each.resumption),
            Column(tr("Reason"), lambda each: each.reason),
        ]

    def _record_suspension(self) -> None:
        introduction = tr(
            "Record the emergency commission's decision. These markets refuse offers at once, and a "
            "day-ahead auction that falls due meanwhile is not held."
        )
        form = Form(self, tr("Suspend markets"), tr("Suspend markets"), introduction)
        decision, reason = form.add(tr("Decision"), QLineEdit()), form.add(tr("Reason"), QLineEdit())
        markets = _add_markets(form, self._running)
        form.then_send(self.workspace, lambda: SuspendMarkets(decision.text(), reason.text(), markets()))

    def _record_resumption(self) -> None:
        form = Form(
            self,
            tr("Resume markets"),
            tr("Resume markets"),
            tr("Record the emergency commission's decision."),
        )
        decision, markets = form.add(tr("Decision"), QLineEdit()), _add_markets(form, self._suspended)
        form.then_send(self.workspace, lambda: ResumeMarkets(decision.text(), markets()))


def _add_markets(form: Form, markets: Sequence[str]) -> Callable[[], tuple[str, ...]]:
    boxes = {market: form.add("", tick_box(str(market_label(market)), ticked=True)) for market in markets}

    def chosen() -> tuple[str, ...]:
        if ticked := tuple(market for market, box in boxes.items() if box.isChecked()):
            return ticked
        raise UserError(msg("Tick at least one market."))

    return chosen
