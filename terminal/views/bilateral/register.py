"""Her contracts, everyone's published results, and penalties."""

from collections.abc import Callable, Sequence
from datetime import timedelta
from functools import partial

from PySide6.QtWidgets import QLineEdit

from terminal.desk.desk import Desk
from terminal.desk.reports import bilateral
from terminal.desk.reports.columns import Column
from terminal.desk.reports.wording import money_text
from terminal.desk.today.waiting import awaits_signature
from terminal.exchange.api.bilateral import auctions as api
from terminal.exchange.api.bilateral.auctions import Deal, Penalty
from terminal.market.amounts import MONEY_PLACES
from terminal.market.offer import Side
from terminal.models.tints import Tint
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.bilateral.signing import confirm_signing
from terminal.views.bilateral.tender_forms import penalty_warning
from terminal.views.widgets.day_field import DayField
from terminal.views.widgets.fields import AmountField, Choice
from terminal.views.widgets.form import Form
from terminal.views.widgets.screens import PlainListScreen

_MONTH, _YEARS = timedelta(days=31), timedelta(days=4 * 365)


class Deals(PlainListScreen[Deal]):
    title = msg("Contract register")

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(
            workspace, tr("No contract delivers in these days. Auctions and negotiation make them.")
        )
        self._first, self._last = self.add_range(workspace.today, workspace.today + _YEARS)
        self.table.identity = lambda deal: deal.id
        self.table.list.tint = lambda deal: Tint.NOTE.colour if awaits_signature(deal) else None
        if workspace.is_trader:
            self.add_row_button(
                tr("Sign…"), partial(confirm_signing, self, workspace), awaits_signature, default=True
            )
            self.add_row_button(tr("Refuse to sign…"), self._refuse, awaits_signature)
        elif workspace.is_operator:
            self.add_row_button(tr("Record a failure to sign…"), self._refuse, awaits_signature)
            self.add_row_button(tr("Terminate…"), self._terminate, lambda deal: deal.at_fault is None)

    def query(self) -> Callable[[Desk], Sequence[Deal]]:
        request = api.ListDeals(self._first.value(), self._last.value())
        return lambda desk: desk.call(request)

    def columns(self) -> Sequence[Column[Deal]]:
        return bilateral.deal_columns(self.workspace.columns)

    def _add_party(self, form: Form, deal: Deal, sides: Sequence[Side]) -> Choice[Side]:
        names = {Side.BUY: deal.buyer, Side.SELL: deal.seller}
        return form.add(tr("At fault"), Choice((side, f"{side.party}: {names[side]}") for side in sides))

    def _refuse(self, deal: Deal) -> None:
        form = Form(self, tr("Contract {id}", id=deal.id), tr("Refuse"), penalty_warning(self.workspace))
        sides = [deal.own_side] if deal.own_side else [side for side in Side if side not in deal.signed_by]
        reason, party = form.add(tr("Reason"), QLineEdit()), self._add_party(form, deal, sides)
        form.then_send(self.workspace, lambda: api.RefuseDeal(deal.id, reason.text(), party.value()))

    def _terminate(self, deal: Deal) -> None:
        workspace, currency = self.workspace, self.profile.currency
        introduction = tr(
            "The party at fault pays the other's loss on the remaining energy, if there is one."
        )
        form = Form(self, tr("Contract {id}", id=deal.id), tr("Terminate"), introduction)
        party = self._add_party(form, deal, list(Side))
        last = form.add(tr("Last delivery"), DayField(workspace.today))
        price = form.add(f"{tr('Equivalent price')} ({currency}/MWh)", AmountField(MONEY_PLACES))
        reason = form.add(tr("Reason"), QLineEdit())
        form.then_send(
            workspace,
            lambda: api.TerminateDeal(deal.id, party.value(), last.value(), price.value(), reason.text()),
            lambda owed: workspace.said.emit(f"{tr('Compensation')}: {money_text(owed, currency)}"),
        )


class PublishedDeals(PlainListScreen[Deal]):
    title = msg("Bilateral results")

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, tr("No contract was made in these days. Choose others."))
        self._first, self._last = self.add_range(workspace.today - _MONTH, workspace.today + _MONTH)

    def query(self) -> Callable[[Desk], Sequence[Deal]]:
        request = api.ListDeals(self._first.value(), self._last.value(), published=True)
        return lambda desk: desk.call(request)

    def columns(self) -> Sequence[Column[Deal]]:
        return bilateral.deal_columns(self.workspace.columns)


class Penalties(PlainListScreen[Penalty]):
    title = msg("Penalties")

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, tr("There are none. Withdrawing an offer or refusing to sign draws one."))
        if workspace.is_operator:
            self.add_row_button(
                tr("Record it as paid"),
                lambda penalty: workspace.send(api.RecordPenaltyPayment(penalty.id)),
                lambda penalty: penalty.paid is None,
            )

    def query(self) -> Callable[[Desk], Sequence[Penalty]]:
        return lambda desk: desk.call(api.ListPenalties())

    def columns(self) -> Sequence[Column[Penalty]]:
        return bilateral.penalty_columns(self.workspace.columns)
