"""How simulated meters stray from a plan. The party and the day alone decide, so a rehearsal repeats."""

import math
import random
from collections.abc import Sequence
from datetime import date, time

WEATHER_CHANGES = time(19)  # on the day before delivery, when intraday trading opens

# Standard deviations, as shares of the plan.
WEATHER = 0.12  # of a day-ahead forecast for sun or wind
HABITS = 0.03  # of one for consumption, or for a plant that can be steered
LAST_HOURS = 0.02  # of what even the newest forecast misses

_MEMORY = 0.8  # how much of an hour's error lasts into the next
_WIDEST = 2.5  # standard deviations


def strayed(plan: Sequence[int], spread: float, seed: str, day: date) -> list[int]:
    """Errors come in spells, as clouds do. An hour that was planned at zero stays there."""
    return [
        round(energy * (1 + spread * error))
        for energy, error in zip(plan, spells(len(plan), seed, day), strict=True)
    ]


def spells(count: int, seed: str, day: date) -> list[float]:
    chance = random.Random(f"{day}/{seed}")
    error, errors = chance.gauss(0, 1), []
    for _ in range(count):
        error = _MEMORY * error + math.sqrt(1 - _MEMORY**2) * chance.gauss(0, 1)
        errors.append(min(max(error, -_WIDEST), _WIDEST))
    return errors
