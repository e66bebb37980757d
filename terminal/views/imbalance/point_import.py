"""Imports a sheet into a meter point of an exchange."""

from datetime import date
from pathlib import Path

from PySide6.QtWidgets import QWidget

from terminal.desk.imbalance.meters import enter_meter_values
from terminal.exchange.api.imbalance.metering import ListMeterPoints, Measures, MeterConnection, MeterSummary
from terminal.market.offer import Side
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.imbalance.series_import import import_meter_values
from terminal.views.widgets.dialogs import tell
from terminal.views.widgets.fields import Choice
from terminal.views.widgets.form import Form

_SIDES = {Measures.PRODUCTION: Side.SELL, Measures.CONSUMPTION: Side.BUY}


def import_into(parent: QWidget, workspace: Workspace, point: MeterConnection, day: date, path: Path) -> None:
    side = _SIDES.get(point.measures)
    import_meter_values(
        parent, workspace, path, side, day, 60, lambda desk, days: enter_meter_values(desk, point.code, days)
    )


def ask_which_point(parent: QWidget, workspace: Workspace, day: date, path: Path) -> None:
    def ask(summaries: list[MeterSummary]) -> None:
        points = {each.connection.code: each.connection for each in summaries}.values()
        if not points:
            tell(parent, tr("You have no meter point in this month. The TSO registers them."))
            return
        form = Form(
            parent, tr("Import meter values"), tr("Open"), tr("What does {name} hold?", name=path.name)
        )
        ordered = sorted(points, key=lambda point: point.measures is not Measures.PRODUCTION)
        choice = form.add(tr("Meter point"), Choice((p, f"{p.measures.label}: {p.code}") for p in ordered))
        form.then(lambda: import_into(parent, workspace, choice.value(), day, path))

    workspace.run(parent, lambda desk: desk.call(ListMeterPoints(day)), ask)
