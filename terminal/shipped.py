"""What ships under resources/: market profiles and translations."""

import gettext
import io
from functools import cache
from pathlib import Path

from terminal.errors import UserError
from terminal.market.profile import MarketProfile
from terminal.market.profile_tables import parse_profile
from terminal.text import excerpt, msg, use_catalogue

_PACKAGE = Path(__file__).parent
# A wheel carries the folder inside the package; a checkout has it beside the package.
RESOURCES = _PACKAGE / "_resources" if (_PACKAGE / "_resources").is_dir() else _PACKAGE.parent / "resources"

MARKETS = {"ro": msg("Romania"), "md": msg("Moldova")}
LANGUAGES = {"en": "English", "ro": "Română"}


@cache
def load_profile(market: str, overrides: str = "", *, live: bool = False) -> MarketProfile:
    """A market's profile, with an operator's TOML laid over it."""
    if market not in MARKETS:
        raise UserError(msg("There is no market “{market}”. Choose ro or md.", market=excerpt(market)))
    shipped = (RESOURCES / "markets" / f"{market}.toml").read_text(encoding="utf-8")
    return parse_profile(shipped, overrides, live=live)


def set_language(language: str) -> None:
    """Show every later string in `language`; one without a catalogue is shown in English."""
    source = RESOURCES / "translations" / f"{language}.po"
    if language in LANGUAGES and source.is_file():
        import polib

        use_catalogue(gettext.GNUTranslations(io.BytesIO(polib.pofile(str(source)).to_binary())))
    else:
        use_catalogue(gettext.NullTranslations())
