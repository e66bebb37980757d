"""A Moldovan exchange with a closed and invoiced month, in which one company has done some of everything."""

from datetime import UTC, date, datetime, time
from decimal import Decimal
from pathlib import Path

from terminal.desk.balancing.sending import send_bid
from terminal.desk.home import Home
from terminal.exchange.api import documents, objections, priority, trail
from terminal.exchange.api.balancing import bids, dispatch, notes, reserves, units
from terminal.exchange.api.imbalance import (
    capacity_rights,
    metering,
    notifications,
    responsibility,
    settlement,
)
from terminal.exchange.api.procurement import qualification, tenders
from terminal.exchange.api.publication import reports, suspensions
from terminal.market.calendar import ONE_DAY, instant
from terminal.market.offer import Side
from tests.releases.folders.reading import answers
from tests.support import balancing, procurement
from tests.support.imbalance import by_hour, connect, flat, join, register, wait_until
from tests.support.market import EIC, MD, Market, accepted, offer

DAY, MAY, JULY = date(2026, 6, 30), date(2026, 5, 1), date(2026, 7, 1)
RESERVED = DAY + 8 * ONE_DAY
NOW = datetime(2026, 7, 28, 6, tzinfo=UTC)


def register_everyone(market, tso):
    plant = register(market, tso, market.trader, "producer", "supplier", "network-operator")
    shop, member = register(market, tso, "Shop", "regulated-supplier"), register(market, tso, "Member")
    join(tso, member, plant, DAY, "Decision 3")
    tso.call(metering.RegisterNetwork("Town", EIC))
    connect(tso, "PLANT", plant, first_day=DAY, network="Town")
    connect(tso, "HALL", shop, "consumption", DAY)
    export = capacity_rights.Border.ROMANIA, Side.SELL, Decimal(5), DAY, DAY
    tso.call(capacity_rights.RecordCapacityRight(capacity_rights.CapacityRight(EIC, "R-1", *export)))
    return plant, shop, member


def give_priority(tso, plant, shop, member):
    terms = priority.PriorityTerms(
        "Roof", priority.PrioritySource.SOLAR, Decimal(1), Decimal(1500), DAY, JULY
    )
    tso.call(priority.RegisterPriorityProducer(member.eic, terms))
    tso.call(priority.SetPriorityScheme(JULY, Decimal(1400)))
    for desk in (plant, shop):
        desk.call(priority.ReportDeliveries({MAY: Decimal(4000)}))
    plant.call(priority.RecordConsumerSwitch("Mill", shop.eic, DAY, Decimal(300)))


def offer_the_unit(market, tso, plant, member):
    balancing.running_plant(market, tso, plant)
    tso.call(units.QualifyUnit(balancing.qualification("HYDRO"), member.eic))
    balancing.set_needs(market, tso, band=5)
    send_bid(plant, units.SubmitFixedOffer("CET-1", units.FixedPrices(RESERVED, Decimal(900), Decimal(40))))
    terms = reserves.ReserveTerms(balancing.MFRR, Decimal(40), RESERVED, RESERVED, market.at("20:00"))
    auction = tso.call(reserves.AnnounceReserveAuction(terms, Decimal(500)))
    send_bid(member, reserves.PoolReserve(auction))
    send_bid(plant, reserves.SubmitReserveOffer(auction, balancing.pairs("100x30 150x30")))
    tso.call(dispatch.OrderStandby("CET-1", notes.StandbyKind.START_UP, market.at("10:00", 1)))


def tender(market, plant, shop):
    plant.call(qualification.ApplyToQualify(shop.eic, "Licence 12"))
    shop.call(qualification.DecideQualification(EIC, qualified=True))
    lot = procurement.july(first_day=date(2026, 7, 10))
    deadline = instant(JULY, time(9), MD.clock)
    for repeats in (None, 1):  # one bidder is too few at first, and is enough for the repeat
        called = shop.call(
            tenders.CallProcurement(procurement.terms(lot, launch=None, deadline=deadline), repeats)
        )
        procurement.bid(plant, called, "2100", "4")
        market.wall.now = deadline
        shop.call(tenders.OpenProcurement(called))
        deadline += ONE_DAY
    shop.call(tenders.AwardProcurement(called))
    plant.call(tenders.SignLotContract(1))


