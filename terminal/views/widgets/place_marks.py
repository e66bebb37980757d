"""The marks of a chart's axis that has one place for each of some days or assets."""

from collections.abc import Sequence

from terminal.text import excerpt
from terminal.views.widgets.chart_series import ClockTicks

_MOST_MARKED, _LONGEST = 6, 14


class PlaceMarks(ClockTicks):
    def __init__(self, names: Sequence[str]) -> None:
        marked = range(0, len(names), len(names) // (_MOST_MARKED + 1) + 1)
        super().__init__((place + 0.5, excerpt(names[place], _LONGEST)) for place in marked)
        self._names = names

    def time_at(self, x: float) -> str:
        return self._names[int(x)]
