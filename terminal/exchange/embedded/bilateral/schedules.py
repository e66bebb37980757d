"""Moldova's registered contracts: both parties notify each day's hours, and what agrees is validated."""

from collections import defaultdict
from datetime import date, datetime
from decimal import Decimal

from sqlalchemy import ColumnElement, delete, insert, select, true

from terminal.exchange.api.actions import Action
from terminal.exchange.api.bilateral.schedules import (
    BrpSchedule,
    DaySchedules,
    GetSchedules,
    ListBrpSchedules,
    NotifyQuantities,
    RegisterAgreement,
    Schedule,
)
from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded.audit import tell
from terminal.exchange.embedded.enrolment import enrolled
from terminal.exchange.embedded.right_to_bid import why_not_entitled
from terminal.exchange.embedded.work import Work, checked_name, handles
from terminal.exchange.simulation.day_ahead import Bidder
from terminal.exchange.storage.bilateral_tables import AgreementRow, ScheduleRow, agreements, schedules
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.amounts import fits, rounded
from terminal.market.calendar import ONE_DAY, instant
from terminal.market.offer import Side
from terminal.market.parties import checked_eic
from terminal.market.problems import Rule
from terminal.market.rules import ScheduleRules
from terminal.market.schedules import Hourly, agreed, between_brps, total
from terminal.text import msg

_a = agreements.c


def _deadlines(work: Work, day: date) -> tuple[datetime, datetime]:
    times = work.profile.market(ScheduleRules)
    notify_by, correct_by = (
        instant(day - ONE_DAY, at, work.profile.clock) for at in (times.notify_by, times.correct_by)
    )
    return notify_by, correct_by


def _party(work: Work, agreement: AgreementRow, side: Side) -> ParticipantRow | None:
    """None for a party abroad."""
    party = agreement.seller_id if side is Side.SELL else agreement.buyer_id
    return None if party is None else work.participant(party)


def _own(work: Work) -> ColumnElement[bool]:
    own = work.caller.participant_id
    return true() if own is None else (_a.seller_id == own) | (_a.buyer_id == own)


def _tell_parties(work: Work, action: Action, agreement: AgreementRow, **details: object) -> None:
    at_home = filter(None, (agreement.buyer_id, agreement.seller_id))
    tell(work, action, *at_home, reference=agreement.reference, **details)


@handles(RegisterAgreement)
def register_agreement(work: Work, request: RegisterAgreement) -> int:
    work.profile.market(ScheduleRules)  # refuses an exchange that has none
    own, other = work.subject(), None if request.abroad else _counterparty(work, request.counterparty)
    if request.first_day > request.last_day:
        raise Refusal(msg("The first day is after the last day."))
    if reason := why_not_entitled(work, own, request.first_day):
        raise Refusal(reason, Rule.NOT_ENTITLED)
    if other and other.id == own.id:
        raise Refusal(msg("A contract needs another party."))
    ids = {request.side: own.id, request.side.opposite: other.id if other else None}
    row = {
        "reference": checked_name(request.reference, msg("The reference")),
        "seller_id": ids[Side.SELL],
        "buyer_id": ids[Side.BUY],
    }
    days = {"first_day": request.first_day, "last_day": request.last_day}
    if work.db.scalar(
        select(_a.id)
        .filter_by(**row)
        .where(_a.first_day <= request.last_day, _a.last_day >= request.first_day)
    ):
        raise Refusal(msg("This contract is registered already. Only one of its parties need do so."))
    abroad = None if other else checked_name(request.counterparty, msg("The company's name"))
    if request.border and (other or not request.border.is_known):
        raise Refusal(msg("Only an import or export has a border, which is RO or UA."))
    agreement = work.add(AgreementRow, row | days | {"abroad": abroad, "border": request.border})
    _tell_parties(work, Action.AGREEMENT_REGISTERED, agreement, name=own.name, **days)
    return agreement.id


def _counterparty(work: Work, eic: str) -> ParticipantRow:
    zone = work.profile.zone
    if work.practice and not eic.strip():
        return enrolled(work, Bidder(f"SIM-{zone}-PARTNER", f"Simulated partner ({zone})", zone))
    return work.as_system().subject(checked_eic(eic))


