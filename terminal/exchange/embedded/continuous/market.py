"""The markets with order books, as the exchange's shared code sees them."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal

from sqlalchemy import ColumnElement, false, func, select

from terminal.exchange.api.actions import Action
from terminal.exchange.api.continuous.orders import OrderStatus
from terminal.exchange.api.files import FileKind
from terminal.exchange.api.money import SettlementNote
from terminal.exchange.embedded import settlement
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.continuous import book_sync, order_store
from terminal.exchange.embedded.continuous.headroom import Headroom
from terminal.exchange.embedded.market import Exposure, File, Market, Retained
from terminal.exchange.embedded.notifications import notification
from terminal.exchange.embedded.rates import rate_of_market
from terminal.exchange.embedded.right_to_bid import why_not_entitled_to
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.continuous_tables import DeliveryRow, OrderRow, deliveries, orders
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.amounts import hours
from terminal.market.calendar import FIRST_DAY, ONE_DAY
from terminal.market.contracts import last_closure
from terminal.market.position import Delivery, Timeframe
from terminal.market.rules import ContinuousRules, IntradayRules
from terminal.market.settlement import Segment, SettlementLine, settle

_o, _d = orders.c, deliveries.c
_UNSETTLED = _d.settled == false()


class ContinuousMarket(Market):
    """The life of resting orders, which is the same in every such market."""

    def __init__(self, work: Work, rules: ContinuousRules) -> None:
        self.id, self._work = rules.id, work

    def public_revision(self) -> int:
        return self._work.transaction.counters.public_revision

    def due(self) -> Iterable[datetime]:
        return self._expiries()

    def run_due(self) -> None:
        if self._expiries():  # or else the books need not be read
            order_store.expire(self._work)

    def review(self, participant: ParticipantRow) -> None:
        """An order can trade at any moment, so it is hibernated at once. The oldest keep their place."""
        work, active, stopped = self._work, self._active_orders(participant), []
        headroom = Headroom(work, participant, resting=True)
        for order in active:
            headroom.release(order.ticket)
        barred = {c: why_not_entitled_to(work, participant, c) for c in {order.contract for order in active}}
        for order in active:
            if reason := barred[order.contract]:
                stopped.append((order, reason))
            elif faults := headroom.take(order.ticket):
                stopped.append((order, faults[0].message))
        for order, reason in stopped:  # only now, since the headroom counts from her orders as they were
            order_store.withdraw(work, order, OrderStatus.HIBERNATED, reason)

    def cancel_bids(self, participant: ParticipantRow) -> None:
        order_store.cancel_all(self._work, participant.id, self.id)

    def _expiries(self) -> list[datetime]:
        """Nobody is told when a simulated order ends, so all of those go with the last."""
        db, past = self._work.db, (order_store.LIVE, _o.market == self.id, _o.expires <= self._work.now)
        if (last := db.scalar(select(func.max(_o.expires)).where(*past))) is None:
            return []
        return [*db.scalars(select(_o.expires).distinct().where(*past, ~order_store.SIMULATED)), last]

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
        account = book_sync.account_of(self._work, participant)
        traded, bid = (
            {day: value for (market, day), value in sums.items() if market == self.id}
            for sums in (account.traded, account.bid)
        )
        at_home = (value * (rate_of_market(self._work, self.id, day) or 1) for day, value in bid.items())
        return Exposure(sum(traded.values(), Decimal(0)), sum(at_home, Decimal(0)), frozenset(traded | bid))

    def trades(self, participant: ParticipantRow, day: date) -> Iterable[Delivery]:
        return self._delivered(self._deliveries(_d.participant_id == participant.id, _d.day == day))

    def trades_of_all(self, parties: Sequence[ParticipantRow], day: date) -> Iterable[tuple[int, Delivery]]:
        rows = self._deliveries(_d.participant_id.in_([party.id for party in parties]), _d.day == day)
        return zip((row.participant_id for row in rows), self._delivered(rows), strict=True)

    def bids(self, participant: ParticipantRow, day: date) -> Iterable[Delivery]:
        active = self._active_orders(participant)
        return [Delivery(o.side, o.contract.intervals(self._profile, day), o.quantity) for o in active]

    def note(self, participant: ParticipantRow, day: date) -> SettlementNote | None:
        if not (rows := self._deliveries(_d.participant_id == participant.id, _d.day == day)):
            return None
        length = hours(self._profile.base_minutes)
        lines = (
            SettlementLine(row.side, interval, row.quantity * length, row.home_price, row.fee, row.vat)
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
        closures, day = {}, FIRST_DAY - ONE_DAY
        unsettled = select(func.min(_d.day)).where(_d.market == self.id, _UNSETTLED)
        while day := self._work.db.scalar(unsettled.where(_d.day > day)):
            if (closure := last_closure(self._profile, self._rules, day)) > self._work.now:
                break
            closures[day] = closure
        return closures

    def _settle(self, day: date) -> None:
        work, unsettled = self._work, (_d.day == day, _UNSETTLED)
        ids = {row.participant_id for row in self._deliveries(*unsettled, ~t.participants.c.simulated)}
        order_store.settle_trades(work, self.id, day)
        for _, party in sorted(work.participants(ids).items()):
            settlement.update_obligation(work, party, day, Segment(self.id))
            record(work, Action.INTRADAY_SETTLED, party.id, day=day, market=self.id)
            work.review(party.id)

    def _deliveries(self, *conditions: ColumnElement[bool]) -> list[DeliveryRow]:
        return self._work.find(DeliveryRow, _d.market == self.id, *conditions, order_by=[_d.trade])

    def _delivered(self, rows: Iterable[DeliveryRow]) -> list[Delivery]:
        return [Delivery(row.side, row.part.intervals(self._profile, row.day), row.quantity) for row in rows]
