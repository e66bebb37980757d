"""Where a month stands: which of its days count so far, and whether it was published or closed."""

from datetime import date

from sqlalchemy import select, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage.imbalance_tables import SettledMonthRow, settled_months
from terminal.market.calendar import DeliveryDay
from terminal.market.months import month_of, month_text
from terminal.matching.imbalance.totals import MonthTotals
from terminal.matching.metering.month import MeteredMonth, metered_month
from terminal.text import Message, msg


def calendar_of(work: Work, month: date) -> MeteredMonth:
    work.profile.require_after_trading()
    return metered_month(month, work.profile.clock)


def ended_days(work: Work, month: MeteredMonth) -> list[DeliveryDay]:
    return [day for day in month.days if day.date < work.today]


def ended_hours(work: Work, month: MeteredMonth) -> int:
    """How many hours the month's ended days have."""
    return month.hours_before(work.profile.day(work.today).start)


def is_published(work: Work, month: date) -> bool:
    return bool(work.db.scalar(select(settled_months.c.month).filter_by(month=month_of(month))))


def closed_since(work: Work, day: date) -> list[date]:
    """The closed months from that day's on, in order."""
    c = settled_months.c
    query = select(c.month).where(c.closed.is_not(None), c.month >= month_of(day))
    return list(work.db.scalars(query.order_by(c.month)))


def closed_to_caller(work: Work, first: date, last: date) -> date | None:
    """The latest closed month that has any of those days. Only the TSO changes what such a month rests on."""
    if work.caller.is_tso:
        return None
    return max((month for month in closed_since(work, first) if month <= last), default=None)


def require_open(work: Work, first: date, last: date, what: Message) -> None:
    """Only the TSO changes a closed month, since its next correction bills the change to other parties."""
    if closed := closed_to_caller(work, first, last):
        text = msg(
            "{what} counts in {month}, which is closed. Only the TSO can change it now.",
            what=what,
            month=month_text(closed),
        )
        raise Refusal(text)


def call_for_correction(work: Work, first: date, last: date, change: Message) -> None:
    """Tells the TSO that the notes of any closed month with those days no longer fit its figures."""
    for month in closed_since(work, first):
        if month <= last:
            unmarked = update(settled_months).filter_by(month=month, correction_due=None)
            work.db.execute(unmarked.values(correction_due=work.now))
            record(work, Action.CORRECTION_DUE, work.caller.audience, month=month_text(month), change=change)


def state_of(work: Work, month: date) -> SettledMonthRow | None:
    """None until its meter values are published."""
    return work.first(SettledMonthRow, settled_months.c.month == month_of(month))


def settled_totals(work: Work, month: date) -> MonthTotals | None:
    """As it was last closed."""
    state = state_of(work, month)
    return state.totals if state else None
