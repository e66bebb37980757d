"""The dialogs for a participant's intraday terms, and for the operator's halt."""

from PySide6.QtWidgets import QLineEdit, QWidget

from terminal.exchange.api.continuous.orders import HaltTrading, SetIntradayTerms
from terminal.exchange.api.money import GetGuarantee, Guarantee
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.widgets.fields import AmountField
from terminal.views.widgets.form import Form


def set_terms(parent: QWidget, workspace: Workspace) -> None:
    def show(guarantee: Guarantee) -> None:
        held = guarantee.intraday
        assert held
        introduction = tr(
            "Intraday buys are held against this share. The rest stays with your day-ahead offers."
        )
        form = Form(parent, tr("Intraday guarantee and limit"), tr("Save"), introduction)
        percent = form.add(tr("Share of the guarantee (%)"), AmountField(2, held.percent))
        places = workspace.profile.quantity_decimals
        limit = form.add(tr("Most in one order (MW)"), AmountField(places, held.order_limit, tr("No limit")))
        form.then_send(workspace, lambda: SetIntradayTerms(percent.value(), limit.optional()))

    workspace.run(parent, lambda desk: desk.call(GetGuarantee()), show)


def halt(parent: QWidget, workspace: Workspace) -> None:
    introduction = tr("Nothing can trade until you resume. A contract that closes meanwhile stays closed.")
    form = Form(parent, tr("Halt continuous trading"), tr("Halt"), introduction)
    reason = form.add(tr("Reason"), QLineEdit())
    form.then_send(workspace, lambda: HaltTrading(reason.text()))
