"""Runs what has fallen due before a request is answered. A gate waits for requests that came before it."""

import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace
from datetime import UTC, datetime

from terminal.exchange.api.clock import Stop
from terminal.exchange.embedded import (
    simulations,
    upkeep,
)
from terminal.exchange.embedded.day_ahead import stops
from terminal.exchange.embedded.memory import LOOK_AHEAD
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage.database import CommitInDoubt


class GateRunner:
    def __init__(
        self,
        work: Callable[..., AbstractContextManager[Work]],
        wall_clock: Callable[[], datetime],
        *,
        is_live: bool,
    ) -> None:
        """`work` opens a transaction, as `EmbeddedExchange._work` does."""
        self._work, self._wall_clock, self._is_live = work, wall_clock, is_live
        self._waiting: list[datetime] = []
        self._lock = threading.Lock()

    @contextmanager
    def arriving(self) -> Iterator[datetime]:
        """Gives a request its time of arrival. No later gate runs until it has had its turn."""
        with self._lock:
            self._waiting.append(arrived := self._wall_clock())
        try:
            yield arrived
        finally:
            with self._lock:
                self._waiting.remove(arrived)

    def run_due(self, asked: type | None = None) -> None:
        """Runs all that is due, and the simulations whose work the `asked` request would show."""
        with self._lock:
            until = min(self._waiting, default=self._wall_clock())
        with self._work(write=False, at=until) as work:
            if self._is_quiet(work, asked) or not (self._is_due(work) or simulations.due(work, asked)):
                return
        from terminal.exchange.embedded.day_ahead import gates  # with the clearing, which is slow to load

        while True:
            with self._work(write=True, at=until) as work:
                if work.practice:
                    gates.pass_over_idle_days(work)
                # Asked again under the lock: another process may have run it meanwhile.
                if due := self._next_gate(work):
                    gates.run(work, due)
                else:
                    upkeep.catch_up(work)
                    for simulate in simulations.due(work, asked):
                        simulate(work)
                    return

    @contextmanager
    def work_after_gates(self, asked: type, *, write: bool, at: datetime | None = None) -> Iterator[Work]:
        """Nearly always nothing is due, and the transaction that finds this out is the one that is given."""
        with self._work(write=write, at=at, keeps_facts=True) as work:
            if self._is_quiet(work, asked):
                yield work
                return
        try:
            self.run_due(asked)
        except CommitInDoubt:  # about a gate, not about her request
            self.run_due(asked)
        with self._work(write=write, at=at, keeps_facts=True) as work:
            yield work

    def _is_quiet(self, work: Work, asked: type | None) -> bool:
        """Whether nothing is due, or about to be. That finding is remembered for a moment."""
        assert work.facts is not None
        if work.now > work.facts.get("quiet until", datetime.min.replace(tzinfo=UTC)):
            ahead = work if work.practice else replace(work, now=work.now + LOOK_AHEAD)
            if self._is_due(ahead):
                return False
            work.facts["quiet until"] = ahead.now
        return not work.remembered(("simulations", asked), lambda: simulations.due(work, asked))

    def _is_due(self, work: Work) -> bool:
        return bool(self._next_gate(work) or upkeep.due(work))

    def _next_gate(self, work: Work) -> Stop | None:
        return None if self._is_live else stops.next_due(work)
