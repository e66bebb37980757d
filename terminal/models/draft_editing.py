"""A draft in the bid grid, whatever its market: its faults, its undo history, and saving itself."""

import threading
from dataclasses import replace

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from terminal.desk.offers.assessment import Assessment, assess
from terminal.desk.offers.draft import HER_OWN, Draft, GridForm, draft_of, fits_matrix
from terminal.errors import UserError
from terminal.market.offer import Offer, OfferKey
from terminal.market.terms import Terms
from terminal.models.workspace import Workspace
from terminal.stored import StoredFile
from terminal.text import msg, tr

_UNDO_STEPS = 500


class DraftEditing(QObject):
    """A subclass sets the first draft and its assessment, and says when a draft is worth keeping."""

    changed = Signal()
    saved = Signal(str)  # empty, or why the draft could not be saved

    draft: Draft
    assessment: Assessment

    def __init__(
        self,
        parent: QObject,
        workspace: Workspace,
        key: OfferKey,
        file: StoredFile[Draft],
        stored: Draft | None,
    ) -> None:
        super().__init__(parent)
        self.workspace, self.key = workspace, key
        self.history = QUndoStack(self, undoLimit=_UNDO_STEPS)
        self._file, self._save_lock = file, threading.Lock()
        self._to_save = self._on_disk = stored
        self._last_judged: tuple[tuple[Draft, Terms], Assessment] | None = None

    @property
    def terms(self) -> Terms:
        raise NotImplementedError

    @property
    def has_draft(self) -> bool:
        return self._to_save is not None

    @property
    def has_steps(self) -> bool:
        """Even half-typed ones, which an import would wipe."""
        steps_only = self._assess(replace(self.draft, blocks=()))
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
        self.assessment = self._assess(draft or self.draft)
        self.changed.emit()

    def whole_offer(self) -> Offer:
        """For uses that would otherwise drop a half-typed bid unnoticed."""
        if not self.assessment.complete:
            raise UserError(msg("Some cells cannot be read, or lack a price or quantity. Mend them first."))
        return self.assessment.offer

    def show_as(self, form: GridForm) -> None:
        if form is self.draft.form:
            return
        steps_only = self._assess(replace(self.draft, blocks=()))
        if not steps_only.complete:
            raise UserError(msg("Some cells cannot be read, or lack a price or quantity. Mend them first."))
        if form is GridForm.MATRIX and not fits_matrix(steps_only.offer, self.terms):
            text = msg("Columns cannot show these prices: they are out of order, off the scale or too many.")
            raise UserError(text)
        self.apply(
            replace(draft_of(steps_only.offer, self.terms, form), blocks=self.draft.blocks),
            tr("Change the view"),
        )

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

    def _assess(self, draft: Draft) -> Assessment:
        """A cell was judged as it was typed, and is not judged again when it is entered."""
        question = draft, self.terms
        if self._last_judged is None or self._last_judged[0] != question:
            self._last_judged = question, assess(*question)
        return self._last_judged[1]

    def _adopt(self, draft: Draft, *, edited: bool = False) -> None:
        """Makes it the draft, assesses it, and calls `_keep`."""
        raise NotImplementedError

    def _keep(self, draft: Draft | None) -> None:
        if draft is not self._to_save:
            self._to_save = draft
            self._save_in_background()
        self.changed.emit()

    def _save_in_background(self) -> None:
        self.workspace.disk.run(
            self,
            self.save,
            lambda _: self.saved.emit(""),
            lambda error: self.saved.emit(str(error)),
        )


class _Change(QUndoCommand):
    """Drafts are immutable and share their unchanged rows, so a step is simply the two of them."""

    def __init__(self, editing: DraftEditing, draft: Draft, description: str) -> None:
        super().__init__(description)
        self._editing, self._before, self._after = editing, editing.draft, draft

    def redo(self) -> None:
        self._editing._adopt(self._after, edited=True)

    def undo(self) -> None:
        self._editing._adopt(self._before, edited=True)
