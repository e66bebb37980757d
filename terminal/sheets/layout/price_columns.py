"""Which column of a sheet of prices holds the price, or which two hold those of a surplus and a deficit."""

import re

from terminal.errors import UserError
from terminal.sheets.findings import Findings
from terminal.sheets.layout.columns import FIGURES, FigureColumns, ask_again, leaves_no_time
from terminal.sheets.layout.header import Header
from terminal.sheets.layout.headings import ColumnKind, Heading, any_word
from terminal.sheets.layout.trends import has_figures
from terminal.sheets.layout.unit_names import PRICE_WORDS, price_units, quantity_units
from terminal.sheets.layout.worksheets import NO_PRICES
from terminal.sheets.mapping import Part
from terminal.sheets.reading.cells import Row
from terminal.sheets.request import SeriesKind, SeriesRequest
from terminal.text import msg

_SAYS_NOTHING = (ColumnKind.VALUE, ColumnKind.UNKNOWN, ColumnKind.PRICE_LEVEL)
_DAY_AHEAD = any_word(r".{0,2}nchidere|clearing|pip|mcp|day.?ahead|pzu|dam?|spot")
_OTHER_MARKET = any_word(r"intra.?day|intrazil\w*|imbalance|dezechilibr\w*|echilibr\w*|balancing")
_MONEY = re.compile("valoare|value|total|cost|venit|revenue|curs|rate")
_SURPLUS = re.compile(r"surplus|excedent|po[sz]itiv|\blong\b|^\+|(?<![)\]] )\+\)?$|\(\+\)")
_DEFICIT = re.compile(r"deficit|negativ|\bshort|^[-−–]|(?<![)\]] )[-−–]\)?$|\([-−–]\)")


def price_columns(
    header: Header, rows: list[Row], request: SeriesRequest, findings: Findings
) -> FigureColumns | None:
    """`rows` are those that have an interval. None after a question."""
    possible = [heading for heading in header.having(*FIGURES) if has_figures(rows, heading)]
    priced = [h for h in header.having(*FIGURES) if _names_a_price(h)]
    likely = [h for h in priced if h in possible] or priced[:1]
    is_imbalance = request.kind is SeriesKind.IMBALANCE_PRICES
    if is_imbalance and (two := _surplus_and_deficit(priced or possible)):
        proven = two
    elif is_imbalance:
        single = _narrowed(likely, [h for h in likely if _OTHER_MARKET.search(h.words)])
        proven = [h for h in single if not (_SURPLUS.search(h.words) or _DEFICIT.search(h.words))]
    else:
        proven = _day_ahead(priced, likely, request, findings)
    if not priced and len(possible) == 1 and possible[0].role in _SAYS_NOTHING:
        proven = possible
    parts = (Part.PRICE_COLUMN, Part.DEFICIT_COLUMN)[: 1 + is_imbalance]
    if any(part.given_in(findings.options) for part in parts):
        proven = []
    if proven:
        for part, heading in zip(parts, proven, strict=False):
            findings.prove(part, header.name_of(heading))
        return FigureColumns(None, [], proven)
    offered = likely if len(likely) > 1 else possible or likely
    if not offered and not findings.options.price_column:
        raise UserError(NO_PRICES)
    chosen = [_named_price(part, header, offered, findings) for part in parts[: 1 + (len(offered) > 1)]]
    return None if None in chosen else FigureColumns(None, [], list(dict.fromkeys(filter(None, chosen))))


def _names_a_price(heading: Heading) -> bool:
    words = heading.words
    if heading.role is ColumnKind.PRICE or any(unit.per for unit in price_units(words, "")):
        return True
    is_other = _MONEY.search(words) or quantity_units(words) or heading.names_a_quantity
    return bool(_DAY_AHEAD.search(words) or price_units(words, "")) and not is_other


def _narrowed(headings: list[Heading], to: list[Heading]) -> list[Heading]:
    found = to or headings
    return found if len(found) == 1 else []


def _day_ahead(
    priced: list[Heading], likely: list[Heading], request: SeriesRequest, findings: Findings
) -> list[Heading]:
    """An empty column of clearing prices is still the one: another market's must not stand in for it."""
    own = [h for h in priced if not _OTHER_MARKET.search(h.words)]
    own = [h for h in own if _DAY_AHEAD.search(h.words)] or [h for h in own if h in likely]
    wanted, home = findings.options.currency, request.profile.currency
    currencies = [{unit.currency for unit in price_units(heading.words, home)} for heading in own]
    if wanted and all(currencies):
        own = [heading for heading, named in zip(own, currencies, strict=True) if wanted in named] or own
    plain = [h for h in own if re.fullmatch(rf"(?:{PRICE_WORDS})(?: ?[(\[].*)?", h.words)]
    return _narrowed(own, plain)


def _surplus_and_deficit(headings: list[Heading]) -> list[Heading]:
    found = [[h for h in headings if pattern.search(h.words)] for pattern in (_SURPLUS, _DEFICIT)]
    is_proven = len(found[0]) == 1 == len(found[1]) and found[0] != found[1]
    return [found[0][0], found[1][0]] if is_proven else []


def _named_price(part: Part, header: Header, offered: list[Heading], findings: Findings) -> Heading | None:
    if findings.given(part):
        name = part.given_in(findings.options)
        names = (findings.options.price_column, findings.options.deficit_column)
        heading, taken = header.named(name), [header.named(other) for other in names if other]
        if heading and not (heading.role is ColumnKind.INTERVAL and leaves_no_time(header, taken)):
            return heading
        ask_again(part, name, header, offered, findings)
        return None
    if part is Part.DEFICIT_COLUMN:
        question = msg(
            "Say which column is the price of a deficit: {columns}.", columns=header.described(offered)
        )
    else:
        question = msg("Say which column is the price: {columns}.", columns=header.described(offered))
    findings.ask(part, question, (header.row, offered[0].column if offered else 0), header.choices(offered))
    return None
