"""Serves an exchange over TLS, and keeps its gates running while nobody calls."""

import asyncio
import gc
import secrets
import socket
import sys
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from types import FrameType
from typing import Any

import uvicorn
from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

from terminal.auth.authority import server_identity
from terminal.auth.keys import KeyPair
from terminal.errors import UserError
from terminal.exchange.embedded.handlers import load_all_handlers
from terminal.exchange.embedded.service import EmbeddedExchange
from terminal.remote.app import make_app
from terminal.remote.attendance import Attendance
from terminal.remote.limits import Limits
from terminal.remote.sessions import Sessions
from terminal.remote.workers import Workers
from terminal.text import msg

_MOST_CONNECTIONS = 5000  # a desk has two
_LONGEST_HEAD = 64 * 1024
_SWITCH_SECONDS = 0.0002
_STOP_CHECK_SECONDS = 0.05


def _tune_process() -> None:
    load_all_handlers()
    gc.freeze()  # the modules stay for good, and need not be searched for garbage
    # Each record of TLS lets go of the interpreter, and would wait 5 ms to get it back from a command.
    # An offer's time of arrival is taken after its last record.
    sys.setswitchinterval(_SWITCH_SECONDS)
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)  # it is often 1,024, or 256 on macOS
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, min(hard, 2 * _MOST_CONNECTIONS)), hard))


class _Http(HttpToolsProtocol):
    """It takes half the time of Uvicorn's other parser, but would keep headers of any length."""

    _head_bytes = 0

    def data_received(self, data: bytes) -> None:
        self._head_bytes += len(data)
        super().data_received(data)
        if self._head_bytes > _LONGEST_HEAD:
            self.transport.abort()

    def on_body(self, body: bytes) -> None:
        self._head_bytes = 0
        super().on_body(body)

    def on_message_complete(self) -> None:
        self._head_bytes = 0
        super().on_message_complete()


class _Uvicorn(uvicorn.Server):
    """Stops by answering what has arrived whole, and hanging up on the rest.

    Uvicorn's own way waits for idle clients, and then cancels commands that take effect all the same.
    """

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        self.should_exit = True  # a second interrupt does no more: a command's thread cannot be stopped

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        for listener in self.servers:
            listener.close()
        state, busy = self.server_state, True
        while busy:
            busy = bool(state.tasks)  # so there is one more round, in which the last answers leave
            for connection in list(state.connections):
                _wind_down(connection)
            await asyncio.sleep(_STOP_CHECK_SECONDS)
            busy = busy or bool(state.tasks)
        for connection in list(state.connections):
            connection.transport.abort()
        await asyncio.sleep(0)  # the sockets close in the loop's next turn


def _wind_down(connection: Any) -> None:
    cycle = connection.cycle
    is_open = cycle and not cycle.response_complete
    if is_open and (cycle.more_body or cycle.response_started or connection.flow.write_paused):
        connection.transport.abort()  # an upload, a stream of pushes or a slow reader may take for ever
    elif not connection.transport.is_closing():
        connection.shutdown()


class Server:
    def __init__(
        self, exchange: EmbeddedExchange, authority: KeyPair, host: str, port: int, limits: Limits
    ) -> None:
        exchange.authority = authority
        self._exchange, self._workers = exchange, Workers(exchange.info.profile)
        self._socket, sessions = _listening(host, port), Sessions(limits)
        self.attendance = Attendance(exchange, sessions)
        exchange.timekeeper.chores.append(self.attendance.take)
        self.address = f"https://{f'[{host}]' if ':' in host else host}:{self._socket.getsockname()[1]}"
        # Python's ssl reads keys only from files, so this start's key passes through one, locked.
        with TemporaryDirectory() as scratch:
            password, identity = secrets.token_hex(32), Path(scratch) / "server.pem"
            identity.write_bytes(server_identity(authority, host, password, datetime.now(UTC)))
            config = uvicorn.Config(
                make_app(exchange, limits, sessions, self._workers),
                http=_Http,
                ssl_certfile=identity,
                ssl_keyfile_password=password,
                ssl_ciphers="ECDHE+AESGCM:ECDHE+CHACHA20",
                log_config=None,
                access_log=False,
                proxy_headers=False,
                server_header=False,
                lifespan="off",
                limit_concurrency=_MOST_CONNECTIONS,
                timeout_keep_alive=30,
            )
            config.load()
        self._server = _Uvicorn(config)

    def prepare_for_load(self) -> None:
        """For a process that does nothing but serve."""
        with suppress(OSError):  # it is tried again, and logged, when it is needed
            self._workers.condenser.start()
        _tune_process()

    def run(self) -> None:
        """Returns after `stop`, or an interrupt."""
        self._exchange.timekeeper.start()
        try:
            self._server.run([self._socket])
        finally:
            self._workers.close()
            self._socket.close()

    def stop(self) -> None:
        self._server.should_exit = True


def _listening(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family, backlog=_MOST_CONNECTIONS)
    except OSError as error:
        text = msg(
            "Cannot listen on {host}, port {port}: {cause}.", host=host, port=port, cause=error.strerror
        )
        raise UserError(text) from error
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # each connection inherits it
    return listener
