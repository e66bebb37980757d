"""When each settlement document is issued, objected to and answered, and what paying late costs."""

from dataclasses import dataclass
from datetime import date
from enum import Enum
from fractions import Fraction
from typing import NamedTuple

from terminal.market.banking import is_banking_day
from terminal.market.calendar import ONE_DAY
from terminal.matching.ticks import Bani, nearest

_CORRECTION_DAYS, _PAYMENT_DAYS = 11, 7
_YEAR_DAYS = 365


class _Periods(NamedTuple):
    issue: int
    objection: int
    answer: int


class SettlementDocument(Enum):
    CONFIRMATION = _Periods(1, 2, 2)  # issued after delivery
    METER_VALUES = _Periods(7, 2, 2)  # after the month's end
    BRP_TOTALS = _Periods(3, 2, 2)  # after the values are validated
    MONTHLY_NOTE = _Periods(3, 5, 6)  # after the totals are


@dataclass(frozen=True, slots=True)
class SettlementCalendar:
    """Each answer is the last day allowed. The day that a period runs from is not counted."""

    country: str  # whose public holidays count

    def working_days_after(self, day: date, count: int) -> date:
        """A negative count goes back."""
        step = ONE_DAY if count > 0 else -ONE_DAY
        for _ in range(abs(count)):
            day += step
            while not is_banking_day(day, self.country):
                day += step
        return day

    def issue_by(self, document: SettlementDocument, since: date) -> date:
        return self.working_days_after(since, document.value.issue)

    def object_by(self, document: SettlementDocument, issued: date) -> date:
        return self._after(document, issued, document.value.objection)

    def answer_by(self, document: SettlementDocument, objected: date) -> date:
        return self._after(document, objected, document.value.answer)

    def correct_by(self, issued: date) -> date:
        return self.working_days_after(issued, _CORRECTION_DAYS)

    def pay_by(self, invoiced: date) -> date:
        return self.working_days_after(invoiced, _PAYMENT_DAYS)

    def late_interest(self, amount: Bani, due: date, paid: date, yearly_rate: Fraction) -> Bani:
        """Simple, for every day from the next working day to the day of payment, both included."""
        days = max(0, (paid - self.working_days_after(due, 1)).days + 1)
        return nearest(amount * yearly_rate * days / _YEAR_DAYS)

    def _after(self, document: SettlementDocument, day: date, count: int) -> date:
        if document is SettlementDocument.CONFIRMATION:  # these are trading days, which every day is
            return day + count * ONE_DAY
        return self.working_days_after(day, count)
