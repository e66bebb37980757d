"""Entering and reading the hourly values of meter points."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal

from sqlalchemy import select

from terminal.exchange.api.actions import Action
from terminal.exchange.api.imbalance.metering import (
    EnterMeterValues,
    GetMeterValues,
    ListMeterPoints,
    MeterConnection,
    MeterSummary,
    MeterValue,
    ValueQuality,
)
from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.imbalance import meter_series
from terminal.exchange.embedded.imbalance.estimates import GapFiller
from terminal.exchange.embedded.imbalance.figures import cell, checked_figure, hours_of_day
from terminal.exchange.embedded.imbalance.meter_points import (
    connections,
    covering,
    kept_by_caller,
    seen_by_caller,
)
from terminal.exchange.embedded.imbalance.meter_series import GAP, LETTERS, QUALITIES
from terminal.exchange.embedded.imbalance.periods import (
    calendar_of,
    call_for_correction,
    closed_to_caller,
    ended_hours,
    is_published,
    require_open,
)
from terminal.exchange.embedded.work import TSO_ONLY, Work, handles
from terminal.exchange.storage.imbalance_tables import MeterPointRow, meter_points
from terminal.market.months import month_text
from terminal.matching.ticks import in_mega
from terminal.text import excerpt, msg

_p = meter_points.c
_OWN = LETTERS[ValueQuality.OWN_READING]
_WEEK = timedelta(days=7)  # a value also stands in for a gap this much later


@handles(ListMeterPoints)
def list_meter_points(work: Work, request: ListMeterPoints) -> list[MeterSummary]:
    month = calendar_of(work, request.month)
    wanted = seen_by_caller(work), covering(month.first_day, month.last_day)
    by_code: defaultdict[str, list[MeterPointRow]] = defaultdict(list)
    for point in connections(work, *wanted):
        by_code[point.code].append(point)
    owners = work.participants(p.owner_id for points in by_code.values() for p in points if p.owner_id)
    is_closed = closed_to_caller(work, month.first_day, month.last_day)
    kept = set() if is_closed else set(work.db.scalars(select(_p.id).where(kept_by_caller(work))))
    ended, is_open, summaries = ended_hours(work, month), not is_published(work, month.first_day), []
    for code, series in meter_series.every_series(work, by_code, month, select(_p.code).where(*wanted)):
        for point in by_code[code]:
            hours, owner = month.hours_from(point.first_day, point.last_day), owners.get(point.owner_id or 0)
            eic, days = owner.eic if owner else None, (point.first_day, point.last_day)
            summaries.append(
                MeterSummary(
                    MeterConnection(code, point.name, point.measures, eic, *days, point.network),
                    owner.name if owner else "",
                    in_mega(sum(series.energy[hours.start : hours.stop])),
                    gaps=series.quality.count(GAP, hours.start, min(hours.stop, ended)),
                    own_readings=series.quality.count(_OWN, hours.start, hours.stop),
                    may_enter=is_open or point.id in kept,
                )
            )
    return sorted(summaries, key=lambda each: (each.connection.code, each.connection.first_day))


def _seen(work: Work, code: str) -> list[MeterPointRow]:
    if points := connections(work, _p.code == code.strip().upper(), seen_by_caller(work)):
        return points
    raise Refusal(msg("You have no meter point “{code}”.", code=excerpt(code)))


@handles(GetMeterValues)
def get_meter_values(work: Work, request: GetMeterValues) -> list[MeterValue]:
    month, points = calendar_of(work, request.month), _seen(work, request.point)
    filler = GapFiller(work, month)
    series, values = meter_series.series_of(work, points[0].code, month), []
    for point in points:
        estimates = {estimate.hour: estimate for estimate in filler.filled(point, series)[1]}
        for hour in month.hours_from(point.first_day, point.last_day):
            if estimate := estimates.get(hour):
                energy, quality = estimate.energy, ValueQuality(estimate.source)
            elif series.quality[hour] != GAP:
                energy, quality = series.energy[hour], QUALITIES[series.quality[hour]]
            else:
                continue
            values.append(MeterValue(*month.labels[hour], in_mega(energy), quality))
    return values


@handles(EnterMeterValues)
def enter_meter_values(work: Work, request: EnterMeterValues) -> int:
    points = _seen(work, request.point)
    if not request.quality.is_official:
        raise Refusal(msg("A value is entered as measured, calculated or estimated."))
    code, changed = points[0].code, 0
    kept = {point.id for point in connections(work, _p.code == code, kept_by_caller(work))}
    batches: defaultdict[tuple[MeterPointRow, date], list[date]] = defaultdict(list)
    for day in sorted(request.days):
        batches[_connection_on(points, day), day.replace(day=1)].append(day)
    for (point, first), days in batches.items():
        month = calendar_of(work, first)
        series = meter_series.series_of(work, code, month)
        letter = LETTERS[request.quality] if point.id in kept else _OWN
        changes = [c for day in days for c in _changes(work, request, point, day, series, letter)]
        if changes:
            span = {"first_day": month.labels[changes[0][0]][0], "last_day": month.labels[changes[-1][0]][0]}
            require_open(work, first, span["last_day"] + _WEEK, msg("Point {code}", code=code))
            meter_series.keep(work, code, month, series.changed(changes))
            energy = in_mega(sum(energy for _, energy, _ in changes))
            audience = point.owner_id or (TSO_ONLY if work.caller.is_tso else work.caller.audience)
            record(
                work,
                Action.METER_VALUES_ENTERED,
                audience,
                code=code,
                count=len(changes),
                energy=energy,
                **span,
            )
            change = msg("The values of the point {code} were changed.", code=code)
            call_for_correction(work, first, span["last_day"], change)
            changed += len(changes)
    return changed


def _connection_on(points: Sequence[MeterPointRow], day: date) -> MeterPointRow:
    for point in points:
        if point.first_day <= day <= (point.last_day or day):
            return point
    raise Refusal(msg("On {day}, the point {code} is not registered to you.", day=day, code=points[0].code))


def _changes(
    work: Work,
    request: EnterMeterValues,
    point: MeterPointRow,
    day: date,
    series: meter_series.PointSeries,
    letter: int,
) -> Iterator[tuple[int, int, int]]:
    figures: Sequence[Decimal | None] = request.days[day]
    what = msg("Point {code}", code=point.code)
    numbers, hours = calendar_of(work, day).hours_of(day), hours_of_day(work, day, figures, what)
    published = [each for each in (day, day + _WEEK) if letter == _OWN and is_published(work, each)]
    for number, hour, figure in zip(numbers, hours, figures, strict=True):
        where, old = cell(what, day, hour), (series.energy[number], series.quality[number])
        if figure is None:
            new = (0, GAP) if request.editing else old
        else:
            new = checked_figure(figure, where, signed=not point.measures.belongs_to_a_party), letter
        is_official = old[1] != GAP and QUALITIES[old[1]].is_official
        is_same_figure = new[0] == old[0] and (new[1] == GAP) == (old[1] == GAP)
        if new == old or (is_same_figure and (request.editing or (letter == _OWN and is_official))):
            continue
        if hour.end > work.now and figure is not None:
            if figure:
                raise Refusal(msg("{where}: this hour has not ended yet.", where=where))
            continue  # a meter's export pads the day with zeros
        if published:
            text = msg(
                "The meter values of {month} are published. Object to them if they are wrong.",
                month=month_text(published[0]),
            )
            raise Refusal(text)
        if letter == _OWN and is_official:
            text = msg(
                "{where}: the network operator has entered {energy} MWh, and only it can change that.",
                where=where,
                energy=in_mega(old[0]),
            )
            raise Refusal(text)
        yield number, *new
