"""What the words of a heading or a title mean, in English and Romanian."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import Enum, auto

from terminal.market.offer import Side
from terminal.sheets.cells import Cell, CellError, cell_text, column_name, folded
from terminal.sheets.numbers import readings
from terminal.sheets.options import Edge


class Role(Enum):
    INTERVAL = auto()
    DATE = auto()
    COUNTER = auto()  # "Nr. crt.": the interval only where no other column is
    PRICE = auto()
    QUANTITY = auto()
    PRICE_LEVEL = auto()  # a matrix column, headed by its price
    SIDE = auto()
    ASIDE = auto()  # totals, values and remarks
    UNKNOWN = auto()
    BLANK = auto()


def _words(alternatives: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])(?:{alternatives})(?![a-z])")


_CURRENCY = r"ron|lei|leu|mdl|euro?|usd|huf|bgn|€|\$"
_STARTS = r"start\w*|from|begin\w*|inceput\w*|de la"
_ENDS = r"end|ending|endtime|to|until|stop|sfarsit\w*|final|pana"
# A code page without ț saves "Preț" as "Pre?", and the wrong one shows it as "Preþ".
_PRICE_WORDS = r"prices?|pret(?:ul|uri)?|pre[?þ\ufffd]"
_UNIT = r"[kmg]wh?"

_INTERVAL = _words(
    r"interval\w*|int|ora|ore|orar|hours?|hr|time\w*|timp|period\w*|perioad\w*|date ?time|"
    r"quarter\w*|sfert\w*|qh|mtu|isp|slot|moment|stamp|marca|cest|cet|eest|eet|utc"
)
_EDGE = _words(f"{_STARTS}|{_ENDS}")
_DATE = _words(r"date|data|day(?!.?ahead)|zi|ziua")
_COUNTER = re.compile(r"(?:nr|no|numar|number|index|id|pos|poz|pozitie|position|#)\W*(?:crt\W*)?")
_PRICE = re.compile(rf"(?<![a-z])(?:{_PRICE_WORDS})(?![a-z])|^p ?[0-9]{{0,2}}(?= ?[(\[] ?(?:{_CURRENCY}))")
_QUANTITY = _words(r"quantit\w*|qty|cant|cantit\w*|volum\w*|power|putere\w*|energ\w*")
_OUTPUT = _words(
    rf"{_UNIT}|forecast\w*|prognoz\w*|produc\w*|consum\w*|generat\w*|output|load|sarcina|amount|estim\w*"
)
_TOTAL = _words(r"(?:sub|grand )?total\w*|sum|suma|average|avg|mean|medi[ea]|m(?:in|ax)(?:im(?:um)?)?")
_ASIDE = _words(r"(?:sub)?total\w*|sum|suma|value|valoare|obs\w*|not[ae]s?|comment\w*|comentari\w*|remarks?")
_SIDE = _words(r"side|sens|directi[ae]|direction")
_SELL, _BUY = _words(r"sell\w*|sales?|v[ai]nzar\w*"), _words(r"buy\w*|purchases?|cumparar\w*|achizit\w*")
_PRICE_UNIT = re.compile(rf"(?<![a-z])({_CURRENCY})(?![a-z])(?:[ _]*(?:/|per|pe|_)[ _]*({_UNIT}))?")
_SPELT_UNIT = _words(r"(?:kilo|mega|giga) ?wat+[is]?([ -]?(?:hours?|or[ae]))?|[kmg][ _]?w([ ·*]?h)?")
_BARE_UNIT = re.compile(rf"(?:/|per |pe ) ?{_UNIT}|[0-9] ?{_UNIT}")
_QUANTITY_UNIT = re.compile(rf"(?<![a-z])({_UNIT}|wh|(?<=[(\[])w(?=[)\]]))(?![a-z])( ?/ ?(?:h|ora)\b)?")
_LEVEL_WORDS = _words(rf"{_PRICE_WORDS}|quantit\w*|qty|cantit\w*|{_UNIT}|at|la")
_AT_A_PRICE = re.compile(r"@|\b(?:at|la)\b")


@dataclass(frozen=True, slots=True)
class Heading:
    column: int
    text: str
    role: Role
    level: Cell = None  # a matrix column's price, yet to be read under the sheet's decimal mark

    @property
    def words(self) -> str:
        return _words_of(self.text)

    @property
    def letter(self) -> str:
        return column_name(self.column)

    @property
    def says_hour(self) -> bool:
        return bool(_words("ora|hour").match(self.words))

    @property
    def edge(self) -> Edge | None:
        starts, ends = _words(_STARTS).search(self.words), _words(_ENDS).search(self.words)
        return None if bool(starts) == bool(ends) else "start" if starts else "end"


def read_heading(column: int, cell: Cell, below: Cell = None) -> Heading:
    """`below` is the second row of a heading that has two: a unit, or a matrix's price."""
    text = f"{cell_text(cell)} {cell_text(below)}".strip()
    if not text:
        return Heading(column, text, Role.BLANK)
    for part in (cell, below):
        if isinstance(part, Decimal | CellError) or (readings(part) and re.search("[0-9]", cell_text(part))):
            return Heading(column, text, Role.PRICE_LEVEL, part)
    words = _words_of(text)
    if level := _level(words):
        return Heading(column, text, Role.PRICE_LEVEL, level)
    return Heading(column, text, _role(words))


