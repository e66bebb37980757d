"""The record of one preparation of a day: what went in, and the offers that came out."""

from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal

from terminal.analysis.battery.ratings import Battery, LimitPrices
from terminal.desk.offers.portal import on_scale
from terminal.desk.portfolio.assets import Asset, AssetKind, ContractCover
from terminal.desk.portfolio.forecasts import AssetForecast
from terminal.desk.portfolio.netting import Lot, with_contracts
from terminal.desk.portfolio.strategies import WHOLE, Strategy
from terminal.market.offer import Offer, Side
from terminal.market.prices import DayPrices
from terminal.market.rules import PriceScale
from terminal.text import Message


@dataclass(frozen=True, slots=True)
class BatteryTerms:
    """What a battery's day was planned on."""

    battery: Battery  # with that day's own charge at the start
    limits: LimitPrices
    forecast: DayPrices


@dataclass(frozen=True, slots=True)
class AssetBids:
    id: str
    name: str
    kind: AssetKind
    megawatts: tuple[Decimal, ...]  # for each base interval; production is positive
    strategy: Strategy = ()
    planned_on: BatteryTerms | None = None

    @classmethod
    def of(cls, asset: Asset, forecast: AssetForecast, strategy: Strategy) -> "AssetBids":
        megawatts = tuple(asset.kind.side.sign * value for value in forecast.known)
        return cls(asset.id, asset.name, asset.kind, megawatts, strategy)

    def lots(self, interval: int) -> list[Lot]:
        if not (megawatts := self.megawatts[interval - 1]):
            return []
        side = Side.SELL if megawatts > 0 else Side.BUY
        if self.planned_on:
            limits = self.planned_on.limits
            price = limits.sell if side is Side.SELL else limits.buy
            return [Lot(self.id, side, price, abs(megawatts), keeps_price=True)]
        return [Lot(self.id, side, s.price, abs(megawatts) * s.percent / WHOLE) for s in self.strategy]


@dataclass(frozen=True, slots=True)
class Preparation:
    day: date
    made: datetime = field(compare=False)
    assets: tuple[AssetBids, ...]
    stamps: dict[str, str]  # by asset, those left out too. One changes with anything that its bids rest on.
    contracts: tuple[Decimal, ...]  # MW sold less bought, for each base interval
    cover: ContractCover
    scale: PriceScale  # bids at any price are at its ends
    offers: tuple[Offer, ...] = ()  # one for each side, even without bids
    drafted: tuple[Side, ...] = ()  # not those on which she kept her own draft
    cautions: tuple[Message, ...] = ()

    def offer(self, side: Side) -> Offer:
        return next(offer for offer in self.offers if offer.side is side)

    def lots(self, interval: int) -> list[Lot]:
        """The assets' and the contracts'."""
        own = [lot for asset in self.assets for lot in asset.lots(interval)]
        return with_contracts(own, self.contracts[interval - 1], self.cover)

    def gave(self, offer: Offer, *scales: PriceScale | None) -> bool:
        """Whether these are its own bids, if need be with those at any price moved to one of `scales`."""
        own = self.offer(offer.side)
        return any(on_scale(own, self.scale, scale) == offer for scale in (self.scale, *scales) if scale)
