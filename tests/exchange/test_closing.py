"""Meter values, closing a month, and what follows its notes."""

from dataclasses import astuple
from datetime import date
from decimal import Decimal

import pytest

from terminal.exchange.api.day_ahead.results import ListConfirmations
from terminal.exchange.api.documents import InvoiceMonth, ListDocuments, ListInvoices, RecordInvoicePayment
from terminal.exchange.api.imbalance.metering import (
    EnterMeterValues,
    EnterReading,
    GetMeterTotals,
    GetMeterValues,
    ListMeterPoints,
    ListResiduals,
    RegisterNetwork,
    SupplierReading,
)
from terminal.exchange.api.imbalance.notifications import NotifiedUnit, SendNotification
from terminal.exchange.api.imbalance.responsibility import DrawOnGuarantee, ListBrps
from terminal.exchange.api.imbalance.settlement import (
    CloseMonth,
    EnterFlows,
    GetImbalance,
    GetSystemMonth,
    PublishGroupTotals,
    PublishMeterValues,
)
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.money import GetDayBalance, GetGuarantee, GetSettlementNote
from terminal.exchange.api.objections import DecideObjection, FileObjection, ListObjections
from terminal.market.calendar import ONE_DAY
from terminal.remote.protocol import NewerCode, in_first_codes
from tests.support.imbalance import by_hour, connect, flat, join, register, wait_until
from tests.support.market import accepted, offer, told

pytestmark = pytest.mark.usefixtures("idle_days_passed_over")

DAY = date(2026, 6, 30)
WEEK = 7 * ONE_DAY


def july(day):
    return date(2026, 7, day)


@pytest.fixture
def setting():
    """The tests that go through most of the requests name the other settings themselves."""
    return "embedded"


@pytest.fixture
def market(open_market):
    """Solar has sold 10 MWh at 1,000 to Shop, in hour 12 of June's last day."""
    market = open_market("md", DAY, practice=False, guarantee=10**6)
    market.tso = tso = market.colleague("TSO", "tso", None)
    register(market, tso, market.trader, guarantee_required=2000, guarantee_lodged=2000)
    market.shop = register(market, tso, "Shop", "supplier")
    connect(tso, "PARK", market.trader, first_day=DAY)
    connect(tso, "HALL", market.shop, "consumption", DAY)
    accepted(market.trader, offer((12, "1000", "10"), day=DAY))
    accepted(market.shop, offer((12, "1000", "10"), side="buy", day=DAY))
    market.go_to("results")
    assert market.trader.call(ListConfirmations(DAY))
    return market


def noon(statement):
    return next(hour for hour in statement.hours if (hour.day, hour.hour) == (DAY, 12))


