"""Changing seats on her own practice exchange."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from terminal.auth.certificates import Role
from terminal.desk.seats import take_seat
from terminal.desk.switchboard import Seat
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.widgets.fields import Choice, pin_field
from terminal.views.widgets.form import Form


def ask_for_seat(parent: QWidget, workspace: Workspace, arrive: Callable[[Seat], object]) -> None:
    desk = workspace.desk
    roles = [Role.TRADER, *([Role.TSO] if workspace.profile.after_trading else []), Role.OPERATOR]
    introduction = tr("What you leave undone in the operator's or the TSO's seat is simulated.")
    form = Form(parent, tr("Change seat"), tr("Sign in"), introduction)
    role = form.add(tr("Role"), Choice((each, each.label) for each in roles if each is not desk.role))
    pin = form.add(tr("PIN"), pin_field())
    # The window must not close under a dialog of its own.
    form.then_run(
        workspace.calls,
        lambda: partial(take_seat, desk, role.value(), pin.text()),
        lambda seat: form.destroyed.connect(lambda: arrive(seat)),
    )
