"""Puts into the basket the intraday orders that would close a day's position."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from PySide6.QtWidgets import QWidget

from terminal.desk.continuous import baskets
from terminal.desk.desk import Desk
from terminal.desk.position import closing_orders
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.continuous.basket import Basket
from terminal.views.widgets.dialogs import tell


def close_intraday(
    parent: QWidget, workspace: Workspace, day: date, still_open: Sequence[Decimal] = ()
) -> None:
    """`still_open` is MW for each base interval, where it is not what her forecast leaves open."""

    def fill(desk: Desk) -> tuple[int, int]:
        tickets, left_open = closing_orders(desk, day, still_open)
        baskets.add(desk, tickets)
        return len(tickets), left_open

    def show(counts: tuple[int, int]) -> None:
        added, left_open = counts
        if not (added or left_open):
            tell(parent, tr("Your orders in the book or the basket already cover what is open."))
            return
        text = tr("Orders added to the basket, which is not sent yet: {added}.", added=added)
        if left_open:
            text += "\n\n" + tr(
                "Contracts that got no order: {count}. Such a contract has closed, has no price yet, needs "
                "different quantities in its intervals, or already has more of your orders than it needs.",
                count=left_open,
            )
        workspace.screen_wanted.emit(Basket, None)
        workspace.changed.emit()
        tell(parent.window(), text)

    workspace.run(parent, fill, show)
