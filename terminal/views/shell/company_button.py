"""Whom she is working for, at the head of the side bar. It opens the list of her companies."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu

from terminal.models.tints import Ink
from terminal.models.workspace import Move, Workspace
from terminal.text import excerpt, tr
from terminal.views.widgets.basics import (
    STRETCH,
    PushButton,
    column,
    literally,
    menu_item,
    panel,
    row,
    spaced,
)
from terminal.views.widgets.icons import set_icon
from terminal.views.widgets.marks import OneLine, Sign


class CompanyButton(PushButton):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.name, self._code, self._arrows = OneLine(look="bold"), OneLine(look="caption"), Sign()
        words = spaced(column(STRETCH, self.name, self._code, STRETCH), 1)
        line = row(words, self._arrows)
        line.setStretch(0, 1)
        self._face = panel(line)
        self._face.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setLayout(spaced(row(self._face), 0, 9, 0, 6, 0))
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._companies = QMenu(self)
        workspace.companies_changed.connect(self._show)
        self._show()

    def fold(self, folded: bool) -> None:
        self._face.setVisible(not folded)
        set_icon(self, "building-2" if folded else "")

    def _show(self) -> None:
        workspace, overview = self._workspace, self._workspace.overview
        own = next((c for c in workspace.companies if c.eic == workspace.company_code), None)
        name = own.name if own else overview.company or overview.user
        self.name.say(name)
        role = str(workspace.desk.role.label)
        self._code.say(workspace.company_code or (role if role != name else workspace.info.name))
        self.setAccessibleName(tr("Company: {name}", name=name))
        self._companies.clear()
        for company in workspace.companies:
            item = menu_item(
                self._companies, literally(excerpt(company.name)), partial(self._go, company.eic)
            )
            item.setCheckable(True)
            item.setChecked(company is own)
        has_choice = (
            own and workspace.is_trader and not workspace.desk.address and len(workspace.companies) > 1
        )
        self.setMenu(self._companies if has_choice else None)  # type: ignore[arg-type]
        self._arrows.show_icon(("chevrons-up-down", Ink.TEXT) if has_choice else None)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents, not has_choice)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus if has_choice else Qt.FocusPolicy.NoFocus)

    def _go(self, eic: str) -> None:
        workspace = self._workspace
        for item, company in zip(self._companies.actions(), workspace.companies, strict=True):
            item.setChecked(company.eic == workspace.company_code)  # the window itself changes, if it can
        if eic != workspace.company_code:
            workspace.move_wanted.emit(Move(workspace.info.live, eic))
