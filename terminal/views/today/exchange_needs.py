"""What needs her on a practice or a served exchange."""

from collections.abc import Iterator
from functools import partial

from PySide6.QtWidgets import QWidget

from terminal.desk.reports.wording import long_day, money_text
from terminal.desk.today.bidding import Bidding
from terminal.desk.today.waiting import Waiting
from terminal.exchange.api.clock import AdvanceClock
from terminal.market.timetable import Milestone
from terminal.models.tints import Tint
from terminal.models.workspace import Move, Workspace
from terminal.text import excerpt, tr
from terminal.views.bilateral.register import Deals, Penalties
from terminal.views.editor.starting import ask_for_new_offer
from terminal.views.editor.submission import review_and_approve
from terminal.views.imbalance.needs import needs_after_trading
from terminal.views.settlement.objections import Objections
from terminal.views.today.duty_needs import duty_needs
from terminal.views.today.needs import Need

_ANSWER_LETTERS = 120


def exchange_needs(
    screen: QWidget, workspace: Workspace, bidding: Bidding, waiting: Waiting
) -> Iterator[Need]:
    yield from _for_offers(screen, workspace, bidding)
    yield from duty_needs(screen, workspace, waiting.duties)
    show, later = workspace.screen_wanted.emit, Tint.NEUTRAL
    for deal in waiting.unsigned:
        text = tr("Contract {id} waits for your signature.", id=deal.id)
        yield Need(text, {tr("Open the register"): partial(show, Deals, None)})
    for penalty in waiting.unpaid:
        amount = money_text(penalty.amount, workspace.profile.currency)
        text = tr("A penalty of {amount} is unpaid, and you are suspended meanwhile.", amount=amount)
        yield Need(text, {tr("Show"): partial(show, Penalties, None)}, Tint.FAULT)
    for objection in waiting.answered:
        text = tr(
            "{subject}: your objection has its answer. {status}. {answer}",
            subject=objection.subject,
            status=objection.status.label,
            answer=excerpt(str(objection.answer or ""), _ANSWER_LETTERS),
        )
        yield Need(text, {tr("Read it"): partial(show, Objections, None)}, later)
    yield from needs_after_trading(workspace, waiting.after_trading)
    if workspace.moves_the_clock and bidding.day < workspace.real_tomorrow:
        catch_up = partial(workspace.send, AdvanceClock(Milestone.OPEN, workspace.real_tomorrow))
        yield Need(
            tr("The practice clock is behind the real date."),
            {tr("Bring the clock to today"): catch_up},
            later,
        )
    is_in_a_class = workspace.info.practice and workspace.desk.address
    if not (is_in_a_class or workspace.desk.home.has_live_desk() or workspace.preferences.declined_live_desk):
        answers = {
            tr("Make it…"): partial(workspace.move_wanted.emit, Move(live=True)),
            tr("Not now"): partial(_decline, workspace),
        }
        text = tr(
            "You have no live desk yet. Files for the portal are exported from there, and it keeps your "
            "real offers, results and imbalance."
        )
        yield Need(text, answers, later)


def _for_offers(screen: QWidget, workspace: Workspace, bidding: Bidding) -> Iterator[Need]:
    if bidding.is_open and not bidding.tomorrows:
        text = tr("There is no offer for {day}.", day=long_day(bidding.day, workspace.today))
        yield Need(text, {tr("Make one…"): partial(ask_for_new_offer, screen, workspace)})
    for offer in (offer for offer in bidding.offers if offer.is_open):
        held, label = offer.held, offer.key.label
        if held.pending:
            text = tr(
                "{offer}: version {version} counts only once a second trader approves it.",
                offer=label,
                version=held.pending.version,
            )
            is_hers = held.pending.user == workspace.overview.user
            approve = partial(review_and_approve, screen, workspace, held.pending)
            yield Need(text, {} if is_hers else {tr("Approve…"): approve})
        if held.draft and not offer.faults:
            text = (
                tr("{offer} has edits that are not submitted.", offer=label)
                if held.standing
                else tr("{offer} is not submitted yet.", offer=label)
            )
            yield Need(text, {tr("Open it"): partial(workspace.editor_wanted.emit, offer.key, None)})


def _decline(workspace: Workspace) -> None:
    workspace.prefer(declined_live_desk=True)
    workspace.changed.emit()
