"""Reserve auctions: providers offer their capacity, and the TSO announces them and covers shortfalls."""

from collections.abc import Callable, Sequence
from decimal import Decimal

from terminal.desk.desk import Desk
from terminal.desk.reports.columns import Column
from terminal.exchange.api.balancing.reserves import (
    ListReserveAuctions,
    OfferReserve,
    ReserveAuction,
    ReserveBid,
    ReserveStatus,
)
from terminal.market.calendar import clock_text
from terminal.matching.balancing.units import HOUR_MINUTES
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

    def __init__(self, workspace: Workspace) -> None:
        empty = tr("The TSO has announced no reserve auction.")
        if workspace.info.practice:
            empty = tr(
                "No reserve auction is announced. The simulated TSO announces one when the clock moves."
            )
        super().__init__(workspace, empty)
        self.table.identity = lambda auction: auction.id
        self.bids: Table[ReserveBid] = Table(self._hint(None))
        self.bids.setAccessibleName(tr("Offers"))
        self.splitter.addWidget(self.bids)
        self.splitter.setSizes([6000, 4000])
        self.table.selected_changed.connect(self._show_bids)
        if workspace.is_tso:
            self._add_tso_buttons()
        elif workspace.is_trader:
            self.add_row_button(
                tr("Offer…"),
                lambda auction: reserve_forms.offer(self, workspace, auction),
                lambda auction: _is_open(auction) and bool(auction.capacity),
                default=True,
            )
            self.add_row_button(tr("Withdraw"), self._withdraw, lambda one: _is_open(one) and bool(one.bids))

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
        return loaded

    def columns(self) -> Sequence[Column[ReserveAuction]]:
        make = self.workspace.columns
        return [
            Column(tr("No."), lambda auction: auction.id),
            Column(tr("State"), _state_text),
            Column(tr("Product"), lambda auction: auction.terms.product.label),
            Column(tr("Period"), _period_text),
            *make.times(tr("Closes"), lambda auction: auction.terms.closes),
            make.megawatts(tr("Wanted"), lambda auction: auction.terms.megawatts),
            make.megawatts(tr("Bought"), lambda auction: None if _is_open(auction) else auction.bought),
            make.price(tr("Average price"), lambda auction: auction.average_price),
            make.price(tr("Ceiling"), lambda auction: auction.ceiling)
            if self.workspace.is_tso
            else make.megawatts(
                tr("Yours"), lambda one: sum((bid.awarded for bid in one.bids), Decimal(0)) or None
            ),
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
        return tr("You have no offer in reserve auction {id}.", id=auction.id)

    def _withdraw(self, auction: ReserveAuction) -> None:
        question = tr("A qualified provider must offer all its capacity. Withdraw your offer all the same?")
        ask(self, question, {tr("Withdraw"): lambda: self.workspace.send(OfferReserve(auction.id, ()))})


def _state_text(auction: ReserveAuction) -> str:
    marks = [str(auction.status.label)]
    marks += [tr("last call")] * auction.terms.last_call + [tr("simulated")] * auction.simulated
    return ", ".join(marks)


def _period_text(auction: ReserveAuction) -> str:
    terms = auction.terms
    hours = "–".join(clock_text(hour * HOUR_MINUTES) for hour in (terms.from_hour, terms.to_hour))
    days = f"{terms.first_day} – {terms.last_day}"
    return days if (terms.from_hour, terms.to_hour) == (0, 24) else f"{days}, {hours}"
