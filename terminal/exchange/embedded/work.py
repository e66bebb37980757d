"""One transaction's view of the exchange, and the register of request handlers."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from itertools import starmap
from typing import Any, TypeVar

from sqlalchemy import ColumnElement, Connection, Row, insert, select

from terminal.auth.certificates import Role
from terminal.auth.keys import KeyPair
from terminal.exchange.api.interface import Answer, Refusal, Request
from terminal.exchange.api.trail import SYSTEM_USER
from terminal.exchange.embedded.market import Market
from terminal.exchange.embedded.memory import Facts, Memory
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.rows import ParticipantRow, TypedRow
from terminal.exchange.storage.transaction import Transaction
from terminal.market.profile import MarketProfile
from terminal.text import Message, excerpt, msg

Record = Row[*tuple[Any, ...]]
Fact = TypeVar("Fact")
Typed = TypeVar("Typed", bound=TypedRow)

# Audiences of audit and log entries, besides a participant's id.
EVERYONE = 0
OPERATOR_ONLY = -1
TSO_ONLY = -2  # and the operator, who keeps the whole trail


@dataclass(frozen=True, slots=True)
class Caller:
    user: str
    role: Role
    participant_id: int | None = None
    certificate: str | None = None  # its serial
    is_owner: bool = False  # she made this exchange, and acts for another of her companies

    @property
    def is_operator(self) -> bool:
        return self.role is Role.OPERATOR

    @property
    def is_tso(self) -> bool:
        return self.role is Role.TSO

    @property
    def audience(self) -> int:
        return self.participant_id or (TSO_ONLY if self.is_tso else OPERATOR_ONLY)


SYSTEM = Caller(SYSTEM_USER, Role.OPERATOR)


@dataclass(frozen=True, slots=True)
class Work:
    transaction: Transaction
    profile: MarketProfile
    practice: bool
    now: datetime  # on the exchange's clock
    wall_now: datetime  # certificates are judged by this one
    caller: Caller
    open_markets: Callable[["Work"], list[Market]]  # handed in, since the markets' code builds on this module
    authority: KeyPair | None = None
    memory: Memory = field(default_factory=Memory)
    facts: Facts | None = None  # None in a command that may change them

    @property
    def db(self) -> Connection:
        return self.transaction.db

    def remembered(self, key: Hashable, look_up: Callable[[], Fact]) -> Fact:
        """For what no order or trade can change. The key names all that it depends on, the time too.

        A fact that rests on a company's offers or terms has a tuple for a key, with that company's id in it.
        """
        if self.facts is None:
            return look_up()
        if key not in self.facts:
            self.facts[key] = look_up()
        fact: Fact = self.facts[key]
        return fact

    @property
    def markets(self) -> list[Market]:
        return self.open_markets(self)

    @property
    def today(self) -> date:
        return self.profile.date_of(self.now)

    def as_system(self) -> "Work":
        return replace(self, caller=SYSTEM)

    def as_tso(self) -> "Work":
        """For what the exchange does in the TSO's name, and for all that a simulated TSO does."""
        return replace(self, caller=Caller(SYSTEM_USER, Role.TSO))

    def clock_text(self, moment: datetime) -> str:
        return self.profile.clock_text(moment)

    def find(
        self,
        kind: type[Typed],
        *conditions: ColumnElement[bool],
        order_by: Sequence[ColumnElement[Any]] = (),
        limit: int | None = None,
    ) -> list[Typed]:
        """Where a row belongs to a participant, the conditions may also be about that participant."""
        query = kind.query().where(*conditions).order_by(*order_by)
        return list(starmap(kind, self.db.execute(query.limit(limit) if limit else query)))

    def first(self, kind: type[Typed], *conditions: ColumnElement[bool]) -> Typed | None:
        return next(iter(self.find(kind, *conditions)), None)

    def add(self, kind: type[Typed], values: Mapping[str, object]) -> Typed:
        return kind(*self.db.execute(insert(kind.table).values(values).returning(*kind.columns())).one())

    def participant(self, participant_id: int) -> ParticipantRow:
        return self.remembered(
            ("participant", participant_id),
            lambda: self.find(ParticipantRow, t.participants.c.id == participant_id)[0],
        )

    def participants(self, ids: Iterable[int]) -> dict[int, ParticipantRow]:
        wanted = set(ids)
        return {p.id: p for p in self.find(ParticipantRow, t.participants.c.id.in_(wanted))} if wanted else {}

    def subject(self, eic: str | None = None) -> ParticipantRow:
        """The participant that a request is about: a trader's own company, or else the one named."""
        if self.caller.participant_id is not None:
            own = self.participant(self.caller.participant_id)
            if eic not in (None, own.eic):
                raise Refusal(msg("You can act only for your own company, {name}.", name=own.name))
            return own
        if eic is None:
            raise Refusal(
                msg("Name the participant.")
                if self.caller.is_tso
                else msg("As the operator, name the participant.")
            )
        named = self.first(ParticipantRow, t.participants.c.eic == eic)
        if named is None:
            raise Refusal(msg("No participant has the code {eic}.", eic=excerpt(eic)))
        return named

    def review(self, participant_id: int) -> None:
        """Call it after anything that can shrink a participant's rights, limits or guarantee."""
        participant = self.participant(participant_id)
        for market in self.as_system().markets:
            market.review(participant)

    def visible_participants(self) -> ColumnElement[bool]:
        """The filter for every list of participants' things; the query must join `participants`."""
        if not self.caller.role.has_company:
            return ~t.participants.c.simulated
        return t.participants.c.id == self.caller.participant_id

    def on_behalf(self, participant: ParticipantRow) -> dict[str, str]:
        """Audit details that name the participant beside the operator who acts for it."""
        return {"requested_by": participant.name} if self.caller.is_operator else {}

    def runs_the_exchange(self) -> bool:
        """An operator does, and so does the trader who made a practice exchange or a live desk."""
        owner, live = self.db.execute(select(t.exchange.c.owner, t.exchange.c.live)).one()
        is_owner = self.caller.is_owner or self.caller.participant_id == owner
        return self.caller.is_operator or bool((self.practice or live) and is_owner)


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
Handlers = dict[type[Request[Any]], Callable[[Work, Any], Any]]
HANDLERS: Handlers = {}
LIVE_HANDLERS: Handlers = {}  # a live desk's own


def handles(
    kind: type[_Asked], handlers: Handlers = HANDLERS
) -> Callable[[Callable[[Work, _Asked], Answer]], Callable[[Work, _Asked], Answer]]:
    def register(handler: Callable[[Work, _Asked], Answer]) -> Callable[[Work, _Asked], Answer]:
        handlers[kind] = handler
        return handler

    return register
