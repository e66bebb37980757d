"""Follows an exchange's pushes on a thread of its own, through dropped connections and restarts."""

import random
import threading
from collections.abc import Callable
from contextlib import closing, suppress

from terminal.errors import UserError
from terminal.exchange.api.interface import Session
from terminal.exchange.api.pushes import Push, Watch

_FIRST_PAUSE, _LONGEST_PAUSE = 0.2, 3.0  # seconds, before it tries again


class Follower:
    """A lost connection is passed on as a change.

    The desk then asks the exchange, and that either signs it in again or shows what is wrong.
    """

    def __init__(self, session: Session, tell: Callable[[Push], object]) -> None:
        self._session, self._tell = session, tell
        self._watch: Watch | None = None
        self._stopped, self._lock = False, threading.Condition()
        threading.Thread(target=self._follow, name="follower", daemon=True).start()

    def stop(self) -> None:
        """Nothing is told once this returns. It does not wait for the network."""
        with self._lock:
            self._stopped = True
            self._lock.notify()
            if self._watch:
                self._watch.close()

    def _follow(self) -> None:
        pause = _FIRST_PAUSE
        while watch := self._next_watch():
            with closing(watch), suppress(UserError):
                for push in watch:
                    self._pass_on(push)
                    pause = _FIRST_PAUSE
            self._pass_on(Push(trail=True))
            with self._lock:  # at random, so that a restarted server does not meet every desk at once
                self._lock.wait_for(lambda: self._stopped, pause * random.uniform(0.5, 1))
            pause = min(2 * pause, _LONGEST_PAUSE)

    def _next_watch(self) -> Watch | None:
        with self._lock:
            self._watch = None if self._stopped else self._session.watch()
            return self._watch

    def _pass_on(self, push: Push) -> None:
        with self._lock:
            if not self._stopped:
                self._tell(push)
