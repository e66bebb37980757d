"""What the settlement screens work out before they show it."""

from dataclasses import replace
from datetime import UTC, date, datetime
from types import SimpleNamespace

import pytest

from terminal.desk.imbalance.closing_steps import ClosingStep, next_closing_step
from terminal.desk.imbalance.notifications import left_by, rescaled
from terminal.exchange.api.documents import DocumentKind, document_name
from terminal.exchange.api.imbalance.settlement import MonthProgress
from terminal.matching.imbalance.deadlines import SettlementCalendar
from tests.support.imbalance import by_hour, flat

THEN = datetime(2026, 7, 1, tzinfo=UTC)


def july(day):
    return date(2026, 7, day)


BEGUN = MonthProgress(july(9), None, None, True, None, None, None, 0, False, 0, 0, None)
VALUES = replace(BEGUN, values_published=THEN, values_open_until=july(3))
TOTALS = replace(VALUES, totals_open_until=july(8))
CLOSED = replace(TOTALS, closed=THEN, version=1, to_invoice=2, notes_open_until=july(16))


@pytest.mark.parametrize(
    ("progress", "today", "step", "words"),
    [
        (BEGUN, date(2026, 6, 30), None, "once it has ended"),
        (BEGUN, july(1), ClosingStep.PUBLISH_VALUES, "Begin by"),
        (VALUES, july(3), None, "through Fri 3 Jul"),
        (replace(VALUES, open_objections=1), july(6), ClosingStep.ANSWER, "await your answer"),
        (VALUES, july(6), ClosingStep.PUBLISH_TOTALS, "by Wed 8 Jul"),
        (replace(VALUES, has_groups=False), july(6), ClosingStep.CLOSE, "by Wed 8 Jul"),
        (TOTALS, july(8), None, "through Wed 8 Jul"),
        (TOTALS, july(9), ClosingStep.CLOSE, "by Mon 13 Jul"),
        (CLOSED, july(16), None, "through Thu 16 Jul"),
        (CLOSED, july(17), ClosingStep.INVOICE, "can be invoiced"),
        (replace(CLOSED, correction_due=True), july(17), ClosingStep.CLOSE, "Issue corrections"),
    ],
)
def test_the_tso_is_told_the_next_step_of_closing(progress, today, step, words):
    month = SimpleNamespace(month=date(2026, 6, 1), progress=progress)
    following, advice = next_closing_step(month, today, SettlementCalendar("MD"))
    assert following is step
    assert words in advice


def test_units_keep_their_proportions_when_a_forecast_changes_their_total():
    parts = [by_hour({1: 40}, 2), by_hour({1: 10}, 2)]
    assert rescaled(flat(25, 2), parts, when_empty=(1, 0)) == [(20, 25), (5, 0)]
    assert left_by(flat(45, 2), parts) == [0, 45]


def test_a_daily_note_is_named_without_its_reference():
    name = document_name(DocumentKind.DAILY_NOTE, "NOTE-2026-07-03-day-ahead", july(3))
    assert str(name) == "Settlement note for 2026-07-03 (Day-ahead)"
