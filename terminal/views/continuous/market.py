"""The trading screen: the open contracts, the selected one's book and prices, the ticket, and her lists."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime, time, timedelta
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QSplitter, QTabWidget

from terminal.desk.desk import Desk
from terminal.desk.reports import continuous
from terminal.desk.reports.columns import Column, Report
from terminal.desk.reports.wording import time_left_text, weekday_name
from terminal.exchange.api.continuous.orders import Board, GetBoard, Level, Quote
from terminal.exchange.api.money import GetGuarantee, IntradayShare
from terminal.market.amounts import grouped, rounded_down
from terminal.market.calendar import instant
from terminal.market.contracts import Contract
from terminal.market.offer import Side
from terminal.market.orders import Ticket
from terminal.market.rules import BilateralRules, ContinuousRules, IntradayRules
from terminal.models.tints import Tint
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.bilateral.fields import ShapeField
from terminal.views.continuous.basket import Basket
from terminal.views.continuous.controls import set_terms
from terminal.views.continuous.depth import OWN_SIGN, Depth
from terminal.views.continuous.figure_columns import colour_columns, share_width
from terminal.views.continuous.lists import OrderList, TradeList
from terminal.views.continuous.sending import hibernate_all
from terminal.views.continuous.ticket import SIDE_KEYS, OrderTicket
from terminal.views.continuous.trade_chart import TradeChart
from terminal.views.shell.practice import go_to_time
from terminal.views.widgets.basics import (
    STRETCH,
    Banner,
    action,
    button,
    column,
    label,
    link,
    panel,
    row,
    spaced,
)
from terminal.views.widgets.cards import Divider
from terminal.views.widgets.fields import Choice
from terminal.views.widgets.marks import OneLine
from terminal.views.widgets.screens import ListScreen
from terminal.views.widgets.theme import GAP, INSET

_Loaded = tuple[Board, IntradayShare | None]

_PRACTICE_STEP = 15  # minutes
_TICKET_WIDTH = 284


class _TradingScreen(ListScreen[_Loaded, Quote]):
    shortcut = "F7"

    def __init__(self, workspace: Workspace, kind: type[ContinuousRules]) -> None:
        super().__init__(workspace, tr("No product of this profile is open. Choose another."))
        self.market = self.add_market(kind)
        self._board = Board(workspace.overview.now, None, ())
        self._contract: Contract | None = None
        self.book, self.chart = Depth(), TradeChart(workspace)
        self.ticket = OrderTicket(workspace, intraday=kind is IntradayRules)
        self.basket = Basket(workspace, beside_ticket=True)
        self.orders, self.trades = OrderList(workspace, self.market), TradeList(workspace, self.market)
        self._halt = Banner(Tint.FAULT)
        self._lay_out()
        self._add_commands()
        self.ticket.show_market(self.market.value())
        self.table.identity = lambda quote: quote.contract
        self.table.selected_changed.connect(self._follow_selection)
        self.table.activated.connect(lambda: self.ticket.setFocus(Qt.FocusReason.ShortcutFocusReason))
        self.market.currentIndexChanged.connect(self._drop_selection)
        self.book.taken.connect(self._take)
        self.ticket.basket_wanted.connect(self._add_to_basket)
        self._below.currentChanged.connect(lambda: self.refresh() if self._wants_prints else None)
        workspace.books_changed.connect(self.refresh)

    def _lay_out(self) -> None:
        is_trader, market = self.workspace.is_trader, self.splitter
        legend = label(f"{OWN_SIGN} {tr('includes your own orders')}" if is_trader else "", "caption")
        self.add_beside(panel(spaced(column(self.book, legend), 2)), 29)
        self._below = QTabWidget(documentMode=True)
        for screen in (self.orders, self.trades, self.basket):
            self._below.addTab(screen, str(screen.title))
            screen.make_compact()
        self._below.setTabVisible(2, is_trader)
        self._below.addTab(self.chart, tr("Prices"))
        left = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        whole = panel(spaced(row(left, self.ticket), GAP))
        self.content.replaceWidget(market, whole)
        left.addWidget(market)
        left.addWidget(self._below)
        left.setSizes([5600, 4400])
        self.ticket.setFixedWidth(_TICKET_WIDTH)
        self.ticket.setVisible(is_trader)
        self.content.setStretchFactor(whole, 1)
        self.content.insertWidget(0, self._halt)
        self.make_compact()
        self.content.setContentsMargins(INSET, GAP, INSET, GAP)
        colour_columns(self.table, Side.BUY, 1)
        colour_columns(self.table, Side.SELL, 2)

    def _add_commands(self) -> None:
        workspace = self.workspace
        if workspace.is_trader:
            self.add_button(tr("Hibernate all (F12)"), partial(hibernate_all, self, workspace), "pause")
            for side, text in ((Side.BUY, tr("Write a buy order")), (Side.SELL, tr("Write a sell order"))):
                action(self, text, partial(self._write_order, side), SIDE_KEYS[side])
            action(
                self.ticket, tr("Back to the contracts"), self.table.setFocus, QKeySequence.StandardKey.Cancel
            )
        if workspace.moves_the_clock:
            text = tr("Let {minutes} min pass", minutes=_PRACTICE_STEP)
            self.add_button(text, self._let_time_pass)

    def _let_time_pass(self) -> None:
        go_to_time(self, self.workspace, self.workspace.overview.now + timedelta(minutes=_PRACTICE_STEP))

    def _write_order(self, side: Side) -> None:
        self.ticket.choose_side(side)
        self.ticket.setFocus(Qt.FocusReason.ShortcutFocusReason)

    @property
    def _wants_prints(self) -> bool:
        return self._below.currentWidget() is self.chart

    def rows(self, loaded: _Loaded) -> Sequence[Quote]:
        self._board = loaded[0]
        halted = self._board.halted
        self._halt.say(tr("The operator has halted trading: {reason}", reason=halted) if halted else "")
        self._show_contract()
        return self._board.quotes

    def columns(self) -> Sequence[Column[Quote]]:
        def name(quote: Quote) -> str:
            """Only today's and tomorrow's intraday contracts are open, so the weekday tells which."""
            if product := quote.contract.product(self.profile):
                return product.period
            day = weekday_name(quote.contract.day(self.profile), short=True)
            return f"{day} {quote.contract.span(self.profile)}"

        def left(quote: Quote) -> str:
            return time_left_text(quote.contract.closes(self.profile) - self._board.now)

        return [
            Column(self._first_title(), name),
            *continuous.quote_figures(self.workspace.columns, self.market.value()),
            Column(tr("Closes in"), left),
        ]

    def _first_title(self) -> str:
        return tr("Product")

    def show_loaded(self, loaded: _Loaded) -> None:
        super().show_loaded(loaded)
        share_width(self.table, range(1, self.table.list.columnCount() - 1))

    def report(self, suffix: str) -> Report:
        """With whole dates, since a file outlives the day."""
        columns = continuous.quote_columns(self.workspace.columns, self.market.value())
        dated = Report.of(str(self.title), columns, self.table.list.items())
        return replace(dated, heading=super().report(suffix).heading)

    def _follow_selection(self) -> None:
        """The ticket keeps its contract when that one closes: it must never slide on to the next."""
        if (quote := self.table.selected()) and quote.contract != self._contract:
            self._aim_at(quote.contract)

    def _drop_selection(self) -> None:
        """The ticket must not go on trading a contract of the market or the profile that she has left."""
        self.table.clearSelection()
        self.ticket.show_market(self.market.value())
        self._aim_at(None)
        self.refresh()

    def _aim_at(self, contract: Contract | None) -> None:
        self._contract = contract
        self.ticket.aim_at(contract)
        self._show_contract()

    def _show_contract(self) -> None:
        quote = next((quote for quote in self._board.quotes if quote.contract == self._contract), None)
        self.book.show_quote(quote)
        self.ticket.show_rate(quote.rate if quote else None)
        self.chart.show_quote(quote)

    def _take(self, side: Side, level: Level) -> None:
        if self._contract and self.workspace.is_trader:
            self.ticket.take(self._contract, side, level)

    def _add_to_basket(self, ticket: Ticket) -> None:
        self.basket.add([ticket])
        self._below.setCurrentWidget(self.basket)


class IntradayScreen(_TradingScreen):
    title = msg("Intraday market")

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, IntradayRules)
        self._to_opening = button(self._opening_text(), self._go_to_opening)
        if workspace.moves_the_clock:
            self._actions.addWidget(self._to_opening)
        lengths = sorted(
            {minutes for rules in self.profile.markets_of(IntradayRules) for minutes in rules.minutes}
        )
        options = [(0, tr("All")), *((minutes, tr("{minutes} min", minutes=minutes)) for minutes in lengths)]
        self._length = self.add_choice(tr("Length"), options) if len(lengths) > 1 else Choice(options)
        self._guarantee = OneLine(look="quiet")
        if workspace.is_trader:
            terms = link(tr("Guarantee and limit…"), partial(set_terms, self, workspace))
            self.ticket.body.addLayout(spaced(column(Divider(), self._guarantee, row(terms, STRETCH)), 3))

    def query(self) -> Callable[[Desk], _Loaded]:
        request = GetBoard(market=self.market.value(), all_prints=self._wants_prints)
        return lambda desk: (desk.call(request), desk.call(GetGuarantee()).intraday if desk.eic else None)

    def rows(self, loaded: _Loaded) -> Sequence[Quote]:
        if (share := loaded[1]) and share.percent:
            free = grouped(rounded_down(share.free))
            self._guarantee.say(
                tr("Free to buy: {amount} {currency}", amount=free, currency=self.profile.currency)
            )
        elif share:
            self._guarantee.say(tr("To buy, set guarantee aside for intraday."))
        self._to_opening.setText(self._opening_text())
        self._to_opening.setEnabled(self.workspace.overview.now < self._opening())
        self.table.empty = tr("No contract is open. Tomorrow's open at {time}.", time=f"{self._opens:%H:%M}")
        return [x for x in super().rows(loaded) if self._length.value() in (0, x.contract.resolution)]

    def _first_title(self) -> str:
        return f"{tr('Contract')} ({self.profile.clock_name})"

    @property
    def _opens(self) -> time:
        return self.profile.market(IntradayRules, self.market.value()).opens

    def _opening_text(self) -> str:
        return tr("Go to {time}", time=f"{self._opens:%H:%M}")

    def _opening(self) -> datetime:
        """Of tomorrow's contracts."""
        return instant(self.workspace.today, self._opens, self.profile.clock)

    def _go_to_opening(self) -> None:
        go_to_time(self, self.workspace, self._opening())


class Negotiation(_TradingScreen):
    title = msg("Continuous negotiation")

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, BilateralRules)
        self._shape = ShapeField()
        self._shape.currentTextChanged.connect(self._drop_selection)
        self.add_filter(tr("Profile"), self._shape)
        self.ticket.body.addWidget(
            label(tr("A trade is at the price of the order that comes in."), "caption", wrap=True)
        )

    def query(self) -> Callable[[Desk], _Loaded]:
        request = GetBoard(self._shape.value(), self.market.value(), self._wants_prints)
        return lambda desk: (desk.call(request), None)
