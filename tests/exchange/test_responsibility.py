"""BRPs, their groups and their physical notifications."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from terminal.errors import UserError
from terminal.exchange.api.balancing.units import DeclareAvailability, GetUnitDay, QualifyUnit
from terminal.exchange.api.bilateral.schedules import GetSchedules, NotifyQuantities, RegisterAgreement
from terminal.exchange.api.clock import GetOverview
from terminal.exchange.api.imbalance.capacity_rights import (
    Border,
    CapacityRight,
    ListCapacityRights,
    RecordCapacityRight,
    WithdrawCapacityRight,
)
from terminal.exchange.api.imbalance.notifications import (
    ListNotifications,
    NotifiedExchange,
    NotifiedUnit,
    SendNotification,
)
from terminal.exchange.api.imbalance.responsibility import (
    Activity,
    AskForGroup,
    BrpTerms,
    DecideMembership,
    EndMembership,
    ListBrps,
    ListMemberships,
    RegisterBrp,
    RevocationGround,
    RevokeBrp,
)
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.participants import ListParticipants
from terminal.market.calendar import ONE_DAY
from terminal.market.offer import Side
from terminal.matching.balancing.units import BalancingUnitKind
from tests.support import balancing
from tests.support.imbalance import by_hour, flat, join, register, wait_until
from tests.support.market import DAY, accepted, offer, rules, send, told

TODAY, JULY = DAY - ONE_DAY, date(2026, 7, 1)


@pytest.fixture
def setting():
    """The tests that go through most of the requests name the other settings themselves."""
    return "embedded"


@pytest.fixture
def market(open_market):
    market = open_market("md", practice=False, guarantee=10**6)
    market.tso = market.colleague("TSO", "tso", None)
    return market


def brp_named(desk):
    return desk.call(ListParticipants())[0].registration.brp


def test_only_moldova_has_a_tso(open_market):
    market = open_market("ro")
    with pytest.raises(UserError, match="has no TSO"):
        market.colleague("TSO", "tso", None)
    assert market.trader.call(GetOverview()).entitlements == ()


def test_registration_opens_her_screens_and_bad_terms_change_nothing(market):
    desk, tso = market.trader, market.tso
    with pytest.raises(Refusal, match="has not registered"):
        desk.call(SendNotification(DAY, flat(1), flat(0)))
    for terms, fault in (
        (BrpTerms("C-1", ()), "at least one activity"),
        (BrpTerms("C-1", (Activity("baker"),)), "no activity"),
        (BrpTerms(" ", (Activity.TRADER,)), "reference is empty"),
        (BrpTerms("C-1", (Activity.TRADER,), Decimal("0.001")), "Guarantee required: give a figure"),
    ):
        with pytest.raises(Refusal, match=fault):
            tso.call(RegisterBrp(desk.eic, terms))
    assert (desk.call(ListBrps())[0].terms, desk.call(GetOverview()).entitlements) == (None, ())
    register(market, tso, desk, "network-operator")
    assert {"balance", "procurement"} <= set(desk.call(GetOverview()).entitlements)


@pytest.mark.parametrize("setting", ["postgresql"])
def test_a_group_needs_both_parties_and_the_tso_and_changes_at_midnight(market):
    tso, leader = market.tso, register(market, market.tso, market.trader, most_members=1)
    member, grid = register(market, tso, "Ana"), register(market, tso, "Grid", "network-operator")
    with pytest.raises(Refusal, match="tomorrow or later"):
        member.call(AskForGroup(member.eic, leader.eic, TODAY))
    asked = member.call(AskForGroup(member.eic, leader.eic, DAY))
    with pytest.raises(Refusal, match="Both parties must ask"):
        tso.call(DecideMembership(asked, approved=True))
    with pytest.raises(Refusal, match="Name the same day"):
        leader.call(AskForGroup(member.eic, leader.eic, JULY))
    leader.call(AskForGroup(member.eic, leader.eic, DAY))
    wait_until(market, DAY)  # the TSO is late, and what is past stays as it was
    tso.call(DecideMembership(asked, approved=True))
    assert (member.call(ListMemberships())[0].first_day, brp_named(member)) == (DAY + ONE_DAY, member.eic)
    wait_until(market, DAY + ONE_DAY, "00:00")
    assert (brp_named(member), leader.call(ListBrps())[0].members) == (leader.eic, 1)

    with pytest.raises(Refusal, match="consent is empty"):
        join(tso, grid, leader, JULY)
    with pytest.raises(Refusal, match="is full"):
        tso.call(DecideMembership(grid.call(ListMemberships())[0].id, approved=True, remark="ANRE 1"))
    with pytest.raises(Refusal, match="do not nest"):
        join(tso, grid, member, JULY, "ANRE 2")
    member.call(EndMembership(asked))
    assert brp_named(member) == leader.eic
    wait_until(market, DAY + 2 * ONE_DAY)
    assert brp_named(member) == member.eic


def test_the_brp_that_the_operator_names_leads_from_the_next_day(market):
    ana = market.newcomer("Ana")
    market.update(ana, brp=market.trader.eic)
    market.update(ana, acer_code="A0001234B.MD")
    assert [(m.leader, m.first_day, m.status) for m in ana.call(ListMemberships())] == [
        (market.trader.eic, DAY, "approved")
    ]


def test_a_party_that_the_operator_left_without_a_brp_stays_so(market):
    ana = market.newcomer("Ana", brp=market.trader.eic)
    market.update(ana, brp=None)
    wait_until(market, DAY)
    assert (ana.call(ListMemberships())[0].last_day, brp_named(ana)) == (TODAY, None)
    assert len(told(market.trader, "membership-ended")) == 1


def test_a_revoked_brp_loses_its_group_and_its_right_to_bid(market):
    tso, leader = market.tso, register(market, market.tso, market.trader)
    member = register(market, tso, "Ana")
    join(tso, member, leader, DAY)
    with pytest.raises(Refusal, match="is not short"):
        tso.call(RevokeBrp(leader.eic, RevocationGround.SHORT_GUARANTEE, "Twice reminded"))
    assert tso.call(RevokeBrp(leader.eic, RevocationGround.BANKRUPTCY, "Court order")) == JULY
    assert member.call(ListMemberships())[0].last_day == JULY - ONE_DAY
    accepted(leader, offer((1, "1", "1")))
    assert tso.call(RevokeBrp(leader.eic, RevocationGround.LICENCE_WITHDRAWN, "ANRE 7")) == TODAY
    assert member.call(ListMemberships())[0].status == "withdrawn"
    market.update(leader, brp_until=None)  # the operator cannot undo it by the way
    assert rules(send(leader, offer((1, "2", "1"))).problems) == ["not-entitled"]
    accepted(member, offer((1, "1", "1")))
    tso.call(RegisterBrp(leader.eic, leader.call(ListBrps())[0].terms, reinstate=True))
    accepted(leader, offer((1, "2", "1")))


@pytest.mark.parametrize("setting", ["served"])
def test_a_notification_follows_the_trades_and_is_final_an_hour_before_delivery(market):
    desk, ana = register(market, market.tso, market.trader), register(market, market.tso, "Ana")
    accepted(desk, offer((12, "100", "5")))
    accepted(ana, offer((12, "100", "5"), side="buy"))
    market.go_to("results")
    (implied,) = ana.call(ListNotifications(DAY))
    assert (implied.version, implied.consumption, implied.late) == (0, by_hour({12: 5}), False)

    to_ana = NotifiedExchange(ana.eic, by_hour({12: 2, 13: 2, 14: 2}))
    ana.call(
        SendNotification(DAY, flat(0), flat(0), (NotifiedExchange(desk.eic, by_hour({12: "-1.5", 13: 2})),))
    )
    sent = desk.call(SendNotification(DAY, by_hour({12: 7}), flat(0), (to_ana,)))
    assert (sent.matched, sent.excess) == (by_hour({12: "1.5"}), by_hour({12: "0.5"}))
    assert told(desk, "notification-unbalanced")[0].endswith("the trades in 11:00–12:00.")

    wait_until(market, DAY, "10:00")
    assert desk.call(SendNotification(DAY, by_hour({12: "6.5"}), flat(0), (to_ana,))).version == 2
    wait_until(market, DAY, "10:00:01")
    for production, exchanges, fault in (
        (by_hour({12: 6}), (to_ana,), f"Production, {DAY} 11:00–12:00: this hour became final.* 6.500 MW"),
        (by_hour({12: "6.5"}), (), f"Sold to {ana.eic}, {DAY} 11:00–12:00"),
        (by_hour({12: "6.5", 20: "0.0001"}), (to_ana,), "19:00–20:00: give a figure from 0"),
    ):
        with pytest.raises(Refusal, match=fault):
            desk.call(SendNotification(DAY, production, flat(0), exchanges))
    later = desk.call(SendNotification(DAY, by_hour({12: "6.5", 13: 1}), flat(0), (to_ana,)))
    assert (later.version, later.final_hours, later.late) == (3, 12, False)
    wait_until(market, DAY, "16:01")
    with pytest.raises(Refusal, match="has 24 hours, not 25"):
        desk.call(SendNotification(DAY + ONE_DAY, flat(1, 25), flat(0)))
    assert desk.call(SendNotification(DAY + ONE_DAY, flat(1), flat(0))).late


def test_a_leader_sees_and_notifies_for_a_member_only_on_the_days_that_it_leads(market):
    leader, member = register(market, market.tso, market.trader), register(market, market.tso, "Ana")
    join(market.tso, member, leader, JULY)
    leader.call(SendNotification(JULY, flat(3), flat(0), participant=member.eic))
    assert [each.company for each in leader.call(ListNotifications(JULY))] == ["Solar", "Ana"]
    assert [each.production for each in member.call(ListNotifications(JULY))] == [flat(3)]
    assert len(leader.call(ListNotifications(DAY))) == 1
    with pytest.raises(Refusal, match="only for your own company"):
        leader.call(SendNotification(DAY, flat(3), flat(0), participant=member.eic))


def test_units_and_loads_are_notified_apart_and_become_the_units_schedules(market):
    desk = register(market, market.tso, market.trader)
    for unit in (
        balancing.qualification(),
        replace(balancing.qualification(), code="MILL", kind=BalancingUnitKind.LOAD),
    ):
        market.tso.call(QualifyUnit(unit, desk.eic))
    plant, sun = NotifiedUnit("cet-1", flat(40)), NotifiedUnit("Solar under 1 MW", flat(2))
    mill = NotifiedUnit("MILL", flat(25))

    def notify(units=(plant, sun), loads=(mill,), production=45):
        return desk.call(SendNotification(DAY, flat(production), flat(30), units=units, loads=loads))

    for wrong, fault in (
        ({"production": 41}, "00:00–01:00: the units add up to 42.000 MW"),
        ({"loads": (NotifiedUnit("MILL", flat(31)),)}, "Consumption, .* more than the total of 30.000"),
        ({"units": (NotifiedUnit("CET-1", flat(101)),), "production": 101}, "Unit “CET-1”.* from 0 to 100"),
        ({"units": (plant, replace(plant, name="CET-1"))}, "given twice"),
        ({"units": (mill,)}, "MILL is a load"),
        ({"loads": (sun,)}, "not registered as your dispatchable load"),
    ):
        with pytest.raises(Refusal, match=fault):
            notify(**wrong)
    sent = notify()
    assert (sent.version, sent.units, sent.loads) == (1, (replace(plant, name="CET-1"), sun), (mill,))
    assert [desk.call(GetUnitDay(code, DAY)).hours[0].scheduled for code in ("CET-1", "MILL")] == [40, 25]
    with pytest.raises(Refusal, match="notification gives this unit's schedule"):
        desk.call(DeclareAvailability("CET-1", DAY, flat(90), flat(41)))
    desk.call(DeclareAvailability("CET-1", DAY, flat(90), flat(40)))
    assert desk.call(ListNotifications(JULY))[0].units[1] == replace(sun, megawatts=flat(0))

    wait_until(market, DAY, "00:30")
    for units in ((replace(plant, megawatts=flat(39)), sun), (sun,)):
        with pytest.raises(Refusal, match=f"Unit “CET-1”, {DAY} 00:00–01:00: this hour became final"):
            notify(units)
    later = replace(plant, megawatts=(*flat(40, 2), *flat(30, 22)))
    assert notify((later, sun)).units[0].megawatts == later.megawatts


@pytest.mark.parametrize("setting", ["served", "postgresql"])
def test_imports_and_exports_stay_within_the_capacity_rights(market):
    desk, tso, day = register(market, market.tso, market.trader), market.tso, DAY + ONE_DAY
    contracts = [
        desk.call(RegisterAgreement(name, Side.SELL, "Abroad", DAY, JULY, True, border))
        for name, border in (("A", Border.ROMANIA), ("B", None), ("C", Border.UKRAINE))
    ]

    def notify(number, megawatts):
        desk.call(NotifyQuantities(contracts[number], day, by_hour(megawatts)))

    def notified():
        return [each.sold and each.sold[11] for each in desk.call(GetSchedules(day)).schedules]

    notify(0, {12: 30})  # the TSO has recorded no right yet
    right = CapacityRight(desk.eic, "Yearly", Border.ROMANIA, Side.SELL, Decimal(20), DAY, JULY)
    for change, fault in (
        ({"megawatts": Decimal(0)}, "above zero"),
        ({"to_hour": 25}, "from 0 to 24"),
        ({"border": Border("PL")}, "no border"),
        ({"first_day": TODAY, "last_day": TODAY}, "would cover none"),
    ):
        with pytest.raises(Refusal, match=fault):
            tso.call(RecordCapacityRight(replace(right, **change)))
    yearly = tso.call(RecordCapacityRight(right))
    assert notified() == [30, None, None]  # rights are recorded one by one, so the first cuts nothing
    notify(0, {12: 20})
    daily = tso.call(RecordCapacityRight(replace(right, megawatts=Decimal(5), from_hour=11, to_hour=12)))
    tso.call(RecordCapacityRight(replace(right, side=Side.BUY)))
    for number, megawatts, fault in (
        (0, {12: 25, 13: 21}, "Export to Romania, .* 12:00–13:00: your capacity rights leave 20.000 MW"),
        (1, {12: 6}, "All exports, .* leave 5.000 MW"),
        (2, {12: 1}, "Export to Ukraine, .* leave 0"),
    ):
        with pytest.raises(Refusal, match=fault):
            notify(number, megawatts)
    notify(1, {12: 5})
    tso.call(WithdrawCapacityRight(yearly, "The line is out"))
    assert notified() == [5, 0, None]
    assert (
        told(desk, "schedule-cut")[0]
        == f"Contract A was cut to the capacity rights on {day}, in 11:00–12:00."
    )
    tso.call(WithdrawCapacityRight(daily, "The line is out"))
    listed = desk.call(ListCapacityRights())
    assert (notified(), listed.checked_from, len(listed.rights)) == ([0, 0, None], DAY, 1)
