"""Sends orders from the window: each once, and a far price only after asking."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Generic, TypeVar

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication, QDialog, QWidget

from terminal.desk.continuous import signed_orders
from terminal.desk.desk import Desk
from terminal.errors import UserError
from terminal.exchange.api.continuous.orders import (
    ChangeOrder,
    ContinuousOrder,
    EnterOrders,
    HibernateOrders,
    Placement,
)
from terminal.exchange.api.interface import Refusal
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.widgets.basics import action
from terminal.views.widgets.dialogs import ask

Placing = TypeVar("Placing", EnterOrders, ChangeOrder)

HIBERNATE_KEY = "F12"

_WARNINGS_SHOWN = 8


class OrderSender(Generic[Placing]):
    def __init__(
        self,
        owner: QWidget,
        workspace: Workspace,
        done: Callable[[Placing, list[Placement]], object],
        refused: Callable[[UserError], object],
        call: Callable[[Desk, Placing], list[Placement]] = signed_orders.send,
    ) -> None:
        self._owner, self._workspace, self._refused = owner, workspace, refused
        self._done: Callable[[Placing, list[Placement]], object] = done
        self._call: Callable[[Desk, Placing], list[Placement]] = call
        self._under_way: set[Placing] = set()
        self._unanswered: dict[Placing, Placing] = {}

    def send(self, command: Placing) -> None:
        """A double click is one order. After a lost reply, only she knows whether she means a second one."""
        command = replace(command, heed_warnings=True)
        earlier = self._unanswered.get(_terms(command))
        if earlier is None or earlier.command_id == command.command_id:
            self._dispatch(command)
            return
        answers: dict[str, Callable[[], object]] = {
            tr("Repeat that one"): partial(self._dispatch, earlier),
            tr("Send a new one"): partial(self._dispatch, command),
        }
        ask(
            self._owner,
            tr("You sent the same before, and got no answer. A repeat never counts twice."),
            answers,
        )

    def _dispatch(self, command: Placing) -> None:
        terms = _terms(command)

        def answered(placements: list[Placement]) -> None:
            self._under_way.discard(terms)
            self._unanswered.pop(terms, None)
            warnings = [str(warning.message) for placement in placements for warning in placement.warnings]
            if warnings and command.heed_warnings and not any(placement.order for placement in placements):
                self._ask(warnings, partial(self._dispatch, replace(command, heed_warnings=False)))
            else:
                self._done(command, placements)

        def failed(error: UserError) -> None:
            self._under_way.discard(terms)
            if not isinstance(error, Refusal):
                self._unanswered[terms] = command
            self._refused(error)

        if terms not in self._under_way:
            self._under_way.add(terms)
            self._workspace.change(self._owner, lambda desk: self._call(desk, command), answered, failed)

    def _ask(self, warnings: list[str], anyway: Callable[[], object]) -> None:
        lines, details = [tr("The price is far from the market."), "", *warnings[:_WARNINGS_SHOWN]], ""
        if len(warnings) > _WARNINGS_SHOWN:
            lines.append(tr("More warnings, in the details: {count}.", count=len(warnings) - _WARNINGS_SHOWN))
            details = "\n".join(warnings[_WARNINGS_SHOWN:])
        ask(self._owner, "\n".join(lines), {tr("Send anyway"): anyway}, details)


def _terms(command: Placing) -> Placing:
    return replace(command, command_id="", heed_warnings=False)


def hibernate_all(parent: QWidget, workspace: Workspace) -> None:
    def say(orders: list[ContinuousOrder]) -> None:
        workspace.said.emit(
            tr("Orders hibernated: {count}. None of yours is in the book.", count=len(orders))
        )

    workspace.change(parent, lambda desk: desk.call(HibernateOrders()), say)


class HibernateKey(QAction):
    """A dialog blocks its window's keys, so each one that opens is given this key too."""

    def __init__(self, window: QWidget, workspace: Workspace) -> None:
        super().__init__(tr("Hibernate all my orders"), window)
        self.setShortcut(HIBERNATE_KEY)
        self.triggered.connect(lambda: hibernate_all(window, workspace))
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._follow)

    def _follow(self, _left: QWidget | None, entered: QWidget | None) -> None:
        dialog = entered.window() if entered else None
        if isinstance(dialog, QDialog) and not dialog.property("hibernates"):
            dialog.setProperty("hibernates", True)
            action(dialog, self.text(), self.trigger, HIBERNATE_KEY)
