"""The register of units, with the forms that qualify, suspend and price them."""

from collections.abc import Callable, Sequence
from datetime import timedelta
from decimal import Decimal
from functools import partial

from PySide6.QtWidgets import QCheckBox, QLineEdit

from terminal.desk.desk import Desk
from terminal.desk.reports.columns import Column
from terminal.exchange.api.balancing.units import (
    FixedPrices,
    ListBalancingUnits,
    Qualification,
    QualifyUnit,
    RegisteredUnit,
    RequalifyUnit,
    SetUnitStanding,
    SubmitFixedOffer,
    UnitStanding,
)
from terminal.market.amounts import MONEY_PLACES
from terminal.matching.balancing.units import BalancingProduct, BalancingUnitKind
from terminal.matching.ticks import ENERGY_PLACES
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.balancing.bidding import then_sign_and_send
from terminal.views.balancing.offers import open_unit_offer
from terminal.views.balancing.screens import BalancingScreen
from terminal.views.widgets.day_field import DayField
from terminal.views.widgets.fields import AmountField, Choice
from terminal.views.widgets.form import Form
from terminal.views.widgets.screens import ParticipantChoice

_WEEK = timedelta(days=7)


def _may_qualify(workspace: Workspace) -> bool:
    has_balancing = workspace.profile.after_trading is not None
    return workspace.is_tso or (has_balancing and workspace.info.practice and workspace.is_trader)


def _is_changeable(unit: RegisteredUnit) -> bool:
    return not unit.simulated and unit.standing is not UnitStanding.REVOKED


