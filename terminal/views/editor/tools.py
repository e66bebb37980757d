"""The editor's commands that bring a whole offer in, or send it out: sheets, other days and templates."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QLineEdit, QWidget

from terminal.desk.company_files import Template, file_stem
from terminal.desk.desk import Desk
from terminal.desk.offers.draft import Proposal
from terminal.desk.offers.own_offers import OwnOffer, own_offers
from terminal.desk.offers.sheet_imports import added
from terminal.errors import UserError
from terminal.market.offer import Offer
from terminal.market.transfer import moved
from terminal.models.editing import Editing
from terminal.sheets.export.offer_workbook import blank_template, offer_workbook
from terminal.sheets.offer_import import OfferReading
from terminal.sheets.reading.cells import Worksheet
from terminal.text import Message, msg, tr, trn
from terminal.views.editor.import_dialog import ImportDialog, ImportTarget
from terminal.views.editor.importing import ask_for_offer
from terminal.views.editor.sheet_files import choose_sheet, open_sheet
from terminal.views.editor.starting import resolution_choice
from terminal.views.widgets.day_field import DayField
from terminal.views.widgets.dialogs import ask
from terminal.views.widgets.fields import Choice
from terminal.views.widgets.form import Form
from terminal.views.widgets.saving import save_as


class Tools:
    def __init__(self, parent: QWidget, editing: Editing, loaded: Callable[[Sequence[object]], None]) -> None:
        self._parent, self._editing, self._loaded = parent, editing, loaded
        self._workspace, self._profile, self._key = editing.workspace, editing.workspace.profile, editing.key

    def choose_sheet(self) -> None:
        choose_sheet(self._parent, self.import_file)

    def import_file(self, path: Path) -> None:
        open_sheet(self._parent, self._workspace, path, self.import_tables)

    def import_tables(self, tables: list[Worksheet]) -> None:
        target = ImportTarget(
            self._key,
            self._editing.assessment.offer if self._editing.has_steps else None,
            self._take_import,
            elsewhere=lambda: ask_for_offer(self._parent, self._workspace, tables, self._key),
        )
        ImportDialog(self._parent, self._workspace, tables, target)

    def export_workbook(self) -> None:
        offer = self._editing.whole_offer()
        name = f"offer_{file_stem(self._key)}min.xlsx"
        save_as(self._parent, self._workspace, name, lambda _: offer_workbook(offer, self._profile))

    def export_blank(self) -> None:
        form = Form(self._parent, tr("Blank workbook"), tr("Save…"))
        day = form.add(tr("Delivery day"), DayField(self._key.day))

        def save() -> None:
            key = replace(self._key, day=day.value())
            name = f"blank_{file_stem(key)}min.xlsx"
            save_as(self._parent, self._workspace, name, lambda _: blank_template(key, self._profile))

        form.then(save)

    def copy_from_another_day(self) -> None:
        def choose(found: list[OwnOffer]) -> None:
            form = Form(
                self._parent, tr("Copy from another offer"), tr("Copy"), tr("Bids keep their clock times.")
            )
            source = form.add(tr("Offer"), Choice((own, own.label) for own in found))
            form.then_run(self._workspace.calls, lambda: self._loader(source.value()), self.take)

        def load(desk: Desk) -> list[OwnOffer]:
            found = [
                own for own in own_offers(desk) if own.key.side is self._key.side and own.key != self._key
            ]
            if not found:
                raise UserError(msg("You have no other offer or draft on this side to copy from."))
            return found

        self._workspace.run(self._parent, load, choose)

    def save_template(self) -> None:
        proposal = self._editing.proposal()
        introduction = tr("A template of the same name is replaced.")
        form = Form(self._parent, tr("Save as a template"), tr("Save"), introduction)
        name = form.add(tr("Name"), QLineEdit(maxLength=80))
        form.then(
            lambda: self._workspace.desk.files.save_template(name.text(), proposal.offer, proposal.provenance)
        )

    def apply_template(self) -> None:
        form, template = self._template_form(tr("Apply a template"), tr("Apply"))
        form.then(lambda: self.take(Proposal(template.value().offer, template.value().provenance)))

    def delete_template(self) -> None:
        form, template = self._template_form(tr("Delete a template"), tr("Delete"))
        form.then(lambda: self._workspace.desk.files.delete_template(template.value().name))

    def change_resolution(self) -> None:
        proposal = self._editing.proposal()
        introduction = tr(
            "The bids are copied into the offer of that resolution, which is a separate offer. "
            "If this one is submitted, cancel it, or both will trade."
        )
        form = Form(self._parent, tr("Change the resolution"), tr("Copy"), introduction)
        minutes = form.add(tr("Resolution"), resolution_choice(self._workspace, self._key.minutes))
        form.then(
            lambda: self._workspace.editor_wanted.emit(replace(self._key, minutes=minutes.value()), proposal)
        )

    def discard(self) -> None:
        text = tr("Discard the edits that are not submitted? Undo brings them back while this offer is open.")
        if self._editing.is_also_real:
            text += " " + tr("The live desk shares this draft, so the edits are discarded there too.")
        ask(self._parent, text, {tr("Discard the draft"): self._editing.revert})

    def _loader(self, own: OwnOffer) -> Callable[[], Proposal]:
        return lambda: own.proposal(self._workspace.desk)

    def _template_form(self, title: str, verb: str) -> tuple[Form, Choice[Template]]:
        templates = [t for t in self._workspace.desk.files.templates() if t.offer.side is self._key.side]
        if not templates:
            raise UserError(msg("You have no template for this side. Save an offer as one first."))
        form = Form(self._parent, title, verb)
        return form, form.add(tr("Template"), Choice((template, template.name) for template in templates))

    def take(self, proposal: Proposal) -> None:
        if self._editing.has_draft and proposal.offer != self._editing.assessment.offer:
            text = tr("{offer} has a draft that is not submitted. Replace it?", offer=self._key.label)
            ask(self._parent, text, {tr("Replace the draft"): lambda: self._load(proposal)})
        else:
            self._load(proposal)

    def _load(self, proposal: Proposal) -> None:
        offer, notes = proposal.offer, list[Message]()
        if offer.key != self._key:
            carried = moved(offer, self._profile, self._key.day, self._key.minutes)
            notes = [msg("Copied from {offer}, by clock time.", offer=offer.key.label), *carried.notes]
            offer = carried.offer
        self._editing.load(offer, tr("Load an offer"), proposal.provenance)
        self._loaded(notes)

    def _take_import(self, reading: OfferReading, adding: bool) -> None:
        key, editing = self._key, self._editing
        offer = Offer(key.day, key.side, key.minutes, reading.steps, reading.blocks or ())
        count = len(offer.steps) + len(offer.blocks)
        if adding:
            editing.load(added(editing.whole_offer(), offer), tr("Import a sheet"), editing.draft.provenance)
            done = trn("{count} bid was added to the draft.", "{count} bids were added to the draft.", count)
        else:
            (editing.load_steps if reading.blocks is None else editing.load)(offer, tr("Import a sheet"))
            done = trn("{count} bid was imported.", "{count} bids were imported.", count)
        warnings = (tr("Warning: {text}", text=warning.message) for warning in reading.findings.warnings)
        self._loaded([done, *warnings])
