"""Energy Identification Codes (EIC), which name participants."""

import re
import unicodedata

from stdnum.eu import eic

from terminal.errors import UserError
from terminal.text import excerpt, msg

CAPACITY_PLACES = 3  # a park of 4.999 MW is common

_PRACTICE = "99X"
_SHAPE = re.compile(r"[0-9]{2}[XYZTWV][0-9A-Z-]{13}")


def is_eic(code: str) -> bool:
    return bool(_SHAPE.fullmatch(code)) and bool(eic.is_valid(code))


def checked_eic(text: str) -> str:
    code = text.strip().upper()
    if is_eic(code):
        return code
    if _SHAPE.fullmatch(code):
        raise UserError(
            msg("The EIC {code} fails its check character, so one of its characters is mistyped.", code=code)
        )
    raise UserError(
        msg(
            "“{text}” is not an EIC. It has 16 letters, digits and dashes, like 30XROSOLAR-----B.",
            text=excerpt(text),
        )
    )


def is_practice_eic(code: str) -> bool:
    return code.startswith(_PRACTICE)


def practice_eic(name: str) -> str:
    """A well-formed code for rehearsals. Nobody has issued it."""
    letters = re.sub(r"[^0-9A-Z]", "", unicodedata.normalize("NFKD", name).upper())
    # Two, since the check character may not be a dash.
    candidates = (f"{_PRACTICE}{letters[:11]:-<11}{filler}" for filler in "-0")
    return next(code for stem in candidates if is_eic(code := stem + eic.calc_check_digit(stem)))
