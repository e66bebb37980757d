"""The order book's rules, done the slow and obvious way: one list, a search a trade, and a copy to undo."""

from copy import copy

from terminal.market.offer import Side
from terminal.market.orders import Restriction
from terminal.matching.continuous.order_book import Fill, PriceRule, SelfTradeError


class NaiveBook:
    def __init__(self, rule=PriceRule.RESTING, *, scale=None, blocks=False):
        self.rule, self.scale, self.blocks = rule, scale, blocks
        self.resting, self.stamp = [], 0

    def __contains__(self, id):
        return any(order.id == id for order in self.resting)

    def orders(self, side):
        return sorted((order for order in self.resting if order.side is side), key=_priority)

    def restore(self, order):
        self.resting.append(order)
        self.stamp = max(self.stamp, order.stamp)

    def remove(self, id):
        (order,) = (order for order in self.resting if order.id == id)
        self.resting.remove(order)
        return order

    def replace(self, order):
        old = self.remove(order.id)
        try:
            return self.enter(order)
        except SelfTradeError:
            self.resting.append(old)
            raise

    def enter(self, order):
        before = list(self.resting), self.stamp
        order = copy(order)
        self._show(order)
        fills, own = [], []
        while order.left and (met := [other for other in self.resting if self._meets(order, other)]):
            other = copy(self.remove(min(met, key=_priority).id))
            fills.append(self._trade(order, other))
            own += [other.id] if other.party == order.party else []
        if order.left and order.restriction is Restriction.FOK:
            self.resting, self.stamp = before[0], order.stamp
            return []
        if own:
            self.resting, self.stamp = before
            raise SelfTradeError(own[0])
        if order.left and order.restriction is not Restriction.IOC:
            order.shown = min(order.left, order.peak or order.left)
            self.resting.append(order)
        return fills

    def _meets(self, order, other):
        buy, sell = (order, other) if order.side is Side.BUY else (other, order)
        if order.side is other.side or buy.price < sell.price:
            return False
        if self.blocks:
            return order.left == other.left
        if order.restriction is Restriction.AON and other.shown < order.left:
            return False
        return other.restriction is not Restriction.AON or other.left <= order.left

    def _trade(self, order, other):
        quantity = min(order.left, other.shown)
        buy, sell = (order, other) if order.side is Side.BUY else (other, order)
        fill = Fill(buy.id, sell.id, (other if self.rule is PriceRule.RESTING else order).price, quantity)
        order.left -= quantity
        other.left -= quantity
        other.shown -= quantity
        if other.left and not other.shown:
            other.price += other.delta
            if self.scale:
                other.price = sorted([*self.scale, other.price])[1]
            self._show(other)
        if other.left:
            self.resting.append(other)
        return fill

    def _show(self, order):
        self.stamp += 1
        order.stamp, order.shown = self.stamp, min(order.left, order.peak or order.left)


def _priority(order):
    return order.price * order.side.sign, order.stamp
