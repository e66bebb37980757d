"""What parties have sold and bought in each hour of a day, over all of the exchange's markets."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import date

from terminal.exchange.embedded.imbalance.figures import HOUR_MINUTES
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.amounts import ticks
from terminal.market.position import Timeframe
from terminal.matching.ticks import ENERGY_PLACES, KilowattHours, divided

NetSales = dict[int, list[KilowattHours]]  # by participant's id and hour; one with no trades is left out


def parties_at_home(work: Work) -> list[ParticipantRow]:
    return work.find(
        ParticipantRow, t.participants.c.zone == work.profile.zone, order_by=[t.participants.c.id]
    )


def hourly_sales(
    work: Work,
    parties: Sequence[ParticipantRow],
    day: date,
    timeframes: Collection[Timeframe] = tuple(Timeframe),
) -> NetSales:
    """Sales less purchases."""
    count, in_an_hour = work.profile.day(day).count(HOUR_MINUTES), HOUR_MINUTES // work.profile.base_minutes
    wanted = {party.id for party in parties}
    kilowatts: defaultdict[int, list[int]] = defaultdict(lambda: [0] * count)
    for market in work.as_system().markets:
        if market.timeframe in timeframes:
            for owner, (side, intervals, megawatts) in market.trades_of_all(parties, day):
                if owner in wanted:
                    own, signed = kilowatts[owner], side.sign * ticks(megawatts, ENERGY_PLACES)
                    for interval in intervals:
                        own[(interval - 1) // in_an_hour] += signed
    if in_an_hour == 1:
        return dict(kilowatts)
    return {owner: [divided(total, in_an_hour) for total in own] for owner, own in kilowatts.items()}
