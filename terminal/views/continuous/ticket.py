"""The order ticket. Only her own keys and clicks change it, whatever the market does."""

from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QLineEdit, QSpinBox, QWidget

from terminal.desk.reports.continuous import placement_text
from terminal.errors import UserError
from terminal.exchange.api.continuous import EnterOrders, Level, Placement
from terminal.market.amounts import grouped
from terminal.market.contracts import Contract, parse_until
from terminal.market.offer import Side
from terminal.market.orders import Restriction, Ticket, order_faults
from terminal.market.rules import IntradayRules
from terminal.models.tints import Tint
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.continuous.sending import OrderSender
from terminal.views.widgets.basics import Banner, button, column, label, menu_button, menu_item
from terminal.views.widgets.fields import AmountField, Choice
from terminal.views.widgets.form import Field


class OrderTicket(QWidget):
    basket_wanted = Signal(object)  # a Ticket

    def __init__(self, workspace: Workspace, *, intraday: bool) -> None:
        super().__init__()
        self._workspace, self._hourly_restriction = workspace, Restriction.NON
        self._aim: Contract | None = None
        profile = self._profile = workspace.profile
        prices, megawatts = profile.price_decimals, profile.quantity_decimals
        self._grid = QGridLayout()
        self._grid.setVerticalSpacing(1)
        self._side = self._add(tr("Side"), Choice((side, side.label) for side in Side))
        self._price = self._add(f"{tr('Price')} ({profile.currency}/MWh)", AmountField(prices))
        self._quantity = self._add(f"{tr('Quantity')} (MW)", AmountField(megawatts))
        self._hours = QSpinBox(minimum=1, maximum=1)
        self._restriction = Choice((r, r.label) for r in Restriction)
        self._peak, self._delta = AmountField(megawatts, hint=tr("None")), AmountField(prices, hint="0")
        if intraday:
            self._add(tr("Hours"), self._hours)
        self._add(tr("Restriction"), self._restriction)
        if intraday:
            self._add(f"{tr('Iceberg peak')} (MW)", self._peak)
            self._add(tr("Delta"), self._delta)
        self._until = self._add(
            tr("Good until"), QLineEdit(placeholderText=tr("Closure") if intraday else tr("Midnight"))
        )
        more, menu = menu_button(tr("More"))
        menu_item(menu, tr("Add to the basket"), self._to_basket)
        menu_item(menu, tr("Send hibernated"), lambda: self._send(hibernated=True))
        for widget in (button(tr("Send"), self._send), more):
            self._grid.addWidget(widget, 1, self._grid.columnCount())
        self.summary, self.outcome = label(bold=True), Banner(Tint.GOOD)
        layout = column(self.summary, self._grid, self.outcome)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        self.setLayout(layout)
        self.setFocusProxy(self._price)
        self._sender = OrderSender(self, workspace, self._show_outcome, self._show_refusal)
        for field in (self._price, self._quantity, self._peak, self._delta, self._until):
            field.textChanged.connect(self._sum_up)
            field.returnPressed.connect(self._send)
        for choice in (self._side, self._restriction):
            choice.currentIndexChanged.connect(self._sum_up)
        self._hours.valueChanged.connect(self._fit_restriction)
        self._sum_up()

    def aim_at(self, contract: Contract | None) -> None:
        self._aim = contract
        rules = contract.rules(self._profile) if contract and not contract.minutes else None
        self._hours.setMaximum(rules.max_block_hours if isinstance(rules, IntradayRules) else 1)
        self._hours.setEnabled(self._hours.maximum() > 1)
        self._hours.setValue(contract.hours if contract else 1)
        self._sum_up()

    def take(self, contract: Contract, side: Side, level: Level) -> None:
        """Fills in the order that would trade with a level, and leaves the sending to her."""
        self.aim_at(contract)
        self._side.choose(side)
        self._price.set_value(level.price)
        self._quantity.set_value(level.quantity)
        self._quantity.setFocus()
        self._quantity.selectAll()

    def _add(self, title: str, field: Field) -> Field:
        place = self._grid.count() // 2
        field.setAccessibleName(title)
        self._grid.addWidget(label(title), 0, place)
        self._grid.addWidget(field, 1, place)
        return field

    def _fit_restriction(self) -> None:
        is_block = self._hours.value() > 1
        if is_block and self._restriction.isEnabled():
            self._hourly_restriction = self._restriction.value()
        if is_block == self._restriction.isEnabled():
            self._restriction.choose(Restriction.AON if is_block else self._hourly_restriction)
            self._restriction.setEnabled(not is_block)
        self._sum_up()

    def _contract(self) -> Contract:
        if self._aim is None:
            raise UserError(msg("Select a contract in the list."))
        return (
            self._aim
            if self._aim.shape or self._aim.minutes
            else replace(self._aim, hours=self._hours.value())
        )

    def _read(self) -> Ticket:
        until = self._until.text().strip()
        return Ticket(
            self._contract(),
            self._side.value(),
            self._price.value(),
            self._quantity.value(),
            self._restriction.value(),
            self._peak.optional(),
            self._delta.optional() or Decimal(0),
            parse_until(self._profile, self._workspace.overview.now, until) if until else None,
        )

    def _sum_up(self) -> None:
        try:
            text = tr("Order for {contract}", contract=self._contract().label(self._profile))
        except UserError as error:
            text = str(error)
        with suppress(UserError):  # it is not filled in yet
            ticket = self._read()
            value = f"{grouped(ticket.value(self._profile))} {self._profile.currency}"
            text = f"{ticket.label(self._profile)}: {value}, {ticket.restriction}"
        self.summary.setText(text)

    def _checked(self) -> Ticket | None:
        try:
            ticket = self._read()
        except UserError as error:
            self._show_refusal(error)
            return None
        faults = order_faults(self._profile, ticket)
        self.outcome.say(" ".join(str(fault.message) for fault in faults), Tint.FAULT)
        return None if faults else ticket

    def _send(self, *, hibernated: bool = False) -> None:
        if ticket := self._checked():
            self._sender.send(EnterOrders((ticket,), hibernated=hibernated))

    def _to_basket(self) -> None:
        if ticket := self._checked():
            self.basket_wanted.emit(ticket)

    def _show_outcome(self, command: EnterOrders, placements: list[Placement]) -> None:
        (placement,) = placements
        self.outcome.say(
            placement_text(self._profile, placement), Tint.GOOD if placement.order else Tint.FAULT
        )
        with suppress(UserError):  # she is typing the next one
            if placement.order and command.tickets == (self._read(),):
                self._quantity.clear()  # so that one more Enter is not one more order

    def _show_refusal(self, error: UserError) -> None:
        self.outcome.say(error, Tint.FAULT)
