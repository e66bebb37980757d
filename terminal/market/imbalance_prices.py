"""One day's imbalance prices. They are imported, never computed."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal


@dataclass(frozen=True, slots=True)
class ImbalancePrices:
    """Each has an entry for every interval of the day, on the market's clock. None is not published yet."""

    day: date
    minutes: int
    surplus: tuple[Decimal | None, ...]  # paid for energy delivered beyond the position
    deficit: tuple[Decimal | None, ...]
    currency: str | None  # None: nobody has named it
    source: str
    issued: datetime | None = None  # when the publisher made them, if it says

    @property
    def is_whole(self) -> bool:
        return None not in self.surplus and None not in self.deficit