@pytest.mark.parametrize("setting", ["served", "postgresql"])
def test_a_note_is_objected_to_invoiced_corrected_and_paid_late(market):
    desk, shop, tso = market.trader, market.shop, market.tso
    with pytest.raises(Refusal, match="2026-06 has not ended"):
        tso.call(CloseMonth(DAY))
    wait_until(market, july(1))
    tso.call(EnterMeterValues("PARK", {DAY: by_hour({12: 7})}))
    tso.call(EnterMeterValues("HALL", {DAY: by_hour({12: 10})}))
    with pytest.raises(Refusal, match="Publish the meter values"):
        tso.call(CloseMonth(DAY))
    assert tso.call(PublishMeterValues(DAY)) == 2
    assert sum(desk.call(GetMeterTotals(DAY)).production) == 7
    wait_until(market, july(3))
    with pytest.raises(Refusal, match="objected to through 2026-07-03"):
        tso.call(CloseMonth(DAY))
    wait_until(market, july(6))
    assert tso.call(CloseMonth(DAY)) == 2
    first = desk.call(GetImbalance(DAY)).document
    assert (first.amount, first.total, first.object_by) == (-3000, -3600, july(13))
    assert shop.call(GetImbalance(DAY)).redistribution == 3000

    with pytest.raises(Refusal, match="period is empty"):
        desk.call(FileObjection(first.reference, "Too low"))
    objection = desk.call(FileObjection(first.reference, "Too low", "30 June, hour 12", "7 MWh"))
    assert (objection.answer_by, market.operator.call(ListObjections())) == (july(14), [])
    with pytest.raises(Refusal, match="No such objection"):
        market.operator.call(DecideObjection(objection.id, upheld=True, answer="Yes"))
    with pytest.raises(Refusal, match="objected to through 2026-07-13"):
        tso.call(InvoiceMonth(DAY))
    wait_until(market, july(14))
    with pytest.raises(Refusal, match="time for objections"):
        shop.call(FileObjection(first.reference, "Late", "All", "All"))
    assert tso.call(InvoiceMonth(DAY)) == 2  # the disputed one too

    tso.call(DecideObjection(objection.id, upheld=True, answer="It was misread"))
    assert tso.call(GetSystemMonth(DAY)).progress.correction_due
    tso.call(EnterMeterValues("PARK", {DAY: by_hour({12: 8})}))
    assert noon(desk.call(GetImbalance(DAY))).imbalance == -3  # a note stays as it was issued
    with pytest.raises(Refusal, match="reason for the correction is empty"):
        tso.call(CloseMonth(DAY))
    assert (tso.call(CloseMonth(DAY, "A misread meter")), tso.call(CloseMonth(DAY, "Nothing"))) == (2, 0)
    assert [noon(desk.call(GetImbalance(DAY, version=v))).imbalance for v in (1, 2, None)] == [-3, -2, -2]
    assert len(told(shop, "document-corrected")) == 1
    assert not tso.call(GetSystemMonth(DAY)).progress.correction_due

    wait_until(market, july(22))
    tso.call(InvoiceMonth(DAY))
    refund, debt = desk.call(ListInvoices())
    assert (refund.total, refund.version, debt.total, debt.due) == (1200, 2, -3600, july(23))
    with pytest.raises(Refusal, match="not paid in time"):
        tso.call(DrawOnGuarantee(debt.id))
    wait_until(market, july(28))
    assert desk.call(ListInvoices())[1].interest == Decimal("-4.93")  # 3,600 for five days, at 10 % a year
    assert (tso.call(DrawOnGuarantee(debt.id)), desk.call(ListBrps())[0].terms.is_short) == (2000, True)
    with pytest.raises(Refusal, match=r"at most 1600\.00"):
        tso.call(RecordInvoicePayment(debt.id, Decimal("1600.01")))
    tso.call(RecordInvoicePayment(debt.id, Decimal(1600), july(24)))
    interest = desk.call(ListInvoices())[0]  # 2,000 for five days, and 1,600 for one
    assert (interest.kind, interest.total) == ("late-interest", Decimal("-3.18"))
    assert len(desk.call(ListDocuments(DAY, all_versions=True))) == 4


def test_her_own_readings_fill_gaps_and_never_overrule_the_operators(market):
    desk, tso = market.trader, market.tso
    desk.call(SendNotification(DAY, by_hour({12: 9, 13: 5}), flat(0)))
    wait_until(market, DAY, "12:30")
    with pytest.raises(Refusal, match="12:00–13:00: this hour has not ended"):
        desk.call(EnterMeterValues("PARK", {DAY: by_hour({12: 8, 13: 1})}))
    assert desk.call(EnterMeterValues("park", {DAY: by_hour({12: 8})})) == 12
    wait_until(market, july(1))
    tso.call(EnterMeterValues("PARK", {DAY: by_hour({11: 2}, otherwise=None)}))
    values = [(value.energy, value.quality) for value in desk.call(GetMeterValues("PARK", DAY))]
    assert values[10:14] == [(2, "measured"), (8, "own-reading"), (5, "notification"), (0, "notification")]
    for days, fault in (
        ({DAY: by_hour({10: 1, 11: 3})}, "10:00–11:00: the network operator has entered 2.000"),
        ({DAY: by_hour({10: 1, 11: 2, 15: -1})}, "Point PARK, 2026-06-30 14:00–15:00: give a figure"),
        ({DAY: by_hour({10: 1, 11: 2}), DAY - ONE_DAY: flat(1)}, "not registered to you"),
    ):
        with pytest.raises(Refusal, match=fault):
            desk.call(EnterMeterValues("PARK", days))
    (summary,) = desk.call(ListMeterPoints(DAY))
    assert (summary.energy, summary.gaps, summary.own_readings) == (10, 12, 11)

    tso.call(PublishMeterValues(DAY))
    with pytest.raises(Refusal, match="Object to them"):
        desk.call(EnterMeterValues("PARK", {DAY: by_hour({14: 1}, otherwise=None)}))
    wait_until(market, july(8))
    later = {(v.day, v.hour): (v.energy, v.quality) for v in desk.call(GetMeterValues("PARK", july(1)))}
    assert (later[july(7), 12], later[july(7), 13]) == ((8, "week-earlier"), (0, "notification"))
    connect(tso, "PARK", market.shop, first_day=july(5))
    assert max(value.day for value in desk.call(GetMeterValues("PARK", july(1)))) == july(4)
    assert market.shop.call(GetMeterValues("PARK", DAY)) == []


