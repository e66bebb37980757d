"""Limits on size and rate, far above real use."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass

_FORGET_AT = 10_000  # callers


@dataclass(frozen=True, slots=True)
class Limits:
    request_bytes: int = 30 * 1024 * 1024  # the largest offer file, as base64
    small_request_bytes: int = 64 * 1024  # for everything but an offer, a day's constraints or a class
    burst: float = 2000  # requests, for each certificate; before signing in, for each address
    per_second: float = 50
    bytes_a_request: int = 20_000  # a large request counts as several: a full offer as about 25
    sign_ins: int = 50  # open at once, for each certificate; the oldest gives way
    idle_seconds: float = 30 * 60
    upload_seconds: float = 60


class Allowance:
    """A token bucket for each caller."""

    def __init__(self, limits: Limits, seconds: Callable[[], float] = time.monotonic) -> None:
        self._limits, self._seconds = limits, seconds
        self._full_at: dict[str, float] = {}  # when each bucket will be full again
        self._lock = threading.Lock()

    def spend(self, caller: str, size: int) -> float:
        """Zero if the request may go ahead; else the seconds to wait, and nothing is spent."""
        limits = self._limits
        with self._lock:
            now = self._seconds()
            full_at = (
                max(self._full_at.get(caller, now), now)
                + (1 + size / limits.bytes_a_request) / limits.per_second
            )
            if (wait := full_at - now - limits.burst / limits.per_second) > 0:
                return wait
            if len(self._full_at) >= _FORGET_AT:
                self._full_at = {name: at for name, at in self._full_at.items() if at > now}
            self._full_at[caller] = full_at
            return 0.0
