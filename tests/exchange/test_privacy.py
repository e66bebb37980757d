"""No call of the exchange's interface lets one participant read or change what is another's."""

from dataclasses import MISSING, fields, is_dataclass
from datetime import UTC, date, datetime
from decimal import Decimal
from enum import EnumMeta
from typing import get_origin

import pytest

from terminal.auth.certificates import Role
from terminal.auth.keys import Purpose, new_key, public_bytes
from terminal.desk.balancing.sending import approval_of, send_bid, signed
from terminal.errors import UserError
from terminal.exchange.api import (
    clock,
    documents,
    files,
    live,
    money,
    objections,
    participants,
    position,
    priority,
    trail,
)
from terminal.exchange.api.actions import AFTER_TRADING
from terminal.exchange.api.balancing import bids, notes, reserves, units
from terminal.exchange.api.balancing.dispatch import GetBalancingNeeds, OrderStandby
from terminal.exchange.api.bilateral import auctions, schedules
from terminal.exchange.api.catalogue import REQUESTS
from terminal.exchange.api.continuous import orders
from terminal.exchange.api.day_ahead import capacities, gates, offers, results
from terminal.exchange.api.imbalance import (
    capacity_rights,
    metering,
    notifications,
    responsibility,
    settlement,
)
from terminal.exchange.api.interface import Command, Refusal, Request
from terminal.exchange.api.procurement import tenders
from terminal.exchange.api.procurement.qualification import (
    ApplyToQualify,
    DecideQualification,
    ListProcurementBuyers,
    ListQualifications,
)
from terminal.exchange.api.publication import reports, suspensions
from terminal.exchange.api.rehearsing import RehearseAs
from terminal.exchange.embedded.handlers import load_all_handlers
from terminal.exchange.embedded.live import requests  # noqa: F401 (it registers the live handlers)
from terminal.exchange.embedded.work import HANDLERS, LIVE_HANDLERS
from terminal.market.blocks import BlockDefinition, ClockSpan
from terminal.market.calendar import ONE_DAY
from terminal.market.contracts import Contract
from terminal.market.offer import OfferKey, Side
from terminal.market.orders import Restriction, Ticket
from terminal.xml.offer_writer import write_offer
from tests.support.balancing import MFRR, all_day, pairs, qualification, running_plant
from tests.support.imbalance import connect, flat, register
from tests.support.market import DAY, EIC, accepted, offer, send
from tests.support.procurement import bid
from tests.support.procurement import terms as tender_terms

NEXT_DAY, LAST_MONTH = DAY + ONE_DAY, date(2026, 5, 31)


@pytest.fixture
def scene(open_market):
    """The victim has a bit of everything, all marked “Secret” or 4321."""
    market = open_market("md", practice=False, overrides="[markets.procurement]\nqualifying_days = 0")
    victim = market.newcomer("Secret", acer_code="SECRET123.MD")
    definition = victim.call(offers.DefineBlock(BlockDefinition("SecretBlock", ClockSpan(0, 120))))
    blocks = [("SecretId", "SecretBlock", "4321", "1")]
    accepted(victim, offer((1, "4321", "2"), side="buy", blocks=blocks))
    accepted(victim, offer((1, "4321", "2"), side="buy", day=NEXT_DAY, blocks=blocks))
    send(victim, offer((77, "4321", "1")))
    accepted(market.trader, offer((1, "10", "50"), (2, "10", "50")))
    market.go_to("results")
    victim.call(objections.FileObjection(victim.call(results.ListConfirmations(DAY))[0].id, "Secret reason"))
    victim.call(orders.SetIntradayTerms(Decimal(10)))
    hour = Contract(market.at("20:00"))
    victim.call(orders.EnterOrders((Ticket(hour, Side.SELL, Decimal(4321), Decimal(1)),), hibernated=True))
    iceberg = Ticket(hour, Side.SELL, Decimal(50), Decimal("987.654"), peak=Decimal(5))
    victim.call(orders.EnterOrders((iceberg,)))
    contract = victim.call(
        schedules.RegisterAgreement("Secret", Side.SELL, "Secret Ltd", DAY, NEXT_DAY, True)
    )
    victim.call(schedules.NotifyQuantities(contract, NEXT_DAY, (Decimal(4321),) * 24))
    _after_trading(market, victim)
    return market, victim, definition


