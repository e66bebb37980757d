"""A practice exchange's TSO: it registers BRPs, reads the meters, and closes and corrects months."""

from dataclasses import replace
from datetime import date, datetime

from terminal.exchange.api.imbalance.settlement import CloseMonth
from terminal.exchange.embedded.imbalance import brps
from terminal.exchange.embedded.imbalance.closing import close_month
from terminal.exchange.embedded.imbalance.periods import settled_totals
from terminal.exchange.embedded.imbalance.simulated_meters import SimulatedMeters, give_points, start_meters
from terminal.exchange.embedded.imbalance.traded import parties_at_home
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage.imbalance_tables import SettledMonthRow, settled_months
from terminal.market.calendar import ONE_DAY
from terminal.market.months import days_from, last_day_of, month_of, next_month

# After a long jump of the clock, only its first and last months are simulated. Nothing was bid for the rest.
_MONTHS_AT_EACH_END = 2
_CORRECTION = "Simulated: figures changed after the month was closed."


def attend(work: Work, since: datetime) -> None:
    first, yesterday = work.profile.date_of(since), work.today - ONE_DAY
    if since == work.now or first <= yesterday:
        for party in parties_at_home(work):
            if not party.simulated:
                brps.admit_to_practice(work, party)
                give_points(work, party)
                if since == work.now:
                    start_meters(work, party)
    overdue = settled_months.c.correction_due < work.profile.day(work.today).start
    for state in work.find(SettledMonthRow, overdue, order_by=[settled_months.c.month]):
        close_month(work, CloseMonth(state.month, _CORRECTION))
    for month in _months(first, yesterday):
        SimulatedMeters(work, days_from(max(first, month), min(yesterday, last_day_of(month)))).run()
        if last_day_of(month) <= yesterday and not settled_totals(work, month):
            close_month(replace(work, now=work.profile.day(next_month(month)).start), CloseMonth(month))


def _months(first: date, last: date) -> list[date]:
    months, month = [], month_of(first)
    while max(month, first) <= last:
        months.append(month)
        month = next_month(month)
    return sorted({*months[:_MONTHS_AT_EACH_END], *months[-_MONTHS_AT_EACH_END:]})
