"""How a new version of an offer differs from the standing one."""

from dataclasses import dataclass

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
    def pair(bid: Step | Block) -> str:
        quantity = plain(bid.quantity, profile.quantity_decimals)
        return tr(
            "{quantity} MW at {price}", quantity=quantity, price=plain(bid.price, profile.price_decimals)
        )

    def block_text(block: Block) -> str:
        link = tr(", child of {parent}", parent=block.parent) if block.parent else ""
        return f"{block.name}: {pair(block)}{link}"

    def described(offer: Offer | None) -> dict[str, str]:
        curves = offer.curves() if offer else {}
        steps = {
            f"{interval.number}  {interval.label}": ";  ".join(map(pair, curves.get(interval.number, ())))
            for interval in profile.day(new.day).intervals(new.minutes)
        }
        return steps | {tr("Block {id}", id=b.id): block_text(b) for b in (offer.blocks if offer else ())}

    before, after = described(old), described(new)
    every = (Change(where, before.get(where, ""), after.get(where, "")) for where in before | after)
    return [change for change in every if change.before != change.after]
