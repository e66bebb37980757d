"""Exports an offer as XML for the exchange's portal, for any day, whatever the practice clock says."""

from dataclasses import dataclass, replace
from decimal import Decimal

from PySide6.QtWidgets import QCheckBox, QLineEdit, QSpinBox, QWidget

from terminal.desk.company_files import RememberedAnswers, file_stem
from terminal.desk.desk import Desk
from terminal.desk.offers.portal import block_hours, on_scale
from terminal.desk.offers.warnings import warnings_for_offer
from terminal.desk.prices.sources import library_of
from terminal.desk.reports.day_ahead import totals_text
from terminal.errors import UserError
from terminal.exchange.api.files import offer_file_name
from terminal.exchange.api.offers import GetBiddingPosition
from terminal.market.amounts import RATE_PLACES, checked_rate
from terminal.market.blocks import BlockDefinition
from terminal.market.offer import Offer
from terminal.market.parties import checked_eic, is_practice_eic
from terminal.market.problems import Problem, Rule
from terminal.market.terms import Terms
from terminal.market.validation import check_offer
from terminal.models.tints import Tint
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.widgets.basics import Banner, label
from terminal.views.widgets.dialogs import telling_refusals
from terminal.views.widgets.fields import AmountField
from terminal.views.widgets.form import Form
from terminal.views.widgets.saving import save_as
from terminal.xml.offer_document import MAX_VERSION
from terminal.xml.offer_writer import write_offer


@dataclass(frozen=True, slots=True)
class _Known:
    habits: RememberedAnswers
    terms: Terms  # that the offer was made on
    bank_rate: Decimal | None
    warnings: list[Problem]


def export_offer(
    parent: QWidget, workspace: Workspace, offer: Offer, definitions: tuple[BlockDefinition, ...]
) -> None:
    def gather(desk: Desk) -> _Known:
        rate = library_of(desk.home).rate_for(offer.day, desk.profile) if desk.profile.needs_rate else None
        terms = replace(desk.call(GetBiddingPosition(offer.key)).terms, definitions=definitions)
        # The practice clock says nothing about which day is right on the portal.
        warnings = [w for w in warnings_for_offer(desk, offer, terms) if w.rule is not Rule.WRONG_DAY]
        return _Known(desk.files.habits(), terms, rate.rate if rate else None, warnings)

    workspace.run(parent, gather, lambda known: ExportDialog(parent, workspace, offer, definitions, known))


class ExportDialog(Form):
    def __init__(
        self,
        parent: QWidget,
        workspace: Workspace,
        offer: Offer,
        definitions: tuple[BlockDefinition, ...],
        known: _Known,
    ) -> None:
        introduction = tr(
            "{offer}, as a file to upload on the portal. Exporting submits nothing.", offer=offer.key.label
        )
        super().__init__(parent, tr("Export XML"), tr("Save…"), introduction)
        self._owner, self._workspace, self._offer, self._definitions, self._known = (
            parent,
            workspace,
            offer,
            definitions,
            known,
        )
        profile, habits = workspace.profile, known.habits
        other_day = tr(
            "Check the day: by this computer's date, tomorrow is {day}.", day=workspace.real_tomorrow
        )
        warnings = [other_day] * (offer.day != workspace.real_tomorrow) + [
            str(w.message) for w in known.warnings
        ]
        self.body.insertWidget(1, banner := Banner(Tint.NOTE))
        banner.say("\n".join(tr("Warning: {text}", text=warning) for warning in warnings))
        self.body.insertWidget(1, label(totals_text(offer, known.terms), bold=True, wrap=True))
        self.sender_code = self.add(tr("Sender's EIC"), QLineEdit(habits.sender or workspace.desk.eic))
        if is_practice_eic(self.sender_code.text()):
            self.add(
                "", label(tr("This code is for practice. The portal needs your company's own."), wrap=True)
            )
        self.version = self.add(tr("Version"), QSpinBox(minimum=1, maximum=MAX_VERSION))
        self.version.setValue(habits.export_versions.get(file_stem(offer.key), 0) + 1)
        self.rate = self.add(
            tr("The day's real rate"),
            AmountField(RATE_PLACES, known.bank_rate, tr("Optional; checks the price scale")),
        )
        self.fields.setRowVisible(self.rate, profile.needs_rate)
        prices = {step.price for step in offer.steps} | {block.price for block in offer.blocks}
        self._at_ends = bool(
            profile.needs_rate
            and known.terms.scale
            and prices & {known.terms.scale.low, known.terms.scale.high}
        )
        if self._at_ends:
            text = tr("Some bids are at the scale's ends. With a rate, they move to the ends that it gives.")
            self.add("", label(text, wrap=True))
        self.older_codes = self.add("", QCheckBox(tr("Write the older codes, PT1H and BLB")))
        self.older_codes.setChecked(habits.older_codes)
        self.fields.setRowVisible(self.older_codes, offer.minutes == 60)
        self._hours = block_hours(offer, Terms.standard(profile, offer.day, None, definitions))
        self.same_hours = QCheckBox(tr("The portal has these blocks with the same hours"))
        self.same_hours.setChecked(set(self._hours) <= set(habits.confirmed_blocks))
        if self._hours:
            self.add(tr("Blocks"), label("\n".join(self._hours)))
            self.add("", self.same_hours)
        self.then(self._export)

    def _export(self) -> None:
        workspace, offer, version = self._workspace, self._offer, self.version.value()
        sender, rate, older = (
            checked_eic(self.sender_code.text()),
            self.rate.optional(),
            self.older_codes.isChecked(),
        )
        terms = Terms.standard(
            workspace.profile, offer.day, None if rate is None else checked_rate(rate), self._definitions
        )
        if terms.scale and self._known.terms.scale:
            offer = on_scale(offer, self._known.terms.scale, terms.scale)
        if problems := check_offer(offer, terms):
            raise UserError(problems[0].message)
        if not self.same_hours.isChecked():
            raise UserError(
                msg("The file names its blocks, and the portal supplies the hours. Confirm that they agree.")
            )
        created, hours = workspace.desk.home.clock(), self._hours
        content = write_offer(
            offer, terms.profile, sender=sender, version=version, created=created, older_codes=older
        )

        def remember() -> None:
            with telling_refusals(None), workspace.desk.files.changing_habits() as habits:
                habits.sender, habits.older_codes = sender, older
                habits.export_versions[file_stem(offer.key)] = version
                habits.confirmed_blocks = sorted({*habits.confirmed_blocks, *hours})

        save_as(self._owner, workspace, offer_file_name(offer.key, version), lambda _: content, remember)
