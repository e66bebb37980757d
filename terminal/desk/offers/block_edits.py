"""Operations on a draft's blocks. Each gives a new draft whole, or raises and changes nothing."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import count

from terminal.desk.offers.draft import BlockRow, Draft, read_cell
from terminal.errors import UserError
from terminal.market.amounts import plain, rounded
from terminal.market.profile import MarketProfile
from terminal.text import msg


def _free_ids(draft: Draft) -> Iterator[str]:
    """Not one that a child still names: it would gain a parent unnoticed."""
    taken = {name for row in draft.blocks for name in (row.id, row.parent)}
    return (f"BLB_{number}" for number in count(1) if f"BLB_{number}" not in taken)


def with_new_block(draft: Draft, name: str) -> Draft:
    return replace(draft, blocks=(*draft.blocks, BlockRow(next(_free_ids(draft)), name)))


def without_blocks(draft: Draft, rows: Collection[int]) -> Draft:
    """A child keeps its link, and shows as a fault: it must not become independent unnoticed."""
    return replace(
        draft, blocks=tuple(block for index, block in enumerate(draft.blocks) if index not in rows)
    )


def with_copies(draft: Draft, copied: Sequence[BlockRow]) -> Draft:
    """A family that was copied whole stays one. A child without its parent shows as a fault, as above."""
    ids = dict(zip((row.id for row in copied), _free_ids(draft), strict=False))
    copies = (row._replace(id=ids[row.id], parent=row.parent and ids.get(row.parent, "?")) for row in copied)
    return replace(draft, blocks=(*draft.blocks, *copies))


def scaled(draft: Draft, rows: Collection[int], percent: Decimal, profile: MarketProfile) -> Draft:
    places = profile.quantity_decimals
    return _mapped(draft, rows, "quantity", places, lambda value: rounded(value * percent / 100, places))


def shifted(draft: Draft, rows: Collection[int], amount: Decimal, profile: MarketProfile) -> Draft:
    return _mapped(draft, rows, "price", profile.price_decimals, lambda value: value + amount)


def _mapped(
    draft: Draft, rows: Collection[int], part: str, places: int, change: Callable[[Decimal], Decimal]
) -> Draft:
    numbers = {index: read_cell(getattr(draft.blocks[index], part), places) for index in rows}
    texts = {
        index: plain(change(value), places) for index, value in numbers.items() if isinstance(value, Decimal)
    }
    if not texts:
        raise UserError(msg("The selection has no number to change. Select some bids first."))
    blocks = (row._replace(**{part: texts[n]}) if n in texts else row for n, row in enumerate(draft.blocks))
    return replace(draft, blocks=tuple(blocks))


def in_family_order(blocks: Sequence[BlockRow]) -> list[tuple[int, int | None]]:
    """Each block's index and its parent's, with every child after its parent. A circle is left unlinked."""
    ordered: dict[int, int | None] = {}

    def add(index: int, parent: int | None) -> None:
        if index not in ordered:
            ordered[index] = parent
            for child in (n for n, row in enumerate(blocks) if row.parent == blocks[index].id):
                add(child, index)

    ids = {row.id for row in blocks}
    for index in sorted(range(len(blocks)), key=lambda index: blocks[index].parent in ids):
        add(index, None)
    return list(ordered.items())
