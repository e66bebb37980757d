"""A command counts once, and its sender is told the truth about whether it did."""

from dataclasses import replace
from datetime import timedelta, timezone
from decimal import Decimal

import psycopg
import pytest

from terminal.exchange.api.continuous.orders import EnterOrders, ListOrders
from terminal.exchange.api.day_ahead.offers import ListOffers
from terminal.exchange.api.interface import OutcomeUnknown, Refusal
from tests.support.intraday import ticket
from tests.support.market import DAY, offer


def evening(market):
    market.wall.now = market.at("19:00")
    market.trader.call(ListOrders())  # runs the day's gates
    return market.trader


@pytest.fixture(params=["embedded", "served"])
def setting(request):
    return request.param


def test_an_id_sent_again_with_another_order_is_refused(open_market):
    desk = evening(market := open_market("md", practice=False))
    order = ticket("sell", "100", "1", until=market.at("20:00"))
    first = desk.call(command := EnterOrders((order,)))
    spelt_otherwise = replace(
        order, price=Decimal("1.0E2"), until=order.until.astimezone(timezone(timedelta(hours=3)))
    )
    assert desk.call(replace(command, tickets=(spelt_otherwise,))) == first
    for change in ({"tickets": (replace(order, quantity=Decimal(2)),)}, {"hibernated": True}):
        with pytest.raises(Refusal, match="already used for another command"):
            desk.call(replace(command, **change))
    assert len(desk.call(ListOrders(DAY))) == 1


def test_an_id_sent_again_with_another_file_is_refused_though_not_for_a_new_signature(market):
    desk = market.trader
    first = desk.send(command := desk.signed(document := desk.document_of(offer((1, "1", "1")), 1)))
    assert desk.send(replace(desk.signed(document), command_id=command.command_id)) == first
    other = desk.signed(desk.document_of(offer((1, "2", "2")), 2))
    with pytest.raises(Refusal, match="already used for another command"):
        desk.send(replace(other, command_id=command.command_id))
    assert len(desk.call(ListOffers())) == 1


@pytest.fixture
def break_link(monkeypatch):
    """Breaks the link to PostgreSQL at the next commits, each `before` or `after` it reaches the database."""
    commit, breaks = psycopg.Connection.commit, []

    def broken(connection):
        if not breaks:
            return commit(connection)
        if breaks.pop(0) == "after":
            commit(connection)
        connection.close()
        raise psycopg.OperationalError("server closed the connection unexpectedly")

    monkeypatch.setattr(psycopg.Connection, "commit", broken)
    return breaks.extend


@pytest.fixture
def on_postgresql(open_market, new_database):
    return evening(open_market("md", practice=False, database=new_database()))


@pytest.mark.parametrize("when", ["before", "after"])
def test_a_link_that_breaks_at_the_commit_gives_one_order_and_its_answer(on_postgresql, break_link, when):
    break_link([when])
    (placed,) = on_postgresql.call(EnterOrders((ticket("sell", "100", "1"),)))
    assert on_postgresql.call(ListOrders(DAY)) == [placed.order]


def test_a_link_that_stays_broken_leaves_the_outcome_unknown_and_a_repeat_counts_once(
    on_postgresql, break_link
):
    break_link(["after", "before"])
    with pytest.raises(OutcomeUnknown, match="not known whether this took effect") as told:
        on_postgresql.call(command := EnterOrders((ticket("sell", "100", "1"),)))
    assert "Nothing was changed" not in str(told.value)
    assert [on_postgresql.call(command)[0].order] == on_postgresql.call(ListOrders(DAY))
