"""An exchange takes typed requests from a signed-in caller, and answers with plain records."""

import uuid
from dataclasses import dataclass, field
from typing import ClassVar, Generic, Protocol, TypeVar

from terminal.auth.certificates import Role
from terminal.auth.keys import Purpose, Signer
from terminal.errors import UserError
from terminal.market.problems import Rule
from terminal.market.profile import MarketProfile
from terminal.text import Message

Answer = TypeVar("Answer")

TRADERS = frozenset({Role.TRADER})
OPERATORS = frozenset({Role.OPERATOR})


class Refusal(UserError):
    """The exchange turned a request down, and changed nothing."""

    def __init__(self, message: Message, rule: Rule | None = None) -> None:
        super().__init__(message)
        self.rule = rule


class Request(Generic[Answer]):
    """A question, unless it is a `Command`."""

    roles: ClassVar[frozenset[Role]] = frozenset(Role)


@dataclass(frozen=True)
class Command(Request[Answer]):
    """A change. Sending the same command again gives the first answer, and takes no second effect."""

    command_id: str = field(default_factory=lambda: uuid.uuid4().hex, kw_only=True)


@dataclass(frozen=True, slots=True)
class ExchangeInfo:
    name: str
    practice: bool  # it has a stored clock and simulated participants
    profile: MarketProfile


class Session(Protocol):
    def call(self, request: Request[Answer]) -> Answer: ...


class Exchange(Protocol):
    @property
    def info(self) -> ExchangeInfo: ...

    def challenge(self, certificate: bytes) -> bytes:
        """Bytes to sign, good for one try. Refuses an expired, revoked or foreign certificate."""

    def sign_in(self, challenge: bytes, signature: bytes) -> Session: ...

    def close(self) -> None: ...


def sign_in(exchange: Exchange, signer: Signer) -> Session:
    challenge = exchange.challenge(signer.certificate.der)
    return exchange.sign_in(challenge, signer.sign(Purpose.SIGN_IN, challenge))
