"""A price file as a Series."""

import warnings

import pandas as pd

from terminal.errors import UserError
from terminal.feeds import OpenQuestion, read_price_file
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
    """The whole days of a price file, each at its own resolution. A day that is left out gives a warning.

    `currency` and `day` are for a file that names none. `answers` settle what else a sheet leaves open,
    such as `timezone` or `decimal`; the refusal names the one that it needs.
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
    for note in (*found.warnings, *found.left_out.values()):
        warnings.warn(str(note), stacklevel=2)
    for label in dict.fromkeys(str(prices.label) for prices in found.days if prices.other_zone):
        warnings.warn(label, stacklevel=2)
    return price_series(found.days, profile)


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
