"""What Moldova's balancing market and its tenders need of her."""

from collections.abc import Iterator
from functools import partial

from PySide6.QtWidgets import QWidget

from terminal.desk.reports.wording import short_day
from terminal.desk.today.duties import Duties
from terminal.models.tints import Tint
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.balancing.approvals import BidApprovals
from terminal.views.balancing.offers import open_unit_offer
from terminal.views.balancing.reserves import ReserveAuctions
from terminal.views.procurement.contracts import LotContracts
from terminal.views.today.needs import Need


def duty_needs(screen: QWidget, workspace: Workspace, duties: Duties) -> Iterator[Need]:
    show, time_text = workspace.screen_wanted.emit, workspace.profile.clock_text
    for contract in duties.unsigned:
        text = tr(
            "You have won in tender {id}. Sign the contract before {time}.",
            id=contract.procurement_id,
            time=time_text(contract.sign_by),
        )
        yield Need(text, {tr("Open it"): partial(show, LotContracts, None)})
    if duties.unapproved:
        text = tr(
            "Balancing or reserve bids await a second trader's approval. The first lapses at {time}.",
            time=time_text(duties.unapproved[0].lapses),
        )
        yield Need(text, {tr("Show"): partial(show, BidApprovals, None)})
    for unit_day in duties.unoffered:
        code, day = unit_day.unit.code, unit_day.day
        text = tr(
            "{unit} has no balancing offer for {day}. Offers close at {time}.",
            unit=code,
            day=short_day(day),
            time=time_text(unit_day.closes),
        )
        yield Need(text, {tr("Make the offer"): partial(open_unit_offer, screen, workspace, code, day)})
    for auction in duties.auctions:
        text = tr(
            "Offer your {capacity} MW in reserve auction {id} before {time}.",
            capacity=auction.capacity,
            id=auction.id,
            time=time_text(auction.terms.closes),
        )
        yield Need(text, {tr("Open it"): partial(show, ReserveAuctions, None)}, Tint.NEUTRAL)
