"""Pushes changes to the desks. One thread reads the store for all of them, so a command waits for none."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing

from terminal.auth.certificates import Certificate
from terminal.errors import UserError
from terminal.exchange.api.interface import Refusal, Unreachable
from terminal.exchange.api.pushes import ANYTHING, NOTHING, Push
from terminal.exchange.embedded.recent_changes import Bookmark, RecentChanges, changes_between
from terminal.exchange.embedded.work import Caller, Work
from terminal.exchange.storage.database import Database
from terminal.text import msg

_PROBE_SECONDS = 0.02  # how soon another process's commit is noticed
_LOOK_SECONDS = 2.0  # at the latest, for a certificate that expires or a notification that was lost
# After a look it rests, and for longer the more desks it told. Busy trading then keeps most of the processor.
_REST_SECONDS, _REST_SECONDS_A_DESK = 0.02, 0.0003


class Listener:
    """One listening desk. Pushes that it has not taken are merged, so a slow desk holds up nothing."""

    def __init__(self, certificate: Certificate, wake: Callable[[], object]) -> None:
        self.certificate, self._wake = certificate, wake
        self.caller: Caller | None = None  # until it is admitted
        self.has_ended = False
        self._error: UserError | None = None
        self._pending, self._lock = NOTHING, threading.Lock()

    def tell(self, push: Push) -> None:
        with self._lock:
            self._pending = self._pending.then(push)
        self._wake()

    def end(self, error: UserError | None = None) -> None:
        self._error, self.has_ended = error, True
        self._wake()

    def take(self) -> Push:
        """Raises the error that ended it, if one did."""
        if self._error:
            raise self._error
        with self._lock:
            push, self._pending = self._pending, NOTHING
        return push


class Announcer:
    def __init__(
        self,
        database: Database,
        reading: Callable[[], AbstractContextManager[Work]],
        admit: Callable[[Work, Certificate], Caller],
    ) -> None:
        self._database, self._reading, self._admit = database, reading, admit
        self._listeners: list[Listener] = []  # replaced and never changed, so it is read without the lock
        self._thread: threading.Thread | None = None  # there is one only while someone listens
        self._lock, self._stirred, self._closed = threading.Lock(), threading.Event(), threading.Event()
        database.after_commit.append(self._stirred.set)

    def add(self, listener: Listener) -> None:
        with self._lock:
            if self._closed.is_set():
                listener.end()
                return
            self._listeners = [*self._listeners, listener]
            if self._thread is None:
                self._thread = threading.Thread(target=self._run, name="announcer", daemon=True)
                self._thread.start()
        self._stirred.set()

    def remove(self, listener: Listener, error: UserError | None = None) -> None:
        with self._lock:
            self._listeners = [other for other in self._listeners if other is not listener]
        listener.end(error)

    def close(self) -> None:
        with self._lock:
            self._closed.set()
            thread = self._thread
        self._remove_all()
        self._stirred.set()
        if thread:
            thread.join()

    def _remove_all(self, error: UserError | None = None) -> None:
        for listener in self._listeners:
            self.remove(listener, error)

    def _run(self) -> None:
        """After a failure the desks ask again, and so start it afresh."""
        while True:
            try:
                self._follow()
            except UserError as error:
                self._remove_all(error)
            except Exception:
                logging.getLogger(__name__).exception("The store could not be watched")
                self._remove_all(Unreachable(msg("The exchange cannot tell of changes just now.")))
            with self._lock:
                if not self._listeners:
                    self._thread = None
                    return

    def _follow(self) -> None:
        with closing(self._database.commit_probe()) as probe:
            bookmark = None
            while self._listeners:
                self._stirred.clear()
                probe.has_seen_a_commit()  # the look that follows covers it
                bookmark, told = self._look(bookmark)
                self._closed.wait(_REST_SECONDS + told * _REST_SECONDS_A_DESK)
                latest = time.monotonic() + _LOOK_SECONDS
                while not (probe.has_seen_a_commit() or self._stirred.wait(_PROBE_SECONDS)):
                    if time.monotonic() > latest:
                        break

    def _look(self, old: Bookmark | None) -> tuple[Bookmark, int]:
        """Gives the new bookmark, and the number of desks that it told."""
        listeners = self._listeners
        with self._reading() as work:
            new = Bookmark.read(work)
            changes = changes_between(work, old or new, new)
            pushes = [(listener, self._push_for(work, listener, changes)) for listener in listeners]
        pushes = [(listener, push) for listener, push in pushes if push != NOTHING]
        for listener, push in pushes:
            listener.tell(push)
        return new, len(pushes)

    def _push_for(self, work: Work, listener: Listener, changes: RecentChanges) -> Push:
        is_new, has_expired = listener.caller is None, work.wall_now > listener.certificate.valid_until
        if listener.caller is None or has_expired or changes.access_changed:
            try:
                listener.caller = self._admit(work, listener.certificate)
            except Refusal as refusal:
                self.remove(listener, refusal)
                return NOTHING
        return ANYTHING if is_new else changes.push_for(listener.caller)


class EmbeddedWatch:
    def __init__(self, announcer: Announcer, certificate: Certificate) -> None:
        self._announcer, self._woken = announcer, threading.Event()
        self._listener = Listener(certificate, self._woken.set)
        announcer.add(self._listener)

    def __iter__(self) -> Iterator[Push]:
        while True:
            self._woken.wait()
            self._woken.clear()
            has_ended, push = self._listener.has_ended, self._listener.take()
            if has_ended:
                return
            if push != NOTHING:
                yield push

    def close(self) -> None:
        self._announcer.remove(self._listener)
