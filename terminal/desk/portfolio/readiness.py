"""The state of a company's forecasts for a day. It reads the record, and never waits for a folder."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from enum import StrEnum

import msgspec

from terminal.desk.desk import Desk
from terminal.desk.portfolio.assets import Asset, AssetKind
from terminal.desk.portfolio.changes import change_of
from terminal.desk.portfolio.doubts import (
    doubts_about_figures,
    doubts_about_file,
    excess_in,
    gap_in,
    newer_file_under_hers,
)
from terminal.desk.portfolio.forecasts import AssetDay, AssetForecast, gate_of
from terminal.desk.portfolio.price_history import newest_prices
from terminal.exchange.api.clock import GetOverview
from terminal.market.calendar import ONE_DAY
from terminal.text import Message, msg


class ForecastState(StrEnum):
    READY = "ready"
    LEFT_OUT = "left-out"
    STALE = "stale"
    DOUBTFUL = "doubtful"
    MISSING = "missing"
    PARTIAL = "partial"
    FAULTY = "faulty"
    ARRIVING = "arriving"

    @property
    def label(self) -> Message:
        return {
            ForecastState.READY: msg("Ready"),
            ForecastState.LEFT_OUT: msg("Left out"),
            ForecastState.STALE: msg("Stale"),
            ForecastState.DOUBTFUL: msg("In doubt"),
            ForecastState.MISSING: msg("Missing"),
            ForecastState.PARTIAL: msg("Has gaps"),
            ForecastState.FAULTY: msg("Faulty"),
            ForecastState.ARRIVING: msg("Arriving"),
        }[self]

    @property
    def is_in_doubt(self) -> bool:
        """Offers can be made from it, and carry a warning."""
        return self in (ForecastState.STALE, ForecastState.DOUBTFUL)

    @property
    def is_lacking(self) -> bool:
        """No offer is made until she mends it, or leaves the asset out."""
        return not (self.is_in_doubt or self in (ForecastState.READY, ForecastState.LEFT_OUT))


@dataclass(frozen=True, slots=True)
class AssetReadiness:
    asset: Asset
    record: AssetDay
    state: ForecastState
    remarks: tuple[Message, ...] = ()  # why it is not ready
    change: Message | None = None  # its size, and how it differs from the last
    newest_prices: date | None = None  # of those behind our own price forecast
    compared_with: AssetForecast | None = None  # the last one for this day, or else that for the day before
    is_new: bool = False  # the day has been prepared, but not from this

    @property
    def forecast(self) -> AssetForecast | None:
        return self.record.current

    @property
    def named_remarks(self) -> list[Message]:
        return [self.asset.labelled(remark) for remark in self.remarks]

    @property
    def stamp(self) -> str:
        """It changes with anything that the asset's bids rest on."""
        asset, record = self.asset, self.record
        figures = self.forecast and self.forecast.values, self.newest_prices, record.start_charge
        basis = None if record.left_out else (asset.strategy, asset.battery, asset.limits, figures)
        return hashlib.sha256(msgspec.json.encode(basis)).hexdigest()[:16]


@dataclass(frozen=True, slots=True)
class Readiness:
    day: date
    assets: tuple[AssetReadiness, ...]  # those in service
    is_prepared: bool

    @property
    def expected(self) -> int:
        return sum(one.state is not ForecastState.LEFT_OUT for one in self.assets)

    @property
    def ready(self) -> int:
        return sum(one.state is ForecastState.READY for one in self.assets)

    @property
    def newest(self) -> datetime | None:
        return max((source.made for one in self.assets for source in one.record.sources), default=None)

    @property
    def lacking(self) -> list[AssetReadiness]:
        return [one for one in self.assets if one.state.is_lacking]

    @property
    def in_doubt(self) -> list[AssetReadiness]:
        return [one for one in self.assets if one.state.is_in_doubt]

    @property
    def new(self) -> list[AssetReadiness]:
        return [one for one in self.assets if one.is_new]


def readiness_of(desk: Desk, day: date) -> Readiness:
    files = desk.files.portfolio
    if not (assets := files.read().in_service):
        return Readiness(day, (), False)
    last = next(iter(files.preparations(day)), None)
    found = list(_with_twins_in_doubt([_judged(desk, asset, day) for asset in assets]))
    if last:
        found = [replace(one, is_new=last.stamps.get(one.asset.id) != one.stamp) for one in found]
    return Readiness(day, tuple(found), last is not None)


