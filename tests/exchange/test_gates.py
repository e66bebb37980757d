from collections import Counter
from datetime import timedelta
from decimal import Decimal

import pytest

from terminal.exchange.api.actions import Action
from terminal.exchange.api.clock import AdvanceClock, GetOverview
from terminal.exchange.api.day_ahead.capacities import ListCapacities, SetCapacity
from terminal.exchange.api.day_ahead.gates import GetTimetable, MoveGate, NoticeCode, PostNotice
from terminal.exchange.api.day_ahead.results import DeclarePrices, GetResults, ListConfirmations
from terminal.exchange.api.files import GetFile
from terminal.exchange.api.interface import Refusal, Unreachable
from terminal.exchange.api.objections import FileObjection
from terminal.exchange.api.trail import ListAudit
from terminal.market.calendar import ONE_DAY
from terminal.market.timetable import Milestone
from terminal.matching.day_ahead.book import ClearingFailed
from terminal.text import Message
from tests.support.market import DAY, LONG_DAY, accepted, offer, send

SELL = offer((12, "0", "5"))


def times(market):
    plan = market.trader.call(GetTimetable(market.day))
    return {
        milestone: f"{time.astimezone(market.profile.clock):%H:%M}" for milestone, time in plan.times.items()
    }


def happened(desk, action):
    return [entry.details["day"] for entry in reversed(desk.call(ListAudit(action=action)))]


def test_the_practice_clock_stops_at_each_gate_and_never_goes_back(market):
    stops = [market.trader.call(AdvanceClock()) for _ in range(5)]
    assert stops == [*map(market.at, ("12:00", "13:05", "13:25", "14:30")), market.at("08:00", days_later=1)]
    assert market.trader.call(AdvanceClock(Milestone.RESULTS, DAY)) == stops[-1]


def test_the_real_clock_cannot_be_moved(open_market):
    with pytest.raises(Refusal, match="real clock"):
        open_market(practice=False).trader.call(AdvanceClock())


def test_gates_that_fell_due_meanwhile_run_in_order_and_once(open_market):
    market = open_market(practice=False, rate="5")
    market.wall.now = market.at("15:00", days_later=2)
    market.operator.call(GetOverview())
    entries = market.trader.call(ListAudit())[::-1]
    assert [entry.time for entry in entries] == sorted(entry.time for entry in entries)
    assert happened(market.trader, Action.GATE_CLOSED) == ["2026-06-18", "2026-06-19", "2026-06-20"]
    assert happened(market.trader, Action.AUCTION_LAPSED) == ["2026-06-18", "2026-06-19"]
    assert happened(market.trader, Action.RESULTS_PUBLISHED) == ["2026-06-20"]


@pytest.mark.parametrize("setting", ["embedded"])
def test_a_long_jump_still_clears_the_days_with_real_offers(open_market):
    market = open_market("md")
    accepted(market.trader, SELL)
    market.go_to("results", DAY + 200 * ONE_DAY)
    assert len(market.trader.call(ListConfirmations(DAY))) == 1
    assert market.trader.call(GetResults(DAY + 100 * ONE_DAY)) is None
    assert market.trader.call(GetResults(DAY + 200 * ONE_DAY))


@pytest.mark.parametrize(("bid", "closes"), [(False, "12:30"), (True, "12:00")])
def test_moldovas_gate_stays_open_once_if_no_offer_came(open_market, bid, closes):
    market = open_market("md", practice=False)
    if bid:
        accepted(market.trader, SELL)
    market.wall.now = market.at("12:45")
    assert times(market)["close"] == closes
    assert happened(market.trader, Action.GATE_CLOSED) == ["2026-06-18"]


def test_reopening_lets_offers_in_and_pushes_later_gates_back(market):
    market.go_to("close")
    plan = market.operator.call(MoveGate(DAY, Milestone.CLOSE, market.at("14:20")))
    assert [times(market)[name] for name in ("results", "objections", "notifications")] == [
        "14:25",
        "14:45",
        "14:45",
    ]
    assert [str(gate.name) for gate in plan.gates() if not gate.changed] == [
        "Early submission",
        "ATC submission",
        "ATC publication",
    ]
    accepted(market.trader, SELL)
    market.go_to("results")
    assert len(market.trader.call(ListConfirmations(DAY))) == 1
    with pytest.raises(Refusal, match="is over"):
        market.operator.call(MoveGate(DAY, Milestone.CLOSE, market.at("15:00")))


