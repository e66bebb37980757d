"""An asset's forecasts for one day, as they are recorded."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal

from terminal.market.problems import Problem
from terminal.market.profile import MarketProfile
from terminal.market.timetable import Milestone, Timetable
from terminal.sheets.mapping import Part
from terminal.text import Message

DayValues = tuple[Decimal | None, ...]  # for each base interval; None is not known

_VERSIONS_KEPT = 24


@dataclass(frozen=True, slots=True)
class FileForm:
    """What stays the same from one of a provider's files to the next."""

    shape: str = ""  # the sheet's signature
    row_minutes: int | None = None
    ends_its_last_line: bool = False
    warnings: tuple[Problem, ...] = ()  # the reader's


@dataclass(frozen=True, slots=True)
class AssetForecast:
    values: DayValues  # MW; for a battery, prices
    minutes: int  # the resolution that it came at
    made: datetime  # when its file was saved, or when she gave it
    file: str = ""  # its name; none if it was typed
    by_hand: bool = False
    form: FileForm | None = None  # of a file that nobody has looked at

    @property
    def gaps(self) -> list[int]:
        return [number for number, value in enumerate(self.values, 1) if value is None]

    @property
    def known(self) -> tuple[Decimal, ...]:
        """All of them, where it has no gaps."""
        return tuple(value for value in self.values if value is not None)


@dataclass(frozen=True, slots=True)
class FolderTrouble:
    """Why the folder's newest file gave no forecast, when it was last looked at."""

    text: Message
    saved: datetime | None = None  # when, if the file may well be for this day
    is_arriving: bool = False
    question: Part | None = None  # what is open about the sheet


@dataclass(frozen=True, slots=True)
class AssetDay:
    versions: tuple[AssetForecast, ...] = ()  # in the order in which they were taken
    trouble: FolderTrouble | None = None
    left_out: bool = False  # by her own choice
    start_charge: Decimal | None = None  # a battery's MWh, where she has said

    def last(self, *, by_hand: bool) -> AssetForecast | None:
        return next((version for version in reversed(self.versions) if version.by_hand is by_hand), None)

    @property
    def current(self) -> AssetForecast | None:
        """The newer of her own and the folder's."""
        both = filter(None, (self.last(by_hand=True), self.last(by_hand=False)))
        return max(both, key=lambda version: version.made, default=None)

    @property
    def previous(self) -> AssetForecast | None:
        """The one that the current one replaced."""
        earlier = self.versions[: self.versions.index(self.current)] if self.current else ()
        return earlier[-1] if earlier else None

    def with_version(self, forecast: AssetForecast) -> "AssetDay":
        if forecast == self.last(by_hand=forecast.by_hand):
            return self
        earlier = [version for version in self.versions if version != forecast]
        return replace(self, versions=(*earlier, forecast)[-_VERSIONS_KEPT:])


def gate_of(day: date, profile: MarketProfile) -> datetime:
    return Timetable.plan(profile, day, {}).times[Milestone.CLOSE]


def known_at_the_gate(record: AssetDay, day: date, profile: MarketProfile) -> AssetForecast | None:
    """The newest whole forecast that she could have bid on or, if all came later, the first of those."""
    whole, gate = (
        sorted((v for v in record.versions if not v.gaps), key=lambda v: v.made),
        gate_of(day, profile),
    )
    return next((version for version in reversed(whole) if version.made <= gate), whole[0] if whole else None)


def summed(parts: Sequence[Sequence[Decimal | None]]) -> DayValues:
    """An interval that any part lacks is not known."""
    rows = zip(*parts, strict=True)
    return tuple(None if None in row else sum(filter(None, row), Decimal(0)) for row in rows)