def _after_trading(market, victim):
    """With meters in a network of its own, a group that it has asked for, and a month that is published."""
    tso, eic = market.colleague("TSO", "tso", None), victim.eic
    leader = register(market, tso, "Leader")
    register(market, tso, market.trader)
    register(market, tso, victim, "network-operator", "supplier", contract="Secret", guarantee_lodged=4321)
    tso.call(metering.RegisterNetwork("Secret grid", eic))
    connect(tso, "POINT-1", victim, "consumption", network="Secret grid")
    victim.call(responsibility.AskForGroup(eic, leader.eic, NEXT_DAY))
    units = (notifications.NotifiedUnit("Secret plant", flat(4321)),)
    victim.call(notifications.SendNotification(NEXT_DAY, flat(4321), flat(0), units=units))
    export = capacity_rights.Border.ROMANIA, Side.SELL, Decimal(4321), DAY, NEXT_DAY
    tso.call(capacity_rights.RecordCapacityRight(capacity_rights.CapacityRight(eic, "Secret", *export)))
    victim.call(metering.EnterMeterValues("POINT-1", {LAST_MONTH: flat(4321)}))
    reading = metering.SupplierReading("Secret", eic, LAST_MONTH, LAST_MONTH, Decimal(4321))
    victim.call(metering.EnterReading("Secret grid", reading))
    tso.call(settlement.PublishMeterValues(LAST_MONTH))
    _give_units(market, tso, victim)
    _give_a_sealed_offer_and_priority(market, tso, victim, leader)


def _give_a_sealed_offer_and_priority(market, tso, victim, buyer):
    register(market, tso, buyer, "regulated-supplier")
    victim.call(ApplyToQualify(buyer.eic, "Secret papers"))
    buyer.call(DecideQualification(victim.eic, qualified=True))
    buyer.call(tenders.CallProcurement(tender_terms(launch=None)))
    bid(victim, 1, "4321", "1", source="Secret plant")
    plant = priority.PriorityTerms(
        "Secret", priority.PrioritySource.SOLAR, Decimal(1), Decimal(4321), LAST_MONTH, LAST_MONTH
    )
    tso.call(priority.RegisterPriorityProducer(victim.eic, plant))
    victim.call(priority.ReportDeliveries({date(2026, 4, 1): Decimal(4321)}))
    victim.call(priority.RecordConsumerSwitch("Secret mill", buyer.eic, DAY, Decimal(4321)))


def prying_into_tenders_and_priority(victim):
    """The ids are all 1, and her samples aim at them."""
    modules = {kind.__module__ for kind in (ApplyToQualify, RehearseAs)}
    modules |= {module.__name__ for module in (priority, tenders, reports)}
    yield from (sample(kind) for kind in REQUESTS if kind.__module__ in modules and Role.TRADER in kind.roles)
    yield from (
        DecideQualification(victim.eic, False, "Mine"),
        tenders.SubmitLotOffer(1, Decimal(1), Decimal(1), replaces=1),
    )
    yield from (priority.GetPriorityNote(LAST_MONTH, victim.eic), reports.GetMarketReport(LAST_MONTH))


def _give_units(market, tso, victim):
    running_plant(market, tso, victim, "V-1", "4321x20")
    tso.call(units.QualifyUnit(qualification("MINE"), market.trader.eic))
    tso.call(OrderStandby("V-1", notes.StandbyKind.START_UP, market.at("10:00", 1)))
    week = DAY + 7 * ONE_DAY
    terms = reserves.ReserveTerms(MFRR, Decimal(5), week, week, market.at("20:00"))
    send_bid(
        victim,
        reserves.SubmitReserveOffer(
            tso.call(reserves.AnnounceReserveAuction(terms, Decimal(4321))), pairs("4321x30")
        ),
    )
    market.update(victim, needs_approval=True)
    send_bid(
        victim,
        units.SubmitFixedOffer("V-1", units.FixedPrices(week + 60 * ONE_DAY, Decimal(4321), Decimal(4321))),
    )
    market.update(victim, needs_approval=False)


