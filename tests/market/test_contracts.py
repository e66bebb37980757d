from datetime import UTC, datetime

import pytest

from terminal.errors import UserError
from terminal.market.calendar import ONE_DAY
from terminal.market.contracts import Contract, contracts_of, listed_contracts, parse_contract, parse_until
from terminal.market.orders import order_faults
from tests.support.intraday import ticket
from tests.support.market import DAY, LONG_DAY, MD, SHORT_DAY, rules


def at(day, clock_time):
    return parse_until(MD, MD.day(day).start, clock_time)


def spans(day, clock_time):
    return [
        contract.label(MD) for contract in listed_contracts(MD, MD.markets["intraday"], at(day, clock_time))
    ]


def test_tomorrow_opens_at_19_and_an_hour_closes_90_minutes_before_it():
    assert spans(DAY, "18:29") == [f"{DAY} {h}:00–{h + 1}:00" for h in (20, 21, 22, 23)]
    assert spans(DAY, "18:30")[0] == f"{DAY} 21:00–22:00"
    assert len(spans(DAY, "18:59")) == 3
    assert len(spans(DAY, "19:00")) == 27
    assert spans(DAY, "22:30")[0] == f"{DAY + ONE_DAY} 01:00–02:00"


@pytest.mark.parametrize(("day", "count"), [(SHORT_DAY, 26), (LONG_DAY, 28)])
def test_every_run_of_hours_around_a_clock_change_reads_back_from_its_label(day, count):
    hours = listed_contracts(MD, MD.markets["intraday"], at(day - ONE_DAY, "19:00"))
    assert len(hours) == count
    for first, hour in enumerate(hours):
        for length in range(1, count - first + 1):
            contract = Contract(hour.start, length)
            assert parse_contract(MD, contract.day(MD), contract.span(MD)) == contract


def test_the_90_minutes_are_real_ones_across_the_change():
    assert parse_contract(MD, LONG_DAY, "04-05").closes(MD) == datetime(2026, 10, 25, 0, 30, tzinfo=UTC)


@pytest.mark.parametrize(
    ("text", "hours"),
    [("10-11", 1), ("23-00", 1), ("0-24", 24), ("22-02", 4), ("23:00-00:00 +1", 1), ("21-24+1", 27)],
)
def test_lengths(text, hours):
    assert parse_contract(MD, DAY, text).hours == hours


@pytest.mark.parametrize(
    ("day", "text", "why"),
    [
        (LONG_DAY, "03-04", "twice"),
        (LONG_DAY, "01-04", "twice"),
        (SHORT_DAY, "03-04", "no hour"),
        (DAY, "10-11 B", "no hour"),
        (DAY, "24-25", "no hour"),
        (DAY, "10-10", "not a contract"),
        (DAY, "10:15-11:15", "not a contract"),
        (DAY, "10", "not a contract"),
    ],
)
def test_an_unclear_contract_is_refused(day, text, why):
    with pytest.raises(UserError, match=why):
        parse_contract(MD, day, text)


@pytest.mark.parametrize(
    ("order", "broken"),
    [
        (ticket("buy", "0", "0.001"), []),
        (ticket("sell", "75000", "999", peak="5", delta="1"), []),
        (ticket("buy", "-0.01", "0"), ["bad-quantity", "price-scale"]),
        (ticket("buy", "75000.01", "999.001"), ["bad-quantity", "price-scale"]),
        (ticket("buy", "1.001", "1.0001"), ["decimals", "decimals"]),
        (ticket("buy", "1", "9", peak="4.999"), ["iceberg"]),
        (ticket("buy", "1", "9", peak="10"), ["iceberg"]),
        (ticket("buy", "1", "9", peak="5", delta="1"), ["iceberg"]),
        (ticket("sell", "1", "9", peak="5", delta="-1"), ["iceberg"]),
        (ticket("sell", "1", "9", delta="1"), ["iceberg"]),
        (ticket("sell", "1", "9", "FOK", peak="5"), ["iceberg"]),
        (ticket("sell", "1", "9", contract="10-12"), ["restriction"]),
        (ticket("sell", "1", "9", "AON", contract="20-24+1"), ["block-period"]),
    ],
)
def test_an_orders_own_rules(order, broken):
    assert rules(order_faults(MD, order)) == broken


def test_good_until_is_the_first_pass_of_a_doubled_hour_that_is_still_to_come():
    first = at(LONG_DAY, "03:40")
    assert first == datetime(2026, 10, 25, 0, 40, tzinfo=UTC)
    assert parse_until(MD, first, "03:40") == datetime(2026, 10, 25, 1, 40, tzinfo=UTC)


def test_good_until_takes_a_day_too():
    assert parse_until(MD, at(DAY, "19:00"), "2026-06-19 07:30") == datetime(2026, 6, 19, 4, 30, tzinfo=UTC)


@pytest.mark.parametrize("day", [SHORT_DAY, DAY, LONG_DAY])
@pytest.mark.parametrize("minutes", [15, 30])
def test_every_short_contract_reads_back_from_its_label(day, minutes):
    contracts = contracts_of(MD, MD.markets["intraday"], day, minutes)
    assert [parse_contract(MD, day, contract.span(MD)) for contract in contracts] == contracts
    assert {(contract.hours, contract.minutes) for contract in contracts} == {(0, minutes)}


@pytest.mark.parametrize("text", ["10:15-10:45", "10:15-11:15", "10:00-10:45", "10:30-12:00", "10:10-10:25"])
def test_a_span_that_is_no_interval_or_run_of_hours_is_refused(text):
    with pytest.raises(UserError, match="is not a contract"):
        parse_contract(MD, DAY, text)
