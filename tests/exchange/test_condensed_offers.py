"""An offer that a server has condensed is judged and stored exactly like any other."""

import multiprocessing
import random
from dataclasses import replace
from datetime import UTC, datetime
from decimal import Decimal

import pytest

from terminal.exchange.api.day_ahead.offers import GetOffer, ListOffers
from terminal.market.validation import check_offer
from terminal.remote import offer_condenser
from terminal.xml.condensed_offer import condense
from terminal.xml.offer_writer import write_offer
from tests.support.market import EIC, RO, TERMS, accepted, offer, rules, send
from tests.support.seeds import cases

BIDS = offer(
    *((interval, price, "1.5") for interval in (1, 24) for price in ("-20", "0", "30.50")),
    blocks=[("b", "Bloc_Baza", "-1", "2")],
)


def test_it_is_sound_only_where_the_whole_offer_is():
    chance, verdicts = random.Random(1), set()
    condensed = condense(write_offer(BIDS, RO, sender=EIC, version=1, created=datetime.now(UTC)), RO)
    for _ in range(cases(75)):
        terms = replace(
            TERMS,
            scale=replace(
                TERMS.scale,
                low=Decimal(chance.choice([-20, -20, -19])),
                high=Decimal(chance.choice([31, 31, 30])),
            ),
            volume_limit=Decimal(chance.choice(["6.5", "9", "6.4"])),
            free_guarantee=Decimal(chance.choice(["108", "999", "107.99", "59", "-1"])),
            last_hour_barred=chance.random() < 0.1,
            fixed_price=chance.choice([None] * 9 + [Decimal(0)]),
            committed=chance.choice([(), (), (Decimal("0.1"),) * 96]),
        )
        verdicts.add(is_sound := condensed.is_sound(terms))
        assert is_sound == (check_offer(BIDS, terms) == [])
    assert verdicts == {True, False}


@pytest.mark.parametrize("setting", ["served"])
def test_the_server_stores_the_same_and_outlives_its_second_process(market, monkeypatch):
    def stored():
        detail = market.trader.call(GetOffer(market.trader.call(ListOffers())[0].id))
        return repr(replace(detail, version=replace(detail.version, id=0, version=0)))

    accepted(market.trader, BIDS)
    plain, before = stored(), set(multiprocessing.active_children())
    monkeypatch.setattr(offer_condenser, "_LEAST_BYTES", 0)
    with monkeypatch.context() as patch:
        patch.delattr("terminal.exchange.embedded.day_ahead.bidding.read_offer")
        accepted(market.trader, BIDS)
    assert stored() == plain
    refused = send(market.trader, offer((1, "5", "1"), (1, "99999", "1")))
    assert (rules(refused.problems), refused.problems[0].line > 10) == (["price-scale"], True)
    (second,) = set(multiprocessing.active_children()) - before
    second.kill()
    second.join()
    assert accepted(market.trader, BIDS).version == 3
