"""An offer with the rule book's verdict on it, as a frame and as a file."""

from collections.abc import Mapping, Sequence
from datetime import UTC, date, datetime
from operator import index
from typing import Any

import pandas as pd

from terminal.desk.reports import day_ahead_json
from terminal.errors import UserError
from terminal.frames.arguments import File, Number, content_of, profile_of, rate_of
from terminal.frames.intervals import index_of, starts_of
from terminal.market.blocks import BlockDefinition, ClockSpan
from terminal.market.offer import Offer, Side
from terminal.market.parties import checked_eic
from terminal.market.problems import Problem, Rule
from terminal.market.terms import Terms, energy
from terminal.text import Message, msg, tr, trn
from terminal.xml import offer_reader
from terminal.xml.offer_document import MAX_VERSION
from terminal.xml.offer_writer import write_offer

_FAULTS_SHOWN = 5


class CheckedOffer:
    """One day's offer, as `make_offer` and `read_offer` give it. Do not make one yourself.

    It holds whatever was bid, even if that breaks the market's rules. `problems` lists those faults.
    """

    def __init__(
        self,
        offer: Offer | None,
        terms: Terms,
        problems: Sequence[Problem],
        warnings: Sequence[Problem] = (),
        next_version: int = 1,
    ) -> None:
        self._offer, self._terms, self._next_version = offer, terms, next_version
        self._problems, self._warnings = tuple(problems), tuple(warnings)
        if terms.scale is None:
            text = msg("The price scale was not checked, since no rate was given. Give one with rate=.")
            self._warnings += (Problem(Rule.NO_RATE, text),)

    @property
    def day(self) -> date | None:
        """The delivery day. Like `side` and `minutes`, it is None if a faulty file does not give it."""
        return self._offer.day if self._offer else None

    @property
    def side(self) -> Side | None:
        """It equals "sell" or "buy"."""
        return self._offer.side if self._offer else None

    @property
    def minutes(self) -> int | None:
        """The length of the offer's intervals."""
        return self._offer.minutes if self._offer else None

    @property
    def problems(self) -> list[dict[str, Any]]:
        """Every fault, with its `rule`, `message` and `line`. Empty for a lawful offer."""
        return self._verdict("problems")

    @property
    def warnings(self) -> list[dict[str, Any]]:
        """What is lawful but worth a look, or was not checked. The keys are those of `problems`."""
        return self._verdict("warnings")

    def to_frame(self) -> pd.DataFrame:
        """`price` and `quantity`, a row for each pair. A block has a row in each of its intervals.

        A bid in an interval that the day lacks, or in an undefined block, starts at NaT.
        """
        if self._offer is None or any(problem.line and not problem.place for problem in self._problems):
            raise UserError(_faults_text(self._problems))  # a frame might lack some of the file's bids
        offer, profile = self._offer, self._terms.profile
        rows = [(step.interval, step.price, step.quantity, "") for step in offer.steps]
        rows += [
            (interval, block.price, block.quantity, block.id)
            for block in offer.blocks
            for interval in self._terms.period(offer, block) or [0]
        ]
        rows.sort(key=lambda row: row[0])
        starts = dict(enumerate(starts_of(offer.day, offer.minutes, profile), 1))
        frame = pd.DataFrame(
            [(float(price), float(quantity)) for _, price, quantity, _ in rows],
            index_of((starts.get(interval) for interval, *_ in rows), profile),
            ["price", "quantity"],
            dtype=float,
        )
        if offer.blocks:
            frame["block"] = [block or None for *_, block in rows]
        frame.attrs = {"market": profile.code, "currency": profile.currency, "minutes": offer.minutes}
        return frame

    def to_xml(self, eic: str, *, version: int | None = None, older_codes: bool = False) -> bytes:
        """The bytes of the offer file, for the company whose code is `eic`. A faulty offer is refused.

        `version` is by default 1, or one above that of the file which was read. `older_codes` writes an
        hourly offer with PT1H and BLB.

        >>> Path("offer.xml").write_bytes(offer.to_xml("30XROSOLAR-----B"))
        """
        offer, terms = sound_offer(self)
        return write_offer(
            offer,
            terms.profile,
            sender=checked_eic(str(eic)),
            version=_checked_version(self._next_version if version is None else version),
            created=datetime.now(UTC),
            older_codes=older_codes,
        )

    def __repr__(self) -> str:
        if self._problems or self._offer is None:
            verdict = trn(
                "{count} fault, see .problems", "{count} faults, see .problems", len(self._problems)
            )
        else:
            verdict = tr("{energy} MWh", energy=f"{energy(self._offer, self._terms).normalize():f}")
        return (
            f"<CheckedOffer {self._offer.key.label}: {verdict}>"
            if self._offer
            else f"<CheckedOffer: {verdict}>"
        )

    def _verdict(self, key: str) -> list[dict[str, Any]]:
        found = day_ahead_json.verdict(self._problems, self._warnings)[key]
        return [entry | {"rule": str(entry["rule"]), "message": str(entry["message"])} for entry in found]


def read_offer(
    path: File, market: str = "ro", *, rate: Number | None = None, blocks: Mapping[str, str] | None = None
) -> CheckedOffer:
    """The offer in an XML file, checked as by `pzu check`. Give the file's name or its bytes.

    market  "ro" or "md".
    rate    The day's rate for one euro. Without it, Romania's price scale is not checked.
    blocks  The periods of your own block names, like {"Evening": "17:00-22:00"}.
    """
    profile = profile_of(market)
    if not isinstance(blocks, Mapping | None):
        raise UserError(msg("Give the blocks as a dictionary of names and periods like 17:00-22:00."))
    definitions = tuple(
        BlockDefinition(str(name).strip(), ClockSpan.parse(str(span)))
        for name, span in (blocks or {}).items()
    )
    document = offer_reader.read_offer(content_of(path), profile)
    terms = Terms.standard(profile, document.day, None if rate is None else rate_of(rate), definitions)
    following = (document.version or 0) + 1
    return CheckedOffer(document.offer, terms, document.check(terms), document.warnings, following)


def sound_offer(checked: object, pardoned: Sequence[Rule] = ()) -> tuple[Offer, Terms]:
    """The bids and their terms, unless they break a rule other than those `pardoned`."""
    if not isinstance(checked, CheckedOffer):
        raise UserError(msg("This is no offer. Make one with terminal.make_offer or terminal.read_offer."))
    faults = [problem for problem in checked._problems if problem.rule not in pardoned]
    if faults or checked._offer is None:
        raise UserError(_faults_text(faults))
    return checked._offer, checked._terms


def _faults_text(problems: Sequence[Problem]) -> Message:
    lines = [f"\n{problem.located}" for problem in problems[:_FAULTS_SHOWN]]
    listed = "".join(lines) + "\n…" * (len(problems) > _FAULTS_SHOWN)
    if any(problem.rule is Rule.DECIMALS for problem in problems):
        listed += "\n" + tr("make_offer rounds a forecast if you give it rounding=True.")
    return msg("Mend the offer first. Its .problems lists every fault.{faults}", faults=listed)


def _checked_version(version: int) -> int:
    if isinstance(version, bool) or not hasattr(version, "__index__") or not 1 <= version <= MAX_VERSION:
        raise UserError(msg("A version is a whole number from 1 to {limit}.", limit=MAX_VERSION))
    return index(version)