@pytest.mark.parametrize(
    ("code", "borders", "cut", "close", "notifications"),
    [
        (NoticeCode.DELAY, (), 0, "12:00", "14:30"),
        (NoticeCode.PARTIAL_RISK, ("HU",), 0, "12:00", "14:30"),
        (NoticeCode.FULL_RISK, (), 0, "12:00", "15:00"),
        (NoticeCode.PARTIAL, ("HU",), 2, "12:15", "14:30"),
        (NoticeCode.FULL, (), 4, "12:15", "15:30"),
        (NoticeCode.PARTIAL_KNOWN, ("BG",), 2, "12:00", "14:30"),
        (NoticeCode.FULL_KNOWN, (), 4, "12:00", "14:30"),
        (NoticeCode.LINK_RISK, ("BG",), 0, "12:00", "14:30"),
        (NoticeCode.LINK_LOST, ("BG",), 2, "12:00", "14:30"),
    ],
)
def test_each_notice_does_what_its_code_says(market, code, borders, cut, close, notifications):
    market.go_to("close")
    market.operator.call(PostNotice(DAY, code, "", borders))
    assert sum(not any(link.megawatts) for link in market.trader.call(ListCapacities(DAY))) == cut
    assert (times(market)["close"], times(market)["notifications"]) == (close, notifications)
    assert send(market.trader, SELL).valid == (close != "12:00")
    assert code in str(market.trader.call(ListAudit(action=Action.NOTICE))[0].message)


def test_capacities_are_hidden_until_published_and_bound_the_flows(market):
    market.operator.call(SetCapacity(DAY, "RO", "HU", (Decimal("3.5"),) * 96))
    assert market.trader.call(ListCapacities(DAY)) == []
    market.go_to("results")
    flows = {(flow.source, flow.target): flow.megawatts for flow in market.trader.call(GetResults(DAY)).flows}
    assert max(flows["RO", "HU"]) == Decimal("3.5")


def break_the_solver(monkeypatch):
    def fail(book):
        raise ClearingFailed(Message("The verifier refused the result."))

    monkeypatch.setattr("terminal.matching.day_ahead.auction.clear", fail)


def test_a_failed_clearing_publishes_nothing_tells_the_operator_and_can_be_run_again(market, monkeypatch):
    accepted(market.trader, SELL)
    with monkeypatch.context() as patch:
        break_the_solver(patch)
        market.go_to("results")
    assert (market.trader.call(GetResults(DAY)), market.trader.call(ListConfirmations(DAY))) == (None, [])
    assert "verifier refused" in str(market.operator.call(ListAudit())[0].message)
    market.operator.call(MoveGate(DAY, Milestone.RESULTS, market.at("13:30")))
    market.go_to("notifications")
    assert len(market.trader.call(ListConfirmations(DAY))) == 1
    assert happened(market.trader, Action.NOTIFICATIONS_ISSUED) == ["2026-06-18"]


def test_if_clearing_cannot_run_the_last_like_days_prices_are_declared(open_market, monkeypatch):
    market = open_market("md", day=LONG_DAY - ONE_DAY)
    market.go_to("open", LONG_DAY)
    accepted(market.trader, offer((12, "0", "5"), day=LONG_DAY))
    with pytest.raises(Refusal, match="has failed"):
        market.operator.call(DeclarePrices(LONG_DAY))
    break_the_solver(monkeypatch)
    market.go_to("results", LONG_DAY)
    market.operator.call(DeclarePrices(LONG_DAY))
    saturday, sunday = (
        market.trader.call(GetResults(day)).zones["MD"].prices for day in (market.day, LONG_DAY)
    )
    assert sunday == saturday[:4] + saturday[3:]
    assert market.trader.call(ListConfirmations(LONG_DAY)) == []
    assert market.trader.call(GetOverview()).next_stop.time == market.at("13:20") + timedelta(days=1)


