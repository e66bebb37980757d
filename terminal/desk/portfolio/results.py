"""Each asset's part of the company's results and imbalance. The parts add up to the company's exactly."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import ROUND_FLOOR, Decimal

from terminal.desk.desk import Desk
from terminal.desk.live.delivery import delivered_days
from terminal.desk.portfolio.assets import AssetKind
from terminal.desk.portfolio.forecasts import DayValues
from terminal.desk.portfolio.meters import meter_sides, net_metered
from terminal.desk.portfolio.netting import CONTRACTS
from terminal.desk.portfolio.origins import preparation_behind
from terminal.desk.portfolio.preparations import Preparation
from terminal.desk.position import position_of
from terminal.desk.prices.sources import exchange_source
from terminal.errors import UserError
from terminal.market.amounts import hours, rounded
from terminal.market.calendar import days_text
from terminal.market.imbalance import ImbalanceLine
from terminal.text import Message, excerpt, msg, tr

MAX_DAYS = 62

_LETTERS_OF_NAMES = 120
_ZERO = Decimal(0)
_REST, _COMPANY = "rest", "company"  # beside the assets' ids, which are hexadecimal
_PLACES = {"sold": 3, "value": 2, "metered": 3, "imbalance": 3, "imbalance_value": 2, "imbalance_cost": 2}


@dataclass(frozen=True, slots=True)
class AssetResult:
    """Energies are net MWh, and what it makes or sells is positive. None is not known."""

    name: str
    kind: AssetKind | None  # None: the contracts, the rest, or the company
    sold: Decimal | None = None
    value: Decimal | None = None  # at the day-ahead prices, before fees and VAT
    metered: Decimal | None = None
    imbalance: Decimal | None = None
    imbalance_value: Decimal | None = None
    imbalance_cost: Decimal | None = None

    @property
    def achieved_price(self) -> Decimal | None:
        is_one_way = self.kind not in (None, AssetKind.BATTERY)
        return (
            rounded(self.value / self.sold) if is_one_way and self.sold and self.value is not None else None
        )


@dataclass(frozen=True, slots=True)
class AssetResults:
    parts: tuple[AssetResult, ...]
    company: AssetResult
    days: tuple[date, ...]  # those that have results
    notes: tuple[Message, ...]


@dataclass(frozen=True, slots=True)
class _Day:
    day: date
    prices: Sequence[Decimal]
    net_sold: Sequence[Decimal]  # MW in the auction
    imbalance: Sequence[ImbalanceLine] = ()
    awaits_meters: bool = False  # it is delivered, and the company has no meter values for it
    awaits_prices: bool = False  # it has meter values, and no imbalance prices


@dataclass(slots=True)
class _Ledger:
    """Exact sums, by figure and then by owner."""

    sums: dict[str, dict[str, Decimal]] = field(default_factory=lambda: {name: {} for name in _PLACES})
    owners: dict[str, tuple[str, AssetKind | None]] = field(default_factory=dict)
    unmetered: dict[str, set[date]] = field(default_factory=lambda: defaultdict(set))

    def add(self, owner: str, **figures: Decimal) -> None:
        for name, amount in figures.items():
            self.sums[name][owner] = self.sums[name].get(owner, _ZERO) + amount

    def add_imbalance(self, owner: str, line: ImbalanceLine) -> None:
        money = {"imbalance_value": line.value, "imbalance_cost": line.cost}
        self.add(owner, metered=line.metered, imbalance=line.imbalance, **money)


def results_by_asset(desk: Desk, first: date, last: date) -> AssetResults:
    if not 0 <= (last - first).days < MAX_DAYS:
        raise UserError(msg("Choose 1 to {most} days, with the first not after the last.", most=MAX_DAYS))
    ledger, unprepared = _Ledger(), list[date]()
    days = [one for one in _days(desk, first, last) if _counts(desk, one)]
    for one in days:
        if not (prepared := preparation_behind(desk, one.day)):
            unprepared.append(one.day)
        _enter(desk, ledger, one, prepared)
    ledger.owners |= {asset.id: (asset.name, asset.kind) for asset in desk.files.portfolio.read().assets}
    notes = _notes(ledger, unprepared, [one.day for one in days if one.awaits_prices])
    *parts, company = _rounded_parts(ledger)
    return AssetResults(tuple(parts), company, tuple(one.day for one in days), tuple(notes))


def _notes(ledger: _Ledger, unprepared: Sequence[date], unpriced: Sequence[date]) -> Iterator[Message]:
    if unprepared:
        yield msg("Not prepared from the portfolio: {days}.", days=days_text(unprepared))
    names_by_days = defaultdict(list)
    for owner, days in ledger.unmetered.items():
        names_by_days[days_text(days)].append(ledger.owners[owner][0])
    for named_days, names in names_by_days.items():
        assets = excerpt(", ".join(names), _LETTERS_OF_NAMES)
        yield msg("The imbalance of {days} needs meter values for {assets}.", days=named_days, assets=assets)
    if unpriced:
        yield msg(
            "There are no imbalance prices for {day}. Fetch or import them first.", day=days_text(unpriced)
        )


def _days(desk: Desk, first: date, last: date) -> Iterator[_Day]:
    if not desk.is_live:
        for prices in exchange_source(desk).between(desk, first, last):
            yield _Day(prices.day, prices.prices, [x.day_ahead for x in position_of(desk, prices.day).lines])
        return
    today = desk.profile.date_of(desk.home.clock())
    for delivered in delivered_days(desk, first, last):
        if (record := delivered.record).prices:
            net = [sold - bought for sold, bought in zip(record.sold, record.bought, strict=True)]
            lines = delivered.imbalance.lines if delivered.imbalance and record.is_in_use else ()
            awaits_meters = record.day < today and record.lacks_meter_values
            awaits_prices = bool(record.metered) and not delivered.imbalance
            yield _Day(record.day, record.prices, net, lines, awaits_meters, awaits_prices)


def _counts(desk: Desk, day: _Day) -> bool:
    """A day that was only prepared, or only rehearsed elsewhere, has no results here."""
    has_contracts = any(any(one.contracts) for one in desk.files.portfolio.preparations(day.day)[:1])
    return bool(day.imbalance or has_contracts or desk.standing_offers(day.day, day.day))


def _enter(desk: Desk, ledger: _Ledger, day: _Day, prepared: Preparation | None) -> None:
    length, files = hours(desk.profile.base_minutes), desk.files.portfolio
    positions = [
        _positions(prepared, interval, price, net, desk.profile.quantity_tick) if prepared else {}
        for interval, (price, net) in enumerate(zip(day.prices, day.net_sold, strict=True), 1)
    ]
    for price, net, shares in zip(day.prices, day.net_sold, positions, strict=True):
        for owner, megawatts in (shares | {_COMPANY: net}).items():
            ledger.add(owner, sold=megawatts * length, value=megawatts * length * price)
    for line in day.imbalance:
        ledger.add_imbalance(_COMPANY, line)
    sides = {asset.id: meter_sides(asset) for asset in files.read().assets}
    for asset in prepared.assets if prepared else ():
        ledger.owners[asset.id] = asset.name, asset.kind
        metered = net_metered(files, asset.id, day.day, sides.get(asset.id, ()))
        if day.awaits_meters and not _covers(metered, [shares.get(asset.id) for shares in positions]):
            ledger.unmetered[asset.id].add(day.day)
        for line in day.imbalance:
            if metered and (made := metered[line.interval - 1]) is not None:
                sold = positions[line.interval - 1].get(asset.id, _ZERO)
                ledger.add_imbalance(asset.id, replace(line, metered=made * length, sold=sold * length))
            else:
                ledger.unmetered[asset.id].add(day.day)


def _covers(metered: DayValues | None, sold: Sequence[Decimal | None]) -> bool:
    """Whether there is a meter value for every interval in which the asset traded."""
    return metered is not None and all(made is not None for made, mw in zip(metered, sold, strict=True) if mw)


def _positions(
    prepared: Preparation, interval: int, price: Decimal, net: Decimal, tick: Decimal
) -> dict[str, Decimal]:
    """The MW that each owner's lots trade at the price. What rounding added is shared among the assets."""
    shares: dict[str, Decimal] = defaultdict(Decimal)
    for lot in prepared.lots(interval):
        shares[lot.owner] += lot.side.sign * lot.megawatts * lot.trades_at(price)
    weights = {owner: abs(megawatts) for owner, megawatts in shares.items() if owner != CONTRACTS}
    odd, size = net - sum(shares.values()), sum(weights.values())
    if size and abs(odd) <= tick / 2:
        for owner, weight in weights.items():
            shares[owner] += odd * weight / size
    return shares


