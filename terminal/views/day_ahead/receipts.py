"""The receipts that the exchange signed for her offers and orders, each verified on this computer."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from terminal.auth.receipts import OrderStatement, Statement
from terminal.desk import receipts
from terminal.desk.desk import Desk
from terminal.desk.reports.columns import Column
from terminal.desk.reports.continuous import receipt_text
from terminal.errors import UserError
from terminal.exchange.api.interface import TRADERS
from terminal.files import read_file
from terminal.models.tints import FAULT_SIGN
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.widgets.saving import save_as
from terminal.views.widgets.screens import PlainListScreen


@dataclass(frozen=True, slots=True)
class _Checked:
    path: Path
    subject: str
    verdict: str
    statement: Statement | OrderStatement | None = None

    @property
    def version(self) -> int | None:
        return self.statement.version if isinstance(self.statement, Statement) else None


def _checked(desk: Desk, path: Path) -> _Checked:
    try:
        kept = receipts.read_receipt(path)
        said = receipts.verify_receipt(desk.home, kept)
    except UserError as error:
        return _Checked(path, path.name, f"{FAULT_SIGN} {error}")
    subject = (
        str(said.offer.label)
        if isinstance(said, Statement)
        else receipt_text(desk.profile, said, kept.document)
    )
    return _Checked(path, subject, tr("Genuine; from a rehearsal") if said.simulated else tr("Genuine"), said)


def _of_day(desk: Desk, day: date) -> list[_Checked]:
    offers = (path for path in desk.files.receipt_files() if path.name.startswith(str(day)))
    return [_checked(desk, path) for path in (*offers, *desk.exchange_files.receipt_files(day))]


class Receipts(PlainListScreen[_Checked]):
    title, slow = msg("Receipts"), True
    roles = TRADERS

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(
            workspace,
            tr("No receipts for this day. The exchange signs one for each offer and order that you send."),
        )
        self.day = self.add_day(workspace.overview.next_stop.day)
        self.add_row_button(
            tr("Save…"),
            lambda row: save_as(self, workspace, row.path.name, lambda _: read_file(row.path)),
            default=True,
        )

    def query(self) -> Callable[[Desk], Sequence[_Checked]]:
        day = self.day.value()
        return lambda desk: _of_day(desk, day)

    def columns(self) -> Sequence[Column[_Checked]]:
        return [
            Column(tr("Offer or order"), lambda row: row.subject),
            Column(tr("Version"), lambda row: row.version),
            *self.workspace.columns.times(
                tr("Received"), lambda row: row.statement and row.statement.received
            ),
            Column(tr("User"), lambda row: row.statement.user if row.statement else None),
            Column(tr("Status"), lambda row: row.verdict),
        ]