@pytest.mark.parametrize("setting", ["served", "postgresql"])
def test_the_residual_goes_by_earlier_shares_until_the_readings_are_in(market):
    tso, shop = market.tso, market.shop
    grid = register(market, tso, "Grid", "network-operator")
    tso.call(RegisterNetwork("North", grid.eic))
    connect(tso, "IN", None, "inflow", network="North")
    wait_until(market, july(2))
    grid.call(EnterMeterValues("IN", {DAY: flat(1), july(1): flat(2)}))
    grid.call(EnterReading("North", SupplierReading("Homes", shop.eic, DAY, DAY, Decimal(18))))
    with pytest.raises(Refusal, match="already has a reading"):
        grid.call(EnterReading("North", SupplierReading("Homes", shop.eic, DAY - ONE_DAY, DAY, Decimal(1))))
    tso.call(PublishMeterValues(DAY))
    wait_until(market, july(7), "00:00")
    tso.call(CloseMonth(DAY))
    assert sum(shop.call(GetMeterTotals(DAY)).residual) == 18
    (whole,), (hers,) = (desk.call(ListResiduals(july(1))) for desk in (grid, shop))
    assert [(s.company, s.energy, s.is_losses) for s in whole.shares] == [
        ("Shop", 36, False),
        ("Grid", 12, True),
    ]
    assert (hers.provisional, hers.shares, market.trader.call(ListResiduals(july(1)))) == (
        True,
        whole.shares[:1],
        [],
    )


def holders(market, code):
    """In July: each entry's company, and its first and last day."""
    points = (p for p in market.tso.call(ListMeterPoints(july(1))) if p.connection.code == code)
    return [(p.company, p.connection.first_day, p.connection.last_day) for p in points]


def test_a_point_returns_to_its_party_after_a_temporary_connection(market):
    tso, desk, shop = market.tso, market.trader, market.shop
    connect(tso, "PARK", shop, first_day=july(10), last_day=july(15))
    expected = [("Solar", DAY, july(9)), ("Shop", july(10), july(15)), ("Solar", july(16), None)]
    assert holders(market, "PARK") == expected
    assert "from 2026-07-16" in told(desk, "meter-point-connected")[-1]
    with pytest.raises(Refusal, match="nobody from 2026-07-13 to 2026-07-15"):
        connect(tso, "PARK", shop, first_day=july(10), last_day=july(12))
    wait_until(market, july(17))
    tso.call(EnterMeterValues("PARK", {july(15): by_hour({1: 2}), july(16): by_hour({1: 3})}))
    assert [point.energy for point in desk.call(ListMeterPoints(july(1)))] == [0, 3]
    connect(tso, "PARK", desk, first_day=july(16), last_day=july(20))  # an amendment, which ends it
    assert holders(market, "PARK")[2:] == [("Solar", july(16), july(20))]


