"""Puts a lot's stored offers before the engine that `pzu replay` uses too."""

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from terminal.exchange.api.procurement.tenders import SigningStatus
from terminal.exchange.storage.procurement_tables import LotContractRow, LotOfferRow, LotRow, ProcurementRow
from terminal.market.amounts import MONEY_PLACES, ticks
from terminal.matching.awards import Award, AwardLine
from terminal.matching.procurement.award import ProcurementCall, ProcurementOffer, award_procurement
from terminal.matching.ticks import ENERGY_PLACES
from terminal.text import Message

_BINDING = (SigningStatus.SENT, SigningStatus.SIGNED)


def key_of(offer: LotOfferRow | LotContractRow) -> str:
    return f"{offer.participant_id}/{offer.number}"


def priced(tender: ProcurementRow, offer: LotOfferRow) -> ProcurementOffer:
    """Its rate is right once the tender is opened, and always for the home currency."""
    return ProcurementOffer(
        key_of(offer),
        str(offer.participant_id),
        Fraction(offer.price),
        ticks(offer.quantity, ENERGY_PLACES),
        offer.divisible,
        Fraction(tender.rates.get(offer.currency, 1)),
    )


def refusal(tender: ProcurementRow, lot: LotRow, offer: LotOfferRow) -> Message | None:
    refusals = award_procurement(_call(lot, offer.quantity), [priced(tender, offer)]).refusals
    return offer.lapse or refusals.get(key_of(offer))


def award(
    tender: ProcurementRow,
    lot: LotRow,
    offers: Sequence[LotOfferRow],
    quantity: Decimal | None = None,
    contracts: Sequence[LotContractRow] = (),
) -> Award:
    """Without a `quantity`, it buys all that the terms allow. `contracts` are those of an earlier run."""
    defaulters = {contract.participant_id for contract in contracts if contract.status not in _BINDING}
    counting = [o for o in offers if o.lapse is None and o.participant_id not in defaulters]
    wanted = quantity or lot.terms.quantity or sum((offer.quantity for offer in counting), Decimal(0))
    return award_procurement(
        _call(lot, wanted), [priced(tender, offer) for offer in counting], contracted(contracts)
    ).award


def contracted(contracts: Sequence[LotContractRow]) -> Counter[str]:
    """kW that are signed or may still be, by offer."""
    total: Counter[str] = Counter()
    for contract in contracts:
        if contract.status in _BINDING:
            total[key_of(contract)] += ticks(contract.quantity, ENERGY_PLACES)
    return total


def line_of(contract: LotContractRow) -> AwardLine:
    price, quantity = ticks(contract.converted_price, MONEY_PLACES), ticks(contract.quantity, ENERGY_PLACES)
    return AwardLine(key_of(contract), price, quantity)


def signed(lot: LotRow, contracts: Sequence[LotContractRow]) -> Award:
    """The result that is published."""
    lines = [line_of(contract) for contract in contracts if contract.status is SigningStatus.SIGNED]
    return Award(ticks(lot.awarded, ENERGY_PLACES), lot.hours, lines)


def _call(lot: LotRow, quantity: Decimal) -> ProcurementCall:
    """The bidders are counted once, at the opening. One who drops out later cancels nothing."""
    ceiling = lot.terms.ceiling
    return ProcurementCall(
        ticks(quantity, ENERGY_PLACES),
        lot.hours,
        None if ceiling is None else ticks(ceiling, MONEY_PLACES),
        min_bidders=1,
        open_quantity=lot.terms.quantity is None,
    )
