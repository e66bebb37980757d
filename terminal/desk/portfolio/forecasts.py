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

_FILES_KEPT = 24  # of one day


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
    dark: tuple[int, ...] = ()  # intervals that she did not give, and that are zero if nothing else does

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
    """A version by hand holds only the intervals that she gave. They lie over the folder's last file."""

    versions: tuple[AssetForecast, ...] = ()  # in the order in which they were taken
    trouble: FolderTrouble | None = None
    left_out: bool = False  # by her own choice
    start_charge: Decimal | None = None  # a battery's MWh, where she has said

    def last(self, *, by_hand: bool) -> AssetForecast | None:
        return next((version for version in reversed(self.versions) if version.by_hand is by_hand), None)

    @property
    def sources(self) -> list[AssetForecast]:
        """The versions that the current forecast takes figures from, the lowest first."""
        layers = [*filter(None, [self.last(by_hand=False)]), *(v for v in self.versions if v.by_hand)]
        found: list[AssetForecast] = []
        covered: set[int] = set()
        dark: set[int] = set()
        for layer in reversed(layers):
            given = {n: value for n, value in enumerate(layer.values, 1) if value is not None}
            if not found or any(given[n] or n not in dark for n in given.keys() - covered):
                found.append(layer)
                covered.update(given)
                dark.update(layer.dark)
        return found[::-1]

    @property
    def current(self) -> AssetForecast | None:
        return _laid(sources) if (sources := self.sources) else None

    @property
    def base(self) -> AssetForecast | None:
        """The current forecast without what she has laid over it."""
        return _laid(sources[:1]) if (sources := self.sources) else None

    @property
    def previous(self) -> AssetForecast | None:
        """The one that the current one replaced."""
        return AssetDay(self.versions[:-1]).current

    @property
    def overruled(self) -> list[int]:
        """The intervals in which the file differs from figures that she gave before it was read."""
        if not (file := self.last(by_hand=False)):
            return []
        place, differs = self.versions.index(file), {}
        for order, version in enumerate(self.versions):
            for number, (hers, its) in enumerate(zip(version.values, file.values, strict=True), 1):
                if version.by_hand and hers is not None:
                    differs[number] = order < place and its not in (None, hers)
        return sorted(number for number in differs if differs[number])

    def with_version(self, forecast: AssetForecast) -> "AssetDay":
        if forecast == self.last(by_hand=False):
            return self
        versions = [*(version for version in self.versions if version != forecast), forecast]
        dropped = [version for version in versions if not version.by_hand][:-_FILES_KEPT]
        return replace(self, versions=tuple(version for version in versions if version not in dropped))


def _laid(sources: Sequence[AssetForecast]) -> AssetForecast:
    """It is as old as its oldest part, and has the file and the form of the lowest."""
    dark = {number for source in sources for number in source.dark}
    values = tuple(
        next((value for value in reversed(row) if value is not None), Decimal(0) if number in dark else None)
        for number, row in enumerate(zip(*(source.values for source in sources), strict=True), 1)
    )
    minutes, made = min(source.minutes for source in sources), min(source.made for source in sources)
    return replace(sources[0], values=values, minutes=minutes, made=made, dark=())


def gate_of(day: date, profile: MarketProfile) -> datetime:
    return Timetable.plan(profile, day, {}).times[Milestone.CLOSE]


def known_at_the_gate(record: AssetDay, day: date, profile: MarketProfile) -> AssetForecast | None:
    """The newest whole forecast that she could have bid on or, if all came later, the first of those."""
    versions, whole, gate = sorted(record.versions, key=lambda v: v.made), [], gate_of(day, profile)
    for count, newest in enumerate(versions, 1):
        if (then := AssetDay(tuple(versions[:count])).current) and not then.gaps:
            whole.append(replace(then, made=newest.made))
    return next((version for version in reversed(whole) if version.made <= gate), whole[0] if whole else None)


def summed(parts: Sequence[Sequence[Decimal | None]]) -> DayValues:
    """An interval that any part lacks is not known."""
    rows = zip(*parts, strict=True)
    return tuple(None if None in row else sum(filter(None, row), Decimal(0)) for row in rows)
