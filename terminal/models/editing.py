"""One offer being edited: its draft, its faults, its undo history, and saving itself."""

import threading
from dataclasses import replace

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from terminal.desk.offers.assessment import assess
from terminal.desk.offers.draft import (
    HER_OWN,
    Draft,
    GridForm,
    Proposal,
    Provenance,
    draft_of,
    fits_matrix,
    on_todays_scale,
)
from terminal.desk.offers.portal import on_scale
from terminal.errors import UserError
from terminal.exchange.api.offers import BiddingPosition, GetBiddingPosition
from terminal.market.offer import Offer, OfferKey
from terminal.market.problems import Rule
from terminal.market.terms import Terms
from terminal.models.workspace import Workspace
from terminal.text import msg, tr

_UNDO_STEPS = 500


class Editing(QObject):
    changed = Signal()
    saved = Signal(str)  # empty, or why the draft could not be saved

    def __init__(
        self,
        parent: QObject,
        workspace: Workspace,
        key: OfferKey,
        position: BiddingPosition,
        draft: Draft | None,
    ) -> None:
        super().__init__(parent)
        self.workspace, self.key, self.position = workspace, key, position
        self.draft = on_todays_scale(draft, self.terms) if draft else self._as_on_exchange()
        self.assessment = assess(self.draft, self.terms)
        self.history = QUndoStack(self, undoLimit=_UNDO_STEPS)
        self._file = workspace.desk.files.draft(key)
        self._to_save = self._on_disk = draft
        # What she has rehearsed must still be there to export.
        self._outlives_sending = not workspace.info.live and workspace.desk.home.has_live_desk()
        self._save_lock = threading.Lock()
        self.saved.connect(workspace.drafts_changed)
        workspace.changed.connect(self._ask_position)
        workspace.changed.connect(self._follow_file)

    @property
    def terms(self) -> Terms:
        """After the gate the offer's own trades hold its guarantee, so what is free says nothing."""
        terms = self.position.terms
        is_closed = any(obstacle.rule is Rule.GATE_CLOSED for obstacle in terms.obstacles)
        return replace(terms, free_guarantee=None) if is_closed else terms

    @property
    def is_unsent(self) -> bool:
        """Whether the draft holds anything that the exchange does not."""
        return self._to_save is not None and self._differs(self.draft)

    @property
    def is_also_real(self) -> bool:
        """Whether the live desk has this draft too."""
        return self._outlives_sending

    @property
    def has_draft(self) -> bool:
        return self._to_save is not None

    @property
    def has_steps(self) -> bool:
        """Even half-typed ones, which an import would wipe."""
        steps_only = assess(replace(self.draft, blocks=()), self.terms)
        return bool(steps_only.offer.steps) or not steps_only.complete

    def apply(self, draft: Draft, description: str) -> None:
        """One undo step, however many cells it changes. The provenance stays, unless `draft` has its own."""
        if draft.provenance == HER_OWN:
            draft = replace(draft, provenance=self.draft.provenance)
        if (draft, draft.provenance) == (self.draft, self.draft.provenance):
            self.preview(None)
        else:
            self.history.push(_Change(self, draft, description))

    def preview(self, draft: Draft | None) -> None:
        """Shows the faults of a cell that is still being typed; None goes back to the draft's own."""
        self.assessment = assess(draft or self.draft, self.terms)
        self.changed.emit()

    def load(self, offer: Offer, description: str, provenance: Provenance = HER_OWN) -> None:
        if provenance.scale and self.terms.scale:
            offer = on_scale(offer, provenance.scale, self.terms.scale)
        provenance = replace(provenance, scale=self.terms.scale or provenance.scale)
        self._replace(replace(draft_of(offer, self.terms), provenance=provenance), description)

    def load_steps(self, offer: Offer, description: str) -> None:
        """The blocks stay, and with them what is known of the draft."""
        if not self.draft.blocks:
            return self.load(offer, description)
        return self.apply(replace(draft_of(offer, self.terms), blocks=self.draft.blocks), description)

    def revert(self) -> None:
        """What she has rehearsed stays her draft, and keeps its past."""
        draft = self._as_on_exchange()
        if self._outlives_sending and self.position.baseline:
            draft = replace(draft, provenance=self.draft.provenance)
        self._replace(draft, tr("Discard the draft"))

    def whole_offer(self) -> Offer:
        """For uses that would otherwise drop a half-typed bid unnoticed."""
        if not self.assessment.complete:
            raise UserError(msg("Some cells cannot be read, or lack a price or quantity. Mend them first."))
        return self.assessment.offer

    def proposal(self) -> Proposal:
        return Proposal(self.whole_offer(), self.draft.provenance)

    def holds(self, proposal: Proposal) -> bool:
        """The same bids, whichever scale their price takers were put on."""
        theirs, ours = proposal.provenance.scale, self.draft.provenance.scale
        offer = on_scale(proposal.offer, theirs, ours) if theirs and ours else proposal.offer
        return self.assessment.complete and offer == self.assessment.offer

    def show_as(self, form: GridForm) -> None:
        if form is self.draft.form:
            return
        steps_only = assess(replace(self.draft, blocks=()), self.terms)
        if not steps_only.complete:
            raise UserError(msg("Some cells cannot be read, or lack a price or quantity. Mend them first."))
        if form is GridForm.MATRIX and not fits_matrix(steps_only.offer, self.terms):
            text = msg("Columns cannot show these prices: they are out of order, off the scale or too many.")
            raise UserError(text)
        self.apply(
            replace(draft_of(steps_only.offer, self.terms, form), blocks=self.draft.blocks),
            tr("Change the view"),
        )

    def set_position(self, position: BiddingPosition) -> None:
        """An untouched editor follows the exchange; one with edits keeps them."""
        before, self.position = self.position, position
        is_untouched = self._to_save is None
        follows = is_untouched and position.baseline and position.baseline.offer != self.assessment.offer
        if follows or (is_untouched and before.terms.scale != position.terms.scale):
            self.draft = self._as_on_exchange()
        self._adopt(self.draft)

    def save(self) -> None:
        """Safe on any thread: it always writes the newest draft."""
        with self._save_lock:
            if (draft := self._to_save) is self._on_disk:
                return
            if draft is None:
                self._file.delete()
            else:
                self._file.save(draft)
            self._on_disk = draft

    def _replace(self, draft: Draft, description: str) -> None:
        if (draft, draft.provenance) != (self.draft, self.draft.provenance):
            self.history.push(_Change(self, draft, description))

    def _adopt(self, draft: Draft, *, edited: bool = False) -> None:
        draft = on_todays_scale(draft, self.terms)
        self.draft, self.assessment = draft, assess(draft, self.terms)
        stays = self._outlives_sending and self.position.baseline and (edited or self._to_save is not None)
        self._keep(draft if stays or self._differs(draft) else None)

    def _keep(self, draft: Draft | None) -> None:
        if draft is not self._to_save:
            self._to_save = draft
            self._save_in_background()
        self.changed.emit()

    def _differs(self, draft: Draft) -> bool:
        if latest := self.position.baseline:
            return not self.assessment.complete or self.assessment.offer != latest.offer
        return draft != draft_of(self._empty(), self.terms, draft.form) if self._has_no_bids() else True

    def _has_no_bids(self) -> bool:
        return self.assessment.offer == self._empty()

    def _empty(self) -> Offer:
        return Offer(self.key.day, self.key.side, self.key.minutes)

    def _as_on_exchange(self) -> Draft:
        draft = draft_of(
            self.position.baseline.offer if self.position.baseline else self._empty(), self.terms
        )
        is_rehearsed = bool(self.position.baseline) and not self.workspace.info.live  # and nothing says how
        return replace(draft, provenance=Provenance(self.terms.scale, from_simulation=is_rehearsed))

    def _ask_position(self) -> None:
        self.workspace.run(
            self, lambda desk: desk.call(GetBiddingPosition(self.key)), self.set_position, _ignore
        )

    def _follow_file(self) -> None:
        """Prepare tomorrow replaces the saved draft, from this window or from a scheduler."""

        def take(found: tuple[Draft | None, Draft | None]) -> None:
            saved, there = found
            if self._to_save is saved is self._on_disk and there != saved:
                self._to_save = self._on_disk = there
                self._replace(there or self._as_on_exchange(), tr("Prepare the offers"))

        self.workspace.disk.run(self, lambda: (self._on_disk, self._file.read()), take, _ignore)

    def _save_in_background(self) -> None:
        self.workspace.disk.run(
            self,
            self.save,
            lambda _: self.saved.emit(""),
            lambda error: self.saved.emit(str(error)),
        )


def _ignore(_error: UserError) -> None:
    """The window shows that the exchange is away, and the position is asked for again when it is back."""


class _Change(QUndoCommand):
    """Drafts are immutable and share their unchanged rows, so a step is simply the two of them."""

    def __init__(self, editing: Editing, draft: Draft, description: str) -> None:
        super().__init__(description)
        self._editing, self._before, self._after = editing, editing.draft, draft

    def redo(self) -> None:
        self._editing._adopt(self._after, edited=True)

    def undo(self) -> None:
        self._editing._adopt(self._before, edited=True)
