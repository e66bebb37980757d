"""From the lots of one interval to a buy curve and a sell curve that cannot trade with each other.

At every price, the two curves together trade what the lots would have traded had each been bid alone.
"""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from terminal.desk.portfolio.assets import ContractCover
from terminal.market.amounts import rounded
from terminal.market.offer import Side
from terminal.market.rules import PriceScale

CONTRACTS = ""  # the owner of their lots

_CENT, _ZERO = Decimal("0.01"), Decimal(0)

Curve = list[tuple[Decimal, Decimal]]  # prices with their MW, in the order of the side's pairs


class Lot(NamedTuple):
    owner: str  # an asset's id
    side: Side
    price: Decimal | None  # None takes any
    megawatts: Decimal
    keeps_price: bool = False  # also where it meets a contract. A battery's charge is followed by its prices.

    def trades_at(self, price: Decimal) -> bool:
        return self.price is None or self.side.sign * (price - self.price) >= 0


def with_contracts(lots: Sequence[Lot], sold: Decimal, cover: ContractCover) -> list[Lot]:
    """A contract is met from the lots that are keenest to trade, and the market makes up the rest.

    What is set aside for it must be delivered, so it loses its price, and nets out against the contract.
    """
    if not sold:
        return list(lots)
    serving = Side.SELL if sold > 0 else Side.BUY
    result, lacking = [lot for lot in lots if lot.side is not serving], abs(sold)
    for lot in sorted((lot for lot in lots if lot.side is serving), key=_keenness):
        taken = min(lot.megawatts, lacking)
        lacking -= taken
        if cover.at_own_prices or lot.keeps_price or lot.price is None:
            result.append(lot)
        else:
            result += [
                lot._replace(price=None, megawatts=taken),
                lot._replace(megawatts=lot.megawatts - taken),
            ]
    limit = cover.shortfall_price if sold > 0 else cover.surplus_price
    result.append(Lot(CONTRACTS, serving.opposite, None, abs(sold) - lacking))
    result.append(Lot(CONTRACTS, serving.opposite, limit, lacking))
    return [lot for lot in result if lot.megawatts]


def _keenness(lot: Lot) -> tuple[bool, Decimal]:
    return lot.price is not None, lot.side.sign * (lot.price or _ZERO)


def net_curves(lots: Sequence[Lot], scale: PriceScale, places: int) -> dict[Side, Curve]:
    """The net sale at each price is rounded once, so it is never more than half a tick out."""
    # As the price rises, a sale begins at its own price, and a purchase ends one cent above its own.
    rises: dict[Decimal, Decimal] = defaultdict(Decimal, {scale.low: _ZERO})
    for lot in lots:
        if lot.side is Side.SELL:
            rises[scale.low if lot.price is None else max(lot.price, scale.low)] += lot.megawatts
        else:
            rises[scale.low] -= lot.megawatts
            if lot.price is not None and lot.price < scale.high:
                rises[max(lot.price + _CENT, scale.low)] += lot.megawatts
    prices, net, levels = sorted(rises), _ZERO, []
    for price in prices:
        net += rises[price]
        levels.append(rounded(net, places))
    ceilings = [*(price - _CENT for price in prices[1:]), scale.high]  # the last price of each level
    return {
        Side.SELL: _steps(prices, levels),
        Side.BUY: _steps(ceilings[::-1], [-level for level in reversed(levels)]),
    }


def _steps(prices: Sequence[Decimal], levels: Sequence[Decimal]) -> Curve:
    curve, reached = [], _ZERO
    for price, level in zip(prices, levels, strict=True):
        if level > reached:
            curve.append((price, level - reached))
            reached = level
    return curve


def within_limit(curve: Curve, most: int) -> Curve:
    """Merges the pairs that matter least into their next, so that nothing trades at a worse price than asked.

    The first pair stays, since it may be one that must trade.
    """
    curve = list(curve)
    while len(curve) > max(most, 2):
        place = min(range(1, len(curve) - 1), key=lambda n: curve[n][1] * abs(curve[n + 1][0] - curve[n][0]))
        (_, moved), (price, megawatts) = curve[place : place + 2]
        curve[place : place + 2] = [(price, megawatts + moved)]
    return curve
