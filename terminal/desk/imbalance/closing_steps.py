"""Which step of closing a month the TSO can take next, and what it must wait for."""

from datetime import date
from enum import Enum, auto

from terminal.desk.reports.wording import short_day
from terminal.exchange.api.imbalance.settlement import MonthProgress, SystemMonth
from terminal.market.months import last_day_of
from terminal.matching.imbalance.deadlines import SettlementCalendar, SettlementDocument
from terminal.text import tr


class ClosingStep(Enum):
    PUBLISH_VALUES = auto()
    PUBLISH_TOTALS = auto()
    ANSWER = auto()
    CLOSE = auto()  # or correct, once it is closed
    INVOICE = auto()


def next_closing_step(
    month: SystemMonth, today: date, calendar: SettlementCalendar
) -> tuple[ClosingStep | None, str]:
    """With a sentence that says what to do. There is no step while there is only waiting."""
    progress = month.progress
    if today <= last_day_of(month.month):
        return None, tr("The month can be closed once it has ended. Until then, its figures are provisional.")
    if progress.open_objections:
        return ClosingStep.ANSWER, tr("Objections to this month's documents await your answer.")
    if not progress.closed:
        return _before_the_notes(month.progress, today, calendar)
    if progress.correction_due:
        return ClosingStep.CLOSE, tr(
            "Figures have changed, or an objection was upheld. Issue corrections to the notes."
        )
    if progress.notes_open_until and today <= progress.notes_open_until:
        last = short_day(progress.notes_open_until)
        return None, tr("The notes can be objected to through {day}. Invoice them after that.", day=last)
    if progress.to_invoice:
        return ClosingStep.INVOICE, tr("The time for objections is over, so the notes can be invoiced.")
    return None, tr("The month is closed and invoiced.")


def _before_the_notes(
    progress: MonthProgress, today: date, calendar: SettlementCalendar
) -> tuple[ClosingStep | None, str]:
    if not progress.values_published:
        return ClosingStep.PUBLISH_VALUES, tr("Begin by publishing the meter values.")
    if (last := progress.values_open_until) and today <= last:
        return None, tr("The meter values can be objected to through {day}.", day=short_day(last))
    validated = progress.totals_open_until or progress.values_open_until or today
    if progress.has_groups and not progress.totals_open_until:
        due = short_day(calendar.issue_by(SettlementDocument.BRP_TOTALS, validated))
        return ClosingStep.PUBLISH_TOTALS, tr(
            "The meter values are validated. Publish the groups' totals by {day}.", day=due
        )
    if (last := progress.totals_open_until) and today <= last:
        return None, tr("The groups' totals can be objected to through {day}.", day=short_day(last))
    due = short_day(calendar.issue_by(SettlementDocument.MONTHLY_NOTE, validated))
    return ClosingStep.CLOSE, tr("The metered figures are validated. Close the month by {day}.", day=due)
