"""The register of participants, and what the operator does for one of them."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QLineEdit

from terminal.desk.desk import Desk
from terminal.desk.reports.columns import Column
from terminal.desk.reports.day_ahead import acceptance_text, limited_day
from terminal.exchange.api.day_ahead.offers import CancelLastHour, CancelOffers, Submission
from terminal.exchange.api.money import LodgedGuarantee, LodgeGuarantee
from terminal.exchange.api.participants import (
    ListParticipants,
    Participant,
    RegisterParticipant,
    Registration,
    SetStanding,
    Standing,
    UpdateParticipant,
)
from terminal.files import read_file
from terminal.market.amounts import MONEY_PLACES
from terminal.market.calendar import LAST_DAY
from terminal.market.offer import Side
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.editor.submission import refusal_text
from terminal.views.widgets.day_field import DayField
from terminal.views.widgets.dialogs import ask, choose_files, tell
from terminal.views.widgets.fields import AmountField, Choice, OptionalDayField
from terminal.views.widgets.form import Form
from terminal.views.widgets.screens import PlainListScreen

_ITSELF = "itself"


class Participants(PlainListScreen[Participant]):
    title = msg("Participants")

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, tr("There are no participants. Register one."))
        self.table.identity = lambda participant: participant.registration.eic
        self._real: list[Registration] = []
        self.add_button(tr("Register…"), lambda: self._edit(None))
        self.add_row_button(tr("Change…"), self._edit, _is_real, default=True)
        self.add_row_button(tr("Suspend, revoke or restore…"), self._set_standing, _is_real)
        self.add_row_button(tr("Guarantee…"), self._lodge, _is_real)
        self.add_row_button(tr("Enter an offer…"), self._enter_offer, _is_real)
        self.add_row_button(tr("Cancel offers…"), self._cancel, _is_real)

    def query(self) -> Callable[[Desk], Sequence[Participant]]:
        return lambda desk: desk.call(ListParticipants())

    def rows(self, loaded: Sequence[Participant]) -> Sequence[Participant]:
        self._real = [participant.registration for participant in loaded if _is_real(participant)]
        return loaded

    def columns(self) -> Sequence[Column[Participant]]:
        make = self.workspace.columns
        return [
            Column(tr("Name"), lambda p: p.registration.name),
            Column(tr("EIC"), lambda p: p.registration.eic),
            Column(tr("Standing"), lambda p: tr("Simulated") if p.simulated else str(p.standing.label)),
            Column(tr("Zone"), lambda p: p.zone),
            Column(tr("BRP"), lambda p: p.registration.brp),
            Column(tr("BRP until"), lambda p: p.registration.brp and limited_day(p.registration.brp_until)),
            Column(tr("Licence until"), lambda p: limited_day(p.registration.licence_until)),
            make.megawatts(tr("Buy limit"), lambda p: p.buy_limit),
            make.megawatts(tr("Sell limit"), lambda p: p.sell_limit),
            Column(tr("ACER code"), lambda p: p.registration.acer_code),
        ]

    def _edit(self, participant: Participant | None) -> None:
        old = participant.registration if participant else Registration("", "", brp="")
        places, no_limit = self.profile.quantity_decimals, tr("No limit")
        form = Form(self, tr("Participant"), tr("Save"))
        name = form.add(tr("Name"), QLineEdit(old.name))
        eic = form.add(tr("EIC"), QLineEdit(old.eic, readOnly=participant is not None))
        acer = form.add(tr("ACER code"), QLineEdit(old.acer_code))
        others = [(other.eic, other.name) for other in self._real if other.eic != old.eic]
        brp: Choice[str | None] = form.add(
            tr("BRP"), Choice([(None, tr("None")), (_ITSELF, tr("Itself")), *others])
        )
        brp.choose(_ITSELF if old.brp == old.eic else old.brp)
        brp_until = form.add(tr("BRP until"), OptionalDayField(old.brp_until))
        licence = form.add(tr("Licence until"), OptionalDayField(old.licence_until))
        buy = form.add(f"{tr('Buy limit')} (MW)", AmountField(places, old.buy_limit, no_limit))
        sell = form.add(f"{tr('Sell limit')} (MW)", AmountField(places, old.sell_limit, no_limit))
        capacity = form.add(f"{tr('Installed capacity')} (MW)", AmountField(places, old.installed_capacity))
        priority = form.add("", QCheckBox(tr("Priority production")))
        priority.setChecked(old.priority_production)
        form.fields.setRowVisible(priority, self.profile.priority_price is not None)
        approval = form.add("", QCheckBox(tr("Its offers need a second trader's approval.")))
        approval.setChecked(old.needs_approval)

        def request() -> RegisterParticipant | UpdateParticipant:
            registration = Registration(
                eic=eic.text(),
                name=name.text(),
                acer_code=acer.text(),
                brp=eic.text() if brp.value() == _ITSELF else brp.value(),
                brp_until=brp_until.value(),
                licence_until=licence.value(),
                buy_limit=buy.optional(),
                sell_limit=sell.optional(),
                installed_capacity=capacity.optional(),
                priority_production=priority.isChecked(),
                needs_approval=approval.isChecked(),
            )
            return UpdateParticipant(registration) if participant else RegisterParticipant(registration)

        form.then_send(self.workspace, request)

    def _set_standing(self, participant: Participant) -> None:
        who = participant.registration
        introduction = tr(
            "Suspending or revoking {name} cancels its active offers. Revoking is final.", name=who.name
        )
        form = Form(self, tr("Standing"), tr("Save"), introduction)
        standing = form.add(
            tr("Standing"), Choice((s, s.label) for s in Standing if s is not participant.standing)
        )
        reason = form.add(tr("Reason"), QLineEdit())
        form.then_send(self.workspace, lambda: SetStanding(who.eic, standing.value(), reason.text()))

    def _lodge(self, participant: Participant) -> None:
        who = participant.registration
        introduction = tr(
            "For {name}. On the days it covers, this entry replaces earlier ones.", name=who.name
        )
        form = Form(self, tr("Guarantee"), tr("Save"), introduction)
        amount = form.add(f"{tr('Lodged')} ({self.profile.currency})", AmountField(MONEY_PLACES))
        first = form.add(tr("First day"), DayField(self.workspace.today))
        last = form.add(tr("Last day"), OptionalDayField(None))
        form.then_send(
            self.workspace,
            lambda: LodgeGuarantee(
                who.eic, LodgedGuarantee(amount.value(), first.value(), last.value() or LAST_DAY)
            ),
        )

    def _enter_offer(self, participant: Participant) -> None:
        who = participant.registration

        def answered(answer: Submission) -> None:
            tell(
                self,
                acceptance_text(answer) if answer.valid else refusal_text(answer),
            )

        def send(path: Path) -> None:
            self.workspace.change(
                self, lambda desk: desk.submit_file(read_file(path), participant=who.eic), answered
            )

        def confirm(paths: list[Path]) -> None:
            text = tr(
                "Submit {file} at the request of {name}? The bids are firm.",
                file=paths[0].name,
                name=who.name,
            )
            ask(self, text, {tr("Submit"): partial(send, paths[0])})

        choose_files(self, tr("Enter an offer"), tr("Offer files (*.xml)"), confirm)

    def _cancel(self, participant: Participant) -> None:
        who = participant.registration
        form = Form(self, tr("Cancel offers"), tr("Cancel the offers"), tr("Of {name}.", name=who.name))
        day = form.add(tr("Delivery day"), DayField(self.workspace.overview.next_closure.day))
        options: list[tuple[Side | None, str]] = [
            (Side.BUY, tr("All buys, at its request")),
            (Side.SELL, tr("All sells, at its request")),
        ]
        if self.profile.needs_next_day_brp:
            options.append((None, tr("23:00–24:00, for want of a BRP")))
        what = form.add(tr("Bids"), Choice(options))

        def request() -> CancelOffers | CancelLastHour:
            side = what.value()
            return (
                CancelOffers(day.value(), side, participant=who.eic)
                if side
                else CancelLastHour(day.value(), who.eic)
            )

        form.then_send(self.workspace, request)


def _is_real(participant: Participant) -> bool:
    return not participant.simulated