def _judged(desk: Desk, asset: Asset, day: date) -> AssetReadiness:
    files, profile = desk.files.portfolio, desk.profile
    record = files.day(asset.id, day)
    if record.left_out:
        text = msg("You have left it out of this day.")
        return AssetReadiness(asset, record, ForecastState.LEFT_OUT, (text,))
    if asset.kind is AssetKind.BATTERY and not (asset.folder or record.current):
        return _on_our_prices(desk, asset, record, day)
    day_before = files.day(asset.id, day - ONE_DAY)
    state, remarks = _lack(desk, asset, record, day) or _doubts(desk, asset, record, day_before, day)
    change = change_of(asset.kind, record, day_before, day, profile)
    earlier = record.previous or day_before.current
    return AssetReadiness(asset, record, state, tuple(remarks), change, compared_with=earlier)


_Verdict = tuple[ForecastState, list[Message]]


def _lack(desk: Desk, asset: Asset, record: AssetDay, day: date) -> _Verdict | None:
    forecast, trouble = record.current, record.trouble
    if trouble and trouble.is_arriving:
        return ForecastState.ARRIVING, [trouble.text]
    if forecast is None and trouble and trouble.saved:
        return ForecastState.FAULTY, [trouble.text]
    if forecast is None:
        text = msg("There is no forecast for {day}.", day=day)
        return ForecastState.MISSING, [
            msg("{text} {more}", text=text, more=trouble.text) if trouble else text
        ]
    if excess := excess_in(asset, forecast):
        return ForecastState.FAULTY, [excess]
    if gap := gap_in(forecast, day, desk.profile):
        return ForecastState.PARTIAL, [gap, trouble.text] if trouble and trouble.saved else [gap]
    return None


def _doubts(desk: Desk, asset: Asset, record: AssetDay, day_before: AssetDay, day: date) -> _Verdict:
    forecast, trouble, profile = record.current, record.trouble, desk.profile
    assert forecast
    doubts = [
        *doubts_about_figures(asset, record, day_before, day, profile),
        *doubts_about_file(record, desk.files.portfolio.accepted_forms().get(asset.id)),
        *filter(None, [newer_file_under_hers(record, day, profile)]),
    ]
    if trouble and trouble.saved and trouble.saved > forecast.made:
        doubts.append(msg("A newer forecast may have been missed. {cause}", cause=trouble.text))
    # A forecast does not age once its gate has closed.
    when = min(desk.home.clock(), gate_of(day, profile))
    if when - forecast.made > timedelta(hours=asset.fresh_hours):
        text = msg(
            "The forecast is stale: it is from {time}, and should be at most {hours} h old.",
            time=profile.clock_text(forecast.made),
            hours=asset.fresh_hours,
        )
        return ForecastState.STALE, [text, *doubts]
    return ForecastState.DOUBTFUL if doubts else ForecastState.READY, doubts


def _on_our_prices(desk: Desk, asset: Asset, record: AssetDay, day: date) -> AssetReadiness:
    if not (newest := newest_prices(desk, day)):
        text = msg("There are no earlier prices to plan it on. Fetch or import some, or give a forecast.")
        return AssetReadiness(asset, record, ForecastState.MISSING, (text,))
    change = msg("Planned on our forecast, from the prices up to {day}.", day=newest.day)
    found = AssetReadiness(asset, record, ForecastState.READY, (), change, newest.day)
    if newest.day >= min(day - ONE_DAY, desk.profile.date_of(desk.call(GetOverview()).now)) - ONE_DAY:
        return found
    text = msg("Its price forecast is stale: the newest prices are of {day}.", day=newest.day)
    return replace(found, state=ForecastState.STALE, remarks=(text,))


def _with_twins_in_doubt(assets: list[AssetReadiness]) -> Iterator[AssetReadiness]:
    """Two assets that read the same figures from one file would bid them twice."""
    readers: dict[object, str] = {}
    for one in assets:
        forecast, name = one.record.base, one.asset.name
        counts = one.state is ForecastState.READY or one.state.is_in_doubt
        if counts and forecast and forecast.file and any(forecast.values) and not one.asset.battery:
            name = readers.setdefault((forecast.file, forecast.values), name)
        if name == one.asset.name:
            yield one
        else:
            text = msg("It has the same file and figures as {other}.", other=name)
            yield replace(one, state=ForecastState.DOUBTFUL, remarks=(*one.remarks, text))
