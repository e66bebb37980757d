"""Tells the exchange who is connected to this server."""

import time
from datetime import timedelta

from terminal.exchange.embedded.service import EmbeddedExchange
from terminal.remote.sessions import Sessions
from terminal.remote.wire import HEARTBEAT_SECONDS

_SILENT_SECONDS = 1.5 * HEARTBEAT_SECONDS  # each heartbeat of a stream counts as a use of its sign-in
_RENEWAL_SECONDS = 10
_LASTING = timedelta(seconds=2 * _RENEWAL_SECONDS)  # so that the desks of a server that died soon go too


class Attendance:
    def __init__(self, exchange: EmbeddedExchange, sessions: Sessions) -> None:
        self._exchange, self._sessions = exchange, sessions
        self._present: set[str] = set()
        self._renew_at = 0.0

    def take(self) -> None:
        present, now = self._sessions.heard_from(_SILENT_SECONDS), time.monotonic()
        if present != self._present or (present and now > self._renew_at):
            self._exchange.note_connected(present, self._present - present, _LASTING)
            self._present, self._renew_at = present, now + _RENEWAL_SECONDS
