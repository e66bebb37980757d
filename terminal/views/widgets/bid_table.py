"""An offer's steps and blocks, read-only, each with its clock time."""

from terminal.desk.reports.columns import Column
from terminal.exchange.day_book import book_entry
from terminal.market.offer import Block, Offer, Step
from terminal.market.terms import Terms
from terminal.matching.day_ahead.book import Order
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.widgets.table import Table

_Row = tuple[Step | Block, Order]


class BidTable(Table[_Row]):
    def __init__(self, workspace: Workspace, empty: str) -> None:
        super().__init__(empty)
        self._make = workspace.columns

    def show_offer(self, offer: Offer, terms: Terms, *, priced: bool = True) -> None:
        """Every interval and block name must exist, as they do in an offer that was checked."""
        entry, make = book_entry("", "", offer, terms), self._make
        columns: list[Column[_Row]] = [
            Column(tr("Interval"), lambda row: row[0].interval if isinstance(row[0], Step) else None),
            *make.periods(lambda row: (offer.day, row[1].first, row[1].last)),
            *([make.price(tr("Price"), lambda row: row[0].price)] if priced else []),
            make.megawatts(tr("Quantity"), lambda row: row[0].quantity),
        ]
        if offer.blocks:
            columns.append(Column(tr("Block"), lambda row: _block_text(row[0])))
        self.fill(columns, list(zip((*offer.blocks, *offer.steps), entry.blocks + entry.steps, strict=True)))


def _block_text(bid: Step | Block) -> str:
    if isinstance(bid, Step):
        return ""
    return f"{bid.id} {bid.name}" + (tr(", child of {parent}", parent=bid.parent) if bid.parent else "")
