"""The one form for objecting, to a trade confirmation or to any note."""

from collections.abc import Callable

from PySide6.QtWidgets import QLineEdit, QPlainTextEdit, QWidget

from terminal.desk.reports.wording import power_text, price_text, short_day
from terminal.exchange.api.day_ahead.results import Confirmation
from terminal.exchange.api.documents import DocumentKind, IssuedDocument, document_name
from terminal.exchange.api.money import SettlementNote
from terminal.exchange.api.objections import FileObjection, Objection
from terminal.market.profile import MarketProfile
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.widgets.form import Form


def object_to(
    parent: QWidget,
    workspace: Workspace,
    note: IssuedDocument | SettlementNote,
    period: str = "",
    figure: str = "",
) -> None:
    """`period` and `figure` are what she had selected, and she can change them."""
    name = (
        document_name(DocumentKind.DAILY_NOTE, note.reference, note.day)
        if isinstance(note, SettlementNote)
        else note.name
    )
    form, reason = _form(parent, tr("{note}. It stays in force while you object.", note=name))
    when = form.add(tr("Period"), QLineEdit(period, placeholderText=tr("The day and the hours")))
    what = form.add(tr("Figure"), QLineEdit(figure, placeholderText=tr("The figure that is wrong")))
    _file(
        form, workspace, lambda: FileObjection(note.reference, reason.toPlainText(), when.text(), what.text())
    )


def object_to_trade(parent: QWidget, workspace: Workspace, trade: Confirmation) -> None:
    introduction = tr(
        "{trade}. The trade stands while you object.", trade=trade_text(workspace.profile, trade)
    )
    form, reason = _form(parent, introduction)
    _file(form, workspace, lambda: FileObjection(trade.id, reason.toPlainText()))


def trade_text(profile: MarketProfile, trade: Confirmation) -> str:
    period = profile.day(trade.day).period_label(trade.first, trade.last, profile.base_minutes)
    figures = f"{power_text(trade.quantity, profile)}, {price_text(trade.price, profile.currency)}"
    return f"{trade.side.label} {trade.day} {period}: {figures}"


def _form(parent: QWidget, introduction: str) -> tuple[Form, QPlainTextEdit]:
    form = Form(parent, tr("Objection"), tr("File the objection"), introduction)
    return form, form.add(tr("Reason"), QPlainTextEdit(tabChangesFocus=True))


def _file(form: Form, workspace: Workspace, command: Callable[[], FileObjection]) -> None:
    def filed(objection: Objection) -> None:
        due = objection.answer_by
        text = tr("Your objection is filed. Its answer is due by {day}.", day=short_day(due)) if due else ""
        workspace.said.emit(text or tr("Your objection is filed."))

    form.then_send(workspace, command, filed)
