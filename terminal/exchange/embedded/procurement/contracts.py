"""Signing the contracts of a tender, and what the signed ones deliver."""

from collections.abc import Iterator
from datetime import date

from sqlalchemy import ColumnElement, select, true, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.procurement.tenders import (
    DeclineLotContract,
    ListLotContracts,
    LotContract,
    SigningStatus,
    SignLotContract,
)
from terminal.exchange.embedded.audit import tell
from terminal.exchange.embedded.procurement import admission, ranking, store
from terminal.exchange.embedded.work import Work, checked_text, handles
from terminal.exchange.storage.procurement_tables import (
    LotContractRow,
    LotRow,
    ProcurementRow,
    lot_contracts,
    lots,
)
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.offer import Side
from terminal.market.position import Delivery
from terminal.market.problems import Rule
from terminal.matching.ticks import in_lei
from terminal.text import msg

_c = lot_contracts.c


def unsigned(work: Work, tender: ProcurementRow) -> list[LotContractRow]:
    its_lots = select(lots.c.id).filter_by(procurement_id=tender.id)
    return work.find(
        LotContractRow, _c.lot_id.in_(its_lots), _c.status == SigningStatus.SENT, order_by=[_c.id]
    )


@handles(SignLotContract)
def sign_contract(work: Work, request: SignLotContract) -> None:
    contract = _to_sign(work, request.contract_id)
    last_day = store.lot(work, contract.lot_id).terms.last_day
    admission.require_may_contract(work, work.subject(), last_day)
    if admission.why_cannot_contract(work, work.participant(contract.buyer_id), last_day):
        raise Refusal(
            msg("The buyer may not trade just now, so the contract cannot be signed."), Rule.NOT_ENTITLED
        )
    settle(work, contract, SigningStatus.SIGNED)


@handles(DeclineLotContract)
def decline_contract(work: Work, request: DeclineLotContract) -> None:
    contract = _to_sign(work, request.contract_id)
    settle(work, contract, SigningStatus.DECLINED, checked_text(request.reason, msg("The reason")))


def _to_sign(work: Work, contract_id: int) -> LotContractRow:
    contract = work.first(
        LotContractRow, _c.id == contract_id, _c.participant_id == work.caller.participant_id
    )
    if contract is None or contract.status in (SigningStatus.SIGNED, SigningStatus.DECLINED):
        raise Refusal(msg("Your company has no contract {id} to sign.", id=contract_id))
    if contract.status is SigningStatus.LAPSED or work.now >= contract.sign_by:
        text = msg(
            "Contract {id} had to be signed by {time}.",
            id=contract.id,
            time=work.clock_text(contract.sign_by),
        )
        raise Refusal(text, Rule.GATE_CLOSED)
    return contract


def settle(work: Work, contract: LotContractRow, status: SigningStatus, reason: str = "") -> None:
    lot = store.lot(work, contract.lot_id)
    work.db.execute(update(lot_contracts).filter_by(id=contract.id).values(status=status))
    name = work.participant(contract.participant_id).name
    details = {"contract": contract.id, "name": name, "status": status.label, "reason": reason}
    tell(
        work,
        Action.LOT_CONTRACT_ANSWERED,
        contract.participant_id,
        contract.buyer_id,
        id=lot.procurement_id,
        **details,
    )
    store.change(work, store.procurement(work, lot.procurement_id))


def _of_party(participant_id: int | None) -> ColumnElement[bool]:
    return (_c.participant_id == participant_id) | (_c.buyer_id == participant_id)


def _with_lots(work: Work, *conditions: ColumnElement[bool]) -> list[tuple[LotContractRow, LotRow]]:
    found = work.find(LotContractRow, *conditions, order_by=[_c.id.desc()])
    ids = {contract.lot_id for contract in found}
    by_id = {lot.id: lot for lot in work.find(LotRow, lots.c.id.in_(ids))} if ids else {}
    return [(contract, by_id[contract.lot_id]) for contract in found]


def deliveries(work: Work, day: date, party: ParticipantRow | None = None) -> Iterator[tuple[int, Delivery]]:
    """Both sides of the signed contracts, each with its party's id. `party` keeps only her contracts."""
    profile, signed = work.profile, _c.status == SigningStatus.SIGNED
    wanted = true() if party is None else _of_party(party.id)
    for contract, lot in _with_lots(work, signed, _c.first_day <= day, _c.last_day >= day, wanted):
        delivers = lot.terms.weekly_hours.delivers(
            profile.day(day), profile.bank_holidays, profile.base_minutes
        )
        intervals = [number for number, on in enumerate(delivers, 1) if on]
        yield contract.participant_id, Delivery(Side.SELL, intervals, contract.quantity)
        yield contract.buyer_id, Delivery(Side.BUY, intervals, contract.quantity)


@handles(ListLotContracts)
def list_contracts(work: Work, _request: ListLotContracts) -> list[LotContract]:
    own = work.caller.participant_id
    found = _with_lots(work, true() if work.caller.is_operator else _of_party(own))
    parties = work.participants(party for c, _ in found for party in (c.buyer_id, c.participant_id))
    return [
        LotContract(
            contract.id,
            lot.procurement_id,
            lot.id,
            lot.terms,
            lot.hours,
            parties[contract.buyer_id].name,
            parties[contract.participant_id].name,
            None if own is None else Side.SELL if own == contract.participant_id else Side.BUY,
            contract.price,
            contract.currency,
            contract.converted_price,
            contract.quantity,
            in_lei(ranking.line_of(contract).amount(lot.hours)),
            contract.status,
            contract.sign_by,
        )
        for contract, lot in found
    ]
