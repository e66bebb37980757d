"""The value of one backtest or two, added up day by day."""

from collections.abc import Sequence
from itertools import accumulate

from terminal.analysis.backtest import Backtest
from terminal.desk.reports.wording import short_day
from terminal.models.tints import Ink
from terminal.text import tr
from terminal.views.widgets.chart import Chart
from terminal.views.widgets.chart_series import Series
from terminal.views.widgets.place_marks import PlaceMarks


class ValueChart(Chart):
    def show_tests(self, tests: Sequence[Backtest]) -> None:
        days = [short_day(day.day) for test in tests[:1] for day in test.days]
        series = [
            Series(
                name,
                range(len(days) + 1),
                list(accumulate(day.value for day in test.days)),
                ink=ink,
                unit=test.currency,
            )
            for name, ink, test in zip("AB", (Ink.TEXT, Ink.ACCENT), tests, strict=False)
        ]
        with_zero = [0.0, *(height for one in series for height in one.heights)]
        self.plot(tr("The value so far"), series, PlaceMarks(days), (min(with_zero), max(with_zero)))
