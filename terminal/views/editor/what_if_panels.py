"""What the draft would do to a market: among the simulated participants, and on a real order book."""

from decimal import Decimal

from terminal.analysis.price_impact import CAVEAT
from terminal.desk.offers.what_if import WhatIf, what_if
from terminal.desk.prices.order_books import ImpactOnDay, PriceImpacts
from terminal.errors import UserError
from terminal.market.amounts import exact, grouped, mean
from terminal.market.offer import Offer
from terminal.market.published_book import QUARTER
from terminal.models.editing import Editing
from terminal.text import tr
from terminal.views.day_ahead.reasons import show_reasons
from terminal.views.editor.draft_panel import DraftPanel
from terminal.views.widgets.basics import button, column, label, spaced
from terminal.views.widgets.chart import Chart, clock_ticks, over_day, side_bars

_CLEAR_AFTER_MS = 500


class WhatIfPanel(DraftPanel):
    def __init__(self, editing: Editing) -> None:
        super().__init__(editing, _CLEAR_AFTER_MS)
        self.outcome: tuple[Offer, WhatIf] | None = None
        self.summary = label(wrap=True)
        self._prices, self._fills = Chart(), Chart()
        self._why = button(tr("Why?"), self._explain)
        self.setLayout(spaced(column(self.summary, self._prices, self._fills, self._why), 6))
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
        self._fills.plot(tr("Filled MW"), [side_bars("", found.filled, minutes, outcome[0].side)], ticks)
        self._why.setEnabled(True)
        self.schedule()  # she may have typed on meanwhile

    def _explain(self) -> None:
        if self.outcome:
            offer, found = self.outcome
            explained = [(offer, reason) for reason in found.reasons]
            show_reasons(self, tr("What if: simulated results"), explained, self.editing.workspace.columns)


class RealBookPanel(DraftPanel):
    """How far the draft could have moved the prices of OPCOM's published order book."""

    def __init__(self, editing: Editing) -> None:
        super().__init__(editing, _CLEAR_AFTER_MS)
        self.outcome: ImpactOnDay | None = None
        self.summary = label(tr("Working it out…"), wrap=True)
        self._prices, self._moves = Chart(), Chart()
        self.setLayout(spaced(column(self.summary, self._prices, self._moves), 6))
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
        self.summary.setText(" ".join(str(part) for part in (text, CAVEAT, found.remark) if part))
        ticks = clock_ticks(profile.day(found.day).intervals(60), every=6)
        prices = [
            over_day(tr("With the draft"), impact.with_offers, QUARTER),
            over_day(tr("Without it"), impact.without, QUARTER),
        ]
        self._prices.plot(tr("Price ({currency}/MWh)", currency=profile.currency), prices, ticks)
        self._moves.plot(tr("Price move, at most"), [over_day("", impact.moves, QUARTER, filled=True)], ticks)