@pytest.mark.parametrize(("last_day", "rest"), [(None, []), (july(3), [("Solar", july(4), None)])])
def test_a_party_is_told_when_it_loses_a_point_from_its_first_day(market, last_day, rest):
    connect(market.tso, "PARK", market.shop, first_day=DAY, last_day=last_day)
    assert holders(market, "PARK") == [("Shop", DAY, last_day), *rest]
    assert told(market.trader, "meter-point-ended") == [
        "The meter point PARK changes hands after 2026-06-29."
    ]


def test_only_the_tso_changes_the_meter_values_and_readings_of_a_closed_month(market):
    tso, shop, may = market.tso, market.shop, date(2026, 5, 25)
    grid = register(market, tso, "Grid", "network-operator")
    tso.call(RegisterNetwork("North", grid.eic))
    connect(tso, "MILL", shop, "consumption", network="North")
    wait_until(market, july(2))
    reading = SupplierReading("Homes", shop.eic, DAY, july(1), Decimal(18))
    grid.call(EnterReading("North", reading))
    tso.call(PublishMeterValues(DAY))
    grid.call(EnterMeterValues("MILL", {DAY: flat(1)}))
    wait_until(market, july(7))
    tso.call(CloseMonth(DAY))
    for desk, request, fault in (
        (
            shop,
            EnterMeterValues("MILL", {may: flat(2)}),
            "2026-06 are published",
        ),  # 1 June is estimated from it
        (grid, EnterMeterValues("MILL", {may: flat(2)}), "2026-06, which is closed"),
        (grid, EnterMeterValues("MILL", {DAY: flat(2)}), "2026-06, which is closed"),
        (grid, EnterReading("North", reading, delete=True), "2026-06, which is closed"),
    ):
        with pytest.raises(Refusal, match=fault):
            desk.call(request)
    assert [point.may_enter for point in grid.call(ListMeterPoints(DAY))] == [False]
    assert grid.call(EnterMeterValues("MILL", {may - ONE_DAY: flat(2), july(1): flat(2)})) == 48
    assert tso.call(EnterMeterValues("MILL", {DAY: flat(2)})) == 24
    tso.call(EnterReading("North", reading, delete=True))


def test_a_late_reading_calls_for_a_correction_and_is_taken_for_one_more_month(market):
    tso, shop = market.tso, market.shop
    grid = register(market, tso, "Grid", "network-operator")
    tso.call(RegisterNetwork("North", grid.eic))
    connect(tso, "IN", None, "inflow", DAY, network="North")
    wait_until(market, july(2))
    grid.call(EnterMeterValues("IN", {DAY: flat(1)}))
    tso.call(PublishMeterValues(DAY))
    wait_until(market, july(7))
    tso.call(CloseMonth(DAY))
    connect(tso, "PARK", market.trader, first_day=DAY, last_day=july(20))  # June is as it was
    assert told(tso, "correction-due") == []
    wait_until(market, date(2026, 8, 11))  # the seventh working day after July
    grid.call(EnterReading("North", SupplierReading("Homes", shop.eic, DAY, DAY, Decimal(18))))
    (waiting,) = told(grid, "correction-due")
    assert waiting.startswith("2026-06 is closed")
    assert told(tso, "correction-due") == [waiting]
    assert (
        tso.call(GetSystemMonth(DAY)).progress.correction_due,
        sum(shop.call(GetMeterTotals(DAY)).residual),
    ) == (True, 0)
    tso.call(CloseMonth(DAY, "A late reading"))
    assert [sum(shop.call(GetMeterTotals(DAY, version=v)).residual) for v in (1, 2)] == [0, 18]
    wait_until(market, date(2026, 8, 12))
    another = EnterReading("North", SupplierReading("Farms", shop.eic, DAY, DAY, Decimal(1)))
    with pytest.raises(Refusal, match="Late readings for 2026-06 were due by 2026-08-11"):
        grid.call(another)
    tso.call(another)
    connect(tso, "HALL", market.trader, "consumption", DAY)
    assert told(tso, "correction-due")[-1].endswith("The entry of the point HALL was changed.")


