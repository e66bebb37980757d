"""The TSO's public report on a delivery day. Each section is held back until its time."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date, time
from decimal import Decimal
from itertools import product
from typing import Generic, TypeVar

from terminal.exchange.api.publication.reports import (
    GetSystemReport,
    PublishedSeries,
    ReportSection,
    SystemReport,
)
from terminal.exchange.embedded.balancing.admission import gate_closes
from terminal.exchange.embedded.balancing.aggregates import BalancingAggregate, Way, day_aggregates
from terminal.exchange.embedded.imbalance.periods import calendar_of, settled_totals
from terminal.exchange.embedded.imbalance.physical_notifications import scheduled_totals
from terminal.exchange.embedded.work import Work, handles
from terminal.market.amounts import ticks
from terminal.market.calendar import ONE_DAY, instant
from terminal.matching.balancing.units import HOUR_MINUTES, BalancingDirection, BalancingProduct
from terminal.matching.imbalance.totals import HourTotals
from terminal.matching.ticks import ENERGY_PLACES, in_lei, in_mega
from terminal.text import Message, msg

_Hour = TypeVar("_Hour")

_SCHEDULES_PUBLISHED = time(20)
_WAYS: tuple[Way, ...] = tuple(product(BalancingProduct, BalancingDirection))


class _Hours(Generic[_Hour]):
    """The day's first hours, as far as they may be published. Any series is blank for the rest."""

    def __init__(self, work: Work, day: date, published: Sequence[_Hour]) -> None:
        self._published, self._currency = published, work.profile.currency
        self._blank = (None,) * (work.profile.day(day).count(HOUR_MINUTES) - len(published))

    def power(self, code: str, label: Message, figure: Callable[[_Hour], int]) -> PublishedSeries:
        return self._series(code, label, "MW", lambda hour: in_mega(figure(hour)))

    def energy(self, code: str, label: Message, figure: Callable[[_Hour], int]) -> PublishedSeries:
        return self._series(code, label, "MWh", lambda hour: in_mega(figure(hour)))

    def price(self, code: str, label: Message, figure: Callable[[_Hour], int | None]) -> PublishedSeries:
        def priced(hour: _Hour) -> Decimal | None:
            return None if (bani := figure(hour)) is None else in_lei(bani)

        return self._series(code, label, f"{self._currency}/MWh", priced)

    def section(
        self, code: str, title: Message, timing: Message, series: Sequence[PublishedSeries]
    ) -> ReportSection:
        return ReportSection(code, title, timing, bool(self._published), tuple(series))

    def _series(
        self, code: str, label: Message, unit: str, value: Callable[[_Hour], Decimal | None]
    ) -> PublishedSeries:
        return PublishedSeries(code, label, unit, (*map(value, self._published), *self._blank))


_Balancing = _Hours[BalancingAggregate]


@handles(GetSystemReport)
def get_system_report(work: Work, request: GetSystemReport) -> SystemReport:
    work, day = work.as_tso(), request.day
    month, hours = calendar_of(work, day), work.profile.day(day).intervals(HOUR_MINUTES)
    balancing = day_aggregates(work, day) if work.now >= gate_closes(work, day) else []
    ended = balancing[: sum(hour.end <= work.now for hour in hours)]
    settled, first = settled_totals(work, day), month.hours_before(hours[0].start)
    sections = (
        *_needs_and_reserves(_Hours(work, day, balancing)),
        _schedules(work, day),
        _activations(_Hours(work, day, ended)),
        _prices(_Hours(work, day, ended), _Hours(work, day, ended if work.today > day else [])),
        _delivered(_Hours(work, day, ended if settled else [])),
        _imbalances(_Hours(work, day, settled.hours[first : first + len(hours)] if settled else [])),
    )
    return SystemReport(day, sections, in_lei(settled.additional_cost) if settled else None)


def _name(way: Way) -> Message:
    return (
        msg("{product} up", product=way[0].label)
        if way[1].sign > 0
        else msg("{product} down", product=way[0].label)
    )


