"""Results come by themselves. Every request goes to a server on loopback."""

from datetime import timedelta
from decimal import Decimal
from threading import Event

import pytest

from terminal.desk.live.catching_up import CatchingUp
from terminal.desk.live.delivery import delivered_days
from terminal.desk.live.results import estimate_of, take_published
from terminal.exchange.api.day_ahead.offers import GetBiddingPosition
from terminal.exchange.api.live import KeepMeterValues
from terminal.market.offer import Side
from tests.support.market import DAY, offer
from tests.support.publishers import publishers

EVE = DAY - timedelta(1)


@pytest.fixture
def live(open_live):
    return open_live(rate=None)


@pytest.fixture
def site(live):
    with publishers(live.wall) as site:
        site.catching_up = CatchingUp(live.home)
        yield site


def catch_up(live, site):
    """Gives what was asked for, and what failed."""
    site.asked.clear()
    failures = [*site.catching_up.run(live.desk, site.addresses, Event()), *take_published(live.desk)]
    asked = [path for path in site.asked if "/book/" not in path]  # test_order_books.py has those
    return asked, [str(failure) for failure in failures]


def test_each_thing_is_fetched_once_it_is_due_and_then_no_more(live, site):
    live.record(bids := offer((24, 0, 1)))
    recent = [f"/opcom/{EVE - timedelta(back)}" for back in (2, 1)]
    assert catch_up(live, site) == (["/bank/2026", f"/opcom/{EVE}", *recent], [])
    assert live.desk.call(GetBiddingPosition(bids.key)).terms.scale
    live.go_to(EVE, "13:04")
    assert catch_up(live, site) == ([], [])
    live.go_to(EVE, "13:05")
    assert catch_up(live, site) == ([f"/opcom/{DAY}"], [])
    assert estimate_of(live.desk, DAY).energy(Side.SELL) == 1
    assert catch_up(live, site) == ([], [])


def test_late_prices_are_asked_for_every_five_minutes(live, site):
    catch_up(live, site)
    site.delay = timedelta(minutes=8)
    for time, asks, fails in (("13:05", 1, 1), ("13:09", 0, 1), ("13:10", 1, 1), ("13:15", 1, 0)):
        live.go_to(EVE, time)
        assert tuple(map(len, catch_up(live, site))) == (asks, fails)


def test_it_catches_up_after_days_away(live, site):
    days = [DAY, DAY + timedelta(1), DAY + timedelta(4)]
    for day in days:
        live.record(offer((24, 0, 1), day=day))
    live.desk.call(KeepMeterValues(Side.SELL, {DAY: (Decimal(0),) * 96}))
    wind = live.add_company()
    wind.call(KeepMeterValues(Side.SELL, {days[1]: (Decimal(1),) * 96}))
    live.go_to(DAY + timedelta(12), "09:00")
    assert catch_up(live, site)[1] == []
    assert all(estimate_of(live.desk, day) for day in days)
    assert delivered_days(live.desk, DAY, DAY)[0].imbalance.value == -1500
    assert delivered_days(wind, days[1], days[1])[0].imbalance.value == 2400
    live.go_to(DAY + timedelta(13), "09:00")
    assert "/tso" in catch_up(live, site)[0]  # its prices are revised for weeks


def test_a_ban_is_honoured_even_after_a_restart(live, site):
    site.faults["opcom"] = 429, b"", {"Retry-After": 10**5}
    asked, failures = catch_up(live, site)
    assert ([path for path in asked if "opcom" in path], len(failures)) == ([f"/opcom/{EVE}"], 1)
    live.go_to(EVE, "14:00")
    site.catching_up, site.faults = CatchingUp(live.home), {}
    assert catch_up(live, site) == (
        [],
        ["A site has asked for a pause. The terminal will ask it again later."],
    )


def test_moldova_says_what_it_needs(open_live):
    live = open_live("md")
    with publishers(live.wall) as site:
        site.catching_up = CatchingUp(live.home)
        asked, (failure,) = catch_up(live, site)
    assert "ENTSO-E" in failure
    assert not any("opcom" in path for path in asked)
