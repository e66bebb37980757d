"""The dialog that turns a roster into companies, codes, connection files and PINs."""

import socket
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QLineEdit, QWidget

from terminal.auth.invitation import checked_address
from terminal.desk.classroom import EnrolledClass, enrol_class
from terminal.desk.reports.columns import Column
from terminal.errors import UserError
from terminal.files import read_file
from terminal.market.roster import Student, guarantees_by_company, name_key
from terminal.models.workspace import Workspace
from terminal.remote.wire import DEFAULT_PORT
from terminal.sheets.roster import Roster, read_roster
from terminal.text import msg, tr
from terminal.views.editor.sheet_files import choose_sheet
from terminal.views.widgets.basics import button, label, panel, row
from terminal.views.widgets.dialogs import choose_folder, tell
from terminal.views.widgets.form import Form
from terminal.views.widgets.table import Table


class EnrolmentForm(Form):
    def __init__(self, parent: QWidget, workspace: Workspace) -> None:
        introduction = tr(
            "The roster is a sheet with a column headed Name. Students with the same Company are a team; "
            "without one, each gets a company of her own. Those who are enrolled already stay as they are."
        )
        super().__init__(parent, tr("Enrol a class"), tr("Enrol"), introduction)
        self._workspace, self._students = workspace, tuple[Student, ...]()
        self.roster = self._add_path(tr("Roster"), tr("Choose the roster…"), self._choose_roster)
        self.roster.setReadOnly(True)
        self.folder = self._add_path(tr("Save the files in"), tr("Choose a folder…"), self._choose_folder)
        own_address = f"https://{socket.gethostname()}:{DEFAULT_PORT}"
        self.address = self.add(
            tr("The exchange's address"), QLineEdit(workspace.desk.address or own_address)
        )
        self.add("", label(tr("As the students' computers reach it. It goes into their files."), "quiet"))
        self.preview: Table[Student] = Table(tr("Choose the roster to see its students here."))
        self.preview.setAccessibleName(tr("Students"))
        self._unused = label(look="quiet", wrap=True)
        self.body.addWidget(self.preview, 1)
        self.body.addWidget(self._unused)
        self.resize(720, 540)
        self.then_run(workspace.chores, self._prepare, partial(self._conclude, parent))

    def _add_path(self, title: str, verb: str, choose: Callable[[], None]) -> QLineEdit:
        field, chooser = QLineEdit(), button(verb, choose)
        self.add(title, panel(row(field, chooser))).setAccessibleName("")
        field.setAccessibleName(title)
        return field

    def _choose_roster(self) -> None:
        choose_sheet(self, self._read, tr("Roster"))

    def _choose_folder(self) -> None:
        choose_folder(self, tr("Save the files in"), lambda path: self.folder.setText(str(path)))

    def _read(self, path: Path) -> None:
        currency = self._workspace.profile.currency
        self.roster.setText(str(path))
        self.folder.setText(self.folder.text() or str(path.with_name(f"{path.stem}-pzu")))
        self._show(Roster((), ()))
        self._workspace.chores.run(
            self, lambda: read_roster(read_file(path), currency), self._show, self.refuse
        )

    def _show(self, roster: Roster) -> None:
        self.error.say("")
        self._students = roster.students
        columns: list[Column[Student]] = [
            Column(tr("Name"), lambda student: student.name),
            Column(tr("Company"), lambda student: student.company),
            self._workspace.columns.money(tr("Guarantee"), self._guarantee_of),
        ]
        self.preview.fill(columns, roster.students)
        unused = ", ".join(roster.unused_columns)
        self._unused.setText(unused and tr("These columns were not used: {headings}.", headings=unused))

    def _guarantee_of(self, student: Student) -> Decimal:
        usual = self._workspace.profile.practice.guarantee
        return guarantees_by_company(self._students).get(name_key(student.company), usual)

    def _prepare(self) -> Callable[[], EnrolledClass]:
        if not self._students:
            raise UserError(msg("Choose a roster that can be read."))
        if not (folder := Path(self.folder.text().strip())).is_absolute():
            raise UserError(msg("Choose the folder for the files."))
        address = checked_address(self.address.text())
        return partial(enrol_class, self._workspace.desk, self._students, address, folder)

    def _conclude(self, parent: QWidget, enrolled: EnrolledClass) -> None:
        self._workspace.look()
        self.accepted.connect(partial(tell, parent, enrolled.advice))
