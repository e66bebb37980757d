"""The real clock. A live desk runs no gates, and only tells when the real ones are."""

from dataclasses import replace
from itertools import count

from terminal.exchange.api.clock import GetOverview, Overview, Stop
from terminal.exchange.embedded.clock import overview
from terminal.exchange.embedded.live.companies import company_of
from terminal.exchange.embedded.work import LIVE_HANDLERS, Work, handles
from terminal.market.calendar import ONE_DAY
from terminal.market.timetable import Milestone, Timetable


@handles(GetOverview, LIVE_HANDLERS)
def get_overview(work: Work, _request: GetOverview) -> Overview:
    found = overview(work, _next(work, Milestone.CLOSE), _next(work, Milestone.CLOSE, Milestone.RESULTS))
    is_known = company_of(work, work.subject()).guarantee is not None
    return found if is_known else replace(found, free_guarantee=None)


def _next(work: Work, *milestones: Milestone) -> Stop:
    plans = (Timetable.plan(work.profile, work.today + ahead * ONE_DAY, {}) for ahead in count(1))
    stops = (Stop(plan.day, milestone, plan.times[milestone]) for plan in plans for milestone in milestones)
    return next(stop for stop in stops if stop.time > work.now)