def test_a_crash_during_publication_leaves_nothing_and_the_next_start_publishes_once(market, monkeypatch):
    accepted(market.trader, SELL)
    with monkeypatch.context() as patch:
        patch.setattr("terminal.exchange.embedded.settlement.update_obligation", lambda *_: 1 / 0)
        with pytest.raises((ZeroDivisionError, Unreachable)):
            market.go_to("results")
    desk = market.sign_in(market.trader.signer.certificate)
    assert len(desk.call(ListConfirmations(DAY))) == 1
    assert Counter(entry.action for entry in desk.call(ListAudit()))[Action.RESULTS_PUBLISHED] == 1


def test_offers_for_a_day_that_never_cleared_stop_consuming_the_guarantee(open_market, monkeypatch):
    market = open_market("md", practice=False, guarantee="1200")
    accepted(market.trader, offer((1, "1000", "1"), side="buy"))
    break_the_solver(monkeypatch)
    market.go_to("results")
    assert market.trader.call(GetOverview()).free_guarantee == 0
    market.wall.now = market.at("00:00", days_later=1)
    assert market.trader.call(GetOverview()).free_guarantee == 1000


def test_reopening_objections_leaves_the_notifications_issued(open_market):
    market = open_market("md")
    market.go_to("notifications")
    market.operator.call(MoveGate(DAY, Milestone.OBJECTIONS, market.at("18:00")))
    assert market.trader.call(GetFile(DAY, f"notification_{DAY}.xml"))
    market.go_to("open", DAY + ONE_DAY)
    assert happened(market.trader, Action.NOTIFICATIONS_ISSUED) == ["2026-06-18"]


def test_an_extended_gate_outlasts_moldovas_trading_hours(open_market):
    market = open_market("md", practice=False)
    market.operator.call(MoveGate(DAY, Milestone.CLOSE, market.at("17:00")))
    market.wall.now = market.at("16:10")
    assert [send(market.trader, offer((1, "1", "1"), day=day)).valid for day in (DAY, DAY + ONE_DAY)] == [
        True,
        False,
    ]


def test_results_after_an_outage_bear_their_true_time_and_leave_the_whole_time_for_objections(open_market):
    market = open_market(practice=False, rate="5")
    accepted(market.trader, SELL)
    accepted(market.newcomer("Buyer"), offer((12, "10", "5"), side="buy"))
    market.wall.now = market.at("13:40")
    (trade,) = market.trader.call(ListConfirmations(DAY))
    assert trade.issued == market.trader.call(GetResults(DAY)).published == market.at("13:40")
    assert (times(market)["results"], times(market)["objections"]) == ("13:40", "14:00")
    market.wall.now = market.at("13:59")
    assert market.trader.call(FileObjection(trade.id, "In time")).status == "open"


def test_results_that_a_running_server_gives_a_moment_late_move_no_gate(open_market):
    market = open_market(practice=False, rate="5")
    market.wall.now = market.at("13:05:02")
    assert market.trader.call(GetResults(DAY)).published == market.at("13:05")
    assert happened(market.trader, Action.GATE_MOVED) == []


def test_an_outage_that_lasts_into_delivery_makes_no_trades(open_market):
    market = open_market(practice=False, rate="5", guarantee="1210")
    accepted(market.newcomer("Seller"), SELL)
    accepted(market.trader, offer((12, "200", "5"), side="buy"))
    market.wall.now = market.at("00:00", 1)
    assert (market.trader.call(GetResults(DAY)), market.trader.call(GetOverview()).free_guarantee) == (
        None,
        1000,
    )
    assert happened(market.trader, Action.AUCTION_LAPSED) == [str(DAY)]


def test_no_move_or_notice_puts_the_results_inside_delivery(open_market):
    market = open_market(practice=False, rate="5")
    for time in ("23:59", "23:55"):
        with pytest.raises(Refusal, match="during delivery"):
            market.operator.call(MoveGate(DAY, Milestone.CLOSE, market.at(time)))
    market.operator.call(MoveGate(DAY, Milestone.CLOSE, market.at("23:54")))
    market.wall.now = market.at("23:50")
    with pytest.raises(Refusal, match="during delivery"):
        market.operator.call(PostNotice(DAY, NoticeCode.FULL))
    assert (times(market)["close"], times(market)["results"]) == ("23:54", "23:59")
