"""What she traded for today or for tomorrow, in the auction and elsewhere."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from terminal.desk.desk import Desk
from terminal.desk.reports.outcome import DayOutcome, outcome_of
from terminal.desk.reports.wording import capitalised, energy_text, long_day
from terminal.exchange.api.live import ListOutsideTrades
from terminal.exchange.api.position import GetPosition
from terminal.market.amounts import hours
from terminal.market.calendar import ONE_DAY
from terminal.market.position import Timeframe
from terminal.market.schedules import total
from terminal.models.tints import Ink
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.day_ahead.confirmations import Confirmations
from terminal.views.day_ahead.outcome_card import OutcomeCard
from terminal.views.widgets.basics import link
from terminal.views.widgets.cards import KeyFigure
from terminal.views.widgets.chart import over_day
from terminal.views.widgets.switch import Switch


@dataclass(frozen=True, slots=True)
class TradedDay:
    outcome: DayOutcome
    elsewhere: Sequence[Decimal]  # MW sold less bought, intraday and in contracts


def traded_days(desk: Desk, today: date) -> list[TradedDay]:
    """Today and tomorrow, as far as they have prices."""
    outcomes = filter(None, (outcome_of(desk, day) for day in (today, today + ONE_DAY)))
    return [TradedDay(outcome, _elsewhere(desk, outcome.day)) for outcome in outcomes]


def _elsewhere(desk: Desk, day: date) -> Sequence[Decimal]:
    """The whole position is slow to load, and on the live desk most days have no such trades."""
    if desk.is_live and not desk.call(ListOutsideTrades(day, day)):
        return ()
    others = (market for market in desk.call(GetPosition(day)) if market.timeframe is not Timeframe.DAY_AHEAD)
    return total(desk.profile.base_count(day), [(1, market.net_sales) for market in others])


class TradesCard(OutcomeCard):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, tr("Your trades"))
        self._days: Sequence[TradedDay] = ()
        self._index, self._month = -1, list[KeyFigure]()
        self._details = link(tr("Every trade"), lambda: workspace.screen_wanted.emit(Confirmations, self.day))
        self._switch = Switch({0: capitalised(tr("today")), -1: capitalised(tr("tomorrow"))}, self._choose)
        for part in (self._details, self._switch):
            self.head.addWidget(part)
            part.hide()
        self.title.setMinimumHeight(self._switch.sizeHint().height())

    @property
    def day(self) -> date | None:
        return self._days[self._index].outcome.day if self._days else None

    def show_days(self, days: Sequence[TradedDay]) -> None:
        """A day that is new to it comes to the front."""
        is_same = [one.outcome.day for one in days] == [one.outcome.day for one in self._days]
        self._days = days
        self._choose(self._index if is_same else -1)

    def show_month(self, figures: list[KeyFigure]) -> None:
        self._month = figures
        self._choose(self._index)

    def _choose(self, index: int) -> None:
        self._index, workspace = index, self._workspace
        self._switch.mark(index)
        self._switch.setVisible(len(self._days) > 1)
        self._details.setVisible(bool(self._days and self._days[index].outcome.sides))
        if not self._days:
            self.set_title(tr("Your trades"))
            self.show_hint(_until_results(workspace))
            return
        traded, minutes = self._days[index], workspace.profile.base_minutes
        self.set_title(tr("Traded for {day}", day=long_day(traded.outcome.day, workspace.today)))
        more, beside = list(self._month), []
        if any(traded.elsewhere):
            name = tr("Net sold in other markets")
            energy = energy_text(sum(traded.elsewhere) * hours(minutes))
            more.insert(0, KeyFigure(name, energy, tr("intraday and contracts")))
            line = over_day(name, traded.elsewhere, minutes, ink=Ink.ACCENT, unit="MW")
            beside.append(replace(line, dashed=True))
        self.show_outcome(traded.outcome, more, beside)


def _until_results(workspace: Workspace) -> str:
    if workspace.info.live:
        return tr("Once the prices are published, your estimated results show here.")
    if workspace.moves_the_clock:
        return tr(
            "The main button above leads through a practice day: make an offer, submit it, and skip to the "
            "results. Your trades then show here."
        )
    return tr("After the auction, your trades show here against the day's prices.")
