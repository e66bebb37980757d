"""A signed balancing or reserve bid in words, for the trader who is asked to approve it."""

from collections.abc import Iterator, Sequence

from terminal.desk.reports.wording import money_text, power_text, price_text
from terminal.exchange.api.balancing.bid_document import BalancingBid
from terminal.exchange.api.balancing.reserves import PoolReserve, SubmitReserveOffer
from terminal.exchange.api.balancing.units import SubmitBalancingOffer, SubmitFixedOffer
from terminal.market.calendar import runs_text
from terminal.market.profile import MarketProfile
from terminal.matching.balancing.units import HOUR_MINUTES, BalancingPair
from terminal.text import tr


def bid_text(bid: BalancingBid, profile: MarketProfile) -> str:
    match bid:
        case SubmitBalancingOffer():
            return "\n".join(_hour_lines(bid, profile))
        case SubmitFixedOffer(prices=prices):
            return tr(
                "From {day}: {start_up} for a start-up, and {hot_reserve} for an hour of hot reserve",
                day=prices.first_day,
                start_up=money_text(prices.start_up, profile.currency),
                hot_reserve=money_text(prices.hot_reserve, profile.currency),
            )
        case SubmitReserveOffer():
            return _pairs_text(bid.pairs, profile)
        case PoolReserve():
            return tr("Your BRP chooses the prices. You hold your part of what it wins, and are paid for it.")


def _hour_lines(offer: SubmitBalancingOffer, profile: MarketProfile) -> Iterator[str]:
    """Hours with the same pairs share a line."""
    hours: dict[tuple[BalancingPair, ...], list[int]] = {}
    for number, pairs in enumerate(offer.hours, 1):
        hours.setdefault(pairs, []).append(number)
    for pairs, numbers in hours.items():
        periods = runs_text(profile.day(offer.day), numbers, HOUR_MINUTES)
        yield f"{periods}: {_pairs_text(pairs, profile) or tr('No offer')}"


def _pairs_text(pairs: Sequence[BalancingPair], profile: MarketProfile) -> str:
    return "; ".join(
        tr(
            "{power} at {price}",
            power=power_text(pair.quantity, profile),
            price=price_text(pair.price, profile.currency),
        )
        for pair in pairs
    )
