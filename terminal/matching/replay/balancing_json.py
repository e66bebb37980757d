"""The `balancing` session: one hour, in which each unit is its own participant."""

from collections.abc import Container
from fractions import Fraction
from typing import Any

from terminal.matching.balancing.activation import BalancingHour
from terminal.matching.balancing.payments import BalancingFactors, BalancingPayments, PaidActivation, pay
from terminal.matching.balancing.units import (
    BalancingDirection,
    BalancingNeed,
    BalancingPair,
    BalancingProduct,
    BalancingUnit,
    BalancingUnitKind,
)
from terminal.matching.json_fields import UnreadableField, read_field
from terminal.matching.replay.session_fields import as_number, nested, one_of, read_optional
from terminal.matching.replay.session_json import AfterTradingOutcome
from terminal.matching.replay.tick_fields import (
    as_energy,
    as_factor,
    as_signed_money,
    check_size,
    id_among,
    lei_text,
    list_of,
    mega_text,
    read_by_id,
    read_entries,
)
from terminal.matching.ticks import KilowattHours, Kilowatts
from terminal.text import msg

as_product, as_direction = one_of(BalancingProduct), one_of(BalancingDirection)
_as_kind = one_of(BalancingUnitKind)

_Delivered = dict[BalancingDirection, KilowattHours]


def replay_balancing(document: object) -> AfterTradingOutcome:
    check_size(document, "units", "needs")
    day_ahead_price = read_field(document, "day_ahead_price", as_signed_money)
    band = read_optional(document, "band", as_energy, 0)
    factors = BalancingFactors(
        read_field(document, "band_factor", as_factor),
        *read_field(document, "penalty_factors", nested(_penalty_factors)),
    )
    units = read_by_id(document, "units", _unit)
    needs = read_entries(document, "needs", lambda entry: _need(entry, units))

    hour = BalancingHour([unit for unit, _ in units.values()], day_ahead_price, band)
    unmet = [hour.activate(need) for need in needs]
    delivered = {(id, way): energy for id, (_, given) in units.items() for way, energy in given.items()}
    answer = _answer(hour, unmet, pay(hour, delivered, factors))
    return AfterTradingOutcome(answer, list(hour.refusals.items()))


def _penalty_factors(entry: object) -> tuple[Fraction, Fraction]:
    return read_field(entry, "up", as_factor), read_field(entry, "down", as_factor)


def _unit(id: str, entry: dict[str, Any]) -> tuple[BalancingUnit, _Delivered]:
    kind = read_field(entry, "kind", _as_kind)
    minimum, scheduled, available = (
        read_field(entry, key, as_energy) for key in ("minimum", "scheduled", "available")
    )
    if available < max(minimum, scheduled):
        raise UnreadableField(msg("“available” must be at least “minimum” and “scheduled”."))
    limits = read_field(entry, "limits", nested(_limits))
    offer = None if entry.get("pairs") is None else read_entries(entry, "pairs", _pair)
    unit = BalancingUnit(id, id, kind, minimum, scheduled, available, limits, offer)
    return unit, read_optional(entry, "delivered", nested(_delivered), _Delivered())


def _limits(entry: object) -> dict[BalancingProduct, Kilowatts]:
    return {product: read_optional(entry, product, as_energy, 0) for product in BalancingProduct}


def _delivered(entry: object) -> _Delivered:
    given = {way: read_optional(entry, way, as_energy, None) for way in BalancingDirection}
    return {way: energy for way, energy in given.items() if energy is not None}


def _pair(entry: object) -> BalancingPair:
    return BalancingPair(read_field(entry, "price", as_number), read_field(entry, "quantity", as_number))


def _need(entry: object, units: Container[str]) -> BalancingNeed:
    product = read_field(entry, "product", as_product)
    named = read_optional(entry, "units", list_of(id_among(units, "units")), None)
    if named is not None and product is BalancingProduct.AFRR:
        raise UnreadableField(msg("an aFRR need is shared among all the bands, so it takes no “units”."))
    return BalancingNeed(
        product,
        read_field(entry, "direction", as_direction),
        read_field(entry, "quantity", as_energy),
        None if named is None else frozenset(named),
    )


def _answer(hour: BalancingHour, unmet: list[Kilowatts], payments: BalancingPayments) -> dict[str, Any]:
    paid, penalised = payments.paid(), payments.penalised()
    return {
        "bands": {
            band.unit.id: {
                "quantity": mega_text(band.quantity),
                "up": lei_text(band.up),
                "down": lei_text(band.down),
            }
            for band in hour.bands
        },
        "activations": [_activation(line) for line in payments.activations],
        "unmet": [mega_text(quantity) for quantity in unmet],
        "payments": {unit.id: lei_text(paid[unit.id]) for unit in hour.units},
        "penalties": {unit.id: lei_text(penalised[unit.id]) for unit in hour.units},
        "refused": list(hour.refusals),
    }


def _activation(line: PaidActivation) -> dict[str, str]:
    ordered = line.activation
    return {
        "unit": ordered.unit.id,
        "product": ordered.need.product.value,
        "direction": ordered.need.direction.value,
        "price": lei_text(ordered.price),
        "quantity": mega_text(ordered.quantity),
        "delivered": mega_text(line.delivered),
        "amount": lei_text(line.amount),
    }
