"""Chooses bands and takes offers through the engine. It works in memory, so that a month is quick."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta

from sqlalchemy import insert

from terminal.exchange.api.actions import Action
from terminal.exchange.api.balancing.dispatch import HourlyNeeds
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.balancing import unit_plans
from terminal.exchange.embedded.balancing.admission import hours_of
from terminal.exchange.embedded.balancing.needs import needs_of
from terminal.exchange.embedded.balancing.orders import HourOrders, payees, stored_orders
from terminal.exchange.embedded.balancing.prices import hourly_pips
from terminal.exchange.embedded.balancing.register import units_where
from terminal.exchange.embedded.work import TSO_ONLY, Work
from terminal.exchange.storage.balancing_rows import ActivationRow, BandRow
from terminal.exchange.storage.rows import TypedRow
from terminal.market.calendar import Interval
from terminal.matching.balancing.activation import BalancingHour
from terminal.matching.balancing.instructions import minutes_by_hour, period_fault
from terminal.matching.balancing.units import BalancingNeed, BalancingProduct
from terminal.matching.ticks import Kilowatts, in_kilo, in_lei, in_mega

BAND_CHOSEN_BEFORE = timedelta(minutes=30)


class DispatchDay:
    def __init__(self, work: Work, day: date, dispatcher: "Dispatcher") -> None:
        self.date, self.hours = day, hours_of(work, day)
        self.prices, self.needs = hourly_pips(work, day), needs_of(work, day)
        self.plans = unit_plans.plans_for(work, day, list(dispatcher.units.values()), self.prices)
        self._orders, self._payees = stored_orders(work, day, day), dispatcher.payees
        self._books: dict[int, BalancingHour] = {}

    def orders(self, hour: Interval) -> HourOrders:
        return self._orders[self.date, hour.number]

    def needs_in(self, hour: Interval) -> HourlyNeeds:
        return self.needs.hours[hour.number - 1] if self.needs.hours else HourlyNeeds()

    def book(self, hour: Interval, now: datetime) -> BalancingHour:
        """What is left of the hour's offers. If nothing is ordered yet, the band is taken from them first."""
        if hour.number not in self._books:
            price, orders = self.prices[hour.number - 1], self.orders(hour)
            units = [plan.hours[hour.number - 1] for plan in self.plans]
            if price is None:
                units = [unit_plans.without_default(unit) for unit in units]
            if orders:
                book = BalancingHour.resumed(units, price or 0, orders.ordered(self._payees))
            else:
                too_late = period_fault(BalancingProduct.AFRR, now, hour.start, hour.end)
                book = BalancingHour(units, price or 0, 0 if too_late else in_kilo(self.needs_in(hour).band))
            self._books[hour.number] = book
        return self._books[hour.number]


class Dispatcher:
    """One transaction's orders. Nothing is stored, and nobody is told, until `save`."""

    def __init__(self, work: Work) -> None:
        self._work = work
        self.units = {unit.id: unit for unit in units_where(work)}
        self.owners = work.participants(unit.participant_id for unit in self.units.values())
        self.payees = payees(self.units, self.owners)
        self._ids = {unit.code: unit.id for unit in self.units.values()}
        self._days: dict[date, DispatchDay] = {}
        self._unsaved: list[TypedRow] = []
        self._untold: list[tuple[datetime, Action, int, dict[str, object]]] = []

    def day(self, day: date) -> DispatchDay:
        if day not in self._days:
            self._days[day] = DispatchDay(self._work, day, self)
        return self._days[day]

    def hour_at(self, moment: datetime) -> tuple[DispatchDay, Interval]:
        day = self.day(self._work.profile.date_of(moment))
        return day, day.hours[(moment - day.hours[0].start) // timedelta(hours=1)]

    def is_real(self, unit_id: int) -> bool:
        return not self.owners[self.units[unit_id].participant_id].simulated

    def choose_bands(self, day: DispatchDay, hour: Interval, now: datetime) -> None:
        """Once, and before anything else is ordered for the hour."""
        if (orders := day.orders(hour)) or not day.needs_in(hour).band:
            return
        book = day.book(hour, now)
        for band in book.bands:
            unit_id = self._ids[band.unit.id]
            row = BandRow(
                day.date, hour.number, unit_id, band.quantity, band.up, band.down, band.unit.revoked
            )
            orders.bands.append(row)
            self.keep(row)
            figures = {"quantity": in_mega(row.quantity), "up": in_lei(row.up), "down": in_lei(row.down)}
            self.tell_owner(now, Action.BAND_ORDERED, unit_id, day=day.date, period=hour.label, **figures)
        if book.unmet_band:
            details = {"day": day.date, "period": hour.label, "quantity": in_mega(book.unmet_band)}
            self._untold.append((now, Action.BAND_UNMET, TSO_ONLY, details))

    def activate(
        self, need: BalancingNeed, start: datetime, end: datetime, now: datetime, congestion: str = ""
    ) -> tuple[list[ActivationRow], Kilowatts]:
        """Takes the need from each hour of its period. Gives what it took, and the most that was unmet."""
        rows, unmet = [], 0
        for hour_start, minutes in minutes_by_hour(start, end).items():
            day, hour = self.hour_at(hour_start)
            self.choose_bands(day, hour, now)
            book, taken = day.book(hour, now), day.orders(hour).activations
            unmet = max(unmet, book.activate(replace(need, minutes=minutes)))
            for place, each in enumerate(book.activations[len(taken) :], len(taken)):
                row = ActivationRow(
                    day=day.date,
                    hour=hour.number,
                    place=place,
                    unit_id=self._ids[each.unit.id],
                    product=need.product,
                    direction=need.direction,
                    ordered_at=now,
                    start=max(start, hour_start),
                    minutes=minutes,
                    price=each.price,
                    quantity=each.quantity,
                    congestion=congestion,
                    unpaid=each.unit.revoked,
                )
                taken.append(row)
                rows.append(row)
                self.keep(row)
        if need.product is not BalancingProduct.AFRR:  # its controller acts by itself, within the band
            self._tell_of(rows)
        return rows, unmet

    def keep(self, row: TypedRow) -> None:
        self._unsaved.append(row)

    def tell_owner(self, now: datetime, action: Action, unit_id: int, **details: object) -> None:
        if self.is_real(unit_id):
            unit = self.units[unit_id]
            self._untold.append((now, action, unit.participant_id, {"unit": unit.code} | details))

    def save(self) -> None:
        for kind in {type(row) for row in self._unsaved}:
            self._work.db.execute(insert(kind.table), [r.values() for r in self._unsaved if type(r) is kind])
        for now, action, audience, details in self._untold:
            record(replace(self._work, now=now), action, audience, **details)
        self._unsaved, self._untold = [], []

    def _tell_of(self, rows: Sequence[ActivationRow]) -> None:
        """One entry for each unit and hour, however many of its pairs were taken."""
        by_unit: dict[tuple[datetime, int], list[ActivationRow]] = {}
        for row in rows:
            by_unit.setdefault((row.start, row.unit_id), []).append(row)
        clock = self._work.profile.clock
        for own in by_unit.values():
            first = own[0]
            self.tell_owner(
                first.ordered_at,
                Action.UNIT_ACTIVATED,
                first.unit_id,
                product=first.product.label,
                direction=first.direction.label,
                quantity=in_mega(sum(row.quantity for row in own)),
                day=first.day,
                period=f"{first.start.astimezone(clock):%H:%M}–{first.end.astimezone(clock):%H:%M}",
                prices=", ".join(str(in_lei(row.price)) for row in own),
            )
