"""Lets a company's prepared offers go: into files, and onto the exchange's record."""

from dataclasses import dataclass, replace
from pathlib import Path

from terminal.desk.desk import Desk
from terminal.desk.live.exporting import export_name, save_export
from terminal.desk.portfolio.checking import PreparedOffer
from terminal.desk.portfolio.preparing import (
    PrepareChoices,
    PreparedCompany,
    company_desks,
    prepare_company,
)
from terminal.desk.switchboard import Switchboard
from terminal.errors import UserError
from terminal.exchange.api.files import GetFile, offer_file_name
from terminal.files import read_file, write_file
from terminal.market.offer import Side
from terminal.text import Message, msg
from terminal.xml.offer_reader import read_sender


@dataclass(frozen=True, slots=True)
class SentCompany:
    company: PreparedCompany
    sent: dict[Side, Path | None]  # with its file, if one was saved
    failure: Message | None = None


def send_reviewed(
    switchboard: Switchboard,
    desk: Desk,
    reviewed: list[PreparedCompany],
    choices: PrepareChoices,
    folder: Path | None,
) -> list[SentCompany]:
    """Into files in `folder` or, without one, to the exchange. Each company is prepared afresh first.

    Where that gives anything that she has not seen, none of its offers goes.
    """
    real_code, results = desk.home.companies.real_code, []
    seen = {company.eic: company for company in reviewed if company.to_send}
    for own in company_desks(switchboard, desk, [real_code(eic) for eic in seen]):
        now = prepare_company(own, choices)
        if _as_shown(now) == _as_shown(seen[own.eic]):
            results.append(send_company(own, now, folder))
        else:
            text = msg("Something has changed since you looked, so nothing of it went out. Look again.")
            results.append(SentCompany(now, {}, text))
    return results


def _as_shown(company: PreparedCompany) -> object:
    return [(one.offer, one.version) for one in company.to_send], company.warnings


def send_company(desk: Desk, company: PreparedCompany, folder: Path | None) -> SentCompany:
    """An offer that stands already gets no new version, but its file is put there too."""
    assert not company.problems
    result = SentCompany(company, {})
    try:
        for checked in company.offers:
            if folder:
                result.sent[checked.offer.side] = _save(desk, checked, _path(desk, company, checked, folder))
            elif checked.is_new:
                if problems := desk.submit_file(checked.document, checked.warnings).problems:
                    raise UserError(problems[0].message)
                result.sent[checked.offer.side] = None
        used = ((one.asset.id, one.forecast) for one in company.readiness.assets if not one.record.left_out)
        if result.sent:
            desk.files.portfolio.accept_forms({key: f.form for key, f in used if f and f.form})
    except UserError as error:
        return replace(result, failure=error.message)
    return result


def _path(desk: Desk, company: PreparedCompany, checked: PreparedOffer, folder: Path) -> Path:
    """Two companies' names may come to the same plain letters."""
    key, mark = checked.offer.key, "PRACTICE_" if desk.exchange.info.practice else ""
    path = folder / (mark + export_name(company.name, key, checked.version))
    if path.is_file() and read_sender(read_file(path)) != desk.eic:
        return folder / (mark + export_name(desk.eic, key, checked.version))
    return path


def _save(desk: Desk, checked: PreparedOffer, path: Path) -> Path:
    key = checked.offer.key
    if checked.export:
        save_export(desk, checked.export, path)
        return path
    document = checked.document or desk.call(GetFile(key.day, offer_file_name(key, checked.version)))
    if not (path.is_file() and read_file(path) == document):
        write_file(path, document)
    return path
