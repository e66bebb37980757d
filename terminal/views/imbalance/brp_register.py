"""The TSO's register of balance responsible parties."""

from collections.abc import Callable, Sequence
from decimal import Decimal

from PySide6.QtWidgets import QCheckBox, QLineEdit

from terminal.desk.desk import Desk
from terminal.desk.reports.columns import Column
from terminal.errors import UserError
from terminal.exchange.api.imbalance.responsibility import (
    Activity,
    Brp,
    BrpTerms,
    ListBrps,
    RegisterBrp,
    RevocationGround,
    RevokeBrp,
)
from terminal.exchange.api.interface import TSO
from terminal.market.amounts import MONEY_PLACES, fits
from terminal.models.tints import Tint
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.widgets.fields import AmountField, Choice
from terminal.views.widgets.form import Form
from terminal.views.widgets.screens import PlainListScreen


def _standing(brp: Brp) -> str:
    if brp.terms is None:
        return tr("Not registered")
    if brp.revoked_from:
        return tr("Revoked from {day}", day=brp.revoked_from)
    return tr("Its guarantee is short") if brp.terms.is_short else tr("Registered")


class BrpRegister(PlainListScreen[Brp]):
    title, roles, manual = msg("BRPs"), TSO, "reference/after-trading.md#balance-responsibility"
    opens_on_first_row = True

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, tr("The operator has registered no participant yet."))
        self.table.identity = lambda brp: brp.participant
        self.table.list.tint = lambda brp: Tint.NOTE.colour if not brp.terms or brp.terms.is_short else None
        self.add_row_button(tr("Register or change…"), self._register, default=True)
        self.add_row_button(tr("Revoke…"), self._revoke, lambda brp: brp.terms is not None)

    def query(self) -> Callable[[Desk], Sequence[Brp]]:
        return lambda desk: desk.call(ListBrps())

    def columns(self) -> Sequence[Column[Brp]]:
        make = self.workspace.columns
        return [
            Column(tr("Participant"), lambda brp: brp.company),
            Column(tr("EIC"), lambda brp: brp.participant),
            Column(tr("Status"), _standing),
            make.money(tr("Guarantee lodged"), lambda brp: brp.terms and brp.terms.guarantee_lodged),
            make.money(tr("Guarantee required"), lambda brp: brp.terms and brp.terms.guarantee_required),
            Column(tr("Members"), lambda brp: brp.members or None),
            Column(tr("Leader"), lambda brp: brp.leader),
            Column(
                tr("Activities"),
                lambda brp: ", ".join(str(a.label) for a in brp.terms.activities) if brp.terms else "",
            ),
        ]

    def _register(self, brp: Brp) -> None:
        old, currency = brp.terms or BrpTerms("", ()), self.profile.currency
        form = Form(self, tr("Balance responsible party"), tr("Register"), f"{brp.company} {brp.participant}")
        contract = form.add(tr("Contract"), QLineEdit(old.contract))
        boxes = {
            activity: form.add("" if number else tr("Activities"), QCheckBox(str(activity.label)))
            for number, activity in enumerate(Activity)
        }
        for activity, box in boxes.items():
            box.setChecked(activity in old.activities)
            box.setAccessibleName(box.text())
        required, lodged = (
            form.add(f"{title} ({currency})", AmountField(MONEY_PLACES, amount))
            for title, amount in (
                (tr("Guarantee required"), old.guarantee_required),
                (tr("Guarantee lodged"), old.guarantee_lodged),
            )
        )
        limit = None if old.most_members is None else Decimal(old.most_members)
        most = form.add(tr("Limit on its group's members"), AmountField(0, limit, tr("No limit")))
        there = form.add("", QCheckBox(tr("It is in Transnistria")))
        there.setChecked(old.in_transnistria)
        lifting = form.add("", QCheckBox(tr("Lift its revocation")))
        form.fields.setRowVisible(lifting, brp.revoked_from is not None)

        def command() -> RegisterBrp:
            if (members := most.optional()) is not None and not fits(members, 0):
                raise UserError(msg("The limit on members must be a whole number."))
            terms = BrpTerms(
                contract.text(),
                tuple(activity for activity, box in boxes.items() if box.isChecked()),
                required.value(),
                lodged.value(),
                None if members is None else int(members),
                there.isChecked(),
            )
            return RegisterBrp(brp.participant, terms, lifting.isChecked())

        form.then_send(self.workspace, command)

    def _revoke(self, brp: Brp) -> None:
        introduction = tr(
            "{name} loses its right to bid, and its group ends. "
            "This applies from next month, or at once if its licence was withdrawn.",
            name=brp.company,
        )
        form = Form(self, tr("Revoke the BRP"), tr("Revoke"), introduction)
        ground = form.add(tr("Ground"), Choice((each, each.label) for each in RevocationGround))
        reason = form.add(tr("Reason"), QLineEdit())
        form.then_send(self.workspace, lambda: RevokeBrp(brp.participant, ground.value(), reason.text()))
