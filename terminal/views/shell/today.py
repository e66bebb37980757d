"""The first screen: ways to start, and the offers and drafts in hand."""

from collections.abc import Callable, Sequence

from terminal.desk.desk import Desk
from terminal.desk.offers.in_hand import InHand, in_hand
from terminal.desk.reports.columns import Column
from terminal.exchange.api.gates import AdvanceClock
from terminal.market.calendar import ONE_DAY
from terminal.market.offer import Side
from terminal.market.timetable import Milestone
from terminal.models.tints import Tint
from terminal.models.workspace import Move, Workspace
from terminal.text import msg, tr
from terminal.views.day_ahead.confirmations import Confirmations
from terminal.views.day_ahead.market_prices import MarketPrices
from terminal.views.day_ahead.upload import Upload
from terminal.views.editor.importing import import_anywhere
from terminal.views.editor.sheet_files import choose_sheet
from terminal.views.editor.starting import ask_for_new_offer, open_sample
from terminal.views.editor.submission import review_and_approve
from terminal.views.widgets.basics import STRETCH, Banner, button, label, row
from terminal.views.widgets.screens import ListScreen


class Today(ListScreen[Sequence[InHand], InHand]):
    title, has_own_heading = msg("Today"), True

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(
            workspace, tr("You have no offers or drafts yet. Start with one of the buttons above.")
        )
        self._heading = label(look="title")
        self._results = [
            button(tr("Prices"), lambda: self._open_results(MarketPrices)),
            button(tr("My confirmations"), lambda: self._open_results(Confirmations)),
        ]
        self._published = label()
        starts = row(
            button(tr("New sell offer…"), lambda: ask_for_new_offer(self, workspace, Side.SELL)),
            button(tr("New buy offer…"), lambda: ask_for_new_offer(self, workspace, Side.BUY)),
            button(tr("Import a sheet…"), self._import),
            button(tr("Upload offer files…"), lambda: workspace.screen_wanted.emit(Upload, None)),
            button(tr("Open the sample offer"), lambda: open_sample(workspace)),
            STRETCH,
        )
        self.content.insertWidget(0, self._heading)
        self.content.insertLayout(1, starts)
        self.content.insertLayout(2, row(self._published, *self._results, STRETCH))
        self._behind = Banner(Tint.NOTE, button(tr("Bring the clock to today"), self._catch_up))
        self.content.insertWidget(0, self._behind)
        make, decline = button(tr("Make it…"), self._make_live_desk), button(tr("Not now"), self._decline)
        self._invitation = Banner(Tint.GOOD, make, decline)
        self.content.insertWidget(0, self._invitation)
        if not (workspace.desk.home.has_live_desk() or workspace.preferences.declined_live_desk):
            self._invitation.say(
                tr("You have no live desk yet. It keeps your real offers, results and imbalance.")
            )
        self.table.identity = lambda item: item.key
        self.table.list.tint = lambda item: Tint.NOTE.colour if item.draft or item.pending else None
        self.add_row_button(
            tr("Open"), lambda item: workspace.editor_wanted.emit(item.key, None), default=True
        )
        self.add_row_button(tr("Approve…"), self._approve, lambda item: item.pending is not None)
        workspace.drafts_changed.connect(self.refresh)

    def query(self) -> Callable[[Desk], Sequence[InHand]]:
        tomorrow = self.workspace.today + ONE_DAY
        return lambda desk: in_hand(desk.call, desk.files, tomorrow, earlier_drafts=True)

    def rows(self, loaded: Sequence[InHand]) -> Sequence[InHand]:
        overview = self.workspace.overview
        closure, published = overview.next_closure, overview.last_published
        time = self.profile.clock_text(closure.time)
        self._heading.setText(tr("Bid for {day}. The gate closes at {time}.", day=closure.day, time=time))
        behind = (
            self.workspace.info.practice and self.workspace.today + ONE_DAY < self.workspace.real_tomorrow
        )
        self._behind.say(tr("The practice clock is behind the real date.") if behind else "")
        self._published.setText(tr("The results for {day} are out:", day=published))
        for part in (self._published, *self._results):
            part.setVisible(published is not None)
        return loaded

    def columns(self) -> Sequence[Column[InHand]]:
        make = self.workspace.columns
        return [
            Column(tr("Delivery day"), lambda item: item.key.day),
            Column(tr("Side"), lambda item: str(item.key.side.label)),
            Column(tr("Minutes"), lambda item: item.key.minutes),
            Column(tr("Version"), lambda item: item.standing.version if item.standing else None),
            make.energy(tr("Energy"), lambda item: item.standing and item.standing.energy),
            make.money(tr("Guarantee"), lambda item: item.standing and item.standing.guarantee),
            Column(tr("Status"), _status),
        ]

    def _make_live_desk(self) -> None:
        self.workspace.move_wanted.emit(Move(live=True))

    def _decline(self) -> None:
        self.workspace.prefer(declined_live_desk=True)
        self._invitation.say("")

    def _import(self) -> None:
        choose_sheet(self, lambda path: import_anywhere(self, self.workspace, [path]))

    def _approve(self, item: InHand) -> None:
        if item.pending:
            review_and_approve(self, self.workspace, item.pending)

    def _catch_up(self) -> None:
        self.workspace.send(AdvanceClock(Milestone.OPEN, self.workspace.real_tomorrow))

    def _open_results(self, screen: object) -> None:
        self.workspace.screen_wanted.emit(screen, self.workspace.overview.last_published)


def _status(item: InHand) -> str:
    if item.pending:
        return tr("Version {version} awaits approval", version=item.pending.version)
    if not item.standing:
        return tr("Draft, not submitted")
    return tr("Submitted, with later edits that are not") if item.draft else tr("Submitted")
