"""A buyer with three qualified sellers, and short ways to take a tender through its stages."""

from datetime import date, time, timedelta
from decimal import Decimal

from terminal.exchange.api.procurement.qualification import ApplyToQualify, DecideQualification
from terminal.exchange.api.procurement.tenders import (
    CallProcurement,
    ListProcurements,
    OpenProcurement,
    SubmitLotOffer,
)
from terminal.exchange.api.procurement.terms import LotTerms, ProcurementTerms
from terminal.market.calendar import instant
from terminal.matching.procurement.products import ProcurementProduct
from tests.support.imbalance import register
from tests.support.market import MD

# The exchange starts on Wednesday 17 June 2026.
LAUNCH, DEADLINE = (instant(date(2026, 6, day), time(9), MD.clock) for day in (22, 24))
HOUR = timedelta(hours=1)
# Each day that a practice clock passes is played in full.
SHORT_NOTICE = "[markets.procurement]\nshort_notice_days = 1\nqualifying_days = 0\nnotice_days = 1"


def july(product="base", quantity="10", **terms):
    figures = {name: Decimal(x) if isinstance(x, str) else x for name, x in terms.items()}
    days = {"first_day": date(2026, 7, 1), "last_day": date(2026, 7, 31)}
    return LotTerms(ProcurementProduct(product), quantity=quantity and Decimal(quantity), **days | figures)


def terms(*lots, **changes):
    return ProcurementTerms(
        **{"title": "July", "lots": lots or (july(),), "deadline": DEADLINE, "launch": LAUNCH} | changes
    )


def shown(desk, tender_id):
    return next(tender for tender in desk.call(ListProcurements()) if tender.id == tender_id)


def bid(desk, lot_id, price, quantity, **more):
    return desk.call(SubmitLotOffer(lot_id, Decimal(price), Decimal(quantity), **more))


class Tendering:
    """The founder buys, on an exchange that follows the test's wall clock."""

    def __init__(self, open_market, *, full_notice=False):
        """Without full notice, it is the eve of the deadline, and tenders are launched at once."""
        self._launch = LAUNCH if full_notice else None
        short = {} if full_notice else {"day": DEADLINE.date(), "overrides": SHORT_NOTICE}
        market = open_market("md", practice=False, **short)
        self.market, self.buyer = market, market.trader
        self.tso = market.colleague("TSO", "tso", None)
        register(market, self.tso, self.buyer, "regulated-supplier")
        self.sellers = [market.newcomer(name) for name in ("Alfa", "Beta", "Gama")]
        for seller in self.sellers:
            seller.call(ApplyToQualify(self.buyer.eic, f"Papers of {seller.eic}"))
            self.buyer.call(DecideQualification(seller.eic, qualified=True))

    def call(self, *lots, repeats=None, **changes):
        """Gives the ids of the tender and of its lots."""
        tender_id = self.buyer.call(
            CallProcurement(terms(*lots, **{"launch": self._launch} | changes), repeats)
        )
        return tender_id, *(lot.id for lot in shown(self.buyer, tender_id).lots)

    def at(self, moment):
        self.market.wall.now = moment

    def open(self, tender_id, **rates):
        self.at(max(self.market.wall.now, shown(self.buyer, tender_id).terms.deadline))
        self.buyer.call(OpenProcurement(tender_id, {name: Decimal(rate) for name, rate in rates.items()}))
