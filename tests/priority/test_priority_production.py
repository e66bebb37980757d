"""Priority production in the exchange: the register, the shares, and a month's notes under both schemes."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from terminal.exchange.api import priority as api
from terminal.exchange.api.clock import GetOverview
from terminal.exchange.api.documents import DocumentKind, ListDocuments
from terminal.exchange.api.imbalance.metering import EnterMeterValues
from terminal.exchange.api.imbalance.notifications import SendNotification
from terminal.exchange.api.imbalance.settlement import CloseMonth, PublishMeterValues
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.objections import FileObjection
from terminal.exchange.api.priority import PrioritySource, PriorityTerms
from terminal.exchange.api.publication.reports import GetMarketReport, GetSystemReport
from terminal.market.calendar import LAST_DAY, ONE_DAY
from tests.support.imbalance import by_hour, connect, flat, register, wait_until
from tests.support.market import LONG_DAY, accepted, offer, rules, send, told

OCTOBER, SEPTEMBER, NOVEMBER = date(2026, 10, 1), date(2026, 9, 1), date(2026, 11, 1)
PARK = PriorityTerms("Park", PrioritySource.SOLAR, Decimal(5), Decimal("1500.55"), OCTOBER, LAST_DAY)


class Parties:
    """The founder produces. It is the day before the clocks go back."""

    def __init__(self, market):
        self.market, self.tso = market, market.colleague("TSO", "tso", None)
        self.producer = register(market, self.tso, market.trader, "producer")
        self.central = register(market, self.tso, "Central", "central-supplier")
        self.regulated = register(market, self.tso, "Regulated", "regulated-supplier")
        self.free = register(market, self.tso, "Free", "supplier")
        self.regulated.call(api.ReportDeliveries({SEPTEMBER: Decimal(2000), date(2025, 9, 1): Decimal(7)}))
        self.free.call(api.ReportDeliveries({date(2025, 10, 1): Decimal(1000)}))

    def amounts(self):
        notes = self.tso.call(ListDocuments(OCTOBER, DocumentKind.PRIORITY_NOTE))
        return {note.company: note.amount for note in notes}


@pytest.fixture
def parties(open_market):
    return Parties(open_market("md", LONG_DAY, practice=False))


def sale(price):
    return offer((1, price, "1"), day=LONG_DAY)


def test_the_register_decides_who_bids_and_at_what_price(parties):
    tso, producer, central = parties.tso, parties.producer, parties.central
    accepted(producer, sale("10"))
    assert "priority" not in producer.call(GetOverview()).entitlements
    for faulty, fault in (
        (replace(PARK, plant=""), "The plant's name is empty"),
        (replace(PARK, capacity=Decimal(0)), "The capacity must be"),
        (replace(PARK, tariff=Decimal("1.001")), "The tariff must be"),
        (replace(PARK, last_day=SEPTEMBER), "first day is after"),
    ):
        with pytest.raises(Refusal, match=fault):
            tso.call(api.RegisterPriorityProducer(producer.eic, faulty))
    with pytest.raises(Refusal, match="Only the TSO"):
        producer.call(api.RegisterPriorityProducer(producer.eic, PARK))
    entry = tso.call(api.RegisterPriorityProducer(producer.eic, PARK))
    assert "priority" in producer.call(GetOverview()).entitlements
    assert len(told(producer, "offer-at-risk")) == 1
    assert rules(send(producer, sale("10")).problems) == ["price-scale"]
    accepted(producer, sale("0"))
    accepted(central, sale("10"))  # it bids for nobody yet
    with pytest.raises(Refusal, match="already registered from 2026-10-01"):
        tso.call(api.RegisterPriorityProducer(producer.eic, replace(PARK, first_day=NOVEMBER)))
    with pytest.raises(Refusal, match="of up to 1 MW"):
        producer.call(api.ChooseRepresentation(entry, represented=True))

    tso.call(api.RegisterPriorityProducer(producer.eic, replace(PARK, capacity=Decimal(1)), replaces=entry))
    assert "central supplier bids for" in told(producer, "offer-at-risk")[-1]
    assert rules(send(producer, sale("0")).problems) == ["not-entitled"]
    assert len(told(central, "offer-at-risk")) == 1
    assert rules(send(central, sale("10")).problems) == ["price-scale"]
    producer.call(SendNotification(LONG_DAY, flat("0.5", 25), flat(0, 25)))
    (small,) = central.call(api.ListRepresentedProducers(LONG_DAY))
    assert (small.plant, small.megawatts) == ("Park", flat("0.5", 25))
    assert parties.free.call(api.GetPriorityRegister()).entries == ()

    register(parties.market, tso, central, "trader")  # now there is nobody to bid for her
    accepted(producer, sale("0"))
    register(parties.market, tso, central, "central-supplier")
    producer.call(api.ChooseRepresentation(entry, represented=False))
    accepted(producer, sale("0"))
    assert central.call(api.ListRepresentedProducers(LONG_DAY)) == []
    tso.call(api.RemovePriorityEntry(entry))
    accepted(producer, sale("10"))


def test_shares_follow_deliveries_and_switches_and_each_supplier_sees_its_own(parties):
    regulated, free, central = parties.regulated, parties.free, parties.central

    def percents(desk, month):
        return {share.company: str(share.percent) for share in desk.call(api.GetSupplierShares(month)).shares}

    assert percents(central, OCTOBER) == {"Regulated": "66.6667", "Free": "33.3333"}
    assert percents(free, OCTOBER) == {"Free": "33.3333"}
    switch = api.RecordConsumerSwitch("Mill", free.eic, date(2026, 10, 22), Decimal(620))
    for desk, request, fault in (
        (free, api.ReportDeliveries({OCTOBER: Decimal(1)}), "2026-10 is not over"),
        (
            free,
            api.ReportDeliveries({SEPTEMBER: Decimal(1), SEPTEMBER + ONE_DAY: Decimal(1)}),
            "not the first day",
        ),
        (free, api.ReportDeliveries({SEPTEMBER: Decimal(-1)}), "The energy of 2026-09"),
        (parties.producer, api.ReportDeliveries({SEPTEMBER: Decimal(1)}), "does not list"),
        (regulated, api.SetResaleLimit(OCTOBER, Decimal(1)), "has no limit"),
        (free, api.SetResaleLimit(SEPTEMBER, Decimal(1)), "is over"),
        (free, switch, "not the EIC of another supplier"),
        (regulated, replace(switch, history=Decimal(2001)), "more than your company's own, 2000.000"),
    ):
        with pytest.raises(Refusal, match=fault):
            desk.call(request)
    switch_id = regulated.call(switch)
    with pytest.raises(Refusal, match="recorded already"):
        regulated.call(replace(switch, command_id="again"))
    (own,) = free.call(api.GetSupplierShares(OCTOBER)).shares
    assert (own.switched, own.history, own.percent) == (200, 1200, 40)  # 10 of October's 31 days
    assert len(told(free, "consumer-switched")) == 1
    with pytest.raises(Refusal, match="reported no switch"):
        free.call(api.CancelConsumerSwitch(switch_id))
    central.call(api.CancelConsumerSwitch(switch_id))
    assert percents(free, OCTOBER) == {"Free": "33.3333"}


def test_a_months_notes_sum_to_zero_under_both_schemes_and_are_corrected(parties):
    market, tso, producer, free = parties.market, parties.tso, parties.producer, parties.free
    tso.call(api.RegisterPriorityProducer(producer.eic, replace(PARK, first_day=LONG_DAY)))
    connect(tso, "PARK", producer)
    connect(tso, "TOWN", free, "consumption")
    hours = range(1, 26)
    accepted(producer, offer(*((hour, "0", "2") for hour in hours), day=LONG_DAY))
    accepted(
        free,
        offer(*((hour, "2000" if hour == 4 else "1000", "3") for hour in hours), side="buy", day=LONG_DAY),
    )
    free.call(api.SetResaleLimit(OCTOBER, Decimal("0.5")))
    market.go_to("results")
    assert producer.call(GetOverview()).last_published
    wait_until(market, date(2026, 11, 2))
    produced = {LONG_DAY - ONE_DAY: by_hour({12: 9}), LONG_DAY: by_hour({4: "1.111", 5: "2.001", 25: 3}, 25)}
    # Without values of their own, the hours a week later would be estimated from these.
    tso.call(EnterMeterValues("PARK", produced | {LONG_DAY + 6 * ONE_DAY: flat(0)}))
    tso.call(EnterMeterValues("TOWN", {LONG_DAY: flat(2, 25)}))
    tso.call(PublishMeterValues(OCTOBER))
    wait_until(market, date(2026, 11, 5))
    tso.call(CloseMonth(OCTOBER))

    # 1.111 × −499.45 = −554.89, 2.001 × 500.55 = 1001.60 and 3 × 500.55 = 1501.65
    assert parties.amounts() == {
        "Solar": Decimal("1948.36"),
        "Regulated": Decimal("-1298.91"),
        "Free": Decimal("-649.45"),
        "Central": 0,
    }
    issued = producer.call(api.GetPriorityNote(OCTOBER))
    assert (len(issued.note.hours), issued.document.vat) == (25 + 6 * 24, Decimal("389.67"))
    assert (issued.note.hours[3].amount, issued.note.total_paid) == (Decimal("-554.89"), None)
    assert [line.company for line in free.call(api.GetPriorityNote(OCTOBER)).note.lines] == ["Free"]
    assert len(parties.central.call(api.GetPriorityNote(OCTOBER)).note.lines) == 3
    (next_share,) = free.call(api.GetSupplierShares(NOVEMBER)).shares
    assert (next_share.deliveries[-1].metered, next_share.history) == (True, 50)
    with pytest.raises(Refusal, match="was metered"):
        free.call(api.ReportDeliveries({OCTOBER: Decimal(1)}))

    free.call(FileObjection("PRI-2026-10", "It was a resale", "October", "The amount"))
    tso.call(api.SetPriorityScheme(OCTOBER, Decimal(1600)))
    assert parties.amounts()["Free"] == Decimal("-649.45")
    for _ in range(2):
        tso.call(CloseMonth(OCTOBER, "It was a resale"))
    assert free.call(api.GetPriorityNote(OCTOBER)).document.version == 2
    # 6.112 MWh. Free takes 0.5 of its 2.037, and Regulated the other 5.612.
    assert parties.amounts() == {
        "Solar": Decimal("9171.36"),
        "Regulated": Decimal("-8979.20"),
        "Free": Decimal("-800.00"),
        "Central": Decimal("607.84"),
    }
    assert free.call(api.GetPriorityNote(OCTOBER, version=1)).note.resale_price is None

    imbalances = {s.code: s.values for s in free.call(GetSystemReport(LONG_DAY)).sections[-1].series}
    assert (imbalances["deficits"][3], imbalances["surpluses"][24]) == (Decimal("0.889"), 1)
    assert (imbalances["deficit-price"][3], imbalances["consumption"]) == (2000, flat(2, 25))
    wait_until(market, date(2026, 11, 13))
    report = free.call(GetMarketReport(OCTOBER))
    assert (report.volume, report.priority_volume, report.consumption, report.churn) == (50, 50, 50, 1)


def test_only_the_tso_changes_what_a_closed_months_shares_rest_on(open_market):
    parties = Parties(open_market("md", NOVEMBER, practice=False))
    market, tso, regulated, free = parties.market, parties.tso, parties.regulated, parties.free
    switch = api.RecordConsumerSwitch("Mill", free.eic, date(2026, 10, 22), Decimal(620))
    cancel = api.CancelConsumerSwitch(regulated.call(switch))
    wait_until(market, NOVEMBER)
    tso.call(PublishMeterValues(OCTOBER))
    wait_until(market, date(2026, 11, 4))
    tso.call(CloseMonth(OCTOBER))

    def histories():
        return [share.history for share in tso.call(api.GetSupplierShares(OCTOBER)).shares]

    for desk, request, fault in (
        (
            regulated,
            api.RecordConsumerSwitch("Inn", free.eic, NOVEMBER - ONE_DAY, Decimal(1)),
            "2026-11-01 or later",
        ),
        (regulated, api.RecordConsumerSwitch("Inn", free.eic, SEPTEMBER, Decimal(1)), "2026-11-01 or later"),
        (regulated, cancel, "counts in 2026-10, which is closed"),
        (parties.central, cancel, "counts in 2026-10, which is closed"),
        (regulated, api.ReportDeliveries({SEPTEMBER: Decimal(1)}), "2026-09 counts in 2026-10"),
        (free, api.ReportDeliveries({date(2025, 10, 1): Decimal(1)}), "2025-10 counts in 2026-10"),
        (free, api.ReportDeliveries({OCTOBER: Decimal(1)}, regulated.eic), "only for your own company"),
    ):
        with pytest.raises(Refusal, match=fault):
            desk.call(request)
    free.call(api.ReportDeliveries({date(2025, 9, 1): Decimal(5), OCTOBER: Decimal(5)}))
    regulated.call(api.RecordConsumerSwitch("Inn", free.eic, NOVEMBER, Decimal(1)))
    assert histories() == [1800, 1200]
    for desk, expected in ((regulated, [False, True]), (tso, [True, True])):
        assert [each.may_cancel for each in desk.call(api.GetSupplierShares(NOVEMBER)).switches] == expected

    assert told(tso, "correction-due") == []
    tso.call(cancel)
    tso.call(api.ReportDeliveries({SEPTEMBER: Decimal(1500)}, regulated.eic))
    assert histories() == [1500, 1000]
    entry = tso.call(api.RegisterPriorityProducer(parties.producer.eic, PARK))
    assert len(told(tso, "correction-due")) == 3
    tso.call(api.RegisterPriorityProducer(parties.producer.eic, replace(PARK, last_day=NOVEMBER), entry))
    assert len(told(tso, "correction-due")) == 3  # ending it later leaves October as it was
