from datetime import date

import pytest

from terminal.matching.priority.shares import SwitchedHistory, after_switches, history_months

DELIVERED = {"a": 1_000_000, "b": 500_000}


def test_a_month_goes_by_the_twelve_before_it():
    months = history_months(date(2026, 3, 1))
    assert (len(months), months[0], months[-1]) == (12, date(2025, 3, 1), date(2026, 2, 1))


@pytest.mark.parametrize(
    ("month", "moved"),
    [
        (date(2026, 5, 1), 0),
        (date(2026, 6, 1), 365_000 * 10 // 30 + 1),  # the last 10 of its 30 days, rounded up
        (date(2026, 7, 1), 355_000),  # 1 July 2025 to 20 June 2026
        (date(2027, 6, 1), 20_000),
        (date(2027, 7, 1), 0),
    ],
)
def test_a_consumers_history_moves_with_it_until_the_new_supplier_has_its_own(month, moved):
    switch = SwitchedHistory("a", "b", date(2026, 6, 21), 365_000)
    assert after_switches(month, DELIVERED, [switch]) == {"a": 1_000_000 - moved, "b": 500_000 + moved}


def test_history_passes_along_a_chain_and_nobody_loses_more_than_it_has():
    june = date(2026, 6, 1)
    switches = [
        SwitchedHistory("b", "c", date(2026, 6, 16), 9_000_000),
        SwitchedHistory("a", "b", june, 100_000),
    ]
    assert after_switches(june, DELIVERED, switches) == {"a": 900_000, "b": 0, "c": 600_000}
