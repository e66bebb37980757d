"""Each command counts once. Its answer is stored with it, and a repeat gets that answer."""

import hashlib
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from datetime import UTC, datetime
from decimal import Decimal

import msgspec
from sqlalchemy import insert, select

from terminal.exchange.api.catalogue import answer_type
from terminal.exchange.api.interface import Answer, Command, Refusal
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage import tables as t
from terminal.text import msg

_LONGEST_ID = 100


def answer_once(work: Work, command: Command[Answer], carry_out: Callable[[], Answer]) -> Answer:
    key, kind = {"certificate": work.caller.certificate, "id": command.command_id}, type(command).__name__
    if not 0 < len(command.command_id) <= _LONGEST_ID:
        raise Refusal(msg("A command's id has 1 to {most} characters.", most=_LONGEST_ID))
    digest = hashlib.sha256(msgspec.json.encode(_meaning(command), order="sorted")).hexdigest()
    if earlier := work.db.execute(select(t.commands).filter_by(**key)).first():
        if earlier.kind != kind or earlier.digest not in (None, digest):
            raise Refusal(msg("This command's id was already used for another command."))
        repeated: Answer = msgspec.json.decode(earlier.answer, type=answer_type(type(command)))
        return repeated
    answer = carry_out()
    if not command.was_only_judged(answer):
        stored = {"kind": kind, "digest": digest, "answer": msgspec.json.encode(answer)}
        work.db.execute(insert(t.commands).values(**key, **stored))
    return answer


def _meaning(value: object) -> object:
    """The same however a figure or an instant is spelt, and after a release has added optional fields."""
    if is_dataclass(value):
        given = ((field, getattr(value, field.name)) for field in fields(value) if field.compare)
        return {field.name: _meaning(item) for field, item in given if item != field.default}
    if isinstance(value, tuple):
        return [_meaning(item) for item in value]
    if isinstance(value, dict):
        return {str(key): _meaning(item) for key, item in value.items()}
    if isinstance(value, Decimal):
        return value.normalize()
    return value.astimezone(UTC) if isinstance(value, datetime) else value
