"""Scaling, shifting and fitting: the commands that change many bids at once."""

from collections.abc import Callable
from decimal import Decimal

from PySide6.QtWidgets import QWidget

from terminal.desk.offers.draft import draft_of
from terminal.desk.offers.guarantee_fit import fitted_to_guarantee
from terminal.models.editing import Editing
from terminal.text import tr, trn
from terminal.views.widgets.fields import AmountField
from terminal.views.widgets.form import Form

Adjustment = Callable[[Decimal, str], object]  # with its description, for Undo


def ask_to_scale(parent: QWidget, editing: Editing, scale: Adjustment) -> None:
    tick = editing.terms.profile.quantity_tick
    introduction = tr("The selected quantities are scaled, and rounded to {tick} MW.", tick=tick)
    form = Form(parent, tr("Scale the quantities"), tr("Apply"), introduction)
    percent = form.add(tr("To this percentage"), AmountField(2, hint="90"))
    form.then(lambda: scale(percent.value(), form.windowTitle()))


def ask_to_shift(parent: QWidget, shift: Adjustment) -> None:
    introduction = tr("The prices of the selected bids change. With price columns, whole columns do.")
    form = Form(parent, tr("Shift the prices"), tr("Apply"), introduction)
    amount = form.add(tr("By this amount"), AmountField(2, hint="-25"))
    form.then(lambda: shift(amount.value(), form.windowTitle()))


def fit_to_guarantee(editing: Editing) -> list[str]:
    """Gives what she should be told."""
    offer = editing.whole_offer()
    fitted, percent = fitted_to_guarantee(offer, editing.terms)
    editing.apply(draft_of(fitted, editing.terms, editing.draft.form), tr("Fit to the guarantee"))
    told = [tr("The bids that use the guarantee were scaled to {percent} %.", percent=percent)]
    if gone := len(offer.steps + offer.blocks) - len(fitted.steps + fitted.blocks):
        told.append(
            trn(
                "{count} bid came to nothing, and was removed.",
                "{count} bids came to nothing, and were removed.",
                gone,
            )
        )
    return told
