"""One contract in memory: its orders as they match, its depth as everyone sees it, and its last trades."""

from bisect import bisect_left, insort
from dataclasses import dataclass, field
from decimal import Decimal

from terminal.exchange.api.continuous.orders import DEPTH, Level, Print
from terminal.exchange.storage.continuous_tables import OrderRow
from terminal.market.amounts import ticks
from terminal.market.contracts import Contract
from terminal.market.offer import Side
from terminal.market.orders import Restriction
from terminal.market.profile import MarketProfile
from terminal.matching.continuous.order_book import BookOrder, OrderBook, PriceRule

# Lower is better. The second is an AON order's stamp: it is a level of its own, since no part can be taken.
_Place = tuple[Decimal, int]


@dataclass(slots=True)
class _Shown:
    price: Decimal
    total: Decimal = Decimal(0)
    by_owner: dict[int | None, Decimal] = field(default_factory=dict)


class _Depth:
    """The visible MW of one side, by price."""

    def __init__(self) -> None:
        self._places: list[_Place] = []
        self._shown: dict[_Place, _Shown] = {}

    def count(self, order: OrderRow, sign: int) -> None:
        place = order.side.sign * order.price, order.stamp if order.restriction is Restriction.AON else 0
        if (shown := self._shown.get(place)) is None:
            shown = self._shown[place] = _Shown(order.price)
            insort(self._places, place)
        megawatts, owner = sign * order.shown, order.participant_id
        shown.total += megawatts
        if own := shown.by_owner.pop(owner, 0) + megawatts:
            shown.by_owner[owner] = own
        if not shown.total:
            del self._shown[place]
            del self._places[bisect_left(self._places, place)]

    def levels(self, viewer: int | None, most: int) -> tuple[Level, ...]:
        best = ((self._shown[place], place[1]) for place in self._places[:most])
        return tuple(Level(x.price, x.total, bool(whole), x.by_owner.get(viewer)) for x, whole in best)


class ContractBook:
    def __init__(self, profile: MarketProfile, contract: Contract) -> None:
        self._prices, self._megawatts = profile.price_decimals, profile.quantity_decimals
        scale = contract.rules(profile).price_scale(contract.day(profile))
        self.matching = OrderBook(
            PriceRule.INCOMING if contract.shape else PriceRule.RESTING,
            scale=(ticks(scale.low, self._prices), ticks(scale.high, self._prices)),
            blocks=contract.is_block,
        )
        self.prints: tuple[Print, ...] = ()  # the latest, oldest first
        self._depth = {side: _Depth() for side in Side}
        self._entries: dict[int, BookOrder] = {}

    @property
    def is_empty(self) -> bool:
        return not (len(self.matching) or self.prints)

    def levels(self, side: Side, viewer: int | None = None, most: int = DEPTH) -> tuple[Level, ...]:
        """Best first, with the part of each that is the viewing participant's own."""
        return self._depth[side].levels(viewer, most)

    def add(self, order: OrderRow) -> None:
        """An active order, as it is stored."""
        self._take_out(order)
        self.matching.restore(self._entries.setdefault(order.id, self.in_ticks(order)))
        self._depth[order.side].count(order, 1)

    def remove(self, order: OrderRow) -> None:
        self._take_out(order)
        del self._entries[order.id]
        self._depth[order.side].count(order, -1)

    def as_matched(self, order_id: int) -> BookOrder:
        """A resting order as matching has left it, even if nothing is left."""
        return self._entries[order_id]

    def _take_out(self, order: OrderRow) -> None:
        """Matching has already moved the orders that it touched. What is stored has the last word."""
        if str(order.id) in self.matching:
            self.matching.remove(str(order.id))

    def in_ticks(self, order: OrderRow) -> BookOrder:
        return BookOrder(
            str(order.id),
            str(order.participant_id),
            order.side,
            ticks(order.price, self._prices),
            ticks(order.quantity, self._megawatts),
            order.restriction,
            peak=ticks(order.peak, self._megawatts),
            delta=ticks(order.delta, self._prices),
            shown=ticks(order.shown, self._megawatts),
            stamp=order.stamp,
        )

    def price(self, count: int) -> Decimal:
        return Decimal(count).scaleb(-self._prices)

    def quantity(self, count: int) -> Decimal:
        return Decimal(count).scaleb(-self._megawatts)
