"""What the TSO enters for each day: the unplanned flow, its cost, and what Transnistria returned."""

from collections.abc import Sequence
from datetime import date

from sqlalchemy import delete, insert

from terminal.exchange.api.actions import Action
from terminal.exchange.api.imbalance.settlement import EnterFlows
from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.imbalance.figures import HOUR_MINUTES, MOST_MONEY, checked_day_figures
from terminal.exchange.embedded.imbalance.periods import call_for_correction
from terminal.exchange.embedded.work import TSO_ONLY, Work, handles
from terminal.exchange.storage.imbalance_tables import SystemFlowRow, system_flows
from terminal.market.amounts import MONEY_PLACES
from terminal.matching.ticks import in_lei, in_mega
from terminal.text import msg


def flows_of(work: Work, days: Sequence[date]) -> list[SystemFlowRow]:
    """A day for which nothing was entered has zeros."""
    entered = {row.day: row for row in work.find(SystemFlowRow, system_flows.c.day.in_(days))}
    return [entered.get(day) or _nothing(work, day) for day in days]


def _nothing(work: Work, day: date) -> SystemFlowRow:
    zeros = (0,) * work.profile.day(day).count(HOUR_MINUTES)
    return SystemFlowRow(day, zeros, zeros, zeros)


def keep(work: Work, row: SystemFlowRow) -> None:
    work.db.execute(delete(system_flows).filter_by(day=row.day))
    work.db.execute(insert(system_flows).values(row.values()))


@handles(EnterFlows)
def enter_flows(work: Work, request: EnterFlows) -> None:
    work.profile.require_after_trading()
    day, (old,) = request.day, flows_of(work, [request.day])
    if day >= work.today:
        raise Refusal(msg("{day} has not ended yet.", day=day))
    flow, cost, returned = old.flow, old.cost, old.returned
    if request.flow is not None:
        flow = checked_day_figures(work, day, request.flow, msg("Unplanned flow"), signed=True)
    if request.cost is not None:
        what = msg("Cost of the flow")
        cost = checked_day_figures(
            work, day, request.cost, what, signed=True, places=MONEY_PLACES, most=MOST_MONEY
        )
    if request.returned is not None:
        returned = checked_day_figures(
            work, day, request.returned, msg("Returned by Transnistria"), signed=True
        )
    keep(work, SystemFlowRow(day, flow, cost, returned))
    totals = {"flow": in_mega(sum(flow)), "cost": in_lei(sum(cost)), "returned": in_mega(sum(returned))}
    record(work, Action.FLOWS_ENTERED, TSO_ONLY, day=day, currency=work.profile.currency, **totals)
    if (flow, cost, returned) != (old.flow, old.cost, old.returned):
        call_for_correction(work, day, day, msg("The flows of {day} were changed.", day=day))
