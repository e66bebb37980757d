"""What her meters measured."""

from datetime import date
from decimal import Decimal

from sqlalchemy import delete, insert, select

from terminal.exchange.api.actions import Action
from terminal.exchange.api.day_ahead.offers import OfferStatus
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.live import (
    DeleteMeterValues,
    KeepMeterValues,
    ListMeteredDays,
    ListUnmeteredDays,
    Metered,
)
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.work import LIVE_HANDLERS, Work, handles
from terminal.exchange.storage.day_ahead_tables import offers
from terminal.exchange.storage.live_tables import MeterRow, meter_values
from terminal.market.amounts import exact, hours
from terminal.market.offer import Side
from terminal.market.problems import Rule
from terminal.market.validation import at_interval
from terminal.text import msg


@handles(KeepMeterValues, LIVE_HANDLERS)
def keep_meter_values(work: Work, request: KeepMeterValues) -> None:
    for day, values in sorted(request.days.items()):
        _keep_day(work, day, request.side, values)


def _keep_day(work: Work, day: date, side: Side, values: Metered) -> None:
    profile = work.profile
    count, most = profile.base_count(day), profile.volume_limit
    if len(values) != count:
        raise Refusal(msg("{day} has {count} intervals.", day=day, count=count), Rule.BAD_INTERVAL)
    for interval, value in enumerate(values, 1):
        if value is not None and not 0 <= value <= most:
            text = msg(
                "A meter value is from 0 to {most} MW. Keep production and consumption apart.", most=most
            )
            raise Refusal(
                msg("{day}: {fault}", day=day, fault=at_interval(interval, text)), Rule.BAD_QUANTITY
            )
    key = {"participant_id": work.subject().id, "day": day, "side": side}
    if old := work.first(MeterRow, *(meter_values.c[name] == value for name, value in key.items())):
        values = tuple(
            before if new is None else new for new, before in zip(values, old.megawatts, strict=True)
        )
    if not (known := [value for value in values if value is not None]):
        raise Refusal(msg("There are no meter values for {day}.", day=day))
    work.db.execute(delete(meter_values).filter_by(**key))
    work.db.execute(insert(meter_values).values(**key, megawatts=values))
    figures = {"energy": exact(sum(known, Decimal(0)) * hours(profile.base_minutes)), "known": len(known)}
    record(
        work,
        Action.METER_VALUES_KEPT,
        work.caller.audience,
        day=day,
        flow=side.flow,
        count=count,
        **figures,
    )


@handles(ListMeteredDays, LIVE_HANDLERS)
def list_metered_days(work: Work, request: ListMeteredDays) -> list[date]:
    day = meter_values.c.day
    query = select(day).where(day.between(request.first_day, request.last_day)).distinct().order_by(day)
    return list(work.db.scalars(query))


@handles(ListUnmeteredDays, LIVE_HANDLERS)
def list_unmetered_days(work: Work, request: ListUnmeteredDays) -> list[date]:
    company, span = work.subject().id, (request.first_day, request.last_day)
    standing = select(offers.c.day).filter_by(participant_id=company, status=OfferStatus.ACTIVE)
    bid_for = set(work.db.scalars(standing.where(offers.c.day.between(*span))))
    rows = work.find(MeterRow, meter_values.c.participant_id == company, meter_values.c.day.between(*span))
    return sorted(bid_for - {row.day for row in rows if 2 * row.megawatts.count(None) <= len(row.megawatts)})


@handles(DeleteMeterValues, LIVE_HANDLERS)
def delete_meter_values(work: Work, request: DeleteMeterValues) -> None:
    key = {"participant_id": work.subject().id, "day": request.day, "side": request.side}
    if not work.db.execute(delete(meter_values).filter_by(**key)).rowcount:
        raise Refusal(msg("There are no meter values for {day}.", day=request.day))
    record(work, Action.METER_VALUES_DELETED, work.caller.audience, day=request.day, flow=request.side.flow)
