"""The balancing and reserve bids that await a second trader's approval."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from terminal.desk.balancing.bid_wording import bid_text
from terminal.desk.balancing.sending import approval_of
from terminal.desk.desk import Desk
from terminal.desk.reports.columns import Column
from terminal.exchange.api.balancing.bid_document import bid_in
from terminal.exchange.api.balancing.bids import ApproveBid, DiscardBid, ListPendingBids, PendingBid
from terminal.exchange.api.participants import Entitlement
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.widgets.basics import reading_pane
from terminal.views.widgets.dialogs import ask
from terminal.views.widgets.form import Form
from terminal.views.widgets.screens import PlainListScreen


class BidApprovals(PlainListScreen[PendingBid]):
    title, roles, entitlement = msg("Approvals"), ListPendingBids.roles, Entitlement.BID_APPROVALS
    opens_on_first_row = True
    manual = "reference/balancing.md#signatures-and-approval"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, tr("No bid awaits approval. A bid that a trader sends shows here."))
        self.table.identity = lambda bid: bid.id
        self.add_details(self._terms_text)
        self.splitter.setSizes([5000, 5000])
        if workspace.is_trader:
            self.add_row_button(tr("Approve…"), self._approve, self._is_a_colleagues, default=True)
            self.add_row_button(tr("Discard…"), self._discard)

    def query(self) -> Callable[[Desk], Sequence[PendingBid]]:
        return lambda desk: desk.call(ListPendingBids())

    def columns(self) -> Sequence[Column[PendingBid]]:
        def remark(bid: PendingBid) -> str:
            return "" if self._is_a_colleagues(bid) else tr("Another trader must approve it.")

        make = self.workspace.columns
        return [
            Column(tr("Offer"), lambda bid: str(bid.title)),
            Column(tr("Sent by"), lambda bid: bid.user),
            *make.times(tr("Sent"), lambda bid: bid.sent),
            *make.times(tr("Approve before"), lambda bid: bid.lapses),
            Column(tr("Remark"), remark),
        ]

    def _is_a_colleagues(self, bid: PendingBid) -> bool:
        return bid.user.casefold() != self.workspace.overview.user.casefold()

    def _terms_text(self, bid: PendingBid) -> str:
        """Read from the document that she signs, so that she approves exactly what she sees."""
        return bid_text(bid_in(bid.document), self.profile)

    def _approve(self, bid: PendingBid) -> None:
        introduction = tr("{user} sent this bid. It is firm once you approve it.", user=bid.user)
        form = Form(self, str(bid.title), tr("Approve"), introduction)
        terms = reading_pane(str(bid.title))
        terms.setPlainText(self._terms_text(bid))
        form.body.addWidget(terms, 1)
        form.resize(860, 360)
        form.then_send(
            self.workspace,
            lambda: ApproveBid(bid.id, b""),
            sign=lambda unsigned: replace(
                approval_of(self.workspace.desk, bid), command_id=unsigned.command_id
            ),
        )

    def _discard(self, bid: PendingBid) -> None:
        question = tr("{bid}: discard it? What counted before it was sent still counts.", bid=bid.title)
        ask(self, question, {tr("Discard"): lambda: self.workspace.send(DiscardBid(bid.id))})
