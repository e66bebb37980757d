"""A class on a practice exchange: its enrolment, its clock, and the lecturer's console."""

import csv
from datetime import timedelta
from decimal import Decimal

import pytest

from terminal.auth.invitation import Invitation
from terminal.desk.classroom import enrol_class
from terminal.errors import UserError
from terminal.exchange.api.classroom import ListCompanyStates
from terminal.exchange.api.clock import (
    AdvanceClock,
    GetOverview,
    LetTimePass,
    PauseClock,
    ResetRehearsal,
    RunClock,
)
from terminal.exchange.api.continuous.orders import GetBoard
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.money import GetGuarantee, GetSettlementNote
from terminal.exchange.api.participants import ListCertificates, ListParticipants
from terminal.exchange.embedded import timekeeper
from terminal.market.parties import is_eic
from terminal.market.roster import Student
from terminal.market.settlement import Segment
from tests.support.intraday import entered, quote, with_share
from tests.support.market import DAY, accepted, offer, told
from tests.support.watching import Watcher

ADDRESS = "https://lectern:8443"
CLASS = [
    Student("Ana Pop", "Energie Verde Nord"),
    Student("Ion Țurcanu", "energie verde  nord", Decimal(500)),
    Student("Ana Pop", "Energie Verde Nord-Est"),
    Student("Олег", "Ветер"),
]


@pytest.mark.parametrize("setting", ["served"])
def test_a_roster_becomes_companies_codes_files_and_pins_and_a_second_run_adds_only_newcomers(
    market, tmp_path
):
    enrolled = enrol_class(market.operator, CLASS[:3], ADDRESS, tmp_path)
    rows = list(csv.DictReader(enrolled.pin_list.open(encoding="utf-8-sig")))
    assert [row["Connection file"] for row in rows] == [
        "pzu-ana-pop.pzu",
        "pzu-ion-turcanu.pzu",
        "pzu-ana-pop-2.pzu",
    ]
    for row in rows:
        invitation = Invitation.read(tmp_path / "connections" / row["Connection file"])
        holder = invitation.unlock(row["PIN"]).certificate
        assert (invitation.address, holder.holder, holder.company) == (ADDRESS, row["Name"], row["Company"])
    team, _, rivals = codes = [row["EIC"] for row in rows]
    assert (all(map(is_eic, codes)), codes[1], len(set(codes))) == (True, team, 2)
    lodged = [market.operator.call(GetGuarantee(eic)).lodged for eic in (team, rivals)]
    assert lodged == [500, market.profile.practice.guarantee]

    again = enrol_class(market.operator, CLASS, ADDRESS, tmp_path)
    assert [bool(handout.file) for handout in again.handouts] == [False, False, False, True]
    assert (again.pin_list.name, len(market.operator.call(ListParticipants()))) == ("pins-2.csv", 4)


@pytest.mark.parametrize("setting", ["postgresql"])
def test_a_failed_enrolment_leaves_nobody_half_enrolled(market, tmp_path):
    with pytest.raises(Refusal, match="own company"):
        enrol_class(market.operator, [*CLASS, Student("Eve", "SOLAR")], ADDRESS, tmp_path)
    assert len(market.operator.call(ListParticipants())) == 1
    (blocked := tmp_path / "a file").touch()
    with pytest.raises(UserError, match="Cannot save"):
        enrol_class(market.operator, CLASS, ADDRESS, blocked)
    assert sum(issued.revoked is None for issued in market.operator.call(ListCertificates())) == 2
    assert all(handout.file for handout in enrol_class(market.operator, CLASS, ADDRESS, tmp_path).handouts)


@pytest.mark.parametrize("setting", ["embedded"])
def test_only_the_owner_and_the_operator_move_the_clock(market):
    student, start = market.newcomer("Student"), market.trader.call(GetOverview()).now
    for command in (AdvanceClock(), LetTimePass(5), RunClock(1), PauseClock(), ResetRehearsal(start)):
        with pytest.raises(Refusal, match="Only the owner"):
            student.call(command)
    desks = (student, market.colleague("Onlooker", "viewer"), market.trader, market.operator)
    assert [desk.call(GetOverview()).runs_the_exchange for desk in desks] == [False, False, True, True]
    for speed in (0, 601):
        with pytest.raises(Refusal, match="1 to 600"):
            market.trader.call(RunClock(speed))
    assert student.call(GetOverview()).now == start


@pytest.mark.parametrize("setting", ["served"])
def test_a_running_clock_brings_gates_and_simulated_trades_until_it_is_paused(open_market, monkeypatch):
    monkeypatch.setattr(timekeeper, "_BEAT_SECONDS", 0.05)
    market = open_market("md")
    desk, now = market.trader, market.trader.call(LetTimePass(3 * 60 + 45))
    watcher = Watcher(market, desk)
    desk.call(RunClock(600))
    # A second is ten minutes, also where two processes tick. A computer that slept loses that time.
    for real_seconds, minutes in ((1, 10), (2, 20), (3600, 30)):
        market.wall.now += timedelta(seconds=real_seconds)
        now += timedelta(minutes=minutes)
        assert watcher.until(lambda push, now=now: push.clock and push.clock >= now).clock == now
    assert desk.call(GetOverview()).clock_speed == 600
    assert len(told(desk, "gate-closed")) == 1
    desk.call(PauseClock())
    market.wall.now += timedelta(seconds=2)
    overview = desk.call(GetOverview())
    assert (overview.now, overview.clock_speed) == (now, 0)
    assert any(hour.bids for hour in desk.call(GetBoard()).quotes)


@pytest.mark.parametrize("setting", ["embedded"])
def test_the_simulated_traders_trade_unasked_while_a_lone_clock_runs(open_market, monkeypatch):
    monkeypatch.setattr(timekeeper, "_BEAT_SECONDS", 0.05)
    market = open_market("md")
    watcher = Watcher(market, market.trader)
    market.trader.call(RunClock(600))
    market.wall.now += timedelta(seconds=1)
    assert watcher.until(lambda push: push.books)
    market.trader.call(ResetRehearsal(market.wall.now))
    assert market.trader.call(GetOverview()).clock_speed == 0


@pytest.mark.parametrize("setting", ["embedded", "postgresql"])
def test_the_console_shows_who_has_bid_and_each_companys_exposure_and_result(open_market):
    market = open_market("md", practice=False)
    buyer, idle = with_share(market.newcomer("Buyer")), market.newcomer("Idle")
    accepted(market.trader, offer((11, "100", "10")))
    accepted(buyer, offer((11, "300", "10"), side="buy"))

    def states(*names):
        return [
            tuple(getattr(s, name) for name in names) for s in market.operator.call(ListCompanyStates(DAY))
        ]

    assert states("sell_offers", "buy_offers", "exposure") == [(1, 0, 0), (0, 1, 3000), (0, 0, 0)]
    market.wall.now = market.at("13:00")
    market.trader.call(GetOverview())
    market.wall.now = market.at("19:00")
    entered(idle, "sell", "500", "3")
    entered(buyer, "buy", quote(buyer).asks[0].price, "1")
    notes = [buyer.call(GetSettlementNote(DAY, None, s)) for s in (Segment.DAY_AHEAD, Segment.INTRADAY)]
    owed, intraday = (-note.settlement.net for note in notes)
    assert states("net_sales", "active_orders") == [(10, 0), (-11, 0), (1, 1)]
    assert states("result", "total_result", "exposure")[1] == (-owed - intraday, -owed - intraday, owed + 500)
