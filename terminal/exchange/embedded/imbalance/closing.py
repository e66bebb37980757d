"""Closing a month: its meter values are published, then the groups' totals, and then its notes."""

from collections.abc import Callable, Iterator
from datetime import date
from typing import TypeVar

from sqlalchemy import func, insert, select, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.documents import DocumentKind
from terminal.exchange.api.imbalance.settlement import CloseMonth, PublishGroupTotals, PublishMeterValues
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.objections import ObjectionStatus
from terminal.exchange.embedded import documents, objections
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.balancing import notes as balancing_notes
from terminal.exchange.embedded.imbalance.memberships import groups_between
from terminal.exchange.embedded.imbalance.metered import MeterReadout, read_meters
from terminal.exchange.embedded.imbalance.note_figures import (
    MeterFigures,
    NoteFigures,
    group_figures,
    meter_figures,
    note_figures,
)
from terminal.exchange.embedded.imbalance.periods import calendar_of, is_published, state_of
from terminal.exchange.embedded.imbalance.reckoning import Reckoning, reckon
from terminal.exchange.embedded.imbalance.traded import parties_at_home
from terminal.exchange.embedded.priority import notes as priority_notes
from terminal.exchange.embedded.work import EVERYONE, Work, checked_text, handles
from terminal.exchange.storage import document_tables
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.imbalance_tables import settled_months
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.months import month_text
from terminal.matching.imbalance.totals import total_up
from terminal.matching.metering.month import MeteredMonth
from terminal.matching.ticks import in_lei
from terminal.text import msg

_Figures = TypeVar("_Figures", MeterFigures, NoteFigures)


@handles(PublishMeterValues)
def publish_meter_values(work: Work, request: PublishMeterValues) -> int:
    month = _ended(work, request.month)
    return _publish_values(work, month, read_meters(work, month))


def _ended(work: Work, day: date) -> MeteredMonth:
    month = calendar_of(work, day)
    if work.today <= month.last_day:
        raise Refusal(msg("{day} has not ended yet.", day=month_text(day)))
    return month


def _publish_values(work: Work, month: MeteredMonth, meters: MeterReadout) -> int:
    first, kind = month.first_day, DocumentKind.METER_VALUES
    if not is_published(work, first):
        work.db.execute(insert(settled_months).values(month=first, values_published=work.now, version=0))
        record(work, Action.METER_VALUES_PUBLISHED, EVERYONE, month=month_text(first))
    receiving = _receiving(work, kind, first, lambda party: meter_figures(meters, party, month.hours))
    return sum(documents.issue(work, party, kind, first, figures, None) for party, figures in receiving)


@handles(PublishGroupTotals)
def publish_group_totals(work: Work, request: PublishGroupTotals) -> int:
    month = _ended(work, request.month)
    if not groups_between(work, month.first_day, month.last_day):
        raise Refusal(
            msg(
                "{month} had no balancing group, so it has no such totals.", month=month_text(month.first_day)
            )
        )
    if not work.practice:
        _require_values_validated(work, month.first_day)
    meters = read_meters(work, month)
    return _publish_values(work, month, meters) + _publish_totals(work, month, meters)


def _publish_totals(work: Work, month: MeteredMonth, meters: MeterReadout) -> int:
    """A BRP without members gets none, since its totals are its own meter values."""
    first, kind = month.first_day, DocumentKind.GROUP_TOTALS
    groups = groups_between(work, first, month.last_day)
    if groups and not open_until(work, kind, first):
        record(work, Action.GROUP_TOTALS_PUBLISHED, EVERYONE, month=month_text(first))
    leaders = map(work.subject, sorted({each.leader for each in groups}))
    return sum(
        documents.issue(work, leader, kind, first, group_figures(meters, month, leader.eic, groups), None)
        for leader in leaders
    )


