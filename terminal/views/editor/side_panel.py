"""Beside the grid: the selected interval's curve, the day's profile, and what the draft would trade."""

from decimal import Decimal
from itertools import accumulate

from PySide6.QtCore import QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QTabWidget, QWidget

from terminal.desk.offers.what_if import WhatIf, what_if
from terminal.desk.prices.order_books import ImpactOnDay, PriceImpacts
from terminal.errors import UserError
from terminal.feeds.origins import OPCOM_ZONE
from terminal.market.amounts import exact, grouped, mean
from terminal.market.offer import Offer
from terminal.market.problems import Rule
from terminal.market.published_book import QUARTER
from terminal.market.terms import megawatts
from terminal.models.editing import Editing
from terminal.text import tr
from terminal.views.day_ahead.reasons import Explained, reason_columns
from terminal.views.widgets.basics import button, column, label
from terminal.views.widgets.chart import Chart, Series, clock_ticks, over_day
from terminal.views.widgets.form import show_table
from terminal.views.widgets.table import Table

_REDRAW_MS = 80
_CLEAR_AFTER_MS = 500
# The simulated market can take a draft that this exchange would refuse for these reasons alone.
_NO_HINDRANCE = {Rule.GUARANTEE, Rule.VOLUME_LIMIT, Rule.NOT_ENTITLED}


class _Follower(QWidget):
    """Redraws a little after the last edit, and only while it is in sight."""

    def __init__(self, editing: Editing, delay_ms: int) -> None:
        super().__init__()
        self.editing = editing
        self._timer = QTimer(self, singleShot=True, interval=delay_ms)
        self._timer.timeout.connect(self.redraw)
        editing.changed.connect(self.schedule)

    def redraw(self) -> None:
        raise NotImplementedError

    def schedule(self) -> None:
        if self.isVisible():
            self._timer.start()

    def showEvent(self, event: QShowEvent) -> None:
        self.schedule()

    def has_sound_bids(self) -> bool:
        offer, findings = self.editing.assessment.offer, self.editing.assessment.findings
        return bool(offer.steps or offer.blocks) and all(f.problem.rule in _NO_HINDRANCE for f in findings)

    def clock_ticks(self) -> list[tuple[float, str]]:
        return clock_ticks(self.editing.terms.profile.day(self.editing.key.day).intervals(60), every=6)


class Shapes(_Follower):
    def __init__(self, editing: Editing) -> None:
        super().__init__(editing, _REDRAW_MS)
        self.interval: int | None = None
        self.curve, self.profile = Chart(), Chart()
        self.setLayout(column(self.curve, self.profile))

    def redraw(self) -> None:
        offer, terms = self.editing.assessment.offer, self.editing.terms
        steps = [step for step in offer.steps if step.interval == self.interval]
        curve = Series("", [0, *accumulate(step.quantity for step in steps)], [step.price for step in steps])
        title = tr("Interval {interval}: price against cumulative MW", interval=self.interval)
        self.curve.plot(title if self.interval else tr("Select an interval to see its curve."), [curve])
        profile = over_day("", megawatts(offer, terms), offer.minutes, filled=True)
        self.profile.plot(tr("The day in MW, blocks included"), [profile], self.clock_ticks())


