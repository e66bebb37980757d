"""The lists of buy and sell offers, with every version and the bids of the selected one."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import ClassVar

from PySide6.QtWidgets import QWidget

from terminal.desk.desk import Desk
from terminal.desk.offers.draft import Proposal
from terminal.desk.offers.own_offers import OwnOffer
from terminal.desk.reports import day_ahead
from terminal.desk.reports.columns import Column
from terminal.exchange.api.day_ahead.offers import (
    CancelOffers,
    GetOffer,
    ListOffers,
    OfferDetail,
    OfferStatus,
    OfferVersion,
    PortalState,
)
from terminal.exchange.api.live import MarkOffer
from terminal.market.offer import OfferKey, Side
from terminal.market.terms import Terms, megawatts
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.editor.export import export_offer
from terminal.views.editor.starting import ask_for_new_offer
from terminal.views.editor.submission import review_and_approve, review_and_submit
from terminal.views.operator import market_actions
from terminal.views.widgets.basics import panel, row, spaced
from terminal.views.widgets.bid_table import BidTable
from terminal.views.widgets.chart import Chart, clock_ticks, side_bars
from terminal.views.widgets.dialogs import ask
from terminal.views.widgets.screens import PlainListScreen
from terminal.views.widgets.theme import GAP


def cancel_text(workspace: Workspace) -> str:
    return tr("Cancelled on the portal…") if workspace.info.live else tr("Cancel the offer")


def ask_to_cancel(parent: QWidget, workspace: Workspace, key: OfferKey) -> None:
    if workspace.info.live:
        text = tr(
            "Have you cancelled {offer} on the portal? This only notes it in your record.", offer=key.label
        )
        answer = tr("I have cancelled it there")
    else:
        text = tr("Cancel {offer}? It will not take part in the auction.", offer=key.label)
        answer = tr("Cancel the offer")
    ask(parent, text, {answer: lambda: workspace.send(CancelOffers(key.day, key.side, key.minutes))})


class _Offers(PlainListScreen[OfferVersion]):
    side: ClassVar[Side]
    opens_on_first_row = True

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, tr("There are no offers here yet. Make a new one, or upload a file."))
        self._day_wanted = self.add_optional_day(workspace.overview.next_closure.day)
        self._minutes = self.add_choice(
            tr("Minutes"), [(None, tr("All")), *((m, m) for m in self.profile.resolutions)]
        )
        self._every = self.add_choice(tr("Versions"), [(True, tr("All")), (False, tr("Latest"))])
        self.bids = BidTable(workspace, tr("Select an offer to see its bids."))
        self.chart = Chart()
        below = spaced(row(self.bids, self.chart), GAP)
        below.setStretch(0, 1)
        below.setStretch(1, 1)
        self.splitter.addWidget(panel(below))
        self.splitter.setSizes([4500, 5500])
        self.table.identity = lambda offer: offer.id
        self.table.selected_changed.connect(self._show_bids)
        if workspace.is_operator and self.profile.may_clear_again:
            self.add_row_button(tr("Annul and clear again…"), self._annul, _is_active)
        if not workspace.is_trader:
            return
        self.add_button(tr("New…"), lambda: ask_for_new_offer(self, workspace, self.side))
        self.add_row_button(tr("Open in the editor"), self._edit, default=True)
        self.add_row_button(
            cancel_text(workspace), lambda o: ask_to_cancel(self, workspace, o.key), self._can_be_cancelled
        )
        if workspace.info.live:
            self._add_mark(tr("Tick as uploaded"), PortalState.UPLOADED)
            self._add_mark(tr("Never sent"), PortalState.NEVER_SENT)
        else:
            self.add_row_button(
                tr("Revive"), self._with_detail(self._revive), lambda o: o.status is OfferStatus.CANCELLED
            )
            self.add_row_button(
                tr("Approve…"),
                partial(review_and_approve, self, workspace),
                lambda o: o.status is OfferStatus.PENDING,
            )
        self.add_row_button(tr("Export XML…"), self._with_proposal(partial(export_offer, self, workspace)))

    def _add_mark(self, text: str, state: PortalState) -> None:
        self.add_row_button(
            text, lambda o: self.workspace.send(MarkOffer(o.id, state)), lambda o: o.portal is not state
        )

    def query(self) -> Callable[[Desk], Sequence[OfferVersion]]:
        request, minutes, every = (
            ListOffers(self._day_wanted(), self.side),
            self._minutes.value(),
            self._every.value(),
        )

        def load(desk: Desk) -> list[OfferVersion]:
            found = [offer for offer in desk.call(request) if minutes in (None, offer.key.minutes)]
            latest = {(offer.participant, offer.key): offer for offer in reversed(found)}
            return [offer for offer in found if every or offer is latest[offer.participant, offer.key]]

        return load

    def columns(self) -> Sequence[Column[OfferVersion]]:
        return day_ahead.offer_columns(self.workspace.columns)

    def _can_be_cancelled(self, offer: OfferVersion) -> bool:
        is_open = self.workspace.info.live or offer.key.day >= self.workspace.overview.next_closure.day
        return is_open and offer.status in (OfferStatus.ACTIVE, OfferStatus.PENDING)

    def _with_detail(self, act: Callable[[OfferDetail], object]) -> Callable[[OfferVersion], None]:
        return lambda offer: self.workspace.run(self, lambda desk: desk.call(GetOffer(offer.id)), act)

    def _show_bids(self) -> None:
        def show(detail: OfferDetail) -> None:
            if (selected := self.table.selected()) and selected.id == detail.version.id:
                offer, terms = detail.offer, self._terms(detail)
                self.bids.show_offer(offer, terms)
                bars = side_bars("", megawatts(offer, terms), offer.minutes, offer.side)
                ticks = clock_ticks(self.profile.day(offer.day).intervals(60))
                self.chart.plot(tr("The day, blocks included"), [bars], ticks)

        self.bids.fill([], [])
        self.chart.plot("", [])
        if offer := self.table.selected():
            self._with_detail(show)(offer)

    def _terms(self, detail: OfferDetail) -> Terms:
        return Terms.standard(self.profile, detail.offer.day, None, detail.definitions)

    def _with_proposal(self, act: Callable[[Proposal], object]) -> Callable[[OfferVersion], None]:
        return lambda offer: self.workspace.run(self, OwnOffer(offer.key, offer.id).proposal, act)

    def _edit(self, offer: OfferVersion) -> None:
        """The standing version opens with any draft of it; an older one is put into the editor."""
        show = partial(self.workspace.editor_wanted.emit, offer.key)
        if _is_active(offer):
            show(None)
        else:
            self._with_proposal(show)(offer)

    def _revive(self, detail: OfferDetail) -> None:
        review_and_submit(self, self.workspace, detail.offer)

    def _annul(self, offer: OfferVersion) -> None:
        market_actions.clear_again(self, self.workspace, offer.key.day, offer_id=offer.id)


def _is_active(offer: OfferVersion) -> bool:
    return offer.status is OfferStatus.ACTIVE


class BuyOffers(_Offers):
    title, side, shortcut = msg("Buy offers"), Side.BUY, "Ctrl+1"


class SellOffers(_Offers):
    title, side, shortcut = msg("Sell offers"), Side.SELL, "Ctrl+2"
