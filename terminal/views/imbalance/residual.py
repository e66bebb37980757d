"""A network's residual profile, who shares it, and the readings behind the shares."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import partial

from PySide6.QtWidgets import QLineEdit

from terminal.desk.desk import Desk
from terminal.desk.reports.columns import Column
from terminal.desk.reports.wording import energy_text
from terminal.exchange.api.imbalance.metering import (
    EnterReading,
    ListResiduals,
    NetworkResidual,
    SupplierReading,
)
from terminal.exchange.api.interface import READERS_AND_TSO
from terminal.exchange.api.participants import Entitlement
from terminal.market.calendar import ONE_DAY
from terminal.market.months import last_day_of, month_of
from terminal.matching.ticks import ENERGY_PLACES
from terminal.models.tints import Ink
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.imbalance.month_axis import day_ticks
from terminal.views.imbalance.point_forms import ask_for_network
from terminal.views.widgets.basics import STRETCH, column, panel, spaced
from terminal.views.widgets.cards import Card, FigureList, KeyFigure, scrolling
from terminal.views.widgets.chart import Chart, Series
from terminal.views.widgets.day_field import DayField
from terminal.views.widgets.dialogs import ask
from terminal.views.widgets.fields import AmountField, Choice
from terminal.views.widgets.form import Form
from terminal.views.widgets.screens import ListScreen
from terminal.views.widgets.theme import GAP


class ResidualScreen(ListScreen[Sequence[NetworkResidual], SupplierReading]):
    title, slow = msg("Residual"), True
    roles, entitlement = READERS_AND_TSO, Entitlement.NETWORK
    manual = "reference/after-trading.md#the-residual"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "")
        self.month = self.add_day(workspace.today - ONE_DAY, tr("Month"), month_only=True)
        self._network: Choice[str] = self.add_choice(tr("Network"), [])
        self._shown: NetworkResidual | None = None
        self.chart, self.shares = Chart(), FigureList()
        self._card = Card(tr("Shares"), scrolling(panel(column(self.shares, STRETCH))))
        beside = spaced(column(self.chart, self._card), GAP)
        beside.setStretch(0, 3)
        beside.setStretch(1, 2)
        self._beside = panel(beside)
        self.add_beside(self._beside, 38)
        self._entering = self.add_button(tr("Enter a reading…"), self._enter, "plus", main=True)
        self._entering.setEnabled(False)
        self.add_row_button(tr("Change…"), self._enter, lambda _: self._entering.isEnabled())
        self.add_row_button(tr("Delete…"), self._delete, lambda _: self._entering.isEnabled())
        if workspace.is_tso:
            self.add_button(tr("Register a network…"), partial(ask_for_network, self, workspace))

    def query(self) -> Callable[[Desk], Sequence[NetworkResidual]]:
        request = ListResiduals(self.month.value())
        return lambda desk: desk.call(request)

    def rows(self, loaded: Sequence[NetworkResidual]) -> Sequence[SupplierReading]:
        self._network.set_options((each.network, each.network) for each in loaded)
        self._shown = shown = next((each for each in loaded if each.network == self._network.value()), None)
        self._entering.setEnabled(
            bool(shown and shown.may_enter and self.workspace.desk.role in EnterReading.roles)
        )
        self._beside.setVisible(shown is not None)
        self.say(self._advice(shown))
        self.table.empty = (
            tr("There are no readings of consumers without hourly meters.")
            if shown
            else tr("There is no distribution network here. The TSO registers them.")
        )
        profile = shown.profile if shown else ()
        edges = [hour / 24 for hour in range(len(profile) + 1)]
        series = [Series(tr("Residual"), edges, profile, filled=True, ink=Ink.QUIET, unit="MW")]
        self.chart.plot(
            tr("Energy in, less hourly-metered energy out"), series, day_ticks(self.month.value())
        )
        self.shares.show_figures(
            [
                KeyFigure(share.company, energy_text(share.energy), tr("losses") if share.is_losses else "")
                for share in (shown.shares if shown else ())
            ]
        )
        is_provisional = shown and shown.provisional
        self._card.set_title(tr("Shares, as in the last three months") if is_provisional else tr("Shares"))
        return shown.readings if shown else []

    def _advice(self, shown: NetworkResidual | None) -> str:
        if shown and not shown.may_enter:
            return tr(
                "These are your consumers' readings. Only {name} and the TSO can enter them.",
                name=shown.operator,
            )
        return tr(
            "What a network's hourly meters do not explain is shared among its suppliers by their readings."
        )

    def columns(self) -> Sequence[Column[SupplierReading]]:
        names = {share.participant: share.company for share in self._shown.shares} if self._shown else {}
        return [
            Column(tr("Reference"), lambda reading: reading.reference),
            Column(tr("Supplier"), lambda reading: names.get(reading.supplier, reading.supplier)),
            Column(tr("First day"), lambda reading: reading.first_day),
            Column(tr("Last day"), lambda reading: reading.last_day),
            self.workspace.columns.energy(tr("Energy"), lambda reading: reading.energy),
        ]

    def _enter(self, old: SupplierReading | None = None) -> None:
        month, network = self.month.value(), self._network.value()
        introduction = tr(
            "Give the energy that a supplier's consumers without hourly meters took. It is spread evenly "
            "over its days. In a closed month it counts once the TSO has issued corrections."
        )
        form = Form(self, tr("Reading"), tr("Save"), introduction)
        blank = SupplierReading(
            "", "", month_of(month), min(last_day_of(month), self.workspace.today), Decimal(0)
        )
        shown = old or blank
        reference = form.add(tr("Reference"), QLineEdit(shown.reference, readOnly=bool(old)))
        supplier = form.add(tr("The supplier's EIC"), QLineEdit(shown.supplier))
        first, last = (
            form.add(tr("First day"), DayField(shown.first_day)),
            form.add(tr("Last day"), DayField(shown.last_day)),
        )
        first.setEnabled(old is None)  # with the reference, it says which reading this is
        energy = form.add(f"{tr('Energy')} (MWh)", AmountField(ENERGY_PLACES, old.energy if old else None))
        form.then_send(
            self.workspace,
            lambda: EnterReading(
                network,
                SupplierReading(
                    reference.text(), supplier.text(), first.value(), last.value(), energy.value()
                ),
            ),
        )

    def _delete(self, reading: SupplierReading) -> None:
        command = EnterReading(self._network.value(), reading, delete=True)
        text = tr("Delete the reading “{reference}”?", reference=reading.reference)
        ask(self, text, {tr("Delete"): partial(self.workspace.send, command)})
