"""Reserve auctions, from the announcement to the month's note."""

from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

import pytest

from terminal.desk.balancing.sending import send_bid
from terminal.exchange.api.balancing.notes import GetBalancingNote
from terminal.exchange.api.balancing.reserves import (
    AnnounceReserveAuction,
    CancelReserveAuction,
    ImposeReserve,
    ListReserveAuctions,
    PoolReserve,
    ReserveStatus,
    ReserveTerms,
    SubmitReserveOffer,
    WithdrawReserveOffer,
)
from terminal.exchange.api.balancing.units import GetUnitDay, QualifyUnit, RequalifyUnit
from terminal.exchange.api.documents import DocumentKind
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.trail import ListAudit
from tests.support.balancing import AFRR, DOWN, MFRR, declare, pairs, qualification
from tests.support.market import DAY, told

FIRST, LAST = date(2026, 6, 29), date(2026, 7, 1)


@pytest.fixture
def market(open_market):
    """It is 22 June, the last day on which an auction from FIRST can be announced."""
    return open_market("md", date(2026, 6, 23), practice=False)


@pytest.fixture
def providers(market, tso):
    """Each has 30 MW of mFRR."""
    desks = market.trader, market.newcomer("Hydro")
    for code, desk in zip("AB", desks, strict=True):
        tso.call(QualifyUnit(qualification(code), desk.eic))
    return desks


def terms(market, megawatts=40, **changes):
    return replace(ReserveTerms(MFRR, Decimal(megawatts), FIRST, LAST, market.at("12:00"), 8, 20), **changes)


def won(desk):
    return [(bid.price, bid.awarded) for bid in desk.call(ListReserveAuctions())[0].bids]


def test_faulty_terms_are_named(market, tso):
    for changes, words in (
        ({"first_day": FIRST - timedelta(1)}, "2026-06-29 or later"),
        ({"first_day": date(2026, 7, 1), "last_day": date(2026, 7, 31)}, "2026-07-22 or later"),
        ({"last_day": DAY}, "The last day"),
        ({"from_hour": 20}, "run forwards"),
        ({"megawatts": 0}, "The quantity"),
        ({"closes": market.at("18:00", 6)}, "between now and 2026-06-28 17:00"),
        ({"repeats": 7}, "no reserve auction 7"),
    ):
        with pytest.raises(Refusal, match=words):
            tso.call(AnnounceReserveAuction(terms(market, **changes)))
    tso.call(CancelReserveAuction(tso.call(AnnounceReserveAuction(terms(market))), "A slip"))
    assert [auction.status for auction in tso.call(ListReserveAuctions())] == [ReserveStatus.CANCELLED]


def test_the_cheapest_win_and_are_paid_month_by_month(market, tso, providers):
    plant, hydro = providers
    auction = tso.call(AnnounceReserveAuction(terms(market), ceiling=Decimal("777.77")))
    with pytest.raises(Refusal, match=r"Yours is 30.000 MW, and the pairs come to 29 MW"):
        send_bid(plant, SubmitReserveOffer(auction, pairs("100x29")))
    send_bid(plant, SubmitReserveOffer(auction, pairs("100x10 150x20")))
    send_bid(hydro, SubmitReserveOffer(auction, pairs("150x30")))
    assert won(tso) == []
    for desk in (plant, market.operator):
        assert desk.call(ListReserveAuctions())[0].ceiling is None
    assert "777.77" not in repr(plant.call(ListAudit()))
    market.wall.now = market.at("12:00")
    with pytest.raises(Refusal, match="has closed"):
        plant.call(WithdrawReserveOffer(auction))
    assert (won(plant), won(hydro), len(won(tso))) == ([(100, 10), (150, 12)], [(150, 18)], 3)
    assert plant.call(ListReserveAuctions())[0].average_price == Decimal("137.50")
    assert [hour.reserved_up for hour in plant.call(GetUnitDay("A", FIRST)).hours[7:9]] == [0, 22]
    tso.call(AnnounceReserveAuction(terms(market, from_hour=19, to_hour=24, closes=market.at("15:00"))))
    assert plant.call(ListReserveAuctions())[0].capacity == 8
    declare(market, plant, "A", 100, 90, FIRST)
    market.wall.now = market.at("17:00", 6)
    assert "2026-06-29: in 08:00–20:00 your units offer fewer MW" in told(plant, "reserve-not-offered")[0]
    market.wall.now = market.at("21:00", 9)
    notes = (plant.call(GetBalancingNote(day, DocumentKind.RESERVE_NOTE)) for day in (FIRST, LAST))
    assert [note.lines.amount for note in notes] == [2800 * 24, 2800 * 12]


def test_a_ceiling_cancels_and_a_shortfall_goes_to_a_last_call_and_an_obligation(market, tso, providers):
    plant, hydro = providers

    def hold(wanted):
        auction = tso.call(AnnounceReserveAuction(wanted, ceiling=Decimal(200)))
        send_bid(plant, SubmitReserveOffer(auction, pairs("100x30")))
        send_bid(hydro, SubmitReserveOffer(auction, pairs("201x30")))
        market.wall.now = wanted.closes
        return tso.call(ListReserveAuctions())[0]

    first = hold(terms(market))
    assert (first.status, first.shortfall) == (ReserveStatus.CANCELLED, 40)
    second = hold(terms(market, closes=market.at("13:00"), repeats=first.id, last_call=True))
    assert (second.bought, second.shortfall) == (30, 10)
    for request, words in (
        (ImposeReserve(first.id, hydro.eic, Decimal(90), Decimal(1)), "no shortfall"),
        (ImposeReserve(second.id, plant.eic, Decimal(90), Decimal(1)), "no capacity left"),
        (ImposeReserve(second.id, hydro.eic, Decimal(90), Decimal(11)), "to 10.000 MW"),
    ):
        with pytest.raises(Refusal, match=words):
            tso.call(request)
    tso.call(ImposeReserve(second.id, hydro.eic, Decimal(90), Decimal(10)))
    assert won(hydro) == [(90, 10), (201, 0)]


