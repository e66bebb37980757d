"""For the central supplier: what its small producers have notified for a day, and the offer that sells it."""

from collections.abc import Callable, Sequence
from decimal import Decimal

from terminal.desk.desk import Desk
from terminal.desk.offers.draft import Proposal, Provenance
from terminal.desk.reports.columns import Column
from terminal.desk.reports.wording import energy_text
from terminal.exchange.api.interface import READERS, TSO
from terminal.exchange.api.participants import Entitlement
from terminal.exchange.api.priority import ListRepresentedProducers, RepresentedProducer
from terminal.market.offer import Offer, Side, Step
from terminal.market.schedules import total
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.widgets.cards import KeyFigure
from terminal.views.widgets.chart import Chart, clock_ticks, side_bars
from terminal.views.widgets.screens import PlainListScreen

_HOUR = 60


class RepresentedScreen(PlainListScreen[RepresentedProducer]):
    title = msg("Small producers")
    roles = READERS | TSO
    entitlement = Entitlement.CENTRAL_SUPPLY
    manual = "reference/priority-production.md#the-register"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, tr("The central supplier bids for no producer on this day."))
        self._delivery = self.add_day(workspace.overview.next_closure.day)
        self.figures, self.chart = self.add_headline(), Chart()
        self.add_beside(self.chart, 50)
        self._offer: Offer | None = None
        self._draft = self.add_button(tr("Draft the offer"), self._open_draft, main=True)
        self._draft.setVisible(workspace.is_trader)

    def query(self) -> Callable[[Desk], Sequence[RepresentedProducer]]:
        request = ListRepresentedProducers(self._delivery.value())
        return lambda desk: desk.call(request)

    def rows(self, loaded: Sequence[RepresentedProducer]) -> Sequence[RepresentedProducer]:
        day, price = self._delivery.value(), self.profile.priority_price or Decimal(0)
        hours = self.profile.day(day).intervals(_HOUR)
        summed = total(len(hours), ((1, each.megawatts) for each in loaded if each.megawatts))
        steps = tuple(Step(hour, price, megawatts) for hour, megawatts in enumerate(summed, 1) if megawatts)
        self._offer = Offer(day, Side.SELL, _HOUR, steps, ())
        self._draft.setEnabled(bool(steps))
        silent = sum(each.megawatts is None for each in loaded)
        self.figures.show_figures(
            [
                KeyFigure(tr("Notified"), energy_text(sum(summed, Decimal(0))), tr("to be offered at zero")),
                KeyFigure(
                    tr("Producers"), str(len(loaded)), tr("Without a notification: {count}", count=silent)
                ),
            ]
        )
        self.chart.plot(
            tr("Notified production"), [side_bars("", summed, _HOUR, Side.SELL)], clock_ticks(hours)
        )
        return loaded

    def columns(self) -> Sequence[Column[RepresentedProducer]]:
        return [
            Column(tr("Producer"), lambda each: each.company),
            Column(tr("Plant"), lambda each: each.plant),
            self.workspace.columns.energy(
                tr("Notified"), lambda each: sum(each.megawatts, Decimal(0)) if each.megawatts else None
            ),
        ]

    def _open_draft(self) -> None:
        if offer := self._offer:
            provenance = Provenance(from_simulation=self.workspace.info.practice)
            self.workspace.editor_wanted.emit(offer.key, Proposal(offer, provenance))
