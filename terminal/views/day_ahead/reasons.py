"""Why each step and block traded, or did not."""

from collections.abc import Callable, Sequence
from functools import partial

from terminal.analysis.reasons import Reason
from terminal.desk.desk import Desk
from terminal.desk.offers.fill_reasons import correct_fill, explained_day
from terminal.desk.reports.columns import Column, Columns
from terminal.exchange.api.interface import OPERATORS, READERS
from terminal.market.offer import Offer
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.widgets.basics import label
from terminal.views.widgets.fields import AmountField
from terminal.views.widgets.form import Form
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
        self.table.identity = lambda row: (row[0].key, row[1].part, row[1].index)
        if workspace.info.live:
            self.say(tr("These are estimates. A step at the price, or a block, may have fared otherwise."))
            self.add_row_button(tr("Correct the fill…"), self._correct, default=True)

    def query(self) -> Callable[[Desk], Sequence[Explained]]:
        day, unfilled = self.day.value(), self._unfilled.value()
        return lambda desk: [
            (o, r) for o, r in explained_day(desk, day) if not unfilled or r.filled < r.quantity
        ]

    def columns(self) -> Sequence[Column[Explained]]:
        return reason_columns(self.workspace.columns)

    def _correct(self, row: Explained) -> None:
        offer, reason = row
        introduction = tr(
            "Enter what the portal's confirmation says. Leave it empty to go back to the estimate."
        )
        form = Form(self, tr("Correct the fill"), tr("Save"), introduction)
        period = self.profile.day(offer.day).period_label(
            reason.first, reason.last, self.profile.base_minutes
        )
        bid = f"{period}: {reason.quantity} MW, {reason.price} {self.profile.currency}/MWh"
        filled = form.add(f"{tr('Filled')} (MW)", AmountField(self.profile.quantity_decimals, reason.filled))
        form.body.insertWidget(0, label(f"{offer.side.label} {bid}", bold=True))
        form.accepted.connect(self.workspace.look)
        form.then_run(
            self.workspace.calls,
            lambda: partial(correct_fill, self.workspace.desk, offer, reason, filled.optional()),
            lambda _: None,
        )
