"""Exports an offer as XML for the portal. Exporting is recording, so it happens on the live desk."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QCheckBox, QSpinBox, QWidget

from terminal.desk.company_files import RememberedAnswers
from terminal.desk.desk import Desk
from terminal.desk.live.exporting import Export, ExportChoices, export_name, judge_export, save_export
from terminal.desk.offers.draft import Proposal
from terminal.desk.offers.portal import block_hours
from terminal.desk.reports.day_ahead import totals_text
from terminal.errors import UserError
from terminal.market.amounts import RATE_PLACES, checked_rate
from terminal.market.offer import Offer
from terminal.market.prices import EURO
from terminal.market.profile import MarketProfile
from terminal.models.tints import FAULT_SIGN, Tint
from terminal.models.workspace import Move, Workspace
from terminal.text import msg, tr
from terminal.views.editor.submission import ChangesTable, offer_title
from terminal.views.widgets.basics import Banner, label
from terminal.views.widgets.dialogs import choose_destination
from terminal.views.widgets.fields import AmountField
from terminal.views.widgets.form import Form
from terminal.xml.offer_document import MAX_VERSION

_PROBLEMS_SHOWN = 6
_JUDGE_AFTER_MS = 400


def export_offer(
    parent: QWidget,
    workspace: Workspace,
    proposal: Proposal,
    exported: Callable[[Offer], object] = lambda _: None,
) -> None:
    """`exported` gets the offer as the file holds it."""

    def gather(desk: Desk) -> tuple[RememberedAnswers, Export]:
        habits = desk.files.habits()
        return habits, judge_export(desk, proposal, ExportChoices(older_codes=habits.older_codes))

    def arrive(live: Workspace) -> None:
        live.editor_wanted.emit(proposal.offer.key, None)
        live.export_wanted.emit(proposal)

    if workspace.info.live:
        workspace.run(
            parent, gather, lambda found: ExportDialog(parent, workspace, proposal, *found, exported)
        )
    else:
        workspace.move_wanted.emit(Move(live=True, then=arrive, carries_bids=True))


def rate_title(profile: MarketProfile) -> str:
    name = tr("The day's real rate")
    return f"{name} ({profile.currency}/{EURO})"


class ExportDialog(Form):
    def __init__(
        self,
        parent: QWidget,
        workspace: Workspace,
        proposal: Proposal,
        habits: RememberedAnswers,
        export: Export,
        exported: Callable[[Offer], object],
    ) -> None:
        super().__init__(parent, tr("Export XML"), tr("Save…"))
        self._workspace, self._proposal, self._exported = workspace, proposal, exported
        self._export, offer, terms = export, export.offer, export.position.terms
        self._totals = label(bold=True, wrap=True)
        self.body.insertLayout(0, offer_title(offer.key, workspace.today))
        self.body.insertWidget(1, self._totals)
        self.add(tr("Sender"), label(f"{workspace.overview.company}, {workspace.desk.eic}"))
        self.version = self.add(
            tr("Version"), QSpinBox(minimum=export.position.next_version, maximum=MAX_VERSION)
        )
        self.version.setValue(export.version)
        hint = tr("Not known yet. Enter it to check the price scale.")
        self.rate = self.add(rate_title(workspace.profile), AmountField(RATE_PLACES, export.known_rate, hint))
        self.fields.setRowVisible(self.rate, workspace.profile.needs_rate)
        self.older_codes = self.add("", QCheckBox(tr("Write the older codes, PT1H and BLB")))
        self.older_codes.setChecked(habits.older_codes)
        self.fields.setRowVisible(self.older_codes, offer.minutes == 60)
        self._hours = block_hours(offer, terms)
        self.same_hours = QCheckBox(tr("The portal has these blocks with the same hours"))
        self.same_hours.setChecked(set(self._hours) <= set(habits.confirmed_blocks))
        if self._hours:
            self.add(tr("Blocks"), label("\n".join(self._hours)))
            self.add("", self.same_hours)
        self.changes = ChangesTable()
        self.warnings = Banner(Tint.NOTE)
        self.acceptance = QCheckBox(tr("I have checked these warnings. The audit trail will record that."))
        self.body.addWidget(self.changes, 1)
        self.body.addWidget(self.warnings)
        self.body.addWidget(self.acceptance)
        self.body.addWidget(
            label(tr("The file is kept as a version. You upload it on the portal yourself."), wrap=True)
        )
        self._typing = QTimer(self, singleShot=True, interval=_JUDGE_AFTER_MS)
        self._typing.timeout.connect(self._judge_while_typing)
        self.rate.textEdited.connect(lambda: self._typing.start())
        self.resize(760, 560)
        self._show(export)
        (self.rate if export.problems else self.acceptance if export.warnings else self.ok).setFocus()
        self.then_stay(partial(self._judge, self._choose_file))

    def _refuse_and_judge_again(self, error: UserError) -> None:
        def show(export: Export) -> None:
            self._show(export)
            self.refuse(error)

        self._judge(show)

    def _choices(self) -> ExportChoices:
        rate = self.rate.optional()
        typed = None if rate is None or rate == self._export.known_rate else checked_rate(rate)
        return ExportChoices(self.version.value(), typed, self.older_codes.isChecked())

    def _judge(self, then: Callable[[Export], object]) -> None:
        self._typing.stop()
        job = partial(judge_export, proposal=self._proposal, choices=self._choices())
        self._workspace.run(self, job, then, self.refuse)

    def _judge_while_typing(self) -> None:
        try:
            self._judge(self._show)
        except UserError as error:
            self.refuse(error)

    def _show(self, export: Export) -> None:
        if _texts(export) != _texts(self._export):
            self.acceptance.setChecked(False)
        self._export = export
        self._totals.setText(totals_text(export.offer, export.position.terms))
        self.changes.show_changes(export.position.standing, export.offer, self._workspace.profile)
        self.warnings.say("\n".join(tr("Warning: {text}", text=text) for text in _texts(export)))
        self.acceptance.setVisible(bool(export.warnings))
        self.error.say(f"\n{FAULT_SIGN} ".join(str(p.message) for p in export.problems[:_PROBLEMS_SHOWN]))

    def _choose_file(self, export: Export) -> None:
        """It was judged afresh, so a warning that she has not seen stops it."""
        self._show(export)
        if export.problems:
            return
        if not self.same_hours.isChecked():
            text = msg(
                "The file names its blocks, and the portal supplies the hours. Confirm that they agree."
            )
            self.refuse(UserError(text))
        elif export.warnings and not self.acceptance.isChecked():
            self.refuse(
                UserError(msg("Tick the box to accept the warnings, or go back and change the offer."))
            )
        else:
            name = export_name(self._workspace.overview.company, export.offer.key, export.version)
            beside_the_last = Path(self._workspace.preferences.offers_folder, name)
            choose_destination(self, str(beside_the_last), partial(self._save, export))

    def _save(self, export: Export, path: Path) -> None:
        workspace, older, hours = self._workspace, self.older_codes.isChecked(), self._hours

        def remember() -> None:
            with workspace.desk.files.changing_habits() as habits:
                habits.older_codes = older
                habits.confirmed_blocks = sorted({*habits.confirmed_blocks, *hours})

        def saved(_: object) -> None:
            workspace.said.emit(
                tr("Saved {path}. Upload it on the portal, and then tick it as uploaded.", path=path.name)
            )
            workspace.keep(workspace, remember)
            workspace.prefer(offers_folder=str(path.parent))
            workspace.look()
            self._exported(export.offer)

        self.run(
            workspace.calls,
            partial(save_export, workspace.desk, export, path),
            saved,
            self._refuse_and_judge_again,
        )


def _texts(export: Export) -> list[str]:
    return [str(warning.message) for warning in export.warnings]
