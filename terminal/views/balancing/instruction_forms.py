"""The TSO's forms for its orders. They offer only the periods that the rules allow."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from decimal import Decimal

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QListWidget, QListWidgetItem, QWidget

from terminal.desk.reports.balancing import BalancingRow, balancing_columns, balancing_rows, time_text
from terminal.desk.reports.wording import money_text, short_day
from terminal.errors import UserError
from terminal.exchange.api.balancing.dispatch import (
    ActivateBalancing,
    Instruction,
    InstructionOutcome,
    OrderStandby,
    PreviewActivation,
    RelieveCongestion,
)
from terminal.exchange.api.balancing.notes import BalancingLines, StandbyKind
from terminal.exchange.api.balancing.units import RegisteredUnit
from terminal.market.amounts import rounded
from terminal.market.calendar import ONE_DAY, Interval
from terminal.matching.balancing.instructions import earliest_start, usual_ends
from terminal.matching.balancing.units import HOUR_MINUTES, BalancingDirection, BalancingProduct
from terminal.matching.ticks import ENERGY_PLACES
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.widgets.basics import label
from terminal.views.widgets.fields import AmountField, Choice
from terminal.views.widgets.form import Form
from terminal.views.widgets.table import Table

_UNITS_SHOWN = 6
_QUARTER, _MINUTE = timedelta(minutes=15), timedelta(minutes=1)


def _moment_text(workspace: Workspace, moment: datetime) -> str:
    return f"{short_day(workspace.profile.date_of(moment))}, {time_text(workspace.profile, moment)}"


def _hours_around(workspace: Workspace) -> list[Interval]:
    """Yesterday's, today's and tomorrow's."""
    days = (workspace.today + offset * ONE_DAY for offset in (-1, 0, 1))
    return [hour for day in days for hour in workspace.profile.day(day).intervals(HOUR_MINUTES)]


def _unit_text(unit: RegisteredUnit) -> str:
    return f"{unit.qualification.name} ({unit.code})"


class _UnitList(QListWidget):
    def __init__(self, units: Sequence[RegisteredUnit]) -> None:
        super().__init__()
        self._codes = [unit.code for unit in units]
        for unit in units:
            item = QListWidgetItem(_unit_text(unit), self)
            item.setCheckState(Qt.CheckState.Unchecked)
        self.setFixedHeight(
            self.sizeHintForRow(0) * min(len(units), _UNITS_SHOWN) + self.fontMetrics().height()
        )

    def value(self) -> tuple[str, ...]:
        ticked = Qt.CheckState.Checked
        return tuple(
            code for place, code in enumerate(self._codes) if self.item(place).checkState() == ticked
        )


class _PeriodFields:
    """A start and an end, whose choices follow the product. A start of None is “now”."""

    def __init__(self, form: Form, workspace: Workspace, product: Choice[BalancingProduct]) -> None:
        self._workspace, self._product = workspace, product
        self.start = form.add(tr("From"), Choice[datetime | None]())
        self.end = form.add(tr("Until"), Choice[datetime]())
        product.currentIndexChanged.connect(self._list_starts)
        self.start.currentIndexChanged.connect(self._list_ends)
        self._list_starts()

    def _list_starts(self) -> None:
        workspace, product = self._workspace, self._product.value()
        now, hours = workspace.overview.now, [hour.start for hour in _hours_around(workspace)]
        earliest, options = earliest_start(product, now), list[tuple[datetime | None, str]]()
        if product is BalancingProduct.MFRR:
            options.append((None, tr("Now")))
            starts = [now + _QUARTER - (now - hours[0]) % _QUARTER]
        elif product is BalancingProduct.RR:
            starts = [start for start in hours if start >= earliest]
        else:
            starts = [start for start in reversed(hours) if start <= earliest]
        self.start.set_options([*options, *((start, _moment_text(workspace, start)) for start in starts)])
        self.start.setCurrentIndex(0)
        self._list_ends()

    def _list_ends(self) -> None:
        """The first end on a whole hour is the usual one."""
        product, now = self._product.value(), self._workspace.overview.now
        ends = usual_ends(product, now, self.start.value() or earliest_start(product, now))
        self.end.set_options((end, _moment_text(self._workspace, end)) for end in ends)
        self.end.choose(next((end for end in ends if not end.minute), None))


def _tell_outcome(workspace: Workspace, outcome: InstructionOutcome) -> None:
    units = ", ".join(dict.fromkeys(line.unit for line in outcome.activations))
    remarks = _remarks(outcome)
    signal = workspace.refused if remarks else workspace.said  # what fell short must not pass unseen
    signal.emit(" ".join([tr("Ordered from {units}.", units=units), *remarks]))


def _remarks(outcome: InstructionOutcome) -> list[str]:
    unmet = [tr("{megawatts} MW are unmet.", megawatts=outcome.unmet)] if outcome.unmet else []
    return [*unmet, *map(str, outcome.warnings[:1])]


