"""The rules on how many blocks there are and how they link."""

from collections.abc import Iterator

from terminal.market.offer import Block, Offer
from terminal.market.problems import Field, Place, Problem, Rule
from terminal.market.terms import Terms
from terminal.text import Message, excerpt, msg


def check_families(offer: Offer, terms: Terms) -> Iterator[Problem]:
    yield from _check_counts(offer, terms)
    by_id: dict[str, Block] = {}
    for index, block in enumerate(offer.blocks):
        if block.id in by_id:
            text = msg("Another block has the same identification. Give each its own.")
            yield _problem(Rule.BLOCK_LINK, index, block, "id", text)
        by_id.setdefault(block.id, block)
    first_child: dict[str, Block] = {}
    for index, block in enumerate(offer.blocks):
        if block.parent is not None:
            sibling = first_child.setdefault(block.parent, block)
            if fault := _link_fault(block, sibling, by_id, terms.profile.blocks.max_generations):
                yield _problem(Rule.BLOCK_LINK, index, block, "parent", fault)


def _check_counts(offer: Offer, terms: Terms) -> Iterator[Problem]:
    limits = terms.profile.blocks
    count = len(offer.blocks) + terms.other_blocks
    if offer.blocks and count > limits.max_count:
        text = msg(
            "The day's offers would have {count} blocks, and the limit is {limit}. Remove some.",
            count=count,
            limit=limits.max_count,
        )
        yield Problem(Rule.BLOCK_COUNT, text, Place("blocks", len(offer.blocks) - 1, "id"))
    linked = offer.linked_blocks()
    count = len(linked) + terms.other_linked_blocks
    if linked and count > limits.max_linked:
        text = msg(
            "The day's offers would have {count} linked blocks, and the limit is {limit}. Unlink some.",
            count=count,
            limit=limits.max_linked,
        )
        yield Problem(Rule.BLOCK_COUNT, text, Place("blocks", offer.blocks.index(linked[-1]), "parent"))


def _link_fault(block: Block, sibling: Block, by_id: dict[str, Block], generations: int) -> Message | None:
    parent = excerpt(block.parent or "")
    if block.parent not in by_id:
        return msg("Its parent {parent} is not a block of this offer. Choose one that is.", parent=parent)
    if sibling is not block:
        return msg(
            "{parent} already has the child {child}, and a parent has only one. Link to that child instead.",
            parent=parent,
            child=excerpt(sibling.id),
        )
    ancestors: list[Block] = []
    member = block
    while member.parent in by_id and len(ancestors) < generations:
        member = by_id[member.parent or ""]
        if member is block:
            return msg("Its parents lead back to itself. The first block of a family has no parent.")
        ancestors.append(member)
    if len(ancestors) >= generations:
        return msg("A family has at most {limit} generations. Unlink this block.", limit=generations)
    return None


def _problem(rule: Rule, index: int, block: Block, field: Field, fault: Message) -> Problem:
    message = msg("Block {id}: {fault}", id=excerpt(block.id), fault=fault)
    return Problem(rule, message, Place("blocks", index, field))
