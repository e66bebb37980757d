"""The dialogs in which a buyer takes her tender from its deadline to the award."""

from collections.abc import Callable
from datetime import timedelta
from decimal import Decimal

from PySide6.QtWidgets import QLineEdit, QWidget

from terminal.desk.reports.wording import power_text
from terminal.exchange.api.procurement import tenders as api
from terminal.exchange.api.procurement.tenders import Procurement, ProcurementLot
from terminal.market.amounts import RATE_PLACES
from terminal.market.calendar import ONE_DAY
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.procurement.fields import MomentField
from terminal.views.procurement.wording import heading, quantity_text
from terminal.views.widgets.basics import label
from terminal.views.widgets.dialogs import ask
from terminal.views.widgets.fields import AmountField
from terminal.views.widgets.form import Form

_ROUND = timedelta(hours=1)


class BuyerForms:
    def __init__(self, parent: QWidget, workspace: Workspace, tender: Procurement) -> None:
        self._parent, self._workspace, self._profile, self._tender = (
            parent,
            workspace,
            workspace.profile,
            tender,
        )

    def extend(self) -> None:
        form = self._form(
            tr("Extend the deadline"), tr("Extend"), tr("Offers that were sent stand, and stay sealed.")
        )
        later = max(self._tender.terms.deadline, self._workspace.overview.now) + ONE_DAY
        deadline = form.add(tr("Deadline"), MomentField(tr("Deadline"), self._profile, later))
        form.then_send(self._workspace, lambda: api.ExtendProcurement(self._tender.id, deadline.value()))

    def cancel(self) -> None:
        remark = tr("This cancels all of its products, for good. The reason is public.")
        form = self._form(tr("Cancel the tender"), tr("Cancel the tender"), remark)
        reason = form.add(tr("Reason"), QLineEdit())
        form.then_send(self._workspace, lambda: api.CancelProcurement(self._tender.id, reason.text()))

    def open_offers(self) -> None:
        remark = tr("After this the deadline can no longer be extended.")
        if self._tender.terms.currencies:
            remark += " " + tr("Enter today's official rates of the National Bank. They are made public.")
        form = self._form(tr("Open the offers"), tr("Open the offers"), remark)
        rates = self._add_rates(form)
        form.then_send(self._workspace, lambda: api.OpenProcurement(self._tender.id, rates()))

    def correct_rates(self) -> None:
        form = self._form(tr("Correct the rates"), tr("Correct"), tr("The offers are ranked anew."))
        rates = self._add_rates(form)
        form.then_send(self._workspace, lambda: api.CorrectProcurementRates(self._tender.id, rates()))

    def start_round(self) -> None:
        remark = tr(
            "Bidders see the winning prices, without names, and may lower their own. There is one round."
        )
        form = self._form(tr("Hold an open round"), tr("Start the round"), remark)
        field = MomentField(tr("It closes"), self._profile, self._workspace.overview.now + _ROUND)
        closes = form.add(tr("It closes"), field)
        form.then_send(self._workspace, lambda: api.StartOpenRound(self._tender.id, closes.value()))

    def award(self) -> None:
        remark = tr(
            "The cheapest offers win, each at its own price. Sending their contracts is your signature."
        )
        form, fields = self._form(tr("Award the tender"), tr("Award"), remark), {}
        for lot in (lot for lot in self._tender.lots if not lot.failure):
            terms = lot.terms
            field = AmountField(self._profile.quantity_decimals, terms.quantity)
            field.setEnabled(bool(terms.step) or terms.quantity is None)
            fields[lot.id] = form.add(f"{terms.label} (MW)", field)
            valid = sum((offer.quantity for offer in lot.offers if not offer.refusal), Decimal(0))
            offered = tr("Valid offers: {quantity}", quantity=power_text(valid, self._profile))
            form.add("", label(f"{quantity_text(terms)} · {offered}", "quiet"))

        def request() -> api.AwardProcurement:
            return api.AwardProcurement(
                self._tender.id, {lot: field.value() for lot, field in fields.items()}
            )

        form.then_send(self._workspace, request)

    def rerun(self, lot: ProcurementLot) -> None:
        text = tr(
            "Award what was not signed for to the next offers? Sending their contracts is your signature."
        )
        ask(
            self._parent,
            text,
            {tr("Rerun the award"): lambda: self._workspace.send(api.RerunLotAward(lot.id))},
        )

    def _form(self, title: str, verb: str, remark: str) -> Form:
        return Form(self._parent, title, verb, f"{heading(self._tender)}\n{remark}")

    def _add_rates(self, form: Form) -> Callable[[], dict[str, Decimal]]:
        fields = {
            code: form.add(
                f"{tr('Rate')} ({self._profile.currency}/{code})",
                AmountField(RATE_PLACES, self._tender.rates.get(code)),
            )
            for code in self._tender.terms.currencies
        }
        return lambda: {code: field.value() for code, field in fields.items()}
