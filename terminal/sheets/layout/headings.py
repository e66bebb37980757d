"""What the words of a heading or a title mean, in English and Romanian."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import Enum, auto
from functools import lru_cache

from terminal.market.offer import Side
from terminal.sheets.layout.unit_names import CURRENCY, PRICE_UNIT, PRICE_WORDS, UNIT, quantity_units
from terminal.sheets.options import Edge
from terminal.sheets.reading.cells import Cell, CellError, cell_text, column_name, folded
from terminal.sheets.reading.numbers import readings


class ColumnKind(Enum):
    # When a row is:
    INTERVAL = auto()
    DATE = auto()
    DATE_PART = auto()  # the year, the month or the day, as a number
    MINUTE = auto()  # beside a column of hours
    COUNTER = auto()  # "Nr. crt.": the interval only where no other column is
    # Its figures:
    PRICE = auto()
    PRICE_LEVEL = auto()  # a matrix column, headed by its price
    QUANTITY = auto()
    VALUE = auto()  # headed "Value" or "Total", which does not say of what
    BOUND = auto()  # power too, but a capacity, a limit, an error or a percentile
    FOREIGN = auto()  # the weather, a status or money
    # What it states about them:
    LENGTH = auto()
    SIDE = auto()
    UNIT = auto()
    CURRENCY = auto()
    ZONE = auto()
    # The rest:
    ASIDE = auto()  # remarks, and columns that are set aside
    UNKNOWN = auto()
    BLANK = auto()


def any_word(alternatives: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])(?:{alternatives})(?![a-z])")


_STARTS = any_word(r"start\w*|from|begin\w*|inceput\w*|de la|hb")
_ENDS = any_word(r"end|ending|he|to|until|stop|sfarsit\w*|final\w*|pana")
_INTERVAL = any_word(
    r"interval\w*|int|ora|ore|orar|hours?|hr|h[be]|time\w*|timp|period\w*|perioad\w*|date ?time|"
    r"quarter\w*|sfert\w*|qh|mtu|isp|slot|moment|stamp|marca|cest|cet|eest|eet|utc|gmt"
)
_DATE = any_word(r"date|data|day(?!.?ahead)|zi|ziua")
_COUNTER = re.compile(r"(?:nr|no|numar|number|index|id|pos|poz|pozitie|position|#)\W*(?:crt\W*)?")
_PRICE = re.compile(rf"(?<![a-z])(?:{PRICE_WORDS})(?![a-z])|^p ?[0-9]{{0,2}}(?= ?[(\[] ?(?:{CURRENCY}))")
_QUANTITY = any_word(r"quantit\w*|qty|cant|cantit\w*|volum\w*|power|putere\w*|energ\w*")
_PLAN = any_word(r"forecast\w*|prognoz\w*|predic\w*|estim\w*")
_FLOW = any_word(r"produc\w*|consum\w*|generat\w*|output|load|sarcina|amount|eap?")
_TOTAL = any_word(r"(?:sub|grand )?total\w*|sum|suma|average|avg|mean|medi[ea]|m(?:in|ax)(?:im(?:um)?)?")
_VALUE = any_word(r"(?:sub)?total\w*|sum|suma|values?|valo(?:are|ri)\w*")
_REMARK = any_word(r"obs\w*|not[ae]s?|comment\w*|comentari\w*|remarks?")
_CAPACITY = any_word(r"instal\w*|nominal\w*|rated|nameplate|aprobat\w*|[km]wp")
_BOUND = any_word(
    r"capacit\w*|disponib\w*|availab\w*|limit\w*|p?max\w*|pmin|minim\w*|peak|setpoint|consemn|curtail\w*|"
    r"lower|upper|ieri|yesterday|previous|anterio\w*|clear.?sky"
)
_ERROR = any_word(r"errors?|eroare\w*|abater\w*|deviati\w*|uncertaint\w*")
_FOREIGN = any_word(
    r"temp|temperat\w*|i?r?radia\w*|ghi|dni|dhi|speed|vitez\w*|humid\w*|umidit\w*|cloud\w*|nebulo\w*|"
    r"pres[si]ur?n?e\w*|precipit\w*|quality|calitate\w*|status|stare|flag|confidence|versi\w*|voltage|"
    r"tensiune\w*|meteo\w*|weather|factor|cos|reactiv\w*|er[ci]?|lat\w*itud\w*|longitud\w*|costs?|revenue|venit\w*|"
    r"pip|mcp|soc|durat\w*|re[sz]olu\w*|granular\w*|frecvent\w*|frequenc\w*|hz|m/s|w/m\S*|°\w*"
)
_PERCENTILE = any_word(r"p ?(?:0?5|[1-9][05]|9[79])")
_SIDE = any_word(r"side|sens|directi[ae]|direction")
_WIND = any_word(r"wind|v[ai?]nt\w*")
_ZONE = re.compile(r"fus(?:ul)?\b|time[\W_]?zone|tz\b|(?:utc.|gmt.)?offset|zona orara")
_DATE_PARTS = {"year": "an|anul|year", "month": "luna|month", "day": "zi|ziua|day"}
_SELL = any_word(r"sell\w*|sales?|v[ai?]nzar\w*|v[ai]nd|vinde|продажа")
_BUY = any_word(r"buy\w*|purchases?|cump[a?]r\w*|achizit\w*|procurar\w*|покупка")
_SIDE_CODES = dict.fromkeys(("s", "v"), Side.SELL) | dict.fromkeys(("b", "c"), Side.BUY)
_MESSAGE_TYPES = {"x01": Side.BUY, "x02": Side.SELL}
_ISSUE = any_word(
    r"generat(?:ed|a|e|are|arii)?|creat\w*|issued?|emis\w*|emiter\w*|intocmi\w*|run|updated?|actualiz\w*|"
    r"export(?:ed|at\w*)|trimis\w*|transmi\w*|sent|deadline|termen|tranzactionar\w*|trading da\w*"
)
_DELIVERY = any_word(r"livr\w*|deliver\w*")
_LEVEL_WORDS = any_word(rf"{PRICE_WORDS}|quantit\w*|qty|cantit\w*|{UNIT}|at|la")
_AT_A_PRICE = re.compile(r"@|\b(?:at|la)\b")
_UNIT_ROW_WORDS = any_word(rf"{UNIT}|wh?|ces?t|ees?t|utc|ro|ora|romaniei|local.?|time|hh|mm|h|um|yyyy|dd")
# Programs write their headings without spaces: `datetimeutc`, `periodend`, `powerkw`.
_STEM = re.compile(
    r"timestamp|timezone|datetime|date|data|time|stamp|hour|ora|period|interval|delivery|valid|start|begin|"
    r"ending|end|utc|gmt|ces?t|ees?t|locala?|romaniei|ro|ts|dt|power|energy|putere|energie|forecast|prognoza|value|"
    r"price|pret|spot|ac|pv|[km]wh?|wh|watts|eur|ron|lei"
)
_GLUED_END = re.compile(r"(?<=[a-z])(?=(?:utc|gmt|kwh?|mwh?)(?![a-z]))")
_GLUED = any_word(rf"(?:{_STEM.pattern}){{2,5}}")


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
    def edge(self) -> Edge | None:
        starts, ends = _STARTS.search(self.words), _ENDS.search(self.words)
        return None if bool(starts) == bool(ends) else "start" if starts else "end"

    @property
    def names_a_plan(self) -> bool:
        return bool(_PLAN.search(self.words))

    @property
    def names_a_quantity(self) -> bool:
        """In words, and not only by a unit."""
        return any(pattern.search(self.words) for pattern in (_QUANTITY, _PLAN, _FLOW))

    @property
    def names_a_capacity(self) -> bool:
        return bool(_CAPACITY.search(self.words))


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


def with_numbers_judged(headings: list[Heading]) -> list[Heading]:
    """`Price 1`, `Price 2` number the pairs. Other numbers are a matrix's prices, or percentiles like P90."""
    numbers = {h: re.findall("[0-9]+", h.words) for h in headings if h.role is ColumnKind.PRICE}
    levels = {heading: found[0] for heading, found in numbers.items() if len(found) == 1}
    if 1 in map(int, levels.values()) and len(levels) == max(map(int, levels.values())):
        return headings
    paired = any(h.role is ColumnKind.QUANTITY and "total" not in h.words for h in headings)

    def judged(heading: Heading) -> Heading:
        if _PERCENTILE.fullmatch(heading.words) and "1" not in levels.values():
            is_median = levels[heading] == "50"
            return replace(heading, role=ColumnKind.QUANTITY if is_median else ColumnKind.BOUND)
        if not paired and re.fullmatch(rf"(?:{PRICE_WORDS}) [0-9]+(?: \W?(?:{CURRENCY}).*)?", heading.words):
            return replace(heading, role=ColumnKind.PRICE_LEVEL, level=levels[heading])
        return heading

    return [judged(heading) if heading in levels else heading for heading in headings]


