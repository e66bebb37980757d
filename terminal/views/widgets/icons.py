"""Lucide's icons, by their names, drawn in the theme's colours."""

from functools import cache
from importlib import resources
from zipfile import ZipFile

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QAbstractButton, QApplication

from terminal.models.tints import Ink, Stroke, Tint

ICON_SIZE = QSize(16, 16)

_SCALES = (1, 2, 3)  # for screens of up to 300 %
_GAP = 4  # Qt leaves next to none between a button's icon and its text
_COLOURS = {f"{type(colour).__name__}.{colour.name}": colour for colour in (*Ink, *Tint)}


def icon(name: str, ink: Ink | Tint = Ink.TEXT, *, gap: int = 0) -> QIcon:
    return _drawn(name, ink.colour.name(), Stroke.EDGE.colour.name(), gap)


def set_icon(target: QAbstractButton | QAction, name: str, ink: Ink | Tint = Ink.TEXT) -> None:
    """The icon is remembered by name, to be drawn again when the theme changes."""
    gap = _GAP if isinstance(target, QAbstractButton) and target.text() else 0
    target.setProperty("drawing", f"{name} {type(ink).__name__}.{ink.name}")
    target.setIcon(icon(name, ink, gap=gap) if name else QIcon())
    if isinstance(target, QAbstractButton):
        target.setIconSize(ICON_SIZE + QSize(gap, 0))


def redraw_icons() -> None:
    for widget in QApplication.allWidgets():
        for target in (widget, *widget.actions()):
            if isinstance(target, QAbstractButton | QAction) and (drawing := target.property("drawing")):
                name, ink = drawing.split(" ")
                set_icon(target, name, _COLOURS[ink])


@cache
def _archive() -> ZipFile:
    return ZipFile(str(resources.files("lucide") / "lucide.zip"))


@cache
def _drawn(name: str, colour: str, disabled: str, gap: int) -> QIcon:
    made, drawing = (
        QIcon(),
        _archive().read(f"{name}.svg").replace(b'stroke-width="2"', b'stroke-width="1.8"'),
    )
    for mode, code in ((QIcon.Mode.Normal, colour), (QIcon.Mode.Disabled, disabled)):
        renderer = QSvgRenderer(drawing.replace(b"currentColor", code.encode()))
        for scale in _SCALES:
            picture = QPixmap((ICON_SIZE + QSize(gap, 0)) * scale)
            picture.fill(Qt.GlobalColor.transparent)
            with QPainter(picture) as painter:
                renderer.render(painter, picture.rect().adjusted(0, 0, -gap * scale, 0))
            made.addPixmap(picture, mode)
    return made