def _needs_and_reserves(hours: _Balancing) -> Iterator[ReportSection]:
    def needed(way: Way) -> PublishedSeries:
        return hours.power(
            f"need-{way[0]}-{way[1]}", _name(way), lambda h: ticks(h.needs.of(*way), ENERGY_PLACES)
        )

    def offered(direction: BalancingDirection) -> PublishedSeries:
        label = msg("Offered up") if direction.sign > 0 else msg("Offered down")
        return hours.power(f"offered-{direction}", label, lambda hour: hour.offered[direction])

    def bought(way: Way) -> PublishedSeries:
        label = msg("Reserve: {product}", product=_name(way))
        return hours.power(f"reserve-{way[0]}-{way[1]}", label, lambda hour: hour.reserves[way])

    series = [*map(offered, BalancingDirection), *map(bought, _WAYS)]
    timing = msg("Published when the gate for balancing offers has closed, on the day before.")
    yield hours.section("needs", msg("The TSO's needs"), timing, list(map(needed, _WAYS)))
    yield hours.section("reserves", msg("Offers and reserves"), timing, series)


def _schedules(work: Work, day: date) -> ReportSection:
    rows: list[tuple[int, int, int]] = []
    if work.now >= instant(day - ONE_DAY, _SCHEDULES_PUBLISHED, work.profile.clock):
        totals = scheduled_totals(work, day)
        rows = list(zip(totals.production, totals.consumption, totals.net_exports, strict=True))
    hours = _Hours(work, day, rows)
    series = [
        hours.power("scheduled-production", msg("Production"), lambda row: row[0]),
        hours.power("scheduled-consumption", msg("Consumption"), lambda row: row[1]),
        hours.power("scheduled-net-exports", msg("Net exports"), lambda row: row[2]),
    ]
    timing = msg("Published at 20:00 on the day before, and kept up to date.")
    return hours.section("schedules", msg("Notified schedules"), timing, series)


def _energy(hours: _Balancing, *, delivered: bool) -> Iterator[PublishedSeries]:
    stem = "delivered" if delivered else "ordered"

    def balancing(way: Way) -> PublishedSeries:
        code = f"{stem}-{way[0]}-{way[1]}"
        return hours.energy(
            code, _name(way), lambda hour: (hour.delivered if delivered else hour.ordered)[way]
        )

    def congestion(direction: BalancingDirection) -> PublishedSeries:
        return hours.energy(
            f"{stem}-congestion-{direction}",
            msg("Congestion up") if direction.sign > 0 else msg("Congestion down"),
            lambda hour: (hour.congestion_delivered if delivered else hour.congestion_ordered)[direction],
        )

    yield from (*map(balancing, _WAYS), *map(congestion, BalancingDirection))


def _activations(hours: _Balancing) -> ReportSection:
    timing = msg("Each hour is published when it has ended.")
    return hours.section(
        "activations", msg("Activated energy"), timing, list(_energy(hours, delivered=False))
    )


def _prices(ended: _Balancing, next_day: _Balancing) -> ReportSection:
    def price(way: Way) -> PublishedSeries:
        hours = ended if way[0] is BalancingProduct.AFRR else next_day
        return hours.price(f"price-{way[0]}-{way[1]}", _name(way), lambda hour: hour.prices.get(way))

    timing = msg(
        "Weighted averages. aFRR is published when the hour has ended, and the others on the next day."
    )
    return ended.section("prices", msg("Balancing prices"), timing, list(map(price, _WAYS)))


def _delivered(hours: _Balancing) -> ReportSection:
    timing = msg("Published when the month is settled.")
    return hours.section("delivered", msg("Delivered energy"), timing, list(_energy(hours, delivered=True)))


def _imbalances(hours: _Hours[HourTotals]) -> ReportSection:
    series = [
        hours.energy(
            "system-imbalance", msg("System imbalance (+ is a deficit)"), lambda hour: hour.system_imbalance
        ),
        hours.energy("surpluses", msg("All surpluses"), lambda hour: hour.surpluses),
        hours.energy("deficits", msg("All deficits"), lambda hour: hour.deficits),
        hours.price("surplus-price", msg("Surplus price†"), lambda hour: hour.surplus_price),
        hours.price("deficit-price", msg("Deficit price†"), lambda hour: hour.deficit_price),
        hours.energy("consumption", msg("Consumption"), lambda hour: hour.consumption),
        hours.energy("transnistria", msg("Transnistria's imbalance"), lambda hour: hour.region.imbalance),
    ]
    return hours.section("imbalances", msg("Imbalances"), msg("Published when the month is settled."), series)
