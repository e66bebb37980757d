"""A desk's end of a served exchange's pushes."""

import socket
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, suppress
from http import HTTPStatus

import httpx
import msgspec

from terminal.errors import UserError
from terminal.exchange.api.pushes import ANYTHING, Push

_POLL_SECONDS = 1.5
_PUSH = msgspec.json.Decoder(Push)


class RemoteWatch:
    def __init__(
        self,
        connect: Callable[[], AbstractContextManager[httpx.Response]],
        explain: Callable[[httpx.Response | Exception], UserError],
    ) -> None:
        self._connect, self._explain = connect, explain
        self._closed = threading.Event()
        self._socket: socket.socket | None = None

    def __iter__(self) -> Iterator[Push]:
        try:
            with self._connect() as reply:
                if reply.is_success:
                    yield from self._read(reply)
                    return
                reply.read()
        except (httpx.HTTPError, msgspec.DecodeError) as error:
            if self._closed.is_set():
                return
            raise self._explain(error) from None
        if reply.status_code != HTTPStatus.NOT_FOUND:
            raise self._explain(reply)
        while not self._closed.is_set():  # release 0.1.0 pushes nothing, so she is told to keep asking
            yield ANYTHING
            self._closed.wait(_POLL_SECONDS)

    def _read(self, reply: httpx.Response) -> Iterator[Push]:
        self._socket = reply.extensions["network_stream"].get_extra_info("socket")
        if not self._closed.is_set():
            for line in reply.iter_lines():
                if line.startswith("data:"):
                    yield _PUSH.decode(line.removeprefix("data:"))

    def close(self) -> None:
        self._closed.set()
        if self._socket:
            with suppress(OSError):  # beneath TLS, whose state belongs to the thread that is reading
                socket.socket.shutdown(self._socket, socket.SHUT_RDWR)
