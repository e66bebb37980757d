"""How a point's month is stored: an energy and a letter for each hour."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Self

from sqlalchemy import Select, bindparam, delete, insert, select

from terminal.exchange.api.imbalance.metering import ValueQuality
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage.imbalance_tables import meter_series
from terminal.matching.metering.month import MeteredMonth
from terminal.matching.ticks import KilowattHours

GAP = ord("-")  # its energy is zero
LETTERS = {
    ValueQuality.MEASURED: ord("m"),
    ValueQuality.CALCULATED: ord("c"),
    ValueQuality.ESTIMATED: ord("e"),
    ValueQuality.OWN_READING: ord("o"),
    ValueQuality.SIMULATED: ord("s"),
}
QUALITIES = {letter: quality for quality, letter in LETTERS.items()}

_s = meter_series.c
_GAPS = re.compile(bytes([GAP]))
_AT_A_TIME = 500
_ONE_SERIES = select(_s.energy, _s.quality).filter_by(month=bindparam("month"), code=bindparam("code"))


@dataclass(frozen=True, slots=True)
class PointSeries:
    energy: Sequence[KilowattHours]
    quality: bytes

    @classmethod
    def empty(cls, month: MeteredMonth) -> Self:
        return cls([0] * month.hours, bytes([GAP]) * month.hours)

    def gaps(self, end: int) -> list[int]:
        """The hours without a value, among those before `end`."""
        return [found.start() for found in _GAPS.finditer(self.quality, endpos=end)]

    def entered(self) -> list[KilowattHours | None]:
        rows = zip(self.energy, self.quality, strict=True)
        return [None if letter == GAP else energy for energy, letter in rows]

    def changed(self, changes: Iterable[tuple[int, KilowattHours, int]]) -> Self:
        """Each is an hour, with its energy and its letter."""
        energies, letters = list(self.energy), bytearray(self.quality)
        for hour, energy, letter in changes:
            energies[hour], letters[hour] = energy, letter
        return type(self)(energies, bytes(letters))


def series_of(work: Work, code: str, month: MeteredMonth) -> PointSeries:
    return stored_series(work, code, month.first_day) or PointSeries.empty(month)


def stored_series(work: Work, code: str, month: date) -> PointSeries | None:
    row = work.db.execute(_ONE_SERIES, {"month": month, "code": code}).first()
    return PointSeries(*row) if row else None


def every_series(
    work: Work, codes: Iterable[str], month: MeteredMonth, among: Select[str]
) -> Iterator[tuple[str, PointSeries]]:
    """One for each of `codes`, which `among` selects too. They come in no order, and few are held at once."""
    left = dict.fromkeys(codes)
    query = select(_s.code, _s.energy, _s.quality).where(_s.month == month.first_day, _s.code.in_(among))
    for code, energy, quality in work.db.execute(query, execution_options={"yield_per": _AT_A_TIME}):
        del left[code]
        yield code, PointSeries(energy, quality)
    for code in left:
        yield code, PointSeries.empty(month)


def keep(work: Work, code: str, month: MeteredMonth, series: PointSeries) -> None:
    key = {"month": month.first_day, "code": code}
    work.db.execute(delete(meter_series).filter_by(**key))
    work.db.execute(insert(meter_series), key | {"energy": series.energy, "quality": series.quality})
