from datetime import date
from fractions import Fraction

import pytest

from terminal.market.calendar import DeliveryDay, load_zone
from terminal.matching.imbalance.deadlines import SettlementCalendar, SettlementDocument
from terminal.matching.imbalance.groups import GroupMembership, leaders_on, membership_fault
from terminal.matching.imbalance.hours import (
    HourlyPosition,
    ImbalanceFactors,
    RegulationCase,
    SettlementRole,
    SystemHour,
)
from terminal.matching.imbalance.notifications import matched_sales
from terminal.matching.imbalance.settlement import SettlementMonth, settle_month
from terminal.matching.imbalance.transnistria import compensation_schedule, regional_imbalance


def july(day):
    return date(2026, 7, day)


def test_exchanges_count_at_the_smaller_value_and_as_zero_if_opposite_or_missing():
    notified = {
        "a": {"b": [10, -2], "c": [4, 4], "d": [3, 3]},
        "b": {"a": [-7, 5], "c": [1, 1]},
        "c": {"a": [4, 0]},
    }
    assert matched_sales(notified) == {"a": [7, -2], "b": [-7, 2], "c": [0, 0]}


@pytest.mark.parametrize(
    ("member", "leader", "first", "lawful"),
    [("c", "b", 1, True), ("a", "c", 10, False), ("a", "c", 11, True), ("c", "a", 1, False),
     ("b", "c", 1, False), ("tso", "b", 1, False), ("c", "c", 1, False)],
)  # fmt: skip
def test_groups_do_not_overlap_or_nest(member, leader, first, lawful):
    approved = [GroupMembership("a", "b", july(1), july(10))]
    assert (membership_fault(GroupMembership(member, leader, july(first)), approved, "tso") is None) == lawful
    assert [leaders_on(july(day), approved) for day in (10, 11)] == [{"a": "b"}, {}]


def test_a_party_that_joins_a_group_has_a_note_of_its_own_until_then():
    positions = {"a": HourlyPosition(consumption=2000), "b": HourlyPosition(production=1000)}
    factors = ImbalanceFactors(deficit=dict.fromkeys(RegulationCase, Fraction(3, 2)))
    hours = [SystemHour(100, positions, factors=factors, leaders=leaders) for leaders in ({}, {"a": "b"})]
    month = settle_month(SettlementMonth({"a": SettlementRole.SUPPLIER, "b": SettlementRole.OTHER}, hours))
    settled = [{party: charge.amount for party, charge in hour.brps.items()} for hour in month.hours]
    assert settled == [{"a": -300, "b": 100}, {"b": -150}]
    assert (month.members, month.redistribution) == ({"a": -600, "b": 250}, {"a": 175, "b": 175})


def test_deadlines_skip_weekends_and_holidays():
    calendar, wednesday = SettlementCalendar("MD"), date(2026, 8, 26)  # the 27th and the 31st are holidays
    assert calendar.issue_by(SettlementDocument.CONFIRMATION, wednesday) == date(2026, 8, 28)
    assert calendar.object_by(SettlementDocument.METER_VALUES, wednesday) == date(2026, 9, 1)
    assert calendar.object_by(SettlementDocument.CONFIRMATION, july(10)) == july(12)
    assert calendar.answer_by(SettlementDocument.MONTHLY_NOTE, july(10)) == july(20)
    assert (calendar.pay_by(july(1)), calendar.correct_by(july(1))) == (july(10), july(16))


def test_interest_runs_from_the_next_working_day():
    late = SettlementCalendar("MD").late_interest
    assert [late(365_000, july(10), july(day), Fraction(1, 10)) for day in (9, 12, 13, 20)] == [
        0,
        0,
        100,
        800,
    ]


@pytest.mark.parametrize(
    ("day", "hours", "morning"),
    [
        ((3, 22), 24, [2, 7, 5]),
        ((3, 29), 23, [2, 0, 3]),
        ((10, 18), 24, [2, 3, 0]),
        ((10, 25), 25, [2, 7, 5]),
    ],
)
def test_transnistria_returns_all_its_imbalance_across_a_clock_change(day, hours, morning):
    deficits = [regional_imbalance(10 - hour, 7, [1, 2]) for hour in range(hours)]
    schedule = compensation_schedule(DeliveryDay(date(2026, *day), load_zone("Europe/Chisinau")), deficits)
    assert (schedule[2:5], sum(schedule)) == (morning, -sum(deficits))
