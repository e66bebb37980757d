"""An exchange whose October is ready to be closed. Its rows are written straight into the store."""

from collections.abc import Iterable, Mapping
from contextlib import closing
from datetime import UTC, date, datetime
from decimal import Decimal
from functools import partial
from pathlib import Path
from random import Random

from sqlalchemy import Connection, Table, insert, update

from terminal.auth.certificates import Role
from terminal.desk import credentials
from terminal.desk.desk import Desk
from terminal.desk.home import Home
from terminal.exchange.api.balancing.units import Qualification
from terminal.exchange.api.clock import GetOverview
from terminal.exchange.api.day_ahead.results import Results, ZoneResult
from terminal.exchange.api.documents import DocumentKind
from terminal.exchange.api.imbalance.metering import Measures
from terminal.exchange.api.imbalance.responsibility import Activity
from terminal.exchange.embedded.folder import Founding, store_in
from terminal.exchange.storage import balancing_tables, day_ahead_tables
from terminal.exchange.storage import imbalance_tables as i
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.database import Database
from terminal.exchange.storage.document_tables import documents
from terminal.market.calendar import ONE_DAY, DeliveryDay
from terminal.market.offer import Offer, Side
from terminal.market.parties import practice_eic
from terminal.matching.balancing.units import BalancingDirection, BalancingProduct, BalancingUnitKind
from terminal.matching.metering.month import metered_month
from terminal.matching.ticks import in_lei, in_mega
from terminal.shipped import load_profile

MONTH = date(2026, 10, 1)

_NOW, _PIN = datetime(2026, 11, 12, 8, tzinfo=UTC), "2468"
_ACTIVITIES = Activity.SUPPLIER, Activity.TRADER, Activity.PRODUCER
_NETWORKS, _UNITS, _GAPS = ("North", "South"), 20, 48


def code_of(number: int) -> str:
    return practice_eic(f"P{number}")


def sign_in(folder: Path, role: Role = Role.TSO) -> Desk:
    home = Home(folder, lambda: _NOW)
    return Desk.sign_in(home, next(c for c in home.wallet.certificates() if c.role is role), _PIN)


def fill(folder: Path, parties: int, points: int) -> None:
    home = Home(folder, lambda: _NOW)
    home.found_exchange(Founding("md", "Founder", practice_eic("Founder"), _PIN, practice=False))
    with closing(sign_in(folder, Role.OPERATOR)) as operator:
        credentials.issue_here(operator, None, "TSO", Role.TSO, _PIN)
        operator.call(GetOverview())
    with closing(Database(store_in(home.exchange_folder))) as store, store.transaction(write=True) as db:
        filler = _Filler(db, parties)
        filler.register()
        for day in filler.month.days:
            filler.trade(day)
            filler.notify(day)
            filler.balance(day)
        filler.meter(points)
        db.execute(update(t.exchange).values(routines_ran=_NOW))
        filler.publish_totals()


