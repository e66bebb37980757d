"""Prepare tomorrow: makes the drafts of all her companies, shows them checked, and lets them go at once."""

from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QWidget

from terminal.desk.portfolio.assets import Asset
from terminal.desk.portfolio.by_hand import leave_out
from terminal.desk.portfolio.checking import PreparedOffer
from terminal.desk.portfolio.drafting import OnEdit
from terminal.desk.portfolio.files import PortfolioFiles
from terminal.desk.portfolio.preparing import PrepareChoices, PreparedCompany, prepare_all
from terminal.desk.portfolio.sending import SentCompany, send_reviewed
from terminal.desk.reports.day_ahead import exchange_label
from terminal.desk.reports.wording import capitalised, long_day, short_day
from terminal.errors import UserError
from terminal.market.amounts import RATE_PLACES, checked_rate
from terminal.market.calendar import ONE_DAY
from terminal.market.offer import OfferKey
from terminal.models.workspace import Workspace
from terminal.text import msg, tr, trn
from terminal.views.editor.export import rate_title
from terminal.views.editor.submission import ChangesTable
from terminal.views.portfolio.company_card import CardActions, CompanyCard
from terminal.views.portfolio.fields import FolderField
from terminal.views.widgets.basics import column, empty_layout, label, panel, spaced
from terminal.views.widgets.cards import scrolling
from terminal.views.widgets.dialogs import choose_folder
from terminal.views.widgets.fields import AmountField
from terminal.views.widgets.form import Form, show_table
from terminal.views.widgets.theme import GAP


def prepare_text(day: date, today: date) -> str:
    return tr("Prepare tomorrow") if day == today + ONE_DAY else tr("Prepare {day}", day=short_day(day))


