"""The TSO's dialogs for its register of meter points and networks."""

from PySide6.QtWidgets import QLineEdit, QWidget

from terminal.desk.desk import Desk
from terminal.exchange.api.imbalance.metering import (
    ConnectMeterPoint,
    ListNetworks,
    Measures,
    MeterConnection,
    RegisterNetwork,
)
from terminal.exchange.api.imbalance.responsibility import Activity, Brp, ListBrps
from terminal.market.months import month_of
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.widgets.day_field import DayField
from terminal.views.widgets.fields import Choice, OptionalDayField
from terminal.views.widgets.form import Form


def ask_for_point(parent: QWidget, workspace: Workspace, old: MeterConnection | None = None) -> None:
    def load(desk: Desk) -> tuple[list[Brp], list[str]]:
        return desk.call(ListBrps()), desk.call(ListNetworks())

    workspace.run(parent, load, lambda loaded: _point_form(parent, workspace, old, *loaded))


def _point_form(
    parent: QWidget, workspace: Workspace, old: MeterConnection | None, brps: list[Brp], networks: list[str]
) -> None:
    introduction = (
        tr(
            "To hand the point to another participant, give the day as the first day. If you also give "
            "a last day, the point then returns to its present holder."
        )
        if old
        else ""
    )
    old = old or MeterConnection("", "", Measures.PRODUCTION, None, month_of(workspace.today))
    form = Form(parent, tr("Meter point"), tr("Register"), introduction)
    code = form.add(tr("Code"), QLineEdit(old.code, readOnly=bool(old.code)))
    name = form.add(tr("Name"), QLineEdit(old.name))
    measures = form.add(tr("Measures"), Choice(((each, each.label) for each in Measures), old.measures))
    party = form.add(
        tr("Participant"), Choice(((brp.participant, brp.company) for brp in brps), old.participant)
    )
    options: list[tuple[str | None, str]] = [
        (None, tr("The transmission network")),
        *((n, n) for n in networks),
    ]
    network = form.add(tr("Network"), Choice(options, old.network))
    first = form.add(tr("First day"), DayField(old.first_day))
    last = form.add(tr("Last day"), OptionalDayField(old.last_day))

    def enable() -> None:
        party.setEnabled(measures.value().belongs_to_a_party)

    def command() -> ConnectMeterPoint:
        owner = party.value() if party.isEnabled() else None
        days = first.value(), last.value()
        return ConnectMeterPoint(
            MeterConnection(code.text(), name.text(), measures.value(), owner, *days, network.value())
        )

    measures.currentIndexChanged.connect(enable)
    enable()
    form.then_send(workspace, command)


def ask_for_network(parent: QWidget, workspace: Workspace) -> None:
    def show(brps: list[Brp]) -> None:
        introduction = tr(
            "Its operator must be registered as a BRP, with the activity of a network operator."
        )
        form = Form(parent, tr("Distribution network"), tr("Register"), introduction)
        name = form.add(tr("Name"), QLineEdit())
        operators = (b for b in brps if b.terms and Activity.NETWORK_OPERATOR in b.terms.activities)
        operator = form.add(tr("Network operator"), Choice((b.participant, b.company) for b in operators))
        form.then_send(workspace, lambda: RegisterNetwork(name.text(), operator.value()))

    workspace.run(parent, lambda desk: desk.call(ListBrps()), show)
