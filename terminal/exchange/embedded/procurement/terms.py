"""Whether a tender's terms are sound, and keep the rules' periods."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal

from terminal.errors import UserError
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.procurement.terms import LotTerms, ProcurementTerms
from terminal.exchange.embedded.documents import working_days
from terminal.exchange.embedded.figures import checked_price, checked_quantity
from terminal.exchange.embedded.work import Work, checked_name, checked_text
from terminal.market.calendar import ONE_DAY
from terminal.market.rules import ProcurementRules
from terminal.matching.procurement.products import CLOCK_HOURS, ProcurementProduct, WeeklyHours
from terminal.text import excerpt, msg

_MOST_LOTS = 12
_LONGEST = timedelta(days=25 * 366)


def checked_terms(work: Work, terms: ProcurementTerms, *, repeat: bool) -> ProcurementTerms:
    title = checked_name(terms.title, msg("The title"))
    clauses = checked_text(terms.clauses, msg("The text"), required=False)
    if not 0 < len(terms.lots) <= _MOST_LOTS:
        raise Refusal(msg("A tender has 1 to {most} products.", most=_MOST_LOTS))
    lots = []
    for number, lot in enumerate(terms.lots, 1):
        try:
            lots.append(_checked_lot(work, lot))
        except UserError as fault:
            raise Refusal(msg("Product {number}: {fault}", number=number, fault=fault.message)) from None
    allowed = work.profile.market(ProcurementRules).currencies
    for currency in terms.currencies:
        require_currency(currency, (work.profile.currency, *allowed))
    launch = terms.launch or work.now
    if not work.now <= launch < terms.deadline:
        raise Refusal(msg("The launch is from now on, and before the deadline."))
    _check_notice(work, terms, repeat)
    check_deadline(work, terms)
    currencies = tuple(currency for currency in allowed if currency in terms.currencies)
    return replace(
        terms, title=title, clauses=clauses, lots=tuple(lots), currencies=currencies, launch=launch
    )


def require_currency(currency: str, allowed: Sequence[str]) -> None:
    if currency not in allowed:
        text = msg(
            "The currency “{currency}” is not taken here. Choose from: {allowed}.",
            currency=excerpt(currency),
            allowed=", ".join(allowed),
        )
        raise Refusal(text)


def cutoff(work: Work, lots: Sequence[LotTerms]) -> datetime:
    """The start of the day on which the first delivery is traded and notified."""
    return work.profile.day(min(lot.first_day for lot in lots) - ONE_DAY).start


def hours_of(work: Work, lot: LotTerms) -> int:
    profile = work.profile
    return lot.weekly_hours.count(lot.first_day, lot.last_day, profile.clock, profile.bank_holidays)


def _check_notice(work: Work, terms: ProcurementTerms, repeat: bool) -> None:
    days = work.profile.market(ProcurementRules).notice(
        over_a_month=any(lot.lasts_over(1) for lot in terms.lots), repeat=repeat
    )
    earliest = working_days(work).working_days_after(work.today, days)
    if work.profile.date_of(terms.deadline) < earliest:
        text = msg(
            "The deadline is on {day} at the earliest. Working days of notice: {days}.",
            day=earliest,
            days=days,
        )
        raise Refusal(text)


def check_deadline(work: Work, terms: ProcurementTerms) -> None:
    """It binds an extension too."""
    days = work.profile.market(ProcurementRules).days_before_expiry
    for lot in (lot for lot in terms.lots if lot.lasts_over(1)):
        expiry = terms.contracts_expire or lot.first_day - ONE_DAY
        if work.profile.date_of(terms.deadline) > (latest := expiry - days * ONE_DAY):
            text = msg(
                "For a product of over a month the deadline is on {day} at the latest, {days} days before "
                "the current contracts expire on {expiry}.",
                day=latest,
                days=days,
                expiry=expiry,
            )
            raise Refusal(text)
    if terms.deadline >= (last := cutoff(work, terms.lots)):
        text = msg(
            "The deadline must be before {time}, when all contracts have to be signed.",
            time=work.clock_text(last),
        )
        raise Refusal(text)


def _checked_lot(work: Work, lot: LotTerms) -> LotTerms:
    if lot.first_day > lot.last_day:
        raise Refusal(msg("The first day is after the last day."))
    if lot.last_day - lot.first_day > _LONGEST:
        raise Refusal(msg("A contract runs for at most 25 years."))
    if (lot.product is ProcurementProduct.CUSTOM) != (lot.custom_hours is not None):
        raise Refusal(msg("A custom product states its hours, and no other product does."))
    quantities = (
        (lot.quantity, msg("The quantity")),
        (lot.minimum, msg("The minimum")),
        (lot.step, msg("The step")),
    )
    quantity, minimum, step = (
        None if x is None else checked_quantity(work, x, what) for x, what in quantities
    )
    if (minimum or step) and not (quantity and minimum and step and is_on_a_step(quantity, minimum, step)):
        raise Refusal(msg("A flexible quantity is its minimum plus a whole number of steps. Give all three."))
    checked = replace(
        lot,
        quantity=quantity,
        minimum=minimum,
        step=step,
        ceiling=None if lot.ceiling is None else checked_price(lot.ceiling, msg("The ceiling")),
        custom_hours=lot.custom_hours and _checked_hours(lot.custom_hours),
    )
    if not hours_of(work, checked):
        raise Refusal(msg("This delivery profile has no hour in that period."))
    return checked


def is_on_a_step(quantity: Decimal, minimum: Decimal, step: Decimal) -> bool:
    return quantity >= minimum and not (quantity - minimum) % step


def _checked_hours(hours: WeeklyHours) -> WeeklyHours:
    working, other = set(hours.working_days), set(hours.other_days)
    if not working | other <= set(CLOCK_HOURS):
        raise Refusal(msg("Custom hours are named by their start, from 0 to 23."))
    return WeeklyHours(tuple(sorted(working)), tuple(sorted(other)))
