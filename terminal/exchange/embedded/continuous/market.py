"""The markets with order books, as the exchange's shared code sees them."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal

from sqlalchemy import ColumnElement, delete, false, func, select, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.continuous import OrderStatus
from terminal.exchange.api.files import FileKind
from terminal.exchange.api.money import SettlementNote
from terminal.exchange.embedded import settlement
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.continuous import order_store
from terminal.exchange.embedded.continuous.headroom import Headroom
from terminal.exchange.embedded.entitlement import why_not_entitled
from terminal.exchange.embedded.market import Exposure, File, Market, Retained
from terminal.exchange.embedded.notifications import notification
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.rows import DeliveryRow, OrderRow, ParticipantRow
from terminal.market.amounts import hours
from terminal.market.contracts import last_closure
from terminal.market.orders import Ticket
from terminal.market.position import Delivery, Timeframe
from terminal.market.rules import ContinuousRules, IntradayRules
from terminal.market.settlement import Segment, SettlementLine, settle

_o, _d = t.orders.c, t.deliveries.c
_UNSETTLED = _d.settled == false()


class ContinuousMarket(Market):
    """The life of resting orders, which is the same in every such market."""

    def __init__(self, work: Work, rules: ContinuousRules) -> None:
        self.id, self._work = rules.id, work

    def public_revision(self) -> int:
        db, in_book = self._work.db, (_o.market == self.id, order_store.ACTIVE)
        resting = db.execute(select(func.count(), func.sum(_o.id), func.sum(_o.revision)).where(*in_book))
        return hash((*resting.one(), db.scalar(select(t.exchange.c.last_trade))))

    def due(self) -> Iterable[datetime]:
        return self._work.db.scalars(
            select(_o.expires).distinct().where(order_store.LIVE, *self._past())
        ).all()

    def run_due(self) -> None:
        work = self._work
        work.db.execute(delete(t.orders).where(*self._past(), order_store.SIMULATED))
        for order in order_store.rows(work, order_store.LIVE, *self._past()):
            order_store.withdraw(work, order.id, OrderStatus.EXPIRED)

    def review(self, participant: ParticipantRow) -> None:
        """An order can trade at any moment, so it is hibernated at once. The oldest keep their place."""
        work, orders = self._work, self._active_orders(participant)
        headroom = Headroom(work, participant, resting=True)
        for order in orders:
            headroom.release(order.ticket)
        for order in orders:
            barred = why_not_entitled(work, participant, order.contract.last_day(work.profile))
            if reason := barred or next((fault.message for fault in headroom.take(order.ticket)), None):
                order_store.withdraw(work, order.id, OrderStatus.HIBERNATED, reason)

    def cancel_bids(self, participant: ParticipantRow) -> None:
        order_store.cancel_all(self._work, participant.id, self.id)

    def _past(self) -> tuple[ColumnElement[bool], ...]:
        return _o.market == self.id, _o.expires <= self._work.now

    def _active_orders(self, participant: ParticipantRow) -> list[OrderRow]:
        hers = _o.market == self.id, _o.participant_id == participant.id
        return order_store.rows(self._work, order_store.ACTIVE, *hers)


class IntradayMarket(ContinuousMarket):
    timeframe = Timeframe.INTRADAY

    def __init__(self, work: Work, rules: IntradayRules) -> None:
        super().__init__(work, rules)
        self._rules, self._profile = rules, work.profile

    def exposure(self, participant: ParticipantRow) -> Exposure:
        """Once a day's trading is over, its note takes the trades' place."""
        rows = self._deliveries(_d.participant_id == participant.id, _UNSETTLED)
        traded = [Ticket(row.part, row.side, row.price, row.quantity) for row in rows]
        resting = [order.ticket for order in self._active_orders(participant)]
        paying = {ticket.contract for ticket in traded + resting if ticket.side.sign * ticket.price < 0}
        days = frozenset(part.day(self._profile) for contract in paying for part in contract.parts())
        return Exposure(self._guarantee_value(traded), self._guarantee_value(resting), days)

    def trades(self, participant: ParticipantRow, day: date) -> Iterable[Delivery]:
        return self._delivered(self._deliveries(_d.participant_id == participant.id, _d.day == day))

    def trades_of_all(self, parties: Sequence[ParticipantRow], day: date) -> Iterable[tuple[int, Delivery]]:
        rows = self._deliveries(_d.participant_id.in_([party.id for party in parties]), _d.day == day)
        return zip((row.participant_id for row in rows), self._delivered(rows), strict=True)

    def bids(self, participant: ParticipantRow, day: date) -> Iterable[Delivery]:
        orders = self._active_orders(participant)
        return [Delivery(o.side, o.contract.intervals(self._profile, day), o.quantity) for o in orders]

    def note(self, participant: ParticipantRow, day: date) -> SettlementNote | None:
        if not (rows := self._deliveries(_d.participant_id == participant.id, _d.day == day)):
            return None
        length = hours(self._profile.base_minutes)
        lines = (
            SettlementLine(row.side, interval, row.quantity * length, row.price, row.fee, row.vat)
            for row in rows
            for interval in row.part.intervals(self._profile, day)
        )
        settled = settle(lines, rows[-1].fee, rows[-1].vat)
        return SettlementNote(participant.eic, participant.name, day, settled, (), Segment(self.id))

    def retained(self, day: date) -> Retained:
        return Retained()

    def files(self, participant: ParticipantRow, day: date, remit_schema: int) -> Iterator[File]:
        """Each trade makes a new version of the notifications, at once."""
        for kind, who in (
            (FileKind.NOTIFICATION, _d.participant_id == participant.id),
            (FileKind.BRP_NOTIFICATION, _d.brp == participant.eic),
        ):
            if rows := self._deliveries(_d.day == day, who):
                yield notification(
                    self._work,
                    participant,
                    day,
                    kind,
                    self._delivered(rows),
                    created=max(row.time for row in rows),
                    version=len({row.trade for row in rows}),
                    intraday=self._rules,
                )

    def due(self) -> Iterable[datetime]:
        return [*super().due(), *self._days_to_settle().values()]

    def run_due(self) -> None:
        super().run_due()
        for day in sorted(self._days_to_settle()):
            self._settle(day)

    def _days_to_settle(self) -> dict[date, datetime]:
        days = self._work.db.scalars(select(_d.day).distinct().where(_d.market == self.id, _UNSETTLED))
        closures = {day: last_closure(self._profile, self._rules, day) for day in days}
        return {day: closure for day, closure in closures.items() if closure <= self._work.now}

    def _settle(self, day: date) -> None:
        work, unsettled = self._work, (_d.day == day, _UNSETTLED)
        ids = {row.participant_id for row in self._deliveries(*unsettled, ~t.participants.c.simulated)}
        work.db.execute(update(t.deliveries).where(_d.market == self.id, *unsettled).values(settled=True))
        for _, party in sorted(work.participants(ids).items()):
            settlement.update_obligation(work, party, day, Segment(self.id))
            record(work, Action.INTRADAY_SETTLED, party.id, day=day, market=self.id)
            work.review(party.id)

    def _deliveries(self, *conditions: ColumnElement[bool]) -> list[DeliveryRow]:
        return self._work.find(DeliveryRow, _d.market == self.id, *conditions, order_by=[_d.trade])

    def _delivered(self, rows: Iterable[DeliveryRow]) -> list[Delivery]:
        return [Delivery(row.side, row.part.intervals(self._profile, row.day), row.quantity) for row in rows]

    def _guarantee_value(self, tickets: Iterable[Ticket]) -> Decimal:
        return sum((ticket.guarantee_value(self._profile) for ticket in tickets), Decimal(0))
