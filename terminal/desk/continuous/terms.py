"""Her company's intraday share of the guarantee, and its limit for one order."""

from decimal import Decimal

from terminal.errors import UserError
from terminal.exchange.api.continuous.orders import SetIntradayTerms
from terminal.exchange.api.interface import Session
from terminal.exchange.api.money import GetGuarantee, IntradayShare
from terminal.market.rules import IntradayRules


def intraday_terms(
    session: Session, share: Decimal | None = None, limit: Decimal | None = None
) -> IntradayShare:
    """Sets those that are given, and leaves the other as it is."""
    held = session.call(GetGuarantee()).intraday
    if held is None:
        raise UserError(IntradayRules.absent)
    if share is None and limit is None:
        return held
    percent = held.percent if share is None else share
    session.call(SetIntradayTerms(percent, held.order_limit if limit is None else limit))
    return intraday_terms(session)
