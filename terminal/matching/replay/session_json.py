"""Session files and their outcome as JSON. Only the shape is judged here; the rules are the replay's."""

import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from enum import StrEnum
from typing import Any

from terminal.market.amounts import MONEY_PLACES, plain
from terminal.market.offer import Side
from terminal.market.orders import Restriction
from terminal.matching.bilateral.auctions import AuctionOffer, BidderRole, FuelOffer, FuelRequest, Match
from terminal.matching.json_fields import (
    as_side,
    read_field,
)
from terminal.matching.replay.session_fields import (
    BrokenSession,
    as_flag,
    as_name,
    as_number,
    json_object,
    one_of,
    read_each,
)
from terminal.text import Message, msg

MAX_SESSION_MB = 64
MAX_SESSION_BYTES = MAX_SESSION_MB * 1024 * 1024


class SessionMarket(StrEnum):
    INTRADAY = "intraday"
    CONTINUOUS = "continuous"
    EXTENDED_AUCTION = "extended-auction"
    FUEL_PROCESSING = "fuel-processing"
    BALANCING = "balancing"
    IMBALANCE = "imbalance"
    RESERVE_AUCTION = "reserve-auction"
    PROCUREMENT = "procurement"
    PRIORITY_ALLOCATION = "priority-allocation"


class EventKind(StrEnum):
    ENTER = "enter"
    MODIFY = "modify"
    HIBERNATE = "hibernate"
    ACTIVATE = "activate"
    CANCEL = "cancel"


@dataclass(frozen=True, slots=True)
class OrderEntry:
    """An order as it was written."""

    id: str
    party: str
    contract: str
    side: Side
    price: Decimal
    quantity: Decimal
    restriction: Restriction | None = None
    peak: Decimal | None = None
    delta: Decimal | None = None


@dataclass(frozen=True, slots=True)
class OrderChange:
    """An event on an order entered before. `fields` are those of its entry that a modification names."""

    action: EventKind
    id: str
    fields: dict[str, Any]


@dataclass(frozen=True, slots=True)
class BookSession:
    market: SessionMarket
    events: list[OrderEntry | OrderChange]


@dataclass(frozen=True, slots=True)
class ExtendedSession:
    side: Side
    offers: list[AuctionOffer]


@dataclass(frozen=True, slots=True)
class FuelSession:
    request: FuelRequest
    offers: list[FuelOffer]


@dataclass(frozen=True, slots=True)
class SessionOutcome:
    trades: list[Match]
    refusals: list[tuple[str, Message]]
    quantity_places: int = 1


@dataclass(frozen=True, slots=True)
class AfterTradingOutcome:
    answer: dict[str, Any]  # as it is printed
    refusals: Sequence[tuple[str, Message]] = ()
    warnings: Sequence[Message] = ()


def read_trading_session(
    document: object, market: SessionMarket
) -> BookSession | ExtendedSession | FuelSession:
    if market is SessionMarket.EXTENDED_AUCTION:
        side = read_field(document, "initiator_side", as_side)
        return ExtendedSession(side, read_each(document, "offers", _auction_offer))
    if market is SessionMarket.FUEL_PROCESSING:
        request = read_field(document, "initiator", _fuel_request)
        return FuelSession(request, read_each(document, "offers", _fuel_offer))
    return BookSession(market, read_each(document, "events", _event))


def outcome_json(outcome: SessionOutcome | AfterTradingOutcome) -> dict[str, Any]:
    """The outcome as `pzu replay` prints it."""
    if isinstance(outcome, AfterTradingOutcome):
        return outcome.answer
    trades = [
        {
            "buy": trade.buy,
            "sell": trade.sell,
            "price": plain(trade.price, MONEY_PLACES),
            "quantity": plain(trade.quantity, outcome.quantity_places),
        }
        for trade in outcome.trades
    ]
    return {"trades": trades, "refused": list(dict.fromkeys(id for id, _ in outcome.refusals))}


def parse_session(content: bytes) -> object:
    if len(content) > MAX_SESSION_BYTES:
        raise BrokenSession(msg("The session is larger than {most} MB.", most=MAX_SESSION_MB))
    if not content.strip():
        raise BrokenSession(msg("The session’s file is empty."))
    try:
        text = content.decode(json.detect_encoding(content))
        return json.loads(text, parse_float=Decimal, object_pairs_hook=json_object)
    except UnicodeDecodeError as error:
        fault = msg(
            "The session is not Unicode text (see byte {byte}). Save it as UTF-8.", byte=error.start + 1
        )
    except json.JSONDecodeError as error:
        fault = msg(
            "The session is not valid JSON at line {line}, column {column}: {cause}.",
            line=error.lineno,
            column=error.colno,
            cause=error.msg,
        )
    except (RecursionError, ValueError, InvalidOperation):
        fault = msg("The session’s JSON is nested too deeply, or holds an absurdly long number.")
    raise BrokenSession(fault)


def _event(entry: dict[str, object]) -> OrderEntry | OrderChange:
    action, id = read_field(entry, "do", _action), read_field(entry, "id", as_name)
    if action is EventKind.ENTER:
        required = {key: read_field(entry, key, read) for key, read in _REQUIRED.items()}
        return OrderEntry(id, **required, **_given(entry, _OPTIONAL.items()))
    return OrderChange(
        action, id, _given(entry, (_REQUIRED | _OPTIONAL).items() if action is EventKind.MODIFY else ())
    )


def _auction_offer(entry: dict[str, object]) -> AuctionOffer:
    return AuctionOffer(
        read_field(entry, "id", as_name),
        read_field(entry, "role", one_of(BidderRole)),
        read_field(entry, "price", as_number),
        read_field(entry, "quantity", as_number),
        **_given(entry, [("partial", as_flag)]),
    )


def _fuel_request(_key: str, entry: Any) -> FuelRequest:
    return FuelRequest(
        read_field(entry, "id", as_name),
        read_field(entry, "energy", as_number),
        read_field(entry, "fuel_price", as_number),
        read_field(entry, "max_price", as_number),
        **_given(entry, [("fuel", as_number)]),
    )


def _fuel_offer(entry: object) -> FuelOffer:
    return FuelOffer(
        read_field(entry, "id", as_name),
        read_field(entry, "tariff", as_number),
        read_field(entry, "fuel_ratio", as_number),
    )


def _given(
    entry: dict[str, object], readers: Iterable[tuple[str, Callable[[str, object], object]]]
) -> dict[str, Any]:
    return {key: read(key, entry[key]) for key, read in readers if entry.get(key) not in (None, "")}


_Readers = dict[str, Callable[[str, object], Any]]
_action = one_of(EventKind)
_REQUIRED: _Readers = {
    "party": as_name,
    "contract": as_name,
    "side": as_side,
    "price": as_number,
    "quantity": as_number,
}
_OPTIONAL: _Readers = {"restriction": one_of(Restriction), "peak": as_number, "delta": as_number}
