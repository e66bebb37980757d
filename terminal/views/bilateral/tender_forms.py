"""The dialogs that make, change and withdraw offers in bilateral auctions."""

from collections.abc import Callable
from contextlib import suppress
from datetime import timedelta
from decimal import Decimal

from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from terminal.desk.reports.wording import energy_text, money_text, price_text
from terminal.errors import UserError
from terminal.exchange.api.bilateral import auctions as api
from terminal.exchange.api.bilateral.auctions import Tender
from terminal.market.amounts import MONEY_PLACES, grouped
from terminal.market.calendar import instant
from terminal.market.offer import Side
from terminal.market.products import Product
from terminal.market.rules import BilateralRules
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.bilateral.fields import ShapeField, add_product
from terminal.views.bilateral.price_check import PriceCheck, last_base_price
from terminal.views.widgets.basics import label
from terminal.views.widgets.day_field import DayField
from terminal.views.widgets.dialogs import ask
from terminal.views.widgets.fields import AmountField, Choice, TimeField
from terminal.views.widgets.form import Form

_NOTICE = timedelta(days=7)  # so that the month suggested begins after the session


class TenderForms:
    def __init__(self, parent: QWidget, workspace: Workspace) -> None:
        self._parent, self._workspace, self._profile = parent, workspace, workspace.profile

    def publish(self) -> None:
        introduction = tr("The offer is firm and public. Its price includes the injection tariff (TG).")
        form = Form(self._parent, tr("Publish an extended auction"), tr("Publish"), introduction)
        side = form.add(tr("Side"), Choice(((s, s.label) for s in Side), Side.SELL))
        product = add_product(form, self._workspace.today + _NOTICE)
        quantity, price = self._add_quantity(form), self._add_price(form, tr("Price"))
        partial = form.add("", QCheckBox(tr("It may trade in parts")))
        partial.setChecked(True)
        clauses = form.add(tr("Own clauses"), QLineEdit())
        self._add_worth(form, product, quantity, price.value)

        def request() -> api.PublishTender:
            terms = api.TenderTerms(
                product(), side.value(), quantity.value(), partial.isChecked(), clauses.text()
            )
            return api.PublishTender(terms, price.value())

        form.then_send(self._workspace, self._beside_market(form, price).guarding(request))

    def publish_fuel(self) -> None:
        introduction = tr(
            "You supply the fuel, and buy its power from the producer with the lowest equivalent price."
        )
        form = Form(self._parent, tr("Publish a fuel-processing auction"), tr("Publish"), introduction)
        product = add_product(form, self._workspace.today + _NOTICE)
        quantity, ceiling = self._add_quantity(form), self._add_price(form, tr("Price ceiling"))
        kind, fuel_price = form.add(tr("Fuel"), QLineEdit()), self._add_price(form, tr("Fuel price"))
        limit = form.add(f"{tr('Fuel available')} (MWh)", AmountField(1, hint=tr("No limit")))
        self._add_worth(form, product, quantity, ceiling.value, tr("At most"))

        def request() -> api.PublishTender:
            fuel = api.FuelTerms(kind.text(), fuel_price.value(), limit.optional())
            terms = api.TenderTerms(product(), Side.BUY, quantity.value(), partial=False, fuel=fuel)
            return api.PublishTender(terms, ceiling.value())

        form.then_send(self._workspace, self._beside_market(form, ceiling).guarding(request))

    def join(self, tender: Tender) -> None:
        form = self._about(
            tender, tender.terms.side, tr("Join as a co-initiator"), tr("The offer is firm and public.")
        )
        quantity = self._add_quantity(form, tender, fixed=True)
        price = self._add_price(form, tr("Price"))
        self._add_worth(form, lambda: tender.terms.product, quantity, price.value)
        price.setFocus()
        form.then_send(
            self._workspace,
            self._beside_initiator(form, price, tender).guarding(
                lambda: api.JoinTender(tender.id, price.value())
            ),
        )

    def respond(self, tender: Tender) -> None:
        terms, remark = tender.terms, tr("The response is firm, and sealed until the session.")
        form = self._about(tender, terms.side.opposite, tr("Respond"), remark)
        quantity = self._add_quantity(form, tender, fixed=not terms.partial)
        if terms.fuel:
            self._respond_with_fuel(form, tender, terms.fuel, quantity)
            return
        price = self._add_price(form, tr("Price"))
        partial = form.add("", QCheckBox(tr("It may trade in parts")))
        partial.setChecked(terms.partial)
        partial.setEnabled(terms.partial)
        self._add_worth(form, lambda: terms.product, quantity, price.value)
        price.setFocus()
        form.then_send(
            self._workspace,
            self._beside_initiator(form, price, tender).guarding(
                lambda: api.RespondToTender(tender.id, price.value(), quantity.value(), partial.isChecked())
            ),
        )

    def _respond_with_fuel(
        self, form: Form, tender: Tender, fuel: api.FuelTerms, quantity: AmountField
    ) -> None:
        """A tariff is only a part of the price, so it is the equivalent price that is shown and checked."""
        form.add(tr("Fuel price"), label(price_text(fuel.price, self._profile.currency)))
        tariff = self._add_price(form, tr("Tariff"))
        ratio = form.add(tr("Fuel ratio"), AmountField(4, hint=tr("MWh of fuel for each MWh of power")))
        shown, ceiling = form.add(tr("Equivalent price"), label(wrap=True)), tender.offers[0].price
        energy = tender.terms.quantity * tender.terms.product.hours(self._profile.clock)

        def equivalent() -> Decimal:
            return tariff.value() + ratio.value() * fuel.price

        def show() -> None:
            shown.setText("")
            with suppress(UserError):  # it is not filled in yet
                parts = [price_text(equivalent(), self._profile.currency)]
                if equivalent() >= ceiling:
                    parts.append(tr("It is not below the ceiling, so it cannot win."))
                if fuel.limit is not None and ratio.value() * energy > fuel.limit:
                    parts.append(tr("It needs more fuel than there is, so it cannot win."))
                shown.setText("\n".join(parts))

        for field in (tariff, ratio):
            field.textChanged.connect(show)
        self._add_worth(form, lambda: tender.terms.product, quantity, equivalent)
        check = self._beside_initiator(form, tariff, tender)
        check.judge_instead(equivalent, ratio)
        tariff.setFocus()
        form.then_send(
            self._workspace,
            check.guarding(
                lambda: api.RespondToTender(tender.id, tariff.value(), quantity.value(), False, ratio.value())
            ),
        )

    def improve(self, tender: Tender) -> None:
        remark = tr(
            "You may do this once, under seal, by at most {percent} % past the best initiating price.",
            percent=self._profile.market(BilateralRules).improvement_percent,
        )
        form = self._about(tender, tender.terms.side, tr("Improve the price"), remark)
        price = self._add_price(form, tr("Price"))
        price.set_value(tender.own_offer.price if tender.own_offer else None)
        form.then_send(
            self._workspace,
            self._beside_initiator(form, price, tender).guarding(
                lambda: api.ImprovePrice(tender.id, price.value())
            ),
        )

    def withdraw(self, tender: Tender) -> None:
        workspace, command = self._workspace, api.WithdrawFromTender(tender.id)
        ask(self._parent, penalty_warning(workspace), {tr("Withdraw"): lambda: workspace.send(command)})

    def move_session(self, tender: Tender) -> None:
        clock = self._profile.clock
        form = Form(self._parent, tr("Move the session"), tr("Move"), tr("Auction {id}", id=tender.id))
        day = form.add(tr("Day"), DayField(tender.session.astimezone(clock).date()))
        time = form.add(f"{tr('Time')} ({self._profile.clock_name})", TimeField())
        time.set_time(tender.session.astimezone(clock))
        form.then_send(
            self._workspace, lambda: api.MoveSession(tender.id, instant(day.value(), time.value(), clock))
        )

    def run_now(self, tender: Tender) -> None:
        text = tr("Unseal the offers of auction {id}, and run it now?", id=tender.id)
        ask(
            self._parent,
            text,
            {tr("Run the auction"): lambda: self._workspace.send(api.MoveSession(tender.id))},
        )

    def _about(self, tender: Tender, side: Side, title: str, remark: str) -> Form:
        hers = tr("You sell") if side is Side.SELL else tr("You buy")  # the list shows the initiator's side
        heading = f"{tr('Auction {id}', id=tender.id)}. {hers}: {tender.terms.product.label}."
        return Form(self._parent, title, tr("Send"), f"{heading}\n{remark}")

    def _beside_initiator(self, form: Form, price: AmountField, tender: Tender) -> PriceCheck:
        title = tr("The initiator's ceiling") if tender.terms.fuel else tr("The initiator's price")
        check = PriceCheck(form, price, self._profile, title)
        check.compare_with(tender.offers[0].price)
        return check

    def _beside_market(self, form: Form, price: AmountField) -> PriceCheck:
        check = PriceCheck(form, price, self._profile, tr("The last day-ahead base price"))
        self._workspace.run(form, last_base_price, check.compare_with, lambda _: None)
        return check

    def _add_price(self, form: Form, title: str) -> AmountField:
        return form.add(f"{title} ({self._profile.currency}/MWh)", AmountField(MONEY_PLACES))

    def _add_quantity(self, form: Form, tender: Tender | None = None, *, fixed: bool = False) -> AmountField:
        field = AmountField(self._profile.quantity_decimals, tender.terms.quantity if tender else None)
        field.setEnabled(not fixed)
        return form.add(f"{tr('Quantity')} (MW)", field)

    def _add_worth(
        self,
        form: Form,
        product: Callable[[], Product],
        quantity: AmountField,
        price: Callable[[], Decimal],
        title: str = "",
    ) -> None:
        """A slipped decimal shows at once in the total."""
        worth = form.add(title or tr("It commits you to"), label(bold=True))

        def show() -> None:
            worth.setText("")
            with suppress(UserError):  # it is not filled in yet
                energy: Decimal = quantity.value() * product().hours(self._profile.clock)
                worth.setText(
                    f"{energy_text(energy)}, {money_text(energy * price(), self._profile.currency)}"
                )

        for amount in form.findChildren(AmountField):
            amount.textChanged.connect(show)
        for day in form.findChildren(DayField):
            day.day_changed.connect(show)
        for shape in form.findChildren(ShapeField):
            shape.currentTextChanged.connect(show)


def penalty_warning(workspace: Workspace) -> str:
    rules = workspace.profile.market(BilateralRules)
    return tr(
        "This draws a penalty of {amount} {currency}, and suspension from bilateral trading "
        "until {days} days after it is paid.",
        amount=grouped(rules.penalty),
        currency=workspace.profile.currency,
        days=rules.suspension_days,
    )
