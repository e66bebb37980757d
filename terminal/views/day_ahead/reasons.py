"""Why each step and block traded, or did not."""

from collections.abc import Callable, Sequence

from terminal.analysis.reasons import Reason
from terminal.desk.desk import Desk
from terminal.desk.offers.fill_reasons import explained_day
from terminal.desk.reports.columns import Column, Columns
from terminal.exchange.api.interface import OPERATORS, READERS
from terminal.market.offer import Offer
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.widgets.screens import PlainListScreen

Explained = tuple[Offer, Reason]


def reason_columns(make: Columns) -> list[Column[Explained]]:
    def bid(row: Explained) -> str:
        offer, reason = row
        return (
            f"{offer.side.label} {offer.blocks[reason.index].id if reason.part == 'blocks' else ''}".strip()
        )

    return [
        Column(tr("Side"), bid),
        *make.periods(lambda row: (row[0].day, row[1].first, row[1].last)),
        make.price(tr("Bid price"), lambda row: row[1].price),
        make.megawatts(tr("Offered"), lambda row: row[1].quantity),
        make.megawatts(tr("Filled"), lambda row: row[1].filled),
        Column(tr("Why"), lambda row: str(row[1].message)),
    ]


class Reasons(PlainListScreen[Explained]):
    title = msg("Results explained")
    roles = READERS - OPERATORS

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, tr("Once a day's results are out, each of your bids is explained here."))
        self.day = self.add_day(workspace.day_in_view)
        self._unfilled = self.add_choice(tr("Bids"), [(False, tr("All")), (True, tr("Not wholly filled"))])
        self.add_details(lambda row: str(row[1].message))

    def query(self) -> Callable[[Desk], Sequence[Explained]]:
        day, unfilled = self.day.value(), self._unfilled.value()
        return lambda desk: [
            (o, r) for o, r in explained_day(desk, day) if not unfilled or r.filled < r.quantity
        ]

    def columns(self) -> Sequence[Column[Explained]]:
        return reason_columns(self.workspace.columns)
