"""Calendar months. One is named by its first day."""

from datetime import date

from terminal.market.calendar import ONE_DAY
from terminal.market.products import months_later


def month_of(day: date) -> date:
    return day.replace(day=1)


def next_month(day: date) -> date:
    return months_later(month_of(day), 1)


def previous_month(day: date) -> date:
    return month_of(month_of(day) - ONE_DAY)


def last_day_of(month: date) -> date:
    return next_month(month) - ONE_DAY


def days_from(first: date, last: date) -> list[date]:
    """Both are included."""
    return [first + offset * ONE_DAY for offset in range((last - first).days + 1)]


def days_of(month: date) -> list[date]:
    return days_from(month_of(month), last_day_of(month))


def month_text(month: date) -> str:
    return f"{month:%Y-%m}"