def close_june(market, tso, plant):
    tso.call(metering.EnterMeterValues("PLANT", {DAY: by_hour({12: 57}, otherwise=Decimal(50))}))
    tso.call(metering.EnterMeterValues("HALL", {DAY: flat(50)}))
    plant.call(metering.EnterReading("Town", metering.SupplierReading("Houses", EIC, DAY, DAY, Decimal(12))))
    tso.call(settlement.EnterFlows(DAY, by_hour({12: 1}), by_hour({12: 900})))
    tso.call(settlement.PublishMeterValues(DAY))
    wait_until(market, date(2026, 7, 7))
    tso.call(settlement.PublishGroupTotals(DAY))
    wait_until(market, date(2026, 7, 10))
    tso.call(settlement.CloseMonth(DAY))
    filed = plant.call(objections.FileObjection("IMB-2026-06", "Misread", "30 June", "57 MWh"))
    tso.call(objections.DecideObjection(filed.id, upheld=True, answer="It was"))
    tso.call(metering.EnterMeterValues("PLANT", {DAY: by_hour({12: 58}, otherwise=Decimal(50))}))
    tso.call(settlement.CloseMonth(DAY, "A misread meter"))
    wait_until(market, date(2026, 7, 20))
    tso.call(documents.InvoiceMonth(DAY))


def fill(folder):
    with Market(
        folder, "md", DAY, practice=False, guarantee=10**7, overrides=procurement.SHORT_NOTICE
    ) as market:
        tso = market.colleague("TSO", "tso", None)
        plant, shop, member = register_everyone(market, tso)
        give_priority(tso, plant, shop, member)
        offer_the_unit(market, tso, plant, member)
        for desk, side in ((plant, "sell"), (shop, "buy")):
            accepted(desk, offer(*((hour, "1000", "50") for hour in range(1, 25)), side=side, day=DAY))
        wait_until(market, DAY - ONE_DAY, "15:30")
        unit = notifications.NotifiedUnit("CET-1", flat(50))
        plant.call(notifications.SendNotification(DAY, flat(50), flat(0), units=(unit,)))
        wait_until(market, DAY, "10:45")
        balancing.activate(tso, balancing.MFRR, balancing.UP, 10)
        wait_until(market, DAY, "13:00")
        tso.call(
            dispatch.RecordDelivery(DAY, (dispatch.DeliveredAmount("CET-1", 12, balancing.UP, Decimal(7)),))
        )
        tender(market, plant, shop)
        close_june(market, tso, plant)
        market.operator.call(suspensions.SuspendMarkets("Decision 7", "An emergency"))
        market.wall.now = NOW
        plant.call(documents.ListInvoices())  # runs what has fallen due
    market.home.back_up(backup := Path("backup.zip"))
    market.home.restore(backup)  # a restore leaves records of its own


def requests():
    yield from (
        units.ListBalancingUnits(),
        units.GetUnitDay("CET-1", DAY),
        units.GetUnitDay("CET-1", RESERVED),
    )
    yield from (dispatch.GetBalancingNeeds(DAY), notes.GetBalancingDay(DAY), notes.GetBalancingNote(DAY))
    yield from (reserves.ListReserveAuctions(), bids.ListPendingBids())
    yield from (responsibility.ListBrps(), responsibility.ListMemberships())
    yield from (notifications.ListNotifications(DAY), capacity_rights.ListCapacityRights())
    yield from (metering.ListMeterPoints(DAY), metering.GetMeterValues("PLANT", DAY))
    yield from (metering.ListNetworks(), metering.ListResiduals(DAY), settlement.GetSystemMonth(DAY))
    yield from (settlement.GetImbalance(DAY, version=version) for version in (1, 2))
    yield from (documents.ListDocuments(all_versions=True), documents.ListInvoices())
    yield from (
        priority.GetPriorityRegister(),
        priority.GetSupplierShares(JULY),
        priority.GetPriorityNote(DAY),
    )
    yield from (qualification.ListQualifications(), tenders.ListProcurements(), tenders.ListLotContracts())
    yield from (reports.GetMarketReport(DAY), suspensions.ListSuspensions())
    yield from (objections.ListObjections(), trail.ListAudit(), trail.VerifyAudit())


def contents(folder):
    return answers(Home(folder, lambda: NOW), requests())
