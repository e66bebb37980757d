"""The forms of a reserve auction."""

from dataclasses import replace
from datetime import time, timedelta
from decimal import Decimal
from itertools import chain

from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from terminal.desk.reports.wording import money_text
from terminal.errors import UserError
from terminal.exchange.api.balancing.reserves import (
    AnnounceReserveAuction,
    CancelReserveAuction,
    ImposeReserve,
    PoolReserve,
    ReserveAuction,
    ReserveTerms,
    SubmitReserveOffer,
)
from terminal.market.amounts import MONEY_PLACES, rounded
from terminal.market.calendar import ONE_DAY, clock_text, instant
from terminal.matching.balancing.units import (
    HOUR_MINUTES,
    BalancingDirection,
    BalancingPair,
    BalancingProduct,
)
from terminal.matching.ticks import ENERGY_PLACES
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.balancing.bidding import then_sign_and_send
from terminal.views.bilateral.price_check import PriceCheck
from terminal.views.widgets.basics import label, row, spaced
from terminal.views.widgets.day_field import DayField
from terminal.views.widgets.fields import AmountField, Choice, TimeField
from terminal.views.widgets.form import Form
from terminal.views.widgets.screens import ParticipantChoice

_PAIRS_SHOWN = 4
_FAR = Decimal("0.8")  # of the last average; a slipped decimal is further, and an eager bid is nearer
_KINDS = [
    (product, direction)
    for product in BalancingProduct
    for direction in BalancingDirection
    if (product, direction) != (BalancingProduct.AFRR, BalancingDirection.DOWN)  # its band is held both ways
]
_WEEK = timedelta(days=7)
_NOON = time(12)


def offer(parent: QWidget, workspace: Workspace, auction: ReserveAuction, last_price: Decimal | None) -> None:
    """`last_price` is the average of the latest such auction, against which a slipped decimal shows."""
    profile = workspace.profile
    introduction = tr(
        "{reserve}, {period}. Offer all your {capacity} MW, at rising prices. A price is for holding one MW "
        "for an hour, and each winner earns its own price.",
        reserve=auction.terms.label,
        period=period_text(auction.terms),
        capacity=auction.capacity,
    )
    if auction.pool_members:
        members = ", ".join(auction.pool_members)
        introduction += " " + tr("This includes the units of {members}.", members=members)
    form = Form(parent, tr("Reserve auction {id}", id=auction.id), tr("Submit"), introduction)
    fields = [
        _pair_fields(form, profile.currency, n + 1) for n in range(max(_PAIRS_SHOWN, len(auction.bids)))
    ]
    fields[0][1].set_value(auction.capacity)
    for (price, megawatts), bid in zip(fields, auction.bids, strict=False):
        price.set_value(bid.price)
        megawatts.set_value(bid.megawatts)
    fields[0][0].setFocus()

    def pairs() -> tuple[BalancingPair, ...]:
        typed = [pair for pair in fields if any(field.text().strip() for field in pair)] or fields[:1]
        return tuple(BalancingPair(price.value(), megawatts.value()) for price, megawatts in typed)

    def show_worth() -> None:
        try:
            amount = sum(
                (rounded(pair.price * pair.quantity * auction.hours) for pair in pairs()), Decimal(0)
            )
            worth.setText(money_text(amount, profile.currency))
        except UserError:  # a pair is half typed
            worth.setText("–")

    worth = form.add(tr("If it all wins, for {hours} h", hours=auction.hours), label(look="bold"))
    check = PriceCheck(form, fields[0][0], profile, tr("The last auction's average"), _FAR)
    check.compare_with(last_price)
    for field in chain.from_iterable(fields):
        field.textChanged.connect(show_worth)
    show_worth()
    then_sign_and_send(form, workspace, check.guarding(lambda: SubmitReserveOffer(auction.id, pairs())))


def _pair_fields(form: Form, currency: str, number: int) -> tuple[AmountField, AmountField]:
    price, megawatts = AmountField(MONEY_PLACES), AmountField(ENERGY_PLACES)
    price.setAccessibleName(tr("Price {number}", number=number))
    megawatts.setAccessibleName(tr("MW {number}", number=number))
    line = row(price, label(f"{currency}/MWh", "quiet"), megawatts, label("MW", "quiet"))
    form.fields.addRow(tr("Pair {number}", number=number), spaced(line, 8))
    return price, megawatts


def pool(parent: QWidget, workspace: Workspace, auction: ReserveAuction) -> None:
    introduction = tr(
        "{leader} will offer your {capacity} MW together with its own, at prices that it chooses. "
        "You hold your part of what the pool wins, and are paid for it. Any offer of your own is withdrawn.",
        leader=auction.leader,
        capacity=auction.capacity,
    )
    form = Form(parent, tr("Reserve auction {id}", id=auction.id), tr("Pool the units"), introduction)
    then_sign_and_send(form, workspace, lambda: PoolReserve(auction.id))


def period_text(terms: ReserveTerms) -> str:
    hours = "–".join(clock_text(hour * HOUR_MINUTES) for hour in (terms.from_hour, terms.to_hour))
    days = f"{terms.first_day} – {terms.last_day}"
    return days if (terms.from_hour, terms.to_hour) == (0, 24) else f"{days}, {hours}"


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
    kinds = [(each, replace(terms, product=each[0], direction=each[1]).label) for each in _KINDS]
    kind = form.add(tr("Product"), Choice(kinds, (terms.product, terms.direction)))
    first = form.add(tr("First day"), DayField(terms.first_day))
    last = form.add(tr("Last day"), DayField(terms.last_day))
    hours = [(hour, clock_text(hour * HOUR_MINUTES)) for hour in range(25)]
    start = form.add(tr("From"), Choice(hours[:-1], terms.from_hour))
    end = form.add(tr("Until"), Choice(hours[1:], terms.to_hour))
    for field in (kind, first, last, start, end):
        field.setEnabled(not repeated)
    closing_day = form.add(tr("Closes on"), DayField(min(today + ONE_DAY, terms.first_day - ONE_DAY)))
    closing_time = form.add(f"{tr('Closes at')} ({profile.clock_name})", TimeField())
    closing_time.set_time(_NOON)
    ceiling = AmountField(MONEY_PLACES, repeated.ceiling if repeated else None, tr("No limit"))
    form.add(f"{tr('Secret ceiling')} ({profile.currency}/MWh)", ceiling)
    last_call = form.add("", QCheckBox(tr("Last call: drop offers above the ceiling, and do not cancel")))

    def command() -> AnnounceReserveAuction:
        product, direction = kind.value()
        wanted = ReserveTerms(
            product,
            megawatts.value(),
            first.value(),
            last.value(),
            instant(closing_day.value(), closing_time.value(), profile.clock),
            start.value(),
            end.value(),
            last_call.isChecked(),
            repeated.id if repeated else None,
            direction,
        )
        return AnnounceReserveAuction(wanted, ceiling.optional())

    form.then_send(workspace, command)


def call_off(parent: QWidget, workspace: Workspace, auction: ReserveAuction) -> None:
    introduction = tr("The offers are dropped unopened, and the reason is public.")
    form = Form(parent, tr("Reserve auction {id}", id=auction.id), tr("Call off"), introduction)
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
