"""The names of units and currencies, in headings, cells and titles."""

import re
from typing import NamedTuple

from terminal.sheets.intervals.dates import without_days

CURRENCY = r"ron|lei|leu|mdl|bani|euro ?cents?|c€|euro?|cents?|ct|usd|huf|bgn|uah|pln|gbp|chf|€|\$"
# A code page without ț saves "Preț" as "Pre?", and the wrong one shows it as "Preþ".
PRICE_WORDS = r"prices?|pret(?:ul|uri)?|pre[?þ\ufffd]"
UNIT = r"[kmg]wh?"
PRICE_UNIT = re.compile(rf"(?<![a-z])({CURRENCY})(?![a-z])(?:[ _]*(?:/|per|pe|_| )[ _]*({UNIT}))?")

_CODES = {"euro": "EUR", "€": "EUR", "$": "USD"}
_CENTS = re.compile(r".*cent|ct|c€")
_CYRILLIC_UNIT = re.compile(r"(?<![\u0430-\u044f])([км]?)вт([ ·*.-]?ч)?\b")
_CYRILLIC_PREFIXES = {"к": "k", "м": "m", "": ""}
_THOUSANDS = re.compile(r"(?:mii|thousands?|тыс)\.?(?: de| of)? ?([km])(?=w)")
# "Putere instalată (kW): 900" gives the unit of that one figure.
_OF_ONE_FIGURE = re.compile(
    rf"(?:insta[l]+|capacit|nominal|aprobat|total|maxim)[^|0-9]*?{UNIT}\W*[0-9][0-9., ]*(?=$|\|)"
    rf"|[(\[]{UNIT}(?:/\w+)?[)\]][:| ]+[0-9][0-9., ]*(?=$|\|)"
)
_SPELT_UNIT = re.compile(
    r"(?<![a-z])(?:(?:(k)(?:ilo)?|(m)ega|(g)iga|)[ _]?wat+[is]?(?P<hour>[ _-]?(?:hours?|or[ae]))?"
    r"|([kmg])[ _]?w(?P<h>[ ·*]?h)?)(?![a-z])"
)
_BARE_UNIT = re.compile(rf"(?:/|per |pe ) ?{UNIT}|[0-9] ?(?:{UNIT}|wh?\b)")
_QUANTITY_UNIT = re.compile(
    rf"(?<![a-z])({UNIT}|wh|[km]var?h?|(?<=[(\[])%(?=[)\]])|"
    r"(?<!/)w(?= ?(?:$|[|)\]_,;]|\.(?!\w)|[ad]c|avg)))(?![a-z])"
    r"(?! ?/ ?m)( ?/ ?(?:h|ora)\b)?"
)
_STATES_CURRENCY = re.compile(
    rf"(?:^|[|(\[]|\b(?:in|moneda|valuta|currency|u\.?m|{PRICE_WORDS})\b)[^\w€$]*"
    rf"((?<![a-z])(?:{CURRENCY})(?:/{UNIT})?)(?=$| ?[|)\],.;]| (?:si|and|iar|fara|per|pe|excl\w*)\b)"
)
_CODE_OF_PRICES = re.compile(rf"\b(?:{PRICE_WORDS})\b.*?(?<![0-9] )\b(eur|ron|mdl)\b")
_PRICE_OF_ONE_THING = re.compile(rf"(?<![0-9])(?!20[0-9]{{2}} )[0-9]+ ?(?:{CURRENCY}) ?/ ?{UNIT}")
_PER_KWH = re.compile(r"(?:/|\bper|\bpe|_per) ?_?kwh")
_RATE = re.compile(r"(?<![a-z])(?:curs\w*|rates?|fx|bnr|bnm)(?![a-z])")


class PriceUnit(NamedTuple):
    currency: str | None
    per: str | None  # mwh or kwh
    in_hundredths: bool = False  # bani or cents


def quantity_units(words: str, *, in_title: bool = False) -> set[str]:
    """The units named for quantities, in lower case. `lei/MWh` names none, nor does a title's `20 MW`."""
    words = _CYRILLIC_UNIT.sub(lambda m: f"{_CYRILLIC_PREFIXES[m[1]]}w{'h' if m[2] else ''}", words)
    words = _THOUSANDS.sub(lambda m: " m" if m[1] == "k" else " g", _SPELT_UNIT.sub(_short_unit, words))
    words = PRICE_UNIT.sub(" ", words)
    if in_title:
        words = _BARE_UNIT.sub(" ", _OF_ONE_FIGURE.sub(" ", without_days(words)))
    units = {unit.removesuffix("h") if hourly else unit for unit, hourly in _QUANTITY_UNIT.findall(words)}
    return units - {"%"} if in_title else units


def _short_unit(spelt: re.Match[str]) -> str:
    prefix = spelt[1] or spelt[2] or spelt[3] or spelt[5] or ""
    unit = f"{prefix}w{'h' if spelt['hour'] or spelt['h'] else ''}"
    return "(w)" if unit == "w" else unit


def is_quantity_unit(words: str) -> bool:
    """`W` alone is as likely to be the wind's direction."""
    is_short = len(words) <= 20 and words.count(" ") < 2 and words != "w"
    return is_short and bool(quantity_units(f"({words})", in_title=True))


def price_units(words: str, home: str) -> list[PriceUnit]:
    """What a heading or a cell says of its prices. `home` is the currency that lei and bani mean."""
    units = [
        PriceUnit(
            _currency(name, home),
            f"{per[:2]}h" if per else None,
            name == "bani" or bool(_CENTS.match(name)),
        )
        for name, per in PRICE_UNIT.findall(words)
        if per or name not in ("ct", "cent")
    ]
    if _PER_KWH.search(PRICE_UNIT.sub(" ", words)):
        return [unit._replace(per=unit.per or "kwh") for unit in units] or [PriceUnit(None, "kwh")]
    return units


def _currency(name: str, home: str) -> str:
    if name in ("lei", "leu", "bani"):
        return home
    return "EUR" if _CENTS.match(name) else _CODES.get(name, name.upper())


def price_units_in_title(words: str, home: str) -> list[PriceUnit]:
    """As in `Moneda: EUR`, `Prices are in euro` or `lei/kWh`; not a rate, a name or one figure."""
    words = _PRICE_OF_ONE_THING.sub(" ", without_days(words))
    stated = [] if _RATE.search(words) else _STATES_CURRENCY.findall(words) or _CODE_OF_PRICES.findall(words)
    return price_units(" | ".join(stated), home) + [unit for unit in price_units(words, home) if unit.per]


def is_price_unit(words: str) -> bool:
    return bool(PRICE_UNIT.fullmatch(words.strip("()[]"))) and words != "ct"
