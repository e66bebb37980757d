"""An exchange takes typed requests from a signed-in caller, and answers with plain records."""

import re
import uuid
from dataclasses import dataclass, field
from typing import Any, ClassVar, Generic, Protocol, TypeVar, get_args

from terminal.auth.certificates import Role
from terminal.auth.keys import Purpose, Signer
from terminal.errors import UserError
from terminal.exchange.api.pushes import Watch
from terminal.market.problems import Rule
from terminal.market.profile import MarketProfile
from terminal.text import Message, msg

Answer = TypeVar("Answer")

EVERY_ROLE = frozenset(Role)
READERS = EVERY_ROLE - {Role.BRP, Role.TSO}
TRADERS = frozenset({Role.TRADER})
OPERATORS = frozenset({Role.OPERATOR})
TSO = frozenset({Role.TSO})
READERS_AND_TSO = (READERS - OPERATORS) | TSO  # for what is between a company and the TSO


class Refusal(UserError):
    """The exchange turned a request down, and changed nothing."""

    def __init__(self, message: Message, rule: Rule | None = None) -> None:
        super().__init__(message)
        self.rule = rule


class SignedOut(Refusal):
    """The exchange no longer knows the sign-in, as after its restart."""

    def __init__(self, message: Message, *, in_doubt: bool = False) -> None:
        super().__init__(message)
        self.in_doubt = in_doubt  # an earlier try of the same command went unanswered


class Unreachable(UserError):
    """No answer came. The message says whether the request may have taken effect all the same."""


class OutcomeUnknown(Unreachable):
    """A command was sent, and may have taken effect."""


def after_lost_reply(error: UserError) -> UserError:
    """Only a market rule's refusal shows that the exchange looked for the first try, and found none."""
    if isinstance(error, OutcomeUnknown) or (isinstance(error, Refusal) and error.rule):
        return error
    return OutcomeUnknown(
        msg(
            "The answer was lost, and asking again failed. It is not known whether this took effect: "
            "check before you repeat it. {cause}",
            cause=error.message,
        )
    )


class Request(Generic[Answer]):
    """A question, unless it is a `Command`."""

    roles: ClassVar[frozenset[Role]] = READERS


@dataclass(frozen=True)
class Command(Request[Answer]):
    """A change. Sending the same command again gives the first answer, and takes no second effect.

    Another command under an id that was used already is refused. Fields that are not compared may differ.
    """

    roles: ClassVar[frozenset[Role]] = TRADERS | OPERATORS
    command_id: str = field(default_factory=lambda: uuid.uuid4().hex, kw_only=True)

    def was_only_judged(self, answer: Answer) -> bool:
        """Then its id stays free, for the same command sent in earnest."""
        return False


def answer_type(kind: Any) -> Any:
    return get_args(kind.__orig_bases__[0])[0]


def name_of(kind: type) -> str:
    """`SubmitOffer` is `submit-offer`. The name is part of the public HTTP API, and so is each field's."""
    return re.sub(r"(?<!^)(?=[A-Z])", "-", kind.__name__).lower()


@dataclass(frozen=True, slots=True)
class ExchangeInfo:
    name: str
    practice: bool  # it has a stored clock and simulated participants
    profile: MarketProfile
    authority: bytes  # its certificate
    live: bool = False  # it is her own record of the real market, and its results are estimates


class Session(Protocol):
    def call(self, request: Request[Answer]) -> Answer: ...

    def watch(self) -> Watch: ...


class Exchange(Protocol):
    @property
    def info(self) -> ExchangeInfo: ...

    def challenge(self, certificate: bytes) -> bytes:
        """Bytes to sign, good for one try. Refuses an expired, revoked or foreign certificate."""

    def sign_in(self, challenge: bytes, signature: bytes) -> Session: ...

    def close(self) -> None: ...


class LastingSession:
    """Signs in, and does so again whenever the exchange has forgotten it."""

    def __init__(self, exchange: Exchange, signer: Signer) -> None:
        self._exchange, self._signer = exchange, signer
        self._session = self._sign_in()

    def call(self, request: Request[Answer]) -> Answer:
        try:
            return self._session.call(request)
        except SignedOut as signed_out:
            in_doubt = signed_out.in_doubt
        try:
            self._session = self._sign_in()
            return self._session.call(request)
        except UserError as error:
            if in_doubt:
                raise after_lost_reply(error) from None
            raise

    def watch(self) -> Watch:
        """A watch ends with its sign-in. The next `call` signs in again, and a new watch then lasts."""
        return self._session.watch()

    def _sign_in(self) -> Session:
        challenge = self._exchange.challenge(self._signer.certificate.der)
        return self._exchange.sign_in(challenge, self._signer.sign(Purpose.SIGN_IN, challenge))
