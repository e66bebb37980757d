"""A day's reasons in a few lines: the steps that fared alike together, and each block by itself."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from terminal.analysis.reasons import Kind, Reason
from terminal.market.amounts import grouped, hours
from terminal.market.calendar import runs_text
from terminal.market.offer import Offer
from terminal.market.profile import MarketProfile
from terminal.text import readable, tr

_MOST_PRICES = 8  # an offer with more is not told price by price

Explained = tuple[Offer, Reason]


@dataclass(frozen=True, slots=True)
class ReasonGroup:
    offer: Offer
    reasons: Sequence[Reason]
    profile: MarketProfile

    @property
    def kind(self) -> Kind:
        return self.reasons[0].kind

    @property
    def name(self) -> str:
        """Which bids they are."""
        first, prices = self.reasons[0], _range_text([reason.price for reason in self.reasons])
        if first.part == "blocks":
            return tr("Block {id} at {price}", id=self.offer.blocks[first.index].id, price=prices)
        return tr("Steps at {price}", price=prices)

    @property
    def periods(self) -> str:
        numbers = sorted({n for reason in self.reasons for n in range(reason.first, reason.last + 1)})
        return runs_text(self.profile.day(self.offer.day), numbers, self.profile.base_minutes)

    @property
    def market_prices(self) -> str:
        return _range_text([reason.market_price for reason in self.reasons])

    @property
    def offered(self) -> Decimal:
        return self._energy([reason.quantity for reason in self.reasons])

    @property
    def filled(self) -> Decimal:
        return self._energy([reason.filled for reason in self.reasons])

    def _energy(self, megawatts: Sequence[Decimal]) -> Decimal:
        lengths = (reason.last - reason.first + 1 for reason in self.reasons)
        return sum(map(Decimal.__mul__, megawatts, lengths), Decimal(0)) * hours(self.profile.base_minutes)


def grouped_reasons(explained: Sequence[Explained], profile: MarketProfile) -> list[ReasonGroup]:
    """By offer, its steps in the order of their prices, and then its blocks."""
    offers = {offer.key: offer for offer, _ in explained}
    has_few = {
        key: len({step.price for step in offer.steps}) <= _MOST_PRICES for key, offer in offers.items()
    }
    members = defaultdict(list)
    for offer, reason in explained:
        rank = offer.side.sign * reason.price if has_few[offer.key] else 0
        place = (1, reason.index) if reason.part == "blocks" else (0, rank)
        members[list(offers).index(offer.key), *place, list(Kind).index(reason.kind)].append(reason)
    return [ReasonGroup(list(offers.values())[key[0]], members[key], profile) for key in sorted(members)]


def _range_text(prices: Sequence[Decimal]) -> str:
    low, high = grouped(min(prices)), grouped(max(prices))
    return readable(low) if low == high else tr("{low} to {high}", low=low, high=high)
