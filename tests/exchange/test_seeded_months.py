"""Whole months through the exchange, against totals that are worked out here from what was put in.

Energy flows in a month's last eight days, which have its clock change. A long run fills every day.
"""

import os
from collections import Counter
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from random import Random

import pytest

from terminal.exchange.api.day_ahead.results import GetResults
from terminal.exchange.api.documents import ListDocuments
from terminal.exchange.api.imbalance.metering import (
    EnterMeterValues,
    EnterReading,
    GetMeterTotals,
    RegisterNetwork,
    SupplierReading,
)
from terminal.exchange.api.imbalance.notifications import NotifiedExchange, SendNotification
from terminal.exchange.api.imbalance.responsibility import EndMembership
from terminal.exchange.api.imbalance.settlement import (
    CloseMonth,
    EnterFlows,
    GetImbalance,
    GetSystemMonth,
    PublishGroupTotals,
    PublishMeterValues,
)
from terminal.market.calendar import ONE_DAY
from terminal.market.months import days_of, next_month
from tests.support import balancing
from tests.support.imbalance import connect, flat, join, register, wait_until
from tests.support.market import accepted, offer
from tests.support.seeds import cases

pytestmark = pytest.mark.usefixtures("idle_days_passed_over")

SEEDS = range(int(os.environ.get("PZU_RANDOM_SEEDS", "1")))
PLAYED = slice(None) if cases(1) > 1 or "PZU_RANDOM_SEEDS" in os.environ else slice(-8, None)
ZERO, BALANCING_PRICE, BALANCING_MW = Decimal(0), Decimal(1500), Decimal(4)
FACTORS = """
[after_trading]
deficit_factor_up = "1.2"
deficit_factor_down = "1.05"
deficit_factor_none = {{ earlier = "1.1", {change} = "1.3" }}
surplus_factor_up = "0.95"
surplus_factor_down = "0.8"
surplus_factor_none = "0.9"
retained_share = "0.125"
"""


@pytest.fixture
def setting():
    return "embedded"


def cents(amount):
    return amount.quantize(Decimal("0.01"), ROUND_HALF_UP)


