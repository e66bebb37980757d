"""A known series, however it is written, is read exactly or asked about. It is never misread."""

import random
from decimal import Decimal

import pytest

from terminal.market.offer import OfferKey, Side
from terminal.sheets.offer_import import import_steps
from terminal.sheets.options import ImportOptions
from terminal.sheets.reading.files import read_tables
from terminal.sheets.series import SeriesKind, SeriesRequest, read_series
from terminal.shipped import load_profile
from tests.sheets.random_sheets import figure, random_sheet
from tests.sheets.support import RANDOM_SHEETS

RO = load_profile("ro")
MOST_QUESTIONS = 3


def read_day(tables, kind, sheet, options):
    """The findings, and the day's values if there are any."""
    if kind is SeriesKind.BIDS:
        reading = import_steps(tables, OfferKey(sheet.day, Side.SELL, sheet.minutes), RO, options)
        assert [step.interval for step in reading.steps] == list(range(1, len(reading.steps) + 1))
        return reading.findings, [step.quantity for step in reading.steps]
    one_day = (sheet.day, sheet.minutes) if kind is SeriesKind.FORECAST else ()
    reading = read_series(tables, SeriesRequest(kind, RO, *one_day), options)
    return reading.findings, [value for day in reading.days if day.day == sheet.day for value in day.values]


@pytest.mark.parametrize("kind", SeriesKind)
def test_a_random_sheet_is_read_exactly_or_asked_about(kind):
    unasked = 0
    for seed in range(RANDOM_SHEETS):
        sheet = random_sheet(random.Random(f"{kind.name} {seed}"), kind)
        tables = read_tables(sheet.content)
        shown = (seed, sheet.told, tables[0].rows[:4])
        options = ImportOptions(price=Decimal(0) if kind is SeriesKind.BIDS else None, **sheet.told)
        findings, values = read_day(tables, kind, sheet, options)
        unasked += not findings.questions
        for _ in range(MOST_QUESTIONS):
            if findings.questions:
                assert not values
                part = findings.questions[0].part
                assert part in sheet.answers, (str(findings.questions[0].problem.message), shown)
                options = part.answered(options, sheet.answers[part])
                findings, values = read_day(tables, kind, sheet, options)
        assert [str(problem.message) for problem in findings.problems][:1] == [], shown
        intervals = RO.day(sheet.day).intervals(sheet.minutes)
        assert values == [figure(interval.start, sheet.minutes) for interval in intervals], shown
    assert unasked >= RANDOM_SHEETS / 2
