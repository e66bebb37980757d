"""Every colour of the window, by name, for light and dark. A word or a sign always goes with a colour.

Any `Ink` has a contrast of at least 4.5 to 1 on any `Tint`, and so has `Tint.CARD` on any `Ink`.
"""

from enum import Enum
from functools import cache

from PySide6.QtGui import QColor

from terminal.market.offer import Side

FAULT_SIGN = "⚠"

_is_dark = False


def is_dark() -> bool:
    return _is_dark


def use_dark(dark: bool) -> None:
    global _is_dark
    _is_dark = dark


class _Colours(Enum):
    @property
    def colour(self) -> QColor:
        return _made(self.value[_is_dark])


@cache
def _made(code: str) -> QColor:
    return QColor(code)


class Tint(_Colours):
    """What lies behind text."""

    PAGE = ("#f3f4f6", "#14171c")
    CARD = ("#ffffff", "#1d2229")
    BAND = ("#f4f6f9", "#232932")  # every other row, or hour
    NEUTRAL = ("#e9ecf0", "#2c343f")
    SELECTED = ("#d9ede6", "#1c3d34")
    FAULT = ("#fde4e1", "#4d2626")
    NOTE = ("#fdf0cd", "#41361a")
    GOOD = ("#dff2e8", "#1c3b2e")
    ACCENT = ("#e1ecf8", "#22364d")
    SECOND_ACCENT = ("#eee7f9", "#382e52")
    SELL = ("#f9e6d9", "#46301f")
    BUY = ("#dfebf8", "#20354c")

    @staticmethod
    def of(side: Side) -> "Tint":
        return Tint.SELL if side is Side.SELL else Tint.BUY


class Ink(_Colours):
    """Text, icons and the lines of charts."""

    TEXT = ("#1b2230", "#e6e9ee")
    QUIET = ("#566072", "#a9b3c0")
    ACCENT = ("#0e6f56", "#55cfa6")
    SELL = ("#a8470d", "#f2a56d")
    BUY = ("#1a61ab", "#7db8f4")
    FAULT = ("#b0231c", "#ff9d94")
    WARNING = ("#805200", "#eec15c")
    PRACTICE = ("#6540bd", "#bca4f7")
    SERVED = ("#9e2e6a", "#f09ac8")

    @staticmethod
    def of(side: Side) -> "Ink":
        return Ink.SELL if side is Side.SELL else Ink.BUY


class Stroke(_Colours):
    """Borders and rules."""

    FAINT = ("#eceff2", "#2a313b")
    LINE = ("#dde1e7", "#343d49")
    EDGE = ("#c2c8d2", "#4d5867")
