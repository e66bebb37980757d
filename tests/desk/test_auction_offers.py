from datetime import date
from decimal import Decimal

import pytest

from terminal.desk.bilateral.auction_offers import send_offer
from terminal.exchange.api.bilateral.auctions import FuelTerms, PublishTender, RespondToTender, TenderTerms
from terminal.exchange.api.interface import Refusal
from terminal.market.offer import Side
from terminal.market.products import Product


def test_a_tariff_is_judged_with_its_fuel(market):
    year = Product(date(2028, 1, 1), date(2028, 12, 31))
    terms = TenderTerms(year, Side.BUY, Decimal(5), partial=False, fuel=FuelTerms("Gas", Decimal(150)))
    tender = market.trader.call(PublishTender(terms, Decimal(500)))
    plant = market.newcomer("Plant", installed_capacity=Decimal(10))

    def respond(ratio):
        command = RespondToTender(tender, Decimal(180), Decimal(5), False, Decimal(ratio))
        return send_offer(plant.session, plant.profile, command, careful=True)

    with pytest.raises(Refusal, match=r"your price of 210\.00 is far"):
        respond("0.2")
    answered, warnings = respond("2")
    assert (answered.own_offer.price, warnings) == (480, [])
