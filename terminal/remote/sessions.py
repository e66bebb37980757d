"""Open sign-ins. They live in memory: after a restart, clients simply sign in again."""

import hashlib
import secrets
import threading
import time

from terminal.exchange.embedded.service import EmbeddedSession
from terminal.remote.limits import Limits


class Sessions:
    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._open: dict[bytes, tuple[EmbeddedSession, float]] = {}  # by the token's digest, least used first
        self._lock = threading.Lock()

    def open(self, session: EmbeddedSession) -> str:
        token, now = secrets.token_urlsafe(32), time.monotonic()
        with self._lock:
            self._open = {key: entry for key, entry in self._open.items() if entry[1] > now}
            own = [key for key, (other, _) in self._open.items() if other.certificate == session.certificate]
            if len(own) >= self._limits.sign_ins:
                del self._open[own[0]]
            self._open[_digest(token)] = session, now + self._limits.idle_seconds
        return token

    def find(self, token: str) -> EmbeddedSession | None:
        key, now = _digest(token), time.monotonic()
        with self._lock:
            entry = self._open.pop(key, None)
            if entry is None or entry[1] <= now:
                return None
            self._open[key] = entry[0], now + self._limits.idle_seconds
            return entry[0]

    def heard_from(self, seconds: float) -> set[str]:
        """The serials of the certificates that were used in the last `seconds`."""
        ending_after = time.monotonic() - seconds + self._limits.idle_seconds
        with self._lock:
            return {
                session.certificate.serial for session, ends in self._open.values() if ends > ending_after
            }

    def close(self, token: str) -> None:
        with self._lock:
            self._open.pop(_digest(token), None)


def _digest(token: str) -> bytes:
    return hashlib.sha256(token.encode()).digest()