class WhatIfPanel(_Follower):
    def __init__(self, editing: Editing) -> None:
        super().__init__(editing, _CLEAR_AFTER_MS)
        self.outcome: tuple[Offer, WhatIf] | None = None
        self.summary = label(wrap=True)
        self._prices, self._fills = Chart(), Chart()
        self._why = button(tr("Why?"), self._explain)
        self.setLayout(column(self.summary, self._prices, self._fills, self._why))
        self._running = False
        self._clear(tr("Clearing among simulated participants…"))

    def redraw(self) -> None:
        editing, offer, terms = self.editing, self.editing.assessment.offer, self.editing.terms
        if not self.has_sound_bids():
            self._clear(
                tr("Enter bids without faults to see how they would clear among simulated participants.")
            )
        elif not self._running and (self.outcome is None or self.outcome[0] != offer):
            self._running = True
            editing.workspace.chores.run(self, lambda: (offer, what_if(offer, terms)), self._show, self._fail)

    def _fail(self, cause: object) -> None:
        self._running = False
        self._clear(str(cause))

    def _clear(self, text: str) -> None:
        self.outcome = None
        self.summary.setText(text)
        self._why.setEnabled(False)
        for chart in (self._prices, self._fills):
            chart.plot("", [])

    def _show(self, outcome: tuple[Offer, WhatIf]) -> None:
        self._running, self.outcome = False, outcome
        found, profile = outcome[1], self.editing.terms.profile
        effects = [price - without for price, without in zip(found.prices, found.prices_without, strict=True)]
        text = tr(
            "Simulated: {energy} MWh trade, for {value} {currency}. You move the price by {mean} on average, "
            "and by {most} at most.",
            energy=exact(found.energy),
            value=grouped(found.value),
            currency=profile.currency,
            mean=grouped(mean(effects)),
            most=grouped(max(effects, key=Decimal.copy_abs)),
        )
        self.summary.setText(text)
        minutes, ticks = profile.base_minutes, self.clock_ticks()
        prices = [
            over_day(tr("With the draft"), found.prices, minutes),
            over_day(tr("Without it"), found.prices_without, minutes),
        ]
        self._prices.plot(tr("Price ({currency}/MWh)", currency=profile.currency), prices, ticks)
        self._fills.plot(tr("Filled MW"), [over_day("", found.filled, minutes, filled=True)], ticks)
        self._why.setEnabled(True)
        self.schedule()  # she may have typed on meanwhile

    def _explain(self) -> None:
        if self.outcome:
            offer, found = self.outcome
            table: Table[Explained] = Table()
            table.fill(
                reason_columns(self.editing.workspace.columns), [(offer, reason) for reason in found.reasons]
            )
            show_table(self, tr("What if: simulated results"), table)


class RealBookPanel(_Follower):
    """How far the draft could have moved the prices of OPCOM's published order book."""

    def __init__(self, editing: Editing) -> None:
        super().__init__(editing, _CLEAR_AFTER_MS)
        self.outcome: ImpactOnDay | None = None
        self.summary = label(tr("Working it out…"), wrap=True)
        self._prices, self._moves = Chart(), Chart()
        self.setLayout(column(self.summary, self._prices, self._moves))
        self._impacts, self._running, self._outdated = PriceImpacts(), False, False
        editing.workspace.prices_changed.connect(self.schedule)
        editing.workspace.changed.connect(self.schedule)

    def redraw(self) -> None:
        workspace, offer, terms = self.editing.workspace, self.editing.assessment.offer, self.editing.terms
        self._outdated = self._running
        if not self.has_sound_bids():
            self._clear(tr("Enter bids without faults to see how far they could move a real price."))
        elif not self._running:
            self._running = True
            workspace.chores.run(
                self, lambda: self._impacts.nearest(workspace.desk, offer, terms), self._take, self._take
            )

    def _take(self, found: ImpactOnDay | UserError) -> None:
        self._running = False
        if self._outdated:  # she has typed on
            self.redraw()
        elif isinstance(found, UserError):
            self._clear(str(found))
        elif found is not self.outcome:
            self._show(found)

    def _clear(self, text: str) -> None:
        self.outcome = None
        self.summary.setText(text)
        for chart in (self._prices, self._moves):
            chart.plot("", [])

    def _show(self, found: ImpactOnDay) -> None:
        self.outcome, impact, profile = found, found.impact, self.editing.terms.profile
        text = tr(
            "Estimate on OPCOM's order book for {day}: you move the price by {mean} {currency}/MWh "
            "on average, and by {most} in the interval that moves most.",
            day=found.day,
            currency=profile.currency,
            mean=grouped(mean(impact.moves)),
            most=grouped(found.largest_move),
        )
        self.summary.setText(" ".join(str(part) for part in (text, impact.caveat, found.remark) if part))
        ticks = clock_ticks(profile.day(found.day).intervals(60), every=6)
        prices = [
            over_day(tr("With the draft"), impact.with_offers, QUARTER),
            over_day(tr("Without it"), impact.without, QUARTER),
        ]
        self._prices.plot(tr("Price ({currency}/MWh)", currency=profile.currency), prices, ticks)
        self._moves.plot(tr("Price move, at most"), [over_day("", impact.moves, QUARTER, filled=True)], ticks)


class SidePanel(QTabWidget):
    def __init__(self, editing: Editing) -> None:
        super().__init__()
        self.shapes, self.what_if = Shapes(editing), WhatIfPanel(editing)
        self.addTab(self.shapes, tr("Curve and profile"))
        if editing.workspace.info.live and editing.workspace.profile.zone == OPCOM_ZONE:
            self.real_book, both = RealBookPanel(editing), QTabWidget(documentMode=True)
            both.addTab(self.real_book, tr("OPCOM's order book"))
            both.addTab(self.what_if, tr("Simulated market"))
            self.addTab(both, tr("What if"))
        else:
            self.addTab(self.what_if, tr("What if"))
