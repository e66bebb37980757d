"""Why each step and block traded, or did not."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QWidget

from terminal.desk.desk import Desk
from terminal.desk.offers.fill_reasons import correct_fill, explained_day
from terminal.desk.offers.reason_groups import Explained, ReasonGroup, grouped_reasons
from terminal.desk.reports.columns import Column, Columns, Report
from terminal.desk.reports.wording import power_text, price_text
from terminal.exchange.api.interface import OPERATORS, READERS
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.widgets.basics import label
from terminal.views.widgets.fields import AmountField
from terminal.views.widgets.form import Form, show_table
from terminal.views.widgets.marks import OneLine
from terminal.views.widgets.screens import PlainListScreen
from terminal.views.widgets.table import Table


def _group_columns(make: Columns) -> list[Column[ReasonGroup]]:
    return [
        Column(tr("Side"), lambda group: str(group.offer.side.label)),
        Column(tr("Bids"), lambda group: group.name),
        Column(tr("Outcome"), lambda group: str(group.kind.label)),
        make.energy(tr("Offered"), lambda group: group.offered),
        make.energy(tr("Filled"), lambda group: group.filled),
        Column(f"{tr('Market price')} ({make.profile.currency}/MWh)", lambda group: group.market_prices),
        Column(f"{tr('Time')} ({make.profile.clock_name})", lambda group: group.periods),
    ]


def _bid_columns(make: Columns) -> list[Column[Explained]]:
    def bid(row: Explained) -> str:
        offer, reason = row
        block = offer.blocks[reason.index].id if reason.part == "blocks" else ""
        return f"{offer.side.label} {block}".strip()

    return [
        Column(tr("Side"), bid),
        *make.periods(lambda row: (row[0].day, row[1].first, row[1].last)),
        make.price(tr("Bid price"), lambda row: row[1].price),
        make.megawatts(tr("Offered"), lambda row: row[1].quantity),
        make.megawatts(tr("Filled"), lambda row: row[1].filled),
        Column(tr("Why"), lambda row: str(row[1].message)),
    ]


def _bids_of(groups: Table[ReasonGroup], make: Columns) -> Table[Explained]:
    """A table that follows the selection among the groups."""

    def follow() -> None:
        chosen = groups.selection() or groups.list.items()[:1]
        bids.fill(_bid_columns(make), [(group.offer, reason) for group in chosen for reason in group.reasons])

    bids: Table[Explained] = Table(tr("Select a line above to see each of its bids."))
    bids.identity = lambda row: (row[0].key, row[1].part, row[1].index)
    groups.identity = lambda group: (group.offer.key, group.name, group.kind)
    groups.selected_changed.connect(follow)
    return bids


def show_reasons(parent: QWidget, title: str, explained: Sequence[Explained], make: Columns) -> None:
    groups: Table[ReasonGroup] = Table()
    both = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
    both.addWidget(groups)
    both.addWidget(_bids_of(groups, make))
    groups.fill(_group_columns(make), grouped_reasons(explained, make.profile))
    show_table(parent, title, both)


class Reasons(PlainListScreen[ReasonGroup]):
    title = msg("Results explained")
    roles = READERS - OPERATORS

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(
            workspace, tr("Nothing is explained for this day: it has no results yet, or you had no offer.")
        )
        self.day = self.add_day(workspace.day_in_view)
        self._unfilled = self.add_choice(tr("Bids"), [(False, tr("All")), (True, tr("Not wholly filled"))])
        self.bids = _bids_of(self.table, workspace.columns)
        self.splitter.addWidget(self.bids)
        if workspace.info.live:
            self.add_button_for(self.bids, tr("Correct the fill…"), self._correct, default=True)
            remark = tr("These are estimates. A step at the price, or a block, may have fared otherwise.")
            self.add_remark(OneLine(remark, "quiet"))

    def query(self) -> Callable[[Desk], Sequence[ReasonGroup]]:
        day, unfilled = self.day.value(), self._unfilled.value()

        def load(desk: Desk) -> list[ReasonGroup]:
            wanted = [(o, r) for o, r in explained_day(desk, day) if not unfilled or r.filled < r.quantity]
            return grouped_reasons(wanted, desk.profile)

        return load

    def columns(self) -> Sequence[Column[ReasonGroup]]:
        return _group_columns(self.workspace.columns)

    def report(self, suffix: str) -> Report:
        """A file has every bid of the groups in view."""
        whole, groups = super().report(suffix), self.table.list.items()
        bids = [(group.offer, reason) for group in groups for reason in group.reasons]
        bids.sort(key=lambda row: (row[0].side, row[0].minutes, row[1].part == "blocks", row[1].index))
        listed = Report.of(whole.title, _bid_columns(self.workspace.columns), bids)
        return replace(listed, heading=whole.heading)

    def _correct(self, row: Explained) -> None:
        offer, reason = row
        introduction = tr(
            "Enter what the portal's confirmation says. Leave it empty to go back to the estimate."
        )
        form = Form(self, tr("Correct the fill"), tr("Save"), introduction)
        period = self.profile.day(offer.day).period_label(
            reason.first, reason.last, self.profile.base_minutes
        )
        price = price_text(reason.price, self.profile.currency)
        bid = f"{period}: {power_text(reason.quantity, self.profile)}, {price}"
        filled = form.add(f"{tr('Filled')} (MW)", AmountField(self.profile.quantity_decimals, reason.filled))
        form.body.insertWidget(0, label(f"{offer.side.label} {bid}", bold=True))
        form.accepted.connect(self.workspace.look)
        form.then_run(
            self.workspace.calls,
            lambda: partial(correct_fill, self.workspace.desk, offer, reason, filled.optional()),
            lambda _: None,
        )
