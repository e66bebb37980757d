"""A price file as a Series."""

import warnings
from collections.abc import Iterator

import pandas as pd

from terminal.errors import UserError
from terminal.feeds import OpenQuestion, PriceFile, read_price_file
from terminal.frames.arguments import Day, File, content_of, day_of, profile_of
from terminal.frames.prices import price_series
from terminal.sheets.mapping import Part, Question
from terminal.sheets.options import ImportOptions
from terminal.text import Message, excerpt, msg

# Named like the options of `pzu prices`.
_KEYWORDS = {
    "worksheet": Part.SHEET,
    "across": Part.ACROSS,
    "time_column": Part.TIME_COLUMN,
    "price_column": Part.PRICE_COLUMN,
    "date_order": Part.DATE_ORDER,
    "timezone": Part.CLOCK,
    "times_mark": Part.EDGE,
    "count_from": Part.FIRST_NUMBER,
    "row_minutes": Part.ROW_MINUTES,
    "decimal": Part.DECIMAL,
    "price_per": Part.PRICE_PER,
    "currency": Part.CURRENCY,
}
_ANSWERS_SHOWN = 8


def read_prices(
    path: File, market: str = "ro", currency: str | None = None, *, day: Day | None = None, **answers: object
) -> pd.Series:
    """The day-ahead prices in a file, for one MWh. Give the file's name or its bytes.

    It reads the files of OPCOM, ENTSO-E and this terminal, and a sheet of your own. Each day keeps its own
    resolution. A day that the file holds only in part is left out, with a warning. The Series' `attrs` give
    its `market` and `currency`, and whether it is `simulated`.

    market    "ro" or "md".
    currency  For a file that names none: "RON", "MDL" or "EUR".
    day       For a sheet without dates.
    answers   Whatever else a sheet leaves open, such as `timezone=` or `decimal=`. The error names the
              keyword that is needed.
    """
    profile, options = profile_of(market), ImportOptions()
    for keyword, answer in (answers | {"currency": currency}).items():
        options = _answered(options, keyword, answer)
    try:
        found = read_price_file(
            content_of(path), profile, options, None if day is None else day_of(day, profile)
        )
    except OpenQuestion as asked:
        raise UserError(_naming_its_keyword(asked.question)) from None
    for note in _notes(found):
        warnings.warn(str(note), stacklevel=2)
    return price_series(found.days, profile)


def _notes(found: PriceFile) -> Iterator[Message]:
    yield from (*found.warnings, *found.left_out.values())
    for zone in dict.fromkeys(day.other_zone for day in found.days if day.other_zone):
        yield msg("These prices are of another bidding zone, {zone}.", zone=zone)
    if any(day.currency is None for day in found.days):
        yield msg("The file names no currency. Give it with currency=.")


def _answered(options: ImportOptions, keyword: str, answer: object) -> ImportOptions:
    if (part := _KEYWORDS.get(keyword)) is None:
        known = ", ".join(_KEYWORDS)
        raise UserError(msg("There is no option “{name}”. Choose from: {known}.", name=keyword, known=known))
    if answer is None:
        return options
    if not part.choices:
        return part.answered(options, str(answer))
    for choice in part.choices:
        if str(choice).lower() == str(answer).strip().lower():
            return part.answered(options, choice)
    raise UserError(
        msg(
            "{name} cannot be “{text}”. Choose from: {known}.",
            name=keyword,
            text=excerpt(str(answer)),
            known=", ".join(map(repr, part.choices)),
        )
    )


def _naming_its_keyword(question: Question) -> Message:
    keyword = next((name for name, part in _KEYWORDS.items() if part is question.part), None)
    if keyword is None:
        return question.problem.message
    usage = " | ".join(f"{keyword}={answer!r}" for answer in list(question.answers)[:_ANSWERS_SHOWN])
    return msg(
        "{question} Answer with {option}", question=question.problem.message, option=usage or f"{keyword}=…"
    )
