"""The books in memory are what the store says: in every process, and after every failure."""

import random
import threading
from contextlib import closing, suppress
from datetime import timedelta
from decimal import Decimal

import pytest

from terminal.errors import UserError
from terminal.exchange.api.clock import LetTimePass, ResetRehearsal
from terminal.exchange.api.continuous import orders as api
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.money import GetGuarantee
from terminal.exchange.api.participants import RevokeCertificate
from terminal.exchange.api.trail import ListLog, VerifyAudit
from terminal.exchange.embedded.continuous import execution, order_store
from terminal.exchange.storage.database import Database, StorageError
from terminal.market.orders import BasketRule
from terminal.text import msg
from tests.support.intraday import entered, fills, levels, place, quote, ticket, with_share
from tests.support.market import rules

VIEWS = (api.GetBoard(), GetGuarantee(), api.ListOrders(), api.ListTrades())


@pytest.fixture(params=["embedded", "postgresql"])
def setting(request):
    """Each desk opens the store for itself, and so has books of its own, as a second server has."""
    return request.param


@pytest.fixture
def floor(open_market):
    market = open_market("md", practice=False, guarantee="120000")
    market.wall.now = market.at("19:00")
    return market, with_share(market.trader), with_share(market.newcomer("Bob"))


def seen(market, desk, exchange=None):
    """What a process shows her: her own, or another."""
    exchange = exchange or desk.exchange
    return [exchange.handle(desk.signer.certificate, view, market.wall.now) for view in VIEWS]


def as_stored(market, desk):
    """What a process that has just started shows her. It works her guarantee out before it has any books."""
    with closing(market.home.open_exchange()) as fresh:
        guarantee = fresh.handle(desk.signer.certificate, GetGuarantee(), market.wall.now)
        views = seen(market, desk, fresh)
    assert guarantee in views
    return views


def together(market, *sent):
    """Has the commands wait, so that they share one transaction. Gives the futures of their answers."""
    exchange, release = market.trader.exchange, threading.Event()
    carry_out, batches = exchange._commands._carry_out, []

    def held_up(batch):
        assert release.wait(10)
        batches.append(len(batch))
        return carry_out(batch)

    exchange._commands._carry_out = held_up
    ahead = market.trader.signer.certificate, api.SetIntradayTerms(Decimal(50))
    _, *answers = (
        exchange.submit(certificate, command, market.wall.now)
        for certificate, command in (ahead, *((desk.signer.certificate, command) for desk, command in sent))
    )
    release.set()
    exchange._commands.wait_until_empty()
    exchange._commands._carry_out = carry_out
    assert batches[:2] == [1, len(sent)]
    return answers


def full_disk(*_):
    raise StorageError(msg("The disk is full."))


def order(*terms, **options):
    return api.EnterOrders((ticket(*terms, **options),))


def test_waiting_orders_share_a_commit_and_each_has_its_own_fate(floor):
    market, ana, bob = floor
    stolen = market.colleague("Dan")
    market.operator.call(RevokeCertificate(stolen.signer.certificate.serial, "Stolen"))
    linked = (ticket("buy", "100", "3", "FOK"), ticket("buy", "100", "3", "FOK"))
    sale, repeat, too_much, unknown, revoked, purchase, cancelled = together(
        market,
        (bob, first := order("sell", "100", "5")),
        (bob, first),
        (ana, api.EnterOrders(linked, BasketRule.LINKED)),
        (ana, api.CancelOrder(1)),
        (stolen, order("buy", "100", "1")),
        (ana, order("buy", "100", "2")),
        (bob, api.CancelOrder(1)),
    )
    assert sale.result() == repeat.result()
    assert rules(too_much.result()[0].problems) == ["basket"]
    assert ["no order 1" in str(unknown.exception()), "revoked" in str(revoked.exception())] == [True, True]
    assert [(trade.number, trade.order_id) for trade in purchase.result()[0].trades] == [(1, 2)]
    assert (cancelled.result().filled, cancelled.result().revision) == (2, 3)
    assert "no order 1" in str(ana.call(ListLog())[0].message)
    assert ana.call(VerifyAudit()).broken_at is None
    assert seen(market, ana) == as_stored(market, ana)


@pytest.mark.parametrize("setting", ["embedded"])
def test_a_defect_in_one_command_fails_no_other_and_leaves_the_book_whole(floor, monkeypatch):
    market, ana, bob = floor
    keep = execution._keep

    def faulty(work, book, row, matched, filled):
        if filled == 3000:  # the book has already matched it
            raise ZeroDivisionError
        return keep(work, book, row, matched, filled)

    monkeypatch.setattr(execution, "_keep", faulty)
    sale, broken, purchase = together(
        market,
        (bob, order("sell", "100", "5")),
        (ana, order("buy", "100", "3")),
        (ana, order("buy", "100", "4")),
    )
    assert isinstance(broken.exception(), ZeroDivisionError)
    assert (sale.result()[0].order.id, fills(purchase.result()[0])) == (1, [("100.00", "4.000")])
    assert seen(market, ana) == as_stored(market, ana)


