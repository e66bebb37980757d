"""Filling in her history from the offer files that she has already sent to the portal."""

from collections.abc import Callable, Sequence
from pathlib import Path

from terminal.desk.desk import Desk
from terminal.desk.live.history import RecordedFile, record_files
from terminal.desk.reports.columns import Column
from terminal.desk.reports.day_ahead import acceptance_text
from terminal.models.tints import FAULT_SIGN, Tint
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.widgets.dialogs import choose_files
from terminal.views.widgets.screens import PlainListScreen


class OldFiles(PlainListScreen[RecordedFile]):
    title, shortcut = msg("Record sent files"), "Ctrl+U"
    manual = "trader/every-morning.md#keep-the-record-true"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(
            workspace, tr("Choose offer files (XML) that you have sent to the portal, or drop them here.")
        )
        self._files: dict[Path, RecordedFile] = {}
        self.table.identity = lambda file: file.path
        self.table.list.tint = lambda file: None if file.is_kept else Tint.FAULT.colour
        self.add_details(
            lambda file: "\n".join(str(p.located) for p in file.answer.problems + file.answer.warnings)
        )
        kinds = tr("Offer files (*.xml)")
        self.add_button(
            tr("Choose files…"),
            lambda: choose_files(self, str(self.title), kinds, self.add_files, several=True),
            main=True,
        )

    def add_files(self, paths: list[Path]) -> None:
        workspace = self.workspace
        self.say(tr("Recording…"))
        workspace.chores.run(
            self,
            lambda: record_files(workspace.switchboard, workspace.desk, paths),
            self._keep,
            self.show_failure,
        )

    def query(self) -> Callable[[Desk], Sequence[RecordedFile]]:
        files = list(self._files.values())
        return lambda _: files

    def columns(self) -> Sequence[Column[RecordedFile]]:
        return [
            Column(tr("File"), lambda file: file.path.name),
            Column(tr("Company"), lambda file: file.company),
            Column(tr("Warnings"), lambda file: len(file.answer.warnings) or None),
            Column(tr("Status"), _status),
        ]

    def _keep(self, files: list[RecordedFile]) -> None:
        self._files |= {file.path: file for file in files}
        self.say(
            tr("Each file is recorded as uploaded. If one was never sent, mark it so in the list of offers.")
        )
        self.refresh()
        self.workspace.look()


def _status(file: RecordedFile) -> str:
    if file.was_known:
        return tr("It is on the record already.")
    if file.answer.problems:
        return f"{FAULT_SIGN} {file.answer.problems[0].message}"
    return acceptance_text(file.answer, recorded=True)
