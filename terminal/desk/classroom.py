"""Turns a roster into companies, codes, connection files and PINs."""

import re
import secrets
import unicodedata
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from urllib.parse import urlsplit

from terminal.auth.invitation import SUFFIX, Invitation, checked_address
from terminal.auth.keys import KeyPair, new_key, public_bytes
from terminal.desk.desk import Desk
from terminal.desk.reports.columns import Column, Report
from terminal.errors import UserError
from terminal.exchange.api.classroom import Applicant, EnrolClass, Enrolment
from terminal.exchange.api.participants import RevokeCertificate
from terminal.files import write_file
from terminal.market.roster import Student
from terminal.sheets.export.lists import to_csv
from terminal.text import tr

_PIN_LETTERS = "abcdefghjkmnpqrstuvwxyz"  # none is mistaken for another, and no spreadsheet changes them
_CONNECTIONS = "connections"  # a folder of their own, so that it can be handed out without the PINs


@dataclass(frozen=True, slots=True)
class Handout:
    enrolment: Enrolment
    file: Path | None = None  # None: she was enrolled before, and keeps what she was given then
    pin: str = ""


@dataclass(frozen=True, slots=True)
class EnrolledClass:
    handouts: list[Handout]
    pin_list: Path | None  # None if nobody is new
    address: str

    @property
    def advice(self) -> str:
        if self.pin_list is None:
            return tr("Everyone on the roster was enrolled before. Nothing changed.")
        return tr(
            "The connection files are in {folder}, and their PINs in {pins}. "
            "Give each student her own of both. "
            "The class can connect while “pzu serve --host 0.0.0.0 --port {port}” runs.",
            folder=self.pin_list.with_name(_CONNECTIONS),
            pins=self.pin_list,
            port=urlsplit(self.address).port or 443,
        )


def enrol_class(desk: Desk, students: Sequence[Student], address: str, folder: Path) -> EnrolledClass:
    """It replaces no file. If one cannot be saved, the new certificates are revoked, to allow a retry."""
    address, keys = checked_address(address), [new_key() for _ in students]
    applicants = (Applicant(student, public_bytes(key)) for student, key in zip(students, keys, strict=True))
    enrolments = desk.call(EnrolClass(tuple(applicants)))
    with ExitStack() as on_failure:
        for enrolment in enrolments:
            on_failure.callback(_revoke, desk, enrolment)
        handouts = []
        for enrolment, key in zip(enrolments, keys, strict=True):
            if enrolment.certificate is None:
                handouts.append(Handout(enrolment))
                continue
            pin, file = _new_pin(), _unused(folder / _CONNECTIONS, _file_name(enrolment.name), SUFFIX)
            locked = KeyPair(key, enrolment.certificate).lock(pin)
            Invitation(address, desk.exchange.info.authority, locked).write(file)
            on_failure.callback(file.unlink)
            handouts.append(Handout(enrolment, file, pin))
        pin_list = _save_pins(folder, [handout for handout in handouts if handout.file])
        on_failure.pop_all()
    return EnrolledClass(handouts, pin_list, address)


def handout_columns() -> list[Column[Handout]]:
    return [
        Column(tr("Name"), lambda handout: handout.enrolment.name),
        Column(tr("Company"), lambda handout: handout.enrolment.company),
        Column("EIC", lambda handout: handout.enrolment.eic),
        Column(tr("Connection file"), lambda h: h.file.name if h.file else tr("Enrolled before")),
    ]


def _save_pins(folder: Path, handouts: list[Handout]) -> Path | None:
    if not handouts:
        return None
    report = Report.of("", [*handout_columns(), Column(tr("PIN"), lambda handout: handout.pin)], handouts)
    write_file(path := _unused(folder, "pins", ".csv"), to_csv(report.headers, report.rows), private=True)
    return path


def _revoke(desk: Desk, enrolment: Enrolment) -> None:
    if enrolment.certificate:
        with suppress(UserError):
            desk.call(RevokeCertificate(enrolment.certificate.serial, tr("Its file could not be saved.")))


def _new_pin() -> str:
    """Long, since a classmate may get hold of the file and try PINs at leisure."""
    return "-".join("".join(secrets.choice(_PIN_LETTERS) for _ in range(5)) for _ in range(2))


def _file_name(name: str) -> str:
    bare = "".join(c for c in unicodedata.normalize("NFKD", name.lower()) if not unicodedata.combining(c))
    return "-".join(["pzu", *re.findall(r"\w+", bare)])[:60]  # alone, “con” is no name for a Windows file


def _unused(folder: Path, stem: str, suffix: str) -> Path:
    paths = (folder / (f"{stem}-{number}{suffix}" if number > 1 else stem + suffix) for number in count(1))
    return next(path for path in paths if not path.exists())
