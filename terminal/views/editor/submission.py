"""The last look before an offer becomes firm: what changes, what it is worth, and what looks odd."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from functools import partial

from PySide6.QtWidgets import QBoxLayout, QCheckBox, QWidget

from terminal.desk.desk import Desk
from terminal.desk.offers.changes import Change, changes
from terminal.desk.offers.warnings import warnings_for_offer
from terminal.desk.reports.columns import Column
from terminal.desk.reports.day_ahead import acceptance_text, exchange_label
from terminal.desk.reports.wording import capitalised, energy_text, long_day, money_text, power_text
from terminal.errors import UserError
from terminal.exchange.api.day_ahead.offers import (
    BiddingPosition,
    GetBiddingPosition,
    GetOffer,
    OfferDetail,
    OfferVersion,
    Submission,
)
from terminal.market.amounts import exact, grouped
from terminal.market.offer import Offer, OfferKey
from terminal.market.problems import Problem, Rule
from terminal.market.profile import MarketProfile
from terminal.market.terms import energy, guarantee_value, megawatts
from terminal.models.tints import Tint
from terminal.models.workspace import Workspace
from terminal.text import Message, msg, tr
from terminal.views.widgets.basics import STRETCH, Banner, label, row
from terminal.views.widgets.form import Form
from terminal.views.widgets.marks import SideBadge
from terminal.views.widgets.table import Table

_PROBLEMS_SHOWN = 8


@dataclass(frozen=True, slots=True)
class _Review:
    offer: Offer
    position: BiddingPosition
    warnings: tuple[Problem, ...]
    send: Callable[[], Submission]  # harmless to call again after a lost answer


def refusal_text(answer: Submission) -> Message:
    faults = [str(problem.message) for problem in answer.problems[:_PROBLEMS_SHOWN]]
    if len(answer.problems) > _PROBLEMS_SHOWN:
        faults.append(tr("The technical log has the rest."))
    return msg("The offer was refused, and nothing changed.\n{faults}", faults="\n".join(faults))


def review_and_submit(
    parent: QWidget,
    workspace: Workspace,
    offer: Offer,
    document: bytes | None = None,
    accepted: Callable[[Submission], object] = lambda _: None,
) -> None:
    """With a `document`, that very file is signed and sent."""

    def gather(desk: Desk) -> _Review:
        position, warnings = _position_and_warnings(desk, offer)
        # The version follows the one that she compares with, so another desk's change meanwhile is caught.
        command = desk.signed(document or desk.document_of(offer, position.next_version), warnings)
        return _Review(offer, position, warnings, partial(desk.send, command))

    words = tr("Submit the offer"), tr("Submit")
    workspace.run(parent, gather, lambda review: SubmitDialog(parent, workspace, words, review, accepted))


def review_and_approve(parent: QWidget, workspace: Workspace, version: OfferVersion) -> None:
    def gather(desk: Desk) -> _Review:
        offer = desk.call(GetOffer(version.id)).offer
        return _Review(offer, *_position_and_warnings(desk, offer), partial(desk.approve, version))

    words = tr("Approve the offer of {user}", user=version.user), tr("Approve")
    workspace.run(
        parent, gather, lambda review: SubmitDialog(parent, workspace, words, review, lambda _: None)
    )


def _position_and_warnings(desk: Desk, offer: Offer) -> tuple[BiddingPosition, tuple[Problem, ...]]:
    position = desk.call(GetBiddingPosition(offer.key))
    if obstacles := position.terms.obstacles:
        raise UserError(obstacles[0].message)
    return position, warnings_for_offer(desk, offer, position.terms)


def offer_title(key: OfferKey, today: date) -> QBoxLayout:
    """With the weekday, since the wrong day is the easiest slip to make."""
    day = label(capitalised(long_day(key.day, today)), "title")
    return row(SideBadge(key.side), day, label(tr("{minutes} min", minutes=key.minutes), "quiet"), STRETCH)


class ChangesTable(Table[Change]):
    def __init__(self) -> None:
        super().__init__(tr("It is the same as the standing version."))

    def show_changes(self, standing: OfferDetail | None, offer: Offer, profile: MarketProfile) -> None:
        columns: list[Column[Change]] = [Column(tr("Interval or block"), lambda change: change.where)]
        if standing:
            columns.append(
                Column(tr("Version {version}", version=standing.version.version), lambda c: c.before or "–")
            )
        columns.append(Column(tr("New"), lambda change: change.after or "–"))
        self.fill(columns, changes(standing.offer if standing else None, offer, profile))


class SubmitDialog(Form):
    def __init__(
        self,
        parent: QWidget,
        workspace: Workspace,
        title_and_verb: tuple[str, str],
        review: _Review,
        accepted: Callable[[Submission], object],
    ) -> None:
        super().__init__(parent, *title_and_verb)
        self._workspace, self._review, self._accepted = workspace, review, accepted
        offer, profile = review.offer, workspace.profile
        standing, terms = review.position.standing, review.position.terms
        self.body.insertLayout(0, offer_title(offer.key, workspace.today))
        self.add(tr("To"), label(exchange_label(workspace.info)))
        was_energy = tr(" (was {amount})", amount=exact(standing.version.energy)) if standing else ""
        was_value = tr(" (was {amount})", amount=grouped(standing.version.guarantee)) if standing else ""
        self.add(tr("Energy"), label(energy_text(energy(offer, terms)) + was_energy))
        self.add(tr("Highest"), label(power_text(max(megawatts(offer, terms)), profile)))
        self.add(
            tr("Guarantee"), label(money_text(guarantee_value(offer, terms), profile.currency) + was_value)
        )
        self.changes = ChangesTable()
        self.changes.show_changes(standing, offer, profile)
        self.body.addWidget(self.changes, 1)
        self.warnings = Banner(Tint.NOTE)
        self.acceptance = QCheckBox(tr("I have checked these warnings. The audit trail will record that."))
        self.body.addWidget(self.warnings)
        self.body.addWidget(self.acceptance)
        self.warnings.say(
            "\n".join(tr("Warning: {text}", text=warning.message) for warning in review.warnings)
        )
        self.acceptance.setVisible(bool(review.warnings))
        self.resize(760, 520)
        (self.acceptance if review.warnings else self.ok).setFocus()
        self.finished.connect(workspace.look)
        self.then_run(workspace.calls, self._prepare, self._done)

    def _prepare(self) -> Callable[[], Submission]:
        if self._review.warnings and not self.acceptance.isChecked():
            raise UserError(msg("Tick the box to accept the warnings, or go back and change the offer."))
        return self._send

    def _send(self) -> Submission:
        answer = self._review.send()
        if not answer.valid:
            raise UserError(refusal_text(answer))
        return answer

    def _done(self, answer: Submission) -> None:
        self._workspace.said.emit(acceptance_text(answer))
        for warning in answer.warnings:
            if warning.rule is Rule.RECEIPT:
                self._workspace.refused.emit(str(warning.message))
        self._accepted(answer)
