"""The embedded exchange: every request is admitted, permitted and handled within one transaction."""

import secrets
import threading
from collections.abc import Callable, Collection, Iterator, Sequence
from concurrent.futures import Future
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from sqlalchemy import select

from terminal.auth.certificates import Certificate, Role, read_certificate
from terminal.auth.keys import KeyPair, Purpose, is_signed_by
from terminal.errors import UserError
from terminal.exchange.api.clock import RunClock
from terminal.exchange.api.continuous.orders import GetBoard
from terminal.exchange.api.interface import (
    OPERATORS,
    TSO,
    Answer,
    Command,
    ExchangeInfo,
    OutcomeUnknown,
    Refusal,
    Request,
)
from terminal.exchange.api.trail import Category, Severity
from terminal.exchange.api.values import check_values
from terminal.exchange.embedded import (
    access,
    clock,
)
from terminal.exchange.embedded.announcer import Announcer, EmbeddedWatch
from terminal.exchange.embedded.command_queue import CommandQueue, QueuedCommand
from terminal.exchange.embedded.commands import StoredAnswers
from terminal.exchange.embedded.folder import profile_in, store_in
from terminal.exchange.embedded.gate_runner import GateRunner
from terminal.exchange.embedded.handlers import Handler, handler_of
from terminal.exchange.embedded.market import Market
from terminal.exchange.embedded.markets import open_markets
from terminal.exchange.embedded.memory import Memory
from terminal.exchange.embedded.overrides import require_fitting_profile
from terminal.exchange.embedded.technical_log import log
from terminal.exchange.embedded.timekeeper import Timekeeper
from terminal.exchange.embedded.work import SYSTEM, Caller, Work
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.database import CommitInDoubt, Database, StorageError
from terminal.exchange.storage.transaction import transacting
from terminal.text import msg
from terminal.xml.condensed_offer import CondensedOffer

_CHALLENGE_LIFE = timedelta(minutes=2)


