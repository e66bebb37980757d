"""An exchange reached over HTTPS, behind the same interface as the embedded one."""

import re
import ssl
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cached_property, partial
from http import HTTPStatus

import httpx
import msgspec
from msgspec.json import Decoder

from terminal.auth.invitation import checked_address
from terminal.errors import UserError
from terminal.exchange.api.interface import (
    Answer,
    Command,
    ExchangeInfo,
    OutcomeUnknown,
    Refusal,
    Request,
    SignedOut,
    Unreachable,
    after_lost_reply,
    name_of,
)
from terminal.exchange.api.values import check_values
from terminal.remote.protocol import NewerCode, decoded_answer, in_first_codes, info_from
from terminal.remote.watches import RemoteWatch
from terminal.remote.wire import (
    FIRST_PROTOCOL,
    HEARTBEAT_SECONDS,
    PREFIX,
    PROTOCOL,
    PROTOCOL_HEADER,
    Admission,
    Challenge,
    ChallengeWanted,
    Failure,
    Introduction,
    SignedChallenge,
)
from terminal.text import excerpt, msg

_TIME_OUT = httpx.Timeout(30, connect=4)
_SILENCE = httpx.Timeout(2.5 * HEARTBEAT_SECONDS, connect=4)  # after which a stream counts as dropped
_KEEP_ALIVE = httpx.Limits(keepalive_expiry=25)  # a little less than the server keeps a connection
_PAUSES = (0.0, 0.3, 1.0)  # before each further try of a request whose reply was lost
_ERROR_NUMBER = re.compile(r"\[(Errno|WinError) -?\d+\] *")


