"""The whole system's month, as the TSO sees it."""

from datetime import date

from terminal.exchange.api.documents import DocumentKind
from terminal.exchange.api.imbalance.settlement import (
    BrpMonth,
    GetSystemMonth,
    MonthProgress,
    SystemBalanceHour,
    SystemMonth,
)
from terminal.exchange.api.objections import ObjectionStatus
from terminal.exchange.embedded import documents, invoices, objections
from terminal.exchange.embedded.imbalance import memberships
from terminal.exchange.embedded.imbalance.closing import open_until
from terminal.exchange.embedded.imbalance.periods import calendar_of, state_of
from terminal.exchange.embedded.imbalance.reckoning import THE_EXCHANGE, reckon
from terminal.exchange.embedded.imbalance.traded import parties_at_home
from terminal.exchange.embedded.work import Work, handles
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.imbalance_tables import SettledMonthRow
from terminal.matching.imbalance.deadlines import SettlementDocument
from terminal.matching.imbalance.totals import HourTotals, total_up
from terminal.matching.metering.month import MeteredMonth
from terminal.matching.ticks import in_lei, in_mega


@handles(GetSystemMonth)
def get_system_month(work: Work, request: GetSystemMonth) -> SystemMonth:
    month, state = calendar_of(work, request.month), state_of(work, request.month)
    totals = closed = state.totals if state and not request.afresh else None
    if totals is None:
        now = reckon(work, month.first_day)
        totals = total_up(now.month, now.settled, now.meters.totals, now.region)
    names = {party.eic: party.name for party in parties_at_home(work)}
    names[THE_EXCHANGE] = work.profile.exchange_eic
    brps = (
        BrpMonth(
            eic,
            names[eic],
            in_mega(b.surplus),
            in_mega(b.deficit),
            in_lei(b.amount),
            in_lei(b.redistribution),
        )
        for eic, b in totals.brps.items()
    )
    return SystemMonth(
        month.first_day,
        _progress(work, month, state),
        as_closed=closed is not None,
        hours=tuple(_hour(*label, hour) for label, hour in zip(month.labels, totals.hours, strict=False)),
        brps=tuple(brps),
        gaps=totals.gaps,
        balancing=in_lei(totals.balancing),
        fixed_cost=in_lei(totals.fixed_cost),
        flow_cost=in_lei(sum(hour.flow_cost for hour in totals.hours)),
        imbalance_amounts=in_lei(sum(brp.amount for brp in totals.brps.values())),
        penalties=in_lei(-totals.penalties),
        additional_cost=in_lei(totals.additional_cost),
        retained=in_lei(totals.retained),
    )


def _hour(day: date, number: int, hour: HourTotals) -> SystemBalanceHour:
    return SystemBalanceHour(
        day,
        number,
        day_ahead_price=in_lei(hour.day_ahead_price),
        deficit_price=in_lei(hour.deficit_price),
        surplus_price=in_lei(hour.surplus_price),
        inflated=hour.inflated,
        surpluses=in_mega(hour.surpluses),
        deficits=in_mega(hour.deficits),
        net_balancing=in_mega(hour.net_balancing),
        flow=in_mega(hour.flow),
        flow_cost=in_lei(hour.flow_cost),
        region_imbalance=in_mega(hour.region.imbalance),
        region_due=in_mega(hour.region.due),
        region_returned=in_mega(hour.region.returned),
    )


def _progress(work: Work, month: MeteredMonth, state: SettledMonthRow | None) -> MonthProgress:
    calendar, closed, o = documents.working_days(work), state.closed if state else None, t.objections.c
    waiting = o.status == ObjectionStatus.OPEN, o.day.between(month.first_day, month.last_day)
    notes = invoices.awaiting_invoice(work, documents.of_month(month.first_day))
    return MonthProgress(
        values_due=calendar.issue_by(SettlementDocument.METER_VALUES, month.last_day),
        values_published=state.values_published if state else None,
        values_open_until=open_until(work, DocumentKind.METER_VALUES, month.first_day),
        has_groups=bool(memberships.in_force(work, month.first_day, month.last_day)),
        totals_open_until=open_until(work, DocumentKind.GROUP_TOTALS, month.first_day),
        closed=closed,
        correct_by=calendar.correct_by(work.profile.date_of(closed)) if closed else None,
        version=state.version if state else 0,
        correction_due=bool(state and state.correction_due),
        open_objections=len(objections.find(work, *waiting)),
        to_invoice=len(notes),
        notes_open_until=max((note.object_by for note in notes), default=None),
    )
