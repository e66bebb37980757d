"""Random intraday orders: the exchange, which stores its book after each, trades as a book in memory does."""

import json
import random
from contextlib import suppress
from decimal import Decimal

import pytest

from terminal.cli import main
from terminal.exchange.api.continuous import orders as api
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.money import GetDayBalance, GetGuarantee
from terminal.market.settlement import Segment
from tests.support.intraday import ticket, with_share
from tests.support.market import DAY
from tests.support.seeds import cases


def some_terms(chance):
    side, contract = chance.choice(["buy", "sell"]), chance.choice(["10-11"] * 5 + ["10-12"])
    terms = {"side": side, "contract": contract, "price": str(chance.randint(98, 103))}
    if contract == "10-12":
        return terms | {"quantity": chance.choice("23"), "restriction": "AON"}
    if chance.random() < 0.3:
        delta = chance.randint(0, 1) * (1 if side == "sell" else -1)
        return terms | {"quantity": "17", "restriction": "NON", "peak": "5", "delta": str(delta)}
    restriction = chance.choice(["NON"] * 4 + ["IOC", "FOK", "AON"])
    return terms | {"quantity": str(chance.randint(1, 12)), "restriction": restriction}


@pytest.mark.parametrize("seed", range(cases(1)))
def test_the_stored_book_trades_as_the_replay_does(open_market, tmp_path, capsys, seed):
    market, chance = open_market("md", practice=False), random.Random(seed)
    market.wall.now = market.at("19:00")
    desks = [with_share(market.newcomer(name)) for name in ("Ana", "Bob", "Dan", "Eve")]
    events, owners = [], {}
    for _ in range(170):
        if not owners or chance.random() < 0.6:
            desk, terms = chance.choice(desks), some_terms(chance)
            (placed,) = desk.call(api.EnterOrders((ticket(**terms),)))
            name = str(placed.order.id) if placed.order else f"refused-{len(events)}"
            events.append({"do": "enter", "id": name, "party": desk.eic, **terms})
            if placed.order:
                owners[placed.order.id] = desk
            continue
        order, price = chance.choice(list(owners)[-12:]), chance.randint(98, 103)
        action, request = chance.choice(
            [
                ({"do": "modify", "price": str(price)}, api.ChangeOrder(order, Decimal(price))),
                ({"do": "hibernate"}, api.HibernateOrders(order)),
                ({"do": "activate"}, api.ChangeOrder(order, activate=True)),
                ({"do": "cancel"}, api.CancelOrder(order)),
            ]
        )
        events.append(action | {"id": str(order)})
        with suppress(Refusal):
            owners[order].call(request)

    (session := tmp_path / "session.json").write_text(json.dumps({"market": "intraday", "events": events}))
    assert main(["replay", str(session)]) == 0
    sides = market.operator.call(api.ListTrades())[::-1]
    stored = [
        {
            "buy": str(buy.order_id),
            "sell": str(sell.order_id),
            "price": f"{buy.price}",
            "quantity": f"{buy.quantity}",
        }
        for sell, buy in zip(sides[::2], sides[1::2], strict=True)
    ]
    assert len(stored) > 15
    assert stored == json.loads(capsys.readouterr().out)["trades"]
    assert market.operator.call(GetDayBalance(DAY, Segment.INTRADAY)).total == 0
    market.wall.now = market.at("21:30", 1)
    assert {desk.call(GetGuarantee()).intraday.active_buys for desk in desks} == {0}
