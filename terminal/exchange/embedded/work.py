"""One transaction's view of the exchange, and the register of request handlers."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date, datetime
from typing import Any, TypeVar

from sqlalchemy import ColumnElement, Connection, Row, select

from terminal.auth.certificates import Role
from terminal.auth.keys import KeyPair
from terminal.exchange.api.interface import Answer, Refusal, Request
from terminal.exchange.api.trail import SYSTEM_USER
from terminal.exchange.storage import tables as t
from terminal.market.profile import MarketProfile
from terminal.text import Message, excerpt, msg

Record = Row[*tuple[Any, ...]]

# Audiences of audit and log entries, besides a participant's id.
EVERYONE = 0
OPERATOR_ONLY = -1


@dataclass(frozen=True, slots=True)
class Caller:
    user: str
    role: Role
    participant_id: int | None = None
    certificate: str | None = None  # its serial

    @property
    def is_operator(self) -> bool:
        return self.role is Role.OPERATOR

    @property
    def audience(self) -> int:
        return self.participant_id or OPERATOR_ONLY


SYSTEM = Caller(SYSTEM_USER, Role.OPERATOR)


@dataclass(frozen=True, slots=True)
class Work:
    db: Connection
    profile: MarketProfile
    practice: bool
    now: datetime  # on the exchange's clock
    wall_now: datetime  # certificates are judged by this one
    caller: Caller
    authority: KeyPair | None = None

    @property
    def today(self) -> date:
        return self.profile.date_of(self.now)

    def as_system(self) -> "Work":
        return replace(self, caller=SYSTEM)

    def clock_text(self, moment: datetime) -> str:
        return self.profile.clock_text(moment)

    def participant(self, participant_id: int) -> Record:
        return self.db.execute(select(t.participants).where(t.participants.c.id == participant_id)).one()

    def subject(self, eic: str | None = None) -> Record:
        """The participant that a request is about: a trader's own company, or the one an operator names."""
        if self.caller.participant_id is not None:
            own = self.participant(self.caller.participant_id)
            if eic not in (None, own.eic):
                raise Refusal(msg("You can act only for your own company, {name}.", name=own.name))
            return own
        if eic is None:
            raise Refusal(msg("As the operator, name the participant."))
        named = self.db.execute(select(t.participants).where(t.participants.c.eic == eic)).first()
        if named is None:
            raise Refusal(msg("No participant has the code {eic}.", eic=excerpt(eic)))
        return named

    def visible_participants(self) -> ColumnElement[bool]:
        """The filter for every list of participants' things; the query must join `participants`."""
        if self.caller.is_operator:
            return ~t.participants.c.simulated
        return t.participants.c.id == self.caller.participant_id

    def on_behalf(self, participant: Record) -> dict[str, str]:
        """Audit details that name the participant beside the operator who acts for it."""
        return {"requested_by": participant.name} if self.caller.is_operator else {}

    def runs_the_exchange(self) -> bool:
        """An operator does, and so does the trader who made a practice exchange for herself."""
        owner = self.db.scalar(select(t.exchange.c.owner))
        return self.caller.is_operator or (self.practice and self.caller.participant_id == owner)


def checked_text(text: str, what: Message, limit: int = 2000, *, required: bool = True) -> str:
    """A user's own words, trimmed, and free of the control characters that XML and terminals cannot take."""
    clean = "".join(c if c.isprintable() or c == "\n" else " " for c in text[: limit * 2]).strip()
    if required and not clean:
        raise Refusal(msg("{what} is empty. Fill it in.", what=what))
    if len(clean) > limit or len(text) > limit * 2:
        raise Refusal(msg("{what} is over {limit} characters long. Shorten it.", what=what, limit=limit))
    return clean


def checked_name(text: str, what: Message, limit: int = 100) -> str:
    return " ".join(checked_text(text, what, limit).split())


_Asked = TypeVar("_Asked", bound=Request[Any])
HANDLERS: dict[type[Request[Any]], Callable[[Work, Any], Any]] = {}


def handles(
    kind: type[_Asked],
) -> Callable[[Callable[[Work, _Asked], Answer]], Callable[[Work, _Asked], Answer]]:
    def register(handler: Callable[[Work, _Asked], Answer]) -> Callable[[Work, _Asked], Answer]:
        HANDLERS[kind] = handler
        return handler

    return register