def test_a_groups_totals_have_a_round_of_objections_before_the_notes(market):
    tso, leader, member = market.tso, market.trader, market.shop
    join(tso, member, leader, DAY)
    wait_until(market, july(1))
    tso.call(EnterMeterValues("PARK", {DAY: by_hour({12: 12})}))
    tso.call(EnterMeterValues("HALL", {DAY: by_hour({12: 13})}))
    tso.call(PublishMeterValues(DAY))
    with pytest.raises(Refusal, match="objected to through 2026-07-03"):
        tso.call(PublishGroupTotals(DAY))
    wait_until(market, july(6))
    with pytest.raises(Refusal, match="Publish the groups' totals"):
        tso.call(CloseMonth(DAY))
    assert tso.call(PublishGroupTotals(DAY)) == 1
    totals = leader.call(GetMeterTotals(DAY, group=True))
    assert (sum(totals.production), sum(totals.consumption), totals.document.object_by) == (12, 13, july(8))
    assert member.call(GetMeterTotals(DAY, group=True)) is None
    objection = leader.call(FileObjection(totals.document.reference, "Too much", "Hour 12", "13 MWh"))
    with pytest.raises(Refusal, match="objected to through 2026-07-08"):
        tso.call(CloseMonth(DAY))
    wait_until(market, july(9))
    with pytest.raises(Refusal, match="an objection awaits your answer"):
        tso.call(CloseMonth(DAY))
    tso.call(DecideObjection(objection.id, upheld=True, answer="It was misread"))
    tso.call(EnterMeterValues("HALL", {DAY: by_hour({12: 11})}))
    tso.call(CloseMonth(DAY))
    totals = leader.call(GetMeterTotals(DAY, group=True))
    assert (objection.answer_by, totals.document.version, sum(totals.consumption)) == (july(8), 2, 11)


def test_a_point_that_is_notified_as_a_unit_has_its_gaps_estimated_from_that(market):
    for code in ("ROOF-1", "ROOF-2"):
        connect(market.tso, code, market.trader, first_day=DAY)
    units = (NotifiedUnit("park", by_hour({12: 9})),)
    market.trader.call(SendNotification(DAY, by_hour({12: "10.001"}), flat(0), units=units))
    wait_until(market, july(1))
    estimates = [
        market.trader.call(GetMeterValues(code, DAY))[11].energy for code in ("PARK", "ROOF-1", "ROOF-2")
    ]
    assert estimates == [9, Decimal("0.501"), Decimal("0.500")]


def test_a_leader_sees_a_members_hours_only_while_it_led_her(market):
    join(market.tso, market.shop, market.trader, DAY)
    wait_until(market, july(1))
    market.tso.call(EnterMeterValues("PARK", {DAY: by_hour({12: 12})}))
    market.tso.call(EnterMeterValues("HALL", {DAY: by_hour({12: 13})}))
    own, hers = (market.trader.call(GetImbalance(DAY, eic)) for eic in (None, market.shop.eic))
    assert [(share.company, share.amount) for share in own.shares] == [("Solar", 2000), ("Shop", -3000)]
    assert (noon(own).group_amount, {hour.day for hour in hers.hours}) == (-1000, {DAY})
    assert noon(market.shop.call(GetImbalance(DAY))).group_imbalance is None
    with pytest.raises(Refusal, match="only for your own company"):
        market.shop.call(GetImbalance(DAY, market.trader.eic))


def test_transnistria_returns_its_imbalance_a_week_later_or_its_brps_bear_it(market):
    tso = market.tso
    plant = register(market, tso, "Dniester", in_transnistria=True)
    connect(tso, "EDGE", None, "perimeter", DAY)
    connect(tso, "GRES", plant, first_day=DAY)
    wait_until(market, july(8))
    tso.call(EnterMeterValues("GRES", {DAY: by_hour({5: 50}), DAY + WEEK: flat(0)}))
    tso.call(EnterMeterValues("EDGE", {DAY: by_hour({5: 44}), DAY + WEEK: by_hour({5: 4})}))
    tso.call(EnterFlows(DAY + WEEK, returned=by_hour({5: 4})))
    first, later = (
        next(hour for hour in tso.call(GetSystemMonth(day)).hours if (hour.day, hour.hour) == (day, 5))
        for day in (DAY, DAY + WEEK)
    )
    assert (first.region_imbalance, later.region_due, later.region_imbalance) == (-6, 6, 0)
    assert [(h.day, h.imbalance) for h in plant.call(GetImbalance(july(1))).hours if h.imbalance] == [
        (DAY + WEEK, -2)
    ]


