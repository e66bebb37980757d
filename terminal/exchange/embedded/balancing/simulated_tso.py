"""The TSO's balancing work on a practice exchange. It leaves alone any day whose needs somebody has set."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from functools import partial

from sqlalchemy import func, select

from terminal.exchange.api.actions import Action
from terminal.exchange.api.balancing.dispatch import OrderStandby
from terminal.exchange.api.balancing.notes import StandbyKind
from terminal.exchange.api.balancing.reserves import ReserveStatus
from terminal.exchange.embedded.balancing import (
    admission,
    register,
    reserve_auctions,
    reserve_awards,
    standby,
)
from terminal.exchange.embedded.balancing.dispatcher import Dispatcher
from terminal.exchange.embedded.enrolment import enrolled
from terminal.exchange.embedded.work import Work
from terminal.exchange.simulation import balancing as simulation
from terminal.exchange.simulation.balancing import SimulatedNeed
from terminal.exchange.storage import balancing_tables as b
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.balancing_rows import DeliveredRow, ReserveAuctionRow, UnitRow
from terminal.market.calendar import ONE_DAY, Interval, instant
from terminal.matching.balancing.units import BalancingDirection, BalancingProduct
from terminal.matching.ticks import in_mega
from terminal.text import msg

PLAYED = timedelta(days=45)  # of a jump of the clock

_HOT_RESERVE_ORDERED, _HOT_RESERVE_FROM, _HOT_RESERVE_MINUTES = time(10), time(17), 240


def enrol_units(work: Work) -> None:
    if not work.first(UnitRow, t.participants.c.simulated):
        for bidder, qualification in simulation.fleet(work.profile):
            register.enrol_unit(work, enrolled(work, bidder), qualification)


def hold_auctions(work: Work, since: datetime) -> None:
    """Once a real participant has a unit, an auction for a coming week is always open."""
    if not work.first(UnitRow, ~t.participants.c.simulated):
        return
    a, now = b.reserve_auctions.c, since
    while True:
        auction = work.first(ReserveAuctionRow, a.simulated, a.status == ReserveStatus.OPEN)
        if auction is None:
            then = replace(work, now=max(now, work.now - PLAYED))
            sold_until = work.db.scalar(select(func.max(a.last_day)).where(a.simulated)) or date.min
            earliest = max(then.today + admission.WEEK_AHEAD, sold_until + ONE_DAY)
            terms = simulation.reserve_terms(work.profile, earliest)
            auction = reserve_auctions.announce(then, terms, None, simulated=True)
        if (now := auction.terms.closes) > work.now:
            return
        reserve_awards.close_due(replace(work, now=now))


class SimulatedTso:
    """One day of it."""

    def __init__(self, work: Work, dispatcher: Dispatcher, day: date) -> None:
        self._work, self._dispatcher, self._day = work, dispatcher, day

    def events(self) -> Iterator[tuple[datetime, Callable[[datetime], None]]]:
        for need in simulation.instructions(self._work.profile, self._day):
            yield need.ordered_at, partial(self._activate, need)
        for hour in admission.hours_of(self._work, self._day):
            yield hour.end, partial(self._measure, hour)
        if simulation.wants_hot_reserve(self._day):
            yield instant(self._day, _HOT_RESERVE_ORDERED, self._work.profile.clock), self._keep_hot

    @property
    def _is_in_charge(self) -> bool:
        return self._dispatcher.day(self._day).needs.simulated

    def _activate(self, wanted: SimulatedNeed, now: datetime) -> None:
        if not self._is_in_charge:
            return
        rows, _ = self._dispatcher.activate(wanted.need, wanted.start, wanted.end, now, wanted.congestion)
        if (
            wanted.need.direction is BalancingDirection.UP
            and wanted.need.product is not BalancingProduct.AFRR
        ):
            for unit_id in sorted({row.unit_id for row in rows}):
                if self._dispatcher.is_real(unit_id) and self._was_standing_still(unit_id, wanted.start):
                    self._order(unit_id, StandbyKind.START_UP, now, wanted.start)

    def _was_standing_still(self, unit_id: int, start: datetime) -> bool:
        """In this hour it is not scheduled, and in the one before it neither ran nor was ordered to."""
        if not self._dispatcher.units[unit_id].qualification.minimum:
            return False
        for moment in (start, start - timedelta(hours=1)):
            day, hour = self._dispatcher.hour_at(moment)
            plan = next(plan for plan in day.plans if plan.unit.id == unit_id)
            earlier = (row for row in day.orders(hour).activations if row.start < start)
            if plan.hours[hour.number - 1].scheduled or any(row.unit_id == unit_id for row in earlier):
                return False
        return True

    def _keep_hot(self, now: datetime) -> None:
        start = instant(self._day, _HOT_RESERVE_FROM, self._work.profile.clock)
        for unit_id in filter(self._dispatcher.is_real, self._dispatcher.units):
            if self._is_in_charge:
                self._order(unit_id, StandbyKind.HOT_RESERVE, now, start, _HOT_RESERVE_MINUTES)

    def _order(
        self, unit_id: int, kind: StandbyKind, now: datetime, start: datetime, minutes: int = 0
    ) -> None:
        work, unit = replace(self._work, now=now), self._dispatcher.units[unit_id]
        if not standby.why_not(work, unit, kind, start, minutes):
            self._dispatcher.save()  # so that the audit trail stays in the order of time
            standby.order_standby(work, OrderStandby(unit.code, kind, start, minutes))

    def _measure(self, hour: Interval, now: datetime) -> None:
        """Now and then a real participant's unit falls short, so that she meets a penalty."""
        day = self._dispatcher.day(self._day)
        taken = day.orders(hour).activations
        if not (self._is_in_charge and any(self._dispatcher.is_real(row.unit_id) for row in taken)):
            return
        ordered: Counter[tuple[int, BalancingDirection]] = Counter()
        for row, activation in zip(taken, day.book(hour, now).activations, strict=True):
            if self._dispatcher.is_real(row.unit_id):
                ordered[row.unit_id, row.direction] += activation.energy
        for (unit_id, direction), energy in ordered.items():
            code = self._dispatcher.units[unit_id].code
            if (delivered := simulation.delivered(code, hour.start, direction, energy)) < energy:
                self._dispatcher.keep(DeliveredRow(self._day, hour.number, unit_id, direction, delivered))
                shown = msg("{energy} MWh", energy=in_mega(delivered))
                details = {
                    "day": self._day,
                    "period": hour.label,
                    "direction": direction.label,
                    "energy": shown,
                }
                self._dispatcher.tell_owner(now, Action.DELIVERY_RECORDED, unit_id, **details)
