"""Carries an offer to another day or resolution by clock time, and says what that did to it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from terminal.market.amounts import rounded
from terminal.market.calendar import Interval, clock_text, same_clock_times
from terminal.market.offer import Offer, Side, Step
from terminal.market.profile import MarketProfile
from terminal.text import Message, msg


@dataclass(frozen=True, slots=True)
class Moved:
    offer: Offer
    notes: tuple[Message, ...]


def moved(offer: Offer, profile: MarketProfile, day: date, minutes: int | None = None) -> Moved:
    """Blocks keep their names, and so their hours. A coarser interval gets the mean MW at each price."""
    minutes = minutes or offer.minutes
    source = profile.day(offer.day).intervals(offer.minutes)
    target = profile.day(day).intervals(minutes)
    matches = same_clock_times(source, target)
    curves = offer.curves()
    steps: list[Step] = []
    uneven = rounding = False
    for interval, match in zip(target, matches, strict=True):
        parts = [[(step.price, step.quantity) for step in curves.get(old.number, ())] for old in match]
        pairs = parts[0] if parts else []
        if any(part != pairs for part in parts):
            means = _mean_pairs(parts, offer.side)
            pairs = [(price, rounded(quantity, profile.quantity_decimals)) for price, quantity in means]
            uneven, rounding = True, rounding or pairs != means
        steps += [Step(interval.number, price, quantity) for price, quantity in pairs if quantity]
    notes = list(_clock_notes(offer, day, source, target, matches))
    if minutes < offer.minutes:
        notes.append(msg("Each interval was split, and its parts keep its MW."))
    elif uneven:
        notes.append(msg("Where the merged intervals differed, each price got their mean MW."))
    elif minutes > offer.minutes:
        notes.append(msg("The merged intervals were alike, so no quantity changed."))
    if rounding:
        notes.append(msg("Some means were rounded to {tick} MW.", tick=profile.quantity_tick))
    return Moved(Offer(day, offer.side, minutes, tuple(steps), offer.blocks), tuple(notes))


def _mean_pairs(parts: list[list[tuple[Decimal, Decimal]]], side: Side) -> list[tuple[Decimal, Decimal]]:
    totals: dict[Decimal, Decimal] = defaultdict(Decimal)
    for part in parts:
        for price, quantity in part:
            totals[price] += quantity
    return [(price, totals[price] / len(parts)) for price in sorted(totals, reverse=side is Side.BUY)]


def _clock_notes(
    offer: Offer,
    day: date,
    source: tuple[Interval, ...],
    target: tuple[Interval, ...],
    matches: list[list[Interval]],
) -> Iterator[Message]:
    def hour(intervals: list[Interval]) -> str:
        return f"{clock_text(intervals[0].clock_start)}–{clock_text(intervals[-1].clock_end)}"

    if len(source) * offer.minutes != len(target) * (target[0].clock_end - target[0].clock_start):
        yield msg("The two days differ in length, so the bids kept their clock times, not their numbers.")
    used = {old.number for match in matches for old in match}
    if left_out := [old for old in source if old.number not in used]:
        if left_out[0].repeat:
            yield msg("The second {hour} of {day} was left out.", hour=hour(left_out), day=offer.day)
        else:
            yield msg("{day} has no {hour}, so that hour was left out.", hour=hour(left_out), day=day)
    pairs = list(zip(target, matches, strict=True))
    if empty := [new for new, match in pairs if not match]:
        yield msg("{day} has no {hour}, so that hour is empty here.", hour=hour(empty), day=offer.day)
    if doubled := [new for new, match in pairs if new.repeat == "B" and match and not match[0].repeat]:
        yield msg("{day} has {hour} twice, and both got the same bids.", hour=hour(doubled), day=day)