def prying_into_units(market, victim):
    """She has guessed the code of the victim's unit."""
    for code in ("V-1", "MINE"):
        yield units.GetUnitDay(code, DAY)
        yield units.RequalifyUnit(qualification(code))
        yield units.DeclareAvailability(code, DAY, all_day(market, Decimal(1)))
        yield signed(market.trader, units.SubmitBalancingOffer(code, DAY, all_day(market, pairs("1x20"))))
        yield units.CancelBalancingOffer(code, DAY)
        prices = units.FixedPrices(DAY + 7 * ONE_DAY, Decimal(1), Decimal(1))
        yield signed(market.trader, units.SubmitFixedOffer(code, prices))
    for who in (None, victim.eic):
        yield units.QualifyUnit(qualification("TAKEN"), who)
        yield notes.GetBalancingNote(DAY, documents.DocumentKind.BALANCING_CONFIRMATION, who)
    yield from (units.ListBalancingUnits(), notes.GetBalancingDay(DAY))
    for firm in (reserves.SubmitReserveOffer(1, pairs("1x30")), reserves.PoolReserve(1)):
        yield signed(market.trader, firm)
    yield from (reserves.WithdrawReserveOffer(1), reserves.ListReserveAuctions(), GetBalancingNeeds(DAY))
    yield bids.ListPendingBids()
    for pending in victim.call(bids.ListPendingBids()):
        yield from (approval_of(market.trader, pending), bids.DiscardBid(pending.id))


def prying(market, victim, definition):
    """Every request open to a trader, aimed at the victim wherever it can be aimed."""
    eic, desk = victim.eic, market.trader
    forged = write_offer(
        offer((1, "1", "1"), side="buy", day=NEXT_DAY),
        market.profile,
        sender=eic,
        version=9,
        created=market.wall.now,
    )
    signature = desk.signer.sign(Purpose.OFFER, forged)
    for who in (None, eic):
        yield offers.SubmitOffer(forged, signature, who)
        yield offers.CancelOffers(NEXT_DAY, Side.BUY, participant=who)
        yield money.GetGuarantee(who)
        yield from (settlement.GetImbalance(LAST_MONTH, who), metering.GetMeterTotals(LAST_MONTH, who))
        yield notifications.SendNotification(NEXT_DAY, flat(1), flat(1), participant=who)
        yield money.GetSettlementNote(DAY, who)
        yield money.GetStatement(DAY, who)
        yield files.ListFiles(DAY, who)
        yield from (files.GetFile(DAY, entry.name, who) for entry in victim.call(files.ListFiles(DAY)))
    yield from (offers.GetOffer(version.id) for version in victim.call(offers.ListOffers()))
    yield from (
        objections.FileObjection(trade.id, "Mine") for trade in victim.call(results.ListConfirmations(DAY))
    )
    yield offers.DefineBlock(BlockDefinition("Taken", ClockSpan(0, 600)), replaces=definition)
    yield from (offers.ApproveOffer(version.id, signature) for version in victim.call(offers.ListOffers()))
    yield from (trail.ListAuditDigests(), participants.RenewCertificate(public_bytes(new_key())))
    yield offers.DeleteBlockDefinition(definition)
    yield from (schedules.GetSchedules(NEXT_DAY), schedules.ListBrpSchedules(NEXT_DAY))
    yield schedules.NotifyQuantities(1, NEXT_DAY, (Decimal(1),) * 24)
    yield schedules.RegisterAgreement("Mine", Side.SELL, "Abroad", DAY, DAY, True)
    # Moldova has none of these. test_bilateral.py holds them to their seals in Romania.
    yield from (
        sample(kind)
        for kind in REQUESTS
        if kind.__module__ == auctions.__name__ and Role.TRADER in kind.roles
    )
    for order in victim.call(orders.ListOrders()):
        yield orders.ChangeOrder(order.id, Decimal(1), activate=True)
        yield from (orders.HibernateOrders(order.id), orders.CancelOrder(order.id))
    yield from (orders.HibernateOrders(), orders.SetIntradayTerms(Decimal(10)), orders.GetBoard())
    killed = Ticket(Contract(market.at("20:00")), Side.BUY, Decimal(50), Decimal(999), Restriction.FOK)
    yield from (orders.EnterOrders((killed,)), orders.ListOrders(), orders.ListTrades())
    yield position.GetPosition(NEXT_DAY)
    yield from prying_into_units(market, victim)
    yield suspensions.ListSuspensions()
    yield from prying_into_tenders_and_priority(victim)
    yield from (documents.ListDocuments(all_versions=True), documents.ListInvoices())
    yield from (
        objections.FileObjection(d.reference, "Mine", "x", "x")
        for d in victim.call(documents.ListDocuments())
    )
    (asked,) = victim.call(responsibility.ListMemberships())
    yield from (
        responsibility.AskForGroup(eic, asked.leader, NEXT_DAY),
        responsibility.EndMembership(asked.id),
    )
    yield from (
        responsibility.ListBrps(),
        responsibility.ListMemberships(),
        capacity_rights.ListCapacityRights(),
    )
    yield from (notifications.ListNotifications(NEXT_DAY), metering.ListResiduals(LAST_MONTH))
    yield from (metering.ListMeterPoints(LAST_MONTH), metering.GetMeterValues("POINT-1", LAST_MONTH))
    yield metering.EnterMeterValues("POINT-1", {DAY - 2 * ONE_DAY: flat(1)})
    (network,) = victim.call(metering.ListResiduals(LAST_MONTH))
    yield metering.EnterReading(network.network, network.readings[0], delete=True)
    yield offers.GetBiddingPosition(OfferKey(NEXT_DAY, Side.BUY, 60))
    yield from (
        offers.ListOffers(),
        offers.ListBlockDefinitions(),
        participants.ListParticipants(),
        money.ListRates(),
    )
    yield from (results.ListConfirmations(DAY, True), objections.ListObjections(), results.GetResults(DAY))
    yield capacities.GetConstraints(DAY)
    yield from (capacities.ListCapacities(DAY), results.GetCurves(NEXT_DAY, 1), results.GetCurves(DAY, 2))
    yield from (
        trail.ListAudit(),
        trail.ListAudit(user="Secret trader"),
        trail.ListLog(),
        trail.ListUsers(),
        trail.VerifyAudit(),
    )
    yield from (
        clock.GetOverview(),
        gates.GetTimetable(DAY),
        clock.AdvanceClock(),
        clock.LetTimePass(5),
        clock.RunClock(60),
        clock.PauseClock(),
        clock.ResetRehearsal(market.wall.now),
    )


