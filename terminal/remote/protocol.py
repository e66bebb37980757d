"""How a terminal and a server of different releases get along.

Keys and routes are only ever added, and each side passes over the keys that it does not know. From protocol 2
on, it also carries along any `OpenCode`. Protocol 1 refuses new codes, so they are kept from it here.
"""

import re
from dataclasses import fields, is_dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Any

import msgspec

from terminal.auth.certificates import Certificate, Role
from terminal.errors import UserError
from terminal.exchange.api.actions import Action
from terminal.exchange.api.day_ahead.offers import BiddingPosition, GetBiddingPosition
from terminal.exchange.api.files import FileKind
from terminal.exchange.api.interface import ExchangeInfo, answer_type
from terminal.exchange.api.money import Obligation
from terminal.exchange.api.trail import AuditEntry, Category, ListAudit
from terminal.market.codes import OpenCode
from terminal.market.problems import Rule
from terminal.market.profile import MarketProfile
from terminal.market.profile_tables import received_first_profile, received_profile
from terminal.market.settlement import Segment, Settlement
from terminal.remote.first_profile import first_profile
from terminal.remote.wire import FIRST_PROTOCOL, PROTOCOL, Introduction
from terminal.text import excerpt, msg

# New codes go after these, the last that protocol 1 had of each kind.
_LAST_CODES = (
    Action.UNREADABLE,
    Category.REQUESTS,
    FileKind.BRP_NOTIFICATION,
    Role.OPERATOR,
    Rule.WRONG_DAY,
    Segment.INTRADAY,
)
FIRST_CODES: dict[type[OpenCode], frozenset[str]] = {
    type(last): frozenset(list(type(last))[: list(type(last)).index(last) + 1]) for last in _LAST_CODES
}

_EXPONENT = re.compile(rb'E[+-][0-9]+"')


class NewerCode(UserError):
    def __init__(self, code: str) -> None:
        super().__init__(
            msg(
                "“{code}” needs protocol 2. Update PZU Terminal, or have your program state that protocol.",
                code=excerpt(code),
            )
        )


def introduction(info: ExchangeInfo, day: date) -> Introduction:
    profile, whole = first_profile(info.profile, day), msgspec.to_builtins(info.profile)
    return Introduction(info.name, info.practice, profile, info.authority, PROTOCOL, whole)


def info_from(said: Introduction) -> ExchangeInfo:
    if said.whole_profile is None:
        profile = received_first_profile(msgspec.to_builtins(said.profile))
    else:
        profile = received_profile(said.whole_profile)
    return ExchangeInfo(said.name, said.practice, profile, said.authority)


def encoded_answer(asked: object, answer: Any, protocol: int) -> bytes:
    if isinstance(asked, GetBiddingPosition):
        described: Any = first_profile(answer.terms.profile, asked.key.day)
        answer = replace(answer, terms=replace(answer.terms, profile=described))
    elif isinstance(asked, ListAudit):
        answer = [
            entry if _is_first(entry.action) else replace(entry, sentence=entry.message) for entry in answer
        ]
    answer = in_first_codes(answer) if protocol == FIRST_PROTOCOL else answer
    encoded = msgspec.json.encode(answer)
    if _EXPONENT.search(encoded):  # it is seldom there, and going through the answer is slow
        return msgspec.json.encode(_written_out(msgspec.to_builtins(answer, builtin_types=(Decimal,))))
    return encoded


def _written_out(value: object) -> object:
    """Python writes a zero with ten decimals as `0E-10`, which not every program reads as an amount."""
    if isinstance(value, dict):
        return {key: _written_out(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_written_out(item) for item in value]
    return f"{value:f}" if isinstance(value, Decimal) else value


def decoded_answer(content: bytes, kind: type, profile: MarketProfile) -> Any:
    if kind is not GetBiddingPosition:
        return msgspec.json.decode(content, type=answer_type(kind))
    position = msgspec.json.decode(content, type=dict[str, dict[str, Any] | None])
    terms = (position.get("terms") or {}) | {"profile": profile}  # the whole one, in place of the first
    return msgspec.convert(position | {"terms": terms}, BiddingPosition)


def in_first_codes(value: Any) -> Any:
    """A request or an answer, as protocol 1 can read it. Raises `NewerCode` where nothing can stand in."""
    match value:
        case Rule() if not _is_first(value):
            return Rule.MALFORMED  # its message says the rest
        case Certificate(role=Role() as role) if not _is_first(role):
            return replace(value, role=None)
        case OpenCode() if not _is_first(value):
            raise NewerCode(value)
        case Settlement() if value.adjustment:  # it would work out the net without it
            raise NewerCode("adjustment")
        case AuditEntry() if not _is_first(value.action):
            return _as_notice(value)
        case list() | tuple():
            # Shown as another market's, its payment would be recorded there.
            known = (x for x in value if not isinstance(x, Obligation) or _is_first(x.segment))
            return tuple(map(in_first_codes, known))
        case _ if is_dataclass(value) and not isinstance(value, type):
            return replace(value, **{f.name: in_first_codes(getattr(value, f.name)) for f in fields(value)})
    return value


def _is_first(code: OpenCode) -> bool:
    """A whole new kind of code stands only in new fields, which protocol 1 passes over."""
    return type(code) not in FIRST_CODES or code in FIRST_CODES[type(code)]


def _as_notice(entry: AuditEntry) -> AuditEntry:
    day = entry.details.get("day", str(entry.time.date()))
    details = {"title": entry.action.label, "day": day, "borders": "", "text": entry.message}
    return replace(entry, action=Action.NOTICE, details=details, sentence=None)
