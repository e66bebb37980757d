"""Suppliers' shares of a month, with the deliveries and the consumers' switches behind them."""

from collections.abc import Callable, Sequence
from decimal import Decimal

from PySide6.QtWidgets import QLineEdit

from terminal.desk.desk import Desk
from terminal.desk.reports.columns import Column
from terminal.desk.reports.wording import capitalised, energy_text, month_name
from terminal.exchange.api import priority as api
from terminal.exchange.api.interface import READERS, TSO
from terminal.exchange.api.participants import Entitlement
from terminal.exchange.api.priority import ConsumerSwitch, SupplierShare, SupplierShares
from terminal.market.months import month_of, month_text
from terminal.matching.ticks import ENERGY_PLACES
from terminal.models.tints import Ink
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.priority.wording import percent_text, scheme_text
from terminal.views.widgets.cards import KeyFigure
from terminal.views.widgets.chart import Chart, Series
from terminal.views.widgets.day_field import DayField
from terminal.views.widgets.dialogs import ask
from terminal.views.widgets.fields import AmountField, Choice
from terminal.views.widgets.form import Form
from terminal.views.widgets.screens import ListScreen


def _energy_field(value: Decimal | None = None, hint: str = "") -> AmountField:
    """It takes two decimals, so that `40.000` is refused as ambiguous and not read as 40 MWh."""
    return AmountField(ENERGY_PLACES - 1, value, hint)


def _own_share(loaded: SupplierShares | None, workspace: Workspace) -> SupplierShare | None:
    return next((s for s in loaded.shares if s.supplier == workspace.desk.eic), None) if loaded else None


class SharesScreen(ListScreen[SupplierShares, SupplierShare]):
    title = msg("Suppliers' shares")
    roles = READERS | TSO
    entitlement = Entitlement.SUPPLY
    manual = "reference/priority-production.md#suppliers-shares"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, tr("The TSO has registered no supplier."))
        self._month = self.add_day(month_of(workspace.today), tr("Month"), month_only=True)
        self._loaded: SupplierShares | None = None
        self.figures, self.chart = self.add_headline(), Chart()
        self.splitter.addWidget(self.chart)
        self.splitter.setSizes([4000, 6000])
        self.table.identity = lambda share: share.supplier
        self.table.selected_changed.connect(self._plot)
        self._report = self.add_button(tr("Report deliveries…"), self._report_deliveries, main=True)
        self._limit = self.add_button(tr("Limit in a resale…"), self._set_limit)

    def query(self) -> Callable[[Desk], SupplierShares]:
        request = api.GetSupplierShares(self._month.value())
        return lambda desk: desk.call(request)

    def rows(self, loaded: SupplierShares) -> Sequence[SupplierShare]:
        self._loaded, own = loaded, _own_share(loaded, self.workspace)
        self._report.setVisible(self.workspace.is_tso or (bool(own) and self.workspace.is_trader))
        self._limit.setVisible(own is not None and not own.regulated and self.workspace.is_trader)
        figures = [
            KeyFigure(tr("All suppliers' history"), energy_text(loaded.total), tr("in the 12 months before")),
            KeyFigure(tr("Scheme"), capitalised(scheme_text(loaded.resale_price, self.profile.currency))),
        ]
        if own:
            missing = sum(each.energy is None for each in own.deliveries)
            remark = tr("Months without a figure: {count}", count=missing) if missing else ""
            figures.insert(0, KeyFigure(tr("Your share"), percent_text(own.percent), remark))
        self.figures.show_figures(figures)
        return loaded.shares

    def columns(self) -> Sequence[Column[SupplierShare]]:
        make = self.workspace.columns
        return [
            Column(tr("Supplier"), lambda s: s.company),
            Column(tr("Prices"), lambda s: tr("Regulated") if s.regulated else tr("Unregulated")),
            make.energy(tr("Delivered"), lambda s: s.history - s.switched),
            make.energy(tr("Moved by switches"), lambda s: s.switched),
            make.energy(tr("History"), lambda s: s.history),
            Column(f"{tr('Share')} (%)", lambda s: s.percent),
            make.energy(tr("Limit in a resale"), lambda s: s.resale_limit),
        ]

    def _shown(self) -> SupplierShare | None:
        return self.table.selected() or next(iter(self.table.list.items()), None)

    def _plot(self) -> None:
        share = self._shown()
        has_figures = share is not None and any(month.energy for month in share.deliveries)
        self.chart.setVisible(has_figures)
        if share is None or not has_figures:
            return
        months, edges = share.deliveries, range(len(share.deliveries) + 1)

        def bars(name: str, metered: bool, ink: Ink) -> Series:
            values = [
                m.energy if m.energy is not None and m.metered == metered else float("nan") for m in months
            ]
            return Series(name, edges, values, filled=True, ink=ink, unit="MWh")

        self.chart.plot(
            tr("{name}: deliveries to final consumers", name=share.company),
            [bars(tr("Metered"), True, Ink.ACCENT), bars(tr("Reported"), False, Ink.QUIET)],
            [(place, f"{month_name(m.month, short=True)} {m.month.year}") for place, m in enumerate(months)],
        )

    def _report_deliveries(self) -> None:
        is_tso = self.workspace.is_tso
        if not (share := self._shown() if is_tso else _own_share(self._loaded, self.workspace)):
            return
        introduction = tr("MWh delivered to final consumers. A month that was metered here needs no report.")
        form = Form(self, f"{tr('Report deliveries')}: {share.company}", tr("Send"), introduction)
        fields = []
        for delivery in (d for d in share.deliveries if d.month < month_of(self.workspace.today)):
            field = form.add(month_text(delivery.month), _energy_field(delivery.energy))
            field.setEnabled(not delivery.metered)
            fields.append((delivery.month, field, field.text()))

        def request() -> api.ReportDeliveries:
            changed = ((month, field.value()) for month, field, before in fields if field.text() != before)
            return api.ReportDeliveries(dict(changed), share.supplier)

        form.then_send(self.workspace, request)

    def _set_limit(self) -> None:
        own, month = _own_share(self._loaded, self.workspace), self._month.value()
        introduction = tr(
            "The most that you can take in {month}. Regulated suppliers take the rest.",
            month=month_text(month),
        )
        form = Form(self, tr("Limit in a resale"), tr("Save"), introduction)
        limit = form.add(
            f"{tr('Limit')} (MWh)", _energy_field(own.resale_limit if own else None, tr("No limit"))
        )
        form.then_send(self.workspace, lambda: api.SetResaleLimit(month, limit.optional()))


