"""An exchange reached over HTTPS, behind the same interface as the embedded one."""

import re
import ssl
import time
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from http import HTTPStatus
from typing import Any

import httpx
import msgspec

from terminal.auth.invitation import checked_address
from terminal.exchange.api.catalogue import answer_type, name_of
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
)
from terminal.exchange.api.values import check_values
from terminal.remote.wire import PREFIX, Admission, Challenge, ChallengeWanted, Failure, SignedChallenge
from terminal.text import excerpt, msg

_TIME_OUT = httpx.Timeout(30, connect=4)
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
        self._http = httpx.Client(base_url=address + PREFIX, verify=tls, timeout=_TIME_OUT, trust_env=False)
        self._token = ""

    @cached_property
    def info(self) -> ExchangeInfo:
        info: ExchangeInfo = self.ask("exchange", None, ExchangeInfo)
        return info

    def challenge(self, certificate: bytes) -> bytes:
        answer: Challenge = self.ask("challenge", ChallengeWanted(certificate), Challenge)
        return answer.challenge

    def sign_in(self, challenge: bytes, signature: bytes) -> "_RemoteSession":
        self._token = self.ask("sign-in", SignedChallenge(challenge, signature), Admission).token
        return _RemoteSession(self, self._token)

    def close(self) -> None:
        if self._token and not self._http.is_closed:
            with suppress(httpx.HTTPError):
                self._http.post("sign-out", headers=_bearer(self._token), timeout=1)
        self._http.close()

    def ask(self, route: str, body: object, shape: Any, token: str = "") -> Any:
        reply, repeated = self._send(route, body, token)
        in_doubt = repeated and isinstance(body, Command)
        try:
            if reply.is_success:
                return msgspec.json.decode(reply.content, type=shape)
            failure = msgspec.json.decode(reply.content, type=Failure)
        except msgspec.DecodeError:
            raise self._trouble(f"HTTP {reply.status_code}", in_doubt=isinstance(body, Command)) from None
        if reply.status_code == HTTPStatus.UNAUTHORIZED:
            raise SignedOut(failure.message, in_doubt=in_doubt)
        refusal = Refusal(failure.message, failure.rule)
        raise after_lost_reply(refusal) if in_doubt else refusal

    def _send(self, route: str, body: object, token: str) -> tuple[httpx.Response, bool]:
        """The reply, and whether an earlier try went unanswered.

        Trying again is safe: a question changes nothing, and a command's id makes it count once.
        A time-out is not tried again, since the user has by then waited long enough to be told.
        """
        method, content = ("GET", None) if body is None else ("POST", msgspec.json.encode(body))
        sent, pauses = False, list(_PAUSES)
        while True:
            try:
                return self._http.request(method, route, content=content, headers=_bearer(token)), sent
            except httpx.HTTPError as error:
                if "CERTIFICATE_VERIFY_FAILED" in str(error) and not sent:
                    text = msg(
                        "The server at {address} is not your exchange, so nothing was sent to it.",
                        address=self.address,
                    )
                    raise Unreachable(text) from None
                sent = sent or not isinstance(error, httpx.ConnectError | httpx.ConnectTimeout)
                if not (sent and pauses) or isinstance(error, httpx.TimeoutException):
                    cause = excerpt(_ERROR_NUMBER.sub("", str(error)) or type(error).__name__, 100)
                    raise self._trouble(cause, in_doubt=sent and isinstance(body, Command)) from None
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
        check_values(request)  # JSON could not carry some of what the exchange would refuse
        answer: Answer = self.exchange.ask(
            name_of(type(request)), request, answer_type(type(request)), self.token
        )
        return answer


def _bearer(token: str) -> dict[str, str]:
    return {"Content-Type": "application/json"} | ({"Authorization": f"Bearer {token}"} if token else {})
