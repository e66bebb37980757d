"""A participant's position over all markets, and the volume limits that bind it."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from terminal.exchange.api.position import GetPosition, MarketPosition
from terminal.exchange.embedded.market import Market
from terminal.exchange.embedded.work import Work, handles
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.offer import Side
from terminal.market.position import Delivery, Timeframe, net_sales


@handles(GetPosition)
def get_position(work: Work, request: GetPosition) -> list[MarketPosition]:
    own, day = work.subject(), request.day
    return [
        MarketPosition(
            market.id,
            market.timeframe,
            tuple(net_sales(work.profile.base_count(day), market.trades(own, day))),
            market.unmatched(own, day),
        )
        for market in work.markets
    ]


def net_traded(work: Work, participant: ParticipantRow, day: date, timeframe: Timeframe) -> list[Decimal]:
    trades = (trade for market in _markets(work, [timeframe]) for trade in market.trades(participant, day))
    return net_sales(work.profile.base_count(day), trades)


def volume_limit(work: Work, participant: ParticipantRow, side: Side) -> Decimal:
    limits = [
        work.profile.volume_limit,
        participant.buy_limit if side is Side.BUY else participant.sell_limit,
    ]
    if side is Side.SELL and work.profile.capacity_limits_sales:
        limits.append(participant.installed_capacity)
    return min(limit for limit in limits if limit is not None)


def committed(
    work: Work, participant: ParticipantRow, day: date, side: Side, timeframes: Iterable[Timeframe]
) -> list[Decimal]:
    """For each base interval, its net MW on that side if all its bids on that side were filled."""
    deliveries: list[Delivery] = []
    for market in _markets(work, timeframes):
        deliveries += market.trades(participant, day)
        deliveries += (bid for bid in market.bids(participant, day) if bid.side is side)
    return [side.sign * net for net in net_sales(work.profile.base_count(day), deliveries)]


def _markets(work: Work, timeframes: Iterable[Timeframe]) -> list[Market]:
    return [market for market in work.markets if market.timeframe in timeframes]
