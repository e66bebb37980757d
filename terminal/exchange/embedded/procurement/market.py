"""Procurement tenders, as the exchange's shared code sees them."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime

from sqlalchemy import select, update

from terminal.exchange.embedded.market import Market
from terminal.exchange.embedded.procurement import (
    admission,
    contracts,
    simulated_bids,
    simulated_buyer,
    stages,
)
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage.procurement_tables import ProcurementRow, procurements
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.position import Delivery, Timeframe
from terminal.market.rules import ProcurementRules

_p = procurements.c


class ProcurementMarket(Market):
    timeframe = Timeframe.FORWARD

    def __init__(self, work: Work, rules: ProcurementRules) -> None:
        self.id, self._work = rules.id, work

    def trades(self, participant: ParticipantRow, day: date) -> Iterable[Delivery]:
        both_sides = contracts.deliveries(self._work, day, participant)
        return [delivery for party, delivery in both_sides if party == participant.id]

    def trades_of_all(self, parties: Sequence[ParticipantRow], day: date) -> Iterable[tuple[int, Delivery]]:
        return contracts.deliveries(self._work, day)

    def due(self) -> Iterable[datetime]:
        return self._work.db.scalars(select(_p.next_step).where(_p.next_step <= self._work.now)).all()

    def run_due(self) -> None:
        work = self._work
        while found := work.find(ProcurementRow, _p.next_step <= work.now, order_by=[_p.id], limit=1):
            self._step(found[0])

    def _step(self, tender: ProcurementRow) -> None:
        """Whatever changes the tender makes it due again, so this goes on until all is at rest."""
        work = self._work
        ends = stages.stage_ends(work, tender)
        work.db.execute(update(procurements).filter_by(id=tender.id).values(next_step=ends))
        if work.practice and (simulated_bids.attend(work, tender) or simulated_buyer.attend(work, tender)):
            return
        if ends is not None and ends <= work.now:
            stages.end_stage(work, tender)

    def review(self, participant: ParticipantRow) -> None:
        admission.lapse_opened_offers(self._work, participant)

    def cancel_bids(self, participant: ParticipantRow) -> None:
        self.review(participant)
