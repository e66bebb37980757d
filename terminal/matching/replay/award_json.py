"""The `reserve-auction` and `procurement` sessions."""

from fractions import Fraction
from typing import Any

from terminal.matching.awards import Award
from terminal.matching.json_fields import as_integer, read_field
from terminal.matching.procurement.award import (
    MIN_BIDDERS,
    ProcurementCall,
    ProcurementOffer,
    award_procurement,
)
from terminal.matching.replay.session_fields import as_flag, as_name, read_optional
from terminal.matching.replay.session_json import AfterTradingOutcome
from terminal.matching.replay.tick_fields import (
    above_zero,
    as_count,
    as_energy,
    as_factor,
    as_fraction,
    as_money,
    as_signed_energy,
    at_most,
    lei_text,
    mega_text,
    read_by_id,
)
from terminal.matching.reserves.auction import ReserveCall, ReserveOffer, award_reserve
from terminal.matching.ticks import BaniPerMwh, Kilowatts

MAX_HOURS = 1_000_000

_as_quantity, _as_rate = above_zero(as_signed_energy), above_zero(as_fraction)


def replay_reserve_auction(document: object) -> AfterTradingOutcome:
    call = ReserveCall(*_terms(document), read_optional(document, "last_call", as_flag, False))
    offers = read_by_id(document, "offers", _reserve_offer)
    return AfterTradingOutcome(_award_json(award_reserve(call, list(offers.values()))))


def replay_procurement(document: object) -> AfterTradingOutcome:
    call = ProcurementCall(*_terms(document), read_optional(document, "min_bidders", as_count, MIN_BIDDERS))
    result = award_procurement(call, list(read_by_id(document, "offers", _procurement_offer).values()))
    average = result.award.average_price
    answer = _award_json(result.award) | {
        "average_price": None if average is None else lei_text(average),
        "refused": list(result.refusals),
    }
    return AfterTradingOutcome(answer, list(result.refusals.items()))


def _terms(document: object) -> tuple[Kilowatts, int, BaniPerMwh | None]:
    return (
        read_field(document, "quantity", as_energy),
        read_field(document, "hours", at_most(MAX_HOURS, above_zero(as_integer))),
        read_optional(document, "max_price", as_money, None),
    )


def _reserve_offer(id: str, entry: object) -> ReserveOffer:
    return ReserveOffer(id, read_field(entry, "price", as_money), read_field(entry, "quantity", _as_quantity))


def _procurement_offer(id: str, entry: object) -> ProcurementOffer:
    return ProcurementOffer(
        id,
        read_field(entry, "bidder", as_name),
        read_field(entry, "price", as_factor),  # any decimals, since it is rounded once it is in MDL
        read_field(entry, "quantity", _as_quantity),
        read_optional(entry, "partial", as_flag, True),
        read_optional(entry, "rate", _as_rate, Fraction(1)),
    )


def _award_json(award: Award) -> dict[str, Any]:
    return {
        "cancelled": award.cancelled,
        "accepted": {line.offer: mega_text(line.quantity) for line in award.winners},
        "shortfall": mega_text(award.shortfall),
        "cost": lei_text(award.cost),
    }
