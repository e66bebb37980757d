"""Each asset's own meter values. Once all assets have theirs, the company's are their sum."""

from collections.abc import Sequence
from datetime import date

from terminal.desk.desk import Desk
from terminal.desk.portfolio.assets import Asset
from terminal.desk.portfolio.doubts import OVERSHOOT
from terminal.desk.portfolio.files import PortfolioFiles
from terminal.desk.portfolio.forecasts import DayValues, summed
from terminal.errors import UserError
from terminal.exchange.api.live import KeepMeterValues, ListRecordedDays
from terminal.market.amounts import exact, rounded
from terminal.market.offer import Side
from terminal.market.resolutions import at_resolution
from terminal.sheets.series import DaySeries
from terminal.text import msg


def meter_sides(asset: Asset) -> tuple[Side, ...]:
    """Those without which its imbalance is not known."""
    return (Side.SELL, Side.BUY) if asset.battery else (asset.kind.side,)


def net_metered(files: PortfolioFiles, asset_id: str, day: date, sides: Sequence[Side]) -> DayValues | None:
    """MW produced less consumed. None unless it has values for all `sides`."""
    kept = files.meter(asset_id, day).load() or {}
    if not (kept and all(side in kept for side in sides)):
        return None
    return summed([[v if v is None else side.sign * v for v in values] for side, values in kept.items()])


def keep_asset_meter(desk: Desk, asset: Asset, side: Side, days: Sequence[DaySeries]) -> list[date]:
    """Gives the days that had any value. An interval that is not known keeps the value that it had."""
    if not desk.is_live:
        raise UserError(msg("Meter values are kept on the live desk."))
    if not (known := [one for one in days if any(value is not None for value in one.values)]):
        raise UserError(msg("The sheet has no meter values."))
    for one in known:
        for value in filter(None, one.values):
            if not 0 <= value <= asset.capacity * OVERSHOOT:
                text = msg(
                    "{day} has {quantity} MW, and you have {capacity} MW installed. Check the unit.",
                    day=one.day,
                    quantity=rounded(value, 3),
                    capacity=exact(asset.capacity, 1),
                )
                raise UserError(text)
    for one in known:
        _keep_day(desk, asset, side, one)
    return [one.day for one in known]


def _keep_day(desk: Desk, asset: Asset, side: Side, series: DaySeries) -> None:
    day, files = series.day, desk.files.portfolio
    before, file = _company_sums(files, day), files.meter(asset.id, day)
    kept, values = file.load() or {}, at_resolution(series.values, series.minutes, desk.profile.base_minutes)
    old = kept.get(side, values)
    file.save(kept | {side: tuple(o if new is None else new for new, o in zip(values, old, strict=True))})
    (recorded,) = desk.call(ListRecordedDays(day, day))
    for flow, total in _company_sums(files, day).items():
        on_record = recorded.metered.get(flow)
        has_its_own_meter = on_record not in (None, before.get(flow))
        if not has_its_own_meter and total != on_record and any(value is not None for value in total):
            desk.call(KeepMeterValues(flow, {day: total}))


def _company_sums(files: PortfolioFiles, day: date) -> dict[Side, DayValues]:
    """Empty while an asset that was bid for lacks its values: half a company would show as a deficit."""
    portfolio, prepared = files.read(), files.preparations(day)
    bid_for = {bids.id for bids in prepared[0].assets} if prepared else {a.id for a in portfolio.in_service}
    meters = {asset: files.meter(asset.id, day).load() or {} for asset in portfolio.assets}
    if any(set(meter_sides(asset)) - set(kept) for asset, kept in meters.items() if asset.id in bid_for):
        return {}
    parts = {side: [kept[side] for kept in meters.values() if side in kept] for side in Side}
    return {side: summed(values) for side, values in parts.items() if values}
