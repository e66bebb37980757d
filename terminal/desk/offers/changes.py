"""How a new version of an offer differs from the standing one."""

from dataclasses import dataclass
from itertools import groupby

from terminal.market.amounts import plain
from terminal.market.offer import Block, Offer, Step
from terminal.market.profile import MarketProfile
from terminal.text import tr


@dataclass(frozen=True, slots=True)
class Change:
    where: str
    before: str
    after: str


def changes(old: Offer | None, new: Offer, profile: MarketProfile) -> list[Change]:
    """The blocks come first. Intervals in a row that change alike share a line."""

    def pair(bid: Step | Block) -> str:
        quantity = plain(bid.quantity, profile.quantity_decimals)
        return tr(
            "{quantity} MW at {price}", quantity=quantity, price=plain(bid.price, profile.price_decimals)
        )

    def block_text(block: Block) -> str:
        link = tr(", child of {parent}", parent=block.parent) if block.parent else ""
        return f"{block.name}: {pair(block)}{link}"

    def blocks_of(offer: Offer | None) -> dict[str, str]:
        return {block.id: block_text(block) for block in (offer.blocks if offer else ())}

    def steps_of(offer: Offer | None) -> dict[int, str]:
        curves = offer.curves() if offer else {}
        return {number: ";  ".join(map(pair, curve)) for number, curve in curves.items()}

    before, after = blocks_of(old), blocks_of(new)
    found = [Change(tr("Block {id}", id=id), before.get(id, ""), after.get(id, "")) for id in before | after]
    day, was, now = profile.day(new.day), steps_of(old), steps_of(new)
    numbers = range(1, day.count(new.minutes) + 1)
    for bids, run in groupby(numbers, lambda number: (was.get(number, ""), now.get(number, ""))):
        first, *others = run
        last = others[-1] if others else first
        span = f"{first}–{last}" if others else str(first)
        found.append(Change(f"{day.period_label(first, last, new.minutes)}  ({span})", *bids))
    return [change for change in found if change.before != change.after]
