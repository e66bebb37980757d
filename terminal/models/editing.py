"""One offer being edited: its draft, its faults, its undo history, and saving itself."""

import threading
from dataclasses import replace

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from terminal.desk.offers.assessment import assess
from terminal.desk.offers.draft import Draft, GridForm, draft_of, fits_matrix
from terminal.errors import UserError
from terminal.exchange.api.offers import BiddingPosition, GetBiddingPosition
from terminal.market.offer import Offer, OfferKey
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
        self.draft = draft or self._as_on_exchange()
        self.assessment = assess(self.draft, self.terms)
        self.history = QUndoStack(self, undoLimit=_UNDO_STEPS)
        self._file = workspace.desk.files.draft(key)
        self._to_save = self._on_disk = draft
        self._save_lock = threading.Lock()
        self.saved.connect(workspace.drafts_changed)
        workspace.changed.connect(self._ask_position)

    @property
    def terms(self) -> Terms:
        return self.position.terms

    @property
    def is_unsent(self) -> bool:
        """Whether the draft holds anything that the exchange does not."""
        return self._to_save is not None

    @property
    def has_steps(self) -> bool:
        """Even half-typed ones, which an import would wipe."""
        steps_only = assess(replace(self.draft, blocks=()), self.terms)
        return bool(steps_only.offer.steps) or not steps_only.complete

    def apply(self, draft: Draft, description: str) -> None:
        """One undo step, however many cells it changes."""
        if draft == self.draft:
            self.preview(None)
        else:
            self.history.push(_Change(self, draft, description))

    def preview(self, draft: Draft | None) -> None:
        """Shows the faults of a cell that is still being typed; None goes back to the draft's own."""
        self.assessment = assess(draft or self.draft, self.terms)
        self.changed.emit()

    def load(self, offer: Offer, description: str) -> None:
        self.apply(draft_of(offer, self.terms), description)

    def load_steps(self, offer: Offer, description: str) -> None:
        self.apply(replace(draft_of(offer, self.terms), blocks=self.draft.blocks), description)

    def revert(self) -> None:
        self.apply(self._as_on_exchange(), tr("Discard the draft"))

    def whole_offer(self) -> Offer:
        """For uses that would otherwise drop a half-typed bid unnoticed."""
        if not self.assessment.complete:
            raise UserError(msg("Some cells cannot be read, or lack a price or quantity. Mend them first."))
        return self.assessment.offer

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
        follows = not self.is_unsent and position.latest and position.latest.offer != self.assessment.offer
        if follows or (not self.is_unsent and before.terms.scale != position.terms.scale):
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

    def _adopt(self, draft: Draft) -> None:
        self.draft, self.assessment = draft, assess(draft, self.terms)
        latest = self.position.latest
        if latest:
            unsent = not self.assessment.complete or self.assessment.offer != latest.offer
        else:
            unsent = draft != draft_of(self._empty(), self.terms, draft.form) if self._has_no_bids() else True
        if (wanted := draft if unsent else None) is not self._to_save:
            self._to_save = wanted
            self._save_in_background()
        self.changed.emit()

    def _has_no_bids(self) -> bool:
        return self.assessment.offer == self._empty()

    def _empty(self) -> Offer:
        return Offer(self.key.day, self.key.side, self.key.minutes)

    def _as_on_exchange(self) -> Draft:
        return draft_of(self.position.latest.offer if self.position.latest else self._empty(), self.terms)

    def _ask_position(self) -> None:
        self.workspace.run(
            self, lambda desk: desk.call(GetBiddingPosition(self.key)), self.set_position, _ignore
        )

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
        self._editing._adopt(self._after)

    def undo(self) -> None:
        self._editing._adopt(self._before)
