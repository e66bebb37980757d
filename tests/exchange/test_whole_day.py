"""A whole day in each market and on each length of day, down to the money and the files."""

from collections import Counter
from dataclasses import replace
from datetime import date
from decimal import Decimal
from statistics import mean

import pytest
from lxml import etree

from terminal.desk.offers.sample import sample_offer
from terminal.exchange.api.actions import Action
from terminal.exchange.api.day_ahead.offers import ListOffers
from terminal.exchange.api.day_ahead.results import ClearAgain, GetCurves, GetResults, ListConfirmations
from terminal.exchange.api.files import GetFile, ListFiles
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.money import GetDayBalance, GetGuarantee, GetSettlementNote, GetStatement
from terminal.exchange.api.objections import DecideObjection, FileObjection, ListObjections
from terminal.exchange.api.participants import ListParticipants
from terminal.exchange.api.trail import ListAudit, VerifyAudit
from terminal.exchange.simulation import day_ahead
from terminal.market.calendar import ONE_DAY
from terminal.market.offer import Side
from terminal.market.validation import check_offer
from terminal.xml.offer_reader import read_offer
from tests.support.market import DAY, EIC, LONG_DAY, SHORT_DAY, TERMS, accepted, offer
from tests.support.paths import shared

EMBEDDED = pytest.mark.parametrize("setting", ["embedded"])  # for what no transport or store can change
EVERY_MARKET = pytest.mark.parametrize("code", ["ro", "md"])


def play(open_market, code, day):
    """The founder sells and is the BRP of a supplier that buys. One trade is corrected."""
    market = open_market(code, day, overrides='fee = "0.37"')
    supplier, hours = (
        market.newcomer("Supplier", brp=EIC, acer_code="A0001234B.RO"),
        market.profile.day(day).count(60),
    )
    sample = sample_offer(market.profile, day)
    accepted(market.trader, replace(sample, blocks=()))
    accepted(market.trader, sample)
    blocks = [("base <&>", "Bloc_Baza", "9000", "1.5"), ("peak", "Bloc_Varf", "9000", "2", "base <&>")]
    accepted(
        supplier,
        offer(*((n, "9999.99", "3.3") for n in range(1, hours + 1)), side="buy", day=day, blocks=blocks),
    )
    market.go_to("results")
    objection = supplier.call(FileObjection(supplier.call(ListConfirmations(day))[0].id, "Too much"))
    market.operator.call(DecideObjection(objection.id, True, "Agreed", Decimal("3.1"), Decimal("123.45")))
    market.go_to("notifications")
    return market, supplier


def series(content):
    return [
        [Decimal(q) for q in s.xpath(".//Qty/@v")]
        for s in etree.fromstring(content).iter("ScheduleTimeSeries")
    ]


@EVERY_MARKET
@pytest.mark.parametrize(
    ("setting", "day"),
    [
        *(("embedded", day) for day in (SHORT_DAY, DAY, LONG_DAY)),
        ("served", LONG_DAY),
        ("postgresql", LONG_DAY),
    ],
    ids=str,
)
def test_the_money_sums_to_zero_and_the_notifications_match_the_trades(open_market, code, day):
    market, supplier = play(open_market, code, day)
    balance = market.operator.call(GetDayBalance(day))
    assert balance.total == 0
    assert all(
        [balance.fees > 0, balance.corrections, abs(balance.rounding) < 1, balance.congestion_rent >= 0]
    )
    notes = [
        market.operator.call(GetSettlementNote(day, p.registration.eic))
        for p in market.operator.call(ListParticipants())
    ]
    assert sum(note.settlement.net for note in notes if note) == balance.participants

    count, per_hour = (
        market.profile.day(day).count(market.profile.base_minutes),
        60 // market.profile.base_minutes,
    )
    sold, _ = series(market.trader.call(GetFile(day, f"notification_{day}.xml")))
    nothing, bought = series(supplier.call(GetFile(day, f"notification_{day}.xml")))
    delivery, consumption = series(market.trader.call(GetFile(day, f"brp_notification_{day}.xml")))
    assert nothing == [0] * count
    assert (bought[0], bought[-1], max(bought)) == (Decimal("4.6"), Decimal("4.8"), Decimal("6.8"))
    assert sum(sold) / per_hour == sum(trade.energy for trade in market.trader.call(ListConfirmations(day)))
    assert [d - c for d, c in zip(delivery, consumption, strict=True)] == [
        s - b for s, b in zip(sold, bought, strict=True)
    ]
    assert not any("brp" in entry.name for entry in supplier.call(ListFiles(day)))
    assert market.trader.call(VerifyAudit()).broken_at is None
    assert not [entry for entry in market.operator.call(ListAudit()) if "?" in str(entry.message)]

    assert supplier.call(GetGuarantee()).unpaid
    market.go_to("open", day + ONE_DAY)
    assert not supplier.call(GetGuarantee()).unpaid  # the simulated operator has collected it


