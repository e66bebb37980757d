"""The operator's dialogs for a day's flow-based constraints."""

from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QLineEdit, QSpinBox, QWidget

from terminal.errors import UserError
from terminal.exchange.api.day_ahead.capacities import SetConstraints
from terminal.files import read_file
from terminal.market.flow_based import (
    FACTOR_PLACES,
    LONGEST_NAME,
    FlowDomain,
    NetworkConstraint,
)
from terminal.models.workspace import Workspace
from terminal.sheets.constraints import read_constraints
from terminal.sheets.reading.numbers import AmbiguousMark
from terminal.text import tr
from terminal.views.editor.sheet_files import choose_sheet
from terminal.views.widgets.dialogs import ask_for_mark, tell
from terminal.views.widgets.fields import AmountField
from terminal.views.widgets.form import Form

_TYPED_PLACES = 2  # so that a margin typed as 1.200 is asked about, and never taken for 1.2


def enter(
    parent: QWidget, workspace: Workspace, day: date, domain: FlowDomain, old: NetworkConstraint | None = None
) -> None:
    """Adds a constraint to `domain`, or changes `old`."""
    profile, count = workspace.profile, workspace.profile.base_count(day)
    introduction = tr(
        "For delivery on {day}. The sum of each zone's factor × its net export stays within the margin. "
        "A zone with a factor, even 0, joins the region, and its border's capacity no longer counts.",
        day=day,
    )
    form = Form(parent, tr("Flow-based constraint"), tr("Save"), introduction)
    name = form.add(tr("Name"), QLineEdit(old.name if old else "", maxLength=LONGEST_NAME))
    first = form.add(tr("First interval"), QSpinBox(minimum=1, maximum=count, value=old.first if old else 1))
    last = form.add(tr("Last interval"), QSpinBox(minimum=1, maximum=count, value=old.last if old else count))
    ram = form.add(f"{tr('Margin')} (RAM, MW)", AmountField(_TYPED_PLACES))
    factors = {
        zone: form.add(tr("Factor of {zone} (PTDF)", zone=zone), AmountField(FACTOR_PLACES))
        for zone in profile.zones
    }
    if old:
        ram.setText(f"{old.ram:f}")
        for zone in old.ptdf.keys() & factors.keys():
            factors[zone].setText(f"{old.ptdf[zone]:f}")

    def request() -> SetConstraints:
        ptdf = {zone: factor for zone, field in factors.items() if (factor := field.optional()) is not None}
        margin = old.ram if old and not ram.isModified() else ram.value()
        new = NetworkConstraint(name.text().strip(), first.value(), last.value(), margin, ptdf)
        constraints = (
            [new if c == old else c for c in domain.constraints] if old else [*domain.constraints, new]
        )
        zones = tuple(zone for zone in profile.zones if zone in (profile.zone, *domain.zones, *ptdf))
        return SetConstraints(day, FlowDomain(zones, tuple(constraints)))

    form.then_send(workspace, request)


def delete(
    parent: QWidget, workspace: Workspace, day: date, domain: FlowDomain, old: NetworkConstraint
) -> None:
    text = tr("Delete {name} for intervals {first} to {last}?", name=old.name, first=old.first, last=old.last)
    rest = replace(domain, constraints=tuple(c for c in domain.constraints if c != old))
    Form(parent, tr("Delete the constraint"), tr("Delete"), text).then_send(
        workspace, lambda: SetConstraints(day, rest)
    )


def remove_all(parent: QWidget, workspace: Workspace, day: date) -> None:
    text = tr("All the constraints for {day} are removed, and each border gets its capacities back.", day=day)
    Form(parent, tr("Couple by capacity"), tr("Remove the constraints"), text).then_send(
        workspace, lambda: SetConstraints(day, FlowDomain())
    )


def choose_and_import(parent: QWidget, workspace: Workspace, day: date) -> None:
    def read(path: Path, mark: str | None = None) -> None:
        def refuse(error: UserError) -> None:
            if isinstance(error, AmbiguousMark) and mark is None:
                ask_for_mark(parent, error, partial(read, path))
            else:
                tell(parent, error)

        profile = workspace.profile
        workspace.chores.run(
            parent, lambda: read_constraints(read_file(path), profile, day, mark), confirm, refuse
        )

    def confirm(domain: FlowDomain) -> None:
        text = tr(
            "Constraints read: {count}, for {zones}. For delivery on {day}, they replace any earlier "
            "constraints, and the capacities between these zones.",
            count=len(domain.constraints),
            zones=", ".join(domain.zones),
            day=day,
        )
        Form(parent, tr("Import constraints"), tr("Import"), text).then_send(
            workspace, lambda: SetConstraints(day, domain)
        )

    choose_sheet(parent, read)
