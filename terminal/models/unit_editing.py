"""A unit's balancing offer for one day, being edited."""

from PySide6.QtCore import QObject

from terminal.desk.balancing import unit_offers
from terminal.desk.offers.assessment import Assessment, assess
from terminal.desk.offers.draft import Draft, draft_of
from terminal.exchange.api.balancing.units import UnitDay
from terminal.market.offer import Offer
from terminal.market.terms import Terms
from terminal.models.draft_editing import DraftEditing
from terminal.models.workspace import Workspace


class UnitEditing(DraftEditing):
    def __init__(self, parent: QObject, workspace: Workspace, unit_day: UnitDay, draft: Draft | None) -> None:
        file = workspace.desk.exchange_files.balancing_draft(unit_day.unit.code, unit_day.day)
        super().__init__(parent, workspace, unit_offers.grid_key(unit_day.day), file, draft)
        self._note(unit_day)
        self.draft = draft or draft_of(self._standing, self.terms)
        self.assessment = self._assess(self.draft)

    @property
    def terms(self) -> Terms:
        return self._terms

    def load(self, offer: Offer, description: str) -> None:
        self._replace(draft_of(offer, self.terms), description)

    def revert(self, description: str) -> None:
        self.load(self._standing, description)

    def follow(self, unit_day: UnitDay) -> None:
        """An untouched grid follows the exchange, and one with edits keeps them."""
        self._note(unit_day)
        if not self.has_draft and self._standing != self.assessment.offer:
            self.draft = draft_of(self._standing, self.terms)
        self._adopt(self.draft)

    def _note(self, unit_day: UnitDay) -> None:
        self.unit_day, self._standing = unit_day, unit_offers.standing_offer(unit_day)
        self._terms = unit_offers.grid_terms(self.workspace.profile, unit_day.unit.qualification)

    def _assess(self, draft: Draft) -> Assessment:
        unit = self.unit_day.unit.qualification
        return assess(draft, self.terms, lambda offer, _: unit_offers.unit_problems(unit, offer))

    def _adopt(self, draft: Draft, *, edited: bool = False) -> None:
        self.draft, self.assessment = draft, self._assess(draft)
        is_on_exchange = self.assessment.complete and self.assessment.offer == self._standing
        has_only_prices = not self._standing.steps and draft != draft_of(
            self._standing, self.terms, draft.form
        )
        self._keep(None if is_on_exchange and not has_only_prices else draft)