def _receiving(
    work: Work, kind: DocumentKind, month: date, figures_of: Callable[[str], _Figures]
) -> Iterator[tuple[ParticipantRow, _Figures]]:
    holders = {party.id for party in documents.holders(work, kind, month)}
    for party in parties_at_home(work):
        if not party.simulated and (not (figures := figures_of(party.eic)).is_blank or party.id in holders):
            yield party, figures


def open_until(work: Work, kind: DocumentKind, month: date) -> date | None:
    """The last day for objections to the month's documents of that kind, as they were first published."""
    d = document_tables.documents.c
    first_versions = d.reference == documents.reference_of(kind, month), d.version == 1
    last: date | None = work.db.scalar(select(func.min(d.object_by)).where(*first_versions))
    return last


@handles(CloseMonth)
def close_month(work: Work, request: CloseMonth) -> int:
    month = _ended(work, request.month)
    first, state = month.first_day, state_of(work, request.month)
    closed = state.closed if state else None
    reason = checked_text(request.reason, msg("The reason for the correction"), required=bool(closed))
    if not (closed or work.practice):  # a rehearsal need not wait
        _require_values_validated(work, first)
        _require_totals_validated(work, month)
    reckoning = reckon(work, first)
    _require_prices(reckoning)
    _publish_values(work, month, reckoning.meters)
    _publish_totals(work, month, reckoning.meters)
    kind, issued = DocumentKind.IMBALANCE_NOTE, 0
    for party, figures in _receiving(work, kind, first, lambda party: note_figures(reckoning, party)):
        amount = None if figures.total is None else in_lei(figures.total)
        issued += documents.issue(work, party, kind, first, figures, amount)
    totals = total_up(reckoning.month, reckoning.settled, reckoning.meters.totals, reckoning.region)
    version = state.version + 1 if state else 1
    changes = {"closed": closed or work.now, "version": version, "totals": totals, "correction_due": None}
    work.db.execute(update(settled_months).filter_by(month=first).values(changes))
    balancing_notes.issue_notes(work, first)
    prices = [hour.day_ahead_price for hour in totals.hours] if reckoning.is_priced else None
    priority_notes.issue_notes(work, first, reckoning.meters.totals, prices)
    details = {
        "month": month_text(first),
        "cost": in_lei(totals.additional_cost),
        "currency": work.profile.currency,
    }
    if closed:
        record(work, Action.MONTH_CORRECTED, EVERYONE, version=version, **details)
        record(work, Action.CORRECTION_EXPLAINED, work.caller.audience, month=details["month"], reason=reason)
    else:
        record(work, Action.MONTH_CLOSED, EVERYONE, **details)
    return issued


def _require_values_validated(work: Work, month: date) -> None:
    if not is_published(work, month):
        raise Refusal(msg("Publish the meter values of {month} first.", month=month_text(month)))
    _require_round_over(work, DocumentKind.METER_VALUES, month)


def _require_totals_validated(work: Work, month: MeteredMonth) -> None:
    first, kind = month.first_day, DocumentKind.GROUP_TOTALS
    if groups_between(work, first, month.last_day) and not open_until(work, kind, first):
        raise Refusal(msg("Publish the groups' totals of {month} first.", month=month_text(first)))
    _require_round_over(work, kind, first)


def _require_round_over(work: Work, kind: DocumentKind, month: date) -> None:
    if (last := open_until(work, kind, month)) and work.today <= last:
        text = msg("{kind} can be objected to through {day}. Go on after that.", kind=kind.label, day=last)
        raise Refusal(text)
    o = t.objections.c
    if objections.find(
        work, o.confirmation == documents.reference_of(kind, month), o.status == ObjectionStatus.OPEN
    ):
        raise Refusal(msg("{kind}: an objection awaits your answer. Answer it first.", kind=kind.label))


def _require_prices(reckoning: Reckoning) -> None:
    """Without any day-ahead price, the imbalances would be settled at zero."""
    imbalances = (charge.imbalance for hour in reckoning.settled.hours for charge in hour.members.values())
    if not reckoning.is_priced and any(imbalances):
        raise Refusal(msg("The month has imbalances, and no day-ahead price to settle them by."))
