"""What the words of a heading or a title mean, in English and Romanian."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import Enum, auto

from terminal.market.offer import Side
from terminal.sheets.intervals.labels import without_days
from terminal.sheets.options import Edge
from terminal.sheets.reading.cells import Cell, CellError, cell_text, column_name, folded
from terminal.sheets.reading.numbers import readings


class ColumnKind(Enum):
    INTERVAL = auto()
    DATE = auto()
    COUNTER = auto()  # "Nr. crt.": the interval only where no other column is
    PRICE = auto()
    QUANTITY = auto()
    PRICE_LEVEL = auto()  # a matrix column, headed by its price
    DATE_PART = auto()  # the year, the month or the day, as a number
    SIDE = auto()
    UNIT = auto()
    CURRENCY = auto()
    ZONE = auto()
    ASIDE = auto()  # totals, values and remarks
    UNKNOWN = auto()
    BLANK = auto()


def _words(alternatives: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])(?:{alternatives})(?![a-z])")


_CURRENCY = r"ron|lei|leu|mdl|bani|euro?|usd|huf|bgn|uah|pln|gbp|chf|€|\$"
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
_WIND = _words(r"wind|v[ai?]nt\w*")
_ZONE = re.compile(r"fus(?:ul)?\b|time[\W_]?zone|tz\b|(?:utc.|gmt.)?offset|zona orara")
_DATE_PARTS = {"year": "an|anul|year", "month": "luna|month", "day": "zi|ziua|day"}
_SELL = _words(r"sell\w*|sales?|v[ai?]nzar\w*|v[ai]nd|vinde|продажа")
_BUY = _words(r"buy\w*|purchases?|cump[a?]r\w*|achizit\w*|procurar\w*|покупка")
_SIDE_CODES = dict.fromkeys(("s", "v"), Side.SELL) | dict.fromkeys(("b", "c"), Side.BUY)
_MESSAGE_TYPES = {"x01": Side.BUY, "x02": Side.SELL}
_ISSUE = _words(
    r"generat(?:ed|a|e|are|arii)?|creat\w*|issued?|emis\w*|emiter\w*|intocmi\w*|run|updated|actualiz\w*|"
    r"export(?:ed|at\w*)|trimis\w*|transmi\w*|sent|deadline|termen|tranzactionar\w*|trading da\w*"
)
_DELIVERY = _words(r"livr\w*|deliver\w*")
_CYRILLIC_UNIT = re.compile(r"([км])вт([ ·*.-]?ч)?")
_THOUSANDS = re.compile(r"(?:mii|thousands?|тыс)\.?(?: de| of)? ?([km])(?=w)")
# "Putere instalată (kW): 900" gives the unit of that one figure.
_OF_ONE_FIGURE = re.compile(
    rf"(?:insta[l]+|capacit|nominal|aprobat|total|maxim)[^|0-9]*?{_UNIT}\W*[0-9][0-9., ]*(?=$|\|)"
)
_BRACKETED_OF_ONE_FIGURE = re.compile(rf"[(\[]{_UNIT}(?:/\w+)?[)\]][:| ]+[0-9][0-9., ]*(?=$|\|)")
_STATES_CURRENCY = re.compile(
    rf"(?:^|[|(\[]|\b(?:in|moneda|valuta|currency|u\.?m|{_PRICE_WORDS})\b)[^\w€$]*"
    rf"((?<![a-z])(?:{_CURRENCY})(?:/{_UNIT})?)(?=$| ?[|)\],.;]| (?:si|and|iar|fara|per|pe|excl\w*)\b)"
)
_PRICE_UNIT = re.compile(rf"(?<![a-z])({_CURRENCY})(?![a-z])(?:[ _]*(?:/|per|pe|_)[ _]*({_UNIT}))?")
_SPELT_UNIT = _words(r"(?:kilo|mega|giga) ?wat+[is]?([ -]?(?:hours?|or[ae]))?|[kmg][ _]?w([ ·*]?h)?")
_BARE_UNIT = re.compile(rf"(?:/|per |pe ) ?{_UNIT}|[0-9] ?{_UNIT}")
_QUANTITY_UNIT = re.compile(
    rf"(?<![a-z])({_UNIT}|wh|[km]var?h?|(?<=[(\[])[w%](?=[)\]])|(?<=_)w$)(?![a-z])( ?/ ?(?:h|ora)\b)?"
)
_LEVEL_WORDS = _words(rf"{_PRICE_WORDS}|quantit\w*|qty|cantit\w*|{_UNIT}|at|la")
_AT_A_PRICE = re.compile(r"@|\b(?:at|la)\b")
_RATE = _words(r"curs\w*|rates?|fx|bnr|bnm")


@dataclass(frozen=True, slots=True)
class Heading:
    column: int
    text: str
    role: ColumnKind
    level: Cell = None  # a matrix column's price, yet to be read under the sheet's decimal mark

    @property
    def words(self) -> str:
        return _words_of(self.text)

    @property
    def letter(self) -> str:
        return column_name(self.column)

    @property
    def says_when(self) -> bool:
        return self.role in (ColumnKind.INTERVAL, ColumnKind.DATE)

    @property
    def edge(self) -> Edge | None:
        starts, ends = _words(_STARTS).search(self.words), _words(_ENDS).search(self.words)
        return None if bool(starts) == bool(ends) else "start" if starts else "end"


def read_heading(column: int, cell: Cell, below: Cell = None) -> Heading:
    """`below` is the second row of a heading that has two: a unit, or a matrix's price."""
    text = f"{cell_text(cell)} {cell_text(below)}".strip()
    if not text:
        return Heading(column, text, ColumnKind.BLANK)
    for part in (cell, below):
        if isinstance(part, Decimal | CellError) or (readings(part) and re.search("[0-9]", cell_text(part))):
            return Heading(column, text, ColumnKind.PRICE_LEVEL, part)
    words = _words_of(text)
    if level := _level(words):
        return Heading(column, text, ColumnKind.PRICE_LEVEL, level)
    return Heading(column, text, _role(words))


