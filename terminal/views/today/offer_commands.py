"""What can be done with an offer from its line on Today."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from terminal.desk.offers.own_offers import OwnOffer
from terminal.desk.today.bidding import SizedOffer
from terminal.exchange.api.day_ahead.offers import PortalState
from terminal.exchange.api.live import MarkOffer
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.day_ahead.offers import ask_to_cancel, cancel_text
from terminal.views.live.rehearsing import rehearse
from terminal.views.today.next_step import send


def commands_for(screen: QWidget, workspace: Workspace, offer: SizedOffer) -> dict[str, Callable[[], object]]:
    held, live = offer.held, workspace.info.live
    commands: dict[str, Callable[[], object]] = {
        tr("Open"): partial(workspace.editor_wanted.emit, offer.key, None)
    }
    if held.draft and (live or offer.is_open):
        commands[tr("Export XML…") if live else tr("Submit…")] = partial(send, screen, workspace, offer)
    if live:
        commands[tr("Rehearse")] = partial(_rehearse, screen, workspace, offer)
    if live and held.standing:
        commands[tr("Never sent")] = partial(
            workspace.send, MarkOffer(held.standing.id, PortalState.NEVER_SENT)
        )
    if (held.standing or held.pending) and (live or offer.is_open):
        commands[cancel_text(workspace)] = partial(ask_to_cancel, screen, workspace, offer.key)
    return commands


def _rehearse(screen: QWidget, workspace: Workspace, offer: SizedOffer) -> None:
    held, go = offer.held, partial(rehearse, workspace, offer.key)
    if held.draft or not held.latest:
        go(None)
    else:
        workspace.run(screen, OwnOffer(held.key, (held.standing or held.latest).id).proposal, go)
