"""What every screen is, and how one loads."""

from collections.abc import Callable
from datetime import date
from functools import partial
from typing import ClassVar, Generic, TypeVar

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLayout, QWidget

from terminal.auth.certificates import Role
from terminal.desk.desk import Desk
from terminal.errors import UserError
from terminal.exchange.api.interface import READERS
from terminal.exchange.api.participants import Entitlement
from terminal.models.workspace import Workspace
from terminal.text import Message
from terminal.views.widgets.basics import (
    spaced,
)
from terminal.views.widgets.theme import GAP, INSET

Loaded = TypeVar("Loaded")


class Tab(QWidget):
    """A screen: anything that fills the main window's page."""

    title: ClassVar[Message]
    roles: ClassVar[frozenset[Role]] = READERS  # to whom the side bar and the menus offer it
    entitlement: ClassVar[Entitlement | None] = None  # what a company must be registered for
    shortcut: ClassVar[str] = ""
    manual = ""  # its English page under docs/, perhaps with a heading, where that is not its place's
    has_own_heading: ClassVar[bool] = False

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace, self.profile = workspace, workspace.profile
        self.footer: QWidget | None = None  # it stands in the status line while the screen is in front

    @classmethod
    def is_offered(cls, workspace: Workspace) -> bool:
        role, wanted = workspace.desk.role, cls.entitlement
        return role in cls.roles and (
            not wanted or not role.has_company or wanted in workspace.overview.entitlements
        )

    def lay_out(self, layout: QLayout) -> None:
        self.setLayout(spaced(layout, GAP, INSET, GAP, INSET, GAP))

    def show_day(self, day: date) -> None:
        pass

    def put_away(self) -> None:
        """Called before the screen closes; a UserError means that closing would lose something."""


class LoadingScreen(Tab, Generic[Loaded]):
    """Shows what it loads in the background, and loads it again whenever the exchange changes."""

    slow: ClassVar[bool] = False  # it loads as a chore, so that it never holds up an offer

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._stale, self._asked = True, 0
        workspace.changed.connect(self.refresh)

    def query(self) -> Callable[[Desk], Loaded]:
        """Reads the filters now, and gives the job that loads in the background."""
        raise NotImplementedError

    def show_loaded(self, loaded: Loaded) -> None:
        raise NotImplementedError

    def show_failure(self, error: UserError) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        """A hidden screen waits until it is shown, and an answer to an outdated question is dropped."""
        self._stale = not self.isVisible()
        if self._stale:
            return
        self._asked += 1
        try:
            job = partial(self.query(), self.workspace.desk)
        except UserError as error:
            self.show_failure(error)
        else:
            lane = self.workspace.chores if self.slow else self.workspace.calls
            lane.run(self, job, partial(self._show_if_current, self._asked), self.show_failure)

    def _show_if_current(self, asked: int, loaded: Loaded) -> None:
        if asked == self._asked:
            self.show_loaded(loaded)

    def showEvent(self, event: QShowEvent) -> None:
        if self._stale:
            self.refresh()
