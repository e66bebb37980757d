"""Books and their results as JSON."""

import gzip
import io
import json
import re
import zlib
from collections.abc import Callable
from decimal import Decimal, InvalidOperation
from typing import Annotated, Any, TypeVar

import msgspec

from terminal.market.amounts import parse_plain
from terminal.market.offer import Side
from terminal.matching.book import Book, Clearing, Link, Order
from terminal.matching.errors import BrokenBook, broken_order
from terminal.matching.memo import Memo
from terminal.text import Message, excerpt, msg

MAX_BOOK_MB = 128
MAX_BOOK_BYTES = MAX_BOOK_MB * 1024 * 1024

_GZIP_MARK = b"\x1f\x8b"
_HALF_CHARACTER = re.compile(r"[\ud800-\udfff]")  # JSON can escape one, but it cannot be printed
_SIDES = {side.value: side for side in Side}

_Value = TypeVar("_Value")


class _Unreadable(Exception):
    """A fault in a field, raised before it is known whose field it is."""

    def __init__(self, fault: Message) -> None:
        self.fault = fault


class _TidyStep(msgspec.Struct, gc=False):
    id: Annotated[str, msgspec.Meta(min_length=1)]
    zone: str
    side: Side
    first: int
    last: int
    price: str
    quantity: str
    parent: None = None


class _TidyBook(msgspec.Struct):
    """A book whose steps are exactly as the format asks. Nearly all are, and they read much faster."""

    steps: list[_TidyStep]
    intervals: Any
    minutes: Any
    price_min: Any
    price_max: Any
    quantity_tick: Any
    zones: Any
    blocks: Any = None
    links: Any = None


def read_book(content: bytes) -> Book:
    """The book in a JSON file, which may be gzipped. Any fault raises `BrokenBook`."""
    text = _decoded(_unpacked(content))
    document, steps = _parsed_tidily(text) or (_parsed(text), None)
    try:
        return Book(
            intervals=_field(document, "intervals", _integer),
            minutes=_field(document, "minutes", _integer),
            price_min=_field(document, "price_min", _amount),
            price_max=_field(document, "price_max", _amount),
            quantity_tick=_field(document, "quantity_tick", _amount),
            zones=tuple(_text("zones", zone) for zone in _field(document, "zones", _list)),
            steps=steps or _each("steps", _field(document, "steps", _list), _order),
            blocks=_each("blocks", _optional_list(document, "blocks"), _order),
            links=_each("links", _optional_list(document, "links"), _link),
        )
    except _Unreadable as error:
        raise BrokenBook(msg("The book cannot be read: {fault}", fault=error.fault)) from None


def clearing_json(result: Clearing) -> dict[str, Any]:
    """The result as `pzu clear` prints it, ready for `json.dumps`."""
    return {
        "prices": {zone: [f"{price:f}" for price in prices] for zone, prices in result.prices.items()},
        "accepted": {order: f"{quantity:f}" for order, quantity in result.accepted.items()},
        "flows": [[f"{flow:f}" for flow in flows] for flows in result.flows],
        "rejections": dict(result.rejections),
        "welfare": f"{result.welfare:f}",
        "bound": f"{result.bound:f}",
        "optimal": result.optimal,
        "seconds": round(result.seconds, 4),
    }


def _unpacked(content: bytes) -> bytes:
    if content.startswith(_GZIP_MARK) and len(content) <= MAX_BOOK_BYTES:
        try:
            with gzip.GzipFile(fileobj=io.BytesIO(content)) as packed:
                content = packed.read(MAX_BOOK_BYTES + 1)
        except (OSError, EOFError, zlib.error):
            raise BrokenBook(msg("The book’s gzip file is damaged or cut short.")) from None
    if len(content) > MAX_BOOK_BYTES:
        raise BrokenBook(msg("The book is larger than {most} MB.", most=MAX_BOOK_MB))
    return content


def _decoded(content: bytes) -> str:
    try:
        text = content.decode(json.detect_encoding(content))
    except UnicodeDecodeError as error:
        raise BrokenBook(
            msg("The book is not Unicode text (see byte {byte}). Save it as UTF-8.", byte=error.start + 1)
        ) from None
    if not text or text.isspace():
        raise BrokenBook(msg("The book’s file is empty."))
    return text


