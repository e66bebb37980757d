"""Ways to begin an offer."""

from PySide6.QtWidgets import QWidget

from terminal.desk.offers.sample import sample_offer
from terminal.market.offer import OfferKey, Side
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.widgets.fields import Choice, DayField
from terminal.views.widgets.form import Form


def resolution_choice(workspace: Workspace, minutes: int | None = None) -> Choice[int]:
    return Choice(((m, tr("{minutes} min", minutes=m)) for m in workspace.profile.resolutions), minutes)


def ask_for_new_offer(parent: QWidget, workspace: Workspace, side: Side = Side.SELL) -> None:
    form = Form(parent, tr("New offer"), tr("Open"))
    day = form.add(tr("Delivery day"), DayField(workspace.overview.next_closure.day))
    sides = form.add(tr("Side"), Choice(((s, s.label) for s in Side), side))
    minutes = form.add(tr("Resolution"), resolution_choice(workspace))
    form.then(
        lambda: workspace.editor_wanted.emit(OfferKey(day.value(), sides.value(), minutes.value()), None)
    )


def open_sample(workspace: Workspace) -> None:
    offer = sample_offer(workspace.profile, workspace.overview.next_closure.day)
    workspace.editor_wanted.emit(offer.key, offer)
