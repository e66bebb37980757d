"""Lists declared as columns. One declaration serves the window, the command line, exports and PDFs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any, Generic, TypeVar
from zoneinfo import ZoneInfo

from terminal.market.amounts import exact, grouped, plain, rounded
from terminal.market.profile import MarketProfile
from terminal.sheets.export.lists import Value
from terminal.text import tr

Item = TypeVar("Item")
Period = tuple[date, int, int]  # a day, with its first and last base interval


@dataclass(frozen=True, slots=True)
class Column(Generic[Item]):
    title: str
    value: Callable[[Item], Value]
    is_amount: bool = False  # it is set to the right even while it has no figure


@dataclass(frozen=True, slots=True)
class Report:
    title: str
    headers: list[str]
    rows: list[list[Value]]
    heading: Sequence[str] = ()  # lines above the table
    totals: Sequence[tuple[str, Value]] = ()

    @staticmethod
    def of(title: str, columns: Sequence[Column[Any]], items: Sequence[Any]) -> "Report":
        return Report(title, [c.title for c in columns], [[c.value(item) for c in columns] for item in items])

    def rows_with_totals(self) -> list[list[Value]]:
        padding: list[Value] = [None] * (len(self.headers) - 2)
        return self.rows + [[label, *padding, value] for label, value in self.totals]


def is_number(value: Value) -> bool:
    return isinstance(value, int | Decimal)


def shown(value: Value) -> str:
    if isinstance(value, Decimal):
        return grouped(value, max(0, -int(value.as_tuple().exponent)))
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M:%S}" if value.second else f"{value:%Y-%m-%d %H:%M}"
    return "" if value is None else str(value)


@dataclass(frozen=True, slots=True)
class Columns:
    """Makes the columns whose units, decimals or clock depend on the market."""

    profile: MarketProfile
    local_time: bool = False

    @property
    def clocks(self) -> list[tuple[str, ZoneInfo]]:
        market = [(self.profile.clock_name, self.profile.clock)]
        differs = self.profile.local_timezone != self.profile.timezone
        return (
            [*market, (tr("Romanian time"), self.profile.local_clock)]
            if self.local_time and differs
            else market
        )

    def price(self, title: str, value: Callable[[Any], Decimal | None], currency: str = "") -> Column[Any]:
        places, unit = self.profile.price_decimals, f"{currency or self.profile.currency}/MWh"
        return _amount(f"{title} ({unit})", value, lambda v: rounded(v, places))

    def exact_price(self, title: str, value: Callable[[Any], Decimal | None]) -> Column[Any]:
        """One that was converted from euros keeps its further decimals, since the money comes from them."""
        places = self.profile.price_decimals
        return _amount(f"{title} ({self.profile.currency}/MWh)", value, lambda v: Decimal(exact(v, places)))

    def megawatts(self, title: str, value: Callable[[Any], Decimal | None]) -> Column[Any]:
        return _amount(f"{title} (MW)", value, lambda v: Decimal(plain(v, self.profile.quantity_decimals)))

    def energy(self, title: str, value: Callable[[Any], Decimal | None]) -> Column[Any]:
        return _amount(f"{title} (MWh)", value, lambda v: Decimal(exact(v)))

    def money(self, title: str, value: Callable[[Any], Decimal | None]) -> Column[Any]:
        return _amount(f"{title} ({self.profile.currency})", value, rounded)

    def times(self, title: str, value: Callable[[Any], datetime | None]) -> list[Column[Any]]:
        def on(zone: ZoneInfo) -> Callable[[Any], Value]:
            return lambda item: (t := value(item)) and t.astimezone(zone).replace(tzinfo=None, microsecond=0)

        return [Column(f"{title} ({name})", on(zone)) for name, zone in self.clocks]

    def periods(self, value: Callable[[Any], Period]) -> list[Column[Any]]:
        def on(zone: ZoneInfo) -> Callable[[Any], Value]:
            def label(item: Any) -> str:
                day, first, last = value(item)
                return self.profile.day(day).period_label(first, last, self.profile.base_minutes, zone)

            return label

        return [Column(f"{tr('Time')} ({name})", on(zone)) for name, zone in self.clocks]


def _amount(
    title: str, value: Callable[[Any], Decimal | None], form: Callable[[Decimal], Decimal]
) -> Column[Any]:
    return Column(
        title, lambda item: None if (amount := value(item)) is None else form(amount), is_amount=True
    )
