"""What the one who looks at a tender can do with it now, the likeliest step first."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from PySide6.QtWidgets import QWidget

from terminal.exchange.api.procurement.qualification import QualificationStatus, SellerQualification
from terminal.exchange.api.procurement.tenders import LotContract, Procurement, ProcurementLot
from terminal.exchange.api.procurement.terms import SEALED_STAGES, UNAWARDED_STAGES, ProcurementStage
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.procurement import seller_forms
from terminal.views.procurement.buyer_forms import BuyerForms
from terminal.views.procurement.call_form import CallForm
from terminal.views.shell.practice import go_to_time


class LotInView(NamedTuple):
    tender: Procurement
    lot: ProcurementLot
    application: SellerQualification | None  # hers, to this buyer
    contracts: tuple[LotContract, ...]  # of this product, as far as she sees them


class TenderStep(NamedTuple):
    text: str
    take: Callable[[], object]


def steps_for(parent: QWidget, workspace: Workspace, item: LotInView) -> list[TenderStep]:
    tender = item.tender
    if workspace.is_trader and tender.own:
        steps = list(_buyers(parent, workspace, item))
    elif workspace.is_trader:
        steps = [*_sellers(parent, workspace, item), *_waiting(parent, workspace, tender)]
    else:
        steps = list(_waiting(parent, workspace, tender))
    has_rates_to_mend = tender.stage is ProcurementStage.OPENED and tender.rates and not tender.had_open_round
    if workspace.is_operator and has_rates_to_mend:
        steps.append(
            TenderStep(tr("Correct the rates…"), BuyerForms(parent, workspace, tender).correct_rates)
        )
    return steps


def _buyers(parent: QWidget, workspace: Workspace, item: LotInView) -> Iterator[TenderStep]:
    tender, forms = item.tender, BuyerForms(parent, workspace, item.tender)
    if item.lot.may_repeat:
        yield TenderStep(tr("Repeat the tender…"), partial(CallForm, parent, workspace, tender))
    if item.lot.may_rerun:
        yield TenderStep(tr("Rerun the award…"), partial(forms.rerun, item.lot))
    if tender.stage is ProcurementStage.CLOSED:
        yield TenderStep(tr("Open the offers…"), forms.open_offers)
    if tender.stage is ProcurementStage.OPENED:
        yield TenderStep(tr("Award the tender…"), forms.award)
        if not tender.had_open_round:
            yield TenderStep(tr("Hold an open round…"), forms.start_round)
    yield from _waiting(parent, workspace, tender)
    if tender.stage in SEALED_STAGES:
        yield TenderStep(tr("Extend the deadline…"), forms.extend)
    if tender.stage in UNAWARDED_STAGES:
        yield TenderStep(tr("Cancel the tender…"), forms.cancel)


def _sellers(parent: QWidget, workspace: Workspace, item: LotInView) -> Iterator[TenderStep]:
    tender, lot, application, contracts = item
    can_apply = application is None or application.status in (
        QualificationStatus.REFUSED,
        QualificationStatus.EXCLUDED,
    )
    if can_apply and tender.stage in SEALED_STAGES:
        apply = partial(seller_forms.apply_to, parent, workspace, tender.buyer, tender.buyer_name)
        yield TenderStep(tr("Apply to qualify…"), apply)
    if tender.stage is ProcurementStage.BIDDING and not lot.barred and len(lot.offers) < lot.most_offers:
        yield TenderStep(tr("Send an offer…"), seller_forms.OfferForms(parent, workspace, tender, lot).send)
    to_sign = [contract for contract in contracts if contract.is_hers_to_sign]
    for contract in to_sign[:1]:
        yield TenderStep(tr("Sign the contract…"), partial(seller_forms.sign, parent, workspace, contract))
        yield TenderStep(tr("Decline to sign…"), partial(seller_forms.decline, parent, workspace, contract))


def _waiting(parent: QWidget, workspace: Workspace, tender: Procurement) -> Iterator[TenderStep]:
    texts = {
        ProcurementStage.ANNOUNCED: tr("Skip to the launch"),
        ProcurementStage.BIDDING: tr("Skip to the deadline"),
        ProcurementStage.OPEN_ROUND: tr("Skip to the round's end"),
    }
    moves_the_clock = workspace.owns_the_practice or (workspace.info.practice and workspace.is_operator)
    if moves_the_clock and tender.stage in texts and (moment := tender.stage_ends):
        yield TenderStep(texts[tender.stage], partial(go_to_time, parent, workspace, moment))
