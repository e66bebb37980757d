"""The headline of one of the TSO's monthly notes: what is paid, and until when it can be objected to."""

from decimal import Decimal

from terminal.desk.reports.wording import money_text, short_day
from terminal.exchange.api.documents import IssuedDocument
from terminal.text import tr
from terminal.views.widgets.cards import KeyFigure

_NOTHING = Decimal(0)


def note_figures(document: IssuedDocument, currency: str) -> list[KeyFigure]:
    """The first figure's name says which way the money goes, so none has a sign."""
    total = document.total or _NOTHING
    state = tr("Objections through {day}", day=short_day(document.object_by))
    return [
        KeyFigure(
            tr("To receive") if total >= 0 else tr("To pay"), money_text(abs(total), currency), tr("with VAT")
        ),
        KeyFigure(tr("Before VAT"), money_text(abs(document.amount or _NOTHING), currency)),
        KeyFigure(tr("VAT"), money_text(abs(document.vat or _NOTHING), currency)),
        KeyFigure(
            tr("Version {version}", version=document.version),
            document.reference,
            tr("An objection awaits its answer") if document.contested else state,
        ),
    ]
