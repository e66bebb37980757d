"""The dialog in which one contract's hours are typed, pasted or imported, and then notified."""

from datetime import date

from PySide6.QtWidgets import QWidget

from terminal.exchange.api.bilateral.schedules import NotifyQuantities, Schedule
from terminal.market.offer import OfferKey, Side
from terminal.models.tints import Tint
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.editor.importing import import_quantities
from terminal.views.widgets.hourly_form import HourlyForm


class QuantitiesForm(HourlyForm):
    def __init__(self, parent: QWidget, workspace: Workspace, schedule: Schedule, day: date) -> None:
        side, profile = schedule.own_side or Side.SELL, workspace.profile
        introduction = f"{schedule.reference}: {side.label} {day}"
        super().__init__(parent, tr("Notify quantities"), tr("Notify"), introduction, profile.day(day))
        own, theirs = (schedule.notified_by(each) or () for each in (side, side.opposite))
        places, key = profile.quantity_decimals, OfferKey(day, side, 60)
        yours = self.add_column(f"{tr('Yours')} (MW)", own, places)
        other = self.add_column(f"{tr('Theirs')} (MW)", theirs, places, locked=len(schedule.agreed))
        for hour in schedule.differing if own and theirs else ():
            cell = other.cells[hour - 1]
            cell.setText(f"≠ {cell.text()}")
            cell.setBackground(Tint.FAULT.colour)
        title = tr("The quantities for {day}", day=day)
        self.add_tool(
            tr("Import a sheet…"), lambda: import_quantities(self, workspace, title, key, yours.fill)
        )
        self.add_tool(tr("Take theirs"), lambda: yours.fill(theirs)).setEnabled(bool(theirs))
        self.then_send(workspace, lambda: NotifyQuantities(schedule.agreement_id, day, yours.figures()))