def with_small_levels(headings: list[Heading]) -> list[Heading]:
    """`Preț 50` is a matrix's price after all where there are no quantities for it to pair with."""
    numbers = {h: re.findall("[0-9]+", h.words) for h in headings if h.role is ColumnKind.PRICE}
    levels = {heading: found[0] for heading, found in numbers.items() if len(found) == 1}
    counted = list(map(int, levels.values())) == list(range(1, len(levels) + 1))
    if counted or any(h.role is ColumnKind.QUANTITY and "total" not in h.words for h in headings):
        return headings
    return [
        replace(h, role=ColumnKind.PRICE_LEVEL, level=levels[h])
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


def _role(words: str) -> ColumnKind:
    priced = _PRICE_UNIT.search(words)
    of_output = _OUTPUT.match(words) and not words.endswith(("time", "stamp", "date", "period"))
    tests = (  # the first that holds decides
        (ColumnKind.ZONE, _ZONE.match(words)),
        (ColumnKind.UNKNOWN, "%" in words and not _PRICE.search(words)),
        (ColumnKind.UNKNOWN, re.match(r"(?:u\.?m\.?|unit\w*) ?:", words)),  # "UM: kW", beside the header
        (ColumnKind.INTERVAL, _INTERVAL.match(words) and re.match(r"[a-z ]+[/\\|]", words)),  # "Ora / Preț"
        (ColumnKind.PRICE, _PRICE.search(words) and not _QUANTITY.match(words)),
        (ColumnKind.QUANTITY, _QUANTITY.search(words) and not priced and not _INTERVAL.match(words)),
        (ColumnKind.INTERVAL, _INTERVAL.match(words)),
        (ColumnKind.ASIDE, _ASIDE.search(words) and not quantity_units(words)),
        (ColumnKind.PRICE, priced and priced[2]),
        (ColumnKind.QUANTITY, quantity_units(words) or re.fullmatch(r"[qc] ?[0-9]{0,2}", words)),
        (ColumnKind.INTERVAL, _INTERVAL.search(words) and not of_output),
        (ColumnKind.DATE, _DATE.search(words) and not of_output),
        (ColumnKind.QUANTITY, _OUTPUT.search(words) and not priced),
        (ColumnKind.INTERVAL, _EDGE.match(words)),
        (ColumnKind.PRICE, re.fullmatch(r"p ?[0-9]{0,2}", words)),
        (ColumnKind.COUNTER, _COUNTER.fullmatch(words)),
        (ColumnKind.SIDE, _SIDE.search(words) and not _WIND.search(words)),
    )
    return next((role for role, found in tests if found), ColumnKind.UNKNOWN)


def quantity_units(words: str, *, in_title: bool = False) -> set[str]:
    """The units named for quantities, in lower case. `lei/MWh` names none, nor does a title's `20 MW`."""
    words = _CYRILLIC_UNIT.sub(lambda m: f"{'k' if m[1] == 'к' else 'm'}w{'h' if m[2] else ''}", words)
    words = _THOUSANDS.sub(lambda m: " m" if m[1] == "k" else " g", _SPELT_UNIT.sub(_short_unit, words))
    words = _PRICE_UNIT.sub(" ", words)
    if in_title:
        words = _BARE_UNIT.sub(
            " ", _OF_ONE_FIGURE.sub(" ", _BRACKETED_OF_ONE_FIGURE.sub(" ", without_days(words)))
        )
    units = {unit.removesuffix("h") if hourly else unit for unit, hourly in _QUANTITY_UNIT.findall(words)}
    return units - {"%"} if in_title else units


def _short_unit(spelt: re.Match[str]) -> str:
    return f"{spelt[0][0]}w{'h' if spelt.lastindex else ''}"


def foreign_price_unit(words: str, currency: str, *, in_title: bool = False) -> str | None:
    """A unit of price other than `currency` for a MWh. A title counts only if it names no proper one too."""
    words = re.sub(rf"((?:{_PRICE_WORDS}) ?[(\[]?) ?(?:/|per|pe) ?(?=kwh)", r"\1 lei/", words)
    units = [unit for unit in _PRICE_UNIT.finditer(words) if unit[2] or not in_title]
    foreign = [u for u in units if u[1] not in ("lei", "leu", currency.lower()) or (u[2] or "m")[0] != "m"]
    return foreign[0][0].upper().replace("WH", "Wh") if foreign and len(foreign) == len(units) else None


def stated_price_unit(words: str, currency: str) -> str | None:
    """The foreign unit in `Moneda: EUR` or `Prices are in euro`; a rate or a firm's name states none."""
    stated = [] if _RATE.search(words) else _STATES_CURRENCY.findall(words)
    return foreign_price_unit(" | ".join(stated), currency)


def is_quantity_unit(words: str) -> bool:
    return len(words) <= 20 and bool(quantity_units(f"({words})", in_title=True)) and words.count(" ") < 2


def is_price_unit(words: str) -> bool:
    return bool(_PRICE_UNIT.fullmatch(words.strip("()[]")))


def date_part(words: str) -> str | None:
    return next((part for part, names in _DATE_PARTS.items() if re.fullmatch(names, words)), None)


def heads_zone(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_ZONE.match(folded(cell)))


def is_of_issue(words: str) -> bool:
    """Whether a date or a time is that of writing the sheet, rather than of delivery."""
    return bool(_ISSUE.search(words)) and not _DELIVERY.search(words)


def side_of_cell(words: str, *, coded: bool) -> Side | None:
    """A single letter is `coded`: it means a side only under a heading that leads one to expect it."""
    return named_side(words) or _MESSAGE_TYPES.get(words) or (_SIDE_CODES.get(words) if coded else None)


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
