"""The fields that describe one of her companies."""

from collections.abc import Callable

from PySide6.QtWidgets import QLineEdit

from terminal.exchange.api.live import Company
from terminal.market.amounts import MONEY_PLACES
from terminal.market.parties import CAPACITY_PLACES
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.portfolio.fields import short_amount
from terminal.views.widgets.fields import AmountField
from terminal.views.widgets.form import Form


def add_company_fields(form: Form, workspace: Workspace, known: Company) -> Callable[[], Company]:
    name = form.add(tr("Company"), QLineEdit(known.name))
    eic = form.add(tr("EIC"), QLineEdit(known.eic))
    capacity = form.add(
        f"{tr('Installed capacity')} (MW)",
        short_amount(CAPACITY_PLACES, known.capacity, tr("Optional; a larger offer gets a warning")),
    )
    guarantee = form.add(
        f"{tr('Guarantee')} ({workspace.profile.currency})",
        AmountField(MONEY_PLACES, known.guarantee, tr("Optional; what you have lodged")),
    )
    return lambda: Company(eic.text().strip(), name.text(), capacity.optional(), guarantee.optional())
