"""A dialog of labelled fields. A refusal shows inside it, so nothing that was typed is lost."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeVar

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QPlainTextEdit, QWidget

from terminal.errors import UserError
from terminal.exchange.api.interface import Answer, Command
from terminal.models.background import Background, Outcome
from terminal.models.tints import Tint
from terminal.text import msg, tr
from terminal.views.widgets.basics import Banner, action, column, label, make_main, spaced
from terminal.views.widgets.fields import pin_field
from terminal.views.widgets.theme import GAP, INSET

if TYPE_CHECKING:  # the sign-in is a form too, and must not wait for it
    from terminal.models.workspace import Workspace

Field = TypeVar("Field", bound=QWidget)

_PATIENCE_MS = 500  # before it says that it is working


class Form(QDialog):
    def __init__(self, parent: QWidget | None, title: str, verb: str, introduction: str = "") -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(480)
        self.fields = QFormLayout(fieldGrowthPolicy=QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.error = Banner(Tint.FAULT)
        self.buttons = QDialogButtonBox()
        self.ok = self.buttons.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole)
        make_main(self.ok)
        self.cancel = self.buttons.addButton(tr("Close"), QDialogButtonBox.ButtonRole.RejectRole)
        self.buttons.accepted.connect(self._try)
        self.buttons.rejected.connect(self.reject)
        self.body = column(*([label(introduction, wrap=True)] if introduction else []), self.fields)
        self.fields.setHorizontalSpacing(INSET)
        self.setLayout(spaced(column(self.body, self.error, self.buttons), GAP, *[INSET + 4] * 4))
        self.ok.setDefault(True)  # only once it is in the dialog, or it would lose that with the focus
        self._attempt: Callable[[], object] = self.accept
        self._busy, self._verb = False, verb
        self._patience = QTimer(self, singleShot=True, interval=_PATIENCE_MS)
        self._patience.timeout.connect(self._show_working)

    def add(self, title: str, field: Field) -> Field:
        caption = label(title)
        field.setAccessibleName(title or field.property("text"))
        self.fields.addRow(caption, field)
        if isinstance(field, QPlainTextEdit):  # in which Enter starts a new line
            action(field, self.ok.text(), self.ok.click, "Ctrl+Return", "Ctrl+Enter")
        if self.fields.rowCount() == 1:
            field.setFocus()
        return field

    def add_new_pin(self, title: str) -> Callable[[], str]:
        """Two fields. What is given reads them, and refuses if they differ."""
        pin, repeated = self.add(title, pin_field()), self.add(tr("Repeat the PIN"), pin_field())

        def read() -> str:
            if pin.text() != repeated.text():
                raise UserError(msg("The two PINs differ."))
            return pin.text()

        return read

    def then(self, act: Callable[[], object]) -> None:
        """Opens the form. `act` runs on OK, and keeps the form open by raising UserError."""

        def attempt() -> None:
            act()
            self.accept()

        self.then_stay(attempt)

    def then_run(
        self,
        background: Background,
        prepare: Callable[[], Callable[[], Outcome]],
        done: Callable[[Outcome], object],
    ) -> None:
        """Opens the form. On OK, `prepare` reads the fields and gives the job to run in the background."""
        self.then_stay(lambda: self.run(background, prepare(), done))

    def run(
        self,
        background: Background,
        job: Callable[[], Outcome],
        done: Callable[[Outcome], object],
        refused: Callable[[UserError], object] | None = None,
    ) -> None:
        """Closes the form once the job has succeeded, or shows why it did not."""

        def finish(outcome: Outcome) -> None:
            self._set_busy(False)
            done(outcome)
            self.accept()

        self._set_busy(True)
        background.run(self, job, finish, refused or self.refuse)

    def then_send(
        self,
        workspace: "Workspace",
        request: Callable[[], Command[Answer]],
        done: Callable[[Answer], object] = lambda _: None,
        *,
        sign: Callable[[Any], Command[Answer]] = lambda command: command,
    ) -> None:
        """`sign` runs in the background, since a token can be slow."""
        tried: dict[object, Command[Answer]] = {}

        def prepare() -> Callable[[], Answer]:
            # The same entries go as the same command, which counts once even if its first answer was lost.
            made = request()
            made = tried.setdefault(replace(made, command_id=""), made)
            return lambda: workspace.desk.call(sign(made))

        self.accepted.connect(workspace.look)
        self.then_run(workspace.calls, prepare, done)

    def refuse(self, error: UserError) -> None:
        self._set_busy(False)
        self.error.say(error)
        self.resize(self.size().expandedTo(self.sizeHint()))

    def reject(self) -> None:
        if not self._busy:  # what was sent may be taking effect, and she must hear how it ended
            super().reject()

    def then_stay(self, attempt: Callable[[], object]) -> None:
        """Opens the form, which stays open after `attempt` unless that closes it."""
        self._attempt = attempt
        self.setModal(True)
        self.show()

    def _set_busy(self, busy: bool) -> None:
        self._busy = busy
        self.cancel.setEnabled(not busy)
        self.setCursor(Qt.CursorShape.BusyCursor if busy else Qt.CursorShape.ArrowCursor)
        if busy:
            self._patience.start()
        else:
            self._patience.stop()
            if self.ok.text() == tr("Working…"):
                self.ok.setText(self._verb)

    def _show_working(self) -> None:
        self._verb = self.ok.text()
        self.ok.setText(tr("Working…"))

    def _try(self) -> None:
        if self._busy:
            return
        self.error.say("")
        try:
            self._attempt()
        except UserError as error:
            self.refuse(error)


def show_table(parent: QWidget, title: str, table: QWidget, *, narrow: bool = False) -> None:
    form = Form(parent, title, tr("Close"))
    form.cancel.hide()
    form.body.addWidget(table, 1)
    form.resize(560 if narrow else 1240, 600)
    form.then(lambda: None)
