"""One day-ahead offer being edited, beside what the exchange holds of it."""

from dataclasses import replace

from PySide6.QtCore import QObject

from terminal.desk.offers.draft import (
    HER_OWN,
    Draft,
    Proposal,
    Provenance,
    draft_of,
    on_todays_scale,
)
from terminal.desk.offers.portal import on_scale
from terminal.errors import UserError
from terminal.exchange.api.day_ahead.offers import BiddingPosition, GetBiddingPosition
from terminal.market.offer import Offer, OfferKey
from terminal.market.problems import Rule
from terminal.market.terms import Terms
from terminal.models.draft_editing import DraftEditing
from terminal.models.workspace import Workspace
from terminal.text import tr


class Editing(DraftEditing):
    def __init__(
        self,
        parent: QObject,
        workspace: Workspace,
        key: OfferKey,
        position: BiddingPosition,
        draft: Draft | None,
    ) -> None:
        super().__init__(parent, workspace, key, workspace.desk.files.draft(key), draft)
        self.position = position
        self.draft = on_todays_scale(draft, self.terms) if draft else self._as_on_exchange()
        self.assessment = self._assess(self.draft)
        # What she has rehearsed must still be there to export.
        self._outlives_sending = not workspace.info.live and workspace.desk.home.has_live_desk()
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
    def is_past_gate(self) -> bool:
        """Never on the live desk, where only the portal knows."""
        return not self.workspace.info.live and self.key.day < self.workspace.overview.next_closure.day

    @property
    def has_results(self) -> bool:
        published = self.workspace.overview.last_published
        return bool(self.is_past_gate and self.position.standing and published and self.key.day <= published)

    @property
    def is_also_real(self) -> bool:
        """Whether the live desk has this draft too."""
        return self._outlives_sending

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

    def proposal(self) -> Proposal:
        return Proposal(self.whole_offer(), self.draft.provenance)

    def holds(self, proposal: Proposal) -> bool:
        """The same bids, whichever scale their price takers were put on."""
        theirs, ours = proposal.provenance.scale, self.draft.provenance.scale
        offer = on_scale(proposal.offer, theirs, ours) if theirs and ours else proposal.offer
        return self.assessment.complete and offer == self.assessment.offer

    def set_position(self, position: BiddingPosition) -> None:
        """An untouched editor follows the exchange; one with edits keeps them."""
        before, self.position = self.position, position
        is_untouched = self._to_save is None
        follows = is_untouched and position.baseline and position.baseline.offer != self.assessment.offer
        if follows or (is_untouched and before.terms.scale != position.terms.scale):
            self.draft = self._as_on_exchange()
        self._adopt(self.draft)

    def _adopt(self, draft: Draft, *, edited: bool = False) -> None:
        draft = on_todays_scale(draft, self.terms)
        self.draft, self.assessment = draft, self._assess(draft)
        stays = self._outlives_sending and self.position.baseline and (edited or self._to_save is not None)
        self._keep(draft if stays or self._differs(draft) else None)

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


def _ignore(_error: UserError) -> None:
    """The window shows that the exchange is away, and the position is asked for again when it is back."""
