"""The daily balancing confirmation, and the month's balancing, penalty and reserve notes."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date, datetime, time
from decimal import Decimal

from terminal.exchange.api.balancing.notes import (
    MONTHLY_NOTES,
    BalancingLines,
    BalancingNote,
    FactorsUsed,
    GetBalancingNote,
)
from terminal.exchange.api.documents import DocumentKind
from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded import documents
from terminal.exchange.embedded.balancing.ledger import BalancingLedger, balancing_ledger
from terminal.exchange.embedded.balancing.lines import lines_of
from terminal.exchange.embedded.balancing.reserve_holdings import reserve_lines
from terminal.exchange.embedded.imbalance.periods import call_for_correction
from terminal.exchange.embedded.work import Work, handles
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.calendar import ONE_DAY, instant
from terminal.market.months import days_from, last_day_of, month_of
from terminal.text import msg

_CONFIRMATION = DocumentKind.BALANCING_CONFIRMATION
_CONFIRMED_AT = time(9)  # on the next day, which is always within the working day allowed
_NOTHING = Decimal("0.00")


def confirmed_at(work: Work, day: date) -> datetime:
    return instant(day + ONE_DAY, _CONFIRMED_AT, work.profile.clock)


def issue_confirmations(work: Work, day: date) -> None:
    _issue(work, [_CONFIRMATION], day, day)


def follow_change(work: Work, days: Iterable[date]) -> None:
    """After a change to those days' orders or deliveries.

    A confirmation that is out already gets a new version if it differs, and a closed month is marked as
    needing a correction.
    """
    for day in sorted(days):
        if confirmed_at(work, day) <= work.now:
            issue_confirmations(work, day)
        call_for_correction(work, day, day, msg("The balancing figures of {day} were changed.", day=day))


def issue_notes(work: Work, month: date) -> None:
    """When the month is closed, and again at each correction."""
    _issue(work, MONTHLY_NOTES, month_of(month), last_day_of(month))


@handles(GetBalancingNote)
def get_note(work: Work, request: GetBalancingNote) -> BalancingNote:
    work.profile.require_after_trading()
    owner, kind, day = work.subject(request.participant), request.kind, request.day
    if kind not in (_CONFIRMATION, *MONTHLY_NOTES):
        raise Refusal(msg("Ask for a balancing confirmation, or a balancing, penalty or reserve note."))
    first, last = (day, day) if kind is _CONFIRMATION else (month_of(day), last_day_of(day))
    if issued := documents.read(work, owner, kind, day, BalancingLines, request.version):
        return BalancingNote(kind, owner.eic, owner.name, first, last, issued[1], issued[0])
    if request.version is not None:
        raise Refusal(msg("That version was never issued."))
    lines = _content(work, kind, balancing_ledger(work, first, last), owner, first, last)
    return BalancingNote(kind, owner.eic, owner.name, first, last, lines, None)


def _issue(work: Work, kinds: Iterable[DocumentKind], first: date, last: date) -> None:
    ledger = balancing_ledger(work, first, last)
    for kind in kinds:
        holders = {holder.id for holder in documents.holders(work, kind, first)}
        for owner in ledger.companies.values():
            if owner.simulated:
                continue
            lines = _content(work, kind, ledger, owner, first, last)
            if replace(lines, factors=()) != BalancingLines() or owner.id in holders:
                documents.issue(
                    work, owner, kind, first, lines, None if kind is _CONFIRMATION else lines.amount
                )


def _content(
    work: Work, kind: DocumentKind, ledger: BalancingLedger, owner: ParticipantRow, first: date, last: date
) -> BalancingLines:
    if kind is DocumentKind.RESERVE_NOTE:
        return BalancingLines(reserves=tuple(reserve_lines(work, owner, first, last)))
    lines = lines_of(ledger, owner.id)
    if kind is _CONFIRMATION:
        return _as_ordered(lines)
    factors = tuple(_factors_used(work, first, last))
    if kind is DocumentKind.PENALTY_NOTE:
        return BalancingLines(penalties=lines.penalties, factors=factors)
    return BalancingLines(
        tuple(line for line in lines.activations if line.amount is not None),
        tuple(line for line in lines.bands if line.amount),
        tuple(line for line in lines.standby if line.amount is not None),
        factors=factors,
    )


def _as_ordered(lines: BalancingLines) -> BalancingLines:
    """A confirmation says what was ordered, so what the TSO later enters as delivered does not change it."""
    return BalancingLines(
        tuple(replace(line, delivered=None, amount=None) for line in lines.activations),
        tuple(replace(line, up_top_up=_NOTHING, down_top_up=_NOTHING) for line in lines.bands),
        tuple(replace(line, ready=True, amount=None) for line in lines.standby),
    )


def _factors_used(work: Work, first: date, last: date) -> Iterator[FactorsUsed]:
    rules, before = work.profile.require_after_trading(), None
    for day in days_from(first, last):
        figures = [
            each.on(day) for each in (rules.band_factor, rules.penalty_factor_up, rules.penalty_factor_down)
        ]
        if figures != before:
            yield FactorsUsed(day, *figures)
        before = figures
