"""How far her offers could have moved the real prices, by OPCOM's published order books."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from terminal.analysis.price_impact import PriceImpact, price_impact
from terminal.desk.desk import Desk
from terminal.desk.prices.sources import books_of, real_prices_and_rate
from terminal.errors import UserError
from terminal.exchange.api.day_ahead.offers import GetOffer, ListOffers, OfferStatus
from terminal.market.blocks import BlockDefinition, find_definition
from terminal.market.offer import Offer
from terminal.market.published_book import QUARTER
from terminal.market.terms import Terms
from terminal.market.transfer import moved
from terminal.text import Message, msg

_MOST_REMEMBERED = 400


@dataclass(frozen=True, slots=True)
class ImpactOnDay:
    day: date
    impact: PriceImpact
    recorded: int  # how many of her recorded offers this one takes the place of

    @property
    def largest_move(self) -> Decimal:
        return max(self.impact.moves, key=Decimal.copy_abs)

    @property
    def remark(self) -> Message | None:
        if not self.recorded:
            return None
        if len(self.impact.found) == self.recorded:
            return msg("Your recorded offer was in the book, and was taken out first.")
        return msg("Your recorded offer was not recognised in the book, so it may be counted twice.")


class PriceImpacts:
    """For a live desk. A day is slow to clear, so each answer is kept until something behind it changes."""

    def __init__(self) -> None:
        self._known: dict[Hashable, ImpactOnDay] = {}

    def nearest(self, desk: Desk, offer: Offer, terms: Terms) -> ImpactOnDay:
        """On the offer's own day or, until that is published, on the newest day before it."""
        days = [day for day in books_of(desk.home).days(desk.profile) if day <= offer.day]
        if not days:
            raise UserError(
                msg(
                    "To see how far this offer could move a real price, fetch or import OPCOM's order book "
                    "for {day} or an earlier day, under Market prices.",
                    day=offer.day,
                )
            )
        priced = (day for day in reversed(days) if all(real_prices_and_rate(desk, day)))
        return self.on(desk, next(priced, days[-1]), offer, terms)

    def on(self, desk: Desk, day: date, offer: Offer, terms: Terms) -> ImpactOnDay:
        """The offer is carried to `day` by clock time."""
        books, profile = books_of(desk.home), desk.profile
        prices, rate = real_prices_and_rate(desk, day)
        if prices is None or rate is None:
            raise UserError(
                msg(
                    "The order book for {day} needs that day's prices and rate. Fetch or import them.",
                    day=day,
                )
            )
        tried, spans = _with_fixed_hours(offer, terms.definitions)
        recorded = []
        for version in desk.call(ListOffers(day, offer.side)):
            # On its own day another resolution is a separate offer. On another, it stands for her side.
            if version.status is OfferStatus.ACTIVE and (day != offer.day or version.key == offer.key):
                detail = desk.call(GetOffer(version.id))
                sent, more = _with_fixed_hours(detail.offer, detail.definitions + profile.system_blocks())
                recorded.append(sent)
                spans += more
        key = (books.edition(day, profile), prices, rate, tried, tuple(recorded))
        if key not in self._known:
            if (book := books.get(day, profile)) is None:
                raise UserError(msg("No order book is kept for {day}.", day=day))
            if prices.minutes > QUARTER and any(curve.first == curve.last for curve in book.curves):
                text = msg(
                    "The order book for {day} needs prices by the quarter-hour. Fetch or import them.",
                    day=day,
                )
                raise UserError(text)
            carried = tried if day == offer.day else moved(tried, profile, day).offer
            impact = price_impact(
                book, prices, rate, Terms.standard(profile, day, rate, spans), [carried], recorded
            )
            if len(self._known) >= _MOST_REMEMBERED:
                del self._known[next(iter(self._known))]
            self._known[key] = ImpactOnDay(day, impact, len(recorded))
        return self._known[key]


def _with_fixed_hours(
    offer: Offer, definitions: Sequence[BlockDefinition]
) -> tuple[Offer, tuple[BlockDefinition, ...]]:
    """Names each block after its hours, since one name may have meant other hours on another day."""
    blocks, spans = [], []
    for block in offer.blocks:
        if definition := find_definition(definitions, block.name, offer.day):
            spans.append(BlockDefinition(str(definition.span), definition.span))
        blocks.append(replace(block, name=spans[-1].name) if definition else block)
    return replace(offer, blocks=tuple(blocks)), tuple(spans)