@EMBEDDED
@EVERY_MARKET
def test_the_remit_report_is_valid(open_market, code):
    schemas = {v: etree.XMLSchema(file=str(shared(f"data/schemas/remit-table1-v{v}.xsd"))) for v in (2, 3)}
    market, supplier = play(open_market, code, LONG_DAY)
    for desk in (market.trader, supplier, market.newcomer("Idle")):
        for version, schema in schemas.items():
            report = desk.call(GetFile(LONG_DAY, f"remit_v{version}_{LONG_DAY}.xml", None, version))
            schema.assertValid(etree.fromstring(report))


def test_the_remit_report_links_each_trade_to_its_orders(open_market):
    market, _ = play(open_market, "ro", DAY)
    content = market.trader.call(GetFile(DAY, f"remit_v3_{DAY}.xml"))
    report, trades = etree.fromstring(content), market.trader.call(ListConfirmations(DAY))
    status = {
        o.findtext(".//{*}uniqueOrderIdentifier"): o.findtext("{*}orderStatus")
        for o in report.iter("{*}OrderReport")
    }
    assert Counter(status.values()) == {"WIT": 72, "ACT": 73}
    assert [t.findtext(".//{*}quantity/{*}value") for t in report.iter("{*}TradeReport")] == [
        str(t.quantity) for t in trades
    ]
    assert {status[link.text] for link in report.iterfind(".//{*}TradeReport/{*}linkedOrderId")} == {"ACT"}
    assert b"Simulated" in content


def test_a_downloaded_offer_reads_back_to_the_same_offer(market):
    accepted(market.trader, sample := sample_offer(market.profile, DAY))
    (entry,) = market.trader.call(ListFiles(DAY))
    assert read_offer(market.trader.call(GetFile(DAY, entry.name)), market.profile).offer == sample


@pytest.fixture
def two_desks(open_market):
    """No simulation: a plant sells 8 MW in each quarter of an hour, and the founder buys 5 MW of it."""
    market = open_market(practice=False, rate="5", guarantee="10000", overrides='fee = "0.50"')
    plant = market.newcomer("Plant")
    accepted(
        plant,
        offer(*((n, price, "8") for n, price in enumerate(("-20", "100", "100.01", "300"), 1)), minutes=15),
    )
    accepted(market.trader, offer((1, "500", "5"), (1, "1", "2"), side="buy"))
    assert market.trader.call(ListConfirmations(DAY)) == []
    market.go_to("results")
    return market, plant


