"""Does what the passing of time calls for, while nobody asks the exchange for anything."""

import logging
import threading
import time
from collections.abc import Callable

_BEAT_SECONDS = 1.0


class Timekeeper:
    """Once it is started, it does each of its chores every second, on a thread of its own."""

    def __init__(self, *chores: Callable[[], None]) -> None:
        self.chores = list(chores)
        self._stopped, self._lock = threading.Event(), threading.Lock()
        self._thread: threading.Thread | None = None

    def start(self) -> None:
        with self._lock:
            if self._thread is None:
                self._thread = threading.Thread(target=self._run, name="timekeeper", daemon=True)
                self._thread.start()

    def stop(self) -> None:
        self._stopped.set()
        with self._lock:
            if self._thread:
                self._thread.join()

    def _run(self) -> None:
        """A chore that failed was rolled back whole, and is tried again. Its failure is logged once."""
        failing, busy = set[object](), 0.0
        while not self._stopped.wait(max(_BEAT_SECONDS - busy, _BEAT_SECONDS / 2)):
            start = time.monotonic()
            for chore in self.chores:
                try:
                    chore()
                    failing.discard(chore)
                except Exception:
                    if chore not in failing:
                        logging.getLogger(__name__).exception("What was due could not be done")
                    failing.add(chore)
            busy = time.monotonic() - start
