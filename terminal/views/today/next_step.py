"""Today's main button, which is always the next step."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from PySide6.QtWidgets import QWidget

from terminal.desk.offers.own_offers import OwnOffer
from terminal.desk.reports.wording import short_day, weekday_name
from terminal.desk.today.bidding import Bidding, SizedOffer
from terminal.desk.today.progress import Task, clock_time
from terminal.exchange.api.day_ahead.offers import PortalState
from terminal.exchange.api.live import Company, MarkOffer
from terminal.market.calendar import ONE_DAY
from terminal.market.offer import Side
from terminal.market.timetable import Milestone
from terminal.models.workspace import Move, Workspace
from terminal.text import excerpt, tr
from terminal.views.day_ahead.confirmations import Confirmations
from terminal.views.editor.importing import choose_and_import_anywhere
from terminal.views.editor.starting import ask_for_new_offer, open_sample
from terminal.views.editor.submission import review_and_approve
from terminal.views.prices.importing import choose_price_files
from terminal.views.shell.practice import move_clock
from terminal.views.widgets.basics import literally
from terminal.views.widgets.dialogs import ask

_NAME_LETTERS = 24


@dataclass(frozen=True, slots=True)
class NextStep:
    text: str
    icon: str
    act: Callable[[], object] | None  # None while there is only waiting to do
    imports: bool = False  # it does what the button beside it does


def next_step(
    screen: QWidget, workspace: Workspace, bidding: Bidding, task: Task, offer: SizedOffer | None
) -> NextStep:
    if offer:
        return _for_offer(screen, workspace, bidding, task, offer)
    day, skip = bidding.day, partial(move_clock, screen, workspace)
    match task:
        case Task.BEGIN if bidding.is_first and workspace.info.practice:
            return NextStep(tr("Open the sample offer"), "table", partial(open_sample, workspace))
        case Task.BEGIN:
            choose = partial(choose_and_import_anywhere, screen, workspace)
            return NextStep(tr("Import a forecast…"), "file-input", choose, imports=True)
        case Task.AWAIT_RESULTS if workspace.moves_the_clock:
            return NextStep(tr("Skip to the results"), "fast-forward", partial(skip, day, Milestone.RESULTS))
        case Task.AWAIT_RESULTS:
            time = clock_time(bidding.timetable.times[Milestone.RESULTS], workspace.profile)
            return NextStep(tr("Results come at {time}", time=time), "hourglass", None)
        case Task.BRING_PRICES:
            return NextStep(
                tr("Import the prices…"), "file-input", partial(choose_price_files, screen, workspace)
            )
        case Task.SEE_RESULTS:
            return NextStep(
                tr("See the results"), "file-check", partial(workspace.screen_wanted.emit, Confirmations, day)
            )
    if workspace.moves_the_clock:
        return NextStep(
            tr("Skip to the next morning"), "fast-forward", partial(skip, day + ONE_DAY, Milestone.OPEN)
        )
    text = tr("Bid for {weekday}…", weekday=weekday_name(workspace.overview.next_closure.day))
    return NextStep(text, "plus", partial(ask_for_new_offer, screen, workspace))


def go_on_with(workspace: Workspace, company: Company) -> NextStep:
    text = literally(tr("Go on with {company}", company=excerpt(company.name, _NAME_LETTERS)))
    return NextStep(text, "arrow-right", partial(workspace.move_wanted.emit, Move(True, company.eic)))


def send(screen: QWidget, workspace: Workspace, offer: SizedOffer) -> None:
    if workspace.info.live:
        workspace.run(screen, OwnOffer(offer.key).proposal, workspace.export_wanted.emit)
    else:
        workspace.submission_wanted.emit(offer.key)


def _name_of(offer: SizedOffer, bidding: Bidding) -> str:
    """With its day and its resolution, where it could be taken for another."""
    key = offer.key
    name = tr("the sell offer") if key.side is Side.SELL else tr("the buy offer")
    has_twin = sum((other.key.day, other.key.side) == (key.day, key.side) for other in bidding.offers) > 1
    details = [] if key.day == bidding.day else [short_day(key.day)]
    if has_twin:
        details.append(tr("{minutes} min", minutes=key.minutes))
    return f"{name} ({', '.join(details)})" if details else name


def _for_offer(
    screen: QWidget, workspace: Workspace, bidding: Bidding, task: Task, offer: SizedOffer
) -> NextStep:
    held, name = offer.held, _name_of(offer, bidding)
    if task is Task.AWAIT_APPROVAL:
        return NextStep(tr("A second trader must approve"), "hourglass", None)
    if task is Task.SEND and workspace.info.live:
        return NextStep(
            tr("Export {offer}…", offer=name), "file-output", partial(send, screen, workspace, offer)
        )
    if task is Task.SEND:
        return NextStep(tr("Submit {offer}…", offer=name), "send", partial(send, screen, workspace, offer))
    if task is Task.APPROVE and held.pending:
        return NextStep(
            tr("Approve {offer}…", offer=name),
            "check",
            partial(review_and_approve, screen, workspace, held.pending),
        )
    if task is Task.TICK and held.standing:
        tick: Callable[[], object] = partial(
            workspace.send, MarkOffer(held.standing.id, PortalState.UPLOADED)
        )
        if sum(other.is_unticked for other in bidding.offers) > 1:  # or a double click would tick two
            question = tr(
                "{offer}: have you uploaded version {version}?",
                offer=offer.key.label,
                version=held.standing.version,
            )
            tick = partial(ask, screen, question, {tr("I have uploaded it"): tick})
        return NextStep(tr("I have uploaded {offer}", offer=name), "check", tick)
    return NextStep(
        tr("Mend {offer}", offer=name), "pencil", partial(workspace.editor_wanted.emit, offer.key, None)
    )