class PrepareDialog(Form):
    def __init__(self, parent: QWidget, workspace: Workspace, day: date) -> None:
        self._is_live = workspace.info.live
        super().__init__(
            parent, prepare_text(day, workspace.today), tr("Export") if self._is_live else tr("Submit")
        )
        self._workspace, self._choices = workspace, PrepareChoices(day)
        self.companies: list[PreparedCompany] = []
        self._cards = spaced(column(), GAP)
        self.body.insertWidget(0, label(capitalised(long_day(day, workspace.today)), "title"))
        self.body.insertWidget(1, scrolling(panel(self._cards)), 1)
        name = tr("Save the files in")
        self.folder = FolderField(
            name, workspace.preferences.offers_folder, tr("Choose a folder. It will be remembered.")
        )
        self.add(name, self.folder)
        self.rate = self.add(
            rate_title(workspace.profile),
            AmountField(RATE_PLACES, None, tr("Not known yet. Enter it to check the price scale.")),
        )
        self.rate.editingFinished.connect(self._follow_rate)
        self.fields.setRowVisible(self.folder, self._is_live)
        self.fields.setRowVisible(self.rate, False)
        if not self._is_live:
            self.add(tr("To"), label(exchange_label(workspace.info)))
        self.acceptance = QCheckBox(tr("I have checked these warnings. The audit trail will record that."))
        self.acceptance.hide()
        self.body.addWidget(self.acceptance)
        self.resize(1120, 660)
        self.then_stay(self._send)
        self._prepare()

    def _prepare(self) -> None:
        """Behind any draft that is being saved, so that her last edit is seen."""
        workspace, choices = self._workspace, self._choices
        job = partial(prepare_all, workspace.switchboard, workspace.desk, choices)

        def show(companies: list[PreparedCompany]) -> None:
            workspace.changed.emit()
            if choices is self._choices:
                self._show(companies)

        self.ok.setEnabled(False)
        empty_layout(self._cards)
        self._cards.addWidget(label(tr("Reading the forecasts, and checking the offers…"), "quiet"))
        self._cards.addStretch()
        workspace.disk.run(
            self, lambda: None, lambda _: workspace.calls.run(self, job, show, self.refuse), self.refuse
        )

    def _show(self, companies: list[PreparedCompany]) -> None:
        if [c.warnings for c in companies] != [c.warnings for c in self.companies]:
            self.acceptance.setChecked(False)
        self.companies, profile = companies, self._workspace.profile
        empty_layout(self._cards)
        for company in companies:
            actions = CardActions(
                partial(self._leave_out, company), partial(self._settle, company), self._show_bids
            )
            self._cards.addWidget(CompanyCard(company, profile, actions))
        if not companies:
            self._cards.addWidget(label(tr("There are no assets yet. Add them under Portfolio."), "quiet"))
        self._cards.addStretch()
        going = [checked for company in companies for checked in company.to_send]
        lacks_rate = any(checked.position.terms.scale is None for c in companies for checked in c.offers)
        self.fields.setRowVisible(self.rate, self._is_live and (lacks_rate or bool(self._choices.rate)))
        self.acceptance.setVisible(any(company.warnings for company in companies if company.to_send))
        self.ok.setEnabled(bool(going))
        if going and self._is_live:
            self.ok.setText(trn("Export {count} file", "Export {count} files", len(going)))
        elif going:
            self.ok.setText(trn("Submit {count} offer", "Submit {count} offers", len(going)))
        (self.acceptance if self.acceptance.isVisible() else self.ok if going else self.cancel).setFocus()

    def _follow_rate(self) -> None:
        try:
            self._take_rate()
        except UserError as error:
            self.refuse(error)

    def _take_rate(self) -> bool:
        """Whether it is another than the offers were prepared on."""
        rate = None if (typed := self.rate.optional()) is None else checked_rate(typed)
        if is_new := rate != self._choices.rate:
            self._choices = replace(self._choices, rate=rate)
            self._prepare()
        return is_new

    def _leave_out(self, company: PreparedCompany, asset: Asset, left_out: bool) -> None:
        workspace = self._workspace
        files = PortfolioFiles(workspace.desk.home.companies.folder(workspace.profile.code, company.eic))
        job = partial(leave_out, files, asset, self._choices.day, left_out=left_out)
        workspace.disk.run(self, job, lambda _: self._prepare(), self.refuse)

    def _settle(self, company: PreparedCompany, key: OfferKey, answer: OnEdit) -> None:
        self._choices = replace(self._choices, edits={**self._choices.edits, (company.eic, key.side): answer})
        self._prepare()

    def _show_bids(self, checked: PreparedOffer) -> None:
        table, standing = ChangesTable(), checked.position.standing if checked.is_new else None
        table.show_changes(standing, checked.offer, self._workspace.profile)
        show_table(self, str(checked.offer.key.label), table)

    def _send(self) -> None:
        if self._take_rate():
            return
        if self.acceptance.isVisible() and not self.acceptance.isChecked():
            raise UserError(msg("Tick the box to accept the warnings, or go back and change the offer."))
        folder = self.folder.value() if self._is_live else None
        if self._is_live and folder is None:
            choose_folder(self, tr("Save the files in"), self._send_to)
        else:
            self._send_to(folder)

    def _send_to(self, folder: Path | None) -> None:
        workspace = self._workspace
        if folder:
            self.folder.path.setText(str(folder))
            workspace.prefer(offers_folder=str(folder))
        self._set_busy(True)
        job = partial(
            send_reviewed, workspace.switchboard, workspace.desk, self.companies, self._choices, folder
        )
        workspace.calls.run(self, job, partial(self._sent, folder), self.refuse)

    def _sent(self, folder: Path | None, results: list[SentCompany]) -> None:
        """It stays open while any company still needs her."""
        self._set_busy(False)
        self._workspace.look()
        count = sum(one.offer.side in result.sent for result in results for one in result.company.to_send)
        if count and folder:
            text = trn(
                "{count} file was saved in {path}. Upload it on the portal, and then tick it.",
                "{count} files were saved in {path}. Upload them on the portal, and then tick them.",
                count,
                path=folder,
            )
            self._workspace.said.emit(text)
        elif count:
            self._workspace.said.emit(
                trn("{count} offer was submitted.", "{count} offers were submitted.", count)
            )
        failures = [
            tr("{company}: {fault}", company=r.company.name, fault=r.failure) for r in results if r.failure
        ]
        if failures or any(company.problems for company in self.companies):
            self.error.say("\n".join(failures))
            self._prepare()
        else:
            self.accept()
