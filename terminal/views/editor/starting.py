"""Ways to begin an offer."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from terminal.desk.offers.draft import Proposal, Provenance
from terminal.desk.offers.own_offers import usual_side
from terminal.desk.offers.sample import sample_offer
from terminal.market.offer import OfferKey, Side
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.widgets.day_field import DayField
from terminal.views.widgets.fields import Choice
from terminal.views.widgets.form import Form


def resolution_choice(workspace: Workspace, minutes: int | None = None) -> Choice[int]:
    return Choice(((m, tr("{minutes} min", minutes=m)) for m in workspace.profile.resolutions), minutes)


def offer_fields(form: Form, workspace: Workspace, likely: OfferKey) -> Callable[[], OfferKey]:
    """Adds the fields that name an offer. What is given reads them."""
    day = form.add(tr("Delivery day"), DayField(likely.day))
    sides = form.add(tr("Side"), Choice(((s, s.label) for s in Side), likely.side))
    minutes = form.add(tr("Resolution"), resolution_choice(workspace, likely.minutes))
    return lambda: OfferKey(day.value(), sides.value(), minutes.value())


def ask_for_new_offer(parent: QWidget, workspace: Workspace, side: Side | None = None) -> None:
    def ask(side: Side) -> None:
        form = Form(parent, tr("New offer"), tr("Open"))
        likely = OfferKey(workspace.overview.next_closure.day, side, workspace.profile.base_minutes)
        chosen = offer_fields(form, workspace, likely)
        form.then(lambda: workspace.editor_wanted.emit(chosen(), None))

    if side:
        ask(side)
    else:  # a draft can be begun while the exchange is away
        workspace.run(parent, partial(usual_side, today=workspace.today), ask, lambda _: ask(Side.SELL))


def open_sample(workspace: Workspace) -> None:
    offer = sample_offer(workspace.profile, workspace.overview.next_closure.day)
    workspace.editor_wanted.emit(offer.key, Proposal(offer, Provenance(from_simulation=True)))
