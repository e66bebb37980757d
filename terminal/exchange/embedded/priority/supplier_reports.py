"""What a supplier reports: its deliveries, its limit in a resale, and consumers who leave."""

from datetime import date

from sqlalchemy import delete

from terminal.exchange.api.actions import Action
from terminal.exchange.api.imbalance.responsibility import Activity
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.priority import (
    CancelConsumerSwitch,
    RecordConsumerSwitch,
    ReportDeliveries,
    SetResaleLimit,
)
from terminal.exchange.embedded.audit import record, tell
from terminal.exchange.embedded.figures import checked_energy
from terminal.exchange.embedded.imbalance import brps, periods
from terminal.exchange.embedded.priority import entries, shares
from terminal.exchange.embedded.work import Work, checked_name, handles
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.priority_tables import (
    ConsumerSwitchRow,
    SupplierMonthRow,
    consumer_switches,
    supplier_months,
)
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.months import month_of, month_text, next_month
from terminal.market.problems import Rule
from terminal.matching.priority.shares import history_months, last_month_counting
from terminal.text import excerpt, msg

_SHARES_CHANGED = msg("The suppliers' shares of priority energy were changed.")


def _own_supplier(work: Work, eic: str | None = None) -> ParticipantRow:
    work.profile.require_after_trading()
    if (own := work.subject(eic)) not in shares.real_suppliers(work):
        raise Refusal(msg("The TSO does not list your company as a supplier."), Rule.NOT_ENTITLED)
    return own


@handles(ReportDeliveries)
def report_deliveries(work: Work, request: ReportDeliveries) -> None:
    supplier, c = _own_supplier(work, request.participant), supplier_months.c
    metered = {
        r.month for r in work.find(SupplierMonthRow, c.participant_id == supplier.id, c.metered.is_not(None))
    }
    if not request.energy:
        raise Refusal(msg("Give the deliveries of at least one month."))
    for month, given in sorted(request.energy.items()):
        name = month_text(month)
        if month.day != 1:
            raise Refusal(msg("{day} is not the first day of a month.", day=month))
        if month >= month_of(work.today):
            raise Refusal(msg("{month} is not over yet.", month=name))
        if month in metered:
            raise Refusal(
                msg("{month} was metered, and its meter values count. Object to those instead.", month=name)
            )
        what = msg("The energy of {month}", month=name)
        periods.require_open(work, next_month(month), last_month_counting(month), what)
        energy = checked_energy(given, what)
        shares.keep(work, supplier, month, reported=energy)
        record(work, Action.DELIVERIES_REPORTED, supplier.id, month=name, energy=energy)
    for closed in periods.closed_since(work, min(request.energy)):
        if request.energy.keys() & history_months(closed):
            periods.call_for_correction(work, closed, closed, _SHARES_CHANGED)


@handles(SetResaleLimit)
def set_resale_limit(work: Work, request: SetResaleLimit) -> None:
    """Not once the month is over, when she could weigh the regulated price against the market's."""
    supplier, month = _own_supplier(work), month_of(request.month)
    if Activity.REGULATED_SUPPLIER in brps.activities_of(work, supplier):
        raise Refusal(msg("A regulated supplier takes all that is left in a resale, and has no limit."))
    if next_month(month) <= work.today:
        raise Refusal(msg("{month} is over, so its limit can no longer change.", month=month_text(month)))
    limit = None if request.limit is None else checked_energy(request.limit, msg("The limit"))
    shares.keep(work, supplier, month, resale_limit=limit)
    shown = msg("No limit") if limit is None else f"{limit} MWh"
    record(work, Action.RESALE_LIMIT_SET, supplier.id, month=month_text(month), limit=shown)


@handles(RecordConsumerSwitch)
def record_switch(work: Work, request: RecordConsumerSwitch) -> int:
    supplier, consumer = _own_supplier(work), checked_name(request.consumer, msg("The consumer"))
    history = checked_energy(request.history, msg("The consumer's history"))
    if closed := periods.closed_since(work, request.day):
        text = msg(
            "{month} is closed, so the first day of a switch is {day} or later.",
            month=month_text(closed[-1]),
            day=next_month(closed[-1]),
        )
        raise Refusal(text)
    # The month after, by when the switches recorded so far have moved all of their history.
    following = {share.supplier: share for share in shares.shares_of(work, next_month(request.day))}
    current = {share.supplier: share for share in shares.shares_of(work, month_of(request.day))}
    if request.new_supplier == supplier.eic or request.new_supplier not in current:
        raise Refusal(msg("“{code}” is not the EIC of another supplier.", code=excerpt(request.new_supplier)))
    if history > (most := max(each[supplier.eic].history for each in (current, following))):
        raise Refusal(msg("The consumer's history is more than your company's own, {most} MWh.", most=most))
    key = {"consumer": consumer, "old_supplier": supplier.eic, "day": request.day}
    if work.first(ConsumerSwitchRow, *(consumer_switches.c[name] == value for name, value in key.items())):
        raise Refusal(msg("This consumer's switch on {day} is recorded already.", day=request.day))
    switch = work.add(ConsumerSwitchRow, key | {"new_supplier": request.new_supplier, "history": history})
    _tell_parties(work, Action.CONSUMER_SWITCHED, switch)
    return switch.id


@handles(CancelConsumerSwitch)
def cancel_switch(work: Work, request: CancelConsumerSwitch) -> None:
    switch = work.first(ConsumerSwitchRow, consumer_switches.c.id == request.switch_id)
    if switch is None or not (entries.sees_everyone(work) or switch.old_supplier == work.subject().eic):
        raise Refusal(msg("Your company has reported no switch {id}.", id=request.switch_id))
    periods.require_open(work, switch.day, date.max, msg("This switch"))
    work.db.execute(delete(consumer_switches).filter_by(id=switch.id))
    _tell_parties(work, Action.SWITCH_CANCELLED, switch)
    periods.call_for_correction(work, switch.day, last_month_counting(month_of(switch.day)), _SHARES_CHANGED)


def _tell_parties(work: Work, action: Action, switch: ConsumerSwitchRow) -> None:
    codes = switch.old_supplier, switch.new_supplier
    details = {"consumer": switch.consumer, "day": switch.day, "history": switch.history}
    concerned = t.participants.c.eic.in_(codes) | (t.participants.c.id == work.caller.participant_id)
    parties = (party.id for party in work.find(ParticipantRow, concerned))
    tell(work, action, *parties, old=codes[0], new=codes[1], **details)
