"""An export, from the last look at it to the file and its record."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from pathlib import Path

from terminal.auth.keys import Purpose
from terminal.desk.desk import Desk
from terminal.desk.live.old_exports import counted_versions
from terminal.desk.offers.draft import Proposal
from terminal.desk.offers.portal import on_scale, prices_in
from terminal.desk.offers.warnings import warnings_for_offer
from terminal.errors import UserError
from terminal.exchange.api.day_ahead.offers import (
    BiddingPosition,
    GetBiddingPosition,
    PortalState,
    Submission,
)
from terminal.exchange.api.live import Company, MarkOffer, RecordOffer
from terminal.exchange.api.money import ListRates
from terminal.files import replacing
from terminal.market.offer import Offer, OfferKey
from terminal.market.parties import is_practice_eic
from terminal.market.problems import Problem, Rule
from terminal.text import msg
from terminal.xml.offer_reader import read_offer, read_sender
from terminal.xml.offer_writer import write_offer

_LONGEST_NAME = 40


@dataclass(frozen=True, slots=True)
class ExportChoices:
    version: int | None = None  # by default, one above the last
    rate: Decimal | None = None
    older_codes: bool = False


@dataclass(frozen=True, slots=True)
class Export:
    """Judged, and not yet saved or recorded."""

    offer: Offer
    position: BiddingPosition
    version: int
    known_rate: Decimal | None  # the live desk's, whatever she typed
    command: RecordOffer
    problems: tuple[Problem, ...]
    warnings: tuple[Problem, ...]


def export_name(company: str, key: OfferKey, version: int) -> str:
    """Plain letters, since a portal may not take others."""
    letters = unicodedata.normalize("NFKD", company).encode("ascii", "ignore").decode()
    name = re.sub(r"[^A-Za-z0-9]+", "-", letters)[:_LONGEST_NAME].strip("-") or "offer"
    return f"{name}_{key.day}_{key.side}_{key.minutes}min_v{version}.xml"


def judge_export(
    desk: Desk,
    proposal: Proposal,
    choices: ExportChoices,
    together: Sequence[Offer] = (),
    cautions: Sequence[Problem] = (),
) -> Export:
    """`together` are the offers that are exported with it, and `cautions` further warnings to record."""
    offer, made_on = proposal.offer, proposal.provenance.scale
    if is_practice_eic(desk.eic):
        raise UserError(msg("The portal needs your company's own EIC. Enter it under Companies."))
    position = desk.call(GetBiddingPosition(offer.key))
    scale = desk.profile.price_scale(offer.day, choices.rate) if choices.rate else position.terms.scale
    problems: tuple[Problem, ...] = ()
    if made_on and scale:
        offer = on_scale(offer, made_on, scale)
    elif made_on == desk.profile.cautious_scale(offer.day):
        scale = made_on
    elif made_on and {made_on.low, made_on.high} & prices_in(offer):
        text = msg("Some bids are at the ends of another price scale. Enter the day's real rate.")
        problems = (Problem(Rule.NO_RATE, text),)
    version = choices.version or max(position.next_version, counted_versions(desk).get(offer.key, 0) + 1)
    document = write_offer(
        offer,
        desk.profile,
        sender=desk.eic,
        version=version,
        created=desk.home.clock(),
        older_codes=choices.older_codes,
    )
    own = (*cautions, *warnings_for_offer(desk, offer, replace(position.terms, scale=scale), together))
    if proposal.provenance.from_simulation:
        text = msg("This draft comes from practice, and may rest on simulated trades. Check each quantity.")
        own = (Problem(Rule.SIMULATED, text), *own)
    command = RecordOffer(
        document, desk.signer.sign(Purpose.OFFER, document), PortalState.EXPORTED, choices.rate, own
    )
    verdict = desk.call(replace(command, check_only=True))
    return Export(
        offer,
        position,
        version,
        _known_rate(desk, offer.day),
        command,
        problems + verdict.problems,
        verdict.warnings,
    )


def _known_rate(desk: Desk, day: date) -> Decimal | None:
    return next((serving.rate for serving in desk.call(ListRates()) if serving.day == day), None)


def save_export(desk: Desk, export: Export, path: Path) -> Submission:
    """The file takes its name only once it is recorded, so that no file goes out without its record."""
    seen = {str(warning.message) for warning in export.warnings}
    for warning in desk.call(replace(export.command, check_only=True)).warnings:
        if str(warning.message) not in seen:  # the gate may have closed while she chose a folder
            raise UserError(msg("The file was not saved, since there is a new warning. Read it first."))
    answer = None
    try:
        with replacing(path) as file:
            file.write(export.command.document)
            file.flush()
            if (answer := desk.call(export.command)).problems:
                raise UserError(answer.problems[0].message)
    except UserError:
        if answer and answer.valid:  # the file could not take its name, so this version never left
            recorded = desk.call(GetBiddingPosition(export.offer.key)).latest
            assert recorded
            desk.call(MarkOffer(recorded.version.id, PortalState.NEVER_SENT))
        raise
    return answer


def sender_among(companies: Sequence[Company], content: bytes) -> str | None:
    """The EIC of the one of her companies that the file names as its sender."""
    sender = read_sender(content)
    return next((company.eic for company in companies if company.eic == sender), None)


def record_file(desk: Desk, content: bytes, rate: Decimal | None = None) -> Submission:
    """For a file that went to the portal, on any day."""
    command = RecordOffer(content, desk.signer.sign(Purpose.OFFER, content), PortalState.UPLOADED, rate)
    verdict = desk.call(replace(command, check_only=True))
    if not (verdict.valid and (offer := read_offer(content, desk.profile).offer)):
        return verdict
    terms = desk.call(GetBiddingPosition(offer.key)).terms
    terms = replace(terms, scale=desk.profile.price_scale(offer.day, rate)) if rate else terms
    warnings = (w for w in warnings_for_offer(desk, offer, terms) if w.rule is not Rule.WRONG_DAY)
    return desk.call(replace(command, accepted_warnings=tuple(warnings)))
