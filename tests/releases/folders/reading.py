"""Reads a saved exchange with no key, and without running what has fallen due."""

from contextlib import closing
from dataclasses import replace

from terminal.auth.certificates import Role
from terminal.exchange.embedded.work import Caller
from tests.support.market import EIC


def answers(home, requests, *, live=False):
    """By the kind of request. The founder asks, but for what only the TSO may ask."""
    found = {}
    with closing(home.open_exchange(live=live)) as exchange, exchange._work(write=False) as work:
        trader = replace(work, caller=Caller("Solar", Role.TRADER, work.subject(EIC).id))
        for request in requests:
            kind = type(request)
            asker = work.as_tso() if kind.roles == {Role.TSO} else trader
            found.setdefault(kind.__name__, []).append(exchange._handler_of(kind)(asker, request))
    return found
