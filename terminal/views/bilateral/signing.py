"""Before she signs a contract: what it commits her to, beside the price to compare it with."""

from PySide6.QtWidgets import QWidget

from terminal.desk.bilateral.lookups import tender_by_id
from terminal.desk.desk import Desk
from terminal.desk.reports.wording import energy_text, money_text, power_text, price_text
from terminal.exchange.api.bilateral.auctions import Deal, SignDeal
from terminal.exchange.api.continuous.orders import GetBoard
from terminal.market.amounts import mean
from terminal.market.contracts import Contract
from terminal.market.offer import Side
from terminal.market.rules import BILATERAL
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.bilateral.price_check import last_base_price
from terminal.views.widgets.basics import label, row
from terminal.views.widgets.cards import FigureList, KeyFigure
from terminal.views.widgets.form import Form
from terminal.views.widgets.marks import SideBadge


def confirm_signing(parent: QWidget, workspace: Workspace, deal: Deal) -> None:
    profile, side, currency = workspace.profile, deal.own_side or Side.BUY, workspace.profile.currency
    energy = deal.quantity * deal.product.hours(profile.clock)
    other = deal.seller if side is Side.BUY else deal.buyer
    terms = [
        KeyFigure(str(side.opposite.party), other or tr("Named tomorrow")),
        KeyFigure(tr("Quantity"), power_text(deal.quantity, profile)),
        KeyFigure(tr("Energy"), energy_text(energy)),
        KeyFigure(tr("Value"), money_text(energy * deal.price, currency), tr("before VAT")),
        KeyFigure(tr("Price"), price_text(deal.price, currency)),
    ]

    def show(comparison: list[KeyFigure]) -> None:
        form, figures = Form(parent, tr("Contract {id}", id=deal.id), tr("Sign")), FigureList()
        figures.show_figures([*terms, *comparison])
        form.body.addLayout(row(SideBadge(side), label(str(deal.product.label), bold=True)))
        form.body.addWidget(figures)
        form.body.addWidget(
            label(tr("Once signed, only the operator can end it, with compensation."), wrap=True)
        )
        form.then_send(workspace, lambda: SignDeal(deal.id))

    workspace.run(parent, lambda desk: _comparison(desk, deal), show)


def _comparison(desk: Desk, deal: Deal) -> list[KeyFigure]:
    """Its auction's initiating price; or the middle of its product's book; or else the day-ahead price."""
    if deal.tender_id is not None:
        tender = tender_by_id(desk.session, deal.tender_id)
        title = tr("The initiator's ceiling") if tender.terms.fuel else tr("The initiator's price")
        return [KeyFigure(title, price_text(tender.offers[0].price, desk.profile.currency))]
    contract = Contract.of(deal.product, desk.profile)
    for quote in desk.call(GetBoard(deal.product.shape, BILATERAL, all_prints=False)).quotes:
        if quote.contract == contract and quote.bids and quote.asks:
            middle = mean([quote.bids[0].price, quote.asks[0].price])
            return [KeyFigure(tr("The middle of the book now"), price_text(middle, desk.profile.currency))]
    base = last_base_price(desk)
    return (
        []
        if base is None
        else [KeyFigure(tr("The last day-ahead base price"), price_text(base, desk.profile.currency))]
    )
