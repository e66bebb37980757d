"""Which assets an offer came from, and what has changed since it was prepared."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from terminal.desk.company_files import CompanyFiles
from terminal.desk.desk import Desk
from terminal.desk.portfolio.assets import kinds_text
from terminal.desk.portfolio.netting import CONTRACTS
from terminal.desk.portfolio.preparations import Preparation
from terminal.desk.portfolio.readiness import ForecastState, readiness_of
from terminal.desk.portfolio.strategies import limit_text
from terminal.desk.position import Position, position_of
from terminal.exchange.api.day_ahead.offers import GetBiddingPosition
from terminal.market.amounts import exact, rounded
from terminal.market.offer import Offer, Side
from terminal.market.problems import Problem, Rule
from terminal.market.terms import Terms
from terminal.text import Message, msg, tr


class RowSource(NamedTuple):
    name: str  # none for the contracts
    side: Side
    megawatts: Decimal  # not rounded
    price: Decimal | None  # None takes any

    def __str__(self) -> str:
        figures = {"quantity": exact(rounded(self.megawatts, 3), 1), "price": limit_text(self.price)}
        if self.name == CONTRACTS and self.side is Side.SELL:
            return tr("Contracts give {quantity} MW", **figures)
        if self.name == CONTRACTS:
            return tr("Contracts take {quantity} MW", **figures)
        if self.side is Side.SELL:
            return tr("{asset} gives {quantity} MW at {price}", asset=self.name, **figures)
        return tr("{asset} takes {quantity} MW at {price}", asset=self.name, **figures)


@dataclass(frozen=True, slots=True)
class OfferOrigin:
    preparation: Preparation
    side: Side
    is_edited: bool  # by hand, since it was prepared

    @property
    def summary(self) -> str:
        """Like `2 solar parks, 1 battery`: those behind any of the prepared bids."""
        prepared = self.preparation
        intervals = prepared.offer(self.side).curves()
        owners = {
            lot.owner for interval in intervals for lot in prepared.lots(interval) if lot.side is self.side
        }
        kinds = kinds_text(asset.kind for asset in prepared.assets if asset.id in owners)
        return ", ".join(filter(None, [kinds, tr("contracts") if CONTRACTS in owners else ""]))

    def row(self, interval: int) -> list[RowSource]:
        """All that was netted in one interval: each asset's shares, and then the contracts."""
        prepared = self.preparation
        sources = [
            RowSource(asset.name, lot.side, lot.megawatts, lot.price)
            for asset in prepared.assets
            for lot in asset.lots(interval)
        ]
        if sold := prepared.contracts[interval - 1]:
            sources.append(RowSource(CONTRACTS, Side.BUY if sold > 0 else Side.SELL, abs(sold), None))
        return sources


def origin_of(files: CompanyFiles, offer: Offer, terms: Terms) -> OfferOrigin | None:
    """For a draft's bids or a version's. None if the portfolio has made no such offer."""
    if offer.minutes != terms.profile.base_minutes:
        return None
    preparations = files.portfolio.preparations(offer.day)
    if same := next((prepared for prepared in preparations if prepared.gave(offer, terms.scale)), None):
        return OfferOrigin(same, offer.side, is_edited=False)
    drafted = next((prepared for prepared in preparations if offer.side in prepared.drafted), None)
    return OfferOrigin(drafted, offer.side, is_edited=True) if drafted else None


def preparation_behind(desk: Desk, day: date) -> Preparation | None:
    """The one that gave the offers which count here or, if she edited them, the last before they went."""
    if not (preparations := desk.files.portfolio.preparations(day)):
        return None
    standing = desk.standing_offers(day, day)
    scale = desk.call(GetBiddingPosition(preparations[0].offers[0].key)).terms.scale

    def fit(prepared: Preparation) -> tuple[int, bool]:
        came_first = any(prepared.made <= sent.version.received for sent in standing)
        return sum(prepared.gave(sent.offer, scale) for sent in standing), came_first

    return max(preparations, key=fit)


def contracted(position: Position) -> tuple[Decimal, ...]:
    """MW sold less bought, apart from the auction."""
    return tuple(line.contracts + line.intraday for line in position.lines)


def portfolio_warnings(desk: Desk, offer: Offer, terms: Terms) -> list[Problem]:
    """They follow a prepared offer into the editor, and to any export."""
    if not (origin := origin_of(desk.files, offer, terms)):
        return []
    return [Problem(Rule.PORTFOLIO, text) for text in _warnings(desk, origin.preparation)]


def _warnings(desk: Desk, prepared: Preparation) -> Iterator[Message]:
    now = readiness_of(desk, prepared.day)
    names = {asset.id: asset.name for asset in prepared.assets}
    changed = [one.asset.name for one in now.assets if prepared.stamps.get(one.asset.id) != one.stamp]
    changed += [names[gone] for gone in sorted(names.keys() - {one.asset.id for one in now.assets})]
    if changed:
        yield msg(
            "There is a newer forecast or setting for {assets} than this offer rests on. Prepare it again.",
            assets=", ".join(changed),
        )
    cover = desk.files.portfolio.read().cover
    contracts = contracted(position_of(desk, prepared.day))
    if contracts != prepared.contracts or (any(contracts) and cover != prepared.cover):
        yield msg("This offer was prepared with other contracts than you have here. Prepare it again.")
    for one in now.assets:
        if one.state is not ForecastState.READY:
            yield from one.named_remarks
    yield from prepared.cautions
