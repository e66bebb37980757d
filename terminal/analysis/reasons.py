"""Why each step and block traded or did not, from nothing but the published prices and the fills."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from terminal.analysis.bids import ZERO, Bid, Families, Fills, Part, bids_of
from terminal.market.amounts import fits, grouped, hours, mean, plain, rounded
from terminal.market.offer import Offer, Side
from terminal.market.terms import Terms
from terminal.text import Message, excerpt, msg

__all__ = ["Fills", "Kind", "Reason", "explain"]

HALF_CENT = Decimal("0.005")  # prices are rounded last, so a mean may miss by this much


class Kind(StrEnum):
    FILLED = "filled"
    PRO_RATA = "pro-rata"
    AT_THE_PRICE = "at-the-price"  # and not filled
    OUT_OF_THE_MONEY = "out-of-the-money"
    CARRIED_BY_CHILD = "carried-by-child"
    PARADOXICALLY_REJECTED = "paradoxically-rejected"
    PARENT_REJECTED = "parent-rejected"
    NO_AUCTION = "no-auction"
    UNEXPLAINED = "unexplained"  # the clearing rules forbid it; a correction by the operator can cause it

    @property
    def label(self) -> Message:
        return _LABELS[self]


_LABELS = {
    Kind.FILLED: msg("Filled"),
    Kind.PRO_RATA: msg("Shared pro rata"),
    Kind.AT_THE_PRICE: msg("At the price, not filled"),
    Kind.OUT_OF_THE_MONEY: msg("Out of the money"),
    Kind.CARRIED_BY_CHILD: msg("Carried by its child"),
    Kind.PARADOXICALLY_REJECTED: msg("Paradoxically rejected"),
    Kind.PARENT_REJECTED: msg("Parent rejected"),
    Kind.NO_AUCTION: msg("No auction"),
    Kind.UNEXPLAINED: msg("Not explained by the prices"),
}


@dataclass(frozen=True, slots=True)
class Reason:
    part: Part
    index: int
    first: int  # base intervals, inclusive
    last: int
    price: Decimal
    quantity: Decimal
    filled: Decimal
    market_price: Decimal  # the exact mean over its intervals
    kind: Kind
    message: Message


_Verdict = tuple[Kind, Message]


def explain(
    offer: Offer, terms: Terms, prices: Sequence[Decimal], fills: Fills, *, declared: bool = False
) -> list[Reason]:
    """One reason for each step, then for each block. `declared` says that clearing could not run."""
    bids = bids_of(offer, terms)
    blocks = _BlockJudge(offer, terms, [bid for bid in bids if bid.part == "blocks"], prices, fills)
    reasons = []
    for bid in bids:
        filled = (fills.steps if bid.part == "steps" else fills.blocks)[bid.position]
        case = _Case(bid, filled, mean(prices[bid.start : bid.stop]), offer.side, terms)
        if declared:
            verdict = Kind.NO_AUCTION, msg("Not filled: the auction could not run, so nothing traded.")
        else:
            verdict = _judge_step(case) if bid.part == "steps" else blocks.judge(case)
        where = bid.part, bid.position, bid.start + 1, bid.stop
        reasons.append(Reason(*where, bid.price, bid.quantity, filled, case.market, *verdict))
    return reasons


@dataclass(frozen=True, slots=True)
class _Case:
    bid: Bid
    filled: Decimal
    market: Decimal
    side: Side
    terms: Terms

    @property
    def margin(self) -> Decimal:
        """What one MWh gains at the market price; below zero where the bid is out of the money."""
        return self.side.sign * (self.market - self.bid.price)

    @property
    def figures(self) -> dict[str, object]:
        """The fields that every sentence may use."""
        places = self.terms.profile.quantity_decimals
        return {
            "filled": plain(self.filled, places),
            "quantity": plain(self.bid.quantity, places),
            "currency": self.terms.profile.currency,
            "standing": self._standing(),
        }

    def _standing(self) -> Message:
        # Two decimals would show a mean that misses the bid by a quarter of a cent as equal to it.
        places = 2 if fits(self.market, 2) or abs(self.margin) >= 1 else 4
        shown = {
            "price": plain(rounded(self.market, places), places),
            "currency": self.terms.profile.currency,
        }
        if self.bid.length == 1:
            market = msg("the price of {price} {currency}/MWh", **shown)
        else:
            market = msg("the mean price of {price} {currency}/MWh", **shown)
        gap = rounded(self.market, places) - self.bid.price
        values = {"market": market, "gap": plain(abs(gap), places), "bid": plain(self.bid.price, 2)}
        if gap > 0:
            return msg("{market} is {gap} above your {bid}", **values)
        if gap < 0:
            return msg("{market} is {gap} below your {bid}", **values)
        return msg("{market} equals your bid", market=market)


def _judge_step(case: _Case) -> _Verdict:
    is_long = case.bid.length > 1
    slack = HALF_CENT if is_long else ZERO
    if case.filled == case.bid.quantity and case.margin >= -slack:
        return _filled(case)
    if not case.filled and case.margin < 0:
        return _out_of_the_money(case)
    if abs(case.margin) <= slack and not case.filled:
        return Kind.AT_THE_PRICE, msg(
            "Not filled: {standing}, and none of the volume left at that price fell to your {quantity} MW.",
            **case.figures,
        )
    if abs(case.margin) <= slack and case.filled < case.bid.quantity:
        return Kind.PRO_RATA, msg(
            "Shared pro rata, {filled} of {quantity} MW: {standing}, "
            "so the bids at that price share what is left.",
            **case.figures,
        )
    if is_long and case.margin > 0 and case.filled < case.bid.quantity:
        return Kind.PARADOXICALLY_REJECTED, msg(
            "Only {filled} of {quantity} MW filled: {standing}, but a longer step trades the same MW in each "
            "quarter-hour, and no lawful prices allowed more.",
            **case.figures,
        )
    return _unexplained(case)


def _filled(case: _Case) -> _Verdict:
    if case.margin < 0:
        return Kind.FILLED, msg(
            "Filled, {quantity} MW: {standing}, which is within the rounding of prices.", **case.figures
        )
    return Kind.FILLED, msg("Filled, {quantity} MW: {standing}.", **case.figures)


def _out_of_the_money(case: _Case) -> _Verdict:
    return Kind.OUT_OF_THE_MONEY, msg("Out of the money: {standing}.", **case.figures)


def _unexplained(case: _Case) -> _Verdict:
    return Kind.UNEXPLAINED, msg(
        "The clearing rules do not explain {filled} of {quantity} MW where {standing}; "
        "unless the operator corrected this trade, ask why.",
        **case.figures,
    )


class _BlockJudge:
    def __init__(
        self, offer: Offer, terms: Terms, blocks: list[Bid], prices: Sequence[Decimal], fills: Fills
    ) -> None:
        self._offer, self._hours = offer, hours(terms.profile.base_minutes)
        self._blocks = {bid.position: bid for bid in blocks}
        self._families = Families(offer, blocks, prices)
        self._accepted = {position for position in self._blocks if fills.blocks[position]}

    def judge(self, case: _Case) -> _Verdict:
        parent = self._families.parent.get(case.bid.position)
        orphaned = parent is not None and parent not in self._accepted
        if not case.filled:
            return self._rejected(case, orphaned)
        if orphaned or case.filled != case.bid.quantity:
            return _unexplained(case)
        return self._traded(case)

    def _traded(self, case: _Case) -> _Verdict:
        position, gain = case.bid.position, self._families.gain
        if case.margin >= 0:
            return _filled(case)
        descendants = self._families.descendants(position, self._accepted)
        family = [self._blocks[member] for member in (position, *descendants)]
        carried = sum((gain[member] for member in descendants), ZERO)
        slack = HALF_CENT * sum(bid.quantity * bid.length for bid in family)
        if carried > 0 and gain[position] + carried >= -slack:
            return Kind.CARRIED_BY_CHILD, msg(
                "Carried by its child, {quantity} MW: {standing}, a loss of {loss} {currency} "
                "that the gain of {gain} {currency} on {children} covers.",
                loss=self._money(-gain[position]),
                gain=self._money(carried),
                children=", ".join(excerpt(self._offer.blocks[member].id) for member in descendants),
                **case.figures,
            )
        return _filled(case) if case.margin >= -HALF_CENT else _unexplained(case)

    def _rejected(self, case: _Case, orphaned: bool) -> _Verdict:
        position = case.bid.position
        own, best = self._families.gain[position], self._families.best_gain[position]
        if best < 0:
            if best == own:
                return _out_of_the_money(case)
            return Kind.OUT_OF_THE_MONEY, msg(
                "Out of the money: {standing}, and even with its child it would lose {loss} {currency}.",
                loss=self._money(-best),
                **case.figures,
            )
        if orphaned:
            return Kind.PARENT_REJECTED, msg(
                "Parent rejected: {standing}, but it cannot trade without its parent {parent}.",
                parent=excerpt(self._offer.blocks[position].parent or ""),
                **case.figures,
            )
        if best == own == 0:
            return Kind.AT_THE_PRICE, msg(
                "Not filled: {standing}, and the auction had no room for all of its {quantity} MW.",
                **case.figures,
            )
        if own > 0:
            return Kind.PARADOXICALLY_REJECTED, msg(
                "Paradoxically rejected: {standing}, but a block is all or nothing, and the auction found "
                "no better lawful result with all of its {quantity} MW.",
                **case.figures,
            )
        return Kind.PARADOXICALLY_REJECTED, msg(
            "Paradoxically rejected: {standing} and its family would gain {gain} {currency}, "
            "but the auction found no better lawful result with the whole family.",
            gain=self._money(best),
            **case.figures,
        )

    def _money(self, gain: Decimal) -> str:
        return grouped(gain * self._hours)
