"""The TSO's console: setting its needs, reading the merit order, and activating."""

from collections.abc import Iterator, Sequence
from dataclasses import fields
from datetime import UTC, datetime, timedelta
from decimal import Decimal

from sqlalchemy import delete, insert

from terminal.exchange.api.actions import Action
from terminal.exchange.api.balancing.dispatch import (
    ActivateBalancing,
    GetMeritOrder,
    HourlyNeeds,
    Instruction,
    InstructionOutcome,
    MeritOrder,
    MeritStep,
    PreviewActivation,
    RelieveCongestion,
    SetBalancingNeeds,
)
from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.balancing import admission, notes, register
from terminal.exchange.embedded.balancing.dispatcher import BAND_CHOSEN_BEFORE, Dispatcher
from terminal.exchange.embedded.balancing.lines import activation_lines
from terminal.exchange.embedded.work import EVERYONE, TSO_ONLY, Work, checked_text, handles
from terminal.exchange.storage import balancing_tables as b
from terminal.exchange.storage.balancing_rows import ActivationRow
from terminal.market.calendar import Interval
from terminal.market.problems import Rule
from terminal.matching.balancing.instructions import earliest_start, minutes_by_hour, period_fault
from terminal.matching.balancing.units import BalancingDirection, BalancingNeed, BalancingProduct
from terminal.matching.ticks import Kilowatts, in_kilo, in_lei, in_mega
from terminal.text import Message, msg

_LONGEST = timedelta(days=2)  # later hours' offers can still change


@handles(SetBalancingNeeds)
def set_needs(work: Work, request: SetBalancingNeeds) -> None:
    day = request.day
    admission.require_whole_day(work, day, request.hours)
    before, hours = Dispatcher(work).day(day), []
    if work.now >= before.hours[-1].end:
        raise Refusal(msg("{day} is over.", day=day), Rule.GATE_CLOSED)
    for hour, given in zip(before.hours, request.hours, strict=True):
        hours.append(needs := _checked_needs(work, hour, given))
        if needs.band != (band := before.needs_in(hour).band):
            fault = period_fault(BalancingProduct.AFRR, work.now, hour.start, hour.end)
            if before.orders(hour):
                fault = msg("It has orders already, so its band stays {mw} MW.", mw=band)
            if fault:
                raise Refusal(admission.at_hour(hour, fault), Rule.GATE_CLOSED)
    work.db.execute(delete(b.needs).filter_by(day=day))
    work.db.execute(insert(b.needs).values(day=day, hours=tuple(hours)))
    is_public = work.now >= admission.gate_closes(work, day)
    record(work, Action.NEEDS_SET, EVERYONE if is_public else TSO_ONLY, day=day)
    dispatcher = Dispatcher(work)
    for hour in before.hours:
        if hour.start - BAND_CHOSEN_BEFORE <= work.now < hour.start:
            dispatcher.choose_bands(dispatcher.day(day), hour, work.now)
    dispatcher.save()


def _checked_needs(work: Work, hour: Interval, given: HourlyNeeds) -> HourlyNeeds:
    what, most = admission.at_hour(hour, msg("Each need")), work.profile.volume_limit
    return HourlyNeeds(
        *(admission.checked_megawatts(getattr(given, f.name), what, most) for f in fields(given))
    )


@handles(GetMeritOrder)
def get_merit_order(work: Work, request: GetMeritOrder) -> MeritOrder | None:
    hour = admission.hour_named(work, request.day, request.hour)
    if work.now < admission.gate_closes(work, request.day):
        return None
    day = Dispatcher(work).day(request.day)
    book, price = day.book(hour, work.now), day.prices[hour.number - 1]
    companies = {plan.unit.code: plan.owner.name for plan in day.plans}
    up, down = (
        tuple(
            MeritStep(each.unit.id, companies[each.unit.id], in_lei(each.price), in_mega(each.quantity))
            for each in book.merit_order(request.product, direction)
        )
        for direction in BalancingDirection
    )
    return MeritOrder(None if price is None else in_lei(price), day.needs_in(hour), up, down)


@handles(PreviewActivation)
def preview(work: Work, request: PreviewActivation) -> InstructionOutcome:
    dispatcher = Dispatcher(work)
    return _outcome(work, dispatcher, *_carry_out(work, dispatcher, request.instruction))


@handles(ActivateBalancing)
def activate(work: Work, request: ActivateBalancing) -> InstructionOutcome:
    dispatcher = Dispatcher(work)
    rows, unmet = _carry_out(work, dispatcher, request.instruction)
    if not rows:
        raise Refusal(msg("Nothing on offer fits this need, so nothing was ordered."))
    _record(work, request.instruction, rows, unmet)
    dispatcher.save()
    notes.follow_change(work, {row.day for row in rows})
    return _outcome(work, dispatcher, rows, unmet)


