"""The last look before an offer becomes firm: what changes, what it is worth, and what looks odd."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtWidgets import QCheckBox, QWidget

from terminal.desk.advice import warnings_for_offer
from terminal.desk.columns import Column
from terminal.desk.comparison import Change, changes
from terminal.desk.desk import Desk
from terminal.desk.reports import exchange_label
from terminal.errors import UserError
from terminal.exchange.api.offers import BiddingPosition, GetBiddingPosition, OfferStatus, Submission
from terminal.market.amounts import exact, grouped
from terminal.market.offer import Offer
from terminal.market.problems import Problem
from terminal.market.terms import energy, guarantee_value
from terminal.models.tints import Tint
from terminal.models.workspace import Workspace
from terminal.text import Message, msg, tr
from terminal.views.widgets.basics import Banner, label
from terminal.views.widgets.form import Form
from terminal.views.widgets.table import Table

_PROBLEMS_SHOWN = 8


@dataclass(frozen=True, slots=True)
class _Review:
    position: BiddingPosition
    warnings: tuple[Problem, ...]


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
    accepted: Callable[[int], object] = lambda _: None,
) -> None:
    """With a `document`, that very file is signed and sent."""

    def gather(desk: Desk) -> _Review:
        position = desk.call(GetBiddingPosition(offer.key))
        if obstacles := position.terms.obstacles:
            raise UserError(obstacles[0].message)
        return _Review(position, warnings_for_offer(desk, offer, position.terms))

    workspace.run(
        parent, gather, lambda review: SubmitDialog(parent, workspace, offer, document, review, accepted)
    )


class SubmitDialog(Form):
    def __init__(
        self,
        parent: QWidget,
        workspace: Workspace,
        offer: Offer,
        document: bytes | None,
        review: _Review,
        accepted: Callable[[int], object],
    ) -> None:
        super().__init__(parent, tr("Submit the offer"), tr("Submit"))
        self._workspace, self._offer, self._document, self._review = workspace, offer, document, review
        self._accepted = accepted
        latest, terms, profile = review.position.latest, review.position.terms, workspace.profile
        standing = latest if latest and latest.version.status is OfferStatus.ACTIVE else None
        self.body.insertWidget(0, label(str(offer.key.label), bold=True, scale=1.3))
        self.add(tr("To"), label(exchange_label(workspace.info)))
        was_energy = tr(" (was {amount})", amount=exact(standing.version.energy)) if standing else ""
        was_value = tr(" (was {amount})", amount=grouped(standing.version.guarantee)) if standing else ""
        self.add(tr("Energy"), label(f"{exact(energy(offer, terms))} MWh{was_energy}"))
        self.add(
            tr("Guarantee"), label(f"{grouped(guarantee_value(offer, terms))} {profile.currency}{was_value}")
        )
        self.changes: Table[Change] = Table(tr("It is the same as the standing version."))
        columns: list[Column[Change]] = [Column(tr("Interval or block"), lambda change: change.where)]
        if standing:
            columns.append(
                Column(tr("Version {version}", version=standing.version.version), lambda c: c.before or "–")
            )
        columns.append(Column(tr("New"), lambda change: change.after or "–"))
        self.changes.fill(columns, changes(standing.offer if standing else None, offer, profile))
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

    def _prepare(self) -> Callable[[], int]:
        if self._review.warnings and not self.acceptance.isChecked():
            raise UserError(msg("Tick the box to accept the warnings, or go back and change the offer."))
        return self._send

    def _send(self) -> int:
        """The version is the one after that which she compared with, so another desk's change is caught."""
        desk, warnings = self._workspace.desk, self._review.warnings
        if self._document is None:
            answer = desk.submit(self._offer, self._review.position.next_version, warnings)
        else:
            answer = desk.submit_file(self._document, warnings)
        if answer.version is None:
            raise UserError(refusal_text(answer))
        return answer.version

    def _done(self, version: int) -> None:
        self._workspace.said.emit(
            tr("{offer}: version {version} was accepted.", offer=self._offer.key.label, version=version)
        )
        self._accepted(version)