class EmbeddedExchange:
    def __init__(self, folder: Path, wall_clock: Callable[[], datetime]) -> None:
        self.wall_clock = wall_clock
        self.authority: KeyPair | None = None  # without it there are no receipts and no new certificates
        self.company: str | None = None  # the EIC of another of the owner's companies, for which she acts
        self._challenges: dict[bytes, tuple[Certificate, datetime]] = {}
        self._lock = threading.Lock()
        self._memory, self._commands = Memory(), CommandQueue(self._carry_out)
        self._database = Database(store_in(folder))
        self.announcer = Announcer(self._database, lambda: self._work(write=False), self._admit)
        self.timekeeper = Timekeeper(self._keep_time)
        try:
            with self._database.transaction(write=False) as db:
                row = db.execute(select(t.exchange)).one()
                profile = profile_in(folder, row.market, live=row.live)
                require_fitting_profile(db, profile)
            self._info = ExchangeInfo(row.name, row.clock is not None, profile, row.authority, row.live)
            self._gates = GateRunner(self._work, wall_clock, is_live=row.live)
            self._handler_of, self._open_markets = _live_parts() if row.live else (handler_of, open_markets)
            if row.clock_speed:
                self.timekeeper.start()
        except BaseException:
            self.close()
            raise

    @property
    def info(self) -> ExchangeInfo:
        return self._info

    def close(self) -> None:
        self.timekeeper.stop()
        self._commands.wait_until_empty()
        self.announcer.close()
        self._database.close()

    def challenge(self, certificate: bytes) -> bytes:
        presented = read_certificate(certificate)
        with self._logging_refused_sign_ins(), self._work(write=False) as work:
            access.admit(work, presented)
        challenge, now = secrets.token_bytes(32), self.wall_clock()
        with self._lock:
            self._challenges = {key: entry for key, entry in self._challenges.items() if entry[1] > now}
            self._challenges[challenge] = presented, now + _CHALLENGE_LIFE
        return challenge

    def sign_in(self, challenge: bytes, signature: bytes) -> "EmbeddedSession":
        with self._lock:
            pending = self._challenges.pop(challenge, None)
        with self._logging_refused_sign_ins():
            if pending is None or pending[1] < self.wall_clock():
                raise Refusal(msg("The sign-in took too long, or was used already. Sign in again."))
            certificate = pending[0]
            if not is_signed_by(certificate, Purpose.SIGN_IN, challenge, signature):
                raise Refusal(
                    msg("The key does not belong to the certificate of {holder}.", holder=certificate.holder)
                )
            with self._work(write=True, keeps_facts=True) as work:
                access.welcome(replace(work, caller=access.admit(work, certificate)))
        return EmbeddedSession(self, certificate)

    def handle(self, certificate: Certificate, request: Request[Answer], arrived: datetime) -> Answer:
        """A command is judged at the time when it `arrived`, however long it then had to wait its turn."""
        if isinstance(request, Command):
            answer: Answer = self.submit(certificate, request, arrived).result()
            return answer
        check_values(request)
        with self._gates.work_after_gates(type(request), write=False) as work:
            return self._answer(replace(work, caller=self._admit(work, certificate)), request)

    def submit(self, certificate: Certificate, command: Command[Answer], arrived: datetime) -> Future[Answer]:
        """It waits for nothing. The answer comes once the command is durable."""
        check_values(command)
        if isinstance(command, RunClock):
            self.timekeeper.start()
        self._commands.add(queued := QueuedCommand(certificate, command, arrived))
        return queued.answer

    def glance(self, request: Request[Answer], company: str | None = None) -> Answer:
        """Reads a live desk with no key, so that reminders also come while the terminal is locked."""
        assert self._info.live
        assert not isinstance(request, Command)
        with self._work(write=False) as work:
            participant = None if company is None else work.subject(company).id
            return self._answer(replace(work, caller=Caller(SYSTEM.user, Role.TRADER, participant)), request)

    def _admit(self, work: Work, certificate: Certificate) -> Caller:
        caller = access.admit(work, certificate)
        if self.company is None:
            return caller
        if caller.role is not Role.TRADER or not replace(work, caller=caller).runs_the_exchange():
            raise Refusal(msg("Only the owner of this exchange can act for another company."))
        return replace(caller, participant_id=work.subject(self.company).id, is_owner=True)

    def _answer(self, work: Work, request: Request[Answer]) -> Answer:
        handler = self._handler_of(type(request))
        if handler is None:
            raise Refusal(msg("Only the live desk can do this."))
        _require_role(work, request)
        answer: Answer = handler(work, request)
        return answer

    def _carry_out(self, batch: Sequence[QueuedCommand]) -> Sequence[object]:
        try:
            outcomes = self._commit(batch)
        except CommitInDoubt as doubt:
            try:
                outcomes = self._commit(batch)  # it finds the first try's answers if they were committed
            except UserError:
                raise OutcomeUnknown(doubt.message) from doubt
            outcomes = [OutcomeUnknown(doubt.message) if isinstance(x, UserError) else x for x in outcomes]
        if not (batch[0].is_order_flow or self._is_own_business(batch[0])):
            with suppress(StorageError):  # the command did take effect; the next request meets the trouble
                self.run_due_gates()
        return outcomes

    def _commit(self, batch: Sequence[QueuedCommand]) -> list[object]:
        latest = max(queued.arrived for queued in batch)
        with self._gates.work_after_gates(type(batch[0].command), write=True, at=latest) as work:
            answers = StoredAnswers(work, [(queued.certificate.serial, queued.command) for queued in batch])
            outcomes = [self._outcome(work, queued, answers) for queued in batch]
            company = None
            if self._is_own_business(batch[0]) and work.transaction.new_edition:
                company = self._admit(work, batch[0].certificate).participant_id
        if company and work.facts:  # or every other desk's next order would look its rights up again
            self._memory.carry_facts(work.facts, work.transaction.counters.edition, company)
        return outcomes

    def _is_own_business(self, queued: QueuedCommand) -> bool:
        return queued.is_own_business and not self._info.live

    def _outcome(self, shared: Work, queued: QueuedCommand, answers: StoredAnswers) -> object:
        """Its answer, or else its refusal, which leaves the rest of the transaction as it was."""
        command, transaction = queued.command, shared.transaction
        work = replace(shared, now=transaction.clock or queued.arrived, wall_now=queued.arrived)
        try:
            caller = self._admit(work, queued.certificate)
        except Refusal as refusal:
            return refusal
        work = replace(work, caller=caller, facts=work.facts if queued.is_order_flow else None)
        try:
            with transaction.attempt():
                answer = answers.answer_once(work, command, lambda: self._answer(work, command))
        except StorageError:
            raise
        except UserError as refusal:
            log(work, Severity.WARNING, Category.REQUESTS, refusal.message)
            return refusal
        transaction.new_edition |= not queued.is_order_flow
        return answer

    def arriving(self) -> AbstractContextManager[datetime]:
        return self._gates.arriving()

    @contextmanager
    def keeping_condensed(self, document: bytes, condensed: CondensedOffer | None) -> Iterator[None]:
        """While this lasts, that offer file is not read again, unless it is at fault."""
        if condensed:
            self._memory.condensed[document] = condensed
        try:
            yield
        finally:
            self._memory.condensed.pop(document, None)

    def run_due_gates(self, asked: type | None = None) -> None:
        self._gates.run_due(asked)

    def _keep_time(self) -> None:
        """While a practice clock runs, the simulated traders act as if someone watched the book."""
        with self._work(write=False) as work:
            is_running = clock.is_running(work)
        if is_running:
            with self._work(write=True) as work:
                clock.tick(work)
        self.run_due_gates(GetBoard if is_running else None)

    def note_connected(self, present: Collection[str], gone: Collection[str], lasting: timedelta) -> None:
        """By their certificates' serials. It is stored, since the console may be in another process."""
        with self._work(write=True, keeps_facts=True) as work:
            access.note_connected(work, gone, None)
            access.note_connected(work, present, work.wall_now + lasting)

    @contextmanager
    def _work(self, *, write: bool, at: datetime | None = None, keeps_facts: bool = False) -> Iterator[Work]:
        """A writer that `keeps_facts` must set `new_edition` itself if it changes any of them."""
        with transacting(self._database.transaction(write=write), write=write) as transaction:
            info, wall_now = self._info, at or self.wall_clock()
            transaction.new_edition = write and not keeps_facts
            yield Work(
                transaction,
                info.profile,
                info.practice,
                transaction.clock or wall_now,
                wall_now,
                SYSTEM,
                self._open_markets,
                self.authority,
                self._memory,
                None if transaction.new_edition else self._memory.facts(transaction.counters.edition),
            )

    @contextmanager
    def _logging_refused_sign_ins(self) -> Iterator[None]:
        """A refusal rolls its own transaction back, so its log entry needs another."""
        try:
            yield
        except StorageError:
            raise
        except UserError as refusal:
            with self._work(write=True, keeps_facts=True) as work:
                log(work, Severity.WARNING, Category.ACCESS, refusal.message)
            raise


