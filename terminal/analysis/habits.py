"""What the warnings know besides the offer, and what they learn from it about the trader's usual day."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from terminal.analysis.bids import bids_of
from terminal.analysis.shapes import Shape
from terminal.market.offer import Offer
from terminal.market.prices import DayPrices
from terminal.market.terms import Terms

MAX_DAYS = 14  # the nearest ones; older days belong to another season


@dataclass(frozen=True, slots=True)
class Context:
    """Whatever is left out only silences the warnings that need it."""

    history: Sequence[Offer] = ()  # her standing offers of other days, past or to come, on both sides
    same_day: Sequence[Offer] = ()  # her other standing offers for this day
    recent_prices: Sequence[DayPrices] = ()
    next_day: date | None = None  # the next day whose gate is open
    capacity: Decimal | None = None  # her installed MW


class Habits:
    """The offer beside the trader's other days. Each list runs from the nearest day to the farthest."""

    def __init__(self, offer: Offer, terms: Terms, context: Context) -> None:
        self.offer, self.terms, self.context = offer, terms, context
        self.bids = bids_of(offer, terms)
        others = [o for o in context.same_day if o.day == offer.day and o.key != offer.key]
        self.companions = [o for o in others if o.side is offer.side]
        self.opposite = [o for o in others if o.side is not offer.side]

        history = [o for o in context.history if o.day != offer.day]
        own_side = [o for o in history if o.side is offer.side]
        # She may split a side among resolutions and send the parts one by one, so compare the same one.
        self.earlier = self._nearest([o for o in own_side if o.minutes == offer.minutes] or own_side)
        self.shape = Shape.of(offer.day, [offer], terms)
        self.usual = self._shapes(self.earlier)
        self.other_side = self._shapes(self._nearest([o for o in history if o.side is not offer.side]))

    def without_blocks(self) -> "Habits":
        """Her steps alone, on this day and on the others."""

        def steps_of(offers: Sequence[Offer]) -> list[Offer]:
            return [replace(offer, blocks=()) for offer in offers]

        known = self.context
        context = replace(known, history=steps_of(known.history), same_day=steps_of(known.same_day))
        return Habits(replace(self.offer, blocks=()), self.terms, context)

    def _nearest(self, offers: list[Offer]) -> dict[date, list[Offer]]:
        days = sorted({o.day for o in offers}, key=lambda day: (abs(day - self.offer.day), day))
        return {day: [o for o in offers if o.day == day] for day in days[:MAX_DAYS]}

    def _shapes(self, by_day: dict[date, list[Offer]]) -> list[Shape]:
        shapes = (Shape.of(day, offers, self.terms) for day, offers in by_day.items())
        return [shape for shape in shapes if shape.total]
