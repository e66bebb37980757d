"""Going through the switch, or to another company. What is missing on the other side is made first."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QLineEdit, QWidget

from terminal.desk.offers.block_definitions import bring_into_line
from terminal.desk.switchboard import Seat
from terminal.errors import UserError
from terminal.exchange.api.live import Company
from terminal.exchange.embedded.folder import Founding
from terminal.market.parties import is_practice_eic, practice_eic
from terminal.models.workspace import Move, Workspace
from terminal.text import Message, msg, tr
from terminal.views.live.company_fields import add_company_fields
from terminal.views.widgets.fields import pin_field
from terminal.views.widgets.form import Form

Arrived = Callable[[Seat, Callable[[Workspace], object]], object]


def move(parent: QWidget, workspace: Workspace, where: Move, arrived: Arrived) -> None:
    switchboard, desk = workspace.switchboard, workspace.desk

    def go(prepare: Callable[[], object] = lambda: None) -> Seat:
        prepare()
        bring_into_line(desk)
        seat = switchboard.open(live=where.live, company=where.company or workspace.company_code)
        if where.carries_bids and (obstacle := _why_bids_cannot_go(workspace, seat)):
            seat.desk.close()
            raise UserError(obstacle)
        return seat

    def arrive(seat: Seat) -> None:
        arrived(seat, where.then)

    if switchboard.is_unlocked(where.live):
        workspace.calls.run(parent, go, arrive, workspace.report)
        return
    if switchboard.certificate(where.live):
        form, prepare = _unlocking(parent, workspace, where.live)
    else:
        form, prepare = (_founding_live_desk if where.live else _founding_practice)(parent, workspace)
    # The window must not close under a dialog of its own.
    form.then_run(
        workspace.calls,
        lambda: partial(go, prepare()),
        lambda seat: form.destroyed.connect(lambda: arrive(seat)),
    )


def _why_bids_cannot_go(workspace: Workspace, seat: Seat) -> Message | None:
    there, info = seat.desk, seat.desk.exchange.info
    if not (info.live or info.practice) or (info.practice and there.address):
        return msg(
            "The switch leads to {name}, which others trade on. To rehearse, sign in to Practice.",
            name=info.name,
        )
    company = there.profile.code, there.home.companies.real_code(there.eic)
    if company == (workspace.profile.code, workspace.company_code):
        return None
    if info.live:
        return msg(
            "The live desk does not keep {name} in this market. Add it there under Companies.",
            name=workspace.overview.company,
        )
    return msg("{name} cannot bid on this practice exchange.", name=workspace.overview.company)


_Asking = tuple[Form, Callable[[], Callable[[], object]]]


def _unlocking(parent: QWidget, workspace: Workspace, live: bool) -> _Asking:
    form = Form(
        parent, tr("Switch"), tr("Sign in"), tr("Your certificate for the other side has another PIN.")
    )
    pin = form.add(tr("PIN"), pin_field())
    return form, lambda: partial(workspace.switchboard.unlock, live, pin.text())


def _founding_live_desk(parent: QWidget, workspace: Workspace) -> _Asking:
    introduction = tr(
        "Files for the portal are exported from the live desk, which keeps a record of each. It follows "
        "the real clock, and estimates your results from published prices. Your drafts and templates are "
        "there too, and this exchange stays as it is."
    )
    desk = workspace.desk
    if desk.exchange_files.outside_contracts():
        introduction += " " + tr(
            "Your contracts made elsewhere stay here, so enter the real ones there again."
        )
    form = Form(parent, tr("Make the live desk"), tr("Create"), introduction)
    sender = next((e for e in (desk.eic, desk.files.habits().sender) if e and not is_practice_eic(e)), "")
    company = add_company_fields(form, workspace, Company(sender, workspace.overview.company))
    pin = _add_her_pin(form, workspace)

    def prepare() -> Callable[[], object]:
        new, checked_pin = company(), pin()
        eic, market = new.eic or practice_eic(new.name), workspace.profile.code
        founding = Founding(market, new.name, eic, "", new.guarantee, capacity=new.capacity)
        return lambda: workspace.switchboard.found_live_desk(
            replace(founding, pin=checked_pin()), renamed=True
        )

    return form, prepare


def _founding_practice(parent: QWidget, workspace: Workspace) -> _Asking:
    introduction = tr(
        "The terminal will make a practice exchange on this computer, with simulated participants."
    )
    form = Form(parent, tr("Make a practice exchange"), tr("Create"), introduction)
    pin, found = _add_her_pin(form, workspace), workspace.switchboard.found_practice_exchange

    def prepare() -> Callable[[], object]:
        checked_pin = pin()
        return lambda: found(workspace.profile.code, workspace.companies[0], checked_pin())

    return form, prepare


def _add_her_pin(form: Form, workspace: Workspace) -> Callable[[], Callable[[], str]]:
    """The one that she signed in with, so that one sign-in opens both. Checking it is slow."""
    field: QLineEdit = form.add(tr("Your PIN"), pin_field())

    def checked(pin: str) -> str:
        workspace.desk.wallet.unlock(workspace.desk.signer.certificate, pin)
        return pin

    return lambda: partial(checked, field.text())
