"""The receipts that the exchange signed for her offers, each verified on this computer."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from terminal.auth.receipts import Statement
from terminal.desk import receipts
from terminal.desk.desk import Desk
from terminal.desk.reports.columns import Column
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
    statement: Statement | None
    verdict: str


def _checked(desk: Desk, path: Path) -> _Checked:
    try:
        statement = receipts.verify_receipt(desk.home, receipts.read_receipt(path))
    except UserError as error:
        return _Checked(path, None, f"{FAULT_SIGN} {error}")
    return _Checked(
        path, statement, tr("Genuine; from a rehearsal") if statement.simulated else tr("Genuine")
    )


class Receipts(PlainListScreen[_Checked]):
    title, slow = msg("Receipts"), True
    roles = TRADERS

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(
            workspace, tr("No receipts for this day. The exchange signs one for each offer that you send.")
        )
        self.day = self.add_day(workspace.overview.next_stop.day)
        self.add_row_button(
            tr("Save…"),
            lambda row: save_as(self, workspace, row.path.name, lambda _: read_file(row.path)),
            default=True,
        )

    def query(self) -> Callable[[Desk], Sequence[_Checked]]:
        day = str(self.day.value())
        return lambda desk: [
            _checked(desk, path) for path in desk.files.receipt_files() if path.name.startswith(day)
        ]

    def columns(self) -> Sequence[Column[_Checked]]:
        return [
            Column(
                tr("Offer"), lambda row: str(row.statement.offer.label) if row.statement else row.path.name
            ),
            Column(tr("Version"), lambda row: row.statement.version if row.statement else None),
            *self.workspace.columns.times(
                tr("Received"), lambda row: row.statement and row.statement.received
            ),
            Column(tr("User"), lambda row: row.statement.user if row.statement else None),
            Column(tr("Status"), lambda row: row.verdict),
        ]
