"""The exchange's monthly report on its markets."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from terminal.exchange.api.actions import Action
from terminal.exchange.api.publication.reports import (
    GetMarketReport,
    MarketActivity,
    MarketReport,
    MarketShare,
    MarketSide,
)
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.documents import working_days
from terminal.exchange.embedded.imbalance.periods import settled_totals
from terminal.exchange.embedded.imbalance.traded import parties_at_home
from terminal.exchange.embedded.market import Market
from terminal.exchange.embedded.priority import entries
from terminal.exchange.embedded.work import EVERYONE, Work, handles
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.amounts import hours, rounded
from terminal.market.months import days_of, last_day_of, month_of, month_text, previous_month
from terminal.market.offer import Side
from terminal.matching.ticks import ENERGY_PLACES, in_mega

_WORKING_DAYS = 10
_FEWEST_SHOWN = 3  # of two participants, each could tell the other's figure
_NOTHING = Decimal("0.000")

_Parties = Mapping[int, ParticipantRow]


class _Turnover(NamedTuple):
    day: date
    participant_id: int
    side: Side
    energy: Decimal


def publication_time(work: Work, month: date) -> datetime:
    return work.profile.day(working_days(work).working_days_after(last_day_of(month), _WORKING_DAYS)).start


def announce(work: Work, since: datetime) -> None:
    """A routine. After a long jump of the clock it announces only the latest report."""
    if work.profile.date_of(since) == work.today:
        return
    last_month = previous_month(work.today)
    for month in (last_month, previous_month(last_month)):
        if since < publication_time(work, month) <= work.now:
            record(work.as_system(), Action.MARKET_REPORT_PUBLISHED, EVERYONE, month=month_text(month))
            return


@handles(GetMarketReport)
def get_market_report(work: Work, request: GetMarketReport) -> MarketReport:
    work.profile.require_after_trading()
    month = month_of(request.month)
    publication, days = publication_time(work, month), days_of(month)
    if not ((is_published := work.now >= publication) or work.caller.is_operator):
        return MarketReport(month, publication, published=False)
    parties = {party.id: party for party in parties_at_home(work)}
    at_home = {market.id: _turnover(work, market, days, parties) for market in work.as_system().markets}
    daily = {market: _daily_volumes(days, some) for market, some in at_home.items()}
    volume = sum((each for volumes in daily.values() for each in volumes), _NOTHING)
    settled = settled_totals(work, month)
    consumption = None if settled is None else in_mega(sum(hour.consumption for hour in settled.hours))
    return MarketReport(
        month,
        publication,
        is_published,
        tuple(
            _activity(work, market, some, daily[market], volume, parties) for market, some in at_home.items()
        ),
        volume,
        _priority_volume(work, days, [each for some in at_home.values() for each in some], parties),
        consumption,
        churn=rounded(volume / consumption) if consumption else None,
    )


def _turnover(work: Work, market: Market, days: Sequence[date], parties: _Parties) -> list[_Turnover]:
    totals: dict[tuple[date, int, Side], Decimal] = defaultdict(Decimal)
    length, everyone = hours(work.profile.base_minutes), list(parties.values())
    for day in days:
        for party, trade in market.trades_of_all(everyone, day):
            totals[day, party, trade.side] += trade.megawatts * len(trade.intervals) * length
    return [_Turnover(*key, energy) for key, energy in totals.items() if energy and key[1] in parties]


def _daily_volumes(days: Sequence[date], turnover: Sequence[_Turnover]) -> tuple[Decimal, ...]:
    """The two sides differ by what crossed the border."""
    totals: dict[tuple[date, Side], Decimal] = defaultdict(Decimal)
    for each in turnover:
        totals[each.day, each.side] += each.energy
    return tuple(rounded(max(totals[day, side] for side in Side), ENERGY_PLACES) for day in days)


def _activity(
    work: Work,
    market: str,
    turnover: Sequence[_Turnover],
    daily: tuple[Decimal, ...],
    total: Decimal,
    parties: _Parties,
) -> MarketActivity:
    volume = sum(daily, _NOTHING)
    return MarketActivity(
        market,
        volume,
        _percent(volume, total),
        daily,
        len({each.participant_id for each in turnover}),
        sellers=_side(work, [each for each in turnover if each.side is Side.SELL], parties),
        buyers=_side(work, [each for each in turnover if each.side is Side.BUY], parties),
    )


def _side(work: Work, turnover: Sequence[_Turnover], parties: _Parties) -> MarketSide:
    energies: dict[int, Decimal] = defaultdict(Decimal)
    for each in turnover:
        energies[each.participant_id] += each.energy
    total, names_them = sum(energies.values(), _NOTHING), work.caller.is_operator
    if not energies or (len(energies) < _FEWEST_SHOWN and not names_them):
        return MarketSide(rounded(total, ENERGY_PLACES), len(energies), (), None)
    shares = tuple(
        MarketShare(
            _percent(energy, total),
            party == work.caller.participant_id,
            parties[party].name if names_them else "",
        )
        for party, energy in sorted(energies.items(), key=lambda pair: (-pair[1], pair[0]))
    )
    index = sum(((100 * energy / total) ** 2 for energy in energies.values()), _NOTHING)
    return MarketSide(rounded(total, ENERGY_PLACES), len(energies), shares, int(rounded(index, 0)))


def _priority_volume(
    work: Work, days: Sequence[date], turnover: Sequence[_Turnover], parties: _Parties
) -> Decimal:
    central = entries.central_supplier(work)
    periods = defaultdict(list)
    for entry in entries.in_force(work, days[0], days[-1]):
        periods[entry.producer].append(entry.terms)

    def has_priority(sale: _Turnover) -> bool:
        seller = parties[sale.participant_id]
        is_registered = any(terms.first_day <= sale.day <= terms.last_day for terms in periods[seller.eic])
        return is_registered or seller.priority_production or seller == central

    sales = (each.energy for each in turnover if each.side is Side.SELL and has_priority(each))
    return rounded(sum(sales, _NOTHING), ENERGY_PLACES)


def _percent(part: Decimal, whole: Decimal) -> Decimal:
    return rounded(100 * part / whole if whole else whole)
