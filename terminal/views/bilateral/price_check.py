"""Shows a firm price beside the one to compare it with, and holds it back if it is far off."""

from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from typing import TypeVar

from PySide6.QtWidgets import QCheckBox

from terminal.desk.bilateral.auction_offers import latest_base_price
from terminal.desk.desk import Desk
from terminal.desk.reports.wording import price_text
from terminal.errors import UserError
from terminal.market.amounts import grouped
from terminal.market.profile import MarketProfile
from terminal.market.rules import BilateralRules, is_far
from terminal.text import msg, tr
from terminal.views.widgets.basics import label
from terminal.views.widgets.fields import AmountField
from terminal.views.widgets.form import Form

_Request = TypeVar("_Request")


class PriceCheck:
    def __init__(
        self, form: Form, price: AmountField, profile: MarketProfile, title: str, far: Decimal | None = None
    ) -> None:
        """`far` is a share of the reference price. By default it is the bilateral market's."""
        self._far = far or profile.market(BilateralRules).far_price
        self._form, self._profile = form, profile
        self._reference: Decimal | None = None
        self._shown = form.add(title, label())
        self._meant = form.add("", QCheckBox(tr("My price is far from that one, and I mean it")))
        self._judged: Callable[[], Decimal] = price.value
        price.textChanged.connect(lambda: self._show())
        self._show()

    def judge_instead(self, price: Callable[[], Decimal], other_part: AmountField) -> None:
        """For a price that is worked out from two fields."""
        self._judged = price
        other_part.textChanged.connect(lambda: self._show())

    def compare_with(self, reference: Decimal | None, currency: str = "") -> None:
        self._reference = reference
        if reference is not None:
            self._shown.setText(price_text(reference, currency or self._profile.currency))
        self._show()

    def guarding(self, request: Callable[[], _Request]) -> Callable[[], _Request]:
        def guarded() -> _Request:
            if self._is_far() and not self._meant.isChecked():
                self._form.fields.setRowVisible(self._meant, True)
                text = msg(
                    "{price} is far from {reference}, and it is firm. Check its decimals, or tick the box.",
                    price=grouped(self._judged()),
                    reference=self._shown.text(),
                )
                raise UserError(text)
            return request()

        return guarded

    def _is_far(self) -> bool:
        with suppress(UserError):  # it is not filled in yet
            if self._reference:
                return is_far(self._judged(), self._reference, self._far)
        return False

    def _show(self) -> None:
        """A tick holds for one price."""
        self._meant.setChecked(False)
        self._form.fields.setRowVisible(self._meant, False)
        self._form.fields.setRowVisible(self._shown, self._reference is not None)


def last_base_price(desk: Desk) -> Decimal | None:
    return latest_base_price(desk.session, desk.profile)
