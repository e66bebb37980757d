"""Each command counts once. Its answer is stored with it, and a repeat gets that answer."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields, is_dataclass
from datetime import UTC, datetime
from decimal import Decimal
from functools import cache
from itertools import cycle
from typing import Any

import msgspec
from sqlalchemy import Select, bindparam, insert, or_, select

from terminal.exchange.api.interface import Answer, Command, Refusal, answer_type
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage import tables as t
from terminal.text import msg

_LONGEST_ID = 100
_INSERT = insert(t.commands)


class StoredAnswers:
    """Those of some commands, each with its sender's certificate. They are looked up together."""

    def __init__(self, work: Work, commands: Sequence[tuple[str, Command[Any]]]) -> None:
        keys: dict[str, str] = {}
        count = 1 << (len(commands) - 1).bit_length()  # a power of two, so that few statements are prepared
        for number, (certificate, command) in zip(range(count), cycle(commands)):
            keys |= {f"certificate_{number}": certificate, f"id_{number}": command.command_id}
        rows = work.db.execute(_looking_up(count), keys).mappings()
        self._rows: dict[object, Mapping[Any, Any]] = {(row["certificate"], row["id"]): row for row in rows}

    def answer_once(self, work: Work, command: Command[Answer], carry_out: Callable[[], Answer]) -> Answer:
        certificate, kind = work.caller.certificate, type(command).__name__
        if not 0 < len(command.command_id) <= _LONGEST_ID:
            raise Refusal(msg("A command's id has 1 to {most} characters.", most=_LONGEST_ID))
        digest = hashlib.sha256(msgspec.json.encode(_meaning(command), order="sorted")).hexdigest()
        if earlier := self._rows.get((certificate, command.command_id)):
            if earlier["kind"] != kind or earlier["digest"] not in (None, digest):
                raise Refusal(msg("This command's id was already used for another command."))
            repeated: Answer = msgspec.json.decode(earlier["answer"], type=answer_type(type(command)))
            return repeated
        answer = carry_out()
        if not command.was_only_judged(answer):
            row = self._rows[certificate, command.command_id] = {
                "certificate": certificate,
                "id": command.command_id,
                "kind": kind,
                "digest": digest,
                "answer": msgspec.json.encode(answer),
            }
            work.transaction.defer(_INSERT, row)
        return answer


@cache
def _looking_up(count: int) -> Select[*tuple[Any, ...]]:
    """Not a list of pairs, for which SQLite would read the whole table."""
    c = t.commands.c
    keys = (
        (c.certificate == bindparam(f"certificate_{number}")) & (c.id == bindparam(f"id_{number}"))
        for number in range(count)
    )
    return select(t.commands).where(or_(*keys))


def _meaning(value: object) -> object:
    """The same however a figure or an instant is spelt, and after a release has added optional fields."""
    if isinstance(value, str | int | None):
        return value
    kind: type = type(value)
    if compared := _compared_fields(kind):
        given = ((name, getattr(value, name), default) for name, default in compared)
        return {name: _meaning(item) for name, item, default in given if item != default}
    if isinstance(value, tuple):
        return [_meaning(item) for item in value]
    if isinstance(value, dict):
        return {str(key): _meaning(item) for key, item in value.items()}
    if isinstance(value, Decimal):
        return value.normalize()
    return value.astimezone(UTC) if isinstance(value, datetime) else value


@cache
def _compared_fields(kind: type) -> list[tuple[str, object]]:
    """With their defaults."""
    return [(f.name, f.default) for f in fields(kind) if f.compare] if is_dataclass(kind) else []
