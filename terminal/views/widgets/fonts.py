"""The window's type. Inter is installed with the program, so that screens are laid out alike everywhere."""

from functools import cache
from importlib import resources

from PySide6.QtGui import QFont, QFontDatabase, QGuiApplication

TEXT_PIXELS = 13
SMALL_PIXELS = 12

WEIGHT_AXIS, HEAVY_WEIGHT = QFont.Tag.fromString("wght"), 650


@cache
def _family() -> str:
    source = resources.files("fontpkg_inter") / "files" / "Inter[opsz,wght].ttf"
    families = QFontDatabase.applicationFontFamilies(QFontDatabase.addApplicationFont(str(source)))
    return families[0] if families else QGuiApplication.font().family()


def font_at(pixels: float = TEXT_PIXELS, *, heavy: bool = False, even_digits: bool = False) -> QFont:
    """`even_digits` is for figures that stand under one another."""
    font = QFont(_family())
    font.setPointSizeF(pixels * 72 / QGuiApplication.primaryScreen().logicalDotsPerInch())
    font.setFeature(QFont.Tag.fromString("calt"), 0)  # or a user's `->` would turn into an arrow
    font.setFeature(QFont.Tag.fromString("tnum"), even_digits)
    if heavy:  # Qt's own bold would only thicken the outlines of a variable font
        font.setVariableAxis(WEIGHT_AXIS, HEAVY_WEIGHT)
    return font
