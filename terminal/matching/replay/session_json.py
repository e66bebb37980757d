"""Session files and their outcome as JSON. Only the shape is judged here; the rules are the replay's."""

import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from enum import StrEnum
from typing import Any, TypeVar

from terminal.errors import UserError
from terminal.market.amounts import MONEY_PLACES, parse_plain, plain
from terminal.market.offer import Side
from terminal.market.orders import Restriction
from terminal.matching.bilateral.auctions import AuctionOffer, BidderRole, FuelOffer, FuelRequest, Match
from terminal.matching.json_fields import (
    UnreadableField,
    as_amount,
    as_list,
    as_side,
    as_text,
    read_field,
    shown_value,
)
from terminal.text import Message, msg

MAX_SESSION_MB = 64
MAX_SESSION_BYTES = MAX_SESSION_MB * 1024 * 1024

_MAX_EXPONENT = 40  # past it, a number is not even written out to be checked

_Value = TypeVar("_Value")
_Word = TypeVar("_Word", bound=StrEnum)


class BrokenSession(UserError):
    """The file is not a session."""


class SessionMarket(StrEnum):
    INTRADAY = "intraday"
    CONTINUOUS = "continuous"
    EXTENDED_AUCTION = "extended-auction"
    FUEL_PROCESSING = "fuel-processing"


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


def read_session(content: bytes) -> BookSession | ExtendedSession | FuelSession:
    """Any fault raises `BrokenSession`."""
    document = _parsed(content)
    try:
        market = read_field(document, "market", _one_of(SessionMarket))
        if market is SessionMarket.EXTENDED_AUCTION:
            side = read_field(document, "initiator_side", as_side)
            return ExtendedSession(side, _each(document, "offers", _auction_offer))
        if market is SessionMarket.FUEL_PROCESSING:
            request = read_field(document, "initiator", _fuel_request)
            return FuelSession(request, _each(document, "offers", _fuel_offer))
        return BookSession(market, _each(document, "events", _event))
    except UnreadableField as error:
        raise BrokenSession(msg("The session cannot be read: {fault}", fault=error.fault)) from None


def outcome_json(outcome: SessionOutcome) -> dict[str, Any]:
    """The outcome as `pzu replay` prints it."""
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


def _parsed(content: bytes) -> object:
    if len(content) > MAX_SESSION_BYTES:
        raise BrokenSession(msg("The session is larger than {most} MB.", most=MAX_SESSION_MB))
    if not content.strip():
        raise BrokenSession(msg("The session’s file is empty."))
    try:
        return json.loads(content.decode(json.detect_encoding(content)), parse_float=Decimal)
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


def _each(document: object, key: str, read: Callable[[Any], _Value]) -> list[_Value]:
    values: list[_Value] = []
    for number, entry in enumerate(read_field(document, key, as_list), 1):
        try:
            values.append(read(entry))
        except UnreadableField as error:
            raise BrokenSession(
                msg("Entry {number} of “{key}”: {fault}", number=number, key=key, fault=error.fault)
            ) from None
    return values


def _event(entry: dict[str, object]) -> OrderEntry | OrderChange:
    action, id = read_field(entry, "do", _action), read_field(entry, "id", _name)
    if action is EventKind.ENTER:
        required = {key: read_field(entry, key, read) for key, read in _REQUIRED.items()}
        return OrderEntry(id, **required, **_given(entry, _OPTIONAL.items()))
    return OrderChange(
        action, id, _given(entry, (_REQUIRED | _OPTIONAL).items() if action is EventKind.MODIFY else ())
    )


def _auction_offer(entry: dict[str, object]) -> AuctionOffer:
    return AuctionOffer(
        read_field(entry, "id", _name),
        read_field(entry, "role", _one_of(BidderRole)),
        read_field(entry, "price", _number),
        read_field(entry, "quantity", _number),
        **_given(entry, [("partial", _flag)]),
    )


def _fuel_request(_key: str, entry: Any) -> FuelRequest:
    return FuelRequest(
        read_field(entry, "id", _name),
        read_field(entry, "energy", _number),
        read_field(entry, "fuel_price", _number),
        read_field(entry, "max_price", _number),
        **_given(entry, [("fuel", _number)]),
    )


def _fuel_offer(entry: object) -> FuelOffer:
    return FuelOffer(
        read_field(entry, "id", _name),
        read_field(entry, "tariff", _number),
        read_field(entry, "fuel_ratio", _number),
    )


def _given(
    entry: dict[str, object], readers: Iterable[tuple[str, Callable[[str, object], object]]]
) -> dict[str, Any]:
    return {key: read(key, entry[key]) for key, read in readers if entry.get(key) not in (None, "")}


def _name(key: str, value: object) -> str:
    """Trimmed, or a stray space would make one party into two."""
    return as_text(key, value.strip() if isinstance(value, str) else value)


def _number(key: str, value: object) -> Decimal:
    amount = as_amount(key, value)
    # A bare JSON number can be far larger or finer than a quoted one.
    if isinstance(value, str) or (
        abs(amount.adjusted()) < _MAX_EXPONENT and parse_plain(f"{amount:f}") is not None
    ):
        return amount
    raise UnreadableField(
        msg("“{key}” must be a number like 12.5, not {value}.", key=key, value=shown_value(value))
    )


def _flag(key: str, value: object) -> bool:
    if isinstance(value, bool):
        return value
    raise UnreadableField(
        msg("“{key}” must be true or false, not {value}.", key=key, value=shown_value(value))
    )


def _one_of(words: type[_Word]) -> Callable[[str, object], _Word]:
    known = {word.lower(): word for word in words}

    def read(key: str, value: object) -> _Word:
        if isinstance(value, str) and (word := known.get(value.strip().lower())):
            return word
        raise UnreadableField(
            msg(
                "“{key}” must be one of {words}, not {value}.",
                key=key,
                words=", ".join(words),
                value=shown_value(value),
            )
        )

    return read


_Readers = dict[str, Callable[[str, object], Any]]
_action = _one_of(EventKind)
_REQUIRED: _Readers = {
    "party": _name,
    "contract": _name,
    "side": as_side,
    "price": _number,
    "quantity": _number,
}
_OPTIONAL: _Readers = {"restriction": _one_of(Restriction), "peak": _number, "delta": _number}
