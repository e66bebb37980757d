"""Whether a sheet's words say that it is meant for another day or the other side."""

from datetime import date
from typing import get_args

from terminal.market.calendar import ONE_DAY
from terminal.market.offer import Side
from terminal.market.problems import Rule
from terminal.sheets.findings import Findings
from terminal.sheets.intervals.dates import days_named, months_named
from terminal.sheets.layout.body import Body, Remark
from terminal.sheets.layout.headings import ColumnKind, is_of_issue, named_side
from terminal.sheets.layout.sides import other_side
from terminal.sheets.options import DateOrder
from terminal.text import msg


def check_purpose(body: Body, day: date, side: Side | None, findings: Findings) -> None:
    """A title is only a hint, so it warns: its date may be the day it was written."""
    headings = body.columns.prices + body.columns.quantities
    headings += body.header.having(ColumnKind.INTERVAL, ColumnKind.DATE)
    said = [*body.remarks, *(Remark((body.header.row, h.column), h.words) for h in headings), *body.asides]
    _warn_of_day(said, day, findings)
    for remark in said:
        if side and named_side(remark.words) is side.opposite:
            findings.warn(Rule.OTHER_SIDE, other_side(side.opposite, side), remark.at)
            break
    _refuse_sections(body, day, side, findings)


def titled_day(body: Body) -> date | None:
    """The one day of delivery that the titles or the worksheet's name give in full."""
    titles = [remark.words for remark in body.remarks if not is_of_issue(remark.words)]
    days = {
        day for words in titles for order in get_args(DateOrder) for day in days_named(words, None, order)
    }
    return days.pop() if len(days) == 1 else None


def titled_month(body: Body) -> date | None:
    months = {month for remark in body.remarks for month in months_named(remark.words)}
    return months.pop() if len(months) == 1 else None


def _warn_of_day(said: list[Remark], day: date, findings: Findings) -> None:
    dated = [(remark, days) for remark in said if (days := days_named(remark.words, day.year))]
    # The day of writing counts only where no other is named, and the day before delivery is then right.
    delivery = [(remark, days) for remark, days in dated if not is_of_issue(remark.words)]
    dated = delivery or [(remark, days) for remark, days in dated if day - ONE_DAY not in days]
    if dated and not any(min(days) <= day <= max(days) for _, days in dated):
        remark, days = dated[0]
        fault = msg("The sheet mentions {other}, but the offer is for {day}.", other=days[0], day=day)
        findings.warn(Rule.WRONG_DAY, fault, remark.at)


def _refuse_sections(body: Body, day: date, wanted: Side | None, findings: Findings) -> None:
    """A line between the rows that turns to another day or side would put two offers into one."""
    sides, days = {wanted}, {day}
    for remark in sorted((r for r in body.remarks + body.sections if r.at), key=lambda r: r.at or (0, 0)):
        side, named = named_side(remark.words), set(days_named(remark.words, day.year))
        if remark in body.sections and ((side and side not in sides) or (named and not named & days)):
            fault = msg("Another day or side begins here. Give each a sheet of its own.")
            findings.refuse(Rule.MALFORMED, fault, remark.at)
        sides, days = {side} if side else sides, named or days