def spaced(text: str) -> str:
    """`QuantityMWh` is two words, and `kWh` one."""
    return folded(re.sub(r"(?<=[a-z]{2})(?=[A-Z][A-Za-z]|kW)", " ", text[:300]))


@lru_cache(maxsize=8192)
def _words_of(text: str) -> str:
    words = spaced(re.sub(r"(?<=[a-z]{3})(?=W$)", " ", text[:300])).replace("_", " ")
    words = _GLUED_END.sub(" ", words)
    return _GLUED.sub(lambda glued: " ".join(_STEM.findall(glued[0])), words)


def _level(words: str) -> str | None:
    """The price in `250 lei/MWh`, `Preț 250,00` or `MW @ 250`; but `Price 2` only numbers a pair."""
    number = re.sub(r"[()\[\]@:=/]", " ", _LEVEL_WORDS.sub(" ", PRICE_UNIT.sub(" ", words))).strip()
    if not readings(number) or not re.search("[0-9]", number):
        return None
    if _AT_A_PRICE.search(words):
        return number
    if _PRICE.search(words):
        return None if re.fullmatch(r"(?:- )?[0-9]{1,2}", number) and number != "0" else number
    return number if PRICE_UNIT.search(words) else None


@lru_cache(maxsize=8192)
def _role(words: str) -> ColumnKind:
    priced, units = PRICE_UNIT.search(words), quantity_units(words)
    measured = any(re.fullmatch(r"[kmg]?wh?", unit) for unit in units)
    output = _PLAN.match(words) or _FLOW.match(words)
    of_output = output and not words.endswith(("time", "stamp", "date", "period"))
    percentile = _PERCENTILE.search(words) and not re.search("p ?50", words) and (units or output)
    is_bid = _PLAN.search(words) or re.search("cantit|quantit|volum|ofer", words)
    limits = _CAPACITY.search(words) or _BOUND.search(words) or percentile
    bounds = ((limits and not is_bid) or _ERROR.search(words)) and not priced
    tests = (  # the first that holds decides
        (ColumnKind.ZONE, _ZONE.match(words)),
        (ColumnKind.FOREIGN, "%" in words and not _PRICE.search(words)),
        (ColumnKind.UNKNOWN, re.match(r"(?:u\.?m\.?|unit\w*) ?:", words)),  # "UM: kW", beside the header
        (ColumnKind.INTERVAL, _INTERVAL.match(words) and re.match(r"[a-z ]+[/\\|]", words)),  # "Ora / Preț"
        (ColumnKind.PRICE, _PRICE.search(words) and not _QUANTITY.match(words)),
        (ColumnKind.INTERVAL, _INTERVAL.match(words)),
        (ColumnKind.PRICE, priced and priced[2] and not (_VALUE.search(words) and not units)),
        (ColumnKind.FOREIGN, _FOREIGN.search(words) and not measured),
        (ColumnKind.BOUND, bounds and (units or _QUANTITY.search(words) or _FLOW.search(words))),
        (ColumnKind.FOREIGN, bounds),
        (ColumnKind.QUANTITY, _QUANTITY.search(words) and not priced),
        (ColumnKind.FOREIGN, priced and _VALUE.search(words)),
        (ColumnKind.ASIDE, _REMARK.search(words) and not units),
        (ColumnKind.VALUE, _VALUE.search(words) and not units),
        (ColumnKind.QUANTITY, units or re.fullmatch(r"[qc] ?[0-9]{0,2}", words)),
        (ColumnKind.INTERVAL, _INTERVAL.search(words) and not of_output),
        (ColumnKind.DATE, _DATE.search(words) and not of_output),
        (ColumnKind.QUANTITY, (_PLAN.search(words) or _FLOW.search(words)) and not priced),
        (ColumnKind.INTERVAL, _STARTS.match(words) or _ENDS.match(words)),
        (ColumnKind.PRICE, re.fullmatch(r"p ?[0-9]{0,2}", words)),
        (ColumnKind.COUNTER, _COUNTER.fullmatch(words)),
        (ColumnKind.SIDE, _SIDE.search(words) and not _WIND.search(words)),
        (ColumnKind.FOREIGN, _SIDE.search(words)),
    )
    return next((role for role, found in tests if found), ColumnKind.UNKNOWN)


