"""Every product of the recent tenders, above the selected one's card."""

from collections.abc import Callable, Sequence
from datetime import timedelta

from terminal.desk.desk import Desk
from terminal.desk.reports.columns import Column
from terminal.exchange.api.imbalance.responsibility import Activity
from terminal.exchange.api.interface import READERS, TSO
from terminal.exchange.api.participants import Entitlement
from terminal.exchange.api.procurement.qualification import ListQualifications
from terminal.exchange.api.procurement.tenders import ListLotContracts, ListProcurements
from terminal.exchange.api.rehearsing import RehearseAs
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.procurement.call_form import CallForm
from terminal.views.procurement.lot_card import LotCard, stage_of
from terminal.views.procurement.next_steps import LotInView
from terminal.views.procurement.wording import quantity_text
from terminal.views.widgets.dialogs import ask
from terminal.views.widgets.screens import ListScreen

_YEAR = timedelta(days=366)


class ProcurementScreen(ListScreen[Sequence[LotInView], LotInView]):
    title = msg("Tenders")
    roles = READERS | TSO

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(
            workspace, tr("No tender has been called. Regulated suppliers and network operators call them.")
        )
        self._recent = self.add_choice(
            tr("Published"), [(True, tr("In the last year")), (False, tr("At any time"))]
        )
        self.table.identity = lambda item: item.lot.id
        self.card = LotCard(workspace)
        self.splitter.addWidget(self.card)
        self.splitter.setSizes([3400, 6600])
        self.table.selected_changed.connect(lambda: self.card.show_item(self.table.selected()))
        self._call = self.add_button(tr("Call a tender…"), self._call_a_tender, "plus")
        self._call.hide()
        self._newest_own = 0

    def query(self) -> Callable[[Desk], Sequence[LotInView]]:
        request = ListProcurements(self.workspace.today - _YEAR if self._recent.value() else None)
        has_company = self.workspace.desk.role.has_company

        def load(desk: Desk) -> list[LotInView]:
            tenders = desk.call(request)
            applications = desk.call(ListQualifications()) if has_company else []
            own = {entry.buyer: entry for entry in applications if entry.seller == desk.eic}
            contracts = desk.call(ListLotContracts()) if has_company else []
            return [
                LotInView(
                    tender, lot, own.get(tender.buyer), tuple(c for c in contracts if c.lot_id == lot.id)
                )
                for tender in tenders
                for lot in tender.lots
            ]

        return load

    def rows(self, loaded: Sequence[LotInView]) -> Sequence[LotInView]:
        workspace = self.workspace
        self._call.setVisible(workspace.is_trader and (self._is_buyer() or workspace.owns_the_practice))
        return loaded

    def show_loaded(self, loaded: Sequence[LotInView]) -> None:
        """A tender that she has just called comes into view."""
        super().show_loaded(loaded)
        items = self.table.list.items()
        newest = max((item.tender.id for item in items if item.tender.own), default=0)
        if newest > self._newest_own:
            self.table.selectRow([item.tender.id for item in items].index(newest))
        self.table.select_first()
        self._newest_own = max(newest, self._newest_own)

    def columns(self) -> Sequence[Column[LotInView]]:
        make = self.workspace.columns
        return [
            Column(tr("Tender"), lambda item: item.tender.id),
            Column(tr("Stage"), lambda item: str(stage_of(item).label)),
            Column(tr("Buyer"), lambda item: item.tender.buyer_name),
            Column(tr("Product"), lambda item: str(item.lot.terms.label)),
            Column(tr("Quantity"), lambda item: quantity_text(item.lot.terms)),
            make.price(tr("Ceiling"), lambda item: item.lot.terms.ceiling),
            make.megawatts(tr("Contracted"), lambda item: item.lot.contracted),
            make.price(tr("Average"), lambda item: item.lot.average_price),
        ]

    def _is_buyer(self) -> bool:
        return Entitlement.PROCUREMENT in self.workspace.overview.entitlements

    def _call_a_tender(self) -> None:
        workspace = self.workspace
        if self._is_buyer():
            CallForm(self, workspace)
            return

        def become_one() -> None:
            request = RehearseAs(Activity.REGULATED_SUPPLIER)
            workspace.change(self, lambda desk: desk.call(request), lambda _: CallForm(self, workspace))

        text = tr(
            "Only regulated suppliers and network operators call tenders. For practice, your company "
            "can be one."
        )
        ask(self, text, {tr("Rehearse as a regulated supplier"): become_one})
