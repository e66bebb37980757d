"""The trading screen: the open contracts, the selected one's book and prices, the ticket, and her lists."""

from collections.abc import Callable, Sequence
from datetime import time
from functools import partial
from math import ceil

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QTabWidget

from terminal.desk.desk import Desk
from terminal.desk.reports import continuous
from terminal.desk.reports.columns import Column
from terminal.desk.reports.wording import time_left_text
from terminal.exchange.api.continuous import Board, GetBoard, Level, Quote
from terminal.exchange.api.gates import LetTimePass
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
from terminal.views.continuous.depth import Depth
from terminal.views.continuous.lists import OrderList, TradeList
from terminal.views.continuous.sending import hibernate_all
from terminal.views.continuous.ticket import OrderTicket
from terminal.views.widgets.basics import Banner, button, column, label, panel
from terminal.views.widgets.chart import Chart, Series
from terminal.views.widgets.screens import ListScreen

_Loaded = tuple[Board, IntradayShare | None]

_PRACTICE_STEP = 15  # minutes


class _TradingScreen(ListScreen[_Loaded, Quote]):
    shortcut = "F7"

    def __init__(self, workspace: Workspace, kind: type[ContinuousRules]) -> None:
        super().__init__(workspace, tr("No contract is open."))
        self.market = self.add_market(kind)
        self._board = Board(workspace.overview.now, None, ())
        self._contract: Contract | None = None
        self._charted: Quote | None = None
        self.book, self.chart = Depth(), Chart()
        self.ticket, self.basket = OrderTicket(workspace, intraday=kind is IntradayRules), Basket(workspace)
        self.orders, self.trades = OrderList(workspace, self.market), TradeList(workspace, self.market)
        self._halt = Banner(Tint.FAULT)
        self._moves_the_clock = workspace.moves_the_clock
        self._lay_out()
        self.table.identity = lambda quote: quote.contract
        self.table.selected_changed.connect(self._follow_selection)
        self.table.activated.connect(lambda: self.ticket.setFocus())
        self.market.currentIndexChanged.connect(self._drop_selection)
        self.book.taken.connect(self._take)
        self.ticket.basket_wanted.connect(self._add_to_basket)
        workspace.books_changed.connect(self.refresh)

    def _lay_out(self) -> None:
        workspace, lists, market = self.workspace, QTabWidget(documentMode=True), self.splitter
        self._lists = lists
        self.add_beside(self.book)
        market.addWidget(self.chart)
        market.setSizes([8200, 2800, 1700])
        self.book.setMinimumWidth(self.fontMetrics().horizontalAdvance("0" * 36))
        for screen in (self.orders, self.trades, self.basket):
            lists.addTab(screen, str(screen.title))
            screen.make_compact()
        lists.setTabVisible(2, workspace.is_trader)
        if not workspace.is_trader:
            self.ticket.hide()
        both = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self.content.replaceWidget(market, both)
        both.addWidget(market)
        both.addWidget(panel(column(self.ticket, lists)))
        both.setSizes([5000, 5200])
        self.content.setStretchFactor(both, 1)
        self.content.insertWidget(0, self._halt)
        self.make_compact()
        if workspace.is_trader:
            self.add_button(tr("Hibernate all (F12)"), partial(hibernate_all, self, workspace))
        if self._moves_the_clock:
            text = tr("Let {minutes} min pass", minutes=_PRACTICE_STEP)
            self.add_button(text, lambda: workspace.send(LetTimePass(_PRACTICE_STEP)))

    def rows(self, loaded: _Loaded) -> Sequence[Quote]:
        self._board = loaded[0]
        halted = self._board.halted
        self._halt.say(tr("The operator has halted trading: {reason}", reason=halted) if halted else "")
        self._show_contract()
        return self._board.quotes

    def columns(self) -> Sequence[Column[Quote]]:
        def left(quote: Quote) -> str:
            return time_left_text(quote.contract.closes(self.profile) - self._board.now)

        return [
            *continuous.quote_columns(self.workspace.columns, self.market.value()),
            Column(tr("Closes in"), left),
        ]

    def _follow_selection(self) -> None:
        """The ticket keeps its contract when that one closes: it must never slide on to the next."""
        if (quote := self.table.selected()) and quote.contract != self._contract:
            self._aim_at(quote.contract)

    def _drop_selection(self) -> None:
        """The ticket must not go on trading a contract of the market or the profile that she has left."""
        self.table.clearSelection()
        self._aim_at(None)
        self.refresh()

    def _aim_at(self, contract: Contract | None) -> None:
        self._contract = contract
        self.ticket.aim_at(contract)
        self._show_contract()

    def _show_contract(self) -> None:
        quote = next((quote for quote in self._board.quotes if quote.contract == self._contract), None)
        self.book.show_quote(quote)
        if quote != self._charted:
            self._charted = quote
            self._draw(quote)

    def _draw(self, quote: Quote | None) -> None:
        """One step for each trade, since many share a time."""
        prints = quote.prints if quote else ()
        series = [Series(tr("Trades"), range(len(prints) + 1), [made.price for made in prints])]
        if quote and quote.day_ahead_price is not None:
            series.append(
                Series(tr("Day-ahead"), [0, max(len(prints), 1)], [quote.day_ahead_price], dashed=True)
            )
        times = [
            (place, f"{made.time.astimezone(self.profile.clock):%H:%M}") for place, made in enumerate(prints)
        ]
        title = tr("Price ({currency}/MWh)", currency=self.profile.currency)
        title += tr(", simulated") if self.workspace.info.practice else ""
        self.chart.plot(title, series, times[:: len(times) // 4 + 1] or [(0, "")])

    def _take(self, side: Side, level: Level) -> None:
        if self._contract and self.workspace.is_trader:
            self.ticket.take(self._contract, side, level)

    def _add_to_basket(self, ticket: Ticket) -> None:
        self.basket.add([ticket])
        self._lists.setCurrentWidget(self.basket)


class IntradayScreen(_TradingScreen):
    title = msg("Intraday market")

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, IntradayRules)
        self._to_opening = button(self._opening_text(), self._go_to_opening)
        if self._moves_the_clock:
            self._actions.addWidget(self._to_opening)
        if workspace.is_trader:
            self.add_button(tr("Guarantee and limit…"), partial(set_terms, self, workspace))
        self._guarantee = label()
        self._actions.addWidget(self._guarantee)

    def query(self) -> Callable[[Desk], _Loaded]:
        request = GetBoard(market=self.market.value())
        return lambda desk: (desk.call(request), desk.call(GetGuarantee()).intraday if desk.eic else None)

    def rows(self, loaded: _Loaded) -> Sequence[Quote]:
        if (share := loaded[1]) and share.percent:
            free = grouped(rounded_down(share.free))
            self._guarantee.setText(
                tr("Free to buy: {amount} {currency}", amount=free, currency=self.profile.currency)
            )
        elif share:
            self._guarantee.setText(tr("To buy, first give intraday a share of the guarantee."))
        self._to_opening.setText(self._opening_text())
        self._to_opening.setEnabled(self._until_opening() > 0)
        return super().rows(loaded)

    @property
    def _opens(self) -> time:
        return self.profile.market(IntradayRules, self.market.value()).opens

    def _opening_text(self) -> str:
        return tr("Go to {time}", time=f"{self._opens:%H:%M}")

    def _until_opening(self) -> int:
        """The minutes until tomorrow's contracts open; zero or less once they have."""
        opening = instant(self.workspace.today, self._opens, self.profile.clock)
        return ceil((opening - self.workspace.overview.now).total_seconds() / 60)

    def _go_to_opening(self) -> None:
        self._to_opening.setEnabled(False)
        self.workspace.send(LetTimePass(self._until_opening()))


class Negotiation(_TradingScreen):
    title = msg("Continuous negotiation")

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, BilateralRules)
        self._shape = ShapeField()
        self._shape.currentTextChanged.connect(self._drop_selection)
        self.add_filter(tr("Profile"), self._shape)
        self._filters.addWidget(label(tr("A trade is at the price of the order that comes in.")))

    def query(self) -> Callable[[Desk], _Loaded]:
        request = GetBoard(self._shape.value(), self.market.value())
        return lambda desk: (desk.call(request), None)
