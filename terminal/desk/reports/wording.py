"""Amounts, days and spans of time as a person reads them, in her language. Files never use these."""

from datetime import date, timedelta
from decimal import Decimal

from terminal.market.amounts import exact, grouped, plain
from terminal.market.profile import MarketProfile
from terminal.text import readable, tr


def money_text(value: Decimal, currency: str) -> str:
    return f"{readable(grouped(value))} {currency}"


def price_text(price: Decimal, currency: str) -> str:
    return f"{money_text(price, currency)}/MWh"


def energy_text(megawatt_hours: Decimal) -> str:
    return f"{readable(exact(megawatt_hours))} MWh"


def power_text(megawatts: Decimal, profile: MarketProfile) -> str:
    return f"{readable(plain(megawatts, profile.quantity_decimals))} MW"


def weekday_name(day: date, *, short: bool = False) -> str:
    names = (
        tr("Mon, Tue, Wed, Thu, Fri, Sat, Sun")
        if short
        else tr("Monday, Tuesday, Wednesday, Thursday, Friday, Saturday, Sunday")
    )
    return names.split(", ")[day.weekday()]


def month_name(day: date, *, short: bool = False) -> str:
    names = (
        tr("Jan, Feb, Mar, Apr, May, Jun, Jul, Aug, Sep, Oct, Nov, Dec")
        if short
        else tr(
            "January, February, March, April, May, June, July, August, September, October, November, December"
        )
    )
    return names.split(", ")[day.month - 1]


def nearness(day: date, today: date | None) -> str:
    """“tomorrow”, “today” or “yesterday”; empty for any other day."""
    words = {1: tr("tomorrow"), 0: tr("today"), -1: tr("yesterday")}
    return words.get((day - today).days, "") if today else ""


def short_day(day: date) -> str:
    """`Wed 15 Jul`"""
    return f"{weekday_name(day, short=True)} {day.day} {month_name(day, short=True)}"


def long_day(day: date, today: date) -> str:
    """`tomorrow, Wednesday 15 July`. A day in another year says which."""
    year = f" {day.year}" if day.year != today.year else ""
    text = f"{weekday_name(day)} {day.day} {month_name(day)}{year}"
    return f"{near}, {text}" if (near := nearness(day, today)) else text


def beside_day(day: date, today: date | None) -> str:
    """What goes after a day written as 2026-07-15: `Wed, tomorrow`."""
    return ", ".join(filter(None, (weekday_name(day, short=True), nearness(day, today))))


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def time_left_text(left: timedelta) -> str:
    hours, minutes = divmod(left // timedelta(minutes=1), 60)
    if left.days >= 3:
        return tr("{days} d {hours} h", days=left.days, hours=hours % 24)
    if hours and not minutes:
        return tr("{hours} h", hours=hours)
    if hours:
        return tr("{hours} h {minutes} min", hours=hours, minutes=minutes)
    return tr("{minutes} min", minutes=minutes)