class ActivationForm(Form):
    """As she types, it shows which pairs the instruction would take."""

    def __init__(
        self,
        parent: QWidget,
        workspace: Workspace,
        units: Sequence[RegisteredUnit],
        product: BalancingProduct,
        direction: BalancingDirection,
        hour: Interval,
    ) -> None:
        super().__init__(parent, tr("Activate balancing energy"), tr("Activate"))
        self._workspace, self._asked = workspace, 0
        self._megawatts = self.add(f"{tr('Power')} (MW)", AmountField(ENERGY_PLACES))
        self._direction = self.add(
            tr("Direction"), Choice([(d, d.label) for d in BalancingDirection], direction)
        )
        self._product = self.add(tr("Product"), Choice([(p, p.label) for p in BalancingProduct], product))
        self._period = _PeriodFields(self, workspace, self._product)
        self._period.start.choose(hour.start)
        self._bound = self.add(tr("Most from one unit (MW)"), AmountField(ENERGY_PLACES, hint=tr("No limit")))
        self._units = self.add(tr("Only these units"), _UnitList(units))
        self._reason = self.add(tr("Reason for congestion"), QLineEdit())
        self.preview: Table[BalancingRow] = Table(tr("Type the MW to see which offers would be taken."))
        self.preview.setAccessibleName(tr("What would be taken"))
        self._remark = label(wrap=True)
        self.body.addWidget(self.preview, 1)
        self.body.addWidget(self._remark)
        for field in (self._megawatts, self._bound, self._reason):
            field.textChanged.connect(self._ask)
        for choice in (self._direction, self._product, self._period.start, self._period.end):
            choice.currentIndexChanged.connect(self._ask)
        self._units.itemChanged.connect(self._ask)
        self.resize(720, 660)
        self.then_send(
            workspace,
            lambda: ActivateBalancing(self._instruction()),
            lambda done: _tell_outcome(workspace, done),
        )

    def _instruction(self) -> Instruction:
        return Instruction(
            self._product.value(),
            self._direction.value(),
            self._megawatts.value(),
            self._period.end.value(),
            self._period.start.value(),
            self._units.value(),
            self._reason.text(),
            self._bound.optional(),
        )

    def _summary(self, outcome: InstructionOutcome) -> str:
        amount = sum((rounded(line.price * line.ordered) for line in outcome.activations), Decimal(0))
        money = money_text(amount, self._workspace.profile.currency)
        if self._direction.value() is BalancingDirection.UP:
            worth = tr("If all is delivered, the TSO pays {money}.", money=money)
        else:
            worth = tr("If all is delivered, the TSO receives {money}.", money=money)
        return " ".join([worth, *_remarks(outcome)])

    def _ask(self) -> None:
        self._asked += 1
        asked = self._asked

        def show(lines: BalancingLines, remark: str) -> None:
            if asked == self._asked:
                rows = balancing_rows(self._workspace.profile, lines)
                self.preview.fill(balancing_columns(self._workspace.columns, rows), rows)
                self._remark.setText(remark)

        try:
            request = PreviewActivation(self._instruction())
        except UserError:  # half typed
            return show(BalancingLines(), "")
        return self._workspace.run(
            self,
            lambda desk: desk.call(request),
            lambda outcome: show(BalancingLines(outcome.activations), self._summary(outcome)),
            lambda error: show(BalancingLines(), str(error)),
        )


class CongestionForm(Form):
    def __init__(self, parent: QWidget, workspace: Workspace, units: Sequence[RegisteredUnit]) -> None:
        introduction = tr(
            "The same MW go up in one place and down in another. Use RR if there is time for it."
        )
        super().__init__(parent, tr("Relieve congestion"), tr("Activate"), introduction)
        megawatts = self.add(f"{tr('Power')} (MW)", AmountField(ENERGY_PLACES))
        products = BalancingProduct.RR, BalancingProduct.MFRR
        product = self.add(tr("Product"), Choice([(each, each.label) for each in products]))
        self._period = period = _PeriodFields(self, workspace, product)
        up, down = (self.add(str(direction.label), _UnitList(units)) for direction in BalancingDirection)
        reason = self.add(tr("Reason"), QLineEdit())
        self.resize(560, 600)
        self.then_send(
            workspace,
            lambda: RelieveCongestion(
                product.value(),
                megawatts.value(),
                period.end.value(),
                up.value(),
                down.value(),
                reason.text(),
                period.start.value(),
            ),
            lambda outcome: _tell_outcome(workspace, outcome),
        )


def order_standby(parent: QWidget, workspace: Workspace, units: Sequence[RegisteredUnit]) -> None:
    introduction = tr("The unit earns its fixed offer's price, unless you record that it was not ready.")
    form = Form(parent, tr("Start-up or hot reserve"), tr("Give the order"), introduction)
    able = [unit for unit in units if not unit.qualification.intermittent]
    unit = form.add(tr("Unit"), Choice([(each.code, _unit_text(each)) for each in able]))
    kind = form.add(tr("Kind"), Choice([(each, each.label) for each in StandbyKind]))
    hours = [hour for hour in _hours_around(workspace) if hour.start >= workspace.overview.now]
    start = form.add(
        tr("From"), Choice([(hour.start, _moment_text(workspace, hour.start)) for hour in hours])
    )
    end = form.add(tr("Until"), Choice[datetime]())

    def list_ends() -> None:
        midnight = workspace.profile.day(workspace.profile.date_of(start.value())).end
        end.set_options(
            (h.end, _moment_text(workspace, h.end)) for h in hours if start.value() < h.end <= midnight
        )
        end.setEnabled(kind.value() is StandbyKind.HOT_RESERVE)

    def command() -> OrderStandby:
        minutes = (end.value() - start.value()) // _MINUTE if end.isEnabled() else 0
        return OrderStandby(unit.value(), kind.value(), start.value(), minutes)

    for choice in (kind, start):
        choice.currentIndexChanged.connect(list_ends)
    list_ends()
    form.then_send(workspace, command)
