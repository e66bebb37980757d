"""The merit order, which serves mFRR, RR and the choice of aFRR bands alike."""

from collections import deque
from collections.abc import Mapping, Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from terminal.matching.balancing.offers import Tranche, use
from terminal.matching.ticks import BaniPerMwh, Kilowatts, pro_rata


class TakenTranche(NamedTuple):
    place: int  # of the unit in the list
    price: BaniPerMwh
    quantity: Kilowatts


class _Shown(NamedTuple):
    """Sorts as the rules take: the best price, whole-only pairs before the others, the earlier listed."""

    rank: int
    divisible: bool
    place: int
    quantity: Kilowatts


def take_in_merit_order(
    offered: Sequence[deque[Tranche]], limits: Mapping[int, Kilowatts], need: Kilowatts, sign: int = 1
) -> list[TakenTranche]:
    """Uses up tranches of the units whose places are in `limits`. A `sign` of −1 takes the dearest first."""
    room = dict(limits)
    shown: list[_Shown] = []
    taken: list[TakenTranche] = []

    def show(place: int) -> None:
        if offered[place] and room[place] > 0:
            first = offered[place][0]
            quantity = min(first.quantity, room[place])
            if quantity == first.quantity or not first.whole_only:
                heappush(shown, _Shown(sign * first.price, not first.whole_only, place, quantity))

    for place in room:
        show(place)
    while need and shown:
        best = [heappop(shown)]
        if best[0].divisible:
            while shown and shown[0].rank == best[0].rank:
                best.append(heappop(shown))
        elif best[0].quantity > need:
            continue  # the need only shrinks, so this unit is out for good
        sizes = [each.quantity for each in best]
        for each, share in zip(best, pro_rata(min(need, sum(sizes)), sizes), strict=True):
            if share:
                taken.append(TakenTranche(each.place, sign * each.rank, share))
                use(offered[each.place], share)
                room[each.place] -= share
                need -= share
            show(each.place)
    return taken
