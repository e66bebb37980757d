"""The ways into the import from outside an editor: a sheet that has no offer yet, and bare quantities."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

from PySide6.QtWidgets import QWidget

from terminal.desk.offers.sheet_imports import added, usual_offer
from terminal.files import read_file
from terminal.market.offer import Offer, OfferKey, Side, Step
from terminal.models.workspace import Workspace
from terminal.sheets.offer_import import OfferReading, import_steps
from terminal.sheets.reading.cells import Worksheet
from terminal.sheets.reading.files import read_tables
from terminal.text import tr
from terminal.views.editor.import_dialog import ImportDialog, ImportTarget
from terminal.views.editor.sheet_files import choose_sheet, open_sheet
from terminal.views.editor.starting import offer_fields
from terminal.views.widgets.dialogs import tell
from terminal.views.widgets.form import Form


def import_anywhere(parent: QWidget, workspace: Workspace, paths: Sequence[Path]) -> None:
    """A sheet of a known shape goes to the offer that such sheets go to. For any other she is asked."""
    if len(paths) > 1:
        tell(parent, tr("Import one sheet at a time. Each further one can be added to the draft."))
        return
    key = OfferKey(workspace.overview.next_closure.day, Side.SELL, workspace.profile.base_minutes)

    def look() -> tuple[list[Worksheet], tuple[Side, int] | None]:
        tables = read_tables(read_file(paths[0]))
        signatures = import_steps(tables, key, workspace.profile).findings.signatures
        return tables, usual_offer(workspace.desk.files, signatures)

    def go(found: tuple[list[Worksheet], tuple[Side, int] | None]) -> None:
        tables, usual = found
        if usual:
            workspace.editor_wanted.emit(OfferKey(key.day, *usual), tables)
        else:
            ask_for_offer(parent, workspace, tables, key)

    workspace.chores.run(parent, look, go, workspace.report)


def ask_for_offer(parent: QWidget, workspace: Workspace, tables: list[Worksheet], likely: OfferKey) -> None:
    form = Form(parent, tr("Import a sheet"), tr("Open"), tr("Which offer is the sheet for?"))
    chosen = offer_fields(form, workspace, likely)
    form.then(lambda: workspace.editor_wanted.emit(chosen(), tables))


def import_quantities(
    parent: QWidget,
    workspace: Workspace,
    title: str,
    key: OfferKey,
    take: Callable[[list[Decimal]], object],
    present: Sequence[Decimal] = (),
) -> None:
    """MW for each interval, with no prices: a forecast, or a contract's hours. `present` is there now."""
    steps = tuple(
        Step(number, Decimal(0), quantity) for number, quantity in enumerate(present, 1) if quantity
    )
    before = Offer(key.day, key.side, key.minutes, steps)

    def take_reading(reading: OfferReading, adding: bool) -> None:
        offer = replace(before, steps=reading.steps)
        megawatts = [Decimal(0)] * workspace.profile.day(key.day).count(key.minutes)
        for step in (added(before, offer) if adding else offer).steps:
            megawatts[step.interval - 1] = step.quantity
        take(megawatts)

    def show(tables: list[Worksheet]) -> None:
        ImportDialog(
            parent,
            workspace,
            tables,
            ImportTarget(key, before if steps else None, take_reading, priced=False, title=title),
        )

    choose_sheet(parent, lambda path: open_sheet(parent, workspace, path, show))


def choose_and_import_anywhere(parent: QWidget, workspace: Workspace) -> None:
    choose_sheet(parent, lambda path: import_anywhere(parent, workspace, [path]))
