"""Takes a request's hourly figures into whole ticks, and names the one that is wrong."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal

from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded.work import Work
from terminal.market.amounts import fits, ticks
from terminal.market.calendar import Interval
from terminal.market.problems import Rule
from terminal.matching.ticks import ENERGY_PLACES, in_mega
from terminal.text import Message, msg

HOUR_MINUTES = 60
MOST_MONEY = Decimal(10**12)
MOST_ENERGY = Decimal(99_999)  # in an hour; the store's 32 bits hold it


def hours_of_day(work: Work, day: date, figures: Sequence[object], what: Message) -> tuple[Interval, ...]:
    hours = work.profile.day(day).intervals(HOUR_MINUTES)
    if len(figures) != len(hours):
        text = msg(
            "{what}: {day} has {count} hours, not {given}.",
            what=what,
            day=day,
            count=len(hours),
            given=len(figures),
        )
        raise Refusal(text, Rule.BAD_INTERVAL)
    return hours


def checked_figure(
    figure: Decimal,
    where: Message,
    *,
    signed: bool = False,
    places: int = ENERGY_PLACES,
    most: Decimal = MOST_ENERGY,
) -> int:
    least = -most if signed else 0
    if not (least <= figure <= most and fits(figure, places)):
        text = msg(
            "{where}: give a figure from {least} to {most}, with up to {places} decimals.",
            where=where,
            least=least,
            most=most,
            places=places,
        )
        raise Refusal(text, Rule.BAD_QUANTITY)
    return ticks(figure, places)


def cell(what: Message, day: date, hour: Interval) -> Message:
    return msg("{what}, {day} {hour}", what=what, day=day, hour=hour.label)


def checked_day_figures(
    work: Work,
    day: date,
    figures: Sequence[Decimal],
    what: Message,
    *,
    signed: bool = False,
    places: int = ENERGY_PLACES,
    most: Decimal = MOST_ENERGY,
) -> tuple[int, ...]:
    return tuple(
        checked_figure(figure, cell(what, day, hour), signed=signed, places=places, most=most)
        for figure, hour in zip(figures, hours_of_day(work, day, figures, what), strict=True)
    )


def in_megas(kilos: Iterable[int]) -> tuple[Decimal, ...]:
    return tuple(map(in_mega, kilos))
