"""What is told of a defect, in a form that is safe to pass on."""

import platform
import sys
import traceback
from collections.abc import Iterator
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from PySide6.QtCore import qVersion
from PySide6.QtGui import QGuiApplication

from terminal.defects import summary

_MOST_FRAMES = 40
_MOST_CAUSES = 10
_PACKAGES = Path(__file__).parents[2]


def report(error: BaseException) -> str:
    """In English whatever the language, since it is for whoever mends the code."""
    return "\n\n".join([_setting(), "\n\nwhich led to\n\n".join(map(_account, reversed([*_chain(error)])))])


def _setting() -> str:
    release = "unknown"
    with suppress(PackageNotFoundError):
        release = version("pzu-terminal")
    return (
        f"PZU Terminal {release}{' (bundle)' if getattr(sys, 'frozen', False) else ''}\n"
        f"{platform.platform()}\n"
        f"Python {platform.python_version()}, Qt {qVersion()} on {QGuiApplication.platformName()}"
    )


def _chain(error: BaseException | None) -> Iterator[BaseException]:
    for _ in range(_MOST_CAUSES):
        if error is None:
            return
        yield error
        error = error.__cause__ or (None if error.__suppress_context__ else error.__context__)


def _account(error: BaseException) -> str:
    frames = [
        f"  {_place(frame.f_code.co_filename)}:{line} in {frame.f_code.co_qualname}"
        for frame, line in traceback.walk_tb(error.__traceback__)
    ]
    return "\n".join([summary(error), *frames[-_MOST_FRAMES:]])


def _place(filename: str) -> str:
    """From the package down, since the folders above it name the user. A bundle's are relative already."""
    path = Path(filename)
    if not path.is_absolute():
        return path.as_posix()
    if "site-packages" in path.parts:
        return path.as_posix().rpartition("/site-packages/")[2]
    if path.is_relative_to(_PACKAGES / "terminal"):
        return path.relative_to(_PACKAGES).as_posix()
    return path.name