def belongings(victim):
    lists = (
        offers.ListOffers(),
        offers.ListBlockDefinitions(),
        results.ListConfirmations(DAY, True),
        objections.ListObjections(),
        orders.ListOrders(),
        schedules.GetSchedules(NEXT_DAY),
        responsibility.ListMemberships(),
        notifications.ListNotifications(NEXT_DAY),
        metering.ListMeterPoints(DAY),
        metering.ListResiduals(LAST_MONTH),
        units.GetUnitDay("V-1", DAY),
        bids.ListPendingBids(),
        reserves.ListReserveAuctions(),
        tenders.ListProcurements(),
        ListQualifications(),
        priority.GetPriorityRegister(),
        priority.GetSupplierShares(DAY),
    )
    return [
        victim.call(request) for request in (*lists, money.GetGuarantee(), trail.ListLog(), trail.ListAudit())
    ]


def test_every_request_has_a_handler():
    """Those of the live desk have no routes, so no served exchange takes them."""
    load_all_handlers()
    every = {*Request.__subclasses__(), *Command.__subclasses__()} - {Command}
    of_the_live_desk = {kind for kind in every if kind.__module__ == live.__name__}
    assert set(REQUESTS) == every - of_the_live_desk == set(HANDLERS) - {live.AddCompany}
    assert of_the_live_desk <= set(LIVE_HANDLERS)


