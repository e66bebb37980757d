"""Sends a balancing or reserve bid from its form, and says whether it counts."""

from collections.abc import Callable
from functools import partial

from terminal.desk.balancing.sending import signed
from terminal.exchange.api.balancing.bid_document import BalancingBid
from terminal.exchange.api.balancing.bids import BidOutcome
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.widgets.form import Form


def then_sign_and_send(form: Form, workspace: Workspace, bid: Callable[[], BalancingBid]) -> None:
    form.then_send(workspace, bid, partial(tell_outcome, workspace), sign=partial(signed, workspace.desk))


def tell_outcome(workspace: Workspace, outcome: BidOutcome) -> None:
    if outcome.awaits_approval:
        workspace.said.emit(tr("The bid was sent. It counts only once a second trader approves it."))
    elif outcome.version is None:
        workspace.said.emit(tr("The bid was accepted."))
    else:
        workspace.said.emit(tr("Submitted as version {version}", version=outcome.version))
