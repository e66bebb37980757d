"""Draws the one SVG icon in the formats that Windows and macOS want."""

from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtGui import QImageReader

from installer.build import ROOT

SOURCE = ROOT / "resources" / "icons" / "pzu.svg"
_SIDES = {".ico": 256, ".icns": 512}


def draw(target: Path) -> Path:
    reader = QImageReader(str(SOURCE))
    reader.setScaledSize(QSize(_SIDES[target.suffix], _SIDES[target.suffix]))
    if not reader.read().save(str(target)):
        raise SystemExit(f"The icon {target} could not be written.")
    return target
