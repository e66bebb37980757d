"""An asset's strategy: shares of its forecast, each at a price."""

from dataclasses import dataclass
from decimal import Decimal

from terminal.errors import UserError
from terminal.market.amounts import MONEY_PLACES, exact, fits, parse_typed
from terminal.market.offer import Side
from terminal.text import excerpt, msg, tr

WHOLE = Decimal(100)
SHARE_PLACES = 2
MAX_SHARES = 32

_ANY_PRICE = "any"


@dataclass(frozen=True, slots=True)
class PricedShare:
    percent: Decimal
    price: Decimal | None = None  # the lowest to sell at, or the highest to buy at. None takes any.


Strategy = tuple[PricedShare, ...]


def usual_strategy(side: Side) -> Strategy:
    """A producer does not pay to produce, and a consumer buys what it needs."""
    return (PricedShare(WHOLE, Decimal(0) if side is Side.SELL else None),)


def check_strategy(strategy: Strategy) -> None:
    if not 1 <= len(strategy) <= MAX_SHARES:
        raise UserError(msg("A strategy has 1 to {most} shares.", most=MAX_SHARES))
    for share in strategy:
        if not (share.percent > 0 and fits(share.percent, SHARE_PLACES)):
            text = msg("A share is above 0 %, with up to two decimals, and not {share}.", share=share.percent)
            raise UserError(text)
        check_limit(share.price)
    if (total := sum(share.percent for share in strategy)) > WHOLE:
        raise UserError(msg("The shares add up to {total} %. Bid at most 100 %.", total=total))


def check_limit(price: Decimal | None) -> None:
    if price is not None and not fits(price, MONEY_PLACES):
        raise UserError(msg("The price {price} has too many decimals. Round it to 0.01.", price=price))


def parse_limit(text: str) -> Decimal | None:
    return None if text.strip().casefold() == _ANY_PRICE else parse_typed(text.strip(), MONEY_PLACES)


def parse_share(text: str) -> PricedShare:
    percent, at, price = text.partition("@")
    if not at:
        raise UserError(msg("“{text}” is not a share. Write it like 70@0 or 100@any.", text=excerpt(text)))
    return PricedShare(parse_typed(percent.strip(" %"), SHARE_PLACES), parse_limit(price))


def limit_text(price: Decimal | None) -> str:
    return tr("any price") if price is None else exact(price, 0)


def strategy_text(strategy: Strategy) -> str:
    parts = [
        tr("{share} % at {price}", share=exact(share.percent, 0), price=limit_text(share.price))
        for share in strategy
    ]
    if rest := WHOLE - sum(share.percent for share in strategy):
        parts.append(tr("{share} % not bid", share=exact(rest, 0)))
    return ", ".join(parts)
