"""Her standing with each buyer and, if she buys, the sellers who have applied to her."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtWidgets import QLineEdit

from terminal.desk.desk import Desk
from terminal.desk.reports.columns import Column
from terminal.exchange.api.procurement.qualification import (
    DecideQualification,
    ListProcurementBuyers,
    ListQualifications,
    ProcurementBuyer,
    QualificationStatus,
    SellerQualification,
)
from terminal.market.products import months_later
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.procurement.seller_forms import apply_to
from terminal.views.widgets.form import Form
from terminal.views.widgets.screens import ListScreen


class _Standing(NamedTuple):
    buyer: ProcurementBuyer
    entry: SellerQualification | None  # None: she has not applied

    @property
    def status(self) -> QualificationStatus | None:
        return self.entry.status if self.entry else None


_Loaded = tuple[list[ProcurementBuyer], list[SellerQualification]]


class QualificationScreen(ListScreen[_Loaded, _Standing]):
    title = msg("Qualification")
    opens_on_first_row = True
    manual = "reference/procurement.md#qualifying"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, tr("There is no buyer to apply to, and nobody has applied to you."))
        self.table.identity = lambda row: (
            row.buyer.eic,
            row.entry.seller if row.entry else self.workspace.desk.eic,
        )
        self.add_details(_describe)
        if workspace.is_trader:
            self.add_row_button(tr("Apply to qualify…"), self._apply, self._can_apply, default=True)
        self._has_buyers_buttons = False

    def _add_buyers_buttons(self) -> None:
        applied, qualified = QualificationStatus.APPLIED, QualificationStatus.QUALIFIED
        self.add_row_button(tr("Qualify the seller"), self._qualify, self._is_hers_with(applied))
        self.add_row_button(tr("Refuse or exclude…"), self._refuse, self._is_hers_with(applied, qualified))
        self._has_buyers_buttons = True

    def query(self) -> Callable[[Desk], _Loaded]:
        return lambda desk: (desk.call(ListProcurementBuyers()), desk.call(ListQualifications()))

    def rows(self, loaded: _Loaded) -> Sequence[_Standing]:
        (buyers, entries), own, rows = loaded, self.workspace.desk.eic, []
        for buyer in buyers:
            theirs = [_Standing(buyer, entry) for entry in entries if entry.buyer == buyer.eic]
            rows += theirs or ([] if buyer.eic == own else [_Standing(buyer, None)])
            if buyer.eic == own:
                self.say(_yearly_duty(buyer))
                if self.workspace.is_trader and not self._has_buyers_buttons:
                    self._add_buyers_buttons()
        return rows

    def columns(self) -> Sequence[Column[_Standing]]:
        def is_qualified(row: _Standing) -> bool:
            return row.status is QualificationStatus.QUALIFIED

        return [
            Column(tr("Buyer"), lambda row: row.buyer.name),
            Column(
                tr("Seller"),
                lambda row: row.entry.seller_name if row.entry else self.workspace.overview.company,
            ),
            Column(tr("Applied on"), lambda row: row.entry.applied if row.entry else None),
            Column(
                tr("For tenders launched from"),
                lambda row: row.entry.bids_from if row.entry and is_qualified(row) else None,
            ),
            Column(tr("Status"), lambda row: str(row.status.label) if row.status else tr("No application")),
        ]

    def _can_apply(self, row: _Standing) -> bool:
        return row.buyer.eic != self.workspace.desk.eic and row.status is not QualificationStatus.QUALIFIED

    def _is_hers_with(self, *statuses: QualificationStatus) -> Callable[[_Standing], bool]:
        return lambda row: row.buyer.eic == self.workspace.desk.eic and row.status in statuses

    def _apply(self, row: _Standing) -> None:
        apply_to(self, self.workspace, row.buyer.eic, row.buyer.name)

    def _qualify(self, row: _Standing) -> None:
        if row.entry:
            self.workspace.send(DecideQualification(row.entry.seller, qualified=True))

    def _refuse(self, row: _Standing) -> None:
        if entry := row.entry:
            remark = tr(
                "{name} is told the reason. Its offers in your tenders will not count.",
                name=entry.seller_name,
            )
            form = Form(self, tr("Refuse or exclude"), tr("Send"), remark)
            reason = form.add(tr("Reason"), QLineEdit())
            form.then_send(self.workspace, lambda: DecideQualification(entry.seller, False, reason.text()))


def _yearly_duty(buyer: ProcurementBuyer) -> str:
    if buyer.last_tender is None:
        return tr("You must call a tender at least once a year, and have called none here.")
    return tr(
        "You must call a tender at least once a year, so the next by {day}.",
        day=months_later(buyer.last_tender, 12),
    )


def _describe(row: _Standing) -> str:
    lines = [
        tr(
            "Qualified with {name}: {sellers}",
            name=row.buyer.name,
            sellers=", ".join(row.buyer.qualified) or "–",
        )
    ]
    if row.entry:
        lines.append(f"{tr('Statement')}: {row.entry.statement}")
    if row.entry and row.entry.answer:
        lines.append(f"{tr('Answer')}: {row.entry.answer}")
    return "\n".join(lines)
