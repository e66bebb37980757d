"""Books and their results as JSON."""

import gzip
import io
import json
import zlib
from collections.abc import Callable
from decimal import Decimal, InvalidOperation
from typing import Annotated, Any, TypeVar

import msgspec

from terminal.market.offer import Side
from terminal.matching.day_ahead.book import Book, Clearing
from terminal.matching.day_ahead.check.constraints import too_many_constraints
from terminal.matching.day_ahead.check.limits import MAX_CONSTRAINED_INTERVALS
from terminal.matching.day_ahead.contents import Constraint, FlowBasedRegion, Link, Order
from terminal.matching.day_ahead.errors import BrokenBook, broken_constraint, broken_order, broken_region
from terminal.matching.json_fields import (
    UnreadableField,
    as_amount,
    as_integer,
    as_list,
    as_object,
    as_side,
    as_text,
    optional_list,
    read_field,
)
from terminal.matching.memo import Memo
from terminal.text import msg

MAX_BOOK_MB = 128
MAX_BOOK_BYTES = MAX_BOOK_MB * 1024 * 1024

_GZIP_MARK = b"\x1f\x8b"

_Value = TypeVar("_Value")


class _TidyStep(msgspec.Struct, gc=False):
    id: Annotated[str, msgspec.Meta(min_length=1)]
    zone: str
    side: Side
    first: int
    last: int
    price: str
    quantity: str
    parent: None = None
    quantities: None = None
    group: None = None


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
    flow_based: Any = None


def read_book(content: bytes) -> Book:
    """The book in a JSON file, which may be gzipped. Any fault raises `BrokenBook`."""
    text = _decoded(_unpacked(content))
    document, steps = _parsed_tidily(text) or (_parsed(text), None)
    try:
        return Book(
            intervals=read_field(document, "intervals", as_integer),
            minutes=read_field(document, "minutes", as_integer),
            price_min=read_field(document, "price_min", as_amount),
            price_max=read_field(document, "price_max", as_amount),
            quantity_tick=read_field(document, "quantity_tick", as_amount),
            zones=_zones(document),
            steps=steps or _each("steps", read_field(document, "steps", as_list), _order),
            blocks=_each("blocks", optional_list(document, "blocks"), _order),
            links=_each("links", optional_list(document, "links"), _link),
            flow_based=None if document.get("flow_based") is None else _region(document["flow_based"]),
        )
    except UnreadableField as error:
        raise BrokenBook(msg("The book cannot be read: {fault}", fault=error.fault)) from None


def clearing_json(result: Clearing) -> dict[str, Any]:
    """The result as `pzu clear` prints it, ready for `json.dumps`."""
    region = {"net_positions": _rows(result.net_positions), "shadow_prices": _rows(result.shadow_prices)}
    return {
        "prices": _rows(result.prices),
        "accepted": {order: f"{quantity:f}" for order, quantity in result.accepted.items()},
        "flows": [[f"{flow:f}" for flow in flows] for flows in result.flows],
        **(region if result.net_positions else {}),
        "rejections": dict(result.rejections),
        "welfare": f"{result.welfare:f}",
        "bound": f"{result.bound:f}",
        "optimal": result.optimal,
        "seconds": round(result.seconds, 4),
    }


def _rows(rows: dict[str, tuple[Decimal, ...]]) -> dict[str, list[str]]:
    return {name: [f"{amount:f}" for amount in row] for name, row in rows.items()}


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


def _parsed_tidily(text: str) -> tuple[Any, tuple[Order, ...]] | None:
    """The document and its steps. None leaves it to the thorough reader, which can say what is wrong."""
    amounts = Memo[str, Decimal](lambda written: as_amount("", written))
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
    except (msgspec.DecodeError, UnreadableField, RecursionError, InvalidOperation):
        return None
    return msgspec.structs.asdict(book), steps


def _parsed(text: str) -> Any:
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
    except UnreadableField as error:
        number = len(values) + 1
        raise BrokenBook(
            msg("Entry {number} of “{key}”: {fault}", number=number, key=key, fault=error.fault)
        ) from None
    return tuple(values)


def _order(entry: dict[str, object]) -> Order:
    name = read_field(entry, "id", as_text)
    try:
        quantities = () if entry.get("quantities") is None else _amounts(entry, "quantities")
        return Order(
            name,
            read_field(entry, "zone", as_text),
            read_field(entry, "side", as_side),
            read_field(entry, "first", as_integer),
            read_field(entry, "last", as_integer),
            read_field(entry, "price", as_amount),
            Decimal(0) if quantities else read_field(entry, "quantity", as_amount),
            _optional_name(entry, "parent"),
            quantities,
            _optional_name(entry, "group"),
        )
    except UnreadableField as error:
        raise broken_order(name, error.fault) from None


def _link(entry: object) -> Link:
    capacity = _amounts(entry, "capacity")
    return Link(read_field(entry, "from", as_text), read_field(entry, "to", as_text), capacity)


def _region(entry: object) -> FlowBasedRegion:
    try:
        zones, constraints = _zones(entry), optional_list(entry, "constraints")
    except UnreadableField as error:
        raise broken_region(error.fault) from None
    if len(constraints) > MAX_CONSTRAINED_INTERVALS:
        raise too_many_constraints()
    return FlowBasedRegion(zones, _each("constraints", constraints, _constraint))


def _constraint(entry: object) -> Constraint:
    name = read_field(entry, "id", as_text)
    try:
        return Constraint(
            name,
            read_field(entry, "first", as_integer),
            read_field(entry, "last", as_integer),
            read_field(entry, "ram", as_amount),
            {
                zone: as_amount("ptdf", factor)
                for zone, factor in read_field(entry, "ptdf", as_object).items()
            },
        )
    except UnreadableField as error:
        raise broken_constraint(name, error.fault) from None


def _zones(entry: object) -> tuple[str, ...]:
    return tuple(as_text("zones", zone) for zone in read_field(entry, "zones", as_list))


def _amounts(entry: object, key: str) -> tuple[Decimal, ...]:
    return tuple(as_amount(key, value) for value in read_field(entry, key, as_list))


def _optional_name(entry: dict[str, object], key: str) -> str | None:
    return None if entry.get(key) in (None, "") else read_field(entry, key, as_text)
