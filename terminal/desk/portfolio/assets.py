"""What a company bids for: its parks, plants, consumers and batteries."""

import secrets
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from terminal.analysis.battery.ratings import ANY_PRICES, MAX_POWER, Battery, LimitPrices
from terminal.desk.portfolio.strategies import Strategy, check_limit, check_strategy
from terminal.errors import UserError
from terminal.market.amounts import fits
from terminal.market.offer import Side
from terminal.market.parties import CAPACITY_PLACES
from terminal.sheets.options import ImportOptions
from terminal.text import Message, excerpt, msg, trn

MAX_ASSETS = 200
MAX_NAME = 60
USUAL_FRESH_HOURS = 18  # last evening's forecast still serves, and yesterday morning's does not
MAX_FRESH_HOURS = 24 * 366


class AssetKind(StrEnum):
    SOLAR = "solar"
    WIND = "wind"
    PLANT = "plant"
    CONSUMER = "consumer"
    BATTERY = "battery"

    @property
    def label(self) -> Message:
        return {
            AssetKind.SOLAR: msg("Solar park"),
            AssetKind.WIND: msg("Wind park"),
            AssetKind.PLANT: msg("Power plant"),
            AssetKind.CONSUMER: msg("Consumer"),
            AssetKind.BATTERY: msg("Battery"),
        }[self]

    @property
    def side(self) -> Side:
        """That of its positive MW."""
        return Side.BUY if self is AssetKind.CONSUMER else Side.SELL

    def counted(self, count: int) -> str:
        return {
            AssetKind.SOLAR: trn("{count} solar park", "{count} solar parks", count),
            AssetKind.WIND: trn("{count} wind park", "{count} wind parks", count),
            AssetKind.PLANT: trn("{count} power plant", "{count} power plants", count),
            AssetKind.CONSUMER: trn("{count} consumer", "{count} consumers", count),
            AssetKind.BATTERY: trn("{count} battery", "{count} batteries", count),
        }[self]


@dataclass(frozen=True, slots=True)
class ForecastFolder:
    path: str
    pattern: str = ""  # like south*.csv, where assets share a folder
    saved_the_day_before: bool = False  # a file that names no day is for the day after it was saved


@dataclass(frozen=True, slots=True)
class Asset:
    """A battery's forecast is of prices, and the planner takes the place of its strategy."""

    id: str  # stays when it is renamed
    name: str
    kind: AssetKind
    capacity: Decimal  # installed MW
    strategy: Strategy = ()
    folder: ForecastFolder | None = None
    options: ImportOptions = ImportOptions()  # noqa: RUF009 (it is frozen)
    fresh_hours: int = USUAL_FRESH_HOURS  # an older forecast is stale
    battery: Battery | None = None
    limits: LimitPrices = ANY_PRICES
    paused: bool = False  # out of service, and so out of the offers

    def labelled(self, text: Message) -> Message:
        return msg("{asset}: {fault}", asset=self.name, fault=text)


@dataclass(frozen=True, slots=True)
class ContractCover:
    """How the offers meet the contracts. A price of None takes any."""

    shortfall_price: Decimal | None = None  # the most to pay for what the assets cannot deliver
    surplus_price: Decimal | None = None  # the least to take for what they cannot use
    at_own_prices: bool = False  # an asset's prices hold for the contracted energy too


def new_asset_id() -> str:
    return secrets.token_hex(4)


def check_asset(asset: Asset, others: Sequence[Asset]) -> None:
    if not (asset.name.strip() and len(asset.name) <= MAX_NAME and asset.name.isprintable()):
        raise UserError(msg("Give the asset a name of up to {most} characters, on one line.", most=MAX_NAME))
    if any(other.name.casefold() == asset.name.casefold() for other in others):
        raise UserError(msg("There is an asset “{name}” already. Choose another name.", name=asset.name))
    if len(others) >= MAX_ASSETS:
        raise UserError(msg("A company has at most {most} assets.", most=MAX_ASSETS))
    if not (0 < asset.capacity <= MAX_POWER and fits(asset.capacity, CAPACITY_PLACES)):
        text = msg(
            "The installed MW are above 0 and up to {most}, with up to three decimals.", most=MAX_POWER
        )
        raise UserError(text)
    if not 1 <= asset.fresh_hours <= MAX_FRESH_HOURS:
        raise UserError(msg("A forecast stays fresh for 1 to {most} hours.", most=MAX_FRESH_HOURS))
    if asset.kind is not AssetKind.BATTERY:
        check_strategy(asset.strategy)
    elif asset.battery is None:
        raise UserError(msg("A battery needs its energy and its efficiency."))
    check_limit(asset.limits.buy)
    check_limit(asset.limits.sell)


def asset_named(assets: Sequence[Asset], name: str) -> Asset:
    for asset in assets:
        if asset.name.casefold() == name.strip().casefold():
            return asset
    known = "".join(f"\n{asset.name}" for asset in assets)
    raise UserError(
        msg("There is no asset “{name}”. The company has:{known}", name=excerpt(name), known=known)
    )


def kinds_text(kinds: Iterable[AssetKind]) -> str:
    """Like `2 solar parks, 1 battery`."""
    counts = Counter(kinds)
    return ", ".join(kind.counted(counts[kind]) for kind in AssetKind if counts[kind])
