"""What ships with the program: market profiles, translations and the manual."""

import gettext
import io
import struct
import zlib
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from terminal.errors import UserError
from terminal.files import write_file
from terminal.text import excerpt, msg, use_catalogue

if TYPE_CHECKING:
    from terminal.market.profile import MarketProfile

_PACKAGE = Path(__file__).parent
# A wheel carries the folder inside the package; a checkout has it beside the package.
RESOURCES = _PACKAGE / "_resources" if (_PACKAGE / "_resources").is_dir() else _PACKAGE.parent / "resources"
MANUAL = _PACKAGE / "_manual" if (_PACKAGE / "_manual").is_dir() else _PACKAGE.parent / "docs"

MARKETS = {"ro": msg("Romania"), "md": msg("Moldova")}
LANGUAGES = {"en": "English", "ro": "Română"}
_DECIMAL_MARKS = {"en": ".", "ro": ","}


@cache
def load_profile(market: str, overrides: str = "", *, live: bool = False) -> "MarketProfile":
    """A market's profile, with an operator's TOML laid over it."""
    from terminal.market.profile_tables import parse_profile  # `pzu --help` needs only the translations

    if market not in MARKETS:
        raise UserError(msg("There is no market “{market}”. Choose ro or md.", market=excerpt(market)))
    shipped = (RESOURCES / "markets" / f"{market}.toml").read_text(encoding="utf-8")
    return parse_profile(shipped, overrides, live=live)


def set_language(language: str, data_folder: Path | None = None) -> None:
    """Show every later string in `language`; one without a catalogue is shown in English."""
    source = RESOURCES / "translations" / f"{language}.po"
    if language in LANGUAGES and source.is_file():
        use_catalogue(_catalogue(source, data_folder), _DECIMAL_MARKS[language])
    else:
        use_catalogue(gettext.NullTranslations())


def _catalogue(source: Path, data_folder: Path | None) -> gettext.GNUTranslations:
    """Compiling it takes longer than most commands, so a data folder that exists keeps the outcome."""
    text = source.read_bytes()
    stamp, name = b"%08x" % zlib.crc32(text), f".{source.stem}.mo"
    if data_folder:
        with suppress(OSError, ValueError, LookupError, struct.error):  # it is missing or damaged
            if (kept := (data_folder / name).read_bytes()).endswith(stamp):
                return gettext.GNUTranslations(io.BytesIO(kept))
    import polib

    compiled = polib.pofile(str(source)).to_binary()
    if data_folder and data_folder.is_dir():
        with suppress(UserError):
            write_file(data_folder / name, compiled + stamp)
    return gettext.GNUTranslations(io.BytesIO(compiled))
