"""An order carries its trader's signature, and the exchange answers with a receipt."""

import json
from contextlib import closing
from dataclasses import replace
from datetime import timedelta, timezone
from decimal import Decimal

import pytest
from sqlalchemy import select

from terminal.auth.keys import Purpose, is_signed_by
from terminal.desk import receipts
from terminal.desk.continuous.signed_orders import send, signed
from terminal.errors import UserError
from terminal.exchange.api.continuous.order_document import command_in, order_document
from terminal.exchange.api.continuous.orders import ChangeOrder, EnterOrders, ListOrders
from terminal.exchange.api.interface import Refusal
from terminal.exchange.storage.continuous_tables import signed_orders
from tests.support.intraday import entered, ticket, with_share
from tests.support.market import DAY


@pytest.fixture(params=["embedded", "served", "served-postgresql"])
def setting(request):
    return request.param


@pytest.fixture
def evening(open_market):
    market = open_market("md", practice=False, guarantee="120000")
    market.wall.now = market.at("19:00")
    return market


def kept(desk):
    return [receipts.read_receipt(path) for path in desk.exchange_files.receipt_files(DAY)]


def test_a_basket_and_a_change_each_get_a_receipt_that_holds_the_trail(evening, tmp_path):
    ana, bob = with_share(evening.trader), evening.newcomer("Bob")
    assert entered(bob, "sell", "100", "1")  # as a program of release 0.1.0 sends it
    evening.host.back_up(backup := tmp_path / "backup.zip")
    basket = EnterOrders((ticket("buy", "-1", "1"), ticket("buy", "100", "1"), ticket("buy", "90", "2")))
    placed = send(ana, basket)
    assert send(ana, basket) == placed  # with another signature, since each has its own chance in it
    send(ana, ChangeOrder(3, Decimal(91)))
    assert [bool(placement.receipt) for placement in placed] == [False, True, False]
    first, second = (receipts.verify_receipt(ana.home, receipt) for receipt in kept(ana))
    assert [order and (order.id, order.status, order.trades) for order in first.orders] == [
        None,
        (2, "filled", (1,)),
        (3, "active", ()),
    ]
    assert (first.signed, first.received, str(first.label)) == (True, evening.at("19:00"), "Orders 2 to 3")
    assert (second.orders[0].revision, command_in(kept(ana)[0].document)) == (2, basket)
    with pytest.raises(UserError, match="not the one that the exchange signed for"):
        replace(kept(ana)[0], document=kept(ana)[1].document).verified()

    with closing(evening.host.open_exchange()) as exchange, exchange._work(write=False) as work:
        stored = work.db.execute(select(signed_orders).order_by(signed_orders.c.audit_number)).all()
    assert [row.audit_number for row in stored] == [first.audit_number, second.audit_number]
    assert all(is_signed_by(ana.signer.certificate, Purpose.ORDER, x.document, x.signature) for x in stored)
    assert receipts.verify_trail(ana).broken_at is None
    evening.host.restore(backup)
    assert receipts.verify_trail(ana).broken_at  # her receipts show that orders were lost


@pytest.mark.parametrize("setting", ["served"])
def test_a_signature_fits_only_its_own_terms_id_and_key(evening):
    ana, command = evening.trader, EnterOrders((order := ticket("sell", "100", "1"),))
    good = signed(ana.signer, command)
    for wrong in (
        replace(good, tickets=(replace(order, price=Decimal(10)),)),
        replace(good, command_id="another"),
        replace(good, hibernated=True),
        replace(good, signature=b""),
        signed(evening.colleague("Dan").signer, command),
    ):
        with pytest.raises(Refusal, match="signature does not match"):
            ana.call(wrong)
    assert ana.call(ListOrders()) == []
    start = order.contract.start.astimezone(timezone(timedelta(hours=3)))
    respelt = replace(order, price=Decimal("1.00E2"), contract=replace(order.contract, start=start))
    assert [ana.call(replace(good, tickets=(respelt,)))[0].order] == ana.call(ListOrders())


@pytest.mark.parametrize("setting", ["embedded"])
def test_a_receipt_that_cannot_be_kept_is_only_a_warning(evening):
    ana = evening.trader
    send(ana, EnterOrders((ticket("sell", "100", "1"),)))
    (path,) = ana.exchange_files.receipt_files()
    path.unlink()
    path.parent.rmdir()
    path.parent.write_text("in the way")
    (placed,) = send(ana, EnterOrders((ticket("sell", "100", "1"),)))
    assert (placed.order.status, placed.warnings[-1].rule) == ("active", "receipt")


@pytest.mark.parametrize("setting", ["embedded"])
def test_the_signed_form_never_changes(setting):
    document = order_document(EnterOrders((ticket("sell", "2450.50", "10.0"),), command_id="a1"))
    assert document == (
        b'{"command_id":"a1","hibernated":false,"request":"enter-orders","rule":"none","tickets":[{"contract":'
        b'{"hours":1,"market":"intraday","minutes":0,"shape":"","start":"2026-06-18T07:00:00Z"},"delta":"0",'
        b'"peak":null,"price":"2450.5","quantity":"10","restriction":"NON","side":"sell","until":null}]}'
    )
    assert json.loads(order_document(ChangeOrder(7, Decimal("-0.0"), command_id="b"))) == {
        "request": "change-order",
        "command_id": "b",
        "order_id": 7,
        "price": "0",
        "quantity": None,
        "activate": False,
        "revision": None,
    }
