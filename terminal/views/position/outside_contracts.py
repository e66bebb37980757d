"""Contracts that she made elsewhere, kept on this computer for her position."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QLineEdit

from terminal.desk.desk import Desk
from terminal.desk.exchange_files import OutsideContract
from terminal.desk.reports import bilateral
from terminal.desk.reports.columns import Column
from terminal.errors import UserError
from terminal.exchange.api.interface import TRADERS
from terminal.market.amounts import fits
from terminal.market.offer import Side
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.bilateral.fields import add_product
from terminal.views.widgets.dialogs import ask
from terminal.views.widgets.fields import AmountField, Choice
from terminal.views.widgets.form import Form
from terminal.views.widgets.screens import PlainListScreen


class OutsideContracts(PlainListScreen[OutsideContract]):
    title = msg("Contracts made elsewhere")
    roles = TRADERS

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(
            workspace,
            tr("Add the contracts that this exchange does not know, so that your position counts them."),
        )
        self.add_button(tr("Add…"), self._add)
        self.add_row_button(tr("Delete…"), self._delete)

    def query(self) -> Callable[[Desk], Sequence[OutsideContract]]:
        return lambda desk: desk.exchange_files.outside_contracts()

    def columns(self) -> Sequence[Column[OutsideContract]]:
        return [
            Column(tr("Reference"), lambda contract: contract.reference),
            Column(tr("Side"), lambda contract: str(contract.side.label)),
            *bilateral.product_columns(self.workspace.columns, lambda c: c.product, lambda c: c.quantity),
        ]

    def _add(self) -> None:
        profile, files = self.profile, self.workspace.desk.exchange_files
        introduction = tr("It stays on this computer. Its hours are {clock}.", clock=profile.clock_name)
        form = Form(self, tr("Add a contract"), tr("Save"), introduction)
        reference = form.add(tr("Reference"), QLineEdit())
        side = form.add(tr("Side"), Choice(((s, s.label) for s in Side), Side.SELL))
        product = add_product(form, self.workspace.today)
        quantity = form.add(f"{tr('Quantity')} (MW)", AmountField(profile.quantity_decimals))

        def prepare() -> Callable[[], None]:
            contract = OutsideContract(reference.text().strip(), side.value(), product(), quantity.value())
            contract.product.check(profile.clock)
            if not (
                0 < contract.quantity <= profile.volume_limit
                and fits(contract.quantity, profile.quantity_decimals)
            ):
                raise UserError(
                    msg(
                        "A quantity is up to {most} MW, in steps of {tick}.",
                        most=profile.volume_limit,
                        tick=profile.quantity_tick,
                    )
                )
            return lambda: files.keep_outside_contracts([*files.outside_contracts(), contract])

        form.then_run(self.workspace.disk, prepare, lambda _: self.workspace.changed.emit())

    def _delete(self, contract: OutsideContract) -> None:
        files = self.workspace.desk.exchange_files

        def delete() -> None:
            rest = files.outside_contracts()
            if contract in rest:
                rest.remove(contract)
            files.keep_outside_contracts(rest)

        ask(
            self,
            tr(
                "Delete the contract {reference}, {product}?",
                reference=contract.reference,
                product=contract.product.label,
            ),
            {tr("Delete"): lambda: self.workspace.keep(self, delete)},
        )
