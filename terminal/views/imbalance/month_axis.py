"""The axis of a chart that has one step for each day of a month."""

from datetime import date

from terminal.market.months import days_of


def day_ticks(month: date) -> list[tuple[float, str]]:
    return [(day.day - 1, str(day.day)) for day in days_of(month)]


def day_at(month: date, x: float) -> date:
    days = days_of(month)
    return days[min(max(int(x), 0), len(days) - 1)]