def test_the_exchange_answers_for_a_confirmation_that_it_corrected(market):
    objection = market.trader.call(FileObjection(market.trader.call(ListConfirmations(DAY))[0].id, "Less"))
    market.operator.call(DecideObjection(objection.id, upheld=True, answer="Yes", quantity=Decimal(9)))
    wait_until(market, july(1))
    by_name = {brp.company: brp.deficit for brp in market.tso.call(GetSystemMonth(DAY)).brps}
    assert by_name == {"Solar": 0, "Shop": 0, "OPEM": 1}


def test_a_daily_note_is_objected_to_before_the_operator(market):
    desk = market.trader
    note = desk.call(GetSettlementNote(DAY))
    objection = desk.call(FileObjection(note.reference, "The VAT is wrong", str(DAY), "VAT"))
    assert (objection.kind, note.object_by, market.tso.call(ListObjections())) == ("daily-note", july(7), [])
    assert desk.call(GetSettlementNote(DAY)).contested == (note.reference,)
    assert market.shop.call(GetSettlementNote(DAY)).contested == ()
    assert told(desk, "objection-filed") == [
        f"Objection to Settlement note for {DAY} (Day-ahead): The VAT is wrong"
    ]
    with pytest.raises(Refusal, match="not corrected by a quantity"):
        market.operator.call(DecideObjection(objection.id, upheld=True, answer="Yes", price=Decimal(1)))
    market.operator.call(DecideObjection(objection.id, upheld=False, answer="It is 20 %"))
    for reference in ("NOTE-2026-06-31-day-ahead", "NOTE-2026-06-29-day-ahead", f"NOTE-{DAY}-gas"):
        with pytest.raises(Refusal, match="You have no confirmation"):
            desk.call(FileObjection(reference, "Again", "x", "x"))
    wait_until(market, july(8), "00:00")
    with pytest.raises(Refusal, match="time for objections"):
        desk.call(FileObjection(note.reference, "Again", "x", "x"))


@pytest.mark.parametrize("setting", ["served"])
def test_an_upheld_objection_adjusts_a_daily_note_and_what_is_owed(market):
    shop, operator = market.shop, market.operator
    before, free = shop.call(GetSettlementNote(DAY)), shop.call(GetGuarantee()).free
    objection = shop.call(FileObjection(before.reference, "The fee was waived", str(DAY), "Fees"))
    for upheld, amount, fault in (
        (False, "5", "is upheld"),
        (True, "0", "other than zero"),
        (True, "0.001", "two decimals"),
    ):
        with pytest.raises(Refusal, match=fault):
            operator.call(DecideObjection(objection.id, upheld, "Yes", adjustment=Decimal(amount)))
    decided = operator.call(DecideObjection(objection.id, True, "Yes", adjustment=Decimal("100.03")))
    after, with_vat = shop.call(GetSettlementNote(DAY)).settlement, Decimal("120.04")
    assert (decided.adjustment, after.adjustment) == (Decimal("100.03"),) * 2
    with pytest.raises(NewerCode):  # a terminal of release 0.1.0 would show the net without the adjustment
        in_first_codes(after)
    assert after.net - before.settlement.net == with_vat
    assert [owed.net for owed in shop.call(GetGuarantee()).unpaid] == [after.net]
    assert shop.call(GetGuarantee()).free > free
    assert market.trader.call(GetSettlementNote(DAY)).settlement.adjustment == 0
    assert sum(astuple(operator.call(GetDayBalance(DAY)))) == 0
    assert told(shop, "note-adjusted") == [
        f"The settlement note for {DAY} was adjusted by 100.03 MDL, before VAT."
    ]
