"""Takes a draft from the live desk to practice, with the practice clock set for its day."""

from terminal.desk.offers.draft import Proposal
from terminal.exchange.api.clock import AdvanceClock
from terminal.market.offer import OfferKey
from terminal.market.timetable import Milestone
from terminal.models.workspace import Move, Workspace


def rehearse(workspace: Workspace, key: OfferKey, exported: Proposal | None) -> None:
    """Her draft is there already, being the company's. Without one she rehearses what she `exported`."""

    def arrive(practice: Workspace) -> None:
        open_day = practice.overview.next_closure.day
        if practice.moves_the_clock and open_day < key.day:
            practice.send(AdvanceClock(Milestone.OPEN, key.day))
        practice.editor_wanted.emit(key, exported)
        if practice.moves_the_clock and open_day > key.day:
            practice.restart_wanted.emit(key.day)

    workspace.move_wanted.emit(Move(live=False, then=arrive, carries_bids=True))
