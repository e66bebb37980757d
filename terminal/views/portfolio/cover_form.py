"""Says how the offers meet the contracts."""

from functools import partial

from PySide6.QtWidgets import QCheckBox, QWidget

from terminal.desk.portfolio.assets import (
    ContractCover,
)
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.portfolio.fields import LimitField
from terminal.views.widgets.basics import label
from terminal.views.widgets.form import Form


def edit_cover(parent: QWidget, workspace: Workspace, cover: ContractCover) -> None:
    about = tr(
        "Your contracts are met from your own assets first, starting with the cheapest production. "
        "The market makes up the rest."
    )
    where = tr("The contracts themselves are listed under Position.")
    form, currency = Form(parent, tr("Contracts"), tr("Save"), f"{about} {where}"), workspace.profile.currency
    buy, sell = (
        form.add(title, LimitField(title, price, currency))
        for title, price in (
            (tr("Buy a shortfall at up to"), cover.shortfall_price),
            (tr("Sell a surplus from"), cover.surplus_price),
        )
    )
    own = form.add("", QCheckBox(tr("The assets' prices hold for contracted energy too.")))
    own.setChecked(cover.at_own_prices)
    form.add(
        "",
        label(
            tr("Then a plant stands still below its price, and you buy for the contract."), "quiet", wrap=True
        ),
    )
    save = workspace.desk.files.portfolio.save_cover
    form.then_run(
        workspace.calls,
        lambda: partial(save, ContractCover(buy.value(), sell.value(), own.isChecked())),
        lambda _: workspace.changed.emit(),
    )
