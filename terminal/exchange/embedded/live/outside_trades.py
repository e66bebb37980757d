"""Contracts and intraday trades that she made elsewhere. They count in her position, and are paid there."""

from dataclasses import asdict
from datetime import date

from sqlalchemy import delete, insert

from terminal.exchange.api.actions import Action
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.live import AddOutsideTrades, DeleteOutsideTrade, ListOutsideTrades
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.work import LIVE_HANDLERS, Work, checked_text, handles
from terminal.exchange.storage.live_tables import OutsideTradeRow, outside_trades
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.amounts import MONEY_PLACES, fits, plain
from terminal.market.contracts import Contract
from terminal.market.outside_trade import QUANTITY_PLACES, OutsideTrade
from terminal.market.position import Delivery
from terminal.text import Message, msg

_c = outside_trades.c
_MOST_HOURS, _MOST_YEARS = 48, 30
_HIGHEST_PRICE = 1_000_000


def between(work: Work, company: ParticipantRow, first_day: date, last_day: date) -> list[OutsideTradeRow]:
    start, end = work.profile.day(first_day).start, work.profile.day(last_day).end
    hers = _c.participant_id == company.id
    return work.find(OutsideTradeRow, hers, _c.end > start, _c.start < end, order_by=[_c.start.desc(), _c.id])


def delivery(work: Work, trade: OutsideTradeRow, day: date) -> Delivery:
    profile, contract = work.profile, trade.contract
    if product := contract.product(profile):
        return Delivery(trade.side, product.intervals(profile.day(day), profile.base_minutes), trade.quantity)
    return Delivery(trade.side, contract.intervals(profile, day), trade.quantity)


@handles(ListOutsideTrades, LIVE_HANDLERS)
def list_outside_trades(work: Work, request: ListOutsideTrades) -> dict[int, OutsideTrade]:
    return {row.id: _trade(row) for row in between(work, work.subject(), request.first_day, request.last_day)}


@handles(AddOutsideTrades, LIVE_HANDLERS)
def add_outside_trades(work: Work, request: AddOutsideTrades) -> None:
    company = work.subject()
    for trade in request.trades:
        _check_period(work, trade.contract)
        if fault := _amount_fault(work, trade):
            raise Refusal(msg("{trade}: {fault}", trade=_label(work, trade), fault=fault))
        reference = " ".join(checked_text(trade.reference, msg("The reference"), 100, required=False).split())
        terms = {"side": trade.side, "quantity": trade.quantity, "price": trade.price, "reference": reference}
        row = asdict(trade.contract) | terms | {"end": trade.contract.end, "participant_id": company.id}
        work.db.execute(insert(outside_trades).values(row))
        record(work, Action.OUTSIDE_TRADE_ADDED, company.id, trade=_label(work, trade), price=trade.price)


@handles(DeleteOutsideTrade, LIVE_HANDLERS)
def delete_outside_trade(work: Work, request: DeleteOutsideTrade) -> None:
    if not (row := work.first(OutsideTradeRow, _c.id == request.trade_id, work.visible_participants())):
        raise Refusal(msg("There is no such trade."))
    work.db.execute(delete(outside_trades).filter_by(id=row.id))
    record(work, Action.OUTSIDE_TRADE_DELETED, row.participant_id, trade=_label(work, _trade(row)))


def _check_period(work: Work, contract: Contract) -> None:
    profile = work.profile
    if contract.shape:
        product = contract.product(profile) if contract.is_regular(_MOST_YEARS * 366 * 24) else None
        if not product or Contract.of(product, profile) != contract:
            raise Refusal(
                msg("A contract runs over whole delivery days, for up to {most} years.", most=_MOST_YEARS)
            )
        product.check(profile.clock)
    elif not contract.is_regular(_MOST_HOURS) or contract.resolution < profile.base_minutes:
        text = msg(
            "An intraday trade is for whole intervals of {minutes} minutes, and up to {most} hours.",
            minutes=profile.base_minutes,
            most=_MOST_HOURS,
        )
        raise Refusal(text)


def _amount_fault(work: Work, trade: OutsideTrade) -> Message | None:
    if not (0 < trade.quantity <= work.profile.volume_limit and fits(trade.quantity, QUANTITY_PLACES)):
        return msg(
            "A quantity is up to {most} MW, in steps of {tick}.", most=work.profile.volume_limit, tick="0.001"
        )
    if trade.price is not None and not (
        abs(trade.price) <= _HIGHEST_PRICE and fits(trade.price, MONEY_PLACES)
    ):
        return msg("A price is within {most} either way, with up to two decimals.", most=_HIGHEST_PRICE)
    return None


def _trade(row: OutsideTradeRow) -> OutsideTrade:
    return OutsideTrade(row.contract, row.side, row.quantity, row.price, row.reference)


def _label(work: Work, trade: OutsideTrade) -> Message:
    return msg(
        "{side} {quantity} MW for {contract}",
        side=trade.side.label,
        quantity=plain(trade.quantity, work.profile.quantity_decimals),
        contract=trade.contract.label(work.profile),
    )
