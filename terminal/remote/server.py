"""Serves an exchange over TLS, and keeps its gates running while nobody calls."""

import logging
import secrets
import socket
import threading
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

import uvicorn

from terminal.auth.authority import server_identity
from terminal.auth.keys import KeyPair
from terminal.errors import UserError
from terminal.exchange.embedded.service import EmbeddedExchange
from terminal.remote.app import make_app
from terminal.remote.limits import Limits
from terminal.text import msg

_GATE_CHECK_SECONDS = 1
_MOST_CONNECTIONS = 2000


class Server:
    def __init__(
        self, exchange: EmbeddedExchange, authority: KeyPair, host: str, port: int, limits: Limits
    ) -> None:
        exchange.authority = authority
        self._exchange, self._stopped = exchange, threading.Event()
        self._socket = _listening(host, port)
        self.address = f"https://{f'[{host}]' if ':' in host else host}:{self._socket.getsockname()[1]}"
        # Python's ssl reads keys only from files, so this start's key passes through one, locked.
        with TemporaryDirectory() as scratch:
            password, identity = secrets.token_hex(32), Path(scratch) / "server.pem"
            identity.write_bytes(server_identity(authority, host, password, datetime.now(UTC)))
            config = uvicorn.Config(
                make_app(exchange, limits),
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
                timeout_graceful_shutdown=1,
            )
            config.load()
        self._server = uvicorn.Server(config)

    def run(self) -> None:
        """Returns after `stop`, or an interrupt."""
        keeper = threading.Thread(target=self._keep_gates)
        keeper.start()
        try:
            self._server.run([self._socket])
        finally:
            self._stopped.set()
            keeper.join()
            self._socket.close()

    def stop(self) -> None:
        self._server.should_exit = True

    def _keep_gates(self) -> None:
        while not self._stopped.wait(_GATE_CHECK_SECONDS):
            try:
                self._exchange.run_due_gates()
            except Exception:  # it was rolled back whole, and is tried again
                logging.getLogger(__name__).exception("A gate could not be run")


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
