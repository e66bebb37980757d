"""How far tomorrow's bidding has come, and the one thing to do next."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from enum import Enum, auto

from terminal.desk.today.bidding import Bidding, SizedOffer
from terminal.market.profile import MarketProfile
from terminal.market.timetable import Milestone
from terminal.text import tr, trn


class StageState(Enum):
    DONE = auto()
    UNDER_WAY = auto()
    WRONG = auto()
    TO_COME = auto()


@dataclass(frozen=True, slots=True)
class Stage:
    name: str
    detail: str
    state: StageState


class Task(Enum):
    """Of two offers' tasks, the one that is listed first here comes first."""

    BEGIN = auto()
    MEND = auto()
    SEND = auto()  # submit or, on the live desk, export
    APPROVE = auto()
    TICK = auto()
    AWAIT_APPROVAL = auto()
    AWAIT_RESULTS = auto()
    BRING_PRICES = auto()
    SEE_RESULTS = auto()
    GO_ON = auto()


@dataclass(frozen=True, slots=True)
class Progress:
    bidding: Bidding
    profile: MarketProfile
    live: bool
    has_results: bool
    warnings: int = 0

    def next_task(
        self, user: str, *, results_seen: bool, moves_the_clock: bool
    ) -> tuple[Task, SizedOffer | None]:
        """Tomorrow's gate comes before any later day's, and an open gate before any results.

        A later gate cannot be missed while she moves the clock herself, so it waits for tomorrow's results.
        """
        bidding = self.bidding
        if bidding.is_open and not bidding.tomorrows:
            return Task.BEGIN, None
        days = sorted({offer.key.day for offer in bidding.offers})
        for day in [bidding.day] if moves_the_clock and not self.has_results else days:
            tasks = ((_task_for(o, user), o) for o in bidding.offers if o.key.day == day)
            if found := [(task, offer) for task, offer in tasks if task]:
                return min(found, key=lambda one: one[0].value)
        if self.has_results:
            return Task.GO_ON if results_seen or not bidding.tomorrows else Task.SEE_RESULTS, None
        is_overdue = self.live and bidding.now >= bidding.timetable.times[Milestone.RESULTS]
        return Task.BRING_PRICES if is_overdue else Task.AWAIT_RESULTS, None

    def stages(self) -> list[Stage]:
        offers = self.bidding.tomorrows
        sent = sum(
            bool(offer.held.standing and not (offer.held.draft or offer.held.pending)) for offer in offers
        )
        count = trn("{count} offer", "{count} offers", len(offers)) if offers else tr("none yet")
        waiting = StageState.UNDER_WAY if self.bidding.is_open else StageState.TO_COME
        return [
            Stage(tr("Bids entered"), count, StageState.DONE if offers else waiting),
            self._checked(offers),
            _counted(tr("Offers exported") if self.live else tr("Offers submitted"), sent, len(offers)),
            self._uploaded(offers) if self.live else self._gate(),
            self._results(),
        ]

    def _checked(self, offers: Sequence[SizedOffer]) -> Stage:
        name = tr("Checked")
        if faults := sum(len(offer.faults) for offer in offers):
            return Stage(name, trn("{count} fault", "{count} faults", faults), StageState.WRONG)
        if self.warnings:
            detail = trn("no faults, {count} warning", "no faults, {count} warnings", self.warnings)
            return Stage(name, detail, StageState.DONE)
        if offers:
            return Stage(name, tr("no faults"), StageState.DONE)
        return Stage(name, tr("as you type"), StageState.TO_COME)

    def _uploaded(self, offers: Sequence[SizedOffer]) -> Stage:
        name = tr("Uploaded on the portal")
        exported = [offer for offer in offers if offer.held.standing and not offer.held.draft]
        if not exported:
            return Stage(name, tr("by {time}", time=self._time(Milestone.CLOSE)), StageState.TO_COME)
        return _counted(name, sum(not offer.is_unticked for offer in exported), len(offers))

    def _gate(self) -> Stage:
        state = StageState.TO_COME if self.bidding.is_open else StageState.DONE
        return Stage(tr("Gate closure"), tr("at {time}", time=self._time(Milestone.CLOSE)), state)

    def _results(self) -> Stage:
        name, time = tr("Results"), self._time(Milestone.RESULTS)
        if self.has_results:
            return Stage(name, tr("estimated") if self.live else tr("at {time}", time=time), StageState.DONE)
        detail = tr("about {time}", time=time) if self.live else tr("at {time}", time=time)
        return Stage(name, detail, StageState.TO_COME if self.bidding.is_open else StageState.UNDER_WAY)

    def _time(self, milestone: Milestone) -> str:
        return clock_time(self.bidding.timetable.times[milestone], self.profile)


def clock_time(moment: datetime, profile: MarketProfile) -> str:
    return f"{moment.astimezone(profile.clock):%H:%M}"


def _counted(name: str, done: int, total: int) -> Stage:
    if not total:
        return Stage(name, tr("none yet"), StageState.TO_COME)
    state = StageState.DONE if done == total else StageState.UNDER_WAY
    return Stage(name, tr("{done} of {total}", done=done, total=total), state)


def _task_for(offer: SizedOffer, user: str) -> Task | None:
    held = offer.held
    if offer.is_open and held.draft:
        return Task.MEND if offer.faults or not offer.energy else Task.SEND
    if offer.is_open and held.off_scale:
        return Task.MEND
    if offer.is_open and held.pending:
        return Task.AWAIT_APPROVAL if held.pending.user == user else Task.APPROVE
    return Task.TICK if offer.is_unticked else None