@handles(RelieveCongestion)
def relieve_congestion(work: Work, request: RelieveCongestion) -> InstructionOutcome:
    sides = {BalancingDirection.UP: request.up_units, BalancingDirection.DOWN: request.down_units}
    up, down = ({register.unit_named(work, code).id for code in codes} for codes in sides.values())
    if not up or not down or up & down:
        raise Refusal(msg("Name the units that go up, and other units that go down."))
    dispatcher, ordered = Dispatcher(work), []
    for direction, units in sides.items():
        instruction = Instruction(
            request.product,
            direction,
            request.megawatts,
            request.end,
            request.start,
            units,
            request.reason,
        )
        rows, unmet = _carry_out(work, dispatcher, instruction)
        if unmet:
            text = msg(
                "{direction}: the named units lack {mw} MW. Both sides must be equal. Nothing was ordered.",
                direction=direction.label,
                mw=in_mega(unmet),
            )
            raise Refusal(text)
        _record(work, instruction, rows, unmet)
        ordered += rows
    dispatcher.save()
    return _outcome(work, dispatcher, ordered, 0)


def _carry_out(
    work: Work, dispatcher: Dispatcher, given: Instruction
) -> tuple[list[ActivationRow], Kilowatts]:
    start, end = _checked_period(work, given)
    most, least = work.profile.volume_limit, admission.SMALLEST
    quantity = admission.checked_megawatts(given.megawatts, msg("The quantity"), most, least)
    reason = checked_text(given.congestion, msg("The reason"), 200, required=bool(given.units))
    bound = None
    if given.most_per_unit is not None:
        bound = in_kilo(admission.checked_megawatts(given.most_per_unit, msg("One unit's part"), most, least))
    if given.product is BalancingProduct.AFRR and (reason or bound):
        raise Refusal(msg("aFRR is shared among all the bands, and is never congestion."))
    units = frozenset(register.unit_named(work, code).code for code in given.units) or None
    need = BalancingNeed(
        given.product, given.direction, in_kilo(quantity), units, bool(reason), most_per_unit=bound
    )
    return dispatcher.activate(need, start, end, work.now, reason)


def _checked_period(work: Work, given: Instruction) -> tuple[datetime, datetime]:
    start = given.start.astimezone(UTC) if given.start else earliest_start(given.product, work.now)
    end = given.end.astimezone(UTC)
    if any(each.second or each.microsecond for each in (start, end)) or not start < end <= start + _LONGEST:
        raise Refusal(msg("An instruction starts and ends on whole minutes, and lasts up to two days."))
    if given.product is not BalancingProduct.AFRR:
        fault = period_fault(given.product, work.now, start, end)
    elif start > work.now or max(minutes_by_hour(start, end)) > work.now:
        fault = msg("aFRR energy is recorded for hours that have begun.")
    else:
        fault = None
    last_day = work.profile.date_of(end - timedelta(minutes=1))
    if not fault and work.now < (closes := admission.gate_closes(work, last_day)):
        fault = msg(
            "The offers for {day} can change until {time}.", day=last_day, time=work.clock_text(closes)
        )
    if fault:
        raise Refusal(fault, Rule.GATE_CLOSED)
    return start, end


def _record(work: Work, given: Instruction, rows: Sequence[ActivationRow], unmet: Kilowatts) -> None:
    record(
        work,
        Action.INSTRUCTION_GIVEN,
        TSO_ONLY,
        product=given.product.label,
        direction=given.direction.label,
        quantity=given.megawatts,
        start=work.clock_text(rows[0].start),
        end=work.clock_text(given.end),
        unmet=in_mega(unmet),
        reason=rows[0].congestion,
    )


def _outcome(
    work: Work, dispatcher: Dispatcher, rows: Sequence[ActivationRow], unmet: Kilowatts
) -> InstructionOutcome:
    lines, warnings = [], list[Message]()
    for start in sorted({row.start for row in rows}):
        day, hour = dispatcher.hour_at(start)
        every = day.orders(hour).activations
        numbered = zip(every, activation_lines(every, dispatcher.units, dispatcher.owners), strict=True)
        lines += [line for row, line in numbered if row in rows]
        if rows[0].product is BalancingProduct.RR:
            warnings += _faster_reserves_lacking(work, dispatcher, start, {row.direction for row in rows})
    return InstructionOutcome(tuple(lines), in_mega(unmet), tuple(warnings))


def _faster_reserves_lacking(
    work: Work, dispatcher: Dispatcher, start: datetime, directions: set[BalancingDirection]
) -> Iterator[Message]:
    """RR and mFRR draw on the same offers, and the TSO must keep enough of the faster."""
    day, hour = dispatcher.hour_at(start)
    for direction in sorted(directions):
        steps = day.book(hour, work.now).merit_order(BalancingProduct.MFRR, direction)
        left: Decimal = in_mega(sum(step.quantity for step in steps))
        if left < (needed := day.needs_in(hour).of(BalancingProduct.MFRR, direction)):
            text = msg(
                "This leaves {left} MW of mFRR, and the need is {needed} MW.", left=left, needed=needed
            )
            yield admission.at_hour(hour, text)
