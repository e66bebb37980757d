"""The `imbalance` session, whose hours are the whole month."""

from collections.abc import Callable, Container, Iterator, Mapping
from fractions import Fraction
from functools import partial
from typing import Any

from terminal.matching.balancing.units import BalancingProduct
from terminal.matching.imbalance.hours import (
    BalancingTransaction,
    HourlyPosition,
    ImbalanceFactors,
    RegulationCase,
    SettlementRole,
    SystemHour,
)
from terminal.matching.imbalance.settlement import SettledHour, SettledMonth, SettlementMonth, settle_month
from terminal.matching.json_fields import UnreadableField, read_field, shown_value
from terminal.matching.replay.balancing_json import as_direction, as_product
from terminal.matching.replay.session_fields import as_flag, given_twice, nested, one_of, read_optional
from terminal.matching.replay.session_json import AfterTradingOutcome
from terminal.matching.replay.tick_fields import (
    as_energy,
    as_factor,
    as_fraction,
    as_money,
    as_signed_energy,
    as_signed_money,
    at_least,
    at_most,
    check_size,
    id_among,
    lei_text,
    mega_text,
    read_by_id,
    read_entries,
)
from terminal.text import Message, excerpt, msg

_as_role = one_of(SettlementRole)


def replay_imbalance(document: object) -> AfterTradingOutcome:
    check_size(document, "parties", "hours")
    parties = read_by_id(document, "parties", lambda _, entry: read_field(entry, "role", _as_role))
    factors = read_field(document, "factors", nested(_factors))
    hour = partial(_hour, parties=parties, factors=factors, leaders=_leaders(document, parties))
    month = SettlementMonth(
        parties,
        fixed_cost=read_optional(document, "fixed_cost", as_money, 0),
        penalties=read_optional(document, "penalties", as_money, 0),
        retained_share=read_optional(document, "retained_share", at_most(1, as_factor), Fraction(0)),
        hours=read_entries(document, "hours", hour),
    )
    if not month.hours:
        raise UnreadableField(msg("“hours” must hold at least one hour."))
    settled = settle_month(month)
    answer = {
        "hours": [_hour_json(hour) for hour in settled.hours],
        "members": {party: lei_text(amount) for party, amount in settled.members.items()},
        "additional_cost": lei_text(settled.additional_cost),
        "redistribution": {brp: lei_text(amount) for brp, amount in settled.redistribution.items()},
        "retained": lei_text(settled.retained),
    }
    return AfterTradingOutcome(answer, warnings=[*_odd_signs(month), *_inflated_prices(settled)])


def _leaders(document: object, parties: Container[str]) -> dict[str, str]:
    as_party = id_among(parties, "parties")
    leaders = read_by_id(document, "parties", lambda id, entry: read_optional(entry, "brp", as_party, id))
    for party, leader in leaders.items():
        if leaders[leader] != leader:
            raise UnreadableField(
                msg(
                    "the “brp” of {party} is {leader}, which is in another’s group. Groups do not nest.",
                    party=shown_value(party),
                    leader=shown_value(leader),
                )
            )
    return leaders


def _factors(entry: object) -> ImbalanceFactors:
    def by_case(key: str, read: Callable[[str, object], Fraction]) -> dict[RegulationCase, Fraction]:
        cases = nested(lambda given: {case: read_field(given, case, read) for case in RegulationCase})
        return read_field(entry, key, cases)

    return ImbalanceFactors(
        by_case("deficit", at_least(1, as_fraction)), by_case("surplus", at_most(1, as_fraction))
    )


def _hour(
    entry: object, parties: Container[str], factors: ImbalanceFactors, leaders: Mapping[str, str]
) -> SystemHour:
    return SystemHour(
        read_field(entry, "day_ahead_price", as_signed_money),
        read_field(entry, "positions", nested(lambda given: _positions(given, parties))),
        read_entries(entry, "activations", lambda given: _transaction(given, parties)),
        factors,
        leaders,
        read_optional(entry, "flow", as_signed_energy, 0),
        read_optional(entry, "flow_cost", as_signed_money, 0),
    )


def _positions(entry: dict[str, object], parties: Container[str]) -> dict[str, HourlyPosition]:
    positions = {}
    for name, value in entry.items():
        if (party := name.strip()) not in parties:
            raise UnreadableField(msg("“{name}” is not an id from “parties”.", name=excerpt(name)))
        if party in positions:
            raise given_twice(party)
        positions[party] = _as_position(party, value)
    return positions


@nested
def _as_position(entry: object) -> HourlyPosition:
    keys = "sold", "bought", "production", "consumption"
    return HourlyPosition(*[read_optional(entry, key, as_energy, 0) for key in keys])


def _transaction(entry: object, parties: Container[str]) -> BalancingTransaction:
    transaction = BalancingTransaction(
        read_field(entry, "party", id_among(parties, "parties")),
        read_field(entry, "product", as_product),
        read_field(entry, "direction", as_direction),
        read_field(entry, "delivered", as_energy),
        read_field(entry, "amount", as_signed_money),
        read_optional(entry, "congestion", as_flag, False),
    )
    if transaction.congestion and transaction.product is BalancingProduct.AFRR:
        raise UnreadableField(msg("“congestion” cannot be true for aFRR."))
    return transaction


def _hour_json(hour: SettledHour) -> dict[str, Any]:
    return {
        "system": mega_text(hour.system),
        "deficit": lei_text(hour.prices.deficit.price),
        "surplus": lei_text(hour.prices.surplus.price),
        "imbalances": {brp: mega_text(charge.imbalance) for brp, charge in hour.brps.items()},
        "amounts": {brp: lei_text(charge.amount) for brp, charge in hour.brps.items()},
    }


def _odd_signs(month: SettlementMonth) -> Iterator[Message]:
    """Only a negative price explains one, so a forgotten minus is the likelier cause."""
    for number, hour in enumerate(month.hours, 1):
        if any(each.delivered and each.direction.sign * each.amount < 0 for each in hour.transactions):
            yield msg(
                "In hour {number}, check the sign of each “amount”: up is positive, and down negative.",
                number=number,
            )


def _inflated_prices(month: SettledMonth) -> Iterator[Message]:
    for number, hour in enumerate(month.hours, 1):
        for price in (hour.prices.deficit, hour.prices.surplus):
            if price.inflated:
                yield msg(
                    "In hour {number}, the price of {price} rests on only {energy} MWh of balancing energy.",
                    number=number,
                    price=lei_text(price.price),
                    energy=mega_text(price.energy),
                )
