"""The public reports appear at the rules' times, and only in aggregate."""

from datetime import date
from decimal import Decimal

import pytest

from terminal.errors import UserError
from terminal.exchange.api.clock import GetOverview, LetTimePass
from terminal.exchange.api.publication.reports import GetMarketReport, GetSystemReport
from terminal.exchange.api.publication.suspensions import SuspendMarkets
from tests.support.imbalance import wait_until
from tests.support.market import DAY, accepted, offer, told

JUNE, LAST_DAY = date(2026, 6, 1), date(2026, 6, 30)


def test_the_tsos_report_fills_in_section_by_section(open_market):
    day = LAST_DAY
    desk = open_market("md", day).trader

    def after(minutes):
        """How many hours of each section's first series are published."""
        desk.call(LetTimePass(minutes))
        sections = desk.call(GetSystemReport(day)).sections
        return {s.code: sum(v is not None for v in s.series[0].values) for s in sections if s.published}

    def prices(product):
        section = desk.call(GetSystemReport(day)).sections[4]
        return [
            v for series in section.series if product in series.code for v in series.values if v is not None
        ]

    assert after(9 * 60 - 1) == {}  # 16:59 on the day before
    assert after(1) == {"needs": 24, "reserves": 24}
    assert after(3 * 60 - 1) == {"needs": 24, "reserves": 24}
    assert after(1) == {"needs": 24, "reserves": 24, "schedules": 24}
    assert after(5 * 60 - 1) == {"needs": 24, "reserves": 24, "schedules": 24}
    assert after(23 * 60) == {"needs": 24, "reserves": 24, "schedules": 24, "activations": 23, "prices": 23}
    assert (len(prices("afrr")), prices("mfrr")) == (46, [])
    assert desk.call(GetSystemReport(day)).additional_cost is None
    assert set(after(1).items()) >= {("activations", 24), ("delivered", 24), ("imbalances", 24)}
    assert prices("mfrr")
    report = desk.call(GetSystemReport(day))
    assert report.additional_cost is not None
    assert "SIM" not in repr(report)


@pytest.mark.usefixtures("idle_days_passed_over")
def test_the_market_report_has_anonymous_shares_and_withholds_those_of_a_few(open_market):
    market = open_market("md", LAST_DAY, practice=False)
    sellers, buyer = (
        [market.trader, market.newcomer("Beta"), market.newcomer("Gama")],
        market.newcomer("Delta"),
    )
    for seller, megawatts in zip(sellers, ("3", "6", "1"), strict=True):
        accepted(seller, offer((1, "10", megawatts), (2, "10", megawatts), day=LAST_DAY))
    accepted(buyer, offer((1, "20", "10"), (2, "20", "10"), side="buy", day=LAST_DAY))
    market.go_to("results")
    assert buyer.call(GetOverview()).last_published

    wait_until(market, date(2026, 7, 13), "23:59")
    assert market.trader.call(GetMarketReport(DAY)).markets == ()
    named = market.operator.call(GetMarketReport(DAY)).markets[0]
    assert [share.company for share in (*named.sellers.shares, *named.buyers.shares)] == [
        "Beta",
        "Solar",
        "Gama",
        "Delta",
    ]

    wait_until(market, date(2026, 7, 14), "00:00")  # the tenth working day
    report = market.trader.call(GetMarketReport(JUNE))
    assert told(buyer, "market-report-published") == ["The exchange's report on 2026-06 is published."]
    day_ahead, *others = report.markets
    assert (day_ahead.volume, day_ahead.percent, day_ahead.participants) == (20, 100, 4)
    assert day_ahead.daily_volumes[-1] == 20
    assert [(s.percent, s.own, s.company) for s in day_ahead.sellers.shares] == [
        (60, False, ""),
        (30, True, ""),
        (10, False, ""),
    ]
    assert day_ahead.sellers.concentration == 3600 + 900 + 100
    assert (day_ahead.buyers.energy, day_ahead.buyers.shares, day_ahead.buyers.concentration) == (
        Decimal(20),
        (),
        None,
    )
    assert {other.market: other.volume for other in others} == {
        "intraday": 0,
        "schedules": 0,
        "procurement": 0,
    }
    assert (report.consumption, report.churn) == (None, None)


def test_romania_has_neither_report_and_no_suspension(market):
    for request in (GetMarketReport(JUNE), GetSystemReport(DAY), SuspendMarkets("7", "Frost")):
        with pytest.raises(UserError, match="Moldova's has"):
            market.operator.call(request)