def test_an_offer_shrinks_with_its_units(market, tso, providers):
    plant, _ = providers
    send_bid(
        plant, SubmitReserveOffer(tso.call(AnnounceReserveAuction(terms(market))), pairs("100x10 150x20"))
    )
    tso.call(RequalifyUnit(qualification("A", mfrr=12)))
    market.wall.now = market.at("12:00")
    assert won(plant) == [(100, 10), (150, 2)]


def test_each_direction_is_sold_and_held_apart_and_a_band_takes_both(market, tso):
    plant = market.trader
    tso.call(QualifyUnit(qualification("A", capacity=70, mfrr=30, afrr=10), plant.eic))
    sold = []
    for hour, changes in enumerate(({}, {"direction": DOWN}, {"product": AFRR}), 12):
        wanted = terms(market, closes=market.at(f"{hour}:00"), **changes)
        auction = tso.call(AnnounceReserveAuction(wanted))
        sold.append(capacity := plant.call(ListReserveAuctions())[0].capacity)
        send_bid(plant, SubmitReserveOffer(auction, pairs(f"100x{capacity}")))
        market.wall.now = wanted.closes
    assert sold == [30, 30, 5]
    hour = plant.call(GetUnitDay("A", FIRST)).hours[8]
    assert (hour.reserved_up, hour.reserved_down) == (35, 35)
    assert "40.000 MW of mFRR downward" in told(plant, "reserve-announced")[1]
    market.wall.now = market.at("08:00", 5)
    declare(market, plant, "A", 70, 35, FIRST)
    declare(market, plant, "A", 70, 34, FIRST + timedelta(1))
    market.wall.now = market.at("21:00", 7)
    assert [text[:10] for text in told(plant, "reserve-not-offered")] == ["2026-06-30"]
    note = plant.call(GetBalancingNote(FIRST, DocumentKind.RESERVE_NOTE))
    assert [line.direction for line in note.lines.reserves] == ["up", "down", None]


@pytest.fixture
def group(market, tso):
    """The leader has 30 MW of mFRR, and its member 10 MW."""
    leader = market.trader
    member = market.newcomer("Member", brp=leader.eic)
    tso.call(QualifyUnit(qualification("A"), leader.eic))
    tso.call(QualifyUnit(qualification("B", mfrr=10), member.eic))
    return leader, member


def test_a_leader_offers_its_pool_and_each_owner_holds_and_earns_her_part(market, tso, group):
    (leader, member), auction = group, tso.call(AnnounceReserveAuction(terms(market, 24)))
    with pytest.raises(Refusal, match="Only a member of a balancing group"):
        send_bid(leader, PoolReserve(auction))
    send_bid(member, SubmitReserveOffer(auction, pairs("1x10")))
    assert leader.call(ListReserveAuctions())[0].capacity == 30
    send_bid(leader, SubmitReserveOffer(auction, pairs("100x30")))
    with pytest.raises(Refusal, match="has already sent its offer"):
        send_bid(member, PoolReserve(auction))
    leader.call(WithdrawReserveOffer(auction))
    send_bid(member, PoolReserve(auction))
    seen = leader.call(ListReserveAuctions())[0]
    assert (seen.capacity, seen.pool_members, seen.bids) == (40, ("Member",), ())
    assert told(leader, "reserve-pooled") == told(member, "reserve-pooled") != []
    with pytest.raises(Refusal, match=r"Yours is 40.000 MW"):
        send_bid(leader, SubmitReserveOffer(auction, pairs("100x30")))
    send_bid(leader, SubmitReserveOffer(auction, pairs("100x20 150x20")))
    assert won(member) == []
    market.wall.now = market.at("12:00")
    assert won(member) == [(100, 5), (150, 1)]
    assert won(leader) == [(100, 15), (100, 5), (150, 3), (150, 1)]
    assert member.call(GetUnitDay("B", FIRST)).hours[8].reserved_up == 6
    market.wall.now = market.at("21:00", 7)
    notes = (desk.call(GetBalancingNote(FIRST, DocumentKind.RESERVE_NOTE)) for desk in (leader, member))
    assert [note.lines.amount for note in notes] == [1950 * 12, 650 * 12]


@pytest.mark.parametrize("leaves", ["the pool", "the group"])
def test_a_pool_loses_its_dearest_megawatts_when_a_member_leaves(market, tso, group, leaves):
    (leader, member), auction = group, tso.call(AnnounceReserveAuction(terms(market)))
    send_bid(member, PoolReserve(auction))
    send_bid(leader, SubmitReserveOffer(auction, pairs("100x20 150x20")))
    if leaves == "the pool":
        member.call(WithdrawReserveOffer(auction))
    else:
        market.update(member, brp=member.eic)
    market.wall.now = market.at("12:00")
    assert (won(leader), won(member)) == ([(100, 20), (150, 10)], [])
