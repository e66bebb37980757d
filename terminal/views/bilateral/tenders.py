"""Extended and fuel-processing auctions, with the selected one's offers, curves and pairs."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from itertools import accumulate

from PySide6.QtWidgets import QSplitter, QTabWidget

from terminal.desk.desk import Desk
from terminal.desk.reports import bilateral
from terminal.desk.reports.columns import Column, Report
from terminal.desk.reports.wording import energy_text, price_text
from terminal.exchange.api.bilateral.auctions import (
    SIMULATED_FUEL,
    FuelTerms,
    ListTenders,
    Pair,
    Tender,
    TenderOffer,
)
from terminal.market.amounts import grouped
from terminal.market.offer import Side
from terminal.matching.bilateral.auctions import BidderRole
from terminal.models.tints import Ink
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.bilateral.tender_forms import TenderForms
from terminal.views.shell.practice import go_to_time
from terminal.views.widgets.basics import column, label, menu_item, panel
from terminal.views.widgets.chart import Chart, Series
from terminal.views.widgets.screens import PlainListScreen
from terminal.views.widgets.table import Table

_RANGE = timedelta(days=31)


def _is_open_to_her(tender: Tender) -> bool:
    return not tender.held and tender.own_offer is None


def _has_her_offer(tender: Tender) -> bool:
    return not tender.held and tender.own_offer is not None and not tender.own_offer.withdrawn


def _can_be_improved(tender: Tender) -> bool:
    own = tender.own_offer
    return bool(
        own and _has_her_offer(tender) and own.role is not BidderRole.RESPONSE and not tender.terms.fuel
    )


class Tenders(PlainListScreen[Tender]):
    title, opens_on_first_row = msg("Bilateral auctions"), True

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, tr("No auction has its session in these days. Anyone can publish one."))
        self._first, self._last = self.add_range(workspace.today - _RANGE, workspace.today + _RANGE)
        self.table.identity = lambda tender: tender.id
        self.offers: Table[TenderOffer] = Table(tr("Select an auction."))
        self.pairs: Table[Pair] = Table()
        self.chart, self._terms = Chart(), label(wrap=True)
        details = QSplitter(childrenCollapsible=False)
        self._outcome = QTabWidget()
        self._outcome.addTab(self.chart, tr("Curves"))
        self._outcome.addTab(self.pairs, tr("Who trades with whom"))
        details.addWidget(self.offers)
        details.addWidget(self._outcome)
        details.setSizes([5800, 4200])
        below = column(self._terms, details)
        below.setStretch(1, 1)
        self.splitter.addWidget(panel(below))
        self.splitter.setSizes([4000, 5500])
        self.table.selected_changed.connect(self._show_details)
        self._add_actions(TenderForms(self, workspace))

    def _add_actions(self, forms: TenderForms) -> None:
        workspace = self.workspace
        if workspace.is_trader:
            menu = self.add_menu_button(tr("Publish"))
            menu_item(menu, tr("An extended auction…"), forms.publish)
            menu_item(menu, tr("A fuel-processing auction…"), forms.publish_fuel)
            self.add_row_button(tr("Respond…"), forms.respond, _is_open_to_her, default=True)
            self.add_row_button(tr("Join…"), forms.join, lambda x: _is_open_to_her(x) and not x.terms.fuel)
            self.add_row_button(tr("Improve the price…"), forms.improve, _can_be_improved)
            self.add_row_button(tr("Withdraw…"), forms.withdraw, _has_her_offer)
        elif workspace.is_operator:
            self.add_row_button(tr("Move the session…"), forms.move_session, lambda tender: not tender.held)
            self.add_row_button(tr("Run it now…"), forms.run_now, lambda tender: not tender.held)
        if workspace.moves_the_clock:
            self.add_row_button(
                tr("Move the clock to its session"), self._wait_for, lambda tender: not tender.held
            )

    def query(self) -> Callable[[Desk], Sequence[Tender]]:
        request = ListTenders(self._first.value(), self._last.value())
        return lambda desk: desk.call(request)

    def columns(self) -> Sequence[Column[Tender]]:
        """The energy and the initiator come last, and would only show by halves on a laptop."""
        return bilateral.tender_columns(self.workspace.columns)[:-2]

    def report(self, suffix: str) -> Report:
        whole = Report.of(
            str(self.title), bilateral.tender_columns(self.workspace.columns), self.table.list.items()
        )
        return replace(whole, heading=super().report(suffix).heading)

    def _wait_for(self, tender: Tender) -> None:
        go_to_time(self, self.workspace, tender.session)

    def _show_details(self) -> None:
        tender, make = self.table.selected(), self.workspace.columns
        is_fuel = bool(tender and tender.terms.fuel)
        self.offers.fill(bilateral.tender_offer_columns(make, fuel=is_fuel), tender.offers if tender else [])
        self.pairs.empty = (
            tr("No trades") if tender and tender.held else tr("The pairs come with the session.")
        )
        self.pairs.fill(bilateral.pair_columns(make), tender.pairs if tender else [])
        self._terms.setText(self._summary(tender) if tender else "")
        if self._outcome.isTabVisible(0) == is_fuel:  # a fuel auction has no curves
            self._outcome.setTabVisible(0, not is_fuel)
            self._outcome.setCurrentWidget(self.pairs if is_fuel else self.chart)
        self.chart.plot(
            tr("Price against cumulative MW"),
            _curves(tender, f"{self.profile.currency}/MWh") if tender else [],
        )

    def _summary(self, tender: Tender) -> str:
        terms, currency = tender.terms, self.profile.currency
        if tender.pairs:
            traded = sum(pair.quantity for pair in tender.pairs)
            price = grouped(tender.pairs[0].price)
            state = tr(
                "{quantity} MW traded at {price} {currency}/MWh.",
                quantity=traded,
                price=price,
                currency=currency,
            )
        elif tender.held:
            state = tr("Nothing traded.")
        else:
            state = tr("Responses are sealed until the session.")
        parts = [state, terms.clauses]
        if not (tender.held or terms.fuel):
            closes = self.profile.clock_text(tender.joining_closes)
            parts.insert(1, tr("Co-initiators can join until {time}.", time=closes))
        if terms.fuel:
            parts.append(_fuel_text(terms.fuel, currency))
        return " ".join(filter(None, parts))


def _fuel_text(fuel: FuelTerms, currency: str) -> str:
    about = {
        "kind": SIMULATED_FUEL if fuel.kind == SIMULATED_FUEL.template else fuel.kind,
        "price": price_text(fuel.price, currency),
    }
    if fuel.limit is None:
        return tr("Fuel: {kind}, at {price} of fuel, in any quantity.", **about)
    return tr("Fuel: {kind}, at {price} of fuel, up to {limit}.", limit=energy_text(fuel.limit), **about)


def _curves(tender: Tender, unit: str) -> list[Series]:
    def curve(name: str, side: Side) -> Series:
        offers = [
            o
            for o in tender.offers
            if not o.withdrawn and (o.role is BidderRole.RESPONSE) != (side is tender.terms.side)
        ]
        offers.sort(key=lambda offer: side.sign * offer.price)
        edges, prices = [Decimal(0), *accumulate(o.quantity for o in offers)], [o.price for o in offers]
        if offers:  # it ends in a vertical line, which may be where the curves cross
            edges.append(edges[-1])
            prices.append((max if side is Side.SELL else min)(o.price for o in tender.offers))
        return Series(name, edges, prices, ink=Ink.of(side), unit=unit)

    curves = [curve(tr("Supply"), Side.SELL), curve(tr("Demand"), Side.BUY)]
    if tender.pairs:
        traded = sum((pair.quantity for pair in tender.pairs), Decimal(0))
        curves.insert(  # the first is drawn on top
            0,
            Series(
                tr("Closing price"),
                [0, traded],
                [tender.pairs[0].price],
                dashed=True,
                ink=Ink.TEXT,
                unit=unit,
            ),
        )
    return curves
