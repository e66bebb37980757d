"""Finds what a Linux system lacks for Qt, without loading Qt. Windows and macOS have all that it needs."""

import ctypes
import os
import re
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from terminal.text import Message, msg

_PLUGINS = {"xcb": "libqxcb.so", "wayland": "libqwayland*.so", "offscreen": "libqoffscreen.so"}
_DEBIAN_EXCEPTIONS = {
    "libglib-2.0.so.0": "libglib2.0-0",
    "libgthread-2.0.so.0": "libglib2.0-0",
    "libz.so.1": "zlib1g",
}


def obstacles_to_a_window() -> list[Message]:
    if sys.platform != "linux":
        return []
    chosen = re.split("[:;]", os.environ.get("QT_QPA_PLATFORM", ""))[0]
    platform = chosen or ("wayland" if os.environ.get("WAYLAND_DISPLAY") else "xcb")
    missing = missing_libraries(platform)
    if missing and platform == "wayland" and not chosen and os.environ.get("DISPLAY"):
        platform, missing = "xcb", missing_libraries("xcb")  # as Qt itself would fall back
    obstacles = [installation_advice(missing)] if missing else []
    if platform == "xcb" and not os.environ.get("DISPLAY"):
        text = msg(
            "There is no display to open a window on. Start the terminal from a desktop, connect with "
            "“ssh -X”, or install a virtual display (the package xvfb) and start it with “xvfb-run”."
        )
        obstacles.append(text)
    elif platform == "xcb" and not missing and not _x_server_answers():
        obstacles.append(
            msg("The display {display} does not answer. Check DISPLAY.", display=os.environ["DISPLAY"])
        )
    return obstacles


def missing_libraries(platform: str) -> list[str]:
    spec = find_spec("PySide6")
    if not (spec and spec.origin and shutil.which("ldd")):
        return []
    qt = Path(spec.origin).parent / "Qt"
    files = [
        *(qt / "plugins/platforms").glob(_PLUGINS.get(platform, "-")),
        *qt.glob("lib/libQt6Widgets.so.6"),
    ]
    listing = subprocess.run(["ldd", *files], capture_output=True, text=True, errors="replace", check=False)
    return sorted(
        {name for name in re.findall(r"(\S+) => not found", listing.stdout) if not name.startswith("libQt6")}
    )


def installation_advice(libraries: list[str]) -> Message:
    if shutil.which("dnf") and not shutil.which("apt-get"):
        command = "sudo dnf install " + " ".join(f"'{name}()(64bit)'" for name in libraries)
    else:
        command = "sudo apt install " + " ".join(sorted({debian_package(name) for name in libraries}))
    return msg(
        "Qt needs system libraries that are missing: {libraries}.\nInstall them with:\n\n    {command}",
        libraries=", ".join(libraries),
        command=command,
    )


def debian_package(library: str) -> str:
    """Debian names a library's package after the library and its version."""
    name, _, version = library.lower().replace("_", "-").partition(".so.")
    return _DEBIAN_EXCEPTIONS.get(library) or f"{name}{'-' if name[-1].isdigit() else ''}{version}"


def _x_server_answers() -> bool:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    failed = xcb.xcb_connection_has_error(connection)
    xcb.xcb_disconnect(connection)
    return not failed