class _Filler:
    def __init__(self, db: Connection, parties: int) -> None:
        self._db, self._draw, self._ids = db, Random(1), range(2, parties + 2)
        self._suppliers, self._producers = self._ids[::3], self._ids[2::3]
        self.month = metered_month(MONTH, load_profile("md").clock)

    def _add(self, table: Table, rows: Iterable[Mapping[str, object]], **same: object) -> None:
        self._db.execute(insert(table), [{**row, **same} for row in rows])

    def register(self) -> None:
        """A third of the parties join a group during the month."""
        ids, draw = self._ids, self._draw
        named = ({"id": n, "eic": code_of(n - 2), "brp": code_of(n - 2), "name": f"Party {n}"} for n in ids)
        usual = {"acer_code": "", "zone": "MD", "standing": "active", "simulated": False}
        self._add(t.participants, named, priority_production=False, needs_approval=False, **usual)
        nothing = {"guarantee_required": Decimal(0), "guarantee_lodged": Decimal(0)}
        self._add(
            i.brps, ({"participant_id": n} for n in ids), contract="C", in_transnistria=False, **nothing
        )
        self._add(i.activities, ({"participant_id": n, "activity": _ACTIVITIES[(n - 2) % 3]} for n in ids))
        joining = (
            {"member_id": n, "leader_id": ids[n % 20], "first_day": MONTH.replace(day=draw.randint(1, 20))}
            for n in ids[-len(ids) // 3 :]
        )
        self._add(i.memberships, joining, status="approved", remark="")
        limits = dict.fromkeys(BalancingProduct, Decimal(3))
        unit = partial(
            Qualification,
            kind=BalancingUnitKind.GENERATOR,
            capacity=Decimal(9),
            minimum=Decimal(0),
            limits=limits,
        )
        units = (
            {
                "id": n,
                "participant_id": self._producers[n],
                "code": f"U{n}",
                "qualification": unit(f"U{n}", "Unit"),
            }
            for n in range(1, _UNITS + 1)
        )
        self._add(balancing_tables.units, units, revoked=False)
        self._add(i.settled_months, [{"month": MONTH}], values_published=_NOW, version=0)

    def publish_totals(self) -> None:
        """A stand-in for the round of objections to the groups' totals. Closing issues the real ones."""
        row = {"participant_id": self._ids[0], "reference": "GRP-2026-10", "kind": DocumentKind.GROUP_TOTALS}
        days = {"first_day": MONTH, "last_day": self.month.last_day, "object_by": _NOW.date() - ONE_DAY}
        empty = {"digest": "", "content": b"", "to_invoice": False}
        self._add(documents, [row | days], version=1, latest=True, issued=_NOW, **empty)

    def trade(self, day: DeliveryDay) -> None:
        """Every party trades day-ahead in every hour: the even ones sell what the next one buys."""
        draw, hours = self._draw, range(1, day.count(60) + 1)
        prices = tuple(in_lei(draw.randrange(400_000)) for _ in hours)
        zone = ZoneResult(prices, (Decimal(1),) * len(hours), (Decimal(1),) * len(hours))
        results = Results(day.date, 1, _NOW, False, None, Decimal("0.2"), Decimal(0), {"MD": zone}, ())
        self._add(day_ahead_tables.auctions, [{"day": day.date, "results": results}])
        offers, trades, zero = [], [], Decimal(0)
        for seller in self._ids[::2]:
            volumes = [in_mega(draw.randrange(1, 5000)) for _ in hours]
            for party, side in ((seller, Side.SELL), (seller + 1, Side.BUY)):
                number = party * 100 + day.date.day
                offers.append(
                    {
                        "id": number,
                        "participant_id": party,
                        "side": side,
                        "content": Offer(day.date, side, 60, ()),
                    }
                )
                own = {"participant_id": party, "offer_id": number}
                trades += [
                    own | {"id": f"{number}-{hour}", "first": hour, "last": hour, "quantity": volume}
                    for hour, volume in zip(hours, volumes, strict=True)
                ]
        counts = {"step_count": 0, "block_count": 0, "energy": zero, "guarantee": zero, "definitions": ()}
        sent = {"identification": "", "status": "active", "received": _NOW, "user": ""}
        self._add(day_ahead_tables.offers, offers, day=day.date, minutes=60, version=1, **counts, **sent)
        self._add(
            day_ahead_tables.confirmations,
            trades,
            day=day.date,
            version=1,
            latest=True,
            issued=_NOW,
            pairs=(),
            price=zero,
            value=zero,
        )

    def notify(self, day: DeliveryDay) -> None:
        """Each also sells to the next, who now and then notifies otherwise."""
        draw, ids, count = self._draw, self._ids, day.count(60)
        sales = [[draw.randrange(3000) for _ in range(count)] for _ in ids]
        rows = (
            {
                "participant_id": party,
                "production": tuple(draw.randbytes(count)),
                "consumption": tuple(draw.randbytes(count)),
                "exchanges": {
                    code_of((n + 1) % len(ids)): sales[n],
                    code_of((n - 1) % len(ids)): [draw.choice([0, 0, 0, 7]) - sale for sale in sales[n - 1]],
                },
            }
            for n, party in enumerate(ids)
        )
        self._add(i.physical_notifications, rows, day=day.date, version=1, latest=True, sent=_NOW, late=False)

    def balance(self, day: DeliveryDay) -> None:
        """Three activations an hour."""
        draw, count = self._draw, day.count(60)
        rows = (
            {
                "hour": hour.number,
                "place": place,
                "start": hour.start,
                "unit_id": draw.randint(1, _UNITS),
                "product": draw.choice([BalancingProduct.MFRR, BalancingProduct.RR]),
                "direction": draw.choice(list(BalancingDirection)),
                "price": draw.randrange(50_000, 400_000),
                "quantity": draw.randrange(1, 3000),
            }
            for hour in day.intervals(60)
            for place in range(3)
        )
        self._add(
            balancing_tables.activations,
            rows,
            day=day.date,
            ordered_at=_NOW,
            minutes=60,
            congestion="",
            unpaid=False,
        )
        flow, cost = (tuple(draw.randint(-999, 999) for _ in range(count)) for _ in range(2))
        self._add(i.system_flows, [{"day": day.date, "flow": flow, "cost": cost, "returned": (0,) * count}])

    def meter(self, count: int) -> None:
        """Two thirds are in a network whose residual every supplier shares. A tenth have gaps."""
        draw, hours, last = self._draw, self.month.hours, self.month.last_day
        self._add(
            i.networks, ({"name": name, "participant_id": draw.choice(self._producers)} for name in _NETWORKS)
        )
        taken = (
            {
                "network": name,
                "reference": f"R{n}",
                "participant_id": n,
                "energy": in_mega(draw.randrange(90_000)),
            }
            for name in _NETWORKS
            for n in self._suppliers
        )
        self._add(i.readings, taken, first_day=MONTH, last_day=last)
        inflows = ({"code": name, "network": name} for name in _NETWORKS)
        self._add(i.meter_points, inflows, name="In", measures=Measures.INFLOW, first_day=MONTH)
        flowing = (
            {"code": name, "energy": [40 * each for each in draw.randbytes(hours)]} for name in _NETWORKS
        )
        self._add(i.meter_series, flowing, month=MONTH, quality=b"m" * hours)
        for number in range(count):
            measures, owners = (
                (Measures.PRODUCTION, self._producers),
                (Measures.CONSUMPTION, self._suppliers),
            )[number % 2]
            point = {
                "code": f"M{number}",
                "owner_id": draw.choice(owners),
                "network": draw.choice([*_NETWORKS, None]),
            }
            self._add(i.meter_points, [point], name="Meter", measures=measures, first_day=MONTH)
            energy, quality = list(draw.randbytes(hours)), bytearray(b"m" * hours)
            for gap in draw.sample(range(hours), _GAPS) if number % 10 == 0 else ():
                energy[gap], quality[gap] = 0, ord("-")
            self._add(
                i.meter_series,
                [{"code": point["code"], "energy": energy, "quality": bytes(quality)}],
                month=MONTH,
            )
