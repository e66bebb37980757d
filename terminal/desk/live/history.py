"""Records many old offer files at once, each for the company that sent it."""

from collections.abc import Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from terminal.desk.desk import Desk
from terminal.desk.live.exporting import record_file, sender_among
from terminal.desk.live.results import take_published
from terminal.desk.switchboard import Switchboard
from terminal.errors import UserError
from terminal.exchange.api.day_ahead.offers import ListOffers, PortalState, Submission
from terminal.exchange.api.files import GetFile, offer_file_name
from terminal.exchange.api.live import ListCompanies, MarkOffer
from terminal.files import read_file
from terminal.market.problems import Problem, Rule
from terminal.xml.offer_reader import read_offer


@dataclass(frozen=True, slots=True)
class RecordedFile:
    path: Path
    company: str
    answer: Submission
    was_known: bool = False  # this very file, as when she drops one that the terminal exported

    @property
    def is_kept(self) -> bool:
        return self.was_known or self.answer.valid


def record_files(switchboard: Switchboard, desk: Desk, paths: Sequence[Path]) -> list[RecordedFile]:
    """By day and version, whatever order they were dropped in."""
    companies, done, readable = desk.call(ListCompanies()), [], []
    names = {company.eic: company.name for company in companies}
    for path in paths:
        try:
            document = read_offer(read_file(path), desk.profile)
            readable.append((document.offer.day if document.offer else date.max, document.version or 0, path))
        except UserError as error:
            done.append(_refused(path, error))
    with ExitStack() as opened:
        desks = {desk.eic: desk}
        for _, _, path in sorted(readable):
            try:
                content = read_file(path)
                if (eic := sender_among(companies, content) or desk.eic) not in desks:
                    desks[eic] = opened.enter_context(closing(switchboard.open(live=True, company=eic).desk))
                known = _ticked_if_known(desks[eic], content)
                done.append(
                    RecordedFile(path, names[eic], known or record_file(desks[eic], content), bool(known))
                )
            except UserError as error:
                done.append(_refused(path, error))
    take_published(desk)
    return done


def _ticked_if_known(desk: Desk, content: bytes) -> Submission | None:
    document = read_offer(content, desk.profile)
    if not (offer := document.offer):
        return None
    for kept in desk.call(ListOffers(offer.day, offer.side)):
        is_same_version = (kept.key, kept.version) == (offer.key, document.version)
        if (
            is_same_version
            and desk.call(GetFile(offer.day, offer_file_name(kept.key, kept.version))) == content
        ):
            if kept.portal is not PortalState.WITHDRAWN:
                desk.call(MarkOffer(kept.id, PortalState.UPLOADED))
            return Submission(kept.key, kept.version, (), ())
    return None


def _refused(path: Path, error: UserError) -> RecordedFile:
    return RecordedFile(path, "", Submission(None, None, (Problem(Rule.MALFORMED, error.message),), ()))