def _notified(work: Work, agreement: AgreementRow, day: date) -> dict[Side, ScheduleRow]:
    rows = work.find(ScheduleRow, schedules.c.agreement_id == agreement.id, schedules.c.day == day)
    return {row.side: row for row in rows}


def _schedule(work: Work, agreement: AgreementRow, day: date) -> Schedule:
    notified, zeros = _notified(work, agreement, day), _zeros(work, day)
    sold, bought = (notified[side].megawatts if side in notified else None for side in (Side.SELL, Side.BUY))
    seller, buyer = (_party(work, agreement, side) for side in (Side.SELL, Side.BUY))
    owners = {Side.SELL: agreement.seller_id, Side.BUY: agreement.buyer_id}
    hours = enumerate(zip(sold or zeros, bought or zeros, strict=True), 1)
    return Schedule(
        agreement.id,
        agreement.reference,
        seller.name if seller else agreement.abroad or "",
        buyer.name if buyer else agreement.abroad or "",
        agreement.first_day,
        agreement.last_day,
        next((side for side, owner in owners.items() if owner == work.caller.participant_id), None),
        sold,
        bought,
        tuple(agreed(sold or zeros, bought or zeros)),
        tuple(hour for hour, (one, other) in hours if one != other),
        agreement.border,
    )


def _zeros(work: Work, day: date) -> list[Decimal]:
    return [Decimal(0)] * work.profile.day(day).count(60)


def _in_force(work: Work, day: date, *conditions: ColumnElement[bool]) -> list[AgreementRow]:
    return work.find(AgreementRow, _a.first_day <= day, _a.last_day >= day, *conditions, order_by=[_a.id])


def is_final(work: Work, day: date) -> bool:
    return work.now >= _deadlines(work, day)[1]


def parties_that_notified(work: Work, day: date) -> set[int | None]:
    """Both parties of each contract that has any quantities for the day."""
    query = select(_a.seller_id, _a.buyer_id).join(schedules).where(schedules.c.day == day)
    return {party for parties in work.db.execute(query) for party in parties}


def of_party(work: Work, party: ParticipantRow, day: date) -> list[tuple[Schedule, Side]]:
    return [
        (_schedule(work, agreement, day), side)
        for side, column in ((Side.SELL, _a.seller_id), (Side.BUY, _a.buyer_id))
        for agreement in _in_force(work, day, column == party.id)
    ]


@handles(GetSchedules)
def get_schedules(work: Work, request: GetSchedules) -> DaySchedules:
    day, (notify_by, correct_by) = request.day, _deadlines(work, request.day)
    found = tuple(_schedule(work, agreement, day) for agreement in _in_force(work, day, _own(work)))
    own = [(s.own_side.sign, s.agreed) for s in found if s.own_side and not work.caller.is_operator]
    return DaySchedules(
        day, notify_by, correct_by, is_final(work, day), found, tuple(total(len(_zeros(work, day)), own))
    )


@handles(NotifyQuantities)
def notify_quantities(work: Work, request: NotifyQuantities) -> None:
    day, profile = request.day, work.profile
    agreement = next(iter(_in_force(work, day, _own(work), _a.id == request.agreement_id)), None)
    before = _schedule(work, agreement, day) if agreement else None
    if not (agreement and before and (side := before.own_side)):
        raise Refusal(msg("You are no party to such a contract on {day}.", day=day))
    if (party := _party(work, agreement, side)) and (reason := why_not_entitled(work, party, day)):
        raise Refusal(reason, Rule.NOT_ENTITLED)
    if len(request.megawatts) != len(before.agreed):
        raise Refusal(msg("{day} has {count} hours.", day=day, count=len(before.agreed)), Rule.BAD_INTERVAL)
    for hour, megawatts in enumerate(request.megawatts, 1):
        if not (0 <= megawatts <= profile.volume_limit and fits(megawatts, profile.quantity_decimals)):
            limits = {"most": profile.volume_limit, "tick": profile.quantity_tick}
            raise Refusal(
                msg("Hour {hour}: a quantity is 0 to {most} MW, in steps of {tick}.", hour=hour, **limits)
            )
    _check_time(work, before, side, request)
    if party and agreement.abroad:
        # Only Moldova loads it.
        from terminal.exchange.embedded.imbalance.border_limits import require_within_rights

        require_within_rights(work, agreement, day, request.megawatts)
    _keep(work, agreement, day, side, request.megawatts)
    quantities = " ".join(f"{megawatts:f}" for megawatts in request.megawatts)
    _tell_parties(
        work, Action.QUANTITIES_NOTIFIED, agreement, day=day, party=side.party, megawatts=quantities
    )
    if work.practice and party:
        _simulate_the_other(work, agreement, side.opposite, request)
    after = _schedule(work, agreement, day)
    if after.differing and after.sold and after.bought:
        hours = ", ".join(map(str, after.differing))
        _tell_parties(work.as_system(), Action.QUANTITIES_DIFFER, agreement, day=day, hours=hours)


