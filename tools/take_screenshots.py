"""Remakes the manual's pictures from the window: `python -m tools.take_screenshots`.

tests/window/manual_pictures.py drives the terminal as a user would, in each language, and saves what the
window shows. It needs no display. Further arguments go to pytest, so `-k moldovan` remakes one scene.
"""

import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from PySide6.QtGui import QImage

from terminal.shipped import LANGUAGES

ROOT = Path(__file__).parent.parent
PICTURES = ROOT / "docs" / "pictures"

_PALETTE_SIZE = 128


def main() -> None:
    with TemporaryDirectory() as folder:
        for language in LANGUAGES:
            Path(folder, language).mkdir()
        play = [sys.executable, "-m", "pytest", "-q", "tests/window/manual_pictures.py", *sys.argv[1:]]
        outcome = subprocess.run(play, cwd=ROOT, env=os.environ | {"PZU_SCREENSHOTS": folder}, check=False)
        for taken in Path(folder).glob("*/*.png"):
            language = taken.parent.name
            target = (PICTURES if language == "en" else PICTURES / language) / taken.name
            if not _with_palette(QImage(taken)).save(str(target), quality=0):  # 0 compresses most
                sys.exit(f"{target} could not be saved.")
    sys.exit(outcome.returncode)


def _with_palette(picture: QImage) -> QImage:
    """A palette makes the file much smaller. Qt's own choice of colours would tint the greys."""
    picture = picture.convertToFormat(QImage.Format.Format_RGB32)
    colours, counts = np.unique(np.frombuffer(picture.constBits(), np.uint32), return_counts=True)
    channels = colours.view(np.uint8).reshape(-1, 4).astype(float)
    palette: list[int] = []
    errors = np.full(len(colours), 4 * 255.0**2)  # the squared distance to the nearest colour of the palette
    while len(palette) < _PALETTE_SIZE and errors.any():
        worst = np.argmax(errors * counts)
        palette.append(int(colours[worst]))
        errors = np.minimum(errors, ((channels - channels[worst]) ** 2).sum(axis=1))
    return picture.convertToFormat(QImage.Format.Format_Indexed8, palette)


if __name__ == "__main__":
    main()
