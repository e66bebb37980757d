"""Block definitions: named clock spans from which blocks take their periods."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import Self

from terminal.errors import UserError
from terminal.market.calendar import FIRST_DAY, LAST_DAY, DeliveryDay, clock_text
from terminal.text import excerpt, msg

DAY_MINUTES = 24 * 60
MAX_NAME_LENGTH = 35

_SPAN = re.compile(r"\s*([0-9]{1,2})(?::([0-5][0-9]))?\s*[-–]\s*([0-9]{1,2})(?::([0-5][0-9]))?\s*")


@dataclass(frozen=True, slots=True)
class ClockSpan:
    """From `start` up to `stop`, both in minutes after midnight on the market's clock."""

    start: int
    stop: int

    def __post_init__(self) -> None:
        if not 0 <= self.start < self.stop <= DAY_MINUTES:
            raise UserError(
                msg("A block starts before it stops, between 00:00 and 24:00; {span} does not.", span=self)
            )

    @classmethod
    def parse(cls, text: str) -> Self:
        match = _SPAN.fullmatch(text)
        if not match:
            raise UserError(msg("“{text}” is not a period. Write it like 10:00-22:00.", text=excerpt(text)))
        start_hour, start_minute, stop_hour, stop_minute = (int(part or 0) for part in match.groups())
        return cls(start_hour * 60 + start_minute, (stop_hour * 60 + stop_minute) or DAY_MINUTES)

    def __str__(self) -> str:
        return f"{clock_text(self.start)}–{clock_text(self.stop)}"

    def suits(self, minutes: int) -> bool:
        return self.start % minutes == 0 and self.stop % minutes == 0

    def intervals(self, day: DeliveryDay, minutes: int) -> range:
        """The numbers from the first to the last interval that starts within the span."""
        inside = [i.number for i in day.intervals(minutes) if self.start <= i.clock_start < self.stop]
        return range(inside[0], inside[-1] + 1) if inside else range(0)


@dataclass(frozen=True, slots=True)
class BlockDefinition:
    name: str
    span: ClockSpan
    first_day: date = FIRST_DAY
    last_day: date = LAST_DAY
    system: bool = False

    def valid_on(self, day: date) -> bool:
        return self.first_day <= day <= self.last_day


def find_definition(definitions: Iterable[BlockDefinition], name: str, day: date) -> BlockDefinition | None:
    return next((d for d in definitions if d.name == name and d.valid_on(day)), None)
