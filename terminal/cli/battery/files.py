"""Saving a battery's offers as files for the portal."""

from datetime import datetime
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from terminal.analysis.battery.backtest import BatteryBacktest
from terminal.analysis.battery.offers import battery_offers
from terminal.analysis.battery.ratings import LimitPrices
from terminal.cli.convert import next_version
from terminal.cli.day_rates import RatesByDay
from terminal.files import write_file
from terminal.market.amounts import rounded
from terminal.market.offer import Offer, Side
from terminal.market.profile import CAUTIOUS_RATE, MarketProfile
from terminal.market.terms import Terms, guarantee_value
from terminal.text import Message, msg
from terminal.xml.offer_writer import offer_identification, write_offer


class SavedOffer(NamedTuple):
    offer: Offer
    path: Path
    version: int
    guarantee: Decimal


def save_offers(
    result: BatteryBacktest,
    limits: LimitPrices,
    profile: MarketProfile,
    rates: RatesByDay,
    sender: str,
    folder: Path,
    now: datetime,
) -> tuple[list[SavedOffer], list[Message]]:
    """The files, and what she should know of them. Nothing is written unless every offer is lawful."""
    saved, unrated = [], []
    for day in result.days:
        rate = rates.own(day.day) if profile.needs_rate else None
        if profile.needs_rate and rate is None:
            unrated.append(day.day)
        terms = Terms.standard(profile, day.day, rate or CAUTIOUS_RATE)
        for offer in battery_offers(day.plan, limits, terms):
            path = _path(folder, offer)
            version = next_version(path, offer.key, terms)
            saved.append(SavedOffer(offer, path, version, rounded(guarantee_value(offer, terms))))
    for offer, path, version, _ in saved:
        write_file(path, write_offer(offer, profile, sender=sender, version=version, created=now))

    every = (Offer(d.day, side, m) for d in result.days for side in Side for m in profile.resolutions)
    unused = sorted({_path(folder, offer) for offer in every} - {file.path for file in saved})
    notes = [
        msg("{path} is from an earlier plan. Do not send it; if you have, cancel that offer.", path=path)
        for path in unused
        if path.exists()
    ]
    if unrated:
        text = msg(
            "No rate is known for {day}, so the offers keep within the price scale at {rate}. "
            "Give the rate with --rate or --rates.",
            day=unrated[0],
            rate=CAUTIOUS_RATE,
        )
        notes.append(text)
    return saved, notes


def _path(folder: Path, offer: Offer) -> Path:
    return folder / f"{offer_identification(offer)}.xml"
