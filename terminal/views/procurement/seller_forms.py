"""The dialogs in which a seller applies, bids, lowers a price and signs."""

from contextlib import suppress
from decimal import Decimal

from PySide6.QtWidgets import QLineEdit, QPlainTextEdit, QWidget

from terminal.desk.reports.wording import energy_text, money_text, power_text, price_text
from terminal.errors import UserError
from terminal.exchange.api.procurement import tenders as api
from terminal.exchange.api.procurement.qualification import ApplyToQualify
from terminal.exchange.api.procurement.tenders import LotContract, LotOffer, Procurement, ProcurementLot
from terminal.market.amounts import MONEY_PLACES
from terminal.market.rules import ProcurementRules
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.bilateral.price_check import PriceCheck, last_base_price
from terminal.views.procurement.wording import heading, quantity_text, winning_prices_text
from terminal.views.widgets.basics import label
from terminal.views.widgets.dialogs import ask
from terminal.views.widgets.fields import AmountField, Choice, tick_box
from terminal.views.widgets.form import Form


def apply_to(parent: QWidget, workspace: Workspace, buyer: str, name: str) -> None:
    introduction = tr(
        "Once {name} has qualified you, you can bid in its tenders that are launched at least {days} days "
        "from today. Say how you meet its criteria, and send your papers to it directly.",
        name=name,
        days=workspace.profile.market(ProcurementRules).qualifying_days,
    )
    form = Form(parent, tr("Apply to qualify"), tr("Send"), introduction)
    statement = form.add(tr("Statement"), QPlainTextEdit(tabChangesFocus=True))
    form.then_send(workspace, lambda: ApplyToQualify(buyer, statement.toPlainText()))


class OfferForms:
    def __init__(
        self, parent: QWidget, workspace: Workspace, tender: Procurement, lot: ProcurementLot
    ) -> None:
        self._parent, self._workspace, self._profile = parent, workspace, workspace.profile
        self._tender, self._lot = tender, lot

    def send(self, old: LotOffer | None = None) -> None:
        profile, lot, home = self._profile, self._lot, self._profile.currency
        remark = tr("The offer is sealed. It is firm from the deadline, and until then you can change it.")
        form = self._form(tr("Replace the offer") if old else tr("Send an offer"), remark)
        price = form.add(tr("Price for one MWh"), AmountField(MONEY_PLACES, old.price if old else None))
        codes = [(code, code) for code in (home, *self._tender.terms.currencies)]
        currency = form.add(tr("Currency"), Choice(codes, old.currency if old else home))
        quantity = form.add(
            f"{tr('Quantity')} (MW)", AmountField(profile.quantity_decimals, old.quantity if old else None)
        )
        divisible = form.add("", tick_box(tr("It may trade in parts"), ticked=not old or old.divisible))
        source = form.add(tr("Source of the energy"), QLineEdit(old.source if old else ""))
        worth = form.add(tr("If it all wins"), label(look="bold"))
        check = self._price_check(form, price, tr("The last day-ahead base price"))
        reference: Decimal | None = None

        def show() -> None:
            """A slipped decimal shows at once in the total."""
            check.compare_with(reference if currency.value() == home else None)
            worth.setText("–")
            with suppress(UserError):  # it is not filled in yet
                energy = quantity.value() * lot.hours
                worth.setText(
                    f"{energy_text(energy)}, {money_text(energy * price.value(), currency.value())}"
                )

        def learn(base_price: Decimal | None) -> None:
            nonlocal reference
            reference = base_price
            show()

        def request() -> api.SubmitLotOffer:
            if (
                currency.value() == home
                and lot.terms.ceiling is not None
                and price.value() > lot.terms.ceiling
            ):
                raise UserError(
                    msg("The price is above the ceiling, so the offer would be refused at the opening.")
                )
            figures = price.value(), quantity.value(), currency.value()
            return api.SubmitLotOffer(
                lot.id, *figures, divisible.isChecked(), source.text(), old.number if old else None
            )

        for changed in (price.textChanged, quantity.textChanged, currency.currentIndexChanged):
            changed.connect(show)
        show()
        self._workspace.run(form, last_base_price, learn, lambda _: None)
        form.then_send(self._workspace, check.guarding(request))

    def withdraw(self, offer: LotOffer) -> None:
        request = api.WithdrawLotOffer(self._lot.id, offer.number)
        text = tr("Withdraw offer {number}? You can send another until the deadline.", number=offer.number)
        ask(self._parent, text, {tr("Withdraw"): lambda: self._workspace.send(request)})

    def lower(self, offer: LotOffer) -> None:
        remark = f"{winning_prices_text(self._lot, self._profile.currency)} {tr('A lower price is firm.')}"
        form = self._form(tr("Lower the price"), remark)
        price = form.add(f"{tr('Price')} ({offer.currency}/MWh)", AmountField(MONEY_PLACES, offer.price))
        price.selectAll()
        check = self._price_check(form, price, tr("Your price so far"))
        check.compare_with(offer.price, offer.currency)
        request = check.guarding(lambda: api.LowerLotPrice(self._lot.id, offer.number, price.value()))
        form.then_send(self._workspace, request)

    def _form(self, title: str, remark: str) -> Form:
        terms = self._lot.terms
        about = [str(terms.label), quantity_text(terms)]
        if terms.ceiling is not None:
            about.append(tr("ceiling {price}", price=price_text(terms.ceiling, self._profile.currency)))
        return Form(
            self._parent, title, tr("Send"), "\n".join((heading(self._tender), " · ".join(about), remark))
        )

    def _price_check(self, form: Form, price: AmountField, title: str) -> PriceCheck:
        return PriceCheck(form, price, self._profile, title, self._profile.market(ProcurementRules).far_price)


def sign(parent: QWidget, workspace: Workspace, contract: LotContract) -> None:
    text = tr(
        "Sign the sale to {buyer}?\n\n{product}: {quantity} at {price}, worth {value} before VAT. "
        "It is firm, and counts in your position at once.",
        buyer=contract.buyer,
        product=contract.terms.label,
        quantity=power_text(contract.quantity, workspace.profile),
        price=price_text(contract.price, contract.currency),
        value=money_text(contract.value, workspace.profile.currency),
    )
    ask(parent, text, {tr("Sign"): lambda: workspace.send(api.SignLotContract(contract.id))})


def decline(parent: QWidget, workspace: Workspace, contract: LotContract) -> None:
    remark = tr("The buyer may then award this to others, and leave out all your offers for the product.")
    form = Form(parent, tr("Decline to sign"), tr("Decline to sign"), f"{contract.terms.label}\n{remark}")
    reason = form.add(tr("Reason"), QLineEdit())
    form.then_send(workspace, lambda: api.DeclineLotContract(contract.id, reason.text()))
