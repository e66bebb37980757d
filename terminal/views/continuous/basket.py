"""Orders gathered to be sent together. The basket is kept on this computer until they are taken."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from pathlib import Path

from terminal.desk.continuous import baskets
from terminal.desk.desk import Desk
from terminal.desk.exchange_files import KeptBasket
from terminal.desk.reports import continuous
from terminal.desk.reports.columns import Column
from terminal.errors import UserError
from terminal.exchange.api.continuous.orders import EnterOrders, OrderStatus, Placement
from terminal.files import read_file
from terminal.market.amounts import grouped
from terminal.market.offer import Side
from terminal.market.orders import BasketRule, Ticket, order_faults
from terminal.market.rules import IntradayRules
from terminal.market.settlement import Segment
from terminal.models.tints import FAULT_SIGN, Tint
from terminal.models.workspace import Workspace
from terminal.sheets.baskets import read_basket
from terminal.sheets.reading.numbers import AmbiguousMark
from terminal.text import msg, tr
from terminal.views.continuous.sending import OrderSender
from terminal.views.widgets.basics import menu_item
from terminal.views.widgets.dialogs import ask, ask_for_mark, choose_files
from terminal.views.widgets.fields import Choice
from terminal.views.widgets.screens import ListScreen


@dataclass(frozen=True, slots=True)
class _Line:
    place: int
    ticket: Ticket
    fault: str


class Basket(ListScreen[KeptBasket, _Line]):
    title = msg("Basket")
    roles = EnterOrders.roles

    def __init__(self, workspace: Workspace, *, beside_ticket: bool = False) -> None:
        super().__init__(
            workspace, tr("The basket is empty. Add orders from the ticket, or import a CSV file.")
        )
        self._shown = KeptBasket()
        self._refusals: dict[Ticket, str] = {}
        self._rule = Choice(((rule, rule.label) for rule in BasketRule), BasketRule.VALID)
        self._sender = OrderSender(self, workspace, self._show_outcome, self._show_refusal, baskets.send)
        self.table.list.tint = lambda line: Tint.FAULT.colour if line.fault else None
        self.add_filter(tr("Basket rule"), self._rule)
        if beside_ticket:
            self.make_bare()
        else:
            self.add_details(lambda line: f"{line.ticket.label(self.profile)}\n{line.fault}".strip())
        self._send = self.add_button(tr("Send the basket…"), self._confirm, main=not beside_ticket)
        self._import_button(self.profile.markets_of(IntradayRules))
        self._remove = self.add_button(tr("Remove"), self._remove_selected)
        self.table.selected_changed.connect(lambda: self._remove.setEnabled(bool(self.table.selection())))

    def add(self, tickets: Sequence[Ticket]) -> None:
        self.workspace.keep(self, partial(baskets.add, self.workspace.desk, tickets))

    def query(self) -> Callable[[Desk], KeptBasket]:
        return baskets.kept

    def rows(self, loaded: KeptBasket) -> Sequence[_Line]:
        self._shown = loaded
        self._send.setEnabled(bool(loaded.tickets or loaded.unanswered))
        return [_Line(place, ticket, self._fault(ticket)) for place, ticket in enumerate(loaded.tickets)]

    def columns(self) -> Sequence[Column[_Line]]:
        make = self.workspace.columns
        return [
            *continuous.ticket_columns(make, None, lambda line: line.ticket, tr("Quantity")),
            Column(tr("Problem"), lambda line: line.fault and f"{FAULT_SIGN} {line.fault}"),
            *continuous.term_columns(make, None, lambda line: line.ticket),
        ]

    def _fault(self, ticket: Ticket) -> str:
        faults = " ".join(str(fault.message) for fault in order_faults(self.profile, ticket))
        return faults or self._refusals.get(ticket, "")

    def _remove_selected(self) -> None:
        tickets = [line.ticket for line in self.table.selection()]
        self.workspace.keep(self, partial(baskets.remove, self.workspace.desk, tickets))

    def _import_button(self, markets: Sequence[IntradayRules]) -> None:
        """A file names no market, so she does where there are several."""
        if len(markets) == 1:
            self.add_button(tr("Import…"), partial(self._choose_file, markets[0].id))
        elif markets:
            menu = self.add_menu_button(tr("Import"))
            for rules in markets:
                menu_item(menu, f"{Segment(rules.id).label}…", partial(self._choose_file, rules.id))

    def _choose_file(self, market: str) -> None:
        kinds = tr("Baskets (*.csv *.xlsx *.xls *.ods)")
        choose_files(self, tr("Import…"), kinds, partial(self._import, market))

    def _import(self, market: str, paths: list[Path], decimal: str | None = None) -> None:
        def refused(error: UserError) -> None:
            if isinstance(error, AmbiguousMark) and not decimal:
                ask_for_mark(self, error, partial(self._import, market, paths))
            else:
                self.workspace.report(error)

        self.workspace.chores.run(
            self, lambda: read_basket(read_file(paths[0]), self.profile, decimal, market), self.add, refused
        )

    def _confirm(self) -> None:
        basket, rule, profile = self._shown, self._rule.value(), self.profile
        if basket.unanswered:
            text = tr("You sent the same before, and got no answer. A repeat never counts twice.")
            ask(self, text, {tr("Repeat that one"): partial(self._sender.send, basket.unanswered)})
            return
        by_currency: dict[str, list[Ticket]] = defaultdict(list)
        for ticket in basket.tickets:
            by_currency[profile.price_currency(ticket.contract.market)].append(ticket)
        text = "\n".join(self._worth(tickets, currency) for currency, tickets in by_currency.items())
        ask(
            self,
            f"{text}\n{rule.label}.",
            {tr("Send"): partial(self._sender.send, EnterOrders(basket.tickets, rule))},
        )

    def _worth(self, tickets: Sequence[Ticket], currency: str) -> str:
        buys, sells = (
            grouped(sum((x.value(self.profile) for x in tickets if x.side is side), Decimal(0)))
            for side in Side
        )
        return tr(
            "Orders: {count}. Buys are worth {buys} {currency}, and sells {sells}.",
            count=len(tickets),
            buys=buys,
            sells=sells,
            currency=currency,
        )

    def _show_outcome(self, command: EnterOrders, placements: list[Placement]) -> None:
        self._refusals = {
            ticket: continuous.placement_text(self.profile, placement)
            for ticket, placement in zip(command.tickets, placements, strict=True)
            if not baskets.had_effect(placement)
        }
        self.refresh()
        counts = {"taken": sum(map(baskets.had_effect, placements)), "count": len(placements)}
        if asleep := sum(bool(x.order and x.order.status is OrderStatus.HIBERNATED) for x in placements):
            text = tr(
                "Orders taken: {taken} of {count}. Of those, {hibernated} are hibernated, and cannot trade.",
                hibernated=asleep,
                **counts,
            )
        else:
            text = tr(
                "Orders that traded or are in the book: {taken} of {count}. The basket keeps any others.",
                **counts,
            )
        more = list(dict.fromkeys(words for x in placements for words in continuous.afterwords(x)))
        signal = self.workspace.refused if self._refusals or more else self.workspace.said
        signal.emit(" ".join([text, *more[:1]]))

    def _show_refusal(self, error: UserError) -> None:
        self.refresh()
        self.workspace.report(error)
