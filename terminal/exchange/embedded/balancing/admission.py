"""The checks that the balancing market's requests share: the gate, the right to bid, and figures."""

from collections.abc import Sized
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded.publication.suspension import why_suspended
from terminal.exchange.embedded.right_to_bid import why_not_entitled
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.amounts import MONEY_PLACES, fits, plain, rounded
from terminal.market.calendar import ONE_DAY, Interval, instant
from terminal.market.problems import Rule
from terminal.matching.balancing.offers import MAX_PRICE
from terminal.matching.balancing.units import HOUR_MINUTES
from terminal.matching.ticks import ENERGY_PLACES
from terminal.text import Message, msg

WEEK_AHEAD = timedelta(days=7)
SMALLEST = Decimal(1).scaleb(-ENERGY_PLACES)


def hours_of(work: Work, day: date) -> tuple[Interval, ...]:
    return work.profile.day(day).intervals(HOUR_MINUTES)


def hour_named(work: Work, day: date, number: int) -> Interval:
    hours = hours_of(work, day)
    if not 1 <= number <= len(hours):
        raise Refusal(msg("{day} has {count} hours.", day=day, count=len(hours)), Rule.BAD_INTERVAL)
    return hours[number - 1]


def require_whole_day(work: Work, day: date, values: Sized) -> None:
    if len(values) != (count := len(hours_of(work, day))):
        raise Refusal(msg("{day} has {count} hours.", day=day, count=count), Rule.BAD_INTERVAL)


def gate_opens(work: Work, day: date) -> datetime:
    return instant(day - WEEK_AHEAD, time(), work.profile.clock)


def gate_closes(work: Work, day: date) -> datetime:
    """For daily offers."""
    return instant(day - ONE_DAY, work.profile.require_after_trading().balancing_closes, work.profile.clock)


def refusal_to_bid(work: Work, participant: ParticipantRow, day: date) -> Refusal | None:
    """For any daily, fixed or reserve offer."""
    if reason := why_suspended(work, "balancing"):
        return Refusal(reason, Rule.HALTED)
    if reason := why_not_entitled(work, participant, day):
        return Refusal(reason, Rule.NOT_ENTITLED)
    return None


def at_hour(hour: Interval, fault: Message) -> Message:
    return msg("Hour {hour}: {fault}", hour=f"{hour.number} ({hour.label})", fault=fault)


def checked_megawatts(value: Decimal, what: Message, most: Decimal, least: Decimal = Decimal(0)) -> Decimal:
    if not (least <= value <= most and fits(value, ENERGY_PLACES)):
        text = msg(
            "{what} must be from {least} to {most} MW, with up to three decimals.",
            what=what,
            least=least,
            most=plain(most, ENERGY_PLACES),
        )
        raise Refusal(text, Rule.BAD_QUANTITY)
    return rounded(value, ENERGY_PLACES)


def checked_price(value: Decimal, what: Message, most: int = MAX_PRICE) -> Decimal:
    if not (0 <= value <= most and fits(value, MONEY_PLACES)):
        text = msg("{what} must be from 0 to {most}, with up to two decimals.", what=what, most=most)
        raise Refusal(text, Rule.PRICE_SCALE)
    return rounded(value)