def _parsed_tidily(text: str) -> tuple[object, tuple[Order, ...]] | None:
    """The document and its steps. None leaves it to the thorough reader, which can say what is wrong."""
    amounts = Memo[str, Decimal](lambda written: _amount("", written))
    try:
        book = msgspec.json.Decoder(_TidyBook, float_hook=Decimal).decode(text)
        steps = tuple(
            Order(
                step.id,
                step.zone,
                step.side,
                step.first,
                step.last,
                amounts[step.price],
                amounts[step.quantity],
            )
            for step in book.steps
        )
    except (msgspec.DecodeError, _Unreadable, RecursionError, InvalidOperation):
        return None
    return msgspec.structs.asdict(book), steps


def _parsed(text: str) -> object:
    try:
        return json.loads(text, parse_float=Decimal)
    except json.JSONDecodeError as error:
        raise BrokenBook(
            msg(
                "The book is not valid JSON at line {line}, column {column}: {cause}.",
                line=error.lineno,
                column=error.colno,
                cause=error.msg,
            )
        ) from None
    except (RecursionError, ValueError, InvalidOperation):
        raise BrokenBook(
            msg("The book’s JSON is nested too deeply, or holds an absurdly long number.")
        ) from None


def _each(key: str, entries: list[Any], read: Callable[[Any], _Value]) -> tuple[_Value, ...]:
    values: list[_Value] = []
    try:
        values.extend(map(read, entries))
    except _Unreadable as error:
        number = len(values) + 1
        raise BrokenBook(
            msg("Entry {number} of “{key}”: {fault}", number=number, key=key, fault=error.fault)
        ) from None
    return tuple(values)


def _order(entry: dict[str, object]) -> Order:
    name = _field(entry, "id", _text)
    try:
        return Order(
            name,
            _field(entry, "zone", _text),
            _field(entry, "side", _side),
            _field(entry, "first", _integer),
            _field(entry, "last", _integer),
            _field(entry, "price", _amount),
            _field(entry, "quantity", _amount),
            None if entry.get("parent") in (None, "") else _field(entry, "parent", _text),
        )
    except _Unreadable as error:
        raise broken_order(name, error.fault) from None


def _link(entry: object) -> Link:
    capacity = tuple(_amount("capacity", value) for value in _field(entry, "capacity", _list))
    return Link(_field(entry, "from", _text), _field(entry, "to", _text), capacity)


def _field(entry: object, key: str, read: Callable[[str, object], _Value]) -> _Value:
    if not isinstance(entry, dict):
        raise _Unreadable(msg("it must be a JSON object, not {value}.", value=_shown(entry)))
    if key not in entry:
        raise _Unreadable(msg("“{key}” is missing.", key=key))
    return read(key, entry[key])


def _optional_list(document: Any, key: str) -> list[Any]:
    return [] if document.get(key) is None else _list(key, document[key])


def _list(key: str, value: object) -> list[Any]:
    if isinstance(value, list):
        return value
    raise _Unreadable(msg("“{key}” must be a list, not {value}.", key=key, value=_shown(value)))


def _text(key: str, value: object) -> str:
    if isinstance(value, str) and value and not _HALF_CHARACTER.search(value):
        return value
    raise _Unreadable(msg("“{key}” must be a name in quotes, not {value}.", key=key, value=_shown(value)))


def _integer(key: str, value: object) -> int:
    if type(value) is int:
        return value
    number = parse_plain(str(value).strip()) if isinstance(value, str | Decimal) else None
    if number is not None and number == int(number):
        return int(number)
    raise _Unreadable(msg("“{key}” must be a whole number, not {value}.", key=key, value=_shown(value)))


def _amount(key: str, value: object) -> Decimal:
    if isinstance(value, str) and (amount := parse_plain(value.strip())) is not None:
        return amount
    if isinstance(value, Decimal | int) and not isinstance(value, bool):
        return Decimal(value)
    raise _Unreadable(msg("“{key}” must be a number like 12.5, not {value}.", key=key, value=_shown(value)))


def _side(key: str, value: object) -> Side:
    if isinstance(value, str) and (side := _SIDES.get(value.strip().lower())):
        return side
    raise _Unreadable(msg("“{key}” must be buy or sell, not {value}.", key=key, value=_shown(value)))


def _shown(value: object) -> str:
    if isinstance(value, list | dict):
        return "[…]" if isinstance(value, list) else "{…}"
    return excerpt(str(value) if isinstance(value, Decimal) else json.dumps(value, ensure_ascii=False))
