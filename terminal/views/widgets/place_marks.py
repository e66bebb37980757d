"""The marks of a chart's axis that has one place for each of some days or assets."""

import math
from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetrics

from terminal.views.widgets.chart_series import ClockTicks

_GAP = 14  # pixels between two names
_WIDEST = 90  # of a name, where there is no room for them all


class PlaceMarks(ClockTicks):
    def __init__(self, names: Sequence[str]) -> None:
        super().__init__((place + 0.5, name) for place, name in enumerate(names))
        self._names = names

    def time_at(self, x: float) -> str:
        return self._names[int(x)]

    def fitted(self, width: int, font: QFontMetrics) -> list[tuple[float, str]]:
        """As many as an axis of that many pixels has room for. A name is cut only if it must be."""
        place = max(width, 1) / len(self)
        widest = min(max(map(font.horizontalAdvance, self._names)), _WIDEST)
        every = math.ceil((widest + _GAP) / place)
        room, inside = int(every * place) - _GAP, self[(every - 1) // 2 : len(self) - (every - 1) // 2]
        return [
            (x, font.elidedText(name, Qt.TextElideMode.ElideRight, room + 1)) for x, name in inside[::every]
        ]
