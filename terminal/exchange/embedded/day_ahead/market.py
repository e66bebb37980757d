"""The day-ahead auction, as the exchange's shared code sees it."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal

from sqlalchemy import select

from terminal.exchange.api.day_ahead.results import Confirmation, Results
from terminal.exchange.api.money import SettlementNote
from terminal.exchange.api.objections import ObjectionStatus
from terminal.exchange.day_book import book_entry
from terminal.exchange.embedded.day_ahead import confirmations, eligibility, offer_store
from terminal.exchange.embedded.day_ahead.files import files_of
from terminal.exchange.embedded.day_ahead.results import results_of
from terminal.exchange.embedded.market import Exposure, File, Market, Retained
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage import day_ahead_tables
from terminal.exchange.storage.day_ahead_tables import offers
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.amounts import hours
from terminal.market.position import Delivery, Timeframe
from terminal.market.settlement import Segment, SettlementLine, settle


class DayAheadMarket(Market):
    timeframe = Timeframe.DAY_AHEAD

    def __init__(self, work: Work) -> None:
        self.id, self._work = Segment.DAY_AHEAD.value, work

    def exposure(self, participant: ParticipantRow) -> Exposure:
        """Once a day is cleared, its note takes the offers' place."""
        standing = offer_store.versions(self._work, *offer_store.uncleared(self._work, participant.id))
        paying = tuple(offer for offer in standing if offer.guarantee)
        value = sum((offer.guarantee for offer in paying), Decimal(0))
        return Exposure(bid=value, days=frozenset(offer.key.day for offer in paying), offers=paying)

    def trades(self, participant: ParticipantRow, day: date) -> Iterable[Delivery]:
        return [trade.delivery for trade in self._confirmations(participant, day)]

    def trades_of_all(self, parties: Sequence[ParticipantRow], day: date) -> Iterator[tuple[int, Delivery]]:
        db, c = self._work.db, day_ahead_tables.confirmations.c
        wanted = c.day == day, c.latest, c.participant_id.in_([party.id for party in parties])
        sides = dict(db.execute(select(offers.c.id, offers.c.side).filter_by(day=day)).all())
        trades = db.execute(select(c.participant_id, c.offer_id, c.first, c.last, c.quantity).where(*wanted))
        for owner, offer, first, last, quantity in trades.all():
            yield owner, Delivery(sides[offer], range(first, last + 1), quantity)

    def bids(self, participant: ParticipantRow, day: date) -> Iterator[Delivery]:
        work = self._work
        for detail in offer_store.details(
            work, *offer_store.uncleared(work, participant.id), offers.c.day == day
        ):
            entry = book_entry("", participant.zone, detail.offer, offer_store.stored_terms(work, detail))
            for order in entry.steps + entry.blocks:
                yield Delivery(order.side, range(order.first, order.last + 1), order.quantity)

    def note(self, participant: ParticipantRow, day: date) -> SettlementNote | None:
        trades = self._confirmations(participant, day)
        if not trades or not (results := results_of(self._work, day)):
            return None
        lines = (line for trade in trades for line in self._lines(trade, results))
        contested = tuple(trade.id for trade in trades if trade.objection is ObjectionStatus.OPEN)
        settlement = settle(lines, results.fee, results.vat)
        return SettlementNote(
            participant.eic, participant.name, day, settlement, contested, Segment.DAY_AHEAD
        )

    def retained(self, day: date) -> Retained | None:
        if not (results := results_of(self._work, day)):
            return None
        trades = confirmations.find(self._work, *confirmations.latest_on(day))
        length = hours(self._work.profile.base_minutes)
        corrections = (x.side.sign * (_as_cleared(x, results) * length - x.value) for x in trades)
        return Retained(_congestion_rent(results) * length, sum(corrections, Decimal(0)))

    def files(self, participant: ParticipantRow, day: date, remit_schema: int) -> Iterable[File]:
        return files_of(self._work, participant, day, remit_schema)

    def review(self, participant: ParticipantRow) -> None:
        eligibility.warn_of_unfit_offers(self._work, participant)

    def cancel_bids(self, participant: ParticipantRow) -> None:
        for offer in offer_store.versions(self._work, *offer_store.uncleared(self._work, participant.id)):
            offer_store.cancel(self._work, offer)

    def _confirmations(self, participant: ParticipantRow, day: date) -> list[Confirmation]:
        return confirmations.find(self._work, *confirmations.latest_of(day, participant.id))

    def _lines(self, trade: Confirmation, results: Results) -> Iterator[SettlementLine]:
        energy = trade.quantity * hours(self._work.profile.base_minutes)
        for interval in range(trade.first, trade.last + 1):
            price = trade.price if trade.price_corrected else results.zones[trade.zone].prices[interval - 1]
            yield SettlementLine(trade.side, interval, energy, price)


def _congestion_rent(results: Results) -> Decimal:
    rent = Decimal(0)
    for flow in results.flows:
        buying, selling = results.zones[flow.source].prices, results.zones[flow.target].prices
        rent += sum(mw * (high - low) for mw, low, high in zip(flow.megawatts, buying, selling, strict=True))
    for zone, exports in results.net_positions.items():  # importers pay in, and exporters are paid
        rent -= sum(mw * price for mw, price in zip(exports, results.zones[zone].prices, strict=True))
    return rent


def _as_cleared(trade: Confirmation, results: Results) -> Decimal:
    prices = results.zones[trade.zone].prices[trade.first - 1 : trade.last]
    return sum((pair.filled for pair in trade.pairs), Decimal(0)) * sum(prices)
