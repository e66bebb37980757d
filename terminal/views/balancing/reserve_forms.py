"""The forms of a reserve auction."""

from datetime import time, timedelta
from decimal import Decimal

from PySide6.QtCore import QTime
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from terminal.exchange.api.balancing.reserves import (
    AnnounceReserveAuction,
    CancelReserveAuction,
    ImposeReserve,
    OfferReserve,
    ReserveAuction,
    ReserveTerms,
)
from terminal.market.amounts import MONEY_PLACES
from terminal.market.calendar import ONE_DAY, clock_text, instant
from terminal.matching.balancing.units import HOUR_MINUTES, BalancingPair, BalancingProduct
from terminal.matching.ticks import ENERGY_PLACES
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.widgets.basics import row, spaced
from terminal.views.widgets.day_field import DayField
from terminal.views.widgets.fields import AmountField, Choice, TimeField
from terminal.views.widgets.form import Form
from terminal.views.widgets.screens import ParticipantChoice

_PAIRS_SHOWN = 4
_WEEK = timedelta(days=7)
_NOON = time(12)


def offer(parent: QWidget, workspace: Workspace, auction: ReserveAuction) -> None:
    introduction = tr(
        "Offer all your {capacity} MW of {product}, at rising prices. A price is for one MW for an hour, "
        "and this auction has {hours} hours. Each winner earns her own price.",
        capacity=auction.capacity,
        product=auction.terms.product.label,
        hours=auction.hours,
    )
    form, fields = Form(parent, tr("Reserve auction {id}", id=auction.id), tr("Submit"), introduction), []
    for number in range(1, max(_PAIRS_SHOWN, len(auction.bids)) + 1):
        price = AmountField(MONEY_PLACES, hint=f"{workspace.profile.currency}/MWh")
        megawatts = AmountField(ENERGY_PLACES, hint="MW")
        price.setAccessibleName(tr("Price {number}", number=number))
        megawatts.setAccessibleName(tr("MW {number}", number=number))
        form.fields.addRow(tr("Pair {number}", number=number), spaced(row(price, megawatts), 8))
        fields.append((price, megawatts))
    fields[0][1].set_value(auction.capacity)
    for (price, megawatts), bid in zip(fields, auction.bids, strict=False):
        price.set_value(bid.price)
        megawatts.set_value(bid.megawatts)
    fields[0][0].setFocus()

    def command() -> OfferReserve:
        typed = [pair for pair in fields if any(field.text().strip() for field in pair)] or fields[:1]
        return OfferReserve(
            auction.id, tuple(BalancingPair(price.value(), mw.value()) for price, mw in typed)
        )

    form.then_send(workspace, command)


def announce(parent: QWidget, workspace: Workspace, repeated: ReserveAuction | None = None) -> None:
    """A repeat is for an auction's shortfall, and keeps its product and period."""
    today, profile = workspace.today, workspace.profile
    closing = instant(today + ONE_DAY, _NOON, profile.clock)
    usual = ReserveTerms(
        BalancingProduct.MFRR, Decimal(0), today + _WEEK, today + 2 * _WEEK - ONE_DAY, closing
    )
    terms = repeated.terms if repeated else usual
    introduction = tr(
        "Announce a month ahead for a month or more, and otherwise a week. A repeat needs no notice."
    )
    form = Form(parent, tr("Announce a reserve auction"), tr("Announce"), introduction)
    megawatts = form.add(
        f"{tr('Power')} (MW)", AmountField(ENERGY_PLACES, repeated.shortfall if repeated else None)
    )
    product = form.add(
        tr("Product"), Choice([(each, each.label) for each in BalancingProduct], terms.product)
    )
    first = form.add(tr("First day"), DayField(terms.first_day))
    last = form.add(tr("Last day"), DayField(terms.last_day))
    hours = [(hour, clock_text(hour * HOUR_MINUTES)) for hour in range(25)]
    start = form.add(tr("From"), Choice(hours[:-1], terms.from_hour))
    end = form.add(tr("Until"), Choice(hours[1:], terms.to_hour))
    for field in (product, first, last, start, end):
        field.setEnabled(not repeated)
    closing_day = form.add(tr("Closes on"), DayField(min(today + ONE_DAY, terms.first_day - ONE_DAY)))
    closing_time = form.add(f"{tr('Closes at')} ({profile.clock_name})", TimeField())
    closing_time.setTime(QTime(_NOON.hour, 0))
    ceiling = AmountField(MONEY_PLACES, repeated.ceiling if repeated else None, tr("No limit"))
    form.add(f"{tr('Secret ceiling')} ({profile.currency}/MWh)", ceiling)
    last_call = form.add("", QCheckBox(tr("Last call: drop offers above the ceiling, and do not cancel")))

    def command() -> AnnounceReserveAuction:
        wanted = ReserveTerms(
            product.value(),
            megawatts.value(),
            first.value(),
            last.value(),
            instant(closing_day.value(), closing_time.value(), profile.clock),
            start.value(),
            end.value(),
            last_call.isChecked(),
            repeated.id if repeated else None,
        )
        return AnnounceReserveAuction(wanted, ceiling.optional())

    form.then_send(workspace, command)


def call_off(parent: QWidget, workspace: Workspace, auction: ReserveAuction) -> None:
    form = Form(parent, tr("Reserve auction {id}", id=auction.id), tr("Call off"))
    reason = form.add(tr("Reason"), QLineEdit())
    form.then_send(workspace, lambda: CancelReserveAuction(auction.id, reason.text()))


def impose(parent: QWidget, workspace: Workspace, auction: ReserveAuction) -> None:
    introduction = tr(
        "The auction is {megawatts} MW short. A provider must hold what you impose.",
        megawatts=auction.shortfall,
    )
    form = Form(parent, tr("Public-service obligation"), tr("Impose"), introduction)
    provider = form.add(tr("Participant"), ParticipantChoice(workspace))
    megawatts = form.add(f"{tr('Power')} (MW)", AmountField(ENERGY_PLACES, auction.shortfall))
    price = form.add(
        f"{tr('Price')} ({workspace.profile.currency}/MWh)", AmountField(MONEY_PLACES, auction.average_price)
    )
    form.then_send(
        workspace, lambda: ImposeReserve(auction.id, provider.value(), price.value(), megawatts.value())
    )
