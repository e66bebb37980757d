"""Fields for what a contract delivers."""

from collections.abc import Callable
from datetime import date

from terminal.market.calendar import ONE_DAY
from terminal.market.products import SHAPES, Product, months_later, parse_shape, shape_label
from terminal.text import tr
from terminal.views.widgets.day_field import DayField
from terminal.views.widgets.fields import Choice
from terminal.views.widgets.form import Form


class ShapeField(Choice[str]):
    """One of the named delivery profiles, or any run of hours typed in."""

    def __init__(self) -> None:
        super().__init__((shape, shape_label(shape)) for shape in SHAPES)
        self.setEditable(True)
        self.setInsertPolicy(Choice.InsertPolicy.NoInsert)
        self.setToolTip(tr("Or type any run of hours, like 08-17."))

    def value(self) -> str:
        is_listed = self.currentText() == self.itemText(self.currentIndex())
        return super().value() if is_listed else parse_shape(self.currentText())


def add_product(form: Form, after: date) -> Callable[[], Product]:
    """It starts as the first whole month after a day."""
    month = months_later(after.replace(day=1), 1)
    first = form.add(tr("First day"), DayField(month))
    last = form.add(tr("Last day"), DayField(months_later(month, 1) - ONE_DAY))
    shape = form.add(tr("Profile"), ShapeField())
    return lambda: Product(first.value(), last.value(), shape.value())