def test_an_hourly_step_is_confirmed_once_and_settles_at_the_prices_of_its_quarters(two_desks):
    market, plant = two_desks
    (trade,) = market.trader.call(ListConfirmations(DAY))
    assert (trade.type, trade.first, trade.last, trade.quantity) == ("SHB", 1, 4, 5)
    assert (trade.price, trade.value, [pair.filled for pair in trade.pairs]) == (
        120,
        Decimal("600.0125"),
        [5, 0],
    )
    note = market.trader.call(GetSettlementNote(DAY)).settlement
    assert [line.value for line in note.lines] == [-25, 125, Decimal("125.0125"), 375]
    assert (note.fees, note.vat, note.net) == (Decimal("2.50"), Decimal("-126.53"), Decimal("-729.04"))
    (sold,) = plant.call(GetStatement(date(2026, 6, 30)))
    assert (sold.settlement.value(Side.SELL, negative=True), sold.settlement.net) == (-25, Decimal("722.98"))


def test_the_aggregate_curves_are_cumulative(two_desks):
    curves = two_desks[0].trader.call(GetCurves(DAY, 2))
    assert [(point.price, point.total) for point in curves.demand] == [(500, 5), (1, 7)]
    assert ([(point.price, point.total) for point in curves.supply], curves.price) == ([(100, 8)], 100)


def test_objections_are_taken_for_twenty_minutes_and_a_correction_is_a_new_version(two_desks):
    market, plant = two_desks
    (trade,) = market.trader.call(ListConfirmations(DAY))
    market.wall.now = market.at("13:24:59")
    objection = market.trader.call(FileObjection(trade.id, "We bid 4"))
    assert market.trader.call(GetSettlementNote(DAY)).contested == (trade.id,)
    with pytest.raises(Refusal, match="still awaiting"):
        market.trader.call(FileObjection(trade.id, "Again"))
    market.wall.now = market.at("13:25")
    with pytest.raises(Refusal, match="ended at"):
        plant.call(FileObjection(plant.call(ListConfirmations(DAY))[0].id, "Late"))
    with pytest.raises(Refusal, match="0 to 7"):
        market.operator.call(DecideObjection(objection.id, True, "Yes", Decimal(8)))
    assert market.trader.call(ListObjections())[0].status == "open"
    market.operator.call(DecideObjection(objection.id, True, "Yes", Decimal(4)))
    every = market.trader.call(ListConfirmations(DAY, all_versions=True))
    assert [(c.id, c.version, c.quantity) for c in every] == [(trade.id, 1, 5), (trade.id, 2, 4)]
    assert market.trader.call(GetSettlementNote(DAY)).settlement.energy(Side.BUY) == 4


def test_the_simulated_operator_answers_what_is_left_open(market):
    accepted(market.trader, offer((12, "-500", "1")))
    market.go_to("results")
    market.trader.call(FileObjection(market.trader.call(ListConfirmations(DAY))[0].id, "Why?"))
    market.go_to("notifications")
    (objection,) = market.trader.call(ListObjections())
    assert (objection.status, str(objection.answer)[:9]) == ("rejected", "Simulated")


def test_rejected_blocks_are_on_the_trail_with_their_codes(open_market):
    market = open_market("md", practice=False)
    night = range(1, 7)
    accepted(
        market.newcomer("Buyer"),
        offer(*((n, p, q) for n in night for p, q in (("200", "15"), ("20", "50"))), side="buy"),
    )
    blocks = [
        ("big", "Bloc_Noapte", "50", "20"),
        ("dear", "Bloc_Noapte", "900", "9"),
        ("child", "Bloc_Noapte", "1", "1", "dear"),
    ]
    accepted(market.trader, offer(*((n, "100", "50") for n in night), blocks=blocks))
    market.go_to("results")
    entries = market.trader.call(ListAudit(action=Action.BLOCK_REJECTED))
    assert {entry.details["block"]: entry.details["code"] for entry in entries} == {"big": "1", "child": "2"}