def date_part(words: str) -> str | None:
    return next((part for part, names in _DATE_PARTS.items() if re.fullmatch(names, words)), None)


def heads_zone(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_ZONE.match(folded(cell)))


def is_of_issue(words: str) -> bool:
    """Whether a date or a time is that of writing the sheet, rather than of delivery."""
    return bool(_ISSUE.search(words)) and not is_of_delivery(words)


def is_of_delivery(words: str) -> bool:
    return bool(_DELIVERY.search(words))


def is_unit(cell: Cell) -> bool:
    """A cell of the row of units that some sheets have under their header."""
    return not re.search(r"\w", _UNIT_ROW_WORDS.sub("", PRICE_UNIT.sub("", folded(cell))))


@lru_cache(maxsize=1024)
def is_total(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_TOTAL.search(folded(cell)))


def side_of_cell(words: str, *, coded: bool) -> Side | None:
    """A single letter is `coded`: it means a side only under a heading that leads one to expect it."""
    return named_side(words) or _MESSAGE_TYPES.get(words) or (_SIDE_CODES.get(words) if coded else None)


def named_side(words: str) -> Side | None:
    sells, buys = _SELL.search(words), _BUY.search(words)
    return None if bool(sells) == bool(buys) else Side.SELL if sells else Side.BUY
