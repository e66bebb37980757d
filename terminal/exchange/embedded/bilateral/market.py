"""Romania's bilateral contracts and Moldova's notified ones, as the exchange's shared code sees them."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime

from terminal.exchange.embedded.bilateral import register, schedules, sessions
from terminal.exchange.embedded.continuous.market import ContinuousMarket
from terminal.exchange.embedded.market import Market
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.position import Delivery, Timeframe
from terminal.market.rules import ScheduleRules


class BilateralMarket(ContinuousMarket):
    timeframe = Timeframe.FORWARD

    def trades(self, participant: ParticipantRow, day: date) -> Iterator[Delivery]:
        profile = self._work.profile
        for deal, side in register.delivering(self._work, participant, day):
            yield Delivery(
                side, deal.product.intervals(profile.day(day), profile.base_minutes), deal.quantity
            )

    def due(self) -> Iterable[datetime]:
        return [*super().due(), *(tender.session for tender in sessions.due(self._work))]

    def run_due(self) -> None:
        super().run_due()
        for tender in sessions.due(self._work):
            sessions.hold(self._work, tender)


class ScheduleMarket(Market):
    timeframe = Timeframe.FORWARD

    def __init__(self, work: Work, rules: ScheduleRules) -> None:
        self.id, self._work = rules.id, work

    def trades(self, participant: ParticipantRow, day: date) -> Iterator[Delivery]:
        """Until the day is final, what she notified counts: the other party may still match it."""
        profile, final = self._work.profile, schedules.is_final(self._work, day)
        calendar = profile.day(day)
        for schedule, side in schedules.of_party(self._work, participant, day):
            hourly = schedule.agreed if final else schedule.notified_by(side) or ()
            for hour, megawatts in zip(calendar.intervals(60), hourly, strict=False):
                yield Delivery(side, calendar.numbers(hour.start, hour.end, profile.base_minutes), megawatts)

    def trades_of_all(self, parties: Sequence[ParticipantRow], day: date) -> Iterable[tuple[int, Delivery]]:
        notifying = schedules.parties_that_notified(self._work, day)
        return super().trades_of_all([party for party in parties if party.id in notifying], day)

    def unmatched(self, participant: ParticipantRow, day: date) -> int:
        if schedules.is_final(self._work, day):
            return 0
        return sum(bool(found.differing) for found, _ in schedules.of_party(self._work, participant, day))