@pytest.mark.parametrize("whole_offer", [False, True])
def test_moldovas_operator_can_annul_and_clear_again(open_market, whole_offer):
    market = open_market("md", practice=False)
    buyer = market.newcomer("Buyer")
    accepted(buyer, offer((1, "5000", "10"), (2, "5000", "10"), side="buy"))
    accepted(market.newcomer("Plant"), offer((1, "2000", "50"), (2, "2000", "50")))
    accepted(market.trader, offer((1, "2", "100"), (2, "1900", "1")))
    market.wall.now = market.at("13:30")
    slip = market.trader.call(ListConfirmations(DAY))[0]
    target = {"offer_id": slip.offer_id} if whole_offer else {"confirmation": slip.id}
    market.operator.call(ClearAgain(DAY, "A slipped decimal", **target))
    assert [c.quantity for c in market.trader.call(ListConfirmations(DAY))] == [0, 0 if whole_offer else 1]
    first, second = buyer.call(ListConfirmations(DAY))
    assert [(c.version, c.price) for c in (first, second)] == [(2, 2000), (1, 2000)]
    assert market.operator.call(GetDayBalance(DAY)).total == 0
    assert buyer.call(FileObjection(first.id, "The window is open again")).status == "open"


def test_in_romania_a_result_is_final(two_desks):
    market, _ = two_desks
    with pytest.raises(Refusal, match="final"):
        market.operator.call(ClearAgain(DAY, "No", market.trader.call(ListOffers())[0].id))


@EMBEDDED
@EVERY_MARKET
@pytest.mark.parametrize("day", [date(2026, 1, 14), SHORT_DAY, DAY, LONG_DAY], ids=str)
def test_simulated_days_have_a_solar_dip_and_an_evening_peak(open_market, code, day):
    market = open_market(code, day)
    market.go_to("results")
    profile, results = market.profile, market.trader.call(GetResults(day))
    home, intervals = results.zones[profile.zone], profile.day(day).intervals(profile.base_minutes)

    def around(start, stop):
        return mean(
            p for p, i in zip(home.prices, intervals, strict=True) if start <= i.clock_start / 60 < stop
        )

    assert around(11, 14) < around(1, 5) < around(18, 21)
    assert 0.5 < mean(home.prices) / profile.practice.price_level < 1.5
    assert 0.7 < mean(home.volumes) / profile.practice.demand < 1.3
    assert list(results.zones) == {"ro": ["RO", "HU", "BG", "AT"], "md": ["MD"]}[profile.code]
    assert all(
        "Simulated" in p.registration.name for p in market.operator.call(ListParticipants()) if p.simulated
    )


@EMBEDDED
def test_a_rehearsal_repeats_and_its_simulated_offers_are_lawful(open_market):
    markets = [open_market(), open_market()]
    for market in markets:
        market.go_to("results")
    assert markets[0].trader.call(GetResults(DAY)).zones == markets[1].trader.call(GetResults(DAY)).zones
    assert [check_offer(bids, TERMS) for _, bids in day_ahead.offers(TERMS.profile, DAY, TERMS.scale)] == [
        []
    ] * 29


def test_clearing_again_keeps_unrelated_corrections_and_time_priority_and_renumbers_notifications(
    open_market,
):
    market = open_market("md", practice=False)
    rival = market.newcomer("Rival")
    accepted(market.newcomer("Buyer"), offer((1, "900", "0.003"), (2, "900", "7"), side="buy"))
    accepted(market.trader, offer((1, "500", "1"), (2, "5", "7")))
    accepted(rival, offer((1, "500", "1"), (2, "600", "7")))
    market.go_to("results")
    odd, slip = market.trader.call(ListConfirmations(DAY))
    market.operator.call(
        DecideObjection(
            market.trader.call(FileObjection(odd.id, "Price")).id, True, "Yes", price=Decimal(800)
        )
    )
    market.go_to("notifications")
    market.operator.call(ClearAgain(DAY, "A slip", confirmation=slip.id))
    kept = market.trader.call(ListConfirmations(DAY))[0]
    assert (kept.quantity, kept.price) == (Decimal("0.002"), 800)
    assert [entry.version for entry in rival.call(ListFiles(DAY)) if entry.kind == "notification"] == [2]
