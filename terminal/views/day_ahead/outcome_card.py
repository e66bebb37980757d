"""A day's result at a glance: energy, money and the achieved price, over her fills against the price."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedLayout

from terminal.desk.reports.outcome import DayOutcome
from terminal.desk.reports.wording import energy_text, money_text, price_text
from terminal.market.amounts import grouped
from terminal.market.offer import Side
from terminal.models.workspace import Workspace
from terminal.text import readable, tr
from terminal.views.widgets.basics import column, label, panel, spaced
from terminal.views.widgets.cards import Card, HeadlineFigures, KeyFigure
from terminal.views.widgets.chart import Chart, Series, clock_ticks, price_line, side_bars
from terminal.views.widgets.marks import Pill


class OutcomeCard(Card):
    def __init__(self, workspace: Workspace, title: str) -> None:
        super().__init__(title)
        self._workspace = workspace
        self.figures, self.chart, self._basis = HeadlineFigures(), Chart(), Pill()
        self._hint = label(tr("Loading…"), "quiet", wrap=True)
        self._hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._faces = QStackedLayout()
        self._faces.addWidget(self._hint)
        self._faces.addWidget(panel(spaced(column(self.figures, self.chart), 0)))
        self.head.addWidget(self._basis)
        self.head.addStretch()
        self.body.addLayout(self._faces, 1)

    def show_hint(self, text: str) -> None:
        self._basis.say("")
        self._hint.setText(text)
        self.figures.show_figures([])
        self._faces.setCurrentIndex(0)

    def show_outcome(
        self, outcome: DayOutcome, more: Sequence[KeyFigure] = (), beside: Sequence[Series] = ()
    ) -> None:
        profile, info = self._workspace.profile, self._workspace.info
        if info.live:
            basis = tr("estimated, at the prices of {source}", source=outcome.source)
            self._basis.say(basis if outcome.sides else tr("Prices: {source}", source=outcome.source))
        else:
            self._basis.say(tr("simulated") if info.practice else "")
        self.figures.show_figures([*_figures(outcome, profile.currency), *more])
        minutes = profile.base_minutes
        bars = [side_bars(_verb(one.side), one.megawatts, minutes, one.side) for one in outcome.sides]
        bars[1:] = (replace(bought, below=True) for bought in bars[1:])
        price = price_line(tr("Price"), outcome.prices, minutes, profile.currency)
        self._faces.setCurrentIndex(1)
        self.chart.plot("", [*bars, *beside, price], clock_ticks(profile.day(outcome.day).intervals(60)))


def _verb(side: Side) -> str:
    return tr("Sold") if side is Side.SELL else tr("Bought")


def _figures(outcome: DayOutcome, currency: str) -> list[KeyFigure]:
    base, untaxed = tr("base {price}", price=grouped(outcome.base_price)), tr("before fees and VAT")
    match outcome.sides:
        case [one]:
            return [
                KeyFigure(_verb(one.side), energy_text(one.energy), tr("in the auction")),
                KeyFigure(
                    tr("Income") if one.side is Side.SELL else tr("Cost"),
                    money_text(one.value, currency),
                    untaxed,
                ),
                KeyFigure(
                    tr("Achieved price"), readable(grouped(one.achieved_price)), f"{base} {currency}/MWh"
                ),
            ]
        case [_, _]:
            achieved = (
                tr("at {price}", price=price_text(one.achieved_price, currency)) for one in outcome.sides
            )
            return [
                *(
                    KeyFigure(_verb(one.side), energy_text(one.energy), next(achieved))
                    for one in outcome.sides
                ),
                KeyFigure(
                    tr("Sales less purchases"), money_text(outcome.net_value, currency), f"{untaxed}; {base}"
                ),
            ]
    return [
        KeyFigure(tr("Traded"), tr("Nothing"), tr("in the auction")),
        KeyFigure(tr("Base price"), readable(grouped(outcome.base_price)), f"{currency}/MWh"),
    ]
