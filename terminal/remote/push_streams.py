"""Sends the exchange's pushes to the desks, as server-sent events."""

import asyncio
import threading
from collections import defaultdict
from collections.abc import AsyncIterator, Callable
from contextlib import suppress
from functools import lru_cache

import msgspec
from fastapi.responses import StreamingResponse
from starlette.types import Receive, Scope, Send

from terminal.auth.certificates import Certificate
from terminal.errors import UserError
from terminal.exchange.api.pushes import NOTHING, Push
from terminal.exchange.embedded.announcer import Announcer, Listener
from terminal.remote import wire

_HEARTBEAT = b":\n\n"  # a comment, by which a desk tells a quiet market from a dead connection


class PushStreams:
    def __init__(self, announcer: Announcer, most_a_certificate: int) -> None:
        self._announcer, self._most = announcer, most_a_certificate
        self._open: dict[str, list[Listener]] = defaultdict(list)  # by serial, the oldest first
        self._to_wake: list[asyncio.Event] = []
        self._lock = threading.Lock()

    async def open(self, certificate: Certificate, is_signed_in: Callable[[], bool]) -> StreamingResponse:
        """It waits for the first push, so that a refusal is answered like any other."""
        loop, woken = asyncio.get_running_loop(), asyncio.Event()
        listener, own = Listener(certificate, lambda: self._wake(loop, woken)), self._open[certificate.serial]

        def close() -> None:
            own.remove(listener)
            self._announcer.remove(listener)

        own.append(listener)
        for oldest in own[: -self._most]:
            self._announcer.remove(oldest)
        self._announcer.add(listener)
        try:
            await woken.wait()
            first = listener.take()
        except BaseException:
            close()
            raise
        return _Stream(_events(listener, woken, first, is_signed_in), close)

    def _wake(self, loop: asyncio.AbstractEventLoop, woken: asyncio.Event) -> None:
        """From any thread. The event loop is called once for all the desks of one change."""
        with self._lock:
            self._to_wake.append(woken)
            is_first = len(self._to_wake) == 1
        if is_first:
            with suppress(RuntimeError):  # the server has just stopped
                loop.call_soon_threadsafe(self._wake_all)

    def _wake_all(self) -> None:
        with self._lock:
            events, self._to_wake = self._to_wake, []
        for event in events:
            event.set()


class _Stream(StreamingResponse):
    def __init__(self, events: AsyncIterator[bytes], close: Callable[[], None]) -> None:
        super().__init__(events, headers={"Cache-Control": "no-store"}, media_type="text/event-stream")
        self._close = close

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            await super().__call__(scope, receive, send)
        finally:
            self._close()


async def _events(
    listener: Listener, woken: asyncio.Event, push: Push, is_signed_in: Callable[[], bool]
) -> AsyncIterator[bytes]:
    """It ends without a word. The desk learns why when it asks again."""
    loop = asyncio.get_running_loop()
    with suppress(UserError):
        while not listener.has_ended and is_signed_in():
            yield _event(push)
            heartbeat = loop.call_later(wire.HEARTBEAT_SECONDS, woken.set)
            woken.clear()
            if (push := listener.take()) == NOTHING and not listener.has_ended:
                await woken.wait()
                push = listener.take()
            heartbeat.cancel()


@lru_cache(maxsize=8)
def _event(push: Push) -> bytes:
    return _HEARTBEAT if push == NOTHING else b"data: %s\n\n" % msgspec.json.encode(push)
