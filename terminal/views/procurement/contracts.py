"""The contracts that tenders have given her."""

from collections.abc import Callable, Sequence
from functools import partial
from operator import attrgetter

from terminal.desk.desk import Desk
from terminal.desk.reports.columns import Column
from terminal.exchange.api.procurement.tenders import ListLotContracts, LotContract, SigningStatus
from terminal.market.offer import Side
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.procurement.seller_forms import decline, sign
from terminal.views.widgets.screens import PlainListScreen


class LotContracts(PlainListScreen[LotContract]):
    title = msg("Tender contracts")
    manual = "reference/procurement.md#the-contracts"
    printable = True

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(
            workspace, tr("No contract yet. The winners of a tender get theirs when it is awarded.")
        )
        self._any_unsigned = self._any_foreign = False
        self.table.identity = lambda contract: contract.id
        if workspace.is_trader:
            to_sign = attrgetter("is_hers_to_sign")
            self.add_row_button(
                tr("Sign the contract…"), partial(sign, self, workspace), to_sign, default=True
            )
            self.add_row_button(tr("Decline to sign…"), partial(decline, self, workspace), to_sign)

    def query(self) -> Callable[[Desk], Sequence[LotContract]]:
        return lambda desk: desk.call(ListLotContracts())

    def rows(self, loaded: Sequence[LotContract]) -> Sequence[LotContract]:
        self._any_unsigned = any(contract.status is SigningStatus.SENT for contract in loaded)
        self._any_foreign = any(contract.currency != self.profile.currency for contract in loaded)
        return loaded

    def show_loaded(self, loaded: Sequence[LotContract]) -> None:
        """A contract that she must sign is selected at once."""
        super().show_loaded(loaded)
        unsigned = [place for place, each in enumerate(self.table.list.items()) if each.is_hers_to_sign]
        if unsigned and self.table.selected() is None:
            self.table.selectRow(unsigned[0])

    def columns(self) -> Sequence[Column[LotContract]]:
        make = self.workspace.columns
        parties: list[Column[LotContract]] = [
            Column(tr("Side"), lambda c: str(c.own_side.label) if c.own_side else ""),
            Column(tr("Other party"), lambda c: c.buyer if c.own_side is Side.SELL else c.seller),
        ]
        if self.workspace.is_operator:
            parties = [Column(tr("Buyer"), lambda c: c.buyer), Column(tr("Seller"), lambda c: c.seller)]
        offered: list[Column[LotContract]] = [
            Column(tr("As offered"), lambda c: c.price),
            Column(tr("Currency"), lambda c: c.currency),
        ]
        return [
            Column(tr("Tender"), lambda c: c.procurement_id),
            Column(tr("Status"), lambda c: str(c.status.label)),
            *parties,
            Column(tr("Product"), lambda c: str(c.terms.label)),
            make.megawatts(tr("Quantity"), lambda c: c.quantity),
            make.price(tr("Price"), lambda c: c.converted_price),
            make.money(tr("Value"), lambda c: c.value),
            *(make.times(tr("Sign by"), lambda c: c.sign_by) if self._any_unsigned else ()),
            *(offered if self._any_foreign else ()),
        ]
