"""Prepare tomorrow: from the newest forecasts to drafts and checked offers, for each of her companies."""

import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal

from terminal.desk.company_files import CompanyFiles
from terminal.desk.desk import Desk
from terminal.desk.offers.draft import Proposal
from terminal.desk.offers.portal import on_scale
from terminal.desk.portfolio.checking import OfferCheck, PreparedOffer
from terminal.desk.portfolio.drafting import OnEdit, hand_edit, provenance_of, write_draft
from terminal.desk.portfolio.folders import SETTLING, look_in_folders
from terminal.desk.portfolio.offers import make_preparation, notes_on
from terminal.desk.portfolio.preparations import Preparation
from terminal.desk.portfolio.readiness import ForecastState, Readiness, readiness_of
from terminal.desk.position import offers_beside
from terminal.desk.switchboard import Switchboard
from terminal.errors import UserError
from terminal.exchange.api.clock import GetOverview
from terminal.exchange.api.day_ahead.offers import BiddingPosition, GetBiddingPosition
from terminal.market.offer import Offer, OfferKey, Side
from terminal.market.problems import Problem, Rule
from terminal.text import Message, msg

_WAITS = 3  # for a file that is still being written


@dataclass(frozen=True, slots=True)
class PrepareChoices:
    day: date
    rate: Decimal | None = None  # on the live desk, where she has typed it
    edits: Mapping[tuple[str, Side], OnEdit] = field(default_factory=dict)  # by the company's EIC
    other_edits: OnEdit | None = None


@dataclass(frozen=True, slots=True)
class PreparedCompany:
    name: str
    eic: str
    readiness: Readiness
    offers: tuple[PreparedOffer, ...] = ()
    edited: tuple[OfferKey, ...] = ()  # by hand; she has yet to say what becomes of them
    refusal: Message | None = None
    cautions: tuple[Problem, ...] = ()  # about her standing offers that these do not replace
    notes: tuple[Message, ...] = ()

    @property
    def problems(self) -> list[Problem]:
        """With any, none of its offers goes out: one side alone would leave a battery half planned."""
        texts = [remark for one in self.readiness.lacking for remark in one.named_remarks]
        texts += [self.refusal] if self.refusal else []
        texts += [msg("{offer} was edited by hand.", offer=key.label) for key in self.edited]
        of_offers = (_of_offer(one, problem) for one in self.offers for problem in one.problems)
        return [*(Problem(Rule.PORTFOLIO, text) for text in texts), *of_offers]

    @property
    def warnings(self) -> list[Problem]:
        """One that every new offer has is given once."""
        new = [one for one in self.offers if one.is_new]
        every = [
            w if all(w in other.warnings for other in new) and not w.place else _of_offer(one, w)
            for one in new
            for w in one.warnings
        ]
        if not new:  # a doubtful forecast may be the very reason why there is nothing to send
            doubts = (remark for one in self.readiness.in_doubt for remark in one.named_remarks)
            every = [Problem(Rule.PORTFOLIO, text) for text in doubts]
        return list(dict.fromkeys([*self.cautions, *every]))

    @property
    def to_send(self) -> list[PreparedOffer]:
        return [] if self.problems else [one for one in self.offers if one.is_new]


def _of_offer(checked: PreparedOffer, problem: Problem) -> Problem:
    text = msg("{side}: {fault}", side=checked.offer.side.label, fault=problem.message)
    return Problem(problem.rule, text)


def company_codes(switchboard: Switchboard, desk: Desk) -> dict[str, str]:
    """The names of her companies that have assets and can act on this exchange, by their real EICs."""
    companies, profile = desk.home.companies, desk.profile
    known = {companies.real_code(desk.eic): desk.call(GetOverview()).company}
    if desk.is_live or (desk.exchange.info.practice and not desk.address):
        known = {company.eic: company.name for company in switchboard.companies()} | known
    folders = {eic: CompanyFiles(companies.folder(profile.code, eic)) for eic in known}
    return {eic: name for eic, name in known.items() if folders[eic].portfolio.is_in_use()}


def company_desks(switchboard: Switchboard, desk: Desk, codes: Sequence[str]) -> Iterator[Desk]:
    """Each is closed when the next is asked for."""
    for eic in codes:
        if eic == desk.home.companies.real_code(desk.eic):
            yield desk
            continue
        with closing(switchboard.open(live=desk.is_live, company=eic).desk) as other:
            if other.eic != desk.eic:
                yield other


