"""A unit's offer as the grid and the review see it."""

from datetime import UTC, datetime, timedelta
from decimal import Decimal

from terminal.desk.balancing import unit_offers
from terminal.desk.offers.assessment import assess
from terminal.desk.offers.draft import GridForm, draft_of
from terminal.exchange.api.balancing.units import RegisteredUnit, UnitDay, UnitHour, UnitStanding
from tests.support.balancing import pairs, qualification
from tests.support.market import DAY, LONG_DAY, MD, SHORT_DAY


def unit_day(**terms):
    unit = RegisteredUnit(qualification(**terms), "", "", False, UnitStanding.QUALIFIED, None, ())
    hour = UnitHour(*map(Decimal, (100, 50, 2000, 0, 0)), (), *map(Decimal, (0, 0, 0)))
    now = datetime(2026, 6, 17, tzinfo=UTC)
    return UnitDay(unit, DAY, now, now, 0, None, False, (hour,) * 24, False, False, None)


def offer_of(*first_hours, rest="900x20 1800x30 2200x50"):
    return unit_offers.as_offer(DAY, tuple(map(pairs, [*first_hours, *[rest] * (24 - len(first_hours))])))


def test_each_fault_has_its_cell():
    unit, terms = qualification(), unit_offers.grid_terms(MD, qualification())
    draft = draft_of(offer_of("900x21", "900x20 800x5", "900x20 950x81"), terms, GridForm.PAIRS)
    findings = assess(draft, terms, lambda offer, _: unit_offers.unit_problems(unit, offer)).findings
    assert [finding.cell for finding in findings] == [(0, 1), (1, 2), (2, 3)]


def test_a_slipped_decimal_and_a_gap_draw_warnings():
    slipped = offer_of("90x20 180x30 220x50", "900x20 18000x30 22000x50", "900x20")
    cheap, dear, gap = map(str, unit_offers.offer_warnings(slipped, unit_day(), MD))
    assert cheap.startswith("In 00:00–01:00 you would sell upward")
    assert dear.startswith("In 01:00–02:00 you would pay")
    assert gap.startswith("In 02:00–03:00 the TSO offers the rest")
    assert not list(unit_offers.offer_warnings(offer_of(), unit_day(), MD))


def test_a_load_offers_upward_below_its_schedule_and_never_its_minimum():
    assert next(unit_offers.first_prices(offer_of(), unit_day())) == (2200, 1800)
    assert next(unit_offers.first_prices(offer_of(), unit_day(kind="load"))) == (1800, 2200)


def test_an_offer_keeps_its_clock_times_over_a_change_of_the_clock():
    offer = offer_of(*(f"{hour}x20" for hour in range(24)))

    def prices(day):
        return [hour[0].price for hour in unit_offers.as_pairs(offer, MD, day)]

    assert prices(DAY + timedelta(1)) == list(range(24))
    assert prices(LONG_DAY) == [0, 1, 2, 3, *range(3, 24)]
    assert prices(SHORT_DAY) == [0, 1, 2, *range(4, 24)]
