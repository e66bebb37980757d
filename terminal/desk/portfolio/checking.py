"""Has a prepared offer judged, as an export on the live desk and as a submission elsewhere."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from terminal.desk.desk import Desk
from terminal.desk.live.exporting import Export, ExportChoices, judge_export
from terminal.desk.offers.draft import Proposal
from terminal.desk.offers.portal import block_hours
from terminal.desk.offers.warnings import warnings_for_offer
from terminal.desk.portfolio.drafting import last_sent
from terminal.desk.portfolio.origins import origin_of
from terminal.exchange.api.day_ahead.offers import BiddingPosition, GetBiddingPosition
from terminal.market.offer import Offer
from terminal.market.problems import Problem, Rule
from terminal.text import msg


@dataclass(frozen=True, slots=True)
class PreparedOffer:
    offer: Offer
    position: BiddingPosition
    made_from: str = ""  # like `2 solar parks, 1 battery`
    is_hers: bool = False  # she kept what she had edited
    version: int = 0
    document: bytes = b""  # none where the standing version is the same
    export: Export | None = None  # on the live desk
    problems: tuple[Problem, ...] = ()
    warnings: tuple[Problem, ...] = ()

    @property
    def is_new(self) -> bool:
        return bool(self.document)


@dataclass(frozen=True, slots=True)
class OfferCheck:
    desk: Desk
    together: Sequence[Offer]  # both sides
    cautions: tuple[Problem, ...]  # that go on the record with each
    rate: Decimal | None

    def of(self, offer: Offer, proposal: Proposal) -> PreparedOffer:
        """`offer` is the proposal's, on the day's scale."""
        desk, position = self.desk, self.desk.call(GetBiddingPosition(offer.key))
        origin = origin_of(desk.files, offer, position.terms)
        checked = PreparedOffer(offer, position, origin.summary if origin else "")
        if (sent := last_sent(position)) and sent.offer == offer:
            return replace(checked, version=sent.version.version)
        return self._as_export(checked, proposal) if desk.is_live else self._as_submission(checked)

    def _as_export(self, checked: PreparedOffer, proposal: Proposal) -> PreparedOffer:
        choices = ExportChoices(None, self.rate, self.desk.files.habits().older_codes)
        cautions = (*self.cautions, *self._unconfirmed_blocks(checked))
        export = judge_export(self.desk, proposal, choices, self.together, cautions)
        return replace(
            checked,
            version=export.version,
            document=export.command.document,
            export=export,
            problems=export.problems,
            warnings=export.warnings,
        )

    def _as_submission(self, checked: PreparedOffer) -> PreparedOffer:
        version, terms = checked.position.next_version, checked.position.terms
        verdict = self.desk.check_file(document := self.desk.document_of(checked.offer, version))
        own = warnings_for_offer(self.desk, checked.offer, terms, self.together)
        warnings = (*verdict.warnings, *self.cautions, *own)
        return replace(
            checked, version=version, document=document, problems=verdict.problems, warnings=warnings
        )

    def _unconfirmed_blocks(self, checked: PreparedOffer) -> Iterator[Problem]:
        """Only a draft that she has kept can have blocks."""
        used = set(block_hours(checked.offer, checked.position.terms))
        if hours := ", ".join(sorted(used - set(self.desk.files.habits().confirmed_blocks))):
            text = msg("Check that the portal has the same hours for these blocks: {hours}.", hours=hours)
            yield Problem(Rule.BLOCK_PERIOD, text)
