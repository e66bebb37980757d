"""Fields for a limit price, a strategy and a folder."""

import os
from decimal import Decimal
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from terminal.desk.portfolio.strategies import MAX_SHARES, SHARE_PLACES, WHOLE, PricedShare, Strategy
from terminal.errors import UserError
from terminal.market.amounts import MONEY_PLACES, exact
from terminal.text import decimal_mark, msg, tr
from terminal.views.widgets.basics import STRETCH, button, column, icon_button, label, link, row, spaced
from terminal.views.widgets.dialogs import choose_folder
from terminal.views.widgets.fields import AmountField

_SHARE_WIDTH, _PRICE_WIDTH = 64, 96


def short_amount(places: int, value: Decimal | None, hint: str = "") -> AmountField:
    """Without trailing zeros, so that 8 MW never reads like 8.000."""
    field = AmountField(places, None, hint)
    field.setText("" if value is None else exact(value, 0).replace(".", decimal_mark()))
    return field


class LimitField(QWidget):
    """“Any price” must be ticked: a field that was only left empty never means that."""

    def __init__(self, name: str, price: Decimal | None, currency: str) -> None:
        super().__init__()
        self.price, self.takes_any = AmountField(MONEY_PLACES, price), QCheckBox(tr("any price"))
        self.price.setAccessibleName(name)
        self.price.setFixedWidth(_PRICE_WIDTH)
        self.takes_any.setChecked(price is None)
        self.takes_any.clicked.connect(self.price.clear)
        self.price.textEdited.connect(lambda: self.takes_any.setChecked(False))
        self.setLayout(spaced(row(self.price, label(f"{currency}/MWh", "quiet"), self.takes_any, STRETCH), 8))
        self.setFocusProxy(self.price)

    def value(self) -> Decimal | None:
        return None if self.takes_any.isChecked() else self.price.value()


class StrategyField(QWidget):
    def __init__(self, strategy: Strategy, currency: str) -> None:
        super().__init__()
        self._currency, self._lines = currency, spaced(column(), 4)
        self._shares: dict[QWidget, tuple[AmountField, LimitField]] = {}
        self._more = link(tr("Add a share"), self._add_rest)
        self.setLayout(spaced(column(self._lines, row(self._more, STRETCH)), 4))
        self.set_strategy(strategy)

    def set_strategy(self, strategy: Strategy) -> None:
        for line in list(self._shares):
            self._remove(line)
        for share in strategy:
            self._add(share.percent, share.price)

    def value(self) -> Strategy:
        return tuple(PricedShare(percent.value(), limit.value()) for percent, limit in self._shares.values())

    def _add_rest(self) -> None:
        try:
            rest = WHOLE - sum(percent.optional() or 0 for percent, _ in self._shares.values())
        except UserError:  # the form says so when it is saved
            rest = Decimal(0)
        percent, limit = self._add(rest if rest > 0 else None, None)
        limit.takes_any.setChecked(False)
        (limit if rest > 0 else percent).setFocus()

    def _add(self, share: Decimal | None, price: Decimal | None) -> tuple[AmountField, LimitField]:
        line, percent, limit = (
            QWidget(),
            short_amount(SHARE_PLACES, share),
            LimitField("", price, self._currency),
        )
        percent.setFixedWidth(_SHARE_WIDTH)
        remove = icon_button(tr("Remove this share"), partial(self._remove, line), "x")
        line.setLayout(spaced(row(percent, label(tr("% at"), "quiet"), limit, remove), 8))
        self._lines.addWidget(line)
        self._shares[line] = percent, limit
        previous = self._more.previousInFocusChain() or self
        for field in (percent, limit.price, limit.takes_any, remove):
            QWidget.setTabOrder(previous, field)
            previous = field
        self._number_lines()
        return percent, limit

    def _remove(self, line: QWidget) -> None:
        del self._shares[line]
        line.hide()
        line.deleteLater()
        self._number_lines()

    def _number_lines(self) -> None:
        for number, (percent, limit) in enumerate(self._shares.values(), 1):
            percent.setAccessibleName(tr("Share {number}", number=number))
            limit.price.setAccessibleName(tr("Price {number}", number=number))
        self._more.setEnabled(len(self._shares) < MAX_SHARES)


class FolderField(QWidget):
    def __init__(self, name: str, path: str, hint: str) -> None:
        super().__init__()
        self.path = QLineEdit(path, placeholderText=hint)
        self.path.setAccessibleName(name)
        choose = button(tr("Choose…"), lambda: choose_folder(self, name, lambda p: self.path.setText(str(p))))
        self.setLayout(spaced(row(self.path, choose), 6))
        self.setFocusProxy(self.path)

    def value(self) -> Path | None:
        if not (text := self.path.text().strip()):
            return None
        if not (path := Path(os.path.expanduser(text))).is_absolute():  # noqa: PTH111 (never raises)
            raise UserError(msg("Give the whole path of the folder, or choose it."))
        return path
