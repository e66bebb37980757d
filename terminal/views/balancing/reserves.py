"""Reserve auctions: providers offer their capacity, and the TSO announces them and covers shortfalls."""

from collections.abc import Callable, Sequence

from terminal.desk.desk import Desk
from terminal.desk.reports.columns import Column
from terminal.exchange.api.balancing.reserves import (
    ListReserveAuctions,
    ReserveAuction,
    ReserveBid,
    ReserveStatus,
    WithdrawReserveOffer,
)
from terminal.exchange.api.participants import Entitlement
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.balancing import reserve_forms
from terminal.views.balancing.screens import BalancingScreen
from terminal.views.widgets.dialogs import ask
from terminal.views.widgets.table import Table


def _is_open(auction: ReserveAuction) -> bool:
    return auction.status is ReserveStatus.OPEN


class ReserveAuctions(BalancingScreen[Sequence[ReserveAuction], ReserveAuction]):
    title, manual = msg("Reserves"), "reference/balancing.md#reserves"
    opens_on_first_row = True
    entitlement = Entitlement.RESERVES

    def __init__(self, workspace: Workspace) -> None:
        empty = tr("The TSO has announced no reserve auction.")
        if workspace.info.practice:
            empty = tr(
                "No reserve auction is announced. The simulated TSO announces one when the clock moves."
            )
        super().__init__(workspace, empty)
        self._auctions: Sequence[ReserveAuction] = ()
        self.table.identity = lambda auction: auction.id
        self.bids: Table[ReserveBid] = Table(self._hint(None))
        self.bids.setAccessibleName(tr("Offers"))
        self.splitter.addWidget(self.bids)
        self.splitter.setSizes([6000, 4000])
        self.table.selected_changed.connect(self._show_bids)
        if workspace.is_tso:
            self._add_tso_buttons()
        elif workspace.is_trader:
            self._add_provider_buttons()

    def _add_provider_buttons(self) -> None:
        def can_offer(auction: ReserveAuction) -> bool:
            return _is_open(auction) and bool(auction.capacity)

        def has_bid(auction: ReserveAuction) -> bool:
            return _is_open(auction) and bool(auction.bids or auction.pooled or auction.awaits_approval)

        self.add_row_button(tr("Offer…"), self._offer, can_offer, default=True)
        self.add_row_button(tr("Withdraw…"), self._withdraw, has_bid)
        pooling = self.add_button(tr("Pool with your BRP…"), self._pool)
        pooling.hide()

        def follow() -> None:
            auction = self.table.selected()
            pooling.setVisible(bool(auction and can_offer(auction) and auction.leader and not auction.pooled))

        self.table.selected_changed.connect(follow)

    def _offer(self, auction: ReserveAuction) -> None:
        prices = (each.average_price for each in self._auctions if each.terms.label == auction.terms.label)
        reserve_forms.offer(self, self.workspace, auction, next(filter(None, prices), None))

    def _pool(self) -> None:
        if auction := self.table.selected():
            reserve_forms.pool(self, self.workspace, auction)

    def _add_tso_buttons(self) -> None:
        workspace = self.workspace

        def is_short(auction: ReserveAuction) -> bool:
            return bool(auction.shortfall) and workspace.today < auction.terms.first_day

        self.add_button(tr("Announce…"), lambda: reserve_forms.announce(self, workspace), "plus", main=True)
        self.add_row_button(
            tr("Call off…"), lambda one: reserve_forms.call_off(self, workspace, one), _is_open
        )
        self.add_row_button(tr("Repeat…"), lambda one: reserve_forms.announce(self, workspace, one), is_short)
        self.add_row_button(tr("Impose…"), lambda one: reserve_forms.impose(self, workspace, one), is_short)

    def query(self) -> Callable[[Desk], Sequence[ReserveAuction]]:
        return lambda desk: desk.call(ListReserveAuctions())

    def rows(self, loaded: Sequence[ReserveAuction]) -> Sequence[ReserveAuction]:
        self._auctions = loaded
        return loaded

    def columns(self) -> Sequence[Column[ReserveAuction]]:
        make = self.workspace.columns
        return [
            Column(tr("No."), lambda auction: auction.id),
            Column(tr("State"), _state_text),
            Column(tr("Product"), lambda auction: str(auction.terms.label)),
            Column(tr("Period"), lambda auction: reserve_forms.period_text(auction.terms)),
            *make.times(tr("Closes"), lambda auction: auction.terms.closes),
            make.megawatts(tr("Wanted"), lambda auction: auction.terms.megawatts),
            make.megawatts(tr("Bought"), lambda auction: None if _is_open(auction) else auction.bought),
            make.price(tr("Average"), lambda auction: auction.average_price),
            make.price(tr("Ceiling"), lambda auction: auction.ceiling)
            if self.workspace.is_tso
            else Column(tr("Yours"), _own_part_text),
        ]

    def _show_bids(self) -> None:
        auction, make = self.table.selected(), self.workspace.columns
        is_held = auction is not None and not _is_open(auction)
        columns: list[Column[ReserveBid]] = [
            Column(tr("Company"), lambda bid: bid.company),
            make.price(tr("Price"), lambda bid: bid.price),
            make.megawatts(tr("Offered"), lambda bid: bid.megawatts),
            make.megawatts(tr("Bought"), lambda bid: bid.awarded if is_held else None),
            make.money(tr("Amount"), lambda bid: bid.amount if is_held else None),
            Column(tr("Remark"), lambda bid: tr("Public-service obligation") if bid.imposed else ""),
        ]
        self.bids.empty = self._hint(auction)
        self.bids.fill(columns, auction.bids if auction else [])

    def _hint(self, auction: ReserveAuction | None) -> str:
        """For an empty table of offers."""
        if auction is None:
            return tr("Select an auction to see its offers.")
        if self.workspace.is_tso:
            return (
                tr("The offers are sealed until it closes.") if _is_open(auction) else tr("It has no offers.")
            )
        if auction.pooled and _is_open(auction):
            return tr("Your BRP offers your units. You see your part once the auction has closed.")
        if _is_open(auction) and not auction.capacity:
            return tr("Your units have no capacity left for this reserve.")
        return tr("You have no offer in reserve auction {id}.", id=auction.id)

    def _withdraw(self, auction: ReserveAuction) -> None:
        question = tr("A qualified provider must offer all its capacity. Withdraw your offer all the same?")
        ask(self, question, {tr("Withdraw"): lambda: self.workspace.send(WithdrawReserveOffer(auction.id))})


def _state_text(auction: ReserveAuction) -> str:
    marks = [str(auction.status.label)]
    if auction.terms.last_call:
        marks.append(tr("last call"))
    if auction.simulated:
        marks.append(tr("simulated"))
    return ", ".join(marks)


def _own_part_text(auction: ReserveAuction) -> str:
    if not _is_open(auction):
        won = sum(bid.awarded for bid in auction.bids)
        return tr("{megawatts} MW won", megawatts=won) if auction.bids else ""
    if auction.awaits_approval:
        return tr("Awaits approval")
    if auction.pooled:
        return tr("Pooled")
    offered = sum(bid.megawatts for bid in auction.bids)
    return tr("{megawatts} MW offered", megawatts=offered) if offered else tr("No offer")