def _rounded_parts(ledger: _Ledger) -> list[AssetResult]:
    """The assets, the contracts, whatever is left, and last the company."""
    shown = {name: _apportioned(ledger.sums[name], places) for name, places in _PLACES.items()}
    others = {CONTRACTS: tr("Contracts"), _REST: tr("Not from an asset"), _COMPANY: tr("The company")}
    return [
        AssetResult(name, kind, **{figure: amounts.get(owner) for figure, amounts in shown.items()})
        for owner, (name, kind) in (
            ledger.owners | {key: (text, None) for key, text in others.items()}
        ).items()
        if owner == _COMPANY or any(owner in amounts for amounts in shown.values())
    ]


def _apportioned(sums: dict[str, Decimal], places: int) -> dict[str, Decimal]:
    """The company's total is rounded once, and its parts up or down, by their remainders, to meet it."""
    if _COMPANY not in sums:
        return {}
    parts = {owner: rounded(amount, 12) for owner, amount in sums.items() if owner != _COMPANY}
    if rest := rounded(sums[_COMPANY] - sum(parts.values()), 9):  # past that, it is the noise of a division
        parts[_REST] = rest
    total, unit = rounded(sums[_COMPANY], places), Decimal(1).scaleb(-places)
    floors = {owner: rounded(amount, places, ROUND_FLOOR) for owner, amount in parts.items()}
    lacking = int((total - sum(floors.values())) / unit)
    for owner in sorted(parts, key=lambda owner: floors[owner] - parts[owner])[:lacking]:
        floors[owner] += unit
    return floors | {_COMPANY: total}
