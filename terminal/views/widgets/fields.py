"""Input fields that give typed values."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import date, datetime, time
from decimal import Decimal
from typing import Generic, TypeVar

from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit

from terminal.errors import UserError
from terminal.market.amounts import parse_typed, plain
from terminal.market.calendar import FIRST_DAY, LAST_DAY, parse_day
from terminal.text import decimal_mark, msg, tr

Chosen = TypeVar("Chosen")

_FIRST = object()  # None cannot stand for “no choice”: it is often one of the options


@contextmanager
def naming(field: QLineEdit) -> Iterator[None]:
    """Puts the field's name before any fault in reading it."""
    try:
        yield
    except UserError as fault:
        if not field.accessibleName():
            raise
        raise UserError(msg("{field}: {fault}", field=field.accessibleName(), fault=fault.message)) from fault


class Choice(QComboBox, Generic[Chosen]):
    """Values are kept in Python, since Qt would turn enums and dates into its own types."""

    def __init__(self, options: Iterable[tuple[Chosen, object]] = (), value: object = _FIRST) -> None:
        super().__init__(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.setMaximumWidth(480)
        self._values: list[Chosen] = []
        self.set_options(options)
        self.choose(value)

    def set_options(self, options: Iterable[tuple[Chosen, object]]) -> None:
        """Keeps the choice if it is still among them, and announces no change."""
        before = self._values[self.currentIndex()] if self._values else _FIRST
        pairs = list(options)
        blocked = self.blockSignals(True)
        self._values = [value for value, _ in pairs]
        self.clear()
        self.addItems([str(text) for _, text in pairs])
        self.choose(before)
        self.blockSignals(blocked)

    def choose(self, value: object) -> None:
        if value in self._values:
            self.setCurrentIndex(self._values.index(value))

    def text_of(self, value: Chosen) -> str:
        return self.itemText(self._values.index(value)) if value in self._values else str(value)

    def value(self) -> Chosen:
        if not self._values:
            raise UserError(msg("There is nothing to choose from."))
        return self._values[self.currentIndex()]


class OptionalDayField(QLineEdit):
    def __init__(self, day: date | None) -> None:
        limited = day not in (None, FIRST_DAY, LAST_DAY)
        super().__init__(
            str(day) if limited else "", placeholderText=tr("No limit, or a day like 2026-10-25")
        )

    def value(self) -> date | None:
        with naming(self):
            return parse_day(self.text()) if self.text().strip() else None


class TimeField(QLineEdit):
    """Qt's own time field takes a typed time section by section, and can make another time of it."""

    def __init__(self) -> None:
        super().__init__(placeholderText=tr("A time like 09:30"))

    def set_time(self, moment: datetime | time) -> None:
        self.setText(f"{moment:%H:%M}")

    def value(self) -> time:
        with naming(self):
            if typed := re.fullmatch("([01]?[0-9]|2[0-3]):([0-5][0-9])", self.text().strip()):
                return time(int(typed[1]), int(typed[2]))
            raise UserError(msg("Type a time from 00:00 to 23:59, like 09:30."))


class AmountField(QLineEdit):
    def __init__(self, places: int, value: Decimal | None = None, hint: str = "") -> None:
        super().__init__(placeholderText=hint)
        self._places = places
        self.set_value(value)

    def set_value(self, value: Decimal | None) -> None:
        self.setText("" if value is None else plain(value, self._places).replace(".", decimal_mark()))

    def optional(self) -> Decimal | None:
        with naming(self):
            return parse_typed(self.text(), self._places) if self.text().strip() else None

    def value(self) -> Decimal:
        if (amount := self.optional()) is None:
            raise UserError(msg("Fill in the field “{name}”.", name=self.accessibleName()))
        return amount


def tick_box(text: str, *, ticked: bool) -> QCheckBox:
    box = QCheckBox(text)
    box.setChecked(ticked)
    return box


def pin_field() -> QLineEdit:
    return QLineEdit(echoMode=QLineEdit.EchoMode.Password)
