"""Reads all that a data folder holds, with no key."""

from contextlib import closing
from dataclasses import replace
from datetime import UTC, datetime

import msgspec

from terminal.auth.certificates import Role
from terminal.desk import receipts
from terminal.desk.company_files import CompanyFiles
from terminal.desk.exchange_files import ExchangeFiles
from terminal.desk.home import Home
from terminal.desk.prices.sources import library_of
from terminal.exchange.api import money, objections, participants, trail
from terminal.exchange.api.bilateral import auctions, schedules
from terminal.exchange.api.continuous import orders
from terminal.exchange.api.day_ahead import offers, results
from terminal.exchange.embedded.handlers import handler_of
from terminal.exchange.embedded.work import Caller
from terminal.market.calendar import FIRST_DAY, LAST_DAY
from terminal.market.offer import Side
from terminal.market.settlement import Segment
from terminal.shipped import load_profile
from tests.support.market import EIC, LONG_DAY

NOW = datetime(2026, 10, 26, 6, tzinfo=UTC)


def requests(market):
    yield from (offers.ListOffers(), offers.GetOffer(1), offers.ListBlockDefinitions(), money.GetGuarantee())
    yield from (
        results.GetResults(LONG_DAY),
        results.ListConfirmations(LONG_DAY, True),
        objections.ListObjections(),
    )
    yield from (
        money.GetSettlementNote(LONG_DAY, None, segment) for segment in (Segment.DAY_AHEAD, Segment.INTRADAY)
    )
    yield from (participants.ListParticipants(), participants.ListCertificates())
    yield from (trail.ListAudit(), trail.ListLog(), trail.VerifyAudit())
    if market == "md":
        yield from (
            orders.ListOrders(LONG_DAY),
            orders.ListTrades(LONG_DAY),
            schedules.GetSchedules(LONG_DAY),
        )
    else:
        yield from (orders.ListOrders(), orders.ListTrades(), auctions.ListPenalties())
        yield from (auctions.ListTenders(FIRST_DAY, LAST_DAY), auctions.ListDeals(FIRST_DAY, LAST_DAY))


def contents(folder, market):
    """As plain JSON values, by the kind of thing."""
    home, found = Home(folder, lambda: NOW), {}
    with closing(home.open_exchange()) as exchange, exchange._work(write=False) as work:
        trader = replace(work, caller=Caller("Solar", Role.TRADER, work.subject(EIC).id))
        for request in requests(market):
            found.setdefault(type(request).__name__, []).append(handler_of(type(request))(trader, request))
    files = CompanyFiles(folder / "desks" / f"{market}-{EIC}")
    library = library_of(home)
    own = ExchangeFiles(folder / "own")
    own.adopt(folder / "desks" / f"{market}-{EIC}")  # as signing in does, for which the keys are not saved
    found |= {
        "drafts": [files.draft(key).read() for key in files.draft_keys()],
        "templates": files.templates(),
        "habits": files.habits(),
        "basket": own.basket().read(),
        "forecast": files.forecast(LONG_DAY, Side.SELL).read(),
        "outside contracts": own.outside_contracts(),
        "receipts": [receipts.read_receipt(path).verified() for path in files.receipt_files()],
        "preferences": home.preferences(),
        "certificates": [(c, home.wallet.venue(c)) for c in home.wallet.certificates()],
        "prices": library.between(LONG_DAY, LONG_DAY, load_profile(market), None, simulated=True),
        "rates": library.rates("RON"),
    }
    return msgspec.json.decode(msgspec.json.encode(found))
