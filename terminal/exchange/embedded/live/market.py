"""A live desk's markets, as the exchange's shared code sees them."""

from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal

from sqlalchemy import ColumnElement, false, select, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.live import MarkDebt
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.day_ahead.files import offer_files
from terminal.exchange.embedded.day_ahead.market import DayAheadMarket
from terminal.exchange.embedded.live import outside_trades
from terminal.exchange.embedded.market import File, Market
from terminal.exchange.embedded.work import LIVE_HANDLERS, Work, handles
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.rows import ObligationRow, ParticipantRow
from terminal.market.amounts import rounded
from terminal.market.position import Delivery, Timeframe
from terminal.market.rules import BILATERAL, INTRADAY
from terminal.text import msg

_c = t.obligations.c


class RealAuction(DayAheadMarket):
    """The real exchange judges the offers, and issues the reports and the notifications."""

    def files(self, participant: ParticipantRow, day: date, remit_schema: int) -> Iterable[File]:
        return offer_files(self._work, participant, day)

    def review(self, participant: ParticipantRow) -> None:
        pass

    def due(self) -> Iterable[datetime]:
        is_due = self._work.db.scalar(select(_c.day).where(*self._taken_as_paid()).limit(1))
        return [self._work.now] if is_due else []

    def run_due(self) -> None:
        self._work.db.execute(update(t.obligations).where(*self._taken_as_paid()).values(paid=_c.net))

    def _taken_as_paid(self) -> tuple[ColumnElement[bool], ...]:
        return _c.day < self._work.today, _c.net != _c.paid, _c.overdue == false()


@handles(MarkDebt, LIVE_HANDLERS)
def mark_debt(work: Work, request: MarkDebt) -> None:
    this = _c.participant_id == work.subject().id, _c.day == request.day
    if not (owed := work.first(ObligationRow, *this)) or owed.net >= 0:
        raise Refusal(msg("By your record you owe nothing for {day}.", day=request.day))
    paid = owed.net if request.paid else rounded(Decimal(0))
    work.db.execute(update(t.obligations).where(*this).values(paid=paid, overdue=not request.paid))
    state = msg("paid") if request.paid else msg("unpaid")
    record(work, Action.DEBT_MARKED, owed.participant_id, day=request.day, state=state)


class _Elsewhere(Market):
    def __init__(self, work: Work) -> None:
        self._work = work

    def trades(self, participant: ParticipantRow, day: date) -> Iterable[Delivery]:
        rows = outside_trades.between(self._work, participant, day, day)
        in_timeframe = (row for row in rows if bool(row.shape) == (self.timeframe is Timeframe.FORWARD))
        return [outside_trades.delivery(self._work, row, day) for row in in_timeframe]


class ContractsElsewhere(_Elsewhere):
    id, timeframe = BILATERAL, Timeframe.FORWARD


class IntradayElsewhere(_Elsewhere):
    id, timeframe = INTRADAY, Timeframe.INTRADAY


def open_live_markets(work: Work) -> list[Market]:
    return [RealAuction(work), ContractsElsewhere(work), IntradayElsewhere(work)]
