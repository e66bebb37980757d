"""The companies that she trades for."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QWidget

from terminal.desk.desk import Desk
from terminal.desk.reports import live
from terminal.desk.reports.columns import Column
from terminal.exchange.api.live import AddCompany, ChangeCompany, Company, ListCompanies
from terminal.market.parties import checked_eic, is_practice_eic
from terminal.models.workspace import Move, Workspace
from terminal.text import msg, tr
from terminal.views.live.company_fields import add_company_fields
from terminal.views.widgets.form import Form
from terminal.views.widgets.screens import PlainListScreen


class Companies(PlainListScreen[Company]):
    title = msg("Companies")

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "")
        self.table.identity = lambda company: company.eic
        self.add_button(tr("Add…"), self._add)
        self.add_row_button(tr("Change…"), partial(change_company, self, workspace), default=True)
        self.add_row_button(
            tr("Switch to it"),
            lambda company: workspace.move_wanted.emit(Move(True, company.eic)),
            lambda company: company.eic != workspace.desk.eic,
        )
        self.say(tr("Each company has its own offers, drafts, assets and results."))
        workspace.companies_changed.connect(self.refresh)

    def query(self) -> Callable[[Desk], Sequence[Company]]:
        return lambda desk: desk.call(ListCompanies())

    def columns(self) -> Sequence[Column[Company]]:
        return live.company_columns(self.workspace.columns)

    def show_loaded(self, loaded: Sequence[Company]) -> None:
        """The one that she works for is selected, so that the buttons can be used at once."""
        super().show_loaded(loaded)
        codes = [company.eic for company in self.table.list.items()]
        if self.table.selected() is None and self.workspace.desk.eic in codes:
            self.table.selectRow(codes.index(self.workspace.desk.eic))

    def _add(self) -> None:
        form = Form(self, tr("Add a company"), tr("Add"))
        company = add_company_fields(form, self.workspace, Company("", ""))
        form.then_send(
            self.workspace, lambda: AddCompany(company()), lambda _: self.workspace.reload_companies()
        )


def change_company(parent: QWidget, workspace: Workspace, old: Company) -> None:
    form = Form(parent, old.name, tr("Save"))
    has_code = not is_practice_eic(old.eic)
    company = add_company_fields(form, workspace, old if has_code else replace(old, eic=""))

    def prepare() -> Callable[[], str]:
        new = company()
        new = replace(new, eic=checked_eic(new.eic) if new.eic or has_code else old.eic)

        def change() -> str:
            workspace.desk.call(ChangeCompany(old.eic, new))
            if new.eic != old.eic:
                workspace.desk.home.companies.link(workspace.profile.code, old.eic, new.eic)
            return new.eic

        return change

    def changed(eic: str) -> None:
        if eic != old.eic and old.eic == workspace.desk.eic:  # this window still knows it by its former code
            form.destroyed.connect(lambda: workspace.move_wanted.emit(Move(True, eic)))
        else:
            workspace.reload_companies()
            workspace.look()

    form.then_run(workspace.calls, prepare, changed)
