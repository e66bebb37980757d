"""A made-up power system for a month, and its way through every engine. The benchmark uses it too."""

from array import array
from collections import Counter
from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from random import Random

from terminal.market.calendar import load_zone
from terminal.matching.balancing.activation import BalancingHour
from terminal.matching.balancing.payments import BalancingFactors, pay
from terminal.matching.balancing.units import (
    BalancingDirection,
    BalancingNeed,
    BalancingPair,
    BalancingProduct,
    BalancingUnit,
    BalancingUnitKind,
)
from terminal.matching.imbalance.groups import GroupMembership, leaders_on
from terminal.matching.imbalance.hours import (
    HourlyPosition,
    ImbalanceFactors,
    RegulationCase,
    SettlementRole,
    SystemHour,
    transactions_of,
)
from terminal.matching.imbalance.notifications import matched_sales
from terminal.matching.imbalance.settlement import SettlementMonth, settle_month
from terminal.matching.metering.month import MeteredMonth
from terminal.matching.metering.points import MeterPoint, PointKind
from terminal.matching.metering.residual import DistributionNetwork, PeriodReading
from terminal.matching.metering.totals import add_up

FACTORS = ImbalanceFactors(
    dict(zip(RegulationCase, map(Fraction, ("1.2", "1.05", "1.1")), strict=True)),
    dict(zip(RegulationCase, map(Fraction, ("0.95", "0.8", "0.9")), strict=True)),
)
FIXED_COST, RETAINED = 1_234_567, Fraction(1, 8)


@dataclass
class Hour:
    day: object
    price: int
    sold: Counter  # on the exchange and abroad, less what was bought there
    needs: list
    delivered: dict
    flow_cost: int
    flow: int = 0


class World:
    def __init__(self, seed, month, parties, points):
        self.draw = draw = Random(seed)
        self.month = MeteredMonth(2026, month, load_zone("Europe/Chisinau"))
        self.ids = ids = [f"p{number}" for number in range(parties)]
        self.roles = {id: list(SettlementRole)[n % 3] for n, id in enumerate(ids)}
        self.suppliers, self.producers = ids[::3], ids[2::3]
        days = [day.date for day in self.month.days]
        self.memberships = [
            GroupMembership(member, draw.choice(ids[: parties // 4]), draw.choice(days[:20]))
            for member in ids[-parties // 3 :]
        ]
        self.networks = [self._network(f"n{number}", days[0]) for number in range(2)]
        self.points = [self._point(number) for number in range(points)]
        self.units = [self._unit(number) for number in range(max(3, parties // 10))]
        self.hours = [self._hour(day) for day in self.month.days for _ in day.intervals(60)]
        self.exchanges = self._exchanges()

    def _series(self):
        return array("q", list(self.draw.randbytes(self.month.hours)))

    def _network(self, id, first):
        draw = self.draw
        readings = [
            PeriodReading(
                supplier,
                first - timedelta(draw.randrange(20)),
                first + timedelta(draw.randrange(60)),
                draw.randrange(90_000),
            )
            for supplier in self.suppliers
        ]
        return DistributionNetwork(
            id, draw.choice(self.producers), [40 * each for each in self._series()], readings
        )

    def _point(self, number):
        draw, kind = self.draw, list(PointKind)[number % 2]
        party = draw.choice(self.producers if kind is PointKind.PRODUCTION else self.suppliers)
        missing = frozenset(draw.sample(range(self.month.hours), 48) if number % 10 == 0 else ())
        network = draw.choice(["n0", "n1", None])
        return MeterPoint(
            f"m{number}",
            party,
            kind,
            self._series(),
            network,
            missing,
            notified=self._series() if missing else None,
        )

    def _unit(self, number):
        prices = sorted(self.draw.sample(range(50_000, 400_000), 4))
        offer = [BalancingPair(Decimal(price) / 100, Decimal(2)) for price in prices]
        owner, limits = self.draw.choice(self.producers), dict.fromkeys(BalancingProduct, 3000)
        return BalancingUnit(
            f"u{number}", owner, BalancingUnitKind.GENERATOR, 2000, 5000, 9000, limits, offer
        )

    def _exchanges(self):
        """Each sells to the next, who now and then notifies otherwise."""
        draw, ids = self.draw, self.ids
        sales = [[draw.randrange(3000) for _ in self.hours] for _ in ids]
        return {
            id: {
                ids[(n + 1) % len(ids)]: sales[n],
                ids[n - 1]: [draw.choice([0, 0, 0, 7]) - sale for sale in sales[n - 1]],
            }
            for n, id in enumerate(ids)
        }

    def _hour(self, day):
        draw, ids = self.draw, self.ids
        volume = draw.randrange(5000)
        needs = [
            BalancingNeed(
                product,
                draw.choice(list(BalancingDirection)),
                draw.randrange(4000),
                congestion=product is BalancingProduct.RR and draw.random() < 0.2,
            )
            for product in draw.sample(list(BalancingProduct), draw.randint(0, 3))
        ]
        delivered = {(draw.choice(self.units).id, way): draw.randrange(2000) for way in BalancingDirection}
        sold = Counter({draw.choice(self.producers): volume, draw.choice(self.suppliers): -volume})
        sold.update({ids[1]: draw.randrange(500), ids[4]: -draw.randrange(900)})  # an export and an import
        return Hour(day.date, draw.randrange(400_000), sold, needs, delivered, draw.randint(-9999, 9999))


def settle(world):
    """The settled month, each hour's balancing payments, and the meters' totals."""
    totals = add_up(world.month, world.points, world.networks)
    leaders = {day.date: leaders_on(day.date, world.memberships) for day in world.month.days}
    matched, zeros = matched_sales(world.exchanges), [0] * world.month.hours
    metered = {id: (totals.production.get(id, zeros), totals.consumption.get(id, zeros)) for id in world.ids}
    hours, payments = [], []
    for number, hour in enumerate(world.hours):
        market = BalancingHour(world.units, hour.price, band=2500)
        for need in hour.needs:
            market.activate(need)
        payments.append(pay(market, hour.delivered, BalancingFactors(band=Fraction(1, 4))))
        positions = {
            party: HourlyPosition(hour.sold[party] + matched[party][number], 0, made[number], used[number])
            for party, (made, used) in metered.items()
        }
        transactions = list(transactions_of(payments[-1]))
        hours.append(
            SystemHour(
                hour.price, positions, transactions, FACTORS, leaders[hour.day], hour.flow, hour.flow_cost
            )
        )
    penalties = sum(each.penalised().total() for each in payments)
    return (
        settle_month(SettlementMonth(world.roles, hours, FIXED_COST, penalties, RETAINED)),
        payments,
        totals,
    )


def settled_with_brps(month):
    """All the imbalance amounts, as the TSO settles them with the leaders."""
    return sum(charge.amount for hour in month.hours for charge in hour.brps.values())
