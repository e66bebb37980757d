"""The order ticket. Only her own keys and clicks change it, whatever the market does."""

from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QLineEdit, QSizePolicy, QSpinBox, QWidget

from terminal.desk.reports.continuous import afterwords, placement_text
from terminal.desk.reports.wording import money_text
from terminal.errors import UserError
from terminal.exchange.api.continuous.orders import EnterOrders, Level, Placement
from terminal.market.contracts import Contract, parse_until
from terminal.market.offer import Side
from terminal.market.orders import Restriction, Ticket, order_faults
from terminal.market.rules import IntradayRules
from terminal.models.tints import Tint
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.continuous.sending import OrderSender
from terminal.views.widgets.basics import (
    STRETCH,
    Banner,
    button,
    column,
    label,
    menu_button,
    menu_item,
    panel,
    row,
)
from terminal.views.widgets.cards import Card, scrolling
from terminal.views.widgets.fields import AmountField, Choice
from terminal.views.widgets.marks import SideBadge
from terminal.views.widgets.switch import Switch

SIDE_KEYS = {Side.BUY: "F5", Side.SELL: "F6"}
_SUMMARY_LINES = 3


class OrderTicket(Card):
    basket_wanted = Signal(object)  # a Ticket

    def __init__(self, workspace: Workspace, *, intraday: bool) -> None:
        super().__init__(tr("New order"))
        self._workspace, self._hourly_restriction = workspace, Restriction.NON
        self._aim: Contract | None = None
        self._rate: Decimal | None = None
        self._profile = workspace.profile
        self._side = Switch({side: str(side.label) for side in Side}, self.choose_side)
        self._side.setAccessibleName(tr("Side"))
        for side, key in SIDE_KEYS.items():
            self._side.buttons[side].setToolTip(key)
        self._badges = {side: SideBadge(side) for side in Side}
        self.head.addStretch()
        self.head.addWidget(self._side)
        self.body.addLayout(self._fields(intraday))
        self._add_sending()
        self.setFocusProxy(self._price)
        self._sender = OrderSender(self, workspace, self._show_outcome, self._show_refusal)
        for field in (self._price, self._quantity, self._peak, self._delta, self._until):
            field.textChanged.connect(self._sum_up)
            field.returnPressed.connect(self._send)
        self._restriction.currentIndexChanged.connect(self._sum_up)
        self._hours.valueChanged.connect(self._fit_restriction)
        self.choose_side(Side.BUY)

    def _fields(self, intraday: bool) -> QGridLayout:
        prices, megawatts = self._profile.price_decimals, self._profile.quantity_decimals
        self._price, self._quantity = AmountField(prices), AmountField(megawatts)
        self._restriction = Choice((restriction, restriction.label) for restriction in Restriction)
        self._hours = QSpinBox(minimum=1, maximum=1)
        self._restriction.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self._peak, self._delta = AmountField(megawatts, hint=tr("None")), AmountField(prices, hint="0")
        self._until = QLineEdit(placeholderText=tr("Closure") if intraday else tr("Midnight"))
        lines: list[dict[str, QWidget]] = [
            {tr("Price"): self._price, f"{tr('Quantity')} (MW)": self._quantity},
            {tr("Restriction"): self._restriction},
            {tr("Good until"): self._until},
        ]
        if intraday:
            lines[-1][tr("Hours")] = self._hours
            lines.append({f"{tr('Iceberg peak')} (MW)": self._peak, tr("Delta"): self._delta})
        grid, captions = QGridLayout(), {}
        grid.setVerticalSpacing(1)
        for number, fields in enumerate(lines):
            for place, (title, field) in enumerate(fields.items()):
                field.setAccessibleName(title)
                captions[field] = label(title, "caption")
                grid.addWidget(captions[field], 2 * number, place, 1, 2 // len(fields))
                grid.addWidget(field, 2 * number + 1, place, 1, 2 // len(fields))
                grid.setColumnStretch(place, 1)
        self._price_caption = captions[self._price]
        return grid

    def _add_sending(self) -> None:
        """The outcome has the room at the foot, so that nothing moves when it comes."""
        self.summary, self.outcome = label(wrap=True), Banner(Tint.GOOD)
        self.summary.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.summary.setFixedHeight(self.summary.fontMetrics().lineSpacing() * _SUMMARY_LINES)
        more, menu = menu_button(tr("More"))
        menu_item(menu, tr("Add to the basket"), self._to_basket)
        menu_item(menu, tr("Send hibernated"), lambda: self._send(hibernated=True))
        send = button(tr("Send"), self._send, main=True)
        foot = scrolling(panel(column(self.outcome, STRETCH)))
        foot.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Ignored)
        for part in (self.summary, panel(row(*self._badges.values(), STRETCH, more, send)), foot):
            self.body.addWidget(part, 1 if part is foot else 0)

    def show_market(self, market: str) -> None:
        self._price_caption.setText(f"{tr('Price')} ({self._profile.price_currency(market)}/MWh)")

    def show_rate(self, rate: Decimal | None) -> None:
        self._rate = rate
        self._sum_up()

    def choose_side(self, chosen: Side) -> None:
        self._side.mark(chosen)
        for side, badge in self._badges.items():
            badge.setVisible(side is chosen)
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
        self.choose_side(side)
        self._price.set_value(level.price)
        self._quantity.set_value(level.quantity)
        self._quantity.setFocus()
        self._quantity.selectAll()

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
            self._side.marked or Side.BUY,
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
            text = f"{ticket.label(self._profile)}: {self._worth(ticket)}"
        self.summary.setText(text)

    def _worth(self, ticket: Ticket) -> str:
        profile, value = self._profile, ticket.value(self._profile)
        own = money_text(value, profile.price_currency(ticket.contract.market))
        return f"{own} ≈ {money_text(value * self._rate, profile.currency)}" if self._rate else own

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
        more = afterwords(placement)
        tint = Tint.FAULT if not placement.order else Tint.NOTE if more else Tint.GOOD
        self.outcome.say(" ".join([placement_text(self._profile, placement), *more]), tint)
        with suppress(UserError):  # she is typing the next one
            if placement.order and command.tickets == (self._read(),):
                self._quantity.clear()  # so that one more Enter is not one more order

    def _show_refusal(self, error: UserError) -> None:
        self.outcome.say(error, Tint.FAULT)
