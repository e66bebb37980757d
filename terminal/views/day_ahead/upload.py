"""Uploading offer files: each is checked at once, and sent only when she says so."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from terminal.desk.desk import Desk
from terminal.desk.offers.draft import Proposal
from terminal.desk.reports.columns import Column
from terminal.desk.reports.day_ahead import acceptance_text
from terminal.errors import UserError
from terminal.exchange.api.day_ahead.offers import Submission
from terminal.exchange.api.interface import TRADERS
from terminal.files import read_file
from terminal.market.offer import Offer
from terminal.market.problems import Problem, Rule
from terminal.models.tints import FAULT_SIGN, Tint
from terminal.models.workspace import Workspace
from terminal.text import msg, tr, trn
from terminal.views.editor.importing import import_anywhere
from terminal.views.editor.sheet_files import is_sheet
from terminal.views.editor.submission import review_and_submit
from terminal.views.widgets.dialogs import choose_files
from terminal.views.widgets.screens import ListScreen
from terminal.views.widgets.table import Table
from terminal.xml.offer_reader import read_offer

# With one of these, the grid could not show all that the file holds.
_UNSHOWABLE = {Rule.MALFORMED, Rule.BAD_DAY, Rule.BAD_INTERVAL, Rule.RESOLUTION}


@dataclass(frozen=True, slots=True)
class CheckedFile:
    path: Path
    content: bytes
    offer: Offer | None
    problems: tuple[Problem, ...]
    warnings: tuple[Problem, ...] = ()
    answer: Submission | None = None


def _checked(desk: Desk, path: Path) -> CheckedFile:
    try:
        content = read_file(path)
    except UserError as error:
        return CheckedFile(path, b"", None, (Problem(Rule.MALFORMED, error.message),))
    answer = desk.check_file(content)
    offer = read_offer(content, desk.profile).offer
    return CheckedFile(path, content if answer.valid else b"", offer, answer.problems, answer.warnings)


class Upload(ListScreen[None, CheckedFile]):
    title, shortcut = msg("Upload"), "Ctrl+U"
    roles = TRADERS

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, tr("Choose offer files (XML), or drop them on the window."))
        self._files: dict[Path, CheckedFile] = {}
        self.faults: Table[Problem] = Table(
            tr("A file's faults and warnings are listed here, with their lines.")
        )
        self.splitter.addWidget(self.faults)
        self.splitter.setSizes([1000, 2000])
        self.table.identity = lambda file: file.path
        self.table.list.tint = lambda f: (
            Tint.FAULT.colour if f.problems else Tint.GOOD.colour if f.answer else None
        )
        self.table.selected_changed.connect(self._show_faults)
        kinds = tr("Offer files (*.xml)")
        self.add_button(
            tr("Choose files…"),
            lambda: choose_files(self, str(self.title), kinds, self.add_files, several=True),
        )
        self.add_row_button(
            tr("Submit…"), self._submit, lambda f: not f.problems and not f.answer, default=True
        )
        self.add_row_button(tr("Open in the editor"), self._edit, _can_be_edited)
        self.add_row_button(tr("Check again"), lambda file: self.add_files([file.path]))

    def add_files(self, paths: list[Path]) -> None:
        if sheets := [path for path in paths if is_sheet(path)]:
            import_anywhere(self, self.workspace, sheets)
        if offers := [path for path in paths if path not in sheets]:
            self.workspace.change(self, lambda desk: [_checked(desk, path) for path in offers], self._keep)

    def query(self) -> Callable[[Desk], None]:
        return lambda _: None

    def rows(self, loaded: None) -> Sequence[CheckedFile]:
        return list(self._files.values())

    def columns(self) -> Sequence[Column[CheckedFile]]:
        return [
            Column(tr("File"), lambda file: file.path.name),
            Column(tr("Offer"), lambda file: str(file.offer.key.label) if file.offer else None),
            Column(tr("Status"), _status),
        ]

    def _keep(self, files: list[CheckedFile]) -> None:
        self._files |= {file.path: file for file in files}
        self.table.fill(self.columns(), self.rows(None))
        if files[0] in (shown := self.table.list.items()):
            self.table.selectRow(shown.index(files[0]))

    def _show_faults(self) -> None:
        file = self.table.selected()
        faults = file.problems if file else ()
        columns: list[Column[Problem]] = [
            Column(tr("Line"), lambda problem: problem.line),
            Column(tr("Kind"), lambda problem: tr("Fault") if problem in faults else tr("Warning")),
            Column(tr("Rule"), lambda problem: problem.rule.value),
            Column(tr("What is wrong, and how to mend it"), lambda problem: str(problem.message)),
        ]
        self.faults.fill(columns, faults + file.warnings if file else ())

    def _submit(self, file: CheckedFile) -> None:
        def accepted(answer: Submission) -> None:
            self._keep([replace(file, answer=answer)])

        if file.offer:
            review_and_submit(self, self.workspace, file.offer, file.content, accepted)

    def _edit(self, file: CheckedFile) -> None:
        if file.offer:
            self.workspace.editor_wanted.emit(file.offer.key, Proposal(file.offer))


def _can_be_edited(file: CheckedFile) -> bool:
    return file.offer is not None and not any(problem.rule in _UNSHOWABLE for problem in file.problems)


def _status(file: CheckedFile) -> str:
    if file.problems:
        faults = trn("{count} fault; not submitted", "{count} faults; not submitted", len(file.problems))
        return f"{FAULT_SIGN} {faults}"
    if file.answer:
        return acceptance_text(file.answer)
    return tr("Valid; not submitted yet")
