"""Closing a month: its meter values are published, and then its notes are issued or corrected."""

from collections.abc import Callable, Iterator
from datetime import date
from typing import TypeVar

from sqlalchemy import func, insert, select, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.documents import DocumentKind
from terminal.exchange.api.imbalance.settlement import CloseMonth, PublishMeterValues
from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded import documents
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.balancing import notes as balancing_notes
from terminal.exchange.embedded.imbalance.metered import MonthsMeters, read_meters
from terminal.exchange.embedded.imbalance.note_figures import (
    MeterFigures,
    NoteFigures,
    meter_figures,
    note_figures,
)
from terminal.exchange.embedded.imbalance.periods import calendar_of, is_published, state_of
from terminal.exchange.embedded.imbalance.reckoning import Reckoning, reckon
from terminal.exchange.embedded.imbalance.traded import parties_at_home
from terminal.exchange.embedded.priority import notes as priority_notes
from terminal.exchange.embedded.work import EVERYONE, Work, checked_text, handles
from terminal.exchange.storage import document_tables
from terminal.exchange.storage.imbalance_tables import SettledMonthRow, settled_months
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
    return _publish(work, month, read_meters(work, month))


def _ended(work: Work, day: date) -> MeteredMonth:
    month = calendar_of(work, day)
    if work.today <= month.last_day:
        raise Refusal(msg("{day} has not ended yet.", day=month_text(day)))
    return month


def _publish(work: Work, month: MeteredMonth, meters: MonthsMeters) -> int:
    first, kind = month.first_day, DocumentKind.METER_VALUES
    if not is_published(work, first):
        work.db.execute(insert(settled_months).values(month=first, values_published=work.now, version=0))
        record(work, Action.METER_VALUES_PUBLISHED, EVERYONE, month=month_text(first))
    receiving = _receiving(work, kind, first, lambda party: meter_figures(meters, party, month.hours))
    return sum(documents.issue(work, party, kind, first, figures, None) for party, figures in receiving)


def _receiving(
    work: Work, kind: DocumentKind, month: date, figures_of: Callable[[str], _Figures]
) -> Iterator[tuple[ParticipantRow, _Figures]]:
    holders = {party.id for party in documents.holders(work, kind, month)}
    for party in parties_at_home(work):
        if not party.simulated and (not (figures := figures_of(party.eic)).is_blank or party.id in holders):
            yield party, figures


def values_open_until(work: Work, month: date) -> date | None:
    """The last day for objections to the meter values as they were first published."""
    d = document_tables.documents.c
    first_versions = d.reference == documents.reference_of(DocumentKind.METER_VALUES, month), d.version == 1
    last: date | None = work.db.scalar(select(func.min(d.object_by)).where(*first_versions))
    return last


@handles(CloseMonth)
def close_month(work: Work, request: CloseMonth) -> int:
    month = _ended(work, request.month)
    first, state = month.first_day, state_of(work, request.month)
    closed = state.closed if state else None
    reason = checked_text(request.reason, msg("The reason for the correction"), required=bool(closed))
    if not (closed or work.practice):  # a rehearsal need not wait
        _require_validated(work, first, state)
    reckoning = reckon(work, first)
    _require_prices(reckoning)
    _publish(work, month, reckoning.meters)
    kind, issued = DocumentKind.IMBALANCE_NOTE, 0
    for party, figures in _receiving(work, kind, first, lambda party: note_figures(reckoning, party)):
        amount = None if figures.total is None else in_lei(figures.total)
        issued += documents.issue(work, party, kind, first, figures, amount)
    totals = total_up(reckoning.month, reckoning.settled, reckoning.meters.totals, reckoning.region)
    version = state.version + 1 if state else 1
    changes = {"closed": closed or work.now, "version": version, "totals": totals}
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


def _require_validated(work: Work, month: date, state: SettledMonthRow | None) -> None:
    if state is None:
        raise Refusal(msg("Publish the meter values of {month} first.", month=month_text(month)))
    if (last := values_open_until(work, month)) and work.today <= last:
        raise Refusal(
            msg("The meter values can be objected to through {day}. Close the month after that.", day=last)
        )


def _require_prices(reckoning: Reckoning) -> None:
    """Otherwise imbalances would be settled at zero."""
    imbalances = (charge.imbalance for hour in reckoning.settled.hours for charge in hour.members.values())
    if not reckoning.is_priced and any(imbalances):
        raise Refusal(msg("The month has imbalances, and no day-ahead price to settle them by."))
