from dataclasses import replace
from datetime import date, timedelta
from functools import cache

import pytest
from msgspec import structs

from terminal.analysis.warnings import Context, warnings_for
from terminal.market.offer import Side
from terminal.market.problems import Place, Rule
from terminal.market.transfer import moved
from tests.analysis.making import DAY, LONG_DAY, RO, SHORT_DAY, TERMS, amount, offer
from tests.analysis.traders import battery, context, hourly_solar_park, market, plant, solar_park, supplier

YESTERDAY = DAY - timedelta(1)
AROUND_CLOCK_CHANGES = [change + timedelta(days) for change in (SHORT_DAY, LONG_DAY) for days in range(-1, 4)]
THROUGH_THE_YEAR = [date(2026, 1, 3) + timedelta(days) for days in range(0, 365, 17)]


def rules(bids, known, terms=TERMS):
    return [problem.rule for problem in warnings_for(bids, terms, known)]


def only(bids, known):
    (problem,) = warnings_for(bids, TERMS, known)
    return problem


def changed(bids, only_interval=None, **changes):
    def change(step):
        return structs.replace(step, **{name: new(getattr(step, name)) for name, new in changes.items()})

    return replace(
        bids, steps=tuple(change(s) if only_interval in (None, s.interval) else s for s in bids.steps)
    )


def flat(price=400, quantity=10, **options):
    return offer([(hour, price, quantity) for hour in range(1, 25)], minutes=60, **options)


@pytest.mark.parametrize("days_back", [0, 1, 7])
@pytest.mark.parametrize("trader", [solar_park, hourly_solar_park, supplier, battery, plant])
def test_an_ordinary_day_raises_none(trader, days_back):
    trader = cache(trader)
    for day in AROUND_CLOCK_CHANGES + THROUGH_THE_YEAR:
        for bids in trader(day):
            assert rules(bids, context(trader, day, days_back)) == [], day


def test_ten_times_her_usual_quantity():
    usual = Context([flat(day=YESTERDAY)])
    problem = only(flat(quantity=100), usual)
    assert (problem.rule, problem.place) == (Rule.UNUSUAL_QUANTITY, Place("steps", 0, "quantity"))
    assert "100.0 MW is 10 times your usual 10.0 MW" in str(problem.message)
    assert rules(flat(quantity=30), usual) == []


def test_one_slipped_cell_in_the_low_hours():
    (bids,) = solar_park(DAY)
    index = next(index for index, step in enumerate(bids.steps) if step.quantity >= 3)
    slipped = changed(bids, bids.steps[index].interval, quantity=lambda mw: mw * 10)
    assert only(slipped, Context([moved(bids, RO, YESTERDAY).offer])).place == Place(
        "steps", index, "quantity"
    )


def test_a_block_ten_times_too_large():
    assert only(offer(blocks=[("A", "Bloc_Baza", 400, 100)]), Context([flat(day=YESTERDAY)])).place == Place(
        "blocks", 0, "quantity"
    )


@pytest.mark.parametrize("side", Side)
@pytest.mark.parametrize("price", [4500, 45, -450])
def test_a_price_far_from_her_own(side, price):
    usual = Context([flat(450, side=side, day=YESTERDAY)], recent_prices=[market(YESTERDAY)])
    problem = only(changed(flat(450, side=side), 5, price=lambda _: amount(price)), usual)
    assert (problem.rule, problem.place) == (Rule.UNUSUAL_PRICE, Place("steps", 4, "price"))
    assert "your usual 450.00" in str(problem.message)
    assert rules(flat(700, side=side), usual) == []


@pytest.mark.parametrize(
    ("side", "price", "warned"),
    [
        (Side.SELL, 4500, True),
        (Side.SELL, 20400, True),
        (Side.SELL, -1500, True),
        (Side.BUY, 6000, True),
        (Side.BUY, -600, True),
        (Side.SELL, 1200, False),
        (Side.SELL, -3000, False),
        (Side.BUY, 20000, False),
        (Side.BUY, 2000, False),
    ],
)
def test_a_price_far_from_the_markets(side, price, warned):
    found = rules(flat(price, side=side), Context(recent_prices=[market(YESTERDAY)]))
    assert found == [Rule.UNUSUAL_PRICE] * warned


