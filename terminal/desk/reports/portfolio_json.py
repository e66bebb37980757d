"""The portfolio as the commands print it with `--json`."""

from dataclasses import asdict

from terminal.desk.portfolio.assets import Asset
from terminal.desk.portfolio.changes import forecast_energy
from terminal.desk.portfolio.checking import PreparedOffer
from terminal.desk.portfolio.readiness import AssetReadiness
from terminal.desk.portfolio.results import AssetResult, AssetResults
from terminal.desk.reports.day_ahead_json import Json
from terminal.market.amounts import exact, rounded
from terminal.market.profile import MarketProfile
from terminal.market.terms import energy, guarantee_value


def asset(one: Asset) -> Json:
    return {
        "name": one.name,
        "kind": one.kind,
        "capacity": one.capacity,
        "strategy": [asdict(share) for share in one.strategy],
        "folder": one.folder and asdict(one.folder),
        "fresh_hours": one.fresh_hours,
        "battery": one.battery and asdict(one.battery) | {"limits": asdict(one.limits)},
        "paused": one.paused,
    }


def forecast(one: AssetReadiness, profile: MarketProfile) -> Json:
    found = one.forecast
    return {
        "asset": one.asset.name,
        "state": one.state,
        "remarks": one.remarks,
        "change": one.change,
        "file": found and (found.file or None),
        "made": found and found.made,
        "energy": exact(rounded(forecast_energy(found, profile), 3))
        if found and not one.asset.battery
        else None,
    }


def offer(checked: PreparedOffer) -> Json:
    bids, terms = checked.offer, checked.position.terms
    return {
        "side": bids.side,
        "minutes": bids.minutes,
        "version": checked.version,
        "new": checked.is_new,
        "edited": checked.is_hers,
        "energy": exact(energy(bids, terms)),
        "guarantee": rounded(guarantee_value(bids, terms)),
    }


def results(found: AssetResults) -> Json:
    def part(one: AssetResult) -> Json:
        return asdict(one) | {"achieved_price": one.achieved_price}

    return {
        "days": found.days,
        "parts": [part(one) for one in found.parts],
        "company": part(found.company),
        "notes": found.notes,
    }
