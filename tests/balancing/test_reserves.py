"""Reserve auctions, from the announcement to the month's note."""

from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

import pytest

from terminal.exchange.api.balancing.notes import GetBalancingNote
from terminal.exchange.api.balancing.reserves import (
    AnnounceReserveAuction,
    CancelReserveAuction,
    ImposeReserve,
    ListReserveAuctions,
    OfferReserve,
    ReserveStatus,
    ReserveTerms,
)
from terminal.exchange.api.balancing.units import GetUnitDay, QualifyUnit, RequalifyUnit
from terminal.exchange.api.documents import DocumentKind
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.trail import ListAudit
from tests.support.balancing import MFRR, declare, pairs, qualification
from tests.support.market import DAY, told

FIRST, LAST = date(2026, 6, 29), date(2026, 7, 1)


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
        ({"first_day": DAY + timedelta(5)}, "2026-06-24 or later"),
        ({"first_day": date(2026, 7, 1), "last_day": date(2026, 7, 31)}, "2026-07-17 or later"),
        ({"last_day": DAY}, "The last day"),
        ({"from_hour": 20}, "run forwards"),
        ({"megawatts": 0}, "The quantity"),
        ({"closes": market.at("18:00", 11)}, "between now and 2026-06-28 17:00"),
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
        plant.call(OfferReserve(auction, pairs("100x29")))
    plant.call(OfferReserve(auction, pairs("100x10 150x20")))
    hydro.call(OfferReserve(auction, pairs("150x30")))
    assert won(tso) == []
    for desk in (plant, market.operator):
        assert desk.call(ListReserveAuctions())[0].ceiling is None
    assert "777.77" not in repr(plant.call(ListAudit()))
    market.wall.now = market.at("12:00")
    with pytest.raises(Refusal, match="has closed"):
        plant.call(OfferReserve(auction, ()))
    assert (won(plant), won(hydro), len(won(tso))) == ([(100, 10), (150, 12)], [(150, 18)], 3)
    assert plant.call(ListReserveAuctions())[0].average_price == Decimal("137.50")
    assert [hour.reserved for hour in plant.call(GetUnitDay("A", FIRST)).hours[7:9]] == [0, 22]
    tso.call(AnnounceReserveAuction(terms(market, from_hour=19, to_hour=24, closes=market.at("15:00"))))
    assert plant.call(ListReserveAuctions())[0].capacity == 8
    declare(market, plant, "A", 100, 90, FIRST)
    market.wall.now = market.at("17:00", 11)
    assert "2026-06-29: in 08:00–20:00 your units offer less" in told(plant, "reserve-not-offered")[0]
    market.wall.now = market.at("08:00", 15)
    notes = (plant.call(GetBalancingNote(day, DocumentKind.RESERVE_NOTE)) for day in (FIRST, LAST))
    assert [note.lines.amount for note in notes] == [2800 * 24, 2800 * 12]


def test_a_ceiling_cancels_and_a_shortfall_goes_to_a_last_call_and_an_obligation(market, tso, providers):
    plant, hydro = providers

    def hold(wanted):
        auction = tso.call(AnnounceReserveAuction(wanted, ceiling=Decimal(200)))
        plant.call(OfferReserve(auction, pairs("100x30")))
        hydro.call(OfferReserve(auction, pairs("201x30")))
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
    plant.call(OfferReserve(tso.call(AnnounceReserveAuction(terms(market))), pairs("100x10 150x20")))
    tso.call(RequalifyUnit(qualification("A", mfrr=12)))
    market.wall.now = market.at("12:00")
    assert won(plant) == [(100, 10), (150, 2)]
