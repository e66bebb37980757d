"""Which of Qt's files go into a bundle. Some modules are offered only under the GPL, so each is listed."""

import re
from collections.abc import Iterable
from pathlib import PurePath

# All are in qtbase, qtsvg or Qt's Wayland client, and under the LGPL. pyqtgraph imports Test and OpenGL.
_LGPL_MODULES = {
    *("Core", "DBus", "Gui", "OpenGL", "OpenGLWidgets", "Svg", "Test", "Widgets"),
    *("WaylandClient", "WlShellIntegration", "XcbQpa"),
}
_PLUGINS = re.compile(
    r"iconengines/|styles/|imageformats/(lib)?q(svg|ico)\."
    r"|platforms/(lib)?q(xcb|wayland|offscreen|windows|cocoa)"
    r"|platforminputcontexts/lib(compose|ibus)|platformthemes/libqxdgdesktopportal"
    r"|wayland-decoration-client/|wayland-shell-integration/libxdg-shell"
)
_MODULE = re.compile(r"(?:lib)?Qt6?([A-Z3]\w*)")


def is_wanted(destination: str) -> bool:
    """False for the plugins that the terminal has no use for, and for Qt's own translations."""
    path = PurePath(destination).as_posix()
    if not path.startswith("PySide6/"):
        return True
    _, is_plugin, plugin = path.partition("/plugins/")
    return bool(_PLUGINS.match(plugin)) if is_plugin else "/translations/" not in path


def is_unlisted(destination: str) -> bool:
    """Whether the file belongs to a module of Qt that is not known to be under the LGPL."""
    modules = (_MODULE.match(part) for part in PurePath(destination).parts)
    return any(module and module[1] not in _LGPL_MODULES for module in modules)


def require_lgpl(needed: Iterable[str]) -> None:
    if unlisted := sorted(set(filter(is_unlisted, needed))):
        raise SystemExit(f"Check the licence of {', '.join(unlisted)}, then list it in installer/qt_parts.py")
