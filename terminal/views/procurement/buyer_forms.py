"""The dialogs in which a buyer takes her tender from its deadline to the award."""

from collections.abc import Callable
from contextlib import suppress
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from functools import partial

from PySide6.QtWidgets import QLabel, QLineEdit, QWidget

from terminal.desk.reports.wording import money_text, power_text, price_text
from terminal.errors import UserError
from terminal.exchange.api.procurement import tenders as api
from terminal.exchange.api.procurement.tenders import Procurement, ProcurementLot
from terminal.market.amounts import RATE_PLACES
from terminal.market.calendar import ONE_DAY
from terminal.matching.awards import Award
from terminal.matching.procurement.award import ProcurementCall, ProcurementOffer, award_procurement
from terminal.matching.ticks import in_bani, in_kilo, in_lei, in_mega
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.procurement.fields import MomentField
from terminal.views.procurement.wording import heading, quantity_text
from terminal.views.widgets.basics import label
from terminal.views.widgets.dialogs import ask
from terminal.views.widgets.fields import AmountField
from terminal.views.widgets.form import Form

_ROUND = timedelta(hours=1)


def _expected_award(lot: ProcurementLot, quantity: Decimal) -> Award:
    """What the exchange will award for that quantity. The lot lists its opened offers in merit order."""
    offers = [
        ProcurementOffer(
            str(place), each.bidder, Fraction(each.converted_price), in_kilo(each.quantity), each.divisible
        )
        for place, each in enumerate(lot.offers)
        if each.converted_price is not None and not each.refusal
    ]
    ceiling = None if lot.terms.ceiling is None else in_bani(lot.terms.ceiling)
    call = ProcurementCall(in_kilo(quantity), lot.hours, ceiling, 1, open_quantity=lot.terms.quantity is None)
    return award_procurement(call, offers).award


class BuyerForms:
    def __init__(self, parent: QWidget, workspace: Workspace, tender: Procurement) -> None:
        self._parent, self._workspace, self._profile = parent, workspace, workspace.profile
        self._tender = tender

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
            form.fields.addRow(cost := label(look="bold"))
            show_cost = partial(self._show_cost, cost, lot, field)
            field.textChanged.connect(show_cost)
            show_cost()

        form.setMinimumWidth(720)

        def request() -> api.AwardProcurement:
            return api.AwardProcurement(
                self._tender.id, {lot: field.value() for lot, field in fields.items()}
            )

        form.then_send(self._workspace, request)

    def _show_cost(self, line: QLabel, lot: ProcurementLot, quantity: AmountField, *_: object) -> None:
        line.setText("")
        with suppress(UserError):  # it is not filled in yet
            award, currency = _expected_award(lot, quantity.value()), self._profile.currency
            if award.average_price is not None:
                text = tr(
                    "You buy {quantity} at an average of {price}, for {cost} before VAT.",
                    quantity=power_text(in_mega(award.quantity), self._profile),
                    price=price_text(in_lei(award.average_price), currency),
                    cost=money_text(in_lei(award.cost), currency),
                )
                line.setText(text)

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