def test_a_commit_that_fails_leaves_every_order_in_its_place(floor, monkeypatch):
    market, ana, bob = floor
    iceberg, second = entered(bob, "sell", "100", "12", peak="5"), entered(bob, "sell", "100", "1")
    before = seen(market, ana)

    with monkeypatch.context() as patch:
        patch.setattr(Database, "_commit", full_disk)
        with pytest.raises(StorageError):
            place(ana, "buy", "100", "20")
    assert seen(market, ana) == before == as_stored(market, ana)
    entered(ana, "buy", "100", "6")
    assert [trade.order_id for trade in bob.call(api.ListTrades())] == [second.id, iceberg.id]


@pytest.mark.parametrize("setting", ["embedded"])
def test_an_order_that_expires_at_once_is_gone_on_time_even_after_a_failure(floor, monkeypatch):
    market, ana, bob = floor
    entered(bob, "sell", "100", "1")
    entered(bob, "sell", "90", "1", until=market.wall.now + timedelta(seconds=0.2))
    market.wall.now += timedelta(seconds=0.3)
    with monkeypatch.context() as patch:
        patch.setattr(order_store, "withdraw", full_disk)
        with pytest.raises(StorageError):
            quote(bob)
    assert levels(quote(bob).asks) == [("100.00", "1.000")]
    assert fills(place(ana, "buy", "100", "1")) == [("100.00", "1.000")]


def test_a_restore_under_a_running_exchange_reaches_its_books(floor, tmp_path):
    market, ana, bob = floor
    entered(bob, "sell", "100", "5")
    market.home.back_up(backup := tmp_path / "backup.zip")
    entered(ana, "buy", "100", "1")
    entered(ana, "buy", "90", "1")
    market.home.restore(backup)
    assert (quote(ana).bids, quote(ana).asks, quote(ana).prints) == ((), (), ())
    assert seen(market, ana) == as_stored(market, ana)


@pytest.mark.parametrize("setting", ["embedded"])
def test_a_day_settled_by_one_process_leaves_the_guarantee_in_both(floor):
    market, ana, bob = floor
    entered(bob, "sell", "100", "5")
    entered(ana, "buy", "100", "1")
    assert bob.exchange.handle(ana.signer.certificate, GetGuarantee(), market.wall.now).intraday.bought == 100
    market.wall.now = market.at("21:30", 1)
    assert (ana.call(GetGuarantee()).intraday.bought, len(ana.call(GetGuarantee()).unpaid)) == (0, 1)
    assert seen(market, ana) == seen(market, ana, bob.exchange) == as_stored(market, ana)


@pytest.mark.parametrize("setting", ["embedded"])
def test_simulated_rounds_and_a_new_rehearsal_reach_another_process(open_market):
    market = open_market("md")
    ana, start = market.trader, market.wall.now
    for command in (LetTimePass(5), LetTimePass(5), ResetRehearsal(start)):
        market.operator.call(command)
        market.operator.call(api.GetBoard())
        assert seen(market, ana) == as_stored(market, ana)


def some_command(chance, now):
    def some_ticket(restriction=None):
        side, contract = chance.choice(["buy", "sell"]), chance.choice(["10-11", "10-11", "11-12"])
        terms = {"contract": contract, "until": chance.choice([None, None, now + timedelta(minutes=3)])}
        if not restriction and chance.random() < 0.3:
            return ticket(
                side, chance.randint(98, 102), "12", peak="5", delta="1" if side == "sell" else "0", **terms
            )
        restriction = restriction or chance.choice(["NON", "NON", "NON", "IOC", "AON"])
        return ticket(side, chance.randint(98, 102), chance.randint(1, 6), restriction, **terms)

    order_id = chance.randint(1, 40)
    return chance.choice(
        [
            *[api.EnterOrders((some_ticket(),))] * 3,
            api.EnterOrders((some_ticket(), some_ticket(), some_ticket()), BasketRule.VALID),
            api.EnterOrders((some_ticket("FOK"), some_ticket("FOK")), BasketRule.LINKED),
            api.ChangeOrder(order_id, Decimal(chance.randint(98, 102)), activate=True),
            chance.choice([api.HibernateOrders(order_id), api.CancelOrder(order_id)]),
        ]
    )


def test_two_processes_that_trade_at_once_agree_with_each_other_and_with_the_store(floor):
    market, ana, bob = floor
    failures = []

    def trade(exchange, seed):
        chance = random.Random(seed)
        try:
            for _ in range(25):
                certificate = chance.choice([ana, bob]).signer.certificate
                with suppress(Refusal):
                    exchange.handle(certificate, some_command(chance, market.wall.now), market.wall.now)
                exchange.handle(certificate, api.GetBoard(), market.wall.now)
        except (UserError, LookupError, ValueError) as error:
            failures.append(error)

    for turn in range(2):
        threads = [
            threading.Thread(target=trade, args=(desk.exchange, 10 * turn + number))
            for number, desk in enumerate((ana, ana, bob))
        ]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
        assert failures == []
        for desk in (ana, bob):
            assert (
                seen(market, desk, ana.exchange)
                == seen(market, desk, bob.exchange)
                == as_stored(market, desk)
            )
        market.wall.now += timedelta(minutes=5)
    orders, trades = (market.operator.call(kind()) for kind in (api.ListOrders, api.ListTrades))
    assert sum(order.filled for order in orders) == sum(trade.quantity for trade in trades) > 50
    for book in ana.exchange._memory.books.contracts.values():
        book.matching.check()
    assert ana.call(VerifyAudit()).broken_at is None
