"""Where a month stands: which of its days count so far, and whether it was published or closed."""

from datetime import date

from sqlalchemy import select

from terminal.exchange.embedded.work import Work
from terminal.exchange.storage.imbalance_tables import SettledMonthRow, settled_months
from terminal.market.calendar import DeliveryDay
from terminal.market.months import month_of
from terminal.matching.imbalance.totals import MonthTotals
from terminal.matching.metering.month import MeteredMonth, metered_month


def calendar_of(work: Work, month: date) -> MeteredMonth:
    work.profile.require_after_trading()
    return metered_month(month, work.profile.clock)


def ended_days(work: Work, month: MeteredMonth) -> list[DeliveryDay]:
    return [day for day in month.days if day.date < work.today]


def ended_hours(work: Work, month: MeteredMonth) -> int:
    """Those of its ended days."""
    return month.hours_before(work.profile.day(work.today).start)


def is_published(work: Work, month: date) -> bool:
    return bool(work.db.scalar(select(settled_months.c.month).filter_by(month=month_of(month))))


def state_of(work: Work, month: date) -> SettledMonthRow | None:
    """None until its meter values are published."""
    return work.first(SettledMonthRow, settled_months.c.month == month_of(month))


def settled_totals(work: Work, month: date) -> MonthTotals | None:
    """As it was last closed."""
    state = state_of(work, month)
    return state.totals if state else None
