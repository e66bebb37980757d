"""Sends orders from the window: one command at a time, each once, and a far price only after asking."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtWidgets import QWidget

from terminal.errors import UserError
from terminal.exchange.api.intraday import ChangeOrder, EnterOrders, HibernateOrders, Order, Placement
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.widgets.dialogs import ask

Placing = EnterOrders | ChangeOrder

_WARNINGS_SHOWN = 8


class OrderSender:
    def __init__(
        self,
        owner: QWidget,
        workspace: Workspace,
        done: Callable[[list[Placement]], object],
        refused: Callable[[UserError], object],
    ) -> None:
        self._owner, self._workspace, self._done, self._refused = owner, workspace, done, refused
        self._unanswered: dict[Placing, str] = {}
        self.busy = False

    def send(self, command: Placing) -> None:
        """The same order goes under the same id until it is answered, so a lost reply cannot double it."""
        if not self.busy:
            terms = replace(command, command_id="")
            command_id = self._unanswered.setdefault(terms, command.command_id)
            self._call(terms, replace(command, command_id=command_id, heed_warnings=True))

    def _call(self, terms: Placing, command: Placing) -> None:
        def answered(placements: list[Placement]) -> None:
            self.busy = False
            warnings = [str(warning.message) for placement in placements for warning in placement.warnings]
            if warnings and not any(placement.order for placement in placements):
                text = "\n".join([tr("The price is far from the market."), "", *warnings[:_WARNINGS_SHOWN]])
                anyway = replace(command, heed_warnings=False)
                ask(self._owner, text, {tr("Send anyway"): lambda: self._call(terms, anyway)})
            else:
                self._unanswered.pop(terms, None)
                self._done(placements)

        def failed(error: UserError) -> None:
            self.busy = False
            self._refused(error)

        self.busy = True
        self._workspace.change(self._owner, lambda desk: desk.call(command), answered, failed)


def hibernate_all(parent: QWidget, workspace: Workspace) -> None:
    def say(orders: list[Order]) -> None:
        workspace.said.emit(
            tr("Orders hibernated: {count}. None of yours is in the book.", count=len(orders))
        )

    workspace.change(parent, lambda desk: desk.call(HibernateOrders()), say)
