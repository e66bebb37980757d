"""The fields of a tender's terms."""

import re
from datetime import date, datetime
from decimal import Decimal
from itertools import groupby

from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from terminal.errors import UserError
from terminal.exchange.api.procurement.terms import LotTerms
from terminal.market.amounts import MONEY_PLACES
from terminal.market.calendar import instant
from terminal.market.profile import MarketProfile
from terminal.matching.procurement.products import CLOCK_HOURS, ProcurementProduct, WeeklyHours
from terminal.text import excerpt, msg, tr
from terminal.views.widgets.basics import STRETCH, label, row, spaced
from terminal.views.widgets.day_field import DayField
from terminal.views.widgets.fields import AmountField, Choice, TimeField
from terminal.views.widgets.form import Field

_RUN = re.compile(r"\s*([0-9]{1,2})(?::00)?\s*[-–]\s*([0-9]{1,2})(?::00)?\s*")
_FIXED, _FLEXIBLE, _OPEN = range(3)


def hours_text(hours: tuple[int, ...]) -> str:
    """Like `07-10, 17-22`."""
    runs = ([hour for _, hour in run] for _, run in groupby(enumerate(hours), lambda pair: pair[1] - pair[0]))
    return ", ".join(f"{run[0]:02}-{run[-1] + 1:02}" for run in runs)


class HoursField(QLineEdit):
    def __init__(self, hours: tuple[int, ...]) -> None:
        super().__init__(hours_text(hours), placeholderText=tr("None, or like 07-10, 17-22"))

    def value(self) -> tuple[int, ...]:
        hours: set[int] = set()
        for part in filter(str.strip, re.split("[,;]", self.text())):
            run = _RUN.fullmatch(part)
            if not run or not int(run[1]) < int(run[2]) <= len(CLOCK_HOURS):
                text = msg(
                    "{field}: “{text}” is not a run of whole hours within a day, like 17-22.",
                    field=self.accessibleName(),
                    text=excerpt(part.strip()),
                )
                raise UserError(text)
            hours.update(range(int(run[1]), int(run[2])))
        return tuple(sorted(hours))


class MomentField(QWidget):
    """A day and a time on the market's clock."""

    def __init__(self, name: str, profile: MarketProfile, moment: datetime) -> None:
        super().__init__()
        self._clock = profile.clock
        self._day, self._time = DayField(profile.date_of(moment)), TimeField()
        self._time.set_time(moment.astimezone(self._clock))
        self._day.setAccessibleName(tr("{field}, day", field=name))
        self._time.setAccessibleName(tr("{field}, time", field=name))
        self.setLayout(spaced(row(self._day, self._time, label(profile.clock_name, "quiet"), STRETCH), 6))
        self.setFocusProxy(self._day)

    def value(self) -> datetime:
        return instant(self._day.value(), self._time.value(), self._clock)


class LotFields(QWidget):
    """One product. It shows only the fields that its kind of hours and of quantity need."""

    def __init__(self, profile: MarketProfile, terms: LotTerms, *, filled: bool) -> None:
        super().__init__()
        self._form, places = QFormLayout(self), profile.quantity_decimals
        hours = terms.custom_hours or WeeklyHours((), ())
        kinds = [(_FIXED, tr("Fixed")), (_FLEXIBLE, tr("Flexible")), (_OPEN, tr("Open-ended"))]
        kind = _FLEXIBLE if terms.step else _OPEN if filled and terms.quantity is None else _FIXED
        self._product = self._add(
            tr("Product"), Choice(((p, p.label) for p in ProcurementProduct), terms.product)
        )
        self._working = self._add(tr("Hours on working days"), HoursField(hours.working_days))
        self._other = self._add(tr("Hours on other days"), HoursField(hours.other_days))
        self._first = self._add(tr("First day"), DayField(terms.first_day))
        self._last = self._add(tr("Last day"), DayField(terms.last_day))
        self._kind = self._add(tr("Kind of quantity"), Choice(kinds, kind))
        self._quantity = self._add(f"{tr('Quantity')} (MW)", AmountField(places, terms.quantity))
        self._minimum = self._add(f"{tr('Least quantity')} (MW)", AmountField(places, terms.minimum))
        self._step = self._add(f"{tr('In steps of')} (MW)", AmountField(places, terms.step))
        self._ceiling = self._add(
            f"{tr('Price ceiling')} ({profile.currency}/MWh)",
            AmountField(MONEY_PLACES, terms.ceiling, tr("No limit")),
        )
        for choice in (self._product, self._kind):
            choice.currentIndexChanged.connect(self._show_needed)
        self._show_needed()

    def days(self) -> tuple[date, date]:
        return self._first.value(), self._last.value()

    def value(self) -> LotTerms:
        def amount(field: AmountField) -> Decimal | None:
            return field.value() if self._form.isRowVisible(field) else None

        is_custom = self._product.value() is ProcurementProduct.CUSTOM
        return LotTerms(
            self._product.value(),
            *self.days(),
            amount(self._quantity),
            amount(self._minimum),
            amount(self._step),
            self._ceiling.optional(),
            WeeklyHours(self._working.value(), self._other.value()) if is_custom else None,
        )

    def _add(self, title: str, field: Field) -> Field:
        field.setAccessibleName(title)
        self._form.addRow(label(title), field)
        return field

    def _show_needed(self) -> None:
        for hours in (self._working, self._other):
            self._form.setRowVisible(hours, self._product.value() is ProcurementProduct.CUSTOM)
        for amount in (self._minimum, self._step):
            self._form.setRowVisible(amount, self._kind.value() == _FLEXIBLE)
        self._form.setRowVisible(self._quantity, self._kind.value() != _OPEN)