@pytest.mark.parametrize("setting", ["served", "postgresql"])
def test_a_trader_can_neither_read_nor_change_anothers_things(scene):
    market, victim, definition = scene
    before, tried = belongings(victim), set()
    for request in prying(market, victim, definition):
        tried.add(type(request))
        try:
            answer = repr(market.trader.call(request))
        except UserError as refusal:
            answer = str(refusal)
        # She put the victim's code into her own forged file, and hears it back in the refusal.
        told = (
            answer.replace(victim.eic, "")
            if isinstance(request, offers.SubmitOffer | trail.ListLog)
            else answer
        )
        if isinstance(request, ListProcurementBuyers):  # the rules make the names on these lists public
            told = told.replace("'Secret'", "").replace(victim.eic, "")
        assert "secret" not in told.lower(), request
        assert "4321.00" not in told, request
        assert "987.654" not in told, request
    assert tried == {kind for kind in REQUESTS if Role.TRADER in kind.roles}
    assert belongings(victim) == before


SAMPLES = {
    str: "x",
    bytes: b"x",
    int: 1,
    bool: True,
    Decimal: Decimal(1),
    date: DAY,
    datetime: datetime.now(UTC),
}


def sample(shape):
    """Any value of a type."""
    if is_dataclass(shape) and shape is not ClockSpan:
        return shape(
            *(sample(f.type) for f in fields(shape) if f.default is MISSING and f.name != "command_id")
        )
    if isinstance(shape, EnumMeta):
        return next(iter(shape))
    if get_origin(shape) is dict:
        return {}
    return (SAMPLES | {ClockSpan: ClockSpan(0, 60)}).get(shape, () if get_origin(shape) is tuple else None)


@pytest.mark.parametrize("role", ["trader", "viewer", "brp", "tso"])
def test_a_role_is_refused_every_request_that_is_not_its_own(open_market, role):
    desk = open_market("md").colleague("Ana", role, None if role == "tso" else EIC)
    reserved = [kind for kind in REQUESTS if role not in kind.roles]
    assert len(reserved) > 10
    for kind in reserved:
        with pytest.raises(Refusal, match=r"Only the (operator|TSO)|cannot do this"):
            desk.call(sample(kind))


def test_viewers_and_brps_change_nothing_but_their_own_certificates():
    commands = [kind for kind in REQUESTS if issubclass(kind, Command)]
    assert [kind for kind in commands if kind.roles & {Role.VIEWER, Role.BRP}] == [
        participants.RenewCertificate
    ]


def test_a_brp_sees_notifications_and_none_of_its_companys_bids(scene):
    market, victim, _ = scene
    market.go_to("notifications")
    brp, viewer = (market.colleague(role, role, victim.eic) for role in ("brp", "viewer"))
    assert viewer.call(offers.ListOffers()) == victim.call(offers.ListOffers())
    assert {entry.kind for entry in brp.call(files.ListFiles(DAY))} == {
        "prices",
        "notification",
        "brp-notification",
    }
    assert not any(entry.company for entry in brp.call(trail.ListAudit()))
    assert brp.call(clock.GetOverview()).free_guarantee is None


def test_a_new_brp_does_not_see_a_members_past_position(scene):
    market, victim, _ = scene
    market.go_to("notifications")
    name = f"brp_notification_{DAY}.xml"
    before = [desk.call(files.GetFile(DAY, name)) for desk in (market.trader, victim)]
    market.operator.call(
        participants.UpdateParticipant(participants.Registration(victim.eic, "Secret", brp=market.trader.eic))
    )
    assert [desk.call(files.GetFile(DAY, name)) for desk in (market.trader, victim)] == before


def test_a_commands_id_gives_nobody_else_its_answer(scene):
    market, victim, _ = scene
    cancel = offers.CancelOffers(NEXT_DAY, Side.BUY)
    assert victim.call(cancel)
    with pytest.raises(Refusal, match="no such active offer"):
        market.trader.call(cancel)


def test_the_tso_sees_no_bids_and_no_trading_in_the_trail(scene):
    market, victim, _ = scene
    market.go_to("notifications")
    tso = market.colleague("Dispatcher", "tso", None)
    kinds = {entry.kind for entry in tso.call(files.ListFiles(DAY, victim.eic))}
    assert kinds == {"prices", "notification", "brp-notification"}
    about_her = {entry.action for entry in tso.call(trail.ListAudit()) if entry.company == "Secret"}
    assert "notification-sent" in about_her
    assert about_her <= AFTER_TRADING
    assert tso.call(objections.ListObjections()) == []
