"""Sums a company's assets, takes off its contracts, and makes the day's buy offer and sell offer."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from terminal.desk.desk import Desk
from terminal.desk.portfolio.netting import CONTRACTS, net_curves, within_limit
from terminal.desk.portfolio.origins import contracted
from terminal.desk.portfolio.preparations import AssetBids, Preparation
from terminal.desk.portfolio.readiness import AssetReadiness, ForecastState, Readiness
from terminal.desk.position import position_of
from terminal.errors import UserError
from terminal.market.amounts import plain, rounded
from terminal.market.calendar import runs_text
from terminal.market.offer import Offer, Side, Step
from terminal.market.profile import MarketProfile
from terminal.market.rules import PriceScale
from terminal.text import Message, msg


def make_preparation(desk: Desk, readiness: Readiness, scale: PriceScale) -> Preparation:
    """No asset may lack its forecast."""
    assert not readiness.lacking
    day, position, cover = readiness.day, position_of(desk, readiness.day), desk.files.portfolio.read().cover
    bids, cautions = [], list[Message]()
    for one in (one for one in readiness.assets if one.state is not ForecastState.LEFT_OUT):
        try:
            own, doubts = _bids(desk, one, readiness, scale)
        except UserError as error:
            raise UserError(one.asset.labelled(error.message)) from error
        bids.append(own)
        cautions += map(one.asset.labelled, doubts)
    if any(contracted(position)):
        _check_on_scale([cover.shortfall_price, cover.surplus_price], scale, desk.profile)
    if position.unmatched:
        cautions.append(msg("A contract was taken off that the other party has not matched yet."))
    stamps = {one.asset.id: one.stamp for one in readiness.assets}
    prepared = Preparation(day, desk.home.clock(), tuple(bids), stamps, contracted(position), cover, scale)
    return with_offers(replace(prepared, cautions=tuple(cautions)), desk.profile)


def _bids(
    desk: Desk, one: AssetReadiness, readiness: Readiness, scale: PriceScale
) -> tuple[AssetBids, tuple[Message, ...]]:
    asset = one.asset
    _check_on_scale(
        [*(s.price for s in asset.strategy), asset.limits.buy, asset.limits.sell], scale, desk.profile
    )
    if asset.battery:
        from terminal.desk.portfolio.batteries import plan_battery_day  # numpy is slow to load

        planned = plan_battery_day(desk, asset, readiness.day)
        return planned.bids, planned.cautions
    assert one.forecast
    return AssetBids.of(asset, one.forecast, asset.strategy), ()


def _check_on_scale(prices: list[Decimal | None], scale: PriceScale, profile: MarketProfile) -> None:
    for price in prices:
        if price is not None and price not in scale:
            text = msg(
                "The price {price} is off the scale. Bid between {low} and {high} {currency}/MWh.",
                price=plain(price, 2),
                low=plain(scale.low, 2),
                high=plain(scale.high, 2),
                currency=profile.currency,
            )
            raise UserError(text)


def with_offers(prepared: Preparation, profile: MarketProfile) -> Preparation:
    steps: dict[Side, list[Step]] = {Side.SELL: [], Side.BUY: []}
    crowded = set()
    for interval in range(1, len(prepared.contracts) + 1):
        curves = net_curves(prepared.lots(interval), prepared.scale, profile.quantity_decimals)
        for side, curve in curves.items():
            if len(curve) > profile.max_pairs:
                crowded.add(interval)
            steps[side] += [
                Step(interval, rounded(price), mw) for price, mw in within_limit(curve, profile.max_pairs)
            ]
    offers = tuple(Offer(prepared.day, side, profile.base_minutes, tuple(own)) for side, own in steps.items())
    if not crowded:
        return replace(prepared, offers=offers)
    text = msg(
        "{periods}: there were over {most} prices, so some were merged into the next, more cautious one.",
        most=profile.max_pairs,
        periods=runs_text(profile.day(prepared.day), sorted(crowded), profile.base_minutes),
    )
    return replace(prepared, offers=offers, cautions=(*prepared.cautions, text))


def notes_on(prepared: Preparation, profile: MarketProfile) -> Iterator[Message]:
    """Where the assets cannot meet the contracts. That may be so every night, so it is no warning."""
    short: dict[Side, list[int]] = {side: [] for side in Side}
    for interval, sold in enumerate(prepared.contracts, 1):
        serving = Side.SELL if sold > 0 else Side.BUY
        own = (lot for lot in prepared.lots(interval) if lot.owner != CONTRACTS and lot.side is serving)
        if abs(sold) > sum(lot.megawatts for lot in own):
            short[serving].append(interval)
    periods = {side: runs_text(profile.day(prepared.day), short[side], profile.base_minutes) for side in Side}
    if short[Side.SELL]:
        text = msg(
            "For {periods} you have sold more by contract than you produce.", periods=periods[Side.SELL]
        )
        yield msg("{text} {more}", text=text, more=_made_up(Side.BUY, prepared.cover.shortfall_price))
    if short[Side.BUY]:
        text = msg("For {periods} you have bought more by contract than you use.", periods=periods[Side.BUY])
        yield msg("{text} {more}", text=text, more=_made_up(Side.SELL, prepared.cover.surplus_price))


def _made_up(side: Side, limit: Decimal | None) -> Message:
    price = msg("any price") if limit is None else plain(limit, 2)
    if side is Side.BUY:
        return msg("The rest is bought, at {price}.", price=price)
    return msg("The rest is sold, at {price}.", price=price)