class SwitchesScreen(ListScreen[SupplierShares, ConsumerSwitch]):
    title = msg("Consumers' switches")
    roles = READERS | TSO
    entitlement = Entitlement.SUPPLY
    manual = SharesScreen.manual

    def __init__(self, workspace: Workspace) -> None:
        empty = tr("No switch moves history in this month. The supplier that loses a consumer records it.")
        super().__init__(workspace, empty)
        self._month = self.add_day(month_of(workspace.today), tr("Month"), month_only=True)
        self._others: list[tuple[str, str]] = []
        self.table.identity = lambda switch: switch.id
        self._record = self.add_button(tr("Record a switch…"), self._record_switch, "plus", main=True)
        if workspace.desk.role in api.CancelConsumerSwitch.roles:
            self.add_row_button(tr("Take it back…"), self._cancel, lambda switch: switch.may_cancel)

    def query(self) -> Callable[[Desk], SupplierShares]:
        request = api.GetSupplierShares(self._month.value())
        return lambda desk: desk.call(request)

    def rows(self, loaded: SupplierShares) -> Sequence[ConsumerSwitch]:
        self._others = [pair for pair in loaded.suppliers.items() if pair[0] != self.workspace.desk.eic]
        self._record.setVisible(self.workspace.is_trader and bool(_own_share(loaded, self.workspace)))
        return loaded.switches

    def columns(self) -> Sequence[Column[ConsumerSwitch]]:
        return [
            Column(tr("Day"), lambda s: s.day),
            Column(tr("Consumer"), lambda s: s.consumer),
            self.workspace.columns.energy(tr("History"), lambda s: s.history),
            Column(tr("Old supplier"), lambda s: s.old_supplier),
            Column(tr("New supplier"), lambda s: s.new_supplier),
        ]

    def _record_switch(self) -> None:
        introduction = tr(
            "A consumer leaves you. What it consumed in the last 12 months moves to its new supplier."
        )
        form = Form(self, tr("Record a switch"), tr("Send"), introduction)
        consumer = form.add(tr("Consumer"), QLineEdit())
        supplier = form.add(tr("New supplier"), Choice(self._others))
        day = form.add(tr("First day"), DayField(self.workspace.today))
        history = form.add(f"{tr('History')} (MWh)", _energy_field())
        form.then_send(
            self.workspace,
            lambda: api.RecordConsumerSwitch(consumer.text(), supplier.value(), day.value(), history.value()),
        )

    def _cancel(self, switch: ConsumerSwitch) -> None:
        text = tr(
            "Take back the switch of {consumer}? Its history returns to the old supplier.",
            consumer=switch.consumer,
        )
        ask(
            self, text, {tr("Take it back"): lambda: self.workspace.send(api.CancelConsumerSwitch(switch.id))}
        )
