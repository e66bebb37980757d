"""What an import needs of the desk: her answers for sheets of that shape, her usual day, and her draft."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from statistics import median

from terminal.analysis.habits import MAX_DAYS
from terminal.analysis.shapes import Shape, clock_slots
from terminal.desk.company_files import CompanyFiles
from terminal.desk.desk import Desk
from terminal.desk.offers.assessment import assess
from terminal.errors import UserError
from terminal.market.offer import Offer, OfferKey, Side, Step
from terminal.market.terms import Terms
from terminal.sheets.options import ImportOptions
from terminal.text import excerpt, msg


def _entry(side: Side, signature: str, priced: bool) -> str:
    """A price or unit that she gave for sells says nothing about buys."""
    return f"{side}/{signature}" + ("" if priced else "/quantities")


def recall_answers(
    files: CompanyFiles, signatures: Sequence[str], side: Side, *, priced: bool
) -> ImportOptions | None:
    kept = [files.habits().import_options.get(_entry(side, signature, priced)) for signature in signatures]
    # A further signature is that of a sheet with no known header, whose answers always named a layout.
    return next(
        (options for index, options in enumerate(kept) if options and (options.layout or not index)), None
    )


def remember_answers(
    files: CompanyFiles, signatures: Sequence[str], key: OfferKey, options: ImportOptions, *, priced: bool
) -> None:
    """All but those that hold for one file alone. A worksheet may be named for its day."""
    sheet = options.sheet if options.sheet and not _may_be_dated(options.sheet, key) else None
    options = replace(options, sheet=sheet, other_offer=False, next_day=False)
    with files.changing_habits() as habits:
        habits.import_options[_entry(key.side, signatures[0], priced)] = options
        if priced:
            offers = habits.import_offers.get(signatures[0], [])
            habits.import_offers[signatures[0]] = list(dict.fromkeys([*offers, (key.side, key.minutes)]))


def _may_be_dated(name: str, key: OfferKey) -> bool:
    return key.day.day in map(int, re.findall("[0-9]{1,2}", name))


def usual_offer(files: CompanyFiles, signatures: Sequence[str]) -> tuple[Side, int] | None:
    """The side and the resolution, if every sheet of this shape has gone to the same."""
    offers = files.habits().import_offers.get(signatures[0], []) if signatures else []
    return offers[0] if len(offers) == 1 else None


def usual_day(desk: Desk, key: OfferKey) -> list[float]:
    """The median MW of her nearby days on this side, for each base interval. Empty if she has none."""
    first, last = key.day - timedelta(MAX_DAYS), key.day + timedelta(MAX_DAYS)
    details = {detail.offer.key: detail for detail in desk.standing_offers(first, last)}
    offers = {other: replace(detail.offer, blocks=()) for other, detail in details.items()}
    for other in desk.files.draft_keys():
        if first <= other.day <= last and other not in offers:
            with suppress(UserError):  # a damaged draft is told of when it is opened
                if draft := desk.files.draft(other).read():
                    steps_only = replace(draft, blocks=())
                    offers[other] = assess(steps_only, Terms.standard(desk.profile, other.day)).offer
    terms = Terms.standard(desk.profile, key.day)
    own = [
        offer for offer in offers.values() if offer.side is key.side and offer.day != key.day and offer.steps
    ]
    shapes = [Shape.of(day, [o for o in own if o.day == day], terms) for day in {offer.day for offer in own}]
    return [
        median(shape.slots[slots[0]] for shape in shapes) for slots in clock_slots(key.day, terms) if shapes
    ]


def added(draft: Offer, more: Offer) -> Offer:
    """Both offers' bids. Quantities at the same price become one pair."""
    if taken := {block.id for block in draft.blocks} & {block.id for block in more.blocks}:
        raise UserError(
            msg(
                "The draft has a block {block} already. Rename it, or replace the draft.",
                block=excerpt(min(taken)),
            )
        )
    quantities: dict[tuple[int, Decimal], Decimal] = {}
    for step in draft.steps + more.steps:
        quantities[step.interval, step.price] = quantities.get((step.interval, step.price), 0) + step.quantity
    steps = [Step(interval, price, quantity) for (interval, price), quantity in quantities.items()]
    steps.sort(key=lambda step: (step.interval, draft.side.sign * step.price))
    return replace(draft, steps=tuple(steps), blocks=draft.blocks + more.blocks)
