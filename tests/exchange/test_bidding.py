from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

import pytest

from terminal.auth.keys import Purpose
from terminal.errors import UserError
from terminal.exchange.api.clock import GetOverview, ResetRehearsal
from terminal.exchange.api.day_ahead.offers import (
    CancelLastHour,
    CancelOffers,
    DefineBlock,
    DeleteBlockDefinition,
    GetOffer,
    ListBlockDefinitions,
    ListOffers,
    SubmitOffer,
)
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.money import (
    GetGuarantee,
    ListRates,
    LodgedGuarantee,
    LodgeGuarantee,
    RecordPayment,
    SetRate,
)
from terminal.exchange.api.participants import Registration, SetStanding, Standing, UpdateParticipant
from terminal.exchange.api.trail import ListAudit, ListLog, VerifyAudit
from terminal.market.blocks import BlockDefinition, ClockSpan
from terminal.market.calendar import ONE_DAY
from terminal.market.offer import Side
from terminal.xml.offer_writer import write_offer
from tests.support.market import DAY, EIC, accepted, offer, rules, send

SELL = offer((1, "100", "5"))


def buy(lei, day=DAY, minutes=60):
    return offer((1, lei, str(60 // minutes)), side="buy", day=day, minutes=minutes)


def versions(desk):
    return [(v.key.side, v.key.minutes, v.version, v.status) for v in reversed(desk.call(ListOffers()))]


def document(market, bids, sender=EIC, version=1):
    return write_offer(bids, market.profile, sender=sender, version=version, created=market.wall.now)


def update(market, **details):
    market.operator.call(UpdateParticipant(Registration(EIC, "Solar", **{"brp": EIC} | details)))


def test_a_version_replaces_its_own_side_and_resolution_and_every_one_is_kept(market):
    desk = market.trader
    for bids in (SELL, replace(SELL, minutes=15), buy("10"), offer((2, "7", "1"))):
        accepted(desk, bids)
    desk.call(CancelOffers(DAY, Side.SELL, 60))
    assert accepted(desk, SELL).version == 3
    assert versions(desk) == [
        ("sell", 60, 1, "replaced"),
        ("sell", 15, 1, "active"),
        ("buy", 60, 1, "active"),
        ("sell", 60, 2, "cancelled"),
        ("sell", 60, 3, "active"),
    ]


def test_a_refused_version_changes_nothing_and_goes_to_the_technical_log(market):
    desk = market.trader
    desk.submit(SELL, 7)
    trail = desk.call(ListAudit())
    assert rules(desk.submit(offer((1, "5", "0.55")), 7).problems) == ["decimals", "stale-version"]
    (standing,) = desk.call(ListOffers())
    assert (standing.version, desk.call(GetOffer(standing.id)).offer) == (7, SELL)
    assert desk.call(ListAudit()) == trail
    assert "too many decimals" in str(desk.call(ListLog())[0].details[1])


def test_checking_a_file_keeps_nothing(market):
    assert market.trader.check_file(document(market, SELL)).valid
    assert versions(market.trader) == []


def test_a_retried_command_takes_effect_once(market):
    desk, content = market.trader, document(market, SELL)
    submit, cancel = (
        SubmitOffer(content, desk.signer.sign(Purpose.OFFER, content)),
        CancelOffers(DAY, Side.SELL),
    )
    assert desk.call(submit) == desk.call(submit)
    cancelled = desk.call(cancel)
    accepted(desk, SELL)
    assert desk.call(cancel) == cancelled
    assert versions(desk) == [("sell", 60, 1, "cancelled"), ("sell", 60, 2, "active")]


def test_a_file_in_another_participants_name_is_refused_but_a_mere_label_is_not(market):
    assert rules(market.trader.submit_file(document(market, SELL, "30XROOPCOM-----C")).problems) == [
        "not-entitled"
    ]
    answer = market.trader.submit_file(document(market, SELL, "A_PARTY_ID001"))
    assert (answer.version, rules(answer.warnings)) == (1, ["sender"])
    assert "not a valid EIC" in str(market.trader.call(ListAudit())[0].message)


def test_the_gate_is_open_for_six_days_and_closed_from_its_closing_instant(open_market):
    market = open_market(practice=False, rate="5")
    assert [send(market.trader, replace(SELL, day=DAY + n * ONE_DAY)).valid for n in (-1, 5, 6)] == [
        False,
        True,
        False,
    ]
    market.wall.now = market.at("11:59:59")
    accepted(market.trader, SELL)
    market.wall.now = market.at("12:00")
    assert rules(send(market.trader, SELL).problems) == ["gate-closed"]
    with pytest.raises(Refusal, match="closed at 2026-06-17 12:00 CET"):
        market.trader.call(CancelOffers(DAY, Side.SELL))


@pytest.mark.parametrize(
    ("time", "taken"), [("07:59", False), ("08:00", True), ("15:59", True), ("16:00", False)]
)
def test_moldova_takes_offers_in_trading_hours(open_market, time, taken):
    market = open_market("md", practice=False)
    market.wall.now = market.at(time, days_later=1)
    assert send(market.trader, replace(SELL, day=DAY + 3 * ONE_DAY)).valid == taken


def test_a_day_takes_offers_only_once_it_has_a_rate(open_market):
    market = open_market(practice=False)
    assert rules(send(market.trader, SELL).problems) == ["no-rate"]
    market.operator.call(SetRate(date(2026, 6, 16), Decimal("5.0937")))
    assert next(r.scale.high for r in market.trader.call(ListRates()) if r.day == DAY) == Decimal("20374.80")
    accepted(market.trader, offer((1, "20374.80", "1")))
    market.go_to("results")
    with pytest.raises(Refusal, match="auction is over"):
        market.operator.call(SetRate(date(2026, 6, 16), Decimal("5")))


def test_the_guarantee_covers_all_open_days_and_a_new_version_releases_the_old(open_market):
    desk = open_market(guarantee="1210").trader  # 1000 without VAT
    accepted(desk, buy("600"))
    assert rules(send(desk, buy("400.01", DAY + ONE_DAY)).problems) == ["guarantee"]
    accepted(desk, buy("400", DAY + ONE_DAY, 15))
    assert rules(send(desk, offer((1, "-0.01", "0.1"))).problems) == ["guarantee"]
    accepted(desk, buy("600"))
    desk.call(CancelOffers(DAY, Side.BUY))
    assert desk.call(GetOverview()).free_guarantee == 600


def test_racing_offers_never_overdraw_the_guarantee(open_market):
    market = open_market(guarantee="1210")
    desks = [market.sign_in(market.trader.signer.certificate) for _ in range(6)]
    with ThreadPoolExecutor(6) as pool:
        answers = pool.map(lambda n: send(desks[n], buy("400", DAY + n * ONE_DAY)), range(6))
    assert sum(answer.valid for answer in answers) == 2


def test_of_two_dated_guarantees_the_later_entry_counts(market):
    today = DAY - ONE_DAY
    for amount, first, last in (
        ("121", today, DAY),
        ("242", today, today),
        ("363", DAY + ONE_DAY, DAY + ONE_DAY),
    ):
        market.operator.call(LodgeGuarantee(EIC, LodgedGuarantee(Decimal(amount), first, last)))
    assert market.trader.call(GetGuarantee()).free == 200
    market.go_to("open", DAY + ONE_DAY)
    assert market.trader.call(GetGuarantee()).free == 100


def test_after_clearing_the_debt_takes_the_offers_place_until_it_is_paid(open_market):
    market = open_market(practice=False, rate="5", guarantee="12100")
    accepted(market.newcomer("Plant"), offer((1, "100", "50")))
    accepted(market.trader, offer((1, "900", "10"), side="buy"))
    market.go_to("close")
    assert market.trader.call(GetGuarantee()).free == 1000
    market.go_to("results")
    assert market.trader.call(GetGuarantee()).free == 9000
    market.operator.call(RecordPayment(EIC, DAY, Decimal(605)))
    assert market.trader.call(GetGuarantee()).free == 9500
    with pytest.raises(Refusal, match=r"at most 605\.00"):
        market.operator.call(RecordPayment(EIC, DAY, Decimal(606)))


def test_block_limits_count_over_all_of_the_days_offers(market):
    blocks = [(f"b{n}", "Bloc_Baza", "0", "1") for n in range(60)]
    accepted(market.trader, offer(blocks=blocks))
    accepted(market.trader, offer(blocks=blocks))
    assert rules(send(market.trader, offer(side="buy", minutes=15, blocks=blocks[:41])).problems) == [
        "block-count"
    ]


def test_an_offer_keeps_its_hours_when_its_definition_goes(market):
    desk, evening = market.trader, BlockDefinition("Evening", ClockSpan.parse("17-21"))
    definition_id = desk.call(DefineBlock(evening))
    accepted(desk, bids := offer(blocks=[("a", "Evening", "0", "1")]))
    desk.call(DeleteBlockDefinition(definition_id))
    assert desk.call(GetOffer(desk.call(ListOffers())[0].id)).definitions == (evening,)
    assert rules(send(desk, bids).problems) == ["unknown-block"]


@pytest.mark.parametrize(
    ("name", "span", "words"),
    [
        ("bloc_baza", "1-5", "system block"),
        (" ", "1-5", "empty"),
        ("Mine", "1:00-1:15", "at least 2"),
        ("x" * 36, "1-5", "over 35"),
    ],
)
def test_a_bad_definition_is_refused(market, name, span, words):
    with pytest.raises(Refusal, match=words):
        market.trader.call(DefineBlock(BlockDefinition(name, ClockSpan.parse(span))))


def test_only_the_owner_of_a_practice_exchange_edits_system_blocks(market):
    stored = market.trader.call(ListBlockDefinitions())[1]
    change = DefineBlock(replace(stored.definition, span=ClockSpan.parse("6-22")), stored.id)
    newcomer = market.newcomer("Other")
    with pytest.raises(Refusal, match="Only the operator"):
        newcomer.call(change)
    market.trader.call(change)
    assert str(newcomer.call(ListBlockDefinitions())[1].definition.span) == "06:00–22:00"


@pytest.mark.parametrize(
    "details", [{"brp": None}, {"brp_until": DAY - ONE_DAY}, {"licence_until": DAY - ONE_DAY}]
)
def test_bidding_needs_a_licence_and_a_brp(market, details):
    update(market, **details)
    assert rules(send(market.trader, SELL).problems) == ["not-entitled"]


def test_suspension_cancels_offers_and_bars_new_ones(market):
    accepted(market.trader, SELL)
    market.operator.call(SetStanding(EIC, Standing.SUSPENDED, "unpaid"))
    assert versions(market.trader) == [("sell", 60, 1, "cancelled")]
    assert rules(send(market.trader, SELL).problems) == ["not-entitled"]
    market.operator.call(SetStanding(EIC, Standing.ACTIVE, "paid"))
    accepted(market.trader, SELL)


def test_without_a_brp_for_the_next_day_the_last_hour_goes_with_its_blocks_and_their_children(market):
    blocks = [
        ("day", "Bloc_Baza", "1", "1"),
        ("child", "Bloc_Varf", "1", "1", "day"),
        ("free", "Bloc_Varf", "1", "1"),
    ]
    accepted(market.trader, bids := offer((92, "1", "1"), (93, "1", "1"), minutes=15, blocks=blocks))
    update(market, brp_until=DAY)
    assert rules(send(market.trader, bids).problems) == ["not-entitled"] * 2
    market.operator.call(CancelLastHour(DAY, EIC))
    remainder = market.trader.call(GetOffer(market.trader.call(ListOffers())[0].id)).offer
    assert remainder == offer((92, "1", "1"), minutes=15, blocks=blocks[2:])


def test_a_small_moldovan_priority_producer(open_market):
    market = open_market("md")
    update(
        market, installed_capacity=Decimal("4.5"), priority_production=True, licence_until=date(2020, 1, 1)
    )
    assert rules(send(market.trader, offer((1, "0", "4.501"), (2, "1", "1"))).problems) == [
        "price-scale",
        "volume-limit",
    ]
    accepted(market.trader, offer((1, "0", "4.5")))


def test_the_operator_enters_and_cancels_on_request_and_the_trail_names_both(market):
    assert market.operator.submit_file(document(market, SELL), participant=EIC).valid
    accepted(market.trader, replace(SELL, minutes=30))
    assert len(market.operator.call(CancelOffers(DAY, Side.SELL, participant=EIC))) == 2
    done = [e for e in market.trader.call(ListAudit()) if "by the operator for Solar" in str(e.message)]
    assert [(e.user, e.action) for e in done] == [("Operator", "offer-cancelled")] * 2 + [
        ("Operator", "offer-submitted")
    ]


def test_starting_over_keeps_definitions_and_the_trail(market):
    desk = market.trader
    desk.call(DefineBlock(BlockDefinition("Evening", ClockSpan.parse("17-21"))))
    accepted(desk, SELL)
    market.go_to("notifications")
    with pytest.raises(Refusal, match="owner"):
        market.newcomer("Other").call(ResetRehearsal(market.at("09:00")))
    desk.call(ResetRehearsal(market.at("09:00")))
    assert (versions(desk), len(desk.call(ListBlockDefinitions()))) == ([], 4)
    assert accepted(desk, SELL).version == 1
    assert desk.call(VerifyAudit()).broken_at is None
    assert desk.call(GetOverview()).next_closure.time == market.at("09:00") + timedelta(hours=3)


def test_an_offer_in_advance_needs_a_guarantee_that_lasts_until_its_trading_day(open_market):
    market = open_market(guarantee="0")
    market.operator.call(LodgeGuarantee(EIC, LodgedGuarantee(Decimal(1210), DAY - ONE_DAY, DAY)))
    assert [send(market.trader, buy("10", DAY + n * ONE_DAY)).valid for n in (1, 2)] == [True, False]


def test_with_approval_required_an_offer_counts_only_once_a_second_trader_agrees(open_market):
    market = open_market(guarantee="1210")
    first, second = market.trader, market.colleague("Ana")
    accepted(first, buy("100"))
    update(market, needs_approval=True)
    assert accepted(first, buy("900")).awaits_approval
    assert (versions(first)[0][3], first.call(GetOverview()).free_guarantee) == ("active", 900)
    accepted(first, buy("500", minutes=30))
    small, large = first.call(ListOffers())[:2]
    with pytest.raises(Refusal, match="Another trader"):
        first.approve(large)
    assert second.approve(large).receipt.verified().user == "Ana"
    assert rules(second.approve(small).problems) == ["guarantee"]
    assert [status for *_, status in versions(first)] == ["replaced", "active", "pending"]
    market.go_to("close")
    assert "gate-closed" in rules(second.approve(small).problems)


@pytest.mark.parametrize(
    "request_",
    [
        SetRate(DAY, Decimal("NaN")),
        SetRate(DAY, Decimal("1e9999")),
        SetRate(date.max, Decimal(5)),
        GetOffer(2**70),
        ListAudit(user="a\0"),
    ],
)
def test_a_value_that_means_nothing_is_refused(market, request_):
    with pytest.raises(UserError):
        market.operator.call(request_)
