"""The battery planner on a year of published prices: its earnings, its speed and its searches' agreement.

python benchmarks/battery.py PRICES [--year 2025] [--peer PYTHON] [--every 1]
"""

import argparse
import json
import os
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from statistics import median
from time import perf_counter, process_time

from terminal.analysis.battery.backtest import backtest_battery
from terminal.analysis.battery.foresight import earnings, foresight
from terminal.analysis.battery.near_search import search_near
from terminal.analysis.battery.planner import plan_day
from terminal.analysis.battery.price_forecast import PriceForecaster
from terminal.analysis.battery.ratings import Battery, LimitPrices
from terminal.analysis.battery.ticks import DayInTicks
from terminal.feeds import read_price_file
from terminal.market.amounts import hours
from terminal.market.calendar import ONE_DAY
from terminal.market.prices import DayPrices
from terminal.shipped import load_profile

RO = load_profile("ro")
BATTERY = Battery(Decimal(10), Decimal(20), Decimal("0.88"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("prices", type=Path)
    parser.add_argument("--year", type=int, default=2025)
    parser.add_argument("--peer", type=Path, help="a Python that has energypylinear")
    parser.add_argument("--every", type=int, default=1, help="time only one day in so many")
    options = parser.parse_args()
    every = read_price_file(options.prices.read_bytes(), RO).days
    year = [prices for prices in every if prices.day.year == options.year]
    print_earnings(PriceForecaster(every, RO), year)
    sample = year[:: options.every]
    print_speed(sample)
    print_near_search(sample)
    if options.peer:
        print_peer(options.peer, sample)
    if hasattr(os, "getloadavg"):
        print(f"load: {os.getloadavg()[0]:.1f}")


def print_earnings(history: PriceForecaster, year: Sequence[DayPrices]) -> None:
    days = [prices.day for prices in year]

    def mean_of(count: int, real: DayPrices) -> DayPrices:
        """By interval number, from the newest days that have at least 24 hours."""
        earlier = (history.get(real.day - ago * ONE_DAY) for ago in range(1, count + 7))
        rows = [p.at(60).prices for p in earlier if p and len(p.at(60).prices) >= 24][:count]
        means = [sum(row[min(hour, 23)] for row in rows) / count for hour in range(len(real.at(60).prices))]
        return replace(real, minutes=60, prices=tuple(means))

    for name, forecasts in (
        ("yesterday's prices", {real.day: mean_of(1, real) for real in year}),
        ("the last week's mean", {real.day: mean_of(7, real) for real in year}),
        ("our forecast", None),
        ("the real prices, in whole ticks", {real.day: real for real in year}),
    ):
        result = backtest_battery(BATTERY, days, history, RO, LimitPrices(), forecasts)
        print(f"{name}: {result.profit} of {result.perfect}, {result.percent_of_perfect} %, {len(days)} days")


def seconds_of(work: Callable[..., object], *arguments: object) -> tuple[float, float]:
    """On the wall clock, and of the processor."""
    started, worked = perf_counter(), process_time()
    work(*arguments)
    return perf_counter() - started, process_time() - worked


def print_speed(days: Sequence[DayPrices]) -> None:
    for name, battery in (("no cycle limit", BATTERY), ("one cycle", replace(BATTERY, cycles=Decimal(1)))):
        for minutes in (60, 15):
            at = [prices.at(minutes) for prices in days]
            ideal = [1000 * seconds_of(foresight, battery, prices.prices, minutes)[1] for prices in at]
            plans = [1000 * seconds_of(plan_day, battery, prices, RO)[1] for prices in at]
            print(
                f"{name}, {minutes} min, median and worst processor ms: foresight {median(ideal):.1f}, "
                f"{max(ideal):.0f}; plan {median(plans):.1f}, {max(plans):.0f}"
            )


def print_near_search(days: Sequence[DayPrices]) -> None:
    """What the near search misses, where the full one can tell."""
    misses, total = [], Decimal(0)
    for prices in days:
        length = hours(prices.minutes)
        lot, best = RO.quantity_tick * length, plan_day(BATTERY, prices, RO).expected
        guide = [float(sale / lot) for sale in foresight(BATTERY, prices.prices, prices.minutes).sales]
        ticks = search_near(DayInTicks.of(BATTERY, prices.prices, RO.quantity_tick, length), guide) or []
        misses.append(best - earnings(BATTERY, [count * lot for count in ticks], prices.prices))
        total += best
    print(
        f"near search: the best on {misses.count(0)} of {len(days)} days; at worst {max(misses):.2f} less; "
        f"{sum(misses):.2f} less of {total:.2f} in all"
    )


def print_peer(python: Path, days: Sequence[DayPrices]) -> None:
    """Each day goes to the peer and then to us, so both meet the same load."""
    command = [python.absolute(), Path(__file__).resolve().with_name("battery_energypylinear.py")]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    theirs, ideal, plans, gaps = [], [], [], []
    with tempfile.TemporaryDirectory() as scratch, subprocess.Popen(command, cwd=scratch, **pipes) as peer:
        for prices in days:
            print(json.dumps(peer_task(prices)), file=peer.stdin, flush=True)
            profit, seconds = json.loads(peer.stdout.readline())
            theirs.append(seconds)
            ideal.append(seconds_of(foresight, BATTERY, prices.prices, prices.minutes))
            plans.append(seconds_of(plan_day, BATTERY, prices, RO))
            gaps.append(abs(float(foresight(BATTERY, prices.prices, prices.minutes).profit) - profit))
    negative = sum(min(prices.prices) < 0 for prices in days)
    print(f"energypylinear: {len(days)} days, {negative} with negative prices; widest gap {max(gaps):.4f}")
    for name, times in (("energypylinear", theirs), ("foresight", ideal), ("plan", plans)):
        for column, clock in enumerate(("wall clock", "processor")):
            total, peers = (sum(pair[column] for pair in pairs) for pairs in (times, theirs))
            print(
                f"{name}, {clock}: {1000 * total / len(days):.1f} ms a day, {peers / total:.0f} times as fast"
            )


def peer_task(prices: DayPrices) -> dict[str, object]:
    return {
        "power_mw": float(BATTERY.power),
        "capacity_mwh": float(BATTERY.energy),
        "efficiency_pct": float(BATTERY.efficiency),
        "initial_charge_mwh": 0,
        "final_charge_mwh": 0,
        "freq_mins": prices.minutes,
        "electricity_prices": [float(price) for price in prices.prices],
    }


if __name__ == "__main__":
    main()
