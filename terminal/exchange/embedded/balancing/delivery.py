"""What the TSO enters once an hour has ended: delivered energy, and corrections of its own errors."""

from datetime import date

from sqlalchemy import delete, insert, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.balancing.dispatch import CorrectActivation, RecordDelivery
from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.balancing import admission, notes, register
from terminal.exchange.embedded.balancing.orders import stored_orders
from terminal.exchange.embedded.work import Work, checked_text, handles
from terminal.exchange.storage import balancing_tables as b
from terminal.market.amounts import fits
from terminal.market.calendar import Interval
from terminal.matching.ticks import ENERGY_PLACES, in_bani, in_kilo, in_mega
from terminal.text import msg


def _ended_hour(work: Work, day: date, number: int) -> Interval:
    hour = admission.hour_named(work, day, number)
    if work.now < hour.end:
        raise Refusal(admission.at_hour(hour, msg("It has not ended yet.")))
    return hour


@handles(RecordDelivery)
def record_delivery(work: Work, request: RecordDelivery) -> None:
    day, most, seen = request.day, work.profile.volume_limit, set()
    orders = stored_orders(work, day, day)
    for amount in request.amounts:
        unit, hour = register.unit_named(work, amount.unit), _ended_hour(work, day, amount.hour)
        ordered = {(row.unit_id, row.direction) for row in orders[day, hour.number].activations}
        names, fault = {"unit": unit.code, "direction": amount.direction.label}, None
        if (unit.id, amount.direction) not in ordered:
            fault = msg("{unit}, {direction}: nothing was ordered.", **names)
        elif (unit.id, hour.number, amount.direction) in seen:
            fault = msg("{unit}, {direction}: the energy is given twice.", **names)
        elif amount.energy is not None and not (
            0 <= amount.energy <= most and fits(amount.energy, ENERGY_PLACES)
        ):
            fault = msg(
                "{unit}, {direction}: the energy must be from 0 to {most} MWh, with up to three decimals.",
                most=most,
                **names,
            )
        if fault:
            raise Refusal(admission.at_hour(hour, fault))
        seen.add((unit.id, hour.number, amount.direction))
        key = {"day": day, "hour": hour.number, "unit_id": unit.id, "direction": amount.direction}
        work.db.execute(delete(b.delivered).filter_by(**key))
        energy = msg("all that was ordered")
        if amount.energy is not None:
            work.db.execute(insert(b.delivered).values(**key, energy=in_kilo(amount.energy)))
            energy = msg("{energy} MWh", energy=in_mega(in_kilo(amount.energy)))
        details = names | {"day": day, "period": hour.label, "energy": energy}
        record(work, Action.DELIVERY_RECORDED, unit.participant_id, **details)
    if request.amounts:
        notes.follow_change(work, {day})


@handles(CorrectActivation)
def correct_activation(work: Work, request: CorrectActivation) -> None:
    unit, day = register.unit_named(work, request.unit), request.day
    hour = _ended_hour(work, day, request.hour)
    own = [
        row for row in stored_orders(work, day, day)[day, hour.number].activations if row.unit_id == unit.id
    ]
    if not 1 <= request.number <= len(own):
        raise Refusal(admission.at_hour(hour, msg("{unit} has no such activation.", unit=unit.code)))
    price = admission.checked_price(request.price, msg("The price"))
    megawatts = admission.checked_megawatts(
        request.megawatts, msg("The quantity"), unit.qualification.capacity
    )
    reason = checked_text(request.reason, msg("The reason"))
    work.db.execute(
        update(b.activations)
        .filter_by(day=day, hour=hour.number, place=own[request.number - 1].place)
        .values(price=in_bani(price), quantity=in_kilo(megawatts))
    )
    details = {"day": day, "period": hour.label, "quantity": megawatts, "price": price, "reason": reason}
    record(work, Action.ACTIVATION_CORRECTED, unit.participant_id, unit=unit.code, **details)
    notes.follow_change(work, {day})