def test_a_sale_at_the_former_floor_is_told_the_new_one_until_she_has_sent_it():
    copied = flat(-2550, side=Side.SELL)
    before, since = (Context([replace(copied, day=day)]) for day in (date(2026, 5, 28), YESTERDAY))
    assert "no longer the lowest price. To sell at any price, bid -3060.00." in str(
        only(copied, before).message
    )
    assert rules(copied, since) == rules(flat(-3060, side=Side.SELL), before) == []


def test_a_reserve_step_at_the_far_end_of_the_scale_is_deliberate():
    def with_reserve(price, day=DAY):
        return offer([(19, 650, 15), (19, price, 15)], minutes=60, day=day)

    usual = Context([with_reserve(1500, YESTERDAY)])
    assert rules(with_reserve(20400), usual) == []
    assert rules(with_reserve(15000), usual) == [Rule.UNUSUAL_PRICE]


def test_a_price_that_she_has_bid_before_is_no_slip():
    assert rules(flat(4600), Context([flat(4500, day=YESTERDAY)], recent_prices=[market(YESTERDAY)])) == []


def test_foreign_prices_are_no_standard_and_simulated_ones_are_named():
    recent = market(YESTERDAY)
    foreign = [replace(recent, currency="EUR"), replace(recent, other_zone="BE")]
    assert rules(flat(9000), Context(recent_prices=foreign)) == []
    assert "simulated" in str(
        only(flat(9000), Context(recent_prices=[replace(recent, simulated=True)])).message
    )


@pytest.mark.parametrize("trader", [solar_park, supplier])
def test_her_usual_profile_on_the_other_side(trader):
    (bids,) = trader(DAY)
    swapped = replace(
        changed(bids, price=lambda _: amount(500)), side=Side.BUY if bids.side is Side.SELL else Side.SELL
    )
    assert rules(swapped, replace(context(trader, DAY), same_day=())) == [Rule.OTHER_SIDE]


def test_the_other_side_is_ordinary_with_another_profile_or_a_habit_of_both():
    nights = offer([(hour, 900, 0.2) for hour in range(1, 4)], side=Side.BUY, minutes=60)
    assert rules(nights, context(solar_park, DAY)) == []
    assert rules(flat(), Context([flat(side=side, day=YESTERDAY) for side in Side])) == []


@pytest.mark.parametrize(("hours", "word"), [(1, "later"), (-1, "earlier")])
@pytest.mark.parametrize("trader", [solar_park, hourly_solar_park, supplier])
def test_a_profile_an_hour_out(trader, hours, word):
    (bids,) = trader(DAY)
    shift, count = hours * 60 // bids.minutes, RO.day(DAY).count(bids.minutes)
    problem = only(changed(bids, interval=lambda n: (n + shift - 1) % count + 1), context(trader, DAY))
    assert problem.rule is Rule.SHIFTED_HOUR
    assert f"an hour {word}" in str(problem.message)


@pytest.mark.parametrize(("buy", "warned"), [(400.01, True), (400, True), (399.99, False)])
def test_a_buy_that_meets_her_own_sell(buy, warned):
    purchase, sale = (
        offer([(40, buy, 1)], side=Side.BUY),
        offer(blocks=[("A", "Bloc_Varf", 400, 5)], minutes=60),
    )
    for bids, standing in ((purchase, sale), (sale, purchase)):
        found = warnings_for(bids, TERMS, Context(same_day=[standing]))
        assert [problem.rule for problem in found] == [Rule.SELF_CROSSING] * warned
        assert all(f"09:45–10:00: you would buy at up to {buy:.2f}" in str(p.message) for p in found)


