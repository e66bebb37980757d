"""The files of a day, to save."""

from collections.abc import Callable, Sequence
from pathlib import Path

from terminal.desk.desk import Desk
from terminal.desk.reports.columns import Column
from terminal.desk.reports.day_files import day_files
from terminal.exchange.api.files import FileEntry, FileKind, GetFile, ListFiles
from terminal.exchange.api.interface import EVERY_ROLE
from terminal.files import write_file
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.widgets.dialogs import choose_folder
from terminal.views.widgets.fields import Choice
from terminal.views.widgets.pdf import report_pdf
from terminal.views.widgets.saving import save_as
from terminal.views.widgets.screens import PlainListScreen


class Downloads(PlainListScreen[FileEntry]):
    title = msg("Download")
    roles = EVERY_ROLE

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(
            workspace,
            tr("No files for this day yet. They follow your offers, the results and the notifications."),
        )
        self.day = self.add_day(workspace.day_in_view)
        self._participant = self.add_participant()
        self._kind = self.add_choice(
            tr("Type"), [(None, tr("All")), *((kind, kind.label) for kind in FileKind)]
        )
        schemas = [(3, 3), (2, 2)]
        self._schema = (
            Choice(schemas) if workspace.info.live else self.add_choice(tr("REMIT schema"), schemas)
        )
        self.add_row_button(tr("Save…"), self._save, default=True)
        self.add_button(
            tr("Save all of the day…"), lambda: choose_folder(self, tr("Save into"), self._save_all)
        )

    def query(self) -> Callable[[Desk], Sequence[FileEntry]]:
        request, kind = (
            ListFiles(self.day.value(), self._participant(), self._schema.value()),
            self._kind.value(),
        )
        return lambda desk: [entry for entry in desk.call(request) if kind in (None, entry.kind)]

    def columns(self) -> Sequence[Column[FileEntry]]:
        return [
            *self.workspace.columns.times(tr("Date"), lambda entry: entry.created),
            Column(tr("Name"), lambda entry: entry.name),
            Column(tr("Type"), lambda entry: str(entry.kind.label)),
            Column(tr("Version"), lambda entry: entry.version),
            Column(tr("Sender"), lambda entry: entry.sender),
            Column(tr("Receiver"), lambda entry: entry.receiver),
            Column(tr("Identification"), lambda entry: entry.identification),
        ]

    def _save(self, entry: FileEntry) -> None:
        request = GetFile(self.day.value(), entry.name, self._participant(), self._schema.value())
        save_as(self, self.workspace, entry.name, lambda desk: desk.call(request))

    def _save_all(self, folder: Path) -> None:
        day, participant, schema = self.day.value(), self._participant(), self._schema.value()

        def save(desk: Desk) -> int:
            files = dict(day_files(desk, day, report_pdf, participant, schema))
            for name, content in files.items():
                write_file(folder / name, content)
            return len(files)

        def saved(count: int) -> None:
            self.workspace.said.emit(tr("Files saved into {path}: {count}", path=folder, count=count))

        self.workspace.chores.run(self, lambda: save(self.workspace.desk), saved, self.workspace.report)
