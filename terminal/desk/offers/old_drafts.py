"""Drafts of release 0.1.0 do not say on which price scale they were made."""

from contextlib import suppress
from dataclasses import replace

from terminal.desk.desk import Desk
from terminal.desk.offers.draft import Provenance
from terminal.errors import UserError
from terminal.exchange.api.day_ahead.offers import GetBiddingPosition
from terminal.market.amounts import rounded
from terminal.market.rules import PriceScale


def note_scales(desk: Desk) -> None:
    """Once for a company. They were made on this exchange, whose scale then had no dates."""
    if desk.files.habits().drafts_have_scales:
        return
    for key in () if desk.is_live else desk.files.draft_keys():
        file, scale, draft = desk.files.draft(key), desk.call(GetBiddingPosition(key)).terms.scale, None
        with suppress(UserError):  # the editor says what is wrong with it
            draft = file.read()
        if draft and scale and draft.provenance.scale is None:
            ends = (scale.low, desk.profile.price_min), (scale.high, desk.profile.price_max)
            low, high = (
                end
                if figure.earlier == figure.on(key.day)
                else rounded(end * figure.earlier / figure.on(key.day))
                for end, figure in ends
            )
            file.save(replace(draft, provenance=Provenance(PriceScale(low, high))))
    with desk.files.changing_habits() as habits:
        habits.drafts_have_scales = True
