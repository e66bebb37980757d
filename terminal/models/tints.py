"""Colours with a meaning, for light and dark. A word or a sign always goes with them."""

from enum import Enum

from PySide6.QtGui import QColor, QGuiApplication

FAULT_SIGN = "⚠"


def is_dark() -> bool:
    return QGuiApplication.palette().window().color().lightness() < 128


class Tint(Enum):
    """A background, light and dark, over which ordinary text stays readable."""

    FAULT = ("#fbd5d3", "#672a2a")
    NOTE = ("#fdf0c2", "#574917")
    GOOD = ("#d8efd9", "#24492b")
    ACCENT = ("#dfeaf7", "#27394f")
    SECOND_ACCENT = ("#eadff5", "#43325a")

    @property
    def colour(self) -> QColor:
        return QColor(self.value[is_dark()])
