"""The manual, read from the program's own files, beside the keys of the screen that she came from."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices, QKeySequence

from terminal.desk.reports.columns import Column
from terminal.exchange.api.interface import EVERY_ROLE
from terminal.models.workspace import Workspace
from terminal.shipped import MANUAL
from terminal.text import msg, tr
from terminal.views.shell import manual_pages
from terminal.views.shell.commands import NamedCommand
from terminal.views.shell.manual_view import ManualView
from terminal.views.widgets.basics import STRETCH, action, button, column, row
from terminal.views.widgets.fields import Choice
from terminal.views.widgets.tab import Tab
from terminal.views.widgets.table import Table

_KEYS_WIDTH = 380


class HelpScreen(Tab):
    title, roles = msg("Help"), EVERY_ROLE

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._language = workspace.preferences.language
        self._page = manual_pages.INDEX
        self._left: list[tuple[Path, int]] = []  # the pages before this one, and how far each was scrolled
        self._back = button(tr("Back"), self._go_back, "arrow-left")
        action(self, tr("Back"), self._go_back, QKeySequence.StandardKey.Back)
        self.audience = Choice((audience, self._name_of(audience)) for audience in manual_pages.AUDIENCES)
        self.audience.setAccessibleName(tr("Part of the manual"))
        self.audience.activated.connect(self._open_first_page)
        self.pages: Choice[Path] = Choice()
        self.pages.setAccessibleName(tr("Page"))
        self.pages.activated.connect(lambda: self._go_to(self.pages.value()))
        self.text = ManualView()
        self.text.setAccessibleName(tr("Manual"))
        self.text.anchorClicked.connect(self._follow)
        self.keys: Table[NamedCommand] = Table()
        self.keys.setAccessibleName(tr("Keys"))
        self.keys.setFixedWidth(_KEYS_WIDTH)
        self.lay_out(column(row(self._back, self.audience, self.pages, STRETCH), row(self.text, self.keys)))
        self.setFocusProxy(self.text)

    def show_help(self, address: str, commands: Sequence[NamedCommand]) -> None:
        """`address` names an English page, and perhaps one of its headings."""
        page, _, anchor = address.partition("#")
        self._left.clear()
        self._read(MANUAL / page, anchor)
        columns: list[Column[NamedCommand]] = [
            Column(tr("Keys"), lambda command: command.keys),
            Column(tr("Command"), lambda command: command.name),
        ]
        self.keys.fill(columns, [command for command in commands if command.keys])

    def _name_of(self, audience: str) -> str:
        name, first = manual_pages.AUDIENCES[audience], manual_pages.pages_for(audience, self._language)[0]
        is_in_her_language = manual_pages.language_of(first) == self._language
        return str(name) if is_in_her_language else tr("{part} (in English)", part=name)

    def _read(self, page: Path, anchor: str = "") -> None:
        """Shows the page's translation into her language, if it has one."""
        self._page = manual_pages.translated(page, self._language)
        self.text.show_page(self._page, manual_pages.translated_anchor(page, anchor, self._language))
        audience = manual_pages.audience_of(self._page)
        listed = manual_pages.pages_for(audience, manual_pages.language_of(self._page))
        self.audience.choose(audience)
        self.pages.set_options((each, manual_pages.headings_of(each)[0]) for each in listed)
        self.pages.choose(self._page)
        self._back.setEnabled(bool(self._left))

    def _go_to(self, page: Path, anchor: str = "") -> None:
        self._left.append((self._page, self.text.verticalScrollBar().value()))
        self._read(page, anchor)

    def _go_back(self) -> None:
        if self._left:
            page, scrolled = self._left.pop()
            self._read(page)
            self.text.verticalScrollBar().setValue(scrolled)
            self.text.setFocus()

    def _open_first_page(self) -> None:
        self._go_to(manual_pages.pages_for(self.audience.value(), self._language)[0])

    def _follow(self, link: QUrl) -> None:
        if link.scheme() in ("http", "https"):
            QDesktopServices.openUrl(link)
        elif page := manual_pages.linked_page(self._page, link.path()):
            self._go_to(page, link.fragment())
        else:
            self.workspace.said.emit(
                tr(
                    "{name} is not a page of the manual. It comes with the program's source.",
                    name=link.fileName(),
                )
            )
