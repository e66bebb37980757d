"""The HTTP API: signing in and out, the stream of pushes, and a route for each request of the interface."""

import asyncio
import logging
import math
from collections.abc import Awaitable, Callable
from concurrent.futures import Executor
from contextlib import AbstractContextManager, nullcontext
from datetime import datetime
from functools import cache, partial
from http import HTTPStatus
from typing import Any, TypeVar

import msgspec
from fastapi import FastAPI, Request, Response
from starlette.requests import ClientDisconnect

from terminal.errors import UserError
from terminal.exchange.api import interface
from terminal.exchange.api.catalogue import REQUESTS
from terminal.exchange.api.classroom import EnrolClass
from terminal.exchange.api.day_ahead.capacities import SetConstraints
from terminal.exchange.api.day_ahead.offers import SubmitOffer
from terminal.exchange.api.interface import name_of
from terminal.exchange.embedded.service import EmbeddedExchange, EmbeddedSession
from terminal.exchange.storage.database import StorageError
from terminal.market.calendar import ONE_DAY
from terminal.remote.limits import Allowance, Limits
from terminal.remote.openapi import description
from terminal.remote.protocol import encoded_answer, in_first_codes, introduction
from terminal.remote.push_streams import PushStreams
from terminal.remote.sessions import Sessions
from terminal.remote.wire import (
    FIRST_PROTOCOL,
    PREFIX,
    PROTOCOL,
    PROTOCOL_HEADER,
    Admission,
    Challenge,
    ChallengeWanted,
    Failure,
    SignedChallenge,
)
from terminal.remote.workers import Workers
from terminal.text import Message, excerpt, msg

Body = TypeVar("Body")

_Route = Callable[[Request], Awaitable[Response]]

_LARGE = (EnrolClass, SubmitOffer, SetConstraints)  # the requests that may be over the usual limit


class _TurnedAway(UserError):
    """Before the exchange saw the request."""

    def __init__(self, status: HTTPStatus, message: Message, wait: float = 0) -> None:
        super().__init__(message)
        self.status, self.headers = status, {"Retry-After": str(math.ceil(wait))} if wait else None


def make_app(exchange: EmbeddedExchange, limits: Limits, sessions: Sessions, workers: Workers) -> FastAPI:
    api = _Api(exchange, limits, sessions, workers)
    app = FastAPI(openapi_url=None)  # the description comes from msgspec's types
    app.add_exception_handler(UserError, _failure)
    # One route for all that is posted: the router would try a hundred patterns in turn.
    app.add_route(f"{PREFIX}/{{name}}", api.post, methods=["POST"])
    app.add_route(f"{PREFIX}/openapi.json", api.describe)
    app.add_route(f"{PREFIX}/exchange", api.info)
    app.add_route(f"{PREFIX}/pushes", api.pushes)
    return app


