"""The one theme: a font, a palette and a style sheet, in light or dark. No screen styles itself."""

from string import Template

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QApplication

from terminal.models.tints import Ink, Stroke, Tint, is_dark, use_dark
from terminal.shipped import RESOURCES
from terminal.text import msg
from terminal.views.widgets.fonts import TEXT_PIXELS, font_at
from terminal.views.widgets.icons import redraw_icons

THEMES = {"system": msg("The system's colours"), "light": msg("Light"), "dark": msg("Dark")}

GAP = 10  # between cards, and around a screen
INSET = 14  # from a card's border to what it holds

_FOLDER = RESOURCES / "theme"
_Colour = QPalette.ColorRole
_PALETTE: dict[Tint | Ink | Stroke, tuple[QPalette.ColorRole, ...]] = {
    Tint.PAGE: (_Colour.Window,),
    Tint.CARD: (_Colour.Base, _Colour.Button, _Colour.ToolTipBase, _Colour.Light),
    Tint.BAND: (_Colour.AlternateBase,),
    Tint.SELECTED: (_Colour.Highlight,),
    Ink.TEXT: (
        _Colour.WindowText,
        _Colour.Text,
        _Colour.ButtonText,
        _Colour.HighlightedText,
        _Colour.ToolTipText,
    ),
    Ink.QUIET: (_Colour.PlaceholderText,),
    Ink.ACCENT: (_Colour.Link, _Colour.LinkVisited, _Colour.Accent),
    Stroke.EDGE: (_Colour.Mid, _Colour.Dark),
}


class Theme(QObject):
    def __init__(self, application: QApplication) -> None:
        super().__init__(application)
        self._application, self._choice = application, ""
        self._began_dark = application.palette().window().color().lightness() < 128
        application.setStyle("Fusion")  # the only style that looks the same on every platform
        application.setFont(font_at(TEXT_PIXELS))
        application.styleHints().colorSchemeChanged.connect(self._apply)

    def choose(self, choice: str) -> None:
        """One of `THEMES`; any other word means the system's colours."""
        self._choice, schemes = choice, {"light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}
        self._application.styleHints().setColorScheme(schemes.get(choice, Qt.ColorScheme.Unknown))
        self._apply()

    def _wants_dark(self) -> bool:
        if self._choice in ("light", "dark"):
            return self._choice == "dark"
        scheme = self._application.styleHints().colorScheme()
        return self._began_dark if scheme is Qt.ColorScheme.Unknown else scheme is Qt.ColorScheme.Dark

    def _apply(self) -> None:
        if self._application.styleSheet() and self._wants_dark() == is_dark():
            return
        use_dark(self._wants_dark())
        self._application.setPalette(_palette())
        self._application.setStyleSheet(_style_sheet())
        redraw_icons()


def use_theme(choice: str) -> None:
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    (application.findChild(Theme) or Theme(application)).choose(choice)


def _palette() -> QPalette:
    palette = QPalette(Tint.PAGE.colour)
    for named, roles in _PALETTE.items():
        for role in roles:
            palette.setColor(role, named.colour)
    for role in _PALETTE[Ink.TEXT]:
        palette.setColor(QPalette.ColorGroup.Disabled, role, Ink.QUIET.colour)
    return palette


def _style_sheet() -> str:
    colours = {
        f"{type(named).__name__}_{named.name}".lower(): named.colour.name()
        for named in (*Tint, *Ink, *Stroke)
    }
    sheet = Template((_FOLDER / "window.qss").read_text(encoding="utf-8"))
    return sheet.substitute(colours, folder=_FOLDER.as_posix(), scheme="dark" if is_dark() else "light")
