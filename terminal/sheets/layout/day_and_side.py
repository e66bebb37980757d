"""Whether a sheet's words say that it is meant for another day or the other side."""

from terminal.market.calendar import ONE_DAY
from terminal.market.offer import OfferKey
from terminal.market.problems import Rule
from terminal.sheets.intervals.labels import days_named
from terminal.sheets.layout.body import Body, Remark
from terminal.sheets.layout.headings import is_of_issue, named_side
from terminal.sheets.layout.sides import other_side
from terminal.sheets.options import Findings
from terminal.text import msg


def check_purpose(body: Body, key: OfferKey, findings: Findings) -> None:
    """A title is only a hint, so it warns: its date may be the day it was written."""
    headings = [h for bid in body.columns for h in (bid.price, bid.quantity) if h]
    headings += [h for h in body.header.headings if h.says_when]
    said = [*body.remarks, *(Remark((body.header.row, h.column), h.words) for h in headings), *body.asides]
    _warn_of_day(said, key, findings)
    sides = [(remark, side) for remark in said if (side := named_side(remark.words))]
    if others := [(remark, side) for remark, side in sides if side is not key.side]:
        findings.warn(Rule.OTHER_SIDE, other_side(others[0][1], key), others[0][0].at)
    _refuse_sections(body, key, findings)


def _warn_of_day(said: list[Remark], key: OfferKey, findings: Findings) -> None:
    dated = [(remark, days) for remark in said if (days := days_named(remark.words, key.day.year))]
    # The day of writing counts only where no other is named, and then the eve is as it should be.
    delivery = [(remark, days) for remark, days in dated if not is_of_issue(remark.words)]
    dated = delivery or [(remark, days) for remark, days in dated if key.day - ONE_DAY not in days]
    if dated and not any(min(days) <= key.day <= max(days) for _, days in dated):
        remark, days = dated[0]
        fault = msg("The sheet mentions {other}, but the offer is for {day}.", other=days[0], day=key.day)
        findings.warn(Rule.WRONG_DAY, fault, remark.at)


def _refuse_sections(body: Body, key: OfferKey, findings: Findings) -> None:
    """A line between the rows that turns to another day or side would put two offers into one."""
    sides, days = {key.side}, {key.day}
    for remark in sorted((r for r in body.remarks + body.sections if r.at), key=lambda r: r.at or (0, 0)):
        side, named = named_side(remark.words), set(days_named(remark.words, key.day.year))
        if remark in body.sections and ((side and side not in sides) or (named and not named & days)):
            fault = msg("Another day or side begins here. Give each a sheet of its own.")
            findings.refuse(Rule.MALFORMED, fault, remark.at)
        sides, days = {side} if side else sides, named or days