def with_small_levels(headings: list[Heading]) -> list[Heading]:
    """`Preț 50` is a matrix's price after all where there are no quantities for it to pair with."""
    numbers = {h: re.findall("[0-9]+", h.words) for h in headings if h.role is Role.PRICE}
    levels = {heading: found[0] for heading, found in numbers.items() if len(found) == 1}
    counted = list(map(int, levels.values())) == list(range(1, len(levels) + 1))
    if counted or any(h.role is Role.QUANTITY and "total" not in h.words for h in headings):
        return headings
    return [
        replace(h, role=Role.PRICE_LEVEL, level=levels[h])
        if h in levels and re.fullmatch(rf"(?:{_PRICE_WORDS}) [0-9]+(?: \W?(?:{_CURRENCY}).*)?", h.words)
        else h
        for h in headings
    ]


def _words_of(text: str) -> str:
    """`QuantityMWh` is two words, and `kWh` one."""
    return folded(re.sub(r"(?<=[a-z]{2})(?=[A-Z][A-Za-z]|kW)", " ", text[:300]))


def _level(words: str) -> str | None:
    """The price in `250 lei/MWh`, `Preț 250,00` or `MW @ 250`; but `Price 2` only numbers a pair."""
    number = re.sub(r"[()\[\]@:=/]", " ", _LEVEL_WORDS.sub(" ", _PRICE_UNIT.sub(" ", words))).strip()
    if not readings(number) or not re.search("[0-9]", number):
        return None
    if _AT_A_PRICE.search(words):
        return number
    if _PRICE.search(words):
        return None if re.fullmatch(r"(?:- )?[0-9]{1,2}", number) and number != "0" else number
    return number if _PRICE_UNIT.search(words) else None


def _role(words: str) -> Role:
    priced = _PRICE_UNIT.search(words)
    of_output = _OUTPUT.match(words) and not words.endswith(("time", "stamp", "date", "period"))
    tests = (  # the first that holds decides
        (Role.INTERVAL, _INTERVAL.match(words) and re.match(r"[a-z ]+[/\\|]", words)),  # "Ora / Preț"
        (Role.PRICE, _PRICE.search(words) and not _QUANTITY.match(words)),
        (Role.QUANTITY, _QUANTITY.search(words) and not priced and not _INTERVAL.match(words)),
        (Role.INTERVAL, _INTERVAL.match(words)),
        (Role.ASIDE, _ASIDE.search(words) and not quantity_units(words)),
        (Role.PRICE, priced and priced[2]),
        (Role.QUANTITY, quantity_units(words) or re.fullmatch(r"[qc] ?[0-9]{0,2}", words)),
        (Role.INTERVAL, _INTERVAL.search(words) and not of_output),
        (Role.DATE, _DATE.search(words) and not of_output),
        (Role.QUANTITY, _OUTPUT.search(words) and not priced),
        (Role.INTERVAL, _EDGE.match(words)),
        (Role.PRICE, re.fullmatch(r"p ?[0-9]{0,2}", words)),
        (Role.COUNTER, _COUNTER.fullmatch(words)),
        (Role.SIDE, _SIDE.search(words)),
    )
    return next((role for role, found in tests if found), Role.UNKNOWN)


def quantity_units(words: str, *, in_title: bool = False) -> set[str]:
    """The units named for quantities, in lower case. `lei/MWh` names none, nor does a title's `20 MW`."""
    words = _PRICE_UNIT.sub(" ", _SPELT_UNIT.sub(_short_unit, words))
    if in_title:
        words = _BARE_UNIT.sub(" ", words)
    return {unit.removesuffix("h") if hourly else unit for unit, hourly in _QUANTITY_UNIT.findall(words)}


def _short_unit(spelt: re.Match[str]) -> str:
    return f"{spelt[0][0]}w{'h' if spelt.lastindex else ''}"


def foreign_price_unit(words: str, currency: str, *, in_title: bool = False) -> str | None:
    """A unit of price other than `currency` for a MWh. A title counts only if it names no proper one too."""
    units = [unit for unit in _PRICE_UNIT.finditer(words) if unit[2] or not in_title]
    foreign = [u for u in units if u[1] not in ("lei", "leu", currency.lower()) or (u[2] or "m")[0] != "m"]
    return foreign[0][0].upper().replace("WH", "Wh") if foreign and len(foreign) == len(units) else None


def is_unit(cell: Cell) -> bool:
    """A cell of the row of units that some sheets have under their header."""
    rest = _words(rf"{_UNIT}|cet|eet|utc|ro|ora|romaniei|local.?|time|hh|mm|h|um").sub(
        "", _PRICE_UNIT.sub("", folded(cell))
    )
    return not re.search(r"\w", rest)


def is_total(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_TOTAL.search(folded(cell)))


def named_side(words: str) -> Side | None:
    sells, buys = _SELL.search(words), _BUY.search(words)
    return None if bool(sells) == bool(buys) else Side.SELL if sells else Side.BUY