class BalancingUnits(BalancingScreen[Sequence[RegisteredUnit], RegisteredUnit]):
    title, manual = msg("Units"), "reference/balancing.md#units"
    opens_on_first_row = True

    @classmethod
    def is_offered(cls, workspace: Workspace) -> bool:
        """In practice she needs it before she has a unit, to get one."""
        return _may_qualify(workspace) or super().is_offered(workspace)

    def __init__(self, workspace: Workspace) -> None:
        empty = tr("No unit is qualified yet. A qualified unit offers the TSO balancing energy and reserves.")
        super().__init__(workspace, empty)
        self.table.identity = lambda unit: unit.code
        if _may_qualify(workspace):
            qualify = partial(self._qualify, None)
            self.add_button(tr("Qualify a unit…"), qualify, "plus", main=workspace.is_tso)
        if workspace.is_trader:
            self.add_row_button(tr("Daily offer"), self._open_daily_offer, default=True)
        if _may_qualify(workspace):
            self.add_row_button(tr("Change…"), lambda unit: self._qualify(unit.qualification), _is_changeable)
        if workspace.is_tso:
            self.add_row_button(tr("Standing…"), self._set_standing, _is_changeable)
        if workspace.is_trader:
            self.add_row_button(
                tr("Fixed offer…"),
                self._offer_fixed,
                lambda unit: _is_changeable(unit) and not unit.qualification.intermittent,
            )

    def query(self) -> Callable[[Desk], Sequence[RegisteredUnit]]:
        return lambda desk: desk.call(ListBalancingUnits())

    def rows(self, loaded: Sequence[RegisteredUnit]) -> Sequence[RegisteredUnit]:
        return loaded

    def columns(self) -> Sequence[Column[RegisteredUnit]]:
        make = self.workspace.columns

        def limit(product: BalancingProduct) -> Column[RegisteredUnit]:
            return make.megawatts(product.label, lambda unit: unit.qualification.limits.get(product))

        return [
            Column(tr("Unit"), lambda unit: unit.code),
            Column(tr("Company"), lambda unit: unit.company)
            if self.workspace.is_tso
            else Column(tr("Name"), lambda unit: unit.qualification.name),
            Column(tr("Kind"), _kind_text),
            Column(tr("Standing"), _standing_text),
            make.megawatts(tr("Capacity"), lambda unit: unit.qualification.capacity),
            make.megawatts(tr("Minimum"), lambda unit: unit.qualification.minimum),
            *map(limit, BalancingProduct),
            Column(tr("Fixed offer"), _fixed_text),
        ]

    def _open_daily_offer(self, unit: RegisteredUnit) -> None:
        open_unit_offer(self, self.workspace, unit.code)

    def _qualify(self, old: Qualification | None) -> None:
        introduction = tr(
            "A limit is the MW that the unit can give upward or downward as automatic reserve (aFRR), "
            "manual reserve (mFRR) or replacement reserve (RR). Leave it empty for a product that the unit "
            "cannot give."
        )
        if not self.workspace.is_tso:
            introduction += " " + tr("The simulated TSO agrees at once.")
        form = Form(self, tr("Change the unit") if old else tr("Qualify a unit"), tr("Save"), introduction)
        is_for_another = self.workspace.is_tso and not old
        owner = form.add(tr("Participant"), ParticipantChoice(self.workspace)) if is_for_another else None
        code = form.add(tr("Code"), QLineEdit(old.code if old else "", placeholderText="CET-1"))
        name = form.add(tr("Name"), QLineEdit(old.name if old else ""))
        kind = form.add(
            tr("Kind"), Choice([(each, each.label) for each in BalancingUnitKind], old and old.kind)
        )
        weather = form.add("", QCheckBox(tr("It is wind or solar")))
        weather.setChecked(bool(old and old.intermittent))

        def megawatts(title: str, value: Decimal | None) -> AmountField:
            return form.add(f"{title} (MW)", AmountField(ENERGY_PLACES, value))

        capacity = megawatts(tr("Capacity"), old.capacity if old else None)
        minimum = megawatts(tr("Technical minimum"), old.minimum if old else Decimal(0))
        limits = {
            product: megawatts(
                tr("{product} limit", product=product.label), old.limits.get(product) if old else None
            )
            for product in BalancingProduct
        }
        for fixed in (code, kind):
            fixed.setEnabled(not old)

        def command() -> QualifyUnit | RequalifyUnit:
            given = {product: limit for product, field in limits.items() if (limit := field.optional())}
            figures = capacity.value(), minimum.value()
            terms = Qualification(
                code.text(), name.text(), kind.value(), *figures, given, weather.isChecked()
            )
            return RequalifyUnit(terms) if old else QualifyUnit(terms, owner.value() if owner else None)

        form.then_send(self.workspace, command)

    def _set_standing(self, unit: RegisteredUnit) -> None:
        introduction = tr(
            "A suspended unit is not activated. A revoked one still obeys, unpaid, and revoking is final."
        )
        form = Form(self, tr("Standing of {unit}", unit=unit.code), tr("Save"), introduction)
        standing = form.add(
            tr("Standing"), Choice([(each, each.label) for each in UnitStanding], unit.standing)
        )
        until = form.add(tr("Last day"), DayField(unit.suspended_until or self.workspace.today + _WEEK))
        reason = form.add(tr("Reason"), QLineEdit())

        def follow() -> None:
            until.setEnabled(standing.value() is UnitStanding.SUSPENDED)

        standing.currentIndexChanged.connect(follow)
        follow()
        form.then_send(
            self.workspace, lambda: SetUnitStanding(unit.code, standing.value(), reason.text(), until.value())
        )

    def _offer_fixed(self, unit: RegisteredUnit) -> None:
        introduction = tr(
            "A fixed offer is sent a week ahead, and stands until you replace it. "
            "Without one, a start-up is free and the unit gives no hot reserve."
        )
        form = Form(self, tr("Fixed offer of {unit}", unit=unit.code), tr("Submit"), introduction)
        last, currency = next(reversed(unit.fixed_offers), None), self.profile.currency
        start_up = form.add(
            f"{tr('Start-up')} ({currency})", AmountField(MONEY_PLACES, last.start_up if last else None)
        )
        hot = form.add(
            f"{tr('Hot reserve')} ({currency}/h)",
            AmountField(MONEY_PLACES, last.hot_reserve if last else None),
        )
        first_day = form.add(tr("First day"), DayField(self.workspace.today + _WEEK))
        then_sign_and_send(
            form,
            self.workspace,
            lambda: SubmitFixedOffer(
                unit.code, FixedPrices(first_day.value(), start_up.value(), hot.value())
            ),
        )


def _kind_text(unit: RegisteredUnit) -> str:
    return tr("Wind or solar") if unit.qualification.intermittent else str(unit.qualification.kind.label)


def _standing_text(unit: RegisteredUnit) -> str:
    if unit.suspended_until:
        return tr("Suspended through {until}", until=unit.suspended_until)
    return str(unit.standing.label)


def _fixed_text(unit: RegisteredUnit) -> str:
    return "; ".join(
        tr(
            "From {day}: start-up {start_up}, hot reserve {hot_reserve} an hour",
            day=prices.first_day,
            start_up=prices.start_up,
            hot_reserve=prices.hot_reserve,
        )
        for prices in unit.fixed_offers
    )
