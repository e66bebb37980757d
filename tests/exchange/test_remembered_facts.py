"""One company's business makes no other look its rights up again, and leaves nothing stale of its own."""

from contextlib import contextmanager
from decimal import Decimal

import pytest
from sqlalchemy import Engine, event

from terminal.exchange.api.continuous.orders import SetIntradayTerms
from tests.support.intraday import entered, place, with_share
from tests.support.market import rules


@pytest.fixture
def setting():
    return "served"  # the desks then share one process's memory


@contextmanager
def statements():
    made = []

    def note(_connection, _cursor, statement, *_):
        made.append(statement)

    event.listen(Engine, "before_cursor_execute", note)
    try:
        yield made
    finally:
        event.remove(Engine, "before_cursor_execute", note)


def test_a_companys_own_business_and_a_sign_in_leave_the_others_facts_alone(open_market):
    market = open_market("md", practice=False, guarantee="100000")
    market.wall.now = market.at("19:00")
    ana, bob = with_share(market.trader), with_share(market.newcomer("Bob"))
    for desk in (ana, bob):
        entered(desk, "buy", "100", "1")
    ana.call(SetIntradayTerms(Decimal(50), order_limit=Decimal(2)))
    market.sign_in(ana.signer.certificate)
    with statements() as made:
        entered(bob, "buy", "100", "1")
    assert made
    assert not [statement for statement in made if "FROM guarantees" in statement]
    assert rules(place(ana, "buy", "100", "3").problems) == ["volume-limit"]
