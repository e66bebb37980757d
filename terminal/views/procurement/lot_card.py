"""The selected product of a tender: where it stands, what to do next, and the offers that may be seen."""

from decimal import Decimal
from functools import partial
from itertools import accumulate

from PySide6.QtWidgets import QSplitter

from terminal.desk.reports.columns import Column
from terminal.exchange.api.procurement.tenders import LotOffer, ProcurementLot
from terminal.exchange.api.procurement.terms import SEALED_STAGES, ProcurementStage
from terminal.models.tints import Ink, Tint
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.procurement.next_steps import LotInView, TenderStep, steps_for
from terminal.views.procurement.seller_forms import OfferForms
from terminal.views.procurement.wording import heading, offer_remark, standing_text, terms_text
from terminal.views.widgets.basics import STRETCH, button, label, row, spaced
from terminal.views.widgets.cards import Card
from terminal.views.widgets.chart import Chart, Series
from terminal.views.widgets.dialogs import tell
from terminal.views.widgets.marks import OneLine, Pill
from terminal.views.widgets.table import Table

_MOST_STEPS = 5
_TINTS = {
    ProcurementStage.BIDDING: Tint.NOTE,
    ProcurementStage.OPEN_ROUND: Tint.NOTE,
    ProcurementStage.SIGNING: Tint.NOTE,
    ProcurementStage.CONCLUDED: Tint.GOOD,
    ProcurementStage.CANCELLED: Tint.FAULT,
}


def stage_of(item: LotInView) -> ProcurementStage:
    return ProcurementStage.CANCELLED if item.lot.failure else item.tender.stage


class LotCard(Card):
    def __init__(self, workspace: Workspace) -> None:
        self.offers: Table[LotOffer] = Table(tr("Select a product."))
        self.offers.identity = lambda offer: (offer.bidder, offer.number)
        self.offers.setAccessibleName(tr("Offers"))
        self.chart, self._stage = Chart(), Pill()
        self._standing, self._terms = label(wrap=True), OneLine(look="quiet")
        beside = QSplitter(childrenCollapsible=False)
        for part in (self.offers, self.chart):
            beside.addWidget(part)
        beside.setSizes([7000, 3000])
        self._buttons = [button("", partial(self._take, n), main=not n) for n in range(_MOST_STEPS)]
        super().__init__("", self._standing, self._terms, beside, spaced(row(*self._buttons, STRETCH), 6))
        self._clauses = button(tr("Own clauses…"), self._show_clauses)
        self.head.addWidget(self._clauses)
        self.head.addWidget(self._stage)
        self.head.setStretch(0, 1)
        self.body.setStretchFactor(beside, 1)
        self._workspace = workspace
        self._item: LotInView | None = None
        self._chosen = 0, 0  # the lot and the number of her selected offer
        self._steps: list[TenderStep] = []
        self.offers.selected_changed.connect(self._offer_steps)
        self.show_item(None)

    def show_item(self, item: LotInView | None) -> None:
        self._item, profile = item, self._workspace.profile
        self._clauses.setVisible(bool(item and item.tender.terms.clauses))
        if item is None:
            self.set_title("")
            self._stage.say("")
            self._standing.setText("")
            self._terms.say("")
            self.offers.empty = tr("Select a product.")
            self.offers.fill([], [])
            self.chart.hide()
            return
        tender, lot = item.tender, item.lot
        self.set_title(f"{heading(tender)} · {lot.terms.label}")
        self._stage.say(str(stage_of(item).label), _TINTS.get(stage_of(item), Tint.NEUTRAL))
        self._standing.setText(standing_text(tender, lot, profile))
        self._terms.say(terms_text(tender, lot, profile))
        self.offers.empty = self._why_no_offers(item)
        chosen = self._chosen
        self.offers.fill(self._columns(lot) if lot.offers else [], lot.offers)
        own = [(lot.id, offer.number) for offer in self.offers.list.items() if offer.own]
        if own:  # the buttons are about one of them
            self.offers.selectRow(own.index(chosen) if chosen in own else 0)
        curves = _merit_order(lot, profile.currency)
        self.chart.setVisible(bool(curves))
        self.chart.plot(tr("Price against cumulative MW"), curves)

    def _why_no_offers(self, item: LotInView) -> str:
        if not (item.tender.own or self._workspace.is_operator):
            return tr("You have no offer for this product. Other bidders' offers are never shown.")
        if stage_of(item) in SEALED_STAGES:
            return tr("The offers are sealed, even from the buyer and the operator.")
        return tr("No offer was opened.")

    def _columns(self, lot: ProcurementLot) -> list[Column[LotOffer]]:
        make = self._workspace.columns
        columns: list[Column[LotOffer]] = [
            Column(tr("Offer"), lambda o: o.number)
            if lot.offers[0].own
            else Column(tr("Bidder"), lambda o: o.bidder),
            make.price(tr("Price"), lambda o: o.converted_price),
            make.megawatts(tr("Quantity"), lambda o: o.quantity),
        ]
        if any(offer.winning is not None for offer in lot.offers):
            columns.append(make.megawatts(tr("Winning"), lambda o: o.winning))
        if any(offer.currency != make.profile.currency for offer in lot.offers):
            columns += [
                Column(tr("As offered"), lambda o: o.price),
                Column(tr("Currency"), lambda o: o.currency),
            ]
        return [*columns, Column(tr("Remark"), offer_remark)]

    def _offer_steps(self) -> None:
        item, workspace = self._item, self._workspace
        steps = steps_for(self, workspace, item) if item else []
        if item and workspace.is_trader and (offer := self.offers.selected()) and offer.own:
            self._chosen = item.lot.id, offer.number
            forms = OfferForms(self, workspace, item.tender, item.lot)
            if stage_of(item) is ProcurementStage.BIDDING:
                steps.append(TenderStep(tr("Replace the offer…"), partial(forms.send, offer)))
                steps.append(TenderStep(tr("Withdraw…"), partial(forms.withdraw, offer)))
            elif stage_of(item) is ProcurementStage.OPEN_ROUND and not offer.refusal:
                steps.insert(0, TenderStep(tr("Lower the price…"), partial(forms.lower, offer)))
        self._steps = steps
        for number, made in enumerate(self._buttons):
            made.setVisible(number < len(steps))
            made.setText(steps[number].text if number < len(steps) else "")

    def _take(self, number: int) -> None:
        self._steps[number].take()

    def _show_clauses(self) -> None:
        if self._item:
            tell(self, self._item.tender.terms.clauses)


def _merit_order(lot: ProcurementLot, currency: str) -> list[Series]:
    """Only for those who see everyone's offers."""
    valid = [offer for offer in lot.offers if not (offer.own or offer.refusal)]
    prices = [offer.converted_price for offer in valid if offer.converted_price is not None]
    if not prices:
        return []
    edges, unit = [Decimal(0), *accumulate(offer.quantity for offer in valid)], f"{currency}/MWh"
    curves = [Series(tr("Offers"), edges, prices, ink=Ink.SELL, unit=unit)]
    if lot.terms.ceiling is not None:
        curves.append(
            Series(
                tr("Price ceiling"),
                [0, edges[-1]],
                [lot.terms.ceiling],
                dashed=True,
                ink=Ink.QUIET,
                unit=unit,
            )
        )
    return curves