@dataclass(frozen=True, slots=True)
class EmbeddedSession:
    exchange: EmbeddedExchange
    certificate: Certificate

    def call(self, request: Request[Answer], arrived: datetime | None = None) -> Answer:
        with nullcontext(arrived) if arrived else self.exchange.arriving() as moment:
            return self.exchange.handle(self.certificate, request, moment)

    def submit(self, command: Command[Answer], arrived: datetime) -> Future[Answer]:
        return self.exchange.submit(self.certificate, command, arrived)

    def watch(self) -> EmbeddedWatch:
        self.exchange.timekeeper.start()  # she asks for nothing now, and the gates must still run
        return EmbeddedWatch(self.exchange.announcer, self.certificate)


def _live_parts() -> tuple[Callable[[type[Request[Any]]], Handler | None], Callable[[Work], list[Market]]]:
    """Only a live desk loads them."""
    from terminal.exchange.embedded.live.market import open_live_markets
    from terminal.exchange.embedded.live.requests import live_handler

    return live_handler, open_live_markets


def _require_role(work: Work, request: Request[Any]) -> None:
    if work.caller.role not in request.roles:
        if request.roles == OPERATORS:
            raise Refusal(msg("Only the operator can do this. Sign in with an operator's certificate."))
        if request.roles == TSO:
            raise Refusal(msg("Only the TSO can do this. Sign in with the TSO's certificate."))
        raise Refusal(
            msg("A certificate with the role “{role}” cannot do this.", role=work.caller.role.label)
        )