def test_a_buy_at_another_time_crosses_nothing():
    assert (
        rules(offer([(5, 900, 1)], side=Side.BUY), Context(same_day=[offer([(1, 0, 1)], minutes=60)])) == []
    )


@pytest.mark.parametrize(
    ("trader", "day", "gone", "days_back", "period"),
    [
        (solar_park, DAY, [49], 0, "12:00–12:15"),
        (solar_park, DAY, range(49, 97), 7, "12:00–"),
        (supplier, DAY, range(1, 25), 1, "00:00–06:00"),
        (supplier, LONG_DAY, range(97, 101), 0, "23:00–24:00"),
        (supplier, LONG_DAY, range(13, 17), 7, "02:00–03:00 B"),
    ],
)
def test_missing_intervals(trader, day, gone, days_back, period):
    problem = only(trader(day)[0].without(gone), context(trader, day, days_back))
    assert problem.rule is Rule.MISSING_INTERVALS
    assert period in str(problem.message)


def test_a_gap_is_ordinary_if_it_is_usual_barred_or_bid_at_another_resolution():
    gapped = flat().without([24])
    assert rules(gapped, Context()) == [Rule.MISSING_INTERVALS]
    assert rules(gapped, Context([replace(gapped, day=YESTERDAY)])) == []
    assert rules(gapped, Context(), replace(TERMS, last_hour_barred=True)) == []
    assert rules(gapped, Context(same_day=[offer([(n, 400, 10) for n in range(93, 97)])])) == []


@pytest.mark.parametrize("days_back", [0, 1])
@pytest.mark.parametrize(
    ("block", "gone", "is_a_slip"),
    [
        ("Bloc_Baza", [24], True),
        ("Bloc_Baza", [13], True),
        ("Bloc_Varf", [13], True),
        ("Bloc_Noapte", [24], True),
        ("Bloc_Varf", range(9, 21), False),
        ("Bloc_Varf", range(10, 21), False),
        ("Bloc_Noapte", [6], False),
    ],
)
def test_a_block_hides_no_gap_unless_it_takes_the_place_of_the_steps(block, gone, is_a_slip, days_back):
    whole = flat(blocks=[("B", block, 400, 5)])
    known = Context([replace(whole, day=YESTERDAY)] if days_back else [])
    assert (Rule.MISSING_INTERVALS in rules(whole.without(gone), known)) is is_a_slip


def test_her_usual_steps_on_top_of_a_block_leave_no_gap():
    daytime = flat(blocks=[("B", "Bloc_Baza", 400, 5)]).without([*range(1, 9), *range(21, 25)])
    assert rules(daytime, Context([replace(daytime, day=YESTERDAY)])) == []


def test_the_wrong_day():
    assert rules(flat(), Context(next_day=YESTERDAY)) == [Rule.WRONG_DAY]
    assert rules(flat(), Context(next_day=DAY + timedelta(1))) == [Rule.WRONG_DAY]
    assert rules(flat(), Context(next_day=DAY)) == []


def test_bidding_ahead_is_ordinary_once_the_next_day_has_an_offer():
    assert rules(flat(), Context([flat(day=YESTERDAY)], next_day=YESTERDAY)) == []


@pytest.mark.parametrize(
    "draft",
    [
        offer(),
        offer([(0, 400, 1), (500, 400, 1), (1, 400, -5)]),
        offer([(1, 1, 1)], minutes=7),
        offer(blocks=[("A", "?", 1, 1)]),
    ],
)
def test_faults_are_left_to_the_rule_book(draft):
    assert rules(draft, context(supplier, DAY)) == []
    assert rules(flat(), Context([replace(draft, day=YESTERDAY)], [replace(draft, side=Side.BUY)])) == []


def test_a_slipped_cell_stands_out_even_on_a_first_day():
    slipped = changed(flat(), only_interval=7, quantity=lambda quantity: quantity * 10)
    assert (rules(slipped, Context()), rules(flat(), Context())) == ([Rule.UNUSUAL_QUANTITY], [])
