"""Sending one balancing offer for several days, each of which the exchange takes or refuses by itself."""

from collections.abc import Sequence
from datetime import date

from terminal.desk.desk import Desk
from terminal.errors import UserError
from terminal.exchange.api.balancing.units import SubmitBalancingOffer
from terminal.text import Message, msg


def send_days(desk: Desk, own: SubmitBalancingOffer, later: Sequence[SubmitBalancingOffer]) -> int:
    """Gives her own day's version. That day goes last, so that after a refusal she can send it all again."""
    taken: list[date] = []
    for command in (*later, own):
        try:
            version = desk.call(command)
        except UserError as error:
            if later:
                error.message = _stopped(taken, command.day, error.message)
            raise
        taken.append(command.day)
    return version


def _stopped(taken: Sequence[date], day: date, cause: Message) -> Message:
    if not taken:
        return msg("Sending stopped at {day}, and no other day was sent. {cause}", day=day, cause=cause)
    return msg(
        "The offer was taken for {days}, and stands there. Sending stopped at {day}, "
        "and no other day was sent. {cause}",
        days=", ".join(map(str, taken)),
        day=day,
        cause=cause,
    )
