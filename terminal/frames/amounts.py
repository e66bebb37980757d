"""A caller's column of floats as exact amounts."""

from decimal import Decimal

import pandas as pd

from terminal.errors import UserError
from terminal.frames.arguments import amount_of
from terminal.text import Message, msg


def amounts_of(column: pd.Series, places: int, remedy: Message) -> list[Decimal]:
    """`remedy` says what to do about a NaN."""
    if (missing := column.isna().to_numpy()).any():
        time = column.index[int(missing.argmax())]
        raise UserError(msg("The value at {time} is missing (NaN). {remedy}", time=time, remedy=remedy))
    amounts: list[Decimal] = []
    try:
        amounts.extend(amount_of(value, places) for value in column.to_numpy())
    except UserError as error:
        time = column.index[len(amounts)]
        raise UserError(msg("At {time}: {fault}", time=time, fault=error.message)) from None
    return amounts