def prepare_all(switchboard: Switchboard, desk: Desk, choices: PrepareChoices) -> list[PreparedCompany]:
    codes = list(company_codes(switchboard, desk))
    return [prepare_company(own, choices) for own in company_desks(switchboard, desk, codes)]


def prepare_company(desk: Desk, choices: PrepareChoices) -> PreparedCompany:
    """It writes the drafts, and sends nothing. A refusal is part of the answer, so other companies go on."""
    company = PreparedCompany(desk.call(GetOverview()).company, desk.eic, Readiness(choices.day, (), False))
    try:
        company = replace(company, readiness=_newest_forecasts(desk, choices.day))
        return company if company.readiness.lacking else _with_offers(desk, company, choices)
    except UserError as error:
        return replace(company, refusal=error.message)


def _newest_forecasts(desk: Desk, day: date) -> Readiness:
    for waits_left in reversed(range(_WAITS + 1)):
        look_in_folders(desk.files.portfolio, desk.profile, day, desk.home.clock())
        readiness = readiness_of(desk, day)
        if not (waits_left and any(one.state is ForecastState.ARRIVING for one in readiness.assets)):
            break
        time.sleep(SETTLING.total_seconds() / 2)
    return readiness


def _with_offers(desk: Desk, company: PreparedCompany, choices: PrepareChoices) -> PreparedCompany:
    day, profile = choices.day, desk.profile
    keys = {side: OfferKey(day, side, profile.base_minutes) for side in (Side.SELL, Side.BUY)}
    positions = {side: desk.call(GetBiddingPosition(key)) for side, key in keys.items()}
    scale = profile.price_scale(day, choices.rate) if choices.rate else positions[Side.SELL].terms.scale
    prepared = make_preparation(desk, company.readiness, scale or profile.cautious_scale(day))
    edits = {side: edit for side in keys if (edit := hand_edit(desk, keys[side], positions[side], prepared))}
    answers = {side: choices.edits.get((desk.eic, side), choices.other_edits) for side in edits}
    if unanswered := tuple(keys[side] for side in edits if not answers[side]):
        return replace(company, edited=unanswered)
    kept = {side: edit for side, edit in edits.items() if answers[side] is OnEdit.KEEP}
    if not all(edit.is_complete for edit in kept.values()):
        raise UserError(msg("That draft has cells that cannot be read. Open it and mend them first."))

    prepared = replace(prepared, drafted=tuple(side for side in keys if side not in kept))
    desk.files.portfolio.keep_preparation(prepared)
    proposals = {side: edit.proposal for side, edit in kept.items()}
    for side in prepared.drafted:
        proposals[side] = Proposal(prepared.offer(side), provenance_of(desk, prepared))
        write_draft(desk, proposals[side].offer, proposals[side].provenance, positions[side])

    offers = [_on_its_scale(prepared, proposals[side]) for side in keys]
    cautions = tuple(Problem(Rule.PORTFOLIO, text) for text in _left_standing(desk, offers, positions))
    check = OfferCheck(desk, offers, cautions, choices.rate)
    checked = [
        replace(check.of(offer, proposals[offer.side]), is_hers=offer.side in kept)
        for offer in offers
        if offer.steps or offer.blocks
    ]
    return replace(
        company,
        readiness=readiness_of(desk, day),
        offers=tuple(checked),
        cautions=cautions,
        notes=tuple(notes_on(prepared, profile)),
    )


def _on_its_scale(prepared: Preparation, proposal: Proposal) -> Offer:
    made_on = proposal.provenance.scale
    return on_scale(proposal.offer, made_on, prepared.scale) if made_on else proposal.offer


def _left_standing(
    desk: Desk, offers: Sequence[Offer], positions: Mapping[Side, BiddingPosition]
) -> Iterator[Message]:
    for offer in offers:
        if not (offer.steps or offer.blocks) and (standing := positions[offer.side].standing):
            yield msg(
                "{offer} has no bids now, but version {version} still stands. Cancel it.",
                offer=offer.key.label,
                version=standing.version.version,
            )
    for key in offers_beside(desk, offers):
        yield msg("Your offer {offer} will trade on top of these.", offer=key.label)
