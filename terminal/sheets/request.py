"""What is wanted from a sheet."""

from dataclasses import dataclass
from datetime import date
from enum import Enum, auto

from terminal.market.offer import Side
from terminal.market.profile import MarketProfile


class SeriesKind(Enum):
    BIDS = auto()  # quantities with their prices; `offer_import` reads them
    FORECAST = auto()  # MW; an empty cell is none
    METER = auto()  # MW, as the mean of each interval; an empty cell is not known
    PRICES = auto()
    IMBALANCE_PRICES = auto()  # one price, or one for a surplus and one for a deficit

    @property
    def is_price(self) -> bool:
        return self in (SeriesKind.PRICES, SeriesKind.IMBALANCE_PRICES)

    @property
    def is_planned(self) -> bool:
        """A plan may leave intervals out, so the spacing of its rows does not prove their length."""
        return self in (SeriesKind.BIDS, SeriesKind.FORECAST)


@dataclass(frozen=True, slots=True)
class SeriesRequest:
    kind: SeriesKind
    profile: MarketProfile
    day: date | None = None  # None: every day that the sheet holds
    minutes: int | None = None  # None: the sheet's own resolution
    side: Side | None = None  # where a sheet holds both, the one to read; None keeps the signs
    undated_day: date | None = None  # where every day is wanted, that of rows without a date
    keeps_gaps: bool = False  # a forecast's empty cell is then not known, rather than none
