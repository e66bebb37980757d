"""A procurement tender from its terms to its contracts, and its seals, in every setting."""

from datetime import date, time
from decimal import Decimal

import pytest

from terminal.errors import UserError
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.position import GetPosition
from terminal.exchange.api.procurement.qualification import ListProcurementBuyers, ListQualifications
from terminal.exchange.api.procurement.tenders import (
    AwardProcurement,
    CorrectProcurementRates,
    ListLotContracts,
    ListProcurements,
    LowerLotPrice,
    OpenProcurement,
    RerunLotAward,
    SignLotContract,
    StartOpenRound,
    WithdrawLotOffer,
)
from terminal.exchange.api.trail import ListAudit, ListLog
from terminal.market.calendar import instant
from tests.support.market import MD, told
from tests.support.procurement import DEADLINE, HOUR, Tendering, bid, july, shown


def all_that_is_told(desk):
    lists = ListProcurements(), ListLotContracts(), ListProcurementBuyers(), ListAudit(), ListLog()
    return repr([desk.call(request) for request in lists])


def tendered(desk, day):
    return next(market.net_sales for market in desk.call(GetPosition(day)) if market.market == "procurement")


def test_a_tender_from_sealed_offers_to_its_published_result(open_market):
    scene = Tendering(open_market)
    buyer, (alfa, beta, gama), operator = scene.buyer, scene.sellers, scene.market.operator
    tender, lot = scene.call(july("day", ceiling="2500"), currencies=("EUR",))
    bid(alfa, lot, "2222.22", "3", source="Secret plant")
    assert bid(alfa, lot, "2143.21", "4.321", source="Secret plant", replaces=1) == 1
    assert bid(beta, lot, "110.55", "4", currency="EUR") == 1  # her number tells nothing of Alfa's offer
    bid(gama, lot, "2300", "6")
    bid(gama, lot, "2500.01", "1")
    with pytest.raises(Refusal, match="The price must be"):
        bid(alfa, lot, "2143.211", "4.321")
    with pytest.raises(Refusal, match="has no offer 2"):
        beta.call(WithdrawLotOffer(lot, 2))
    with pytest.raises(Refusal, match="Taking offers"):
        buyer.call(OpenProcurement(tender, {"EUR": Decimal(20)}))

    scene.at(DEADLINE)
    with pytest.raises(Refusal, match="takes offers from"):
        bid(alfa, lot, "1", "1")
    for reader in (buyer, operator, gama):
        everything = all_that_is_told(reader)
        assert [x for x in ("2143.2", "2222.22", "4.321", "110.55", "Secret") if x in everything] == []
    assert [entry.statement for entry in gama.call(ListQualifications())] == [f"Papers of {gama.eic}"]
    with pytest.raises(Refusal, match="Only the buyer"):
        alfa.call(OpenProcurement(tender, {"EUR": Decimal(20)}))
    with pytest.raises(Refusal, match="official rate of EUR"):
        scene.open(tender)

    scene.open(tender, EUR="1.99")
    operator.call(CorrectProcurementRates(tender, {"EUR": Decimal("19.9")}))
    (opened,) = shown(buyer, tender).lots
    assert [(o.bidder, str(o.converted_price), str(o.winning), bool(o.refusal)) for o in opened.offers] == [
        ("Alfa", "2143.21", "4.321", False),
        ("Beta", "2199.95", "4.000", False),  # 110.55 × 19.9 = 2199.945
        ("Gama", "2300.00", "1.679", False),
        ("Gama", "2500.01", "0.000", True),
    ]
    assert "2143.21" not in all_that_is_told(gama)

    buyer.call(StartOpenRound(tender, DEADLINE + HOUR))
    (in_round,) = shown(gama, tender).lots
    assert list(map(str, in_round.winning_prices)) == ["2143.21", "2199.95", "2300.00"]
    assert {offer.bidder for offer in in_round.offers} == {"Gama"}
    for number, price, fault in ((1, "2300", "only be lowered"), (2, "2000", "above the ceiling")):
        with pytest.raises(UserError, match=fault):
            gama.call(LowerLotPrice(lot, number, Decimal(price)))
    gama.call(LowerLotPrice(lot, 1, Decimal("2143.21")))  # it ties, and is now the later
    assert "Gama" not in repr(alfa.call(ListAudit()))
    with pytest.raises(Refusal, match="Open round"):
        buyer.call(AwardProcurement(tender))

    scene.at(DEADLINE + HOUR)
    buyer.call(AwardProcurement(tender))
    (won,), (unsigned,) = alfa.call(ListLotContracts()), gama.call(ListLotContracts())
    assert (won.quantity, unsigned.quantity, beta.call(ListLotContracts())) == (
        Decimal("4.321"),
        Decimal("5.679"),
        [],
    )
    assert (won.hours, won.value) == (23 * 15, Decimal("3194979.59"))
    assert won.sign_by == instant(date(2026, 6, 26), time(), MD.clock)
    assert len(told(beta, "lot-lost")) == 1
    with pytest.raises(Refusal, match="no contract"):
        gama.call(SignLotContract(won.id))
    assert not any(tendered(alfa, date(2026, 7, 1)))
    alfa.call(SignLotContract(won.id))

    scene.at(won.sign_by)
    with pytest.raises(Refusal, match="had to be signed"):
        gama.call(SignLotContract(unsigned.id))
    assert shown(beta, tender).lots[0].contracted == Decimal("4.321")
    buyer.call(RerunLotAward(lot))
    (second,) = beta.call(ListLotContracts())
    assert (second.price, second.currency, second.quantity) == (Decimal("110.55"), "EUR", 4)
    beta.call(SignLotContract(second.id))
    (result,) = shown(gama, tender).lots
    assert (result.contracted, result.average_price) == (Decimal("8.321"), Decimal("2170.49"))
    assert "was not signed" in str(result.offers[0].refusal)
    assert "8.321 MW were contracted, at an average of 2170.49" in told(gama, "lot-concluded")[-1]
    with pytest.raises(Refusal, match="No other offer"):
        buyer.call(RerunLotAward(lot))

    daytime = [0] * 7 + [1] * 15 + [0] * 2
    assert list(tendered(alfa, date(2026, 7, 1))) == [Decimal("4.321") * on for on in daytime]
    assert list(tendered(buyer, date(2026, 7, 31))) == [Decimal("-8.321") * on for on in daytime]
    assert not any(
        (
            *tendered(buyer, date(2026, 7, 4)),
            *tendered(buyer, date(2026, 8, 3)),
            *tendered(gama, date(2026, 7, 1)),
        )
    )
