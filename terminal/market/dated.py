"""A figure that changes on stated days, such as a VAT rate or an end of a price scale."""

from datetime import date
from decimal import Decimal

import msgspec


class Dated(msgspec.Struct, frozen=True):
    earlier: Decimal  # before the first change
    changes: dict[date, Decimal] = msgspec.field(default_factory=dict)  # by the first delivery day of each

    def on(self, day: date) -> Decimal:
        if not self.changes:
            return self.earlier
        since = max((first_day for first_day in self.changes if first_day <= day), default=None)
        return self.earlier if since is None else self.changes[since]