class Month:
    """It plays the month, and keeps its own books of each hour: (day, number from 0)."""

    def __init__(self, open_market, first, seed):
        self.draw, self.days = Random(f"{first}/{seed}"), days_of(first)[PLAYED]
        self.change = self.days[4]  # of the factors, and of a point's supplier
        overrides = FACTORS.format(change=self.change)
        self.market = market = open_market(
            "md", self.days[0], practice=False, overrides=overrides, guarantee=10**9
        )
        self.tso = tso = market.colleague("TSO", "tso", None)
        activities = {"plant": "producer", "shop": "supplier", "town": "supplier", "dealer": "trader"}
        self.desks = {name: register(market, tso, name.title(), kind) for name, kind in activities.items()}
        self.desks["grid"] = register(market, tso, "Grid", "network-operator")
        self.desks["park"] = register(market, tso, market.trader)
        self.hours = [(day, n) for day in self.days for n in range(market.profile.day(day).count(60))]
        self.sold, self.metered, self.delivered, self.consumed = Counter(), Counter(), Counter(), Counter()
        self.price, self.flow_cost = {}, {}

    def energies(self, day, most):
        return [Decimal(self.draw.randrange(1, most * 1000)) / 1000 for d, _ in self.hours if d == day]

    def leader(self, name, day):
        if name == "town" and day >= self.days[3]:
            return "shop"
        return "park" if name == "dealer" and self.days[1] <= day <= self.days[-3] else name

    def play(self):
        tso, desks = self.tso, self.desks
        join(tso, desks["town"], desks["shop"], self.days[3])
        desks["dealer"].call(
            EndMembership(join(tso, desks["dealer"], desks["park"], self.days[1]), self.days[-3])
        )
        tso.call(balancing.QualifyUnit(balancing.qualification(), desks["plant"].eic))
        for day in self.days:
            wait_until(self.market, day - ONE_DAY)
            self.activate(day - ONE_DAY)
            self.trade(day)
            self.market.go_to("results", day)
            assert tso.call(GetResults(day))
        wait_until(self.market, next_month(self.days[0]))
        self.meter()
        for day in self.days:
            own = [hour for hour in self.hours if hour[0] == day]
            self.flow_cost |= {hour: Decimal(self.draw.randint(-9999, 9999)) / 100 for hour in own}
            inwards = tuple(
                -sum(self.metered[name, hour] for name in desks) for hour in own
            )  # none was scheduled
            tso.call(EnterFlows(day, inwards, tuple(self.flow_cost[hour] for hour in own)))

    def trade(self, day):
        desks, volumes, sales = self.desks, self.energies(day, 9), self.energies(day, 2)
        prices = [Decimal(self.draw.randrange(90_000, 220_000)) / 100 for _ in volumes]
        steps = [
            (n + 1, price, volume) for n, (price, volume) in enumerate(zip(prices, volumes, strict=True))
        ]
        accepted(desks["park"], offer(*steps, day=day))
        accepted(desks["shop"], offer(*steps, side="buy", day=day))
        purchases = [sale + self.draw.choice([0, 0, Decimal("0.1"), -sale]) for sale in sales]
        none = flat(0, len(sales))
        for name, other, figures in (
            ("plant", "dealer", sales),
            ("dealer", "plant", [-x for x in purchases]),
        ):
            desks[name].call(
                SendNotification(day, none, none, (NotifiedExchange(desks[other].eic, tuple(figures)),))
            )
        for n, (price, volume, sale, purchase) in enumerate(
            zip(prices, volumes, sales, purchases, strict=True)
        ):
            hour, matched = (day, n), min(sale, purchase)
            self.price[hour] = price
            for name, energy in (
                ("park", volume),
                ("shop", -volume),
                ("plant", matched),
                ("dealer", -matched),
            ):
                self.sold[name, hour] = energy
        if day.day % 4 == 1:
            balancing.declare(self.market, desks["plant"], "CET-1", 100, 50, day)
            balancing.offer_unit(self.market, desks["plant"], "CET-1", "1000x20 1500x40 2500x40", day)

    def activate(self, day):
        if day in self.days and day.day % 4 == 1:
            direction, now = self.draw.choice([balancing.UP, balancing.DOWN]), self.market.wall.now
            balancing.activate(self.tso, balancing.MFRR, direction, BALANCING_MW)
            number = int((now - self.market.profile.day(day).start).total_seconds()) // 3600
            self.delivered[day, number] = direction.sign * BALANCING_MW

    def meter(self):
        tso, desks = self.tso, self.desks
        tso.call(RegisterNetwork("North", desks["grid"].eic))
        connect(tso, "IN", None, "inflow", self.days[0], network="North")
        connect(tso, "MILL", desks["shop"], "consumption", self.days[0], network="North")
        connect(tso, "MILL", desks["town"], "consumption", self.change, network="North")
        for name in ("park", "plant"):
            connect(tso, name.upper(), desks[name], first_day=self.days[0])
        values = {
            code: {day: self.energies(day, most) for day in self.days}
            for code, most in {"MILL": 8, "PARK": 9, "PLANT": 3}.items()
        }
        # The residual is whole MWh, and the reading three quarters of it, so that its shares are exact.
        residual = {
            day: [Decimal(self.draw.randrange(4)) for _ in mill] for day, mill in values["MILL"].items()
        }
        values["IN"] = {
            day: list(map(sum, zip(values["MILL"][day], residual[day], strict=True))) for day in self.days
        }
        read = sum(map(sum, residual.values())) * Decimal("0.75")
        desks["grid"].call(
            EnterReading(
                "North", SupplierReading("Homes", desks["town"].eic, self.days[0], self.days[-1], read)
            )
        )
        lost = self.days[7]
        for code, days in values.items():
            entered = {day: tuple(hours) for day, hours in days.items() if (code, day) != ("PARK", lost)}
            (desks["grid"] if code in ("IN", "MILL") else tso).call(EnterMeterValues(code, entered))
        values["PARK"][lost] = values["PARK"][lost - 7 * ONE_DAY]
        for hour in self.hours:
            day, n = hour
            self.consumed["shop" if day < self.change else "town", hour] += values["MILL"][day][n]
            self.consumed["town", hour] += residual[day][n] * Decimal("0.75")
            self.consumed["grid", hour] += residual[day][n] / 4
            for name in self.desks:
                made = values[name.upper()][day][n] if name in ("park", "plant") else 0
                self.metered[name, hour] = made - self.consumed[name, hour]

    def imbalance(self, name, hour):
        return (
            self.metered[name, hour]
            - self.sold[name, hour]
            - (self.delivered[hour] if name == "plant" else 0)
        )

    def prices(self, hour):
        """The deficit price and the surplus price."""
        net, pip, cost = self.delivered[hour], self.price[hour], self.flow_cost[hour]
        quiet = "1.1" if hour[0] < self.change else "1.3"
        factors = ("1.2", "0.95") if net > 0 else ("1.05", "0.8") if net < 0 else (quiet, "0.9")
        deficit, surplus = (Decimal(factor) * pip for factor in factors)
        if net > 0:
            deficit = max(deficit, BALANCING_PRICE + max(cost, 0) / BALANCING_MW)
        if net < 0:
            surplus = min(surplus, BALANCING_PRICE + max(-cost, 0) / BALANCING_MW)
        return cents(deficit), cents(surplus)

    def amounts(self):
        """What the TSO settles with each BRP, and each party's share."""
        settled, shares = Counter(), Counter()
        for hour in self.hours:
            for leader in {self.leader(name, hour[0]) for name in self.desks}:
                group = [name for name in self.desks if self.leader(name, hour[0]) == leader]
                total, (deficit, surplus) = (
                    sum(self.imbalance(name, hour) for name in group),
                    self.prices(hour),
                )
                price = deficit if total < 0 else self.price[hour] if total == 0 else surplus
                price = ZERO if total > 0 and group == ["dealer"] else price
                parts = {name: cents(self.imbalance(name, hour) * price) for name in group if name != leader}
                settled[leader] += cents(total * price)
                shares.update(parts | {leader: cents(total * price) - sum(parts.values())})
        return settled, shares


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(("first", "count"), [(date(2026, 3, 1), 743), (date(2026, 10, 1), 745)])
def test_energy_and_money_sum_to_zero(open_market, first, count, seed):
    month = Month(open_market, first, seed)
    month.play()
    tso, desks, (settled, shares) = month.tso, month.desks, month.amounts()
    idle = count - len(month.hours)
    provisional = {name: desk.call(GetImbalance(first)) for name, desk in desks.items()}
    tso.call(PublishMeterValues(first))
    wait_until(month.market, next_month(first) + 4 * ONE_DAY)
    assert tso.call(PublishGroupTotals(first)) == 2
    for leader in ("shop", "park"):
        totals = desks[leader].call(GetMeterTotals(first, group=True))
        assert [made - used for made, used in zip(totals.production, totals.consumption, strict=True)] == [
            0
        ] * idle + [
            sum(month.metered[name, hour] for name in desks if month.leader(name, hour[0]) == leader)
            for hour in month.hours
        ]
    wait_until(month.market, next_month(first) + 10 * ONE_DAY)
    assert tso.call(CloseMonth(first)) == len(desks)

    notes = {name: desk.call(GetImbalance(first)) for name, desk in desks.items()}
    for name, note in notes.items():
        assert [hour.imbalance for hour in note.hours] == [0] * idle + [
            month.imbalance(name, hour) for hour in month.hours
        ]
        assert (note.debts + note.credits, sum(hour.amount for hour in note.hours)) == (
            settled[name],
            shares[name],
        )
        assert (note.hours, note.shares) == (provisional[name].hours, provisional[name].shares)
    assert sum(hour.estimated for hour in notes["park"].hours) == 24
    assert sum(share.amount for share in notes["shop"].shares) == settled["shop"]

    system = tso.call(GetSystemMonth(first))
    assert [(hour.deficit_price, hour.surplus_price) for hour in system.hours[idle:]] == list(
        map(month.prices, month.hours)
    )
    assert len(system.hours) == count
    for number, hour in enumerate(system.hours):
        assert sum(note.hours[number].imbalance for note in notes.values()) + hour.system_imbalance == 0

    paid_for_balancing, abroad = (
        sum(month.delivered.values()) * BALANCING_PRICE,
        sum(month.flow_cost.values()),
    )
    cost = paid_for_balancing + abroad + sum(settled.values())
    charged = cents(cost * Decimal("0.875"))
    consumed = Counter()
    for (name, hour), energy in month.consumed.items():
        consumed[month.leader(name, hour[0])] += energy * (name in ("shop", "town"))
    for name, note in notes.items():
        assert abs(note.redistribution + charged * consumed[name] / consumed.total()) < Decimal("0.01")
    every_note = sum(document.amount or 0 for document in tso.call(ListDocuments(first)))
    assert (system.additional_cost, system.retained) == (cost, cost - charged)
    assert every_note + abroad - system.retained == 0