def _check_time(work: Work, before: Schedule, side: Side, request: NotifyQuantities) -> None:
    notify_by, correct_by = _deadlines(work, request.day)
    if work.now >= correct_by:
        text = msg(
            "Corrections for {day} closed at {time}.", day=request.day, time=work.clock_text(correct_by)
        )
        raise Refusal(text, Rule.GATE_CLOSED)
    own = before.notified_by(side)
    if own is None and work.now >= notify_by and not work.caller.is_operator:
        text = msg(
            "Notifications for {day} were due by {time}.", day=request.day, time=work.clock_text(notify_by)
        )
        raise Refusal(text, Rule.GATE_CLOSED)
    own = own or tuple(_zeros(work, request.day))
    changed = {
        hour for hour, (old, new) in enumerate(zip(own, request.megawatts, strict=True), 1) if old != new
    }
    if work.now >= notify_by and changed - set(before.differing):
        text = msg(
            "Since {time}, only the hours that differ can be corrected.", time=work.clock_text(notify_by)
        )
        raise Refusal(text, Rule.GATE_CLOSED)


def _keep(work: Work, agreement: AgreementRow, day: date, side: Side, megawatts: Hourly) -> None:
    key, party = {"agreement_id": agreement.id, "day": day, "side": side}, _party(work, agreement, side)
    exact = tuple(rounded(quantity, work.profile.quantity_decimals) for quantity in megawatts)
    work.db.execute(delete(schedules).filter_by(**key))
    work.db.execute(insert(schedules).values(**key, megawatts=exact, brp=party.brp if party else None))


def _simulate_the_other(work: Work, agreement: AgreementRow, side: Side, request: NotifyQuantities) -> None:
    """The TSO agrees at once. A simulated partner first gets the largest hour wrong, for practice."""
    party, megawatts = _party(work, agreement, side), list(request.megawatts)
    if party and not party.simulated:
        return
    if party and side not in _notified(work, agreement, request.day):
        megawatts[megawatts.index(max(megawatts))] *= Decimal("0.9")
    _keep(work, agreement, request.day, side, megawatts)


@handles(ListBrpSchedules)
def list_brp_schedules(work: Work, request: ListBrpSchedules) -> list[BrpSchedule]:
    day, own = request.day, work.subject().eic
    work.profile.market(ScheduleRules)  # refuses an exchange that has none
    zeros = _zeros(work, day)
    views: dict[str, tuple[list[tuple[int, Hourly]], list[tuple[int, Hourly]]]] = defaultdict(
        lambda: ([], [])
    )
    for agreement in _in_force(work, day, _a.abroad.is_(None)):
        notified = _notified(work, agreement, day)
        # As it was when she notified; if she has not, as it is now.
        parties = {side: _party(work, agreement, side) for side in Side}
        brps = {side: party.brp for side, party in parties.items() if party}
        brps |= {side: row.brp for side, row in notified.items()}
        for side in Side:
            if brps[side] == own and (other := brps[side.opposite]) and other != own:
                for view, by in zip(views[other], (side, side.opposite), strict=True):
                    view.append((side.sign, notified[by].megawatts if by in notified else zeros))
    return [
        BrpSchedule(other, tuple(between_brps(total(len(zeros), ours), total(len(zeros), theirs))))
        for other, (ours, theirs) in sorted(views.items())
    ]