class RemoteExchange:
    def __init__(self, address: str, authority: bytes) -> None:
        # Only the exchange's own authority is trusted, and it certifies no server but the exchange.
        # So the name need not be checked, and the exchange may be reached under any.
        tls = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        tls.check_hostname = False
        tls.load_verify_locations(cadata=authority)
        self.address = checked_address(address)
        self._connect = partial(httpx.Client, base_url=address + PREFIX, verify=tls, trust_env=False)
        self._http = self._connect(timeout=_TIME_OUT, limits=_KEEP_ALIVE)
        self._token = ""

    @cached_property
    def _introduction(self) -> Introduction:
        return self._ask("exchange", None, Decoder(Introduction).decode)

    @cached_property
    def info(self) -> ExchangeInfo:
        try:
            return info_from(self._introduction)
        except msgspec.ValidationError:
            raise self._terminal_too_old(done=False) from None

    def challenge(self, certificate: bytes) -> bytes:
        return self._ask("challenge", ChallengeWanted(certificate), Decoder(Challenge).decode).challenge

    def sign_in(self, challenge: bytes, signature: bytes) -> "_RemoteSession":
        self._token = self._ask(
            "sign-in", SignedChallenge(challenge, signature), Decoder(Admission).decode
        ).token
        return _RemoteSession(self, self._token)

    def close(self) -> None:
        if self._token and not self._http.is_closed:
            with suppress(httpx.HTTPError):
                self._http.post("sign-out", headers=_headers(self._token), timeout=1)
        self._http.close()

    def call(self, request: Request[Answer], token: str) -> Answer:
        check_values(request)  # JSON could not carry some of what the exchange would refuse
        kind, profile = type(request), self.info.profile
        if self._introduction.protocol == FIRST_PROTOCOL:
            try:
                request = in_first_codes(request)
            except NewerCode:
                raise self._exchange_too_old() from None
        answer: Answer = self._ask(name_of(kind), request, lambda x: decoded_answer(x, kind, profile), token)
        return answer

    def watch(self, token: str) -> RemoteWatch:
        @contextmanager
        def stream() -> Iterator[httpx.Response]:
            """With a client of its own, since another thread closes ours."""
            with (
                self._connect(timeout=_SILENCE) as http,
                http.stream("GET", "pushes", headers=_headers(token)) as reply,
            ):
                yield reply

        return RemoteWatch(stream, self._why_not_watched)

    def _why_not_watched(self, cause: httpx.Response | Exception) -> UserError:
        if isinstance(cause, Exception):
            return self._trouble(_in_short(cause), in_doubt=False)
        with suppress(msgspec.DecodeError):
            return Refusal(msgspec.json.decode(cause.content, type=Failure).message)
        return self._trouble(f"HTTP {cause.status_code}", in_doubt=False)

    def _ask(self, route: str, body: object, decode: Callable[[bytes], Answer], token: str = "") -> Answer:
        reply, repeated = self._send(route, body, token)
        is_command = isinstance(body, Command)
        if reply.status_code == HTTPStatus.NOT_FOUND:
            raise self._exchange_too_old()
        try:
            if reply.is_success:
                return decode(reply.content)
            failure = msgspec.json.decode(reply.content, type=Failure)
        except msgspec.DecodeError as error:
            if reply.is_success and isinstance(error, msgspec.ValidationError):
                raise self._terminal_too_old(done=is_command) from None
            raise self._trouble(f"HTTP {reply.status_code}", in_doubt=is_command) from None
        if failure.in_doubt:
            raise OutcomeUnknown(failure.message)
        if reply.status_code == HTTPStatus.UNAUTHORIZED:
            raise SignedOut(failure.message, in_doubt=repeated and is_command)
        refusal = Refusal(failure.message, failure.rule)
        raise after_lost_reply(refusal) if repeated and is_command else refusal

    def _exchange_too_old(self) -> Refusal:
        text = msg(
            "The exchange at {address} runs an older release, which cannot do this. "
            "Ask its operator to update it.",
            address=self.address,
        )
        return Refusal(text)

    def _terminal_too_old(self, *, done: bool) -> UserError:
        text = msg(
            "The exchange at {address} runs a newer release, and its answer cannot be read. "
            "Update the terminal.",
            address=self.address,
        )
        if done:
            return OutcomeUnknown(
                msg("{cause} This may have taken effect: check before you repeat it.", cause=text)
            )
        return UserError(text)

    def _send(self, route: str, body: object, token: str) -> tuple[httpx.Response, bool]:
        """The reply, and whether an earlier try went unanswered.

        Trying again is safe: a question changes nothing, and a command's id makes it count once.
        A time-out is not tried again, since the user has by then waited long enough to be told.
        """
        method, content = ("GET", None) if body is None else ("POST", msgspec.json.encode(body))
        sent, pauses = False, list(_PAUSES)
        while True:
            try:
                return self._http.request(method, route, content=content, headers=_headers(token)), sent
            except httpx.HTTPError as error:
                if "CERTIFICATE_VERIFY_FAILED" in str(error) and not sent:
                    text = msg(
                        "The server at {address} is not your exchange, so nothing was sent to it.",
                        address=self.address,
                    )
                    raise Unreachable(text) from None
                sent = sent or not isinstance(error, httpx.ConnectError | httpx.ConnectTimeout)
                if not (sent and pauses) or isinstance(error, httpx.TimeoutException):
                    in_doubt = sent and isinstance(body, Command)
                    raise self._trouble(_in_short(error), in_doubt=in_doubt) from None
                time.sleep(pauses.pop(0))

    def _trouble(self, cause: str, *, in_doubt: bool) -> Unreachable:
        if in_doubt:
            return OutcomeUnknown(
                msg(
                    "The exchange at {address} did not answer ({cause}). It is not known whether this took "
                    "effect: check once the connection is back.",
                    address=self.address,
                    cause=cause,
                )
            )
        return Unreachable(
            msg("The exchange at {address} cannot be reached ({cause}).", address=self.address, cause=cause)
        )


@dataclass(frozen=True, slots=True)
class _RemoteSession:
    exchange: RemoteExchange
    token: str = field(repr=False)

    def call(self, request: Request[Answer]) -> Answer:
        return self.exchange.call(request, self.token)

    def watch(self) -> RemoteWatch:
        return self.exchange.watch(self.token)


def _in_short(error: Exception) -> str:
    return excerpt(_ERROR_NUMBER.sub("", str(error)) or type(error).__name__, 100)


def _headers(token: str) -> dict[str, str]:
    always = {"Content-Type": "application/json", PROTOCOL_HEADER: str(PROTOCOL)}
    return always | ({"Authorization": f"Bearer {token}"} if token else {})
