"""The one form for objecting, to a trade confirmation or to any note."""

from PySide6.QtWidgets import QLineEdit, QPlainTextEdit, QWidget

from terminal.exchange.api.objections import FileObjection
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.widgets.form import Form


def object_to(
    parent: QWidget, workspace: Workspace, reference: str, period: str = "", figure: str = ""
) -> None:
    """To a note. `period` and `figure` are what she had selected, and she can change them."""
    introduction = tr("Note {reference}. It stands, and is paid, while you object.", reference=reference)
    form, reason = _form(parent, introduction)
    when = form.add(tr("Period"), QLineEdit(period, placeholderText=tr("The day and the hours")))
    what = form.add(tr("Figure"), QLineEdit(figure, placeholderText=tr("The figure that is wrong")))
    form.then_send(
        workspace, lambda: FileObjection(reference, reason.toPlainText(), when.text(), what.text())
    )


def object_to_trade(parent: QWidget, workspace: Workspace, confirmation: str, introduction: str) -> None:
    form, reason = _form(parent, introduction)
    form.then_send(workspace, lambda: FileObjection(confirmation, reason.toPlainText()))


def _form(parent: QWidget, introduction: str) -> tuple[Form, QPlainTextEdit]:
    form = Form(parent, tr("Objection"), tr("File the objection"), introduction)
    return form, form.add(tr("Reason"), QPlainTextEdit(tabChangesFocus=True))
