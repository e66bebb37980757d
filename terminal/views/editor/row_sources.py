"""Beside the grid of a prepared offer: the assets that the selected row came from."""

from terminal.models.editing import Editing
from terminal.models.outlook import Outlook
from terminal.text import tr
from terminal.views.widgets.basics import STRETCH, column, label, panel
from terminal.views.widgets.cards import Card, scrolling

_LINES = 5  # in view at once


class RowSources(Card):
    def __init__(self, editing: Editing, outlook: Outlook) -> None:
        self.lines = label(wrap=True)
        area = scrolling(panel(column(self.lines, STRETCH)))
        super().__init__(tr("From the portfolio"), area)
        area.setFixedHeight(self.fontMetrics().lineSpacing() * _LINES + 2)
        self._editing, self._outlook = editing, outlook
        self._interval: int | None = None
        outlook.changed.connect(lambda: self.show_interval(self._interval))
        self.hide()

    def show_interval(self, interval: int | None) -> None:
        self._interval, origin, key = interval, self._outlook.prospects.origin, self._editing.key
        self.setVisible(origin is not None)
        if not (origin and interval):
            self.set_title(tr("From the portfolio"))
            self.lines.setText(tr("Select a row to see which assets it came from."))
            return
        period = self._editing.terms.profile.day(key.day).period_label(interval, interval, key.minutes)
        self.set_title(tr("{period}, as it was prepared", period=period))
        self.lines.setText("\n".join(map(str, origin.row(interval))) or tr("No asset has anything then."))
