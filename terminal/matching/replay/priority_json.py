"""The `priority-allocation` session."""

from collections.abc import Sequence
from enum import StrEnum

from terminal.matching.json_fields import UnreadableField, read_field, shown_value
from terminal.matching.priority.allocation import (
    ObligedSupplier,
    PriorityProducer,
    resell,
    settle_differences,
)
from terminal.matching.replay.session_fields import as_flag, one_of, read_optional
from terminal.matching.replay.session_json import AfterTradingOutcome
from terminal.matching.replay.tick_fields import (
    as_energy,
    as_money,
    as_signed_money,
    lei_text,
    list_of,
    mega_text,
    read_by_id,
)
from terminal.text import msg


class _Regime(StrEnum):
    RESALE = "resale"
    DIFFERENCE = "difference"


def replay_priority(document: object) -> AfterTradingOutcome:
    regime = read_field(document, "regime", one_of(_Regime))
    producers = list(read_by_id(document, "producers", _producer).values())
    suppliers = list(read_by_id(document, "suppliers", _supplier).values())
    if regime is _Regime.RESALE:
        _check_hours(producers, len(producers[0].production) if producers else 0)
        allocation = resell(producers, suppliers, read_field(document, "price", as_money))
    else:
        prices = read_field(document, "day_ahead_prices", list_of(as_signed_money))
        _check_hours(producers, len(prices))
        allocation = settle_differences(producers, suppliers, prices)
    answer = {
        "producers": {id: lei_text(amount) for id, amount in allocation.producers.items()},
        "energy": {id: mega_text(energy) for id, energy in allocation.energy.items()},
        "suppliers": {id: lei_text(amount) for id, amount in allocation.suppliers.items()},
        "balance": lei_text(allocation.balance),
    }
    if not allocation.unallocated:
        return AfterTradingOutcome(answer)
    warning = msg(
        "No supplier takes {energy} MWh, which stay with the central supplier.",
        energy=mega_text(allocation.unallocated),
    )
    return AfterTradingOutcome(answer, warnings=[warning])


def _producer(id: str, entry: object) -> PriorityProducer:
    tariff = read_field(entry, "tariff", as_money)
    return PriorityProducer(id, tariff, read_field(entry, "production", list_of(as_energy)))


def _supplier(id: str, entry: object) -> ObligedSupplier:
    return ObligedSupplier(
        id,
        read_field(entry, "supplied", as_energy),
        read_optional(entry, "regulated", as_flag, False),
        read_optional(entry, "limit", as_energy, None),
    )


def _check_hours(producers: Sequence[PriorityProducer], hours: int) -> None:
    for producer in producers:
        if len(producer.production) != hours:
            raise UnreadableField(
                msg(
                    "the “production” of {producer} must have one value an hour: {hours}, not {given}.",
                    producer=shown_value(producer.id),
                    hours=hours,
                    given=len(producer.production),
                )
            )
