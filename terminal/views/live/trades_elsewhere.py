"""Contracts and intraday trades that she made elsewhere. They count in her position and her imbalance."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QLineEdit

from terminal.desk.desk import Desk
from terminal.desk.live.outside_trades import add_new_trades
from terminal.desk.reports import live
from terminal.desk.reports.columns import Column
from terminal.errors import UserError
from terminal.exchange.api.live import AddOutsideTrades, DeleteOutsideTrade, ListOutsideTrades
from terminal.files import read_file
from terminal.market.amounts import MONEY_PLACES
from terminal.market.calendar import ONE_DAY
from terminal.market.contracts import Contract, parse_contract
from terminal.market.offer import Side
from terminal.market.outside_trade import QUANTITY_PLACES, OutsideTrade
from terminal.models.workspace import Workspace
from terminal.sheets.outside_trades import read_outside_trades
from terminal.sheets.reading.numbers import AmbiguousMark
from terminal.text import msg, tr
from terminal.views.bilateral.fields import add_product
from terminal.views.editor.sheet_files import choose_sheet
from terminal.views.widgets.day_field import DayField
from terminal.views.widgets.dialogs import ask, ask_for_mark, tell
from terminal.views.widgets.fields import AmountField, Choice
from terminal.views.widgets.form import Form
from terminal.views.widgets.screens import PlainListScreen

_Kept = tuple[int, OutsideTrade]


class TradesElsewhere(PlainListScreen[_Kept]):
    title = msg("Trades made elsewhere")
    manual = "trader/intraday-and-contracts.md#record-your-real-trades"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(
            workspace, tr("Add your contracts and intraday trades, so that your position counts them.")
        )
        self.first, self.last = self.add_range(
            workspace.today - 31 * ONE_DAY, workspace.today + 366 * ONE_DAY
        )
        self.add_button(tr("Add a contract…"), self._add_contract, main=True)
        self.add_button(tr("Add an intraday trade…"), self._add_intraday_trade)
        self.add_button(tr("Import a sheet…"), lambda: choose_sheet(self, self._import))
        self.add_row_button(tr("Delete…"), self._delete)

    def query(self) -> Callable[[Desk], Sequence[_Kept]]:
        request = ListOutsideTrades(self.first.value(), self.last.value())
        return lambda desk: list(desk.call(request).items())

    def columns(self) -> Sequence[Column[_Kept]]:
        return live.outside_trade_columns(self.workspace.columns)

    def _add_contract(self) -> None:
        form = self._form(tr("Add a contract"))
        product = add_product(form, self.workspace.today)

        def contract() -> Contract:
            product().check(self.profile.clock)
            return Contract.of(product(), self.profile)

        self._add_terms(form, contract)

    def _add_intraday_trade(self) -> None:
        form = self._form(tr("Add an intraday trade"))
        day = form.add(tr("Delivery day"), DayField(self.workspace.today))
        hours = form.add(tr("Contract"), QLineEdit(placeholderText="10:15-10:30"))
        self._add_terms(form, lambda: parse_contract(self.profile, day.value(), hours.text()))

    def _form(self, title: str) -> Form:
        return Form(self, title, tr("Save"), tr("Its hours are {clock}.", clock=self.profile.clock_name))

    def _add_terms(self, form: Form, contract: Callable[[], Contract]) -> None:
        side = form.add(tr("Side"), Choice(((s, s.label) for s in Side), Side.SELL))
        quantity = form.add(f"{tr('Quantity')} (MW)", AmountField(QUANTITY_PLACES))
        price = form.add(
            f"{tr('Price')} ({self.profile.currency}/MWh)", AmountField(MONEY_PLACES, hint=tr("Optional"))
        )
        reference = form.add(tr("Reference"), QLineEdit())

        def command() -> AddOutsideTrades:
            terms = side.value(), quantity.value(), price.optional(), reference.text()
            return AddOutsideTrades((OutsideTrade(contract(), *terms),))

        form.then_send(self.workspace, command)

    def _import(self, path: Path, decimal: str | None = None) -> None:
        def add(desk: Desk) -> tuple[int, int]:
            trades = read_outside_trades(read_file(path), desk.profile, decimal)
            new = add_new_trades(desk, trades)
            return new, len(trades) - new

        def added(counts: tuple[int, int]) -> None:
            new, known = counts
            tell(self, tr("Trades added: {new}. On the record already: {known}.", new=new, known=known))

        def refused(error: UserError) -> None:
            if isinstance(error, AmbiguousMark):
                ask_for_mark(self, error, partial(self._import, path))
            else:
                tell(self, error)

        self.workspace.change(self, add, added, refused)

    def _delete(self, kept: _Kept) -> None:
        trade_id, trade = kept
        text = tr(
            "Delete this trade? {side} {quantity} MW for {contract}.",
            side=trade.side.label,
            quantity=trade.quantity,
            contract=trade.contract.label(self.profile),
        )
        ask(self, text, {tr("Delete"): partial(self.workspace.send, DeleteOutsideTrade(trade_id))})