class _Api:
    def __init__(
        self, exchange: EmbeddedExchange, limits: Limits, sessions: Sessions, workers: Workers
    ) -> None:
        self._exchange, self._limits, self._workers = exchange, limits, workers
        self._sessions, self._allowance = sessions, Allowance(limits)
        self._streams = PushStreams(exchange.announcer, limits.sign_ins)
        self._routes = {name_of(kind): self._route_for(kind) for kind in REQUESTS}
        self._routes |= {"challenge": self.challenge, "sign-in": self.sign_in, "sign-out": self.sign_out}
        self._description = cache(lambda: msgspec.json.encode(description()))

    async def post(self, request: Request) -> Response:
        if (route := self._routes.get(request.path_params["name"])) is None:
            raise _TurnedAway(HTTPStatus.NOT_FOUND, msg("The exchange has no such route."))
        return await route(request)

    async def describe(self, request: Request) -> Response:
        self._admit(_address(request), 0)
        return Response(self._description(), media_type="application/json")

    async def info(self, request: Request) -> Response:
        self._admit(_address(request), 0)
        info = self._exchange.info
        return _json(introduction(info, info.profile.date_of(self._exchange.wall_clock()) + ONE_DAY))

    async def challenge(self, request: Request) -> Response:
        wanted = _decoded(await self._body(request, _address(request)), ChallengeWanted)
        return await self._work(lambda: Challenge(self._exchange.challenge(wanted.certificate)))

    async def sign_in(self, request: Request) -> Response:
        signed = _decoded(await self._body(request, _address(request)), SignedChallenge)
        return await self._work(
            lambda: Admission(self._sessions.open(self._exchange.sign_in(signed.challenge, signed.signature)))
        )

    async def sign_out(self, request: Request) -> Response:
        self._sessions.close(_token(request))
        return _json(None)

    async def pushes(self, request: Request) -> Response:
        certificate, token = self._session_of(request).certificate, _token(request)
        self._admit(certificate.serial, 0)
        return await self._streams.open(certificate, lambda: self._sessions.find(token) is not None)

    def _session_of(self, request: Request) -> EmbeddedSession:
        if session := self._sessions.find(_token(request)):
            return session
        self._admit(_address(request), 0)
        raise _TurnedAway(HTTPStatus.UNAUTHORIZED, msg("You are not signed in. Sign in again."))

    def _route_for(self, kind: type[interface.Request[Any]]) -> _Route:
        async def route(request: Request) -> Response:
            session = self._session_of(request)
            body = await self._body(request, session.certificate.serial, large=kind in _LARGE)
            # Only now: a request cannot be begun early and finished late.
            with self._exchange.arriving() as arrived:
                if kind is SubmitOffer or not issubclass(kind, interface.Command):
                    job = partial(answer, session, body, arrived, _protocol(request))
                    return await self._work(job, self._workers.offers if kind is SubmitOffer else None)
                # It waits its turn without a thread, so that many orders can share one commit.
                command = _decoded(body, kind)
                done = await asyncio.wrap_future(session.submit(command, arrived))
                return _json(msgspec.Raw(encoded_answer(command, done, _protocol(request))))

        def answer(session: EmbeddedSession, body: bytes, arrived: datetime, protocol: int) -> msgspec.Raw:
            asked = _decoded(body, kind)
            with self._condensing(asked.document) if isinstance(asked, SubmitOffer) else nullcontext():
                return msgspec.Raw(encoded_answer(asked, session.call(asked, arrived), protocol))

        return route

    def _condensing(self, document: bytes) -> AbstractContextManager[None]:
        return self._exchange.keeping_condensed(document, self._workers.condenser.condense(document))

    def _admit(self, caller: str, size: int) -> None:
        if wait := self._allowance.spend(caller, size):
            text = msg(
                "Too many requests; this one was not taken. Try again in {seconds} s.",
                seconds=math.ceil(wait),
            )
            raise _TurnedAway(HTTPStatus.TOO_MANY_REQUESTS, text, wait)

    async def _body(self, request: Request, caller: str, *, large: bool = False) -> bytes:
        """The stated length is judged before a byte is read, and the HTTP server holds the sender to it."""
        limit = self._limits.request_bytes if large else self._limits.small_request_bytes
        if "transfer-encoding" in request.headers:
            raise _TurnedAway(HTTPStatus.LENGTH_REQUIRED, msg("The request must state its length."))
        if (size := int(request.headers.get("content-length", 0))) > limit:
            text = msg("The request is over the limit of {limit} bytes.", limit=limit)
            raise _TurnedAway(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, text)
        self._admit(caller, size)
        try:
            async with asyncio.timeout(self._limits.upload_seconds):
                return await request.body()
        except (TimeoutError, ClientDisconnect):
            raise _TurnedAway(HTTPStatus.REQUEST_TIMEOUT, msg("The request did not arrive whole.")) from None

    async def _work(self, job: Callable[[], object], threads: Executor | None = None) -> Response:
        threads = threads or self._workers.questions
        return await asyncio.get_running_loop().run_in_executor(threads, lambda: _json(job()))


def _decoded(body: bytes, shape: type[Body]) -> Body:
    try:
        return msgspec.json.decode(body or b"{}", type=shape)
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        text = msg("The request cannot be read: {cause}.", cause=excerpt(str(error), 200))
        raise _TurnedAway(HTTPStatus.BAD_REQUEST, text) from None


def _token(request: Request) -> str:
    return request.headers.get("authorization", "").removeprefix("Bearer ")


def _protocol(request: Request) -> int:
    stated = request.headers.get(PROTOCOL_HEADER, "")
    return PROTOCOL if stated.isdecimal() and stated.lstrip("0") not in ("", "1") else FIRST_PROTOCOL


def _address(request: Request) -> str:
    return request.client.host if request.client else ""


def _json(content: object, status: int = HTTPStatus.OK, headers: dict[str, str] | None = None) -> Response:
    return Response(msgspec.json.encode(content), status, headers, "application/json")


async def _failure(request: Request, error: Exception) -> Response:
    assert isinstance(error, UserError)
    in_doubt = isinstance(error, interface.OutcomeUnknown)
    message = error.message
    if isinstance(error, StorageError):
        logging.getLogger(__name__).error("%s", error)  # the exchange's own log is in that store
        message = error.for_traders()
    failure = Failure(str(message), message, getattr(error, "rule", None), in_doubt)
    if _protocol(request) == FIRST_PROTOCOL:
        failure = in_first_codes(failure)
    if isinstance(error, _TurnedAway):
        return _json(failure, error.status, error.headers)
    unavailable = in_doubt or isinstance(error, StorageError)
    return _json(failure, HTTPStatus.SERVICE_UNAVAILABLE if unavailable else HTTPStatus.CONFLICT)
