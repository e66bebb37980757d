"""The screen on which an owner picks a unit and a day, and edits and sends its balancing offer."""

from collections.abc import Callable, Sequence
from datetime import date
from pathlib import Path

from PySide6.QtWidgets import QWidget

from terminal.desk.balancing.unit_offers import first_open_day
from terminal.desk.desk import Desk
from terminal.desk.offers.draft import Draft
from terminal.errors import UserError
from terminal.exchange.api.balancing.units import (
    CancelBalancingOffer,
    GetUnitDay,
    ListBalancingUnits,
    RegisteredUnit,
    UnitDay,
)
from terminal.exchange.api.interface import TRADERS
from terminal.exchange.api.participants import Entitlement
from terminal.models.tints import Tint
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.balancing import offer_forms
from terminal.views.balancing.offer_editor import UnitOfferEditor
from terminal.views.editor.fault_line import EditorRemark, FaultLine
from terminal.views.editor.sheet_files import open_sheet
from terminal.views.widgets.basics import STRETCH, action, button, column, label, row, spaced
from terminal.views.widgets.day_field import DayField
from terminal.views.widgets.dialogs import ask, telling_refusals
from terminal.views.widgets.fields import Choice
from terminal.views.widgets.marks import Pill
from terminal.views.widgets.tab import LoadingScreen
from terminal.views.widgets.theme import INSET

_Loaded = tuple[Sequence[RegisteredUnit], UnitDay, Draft | None]


class UnitOffers(LoadingScreen[_Loaded]):
    title, roles, entitlement = msg("Unit offers"), TRADERS, Entitlement.UNITS
    manual = "trader/moldova.md#offer-balancing-energy"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.unit, self.state = Choice[str](), Pill(tr("Loading…"))
        self.day = DayField(first_open_day(self.profile, workspace.overview.now))
        self.unit.setAccessibleName(tr("Unit"))
        self.day.setAccessibleName(tr("Delivery day"))
        self.unit.currentIndexChanged.connect(self.refresh)
        self.day.day_changed.connect(self.refresh)
        self.editor: UnitOfferEditor | None = None
        self.footer = self.faults = FaultLine()
        submit = action(self, tr("Submit…"), lambda: self._with_editor(self._submit), "Ctrl+S")
        self._cancel = button(tr("Cancel the offer…"), lambda: self._with_editor(self._ask_to_cancel), "ban")
        self._cancel.hide()
        heading = row(
            label(tr("Unit"), "quiet"),
            self.unit,
            self.day,
            self.state,
            STRETCH,
            self._cancel,
            button(tr("Availability…"), lambda: self._with_editor(self._declare), "gauge"),
            button(submit.text(), submit.trigger, "send", main=True),
        )
        self._body = spaced(column(spaced(heading, 8), STRETCH), 3, INSET, 5, INSET, 4)
        self.setLayout(self._body)

    def show_day(self, day: date) -> None:
        self.day.set_day(day)

    def show_unit(self, code: str) -> None:
        """Also before the register has loaded."""
        if not self.unit.count():
            self.unit.set_options([(code, code)])
        self.unit.choose(code)
        self.refresh()

    def take_sheet(self, path: Path) -> None:
        if editor := self.editor:
            open_sheet(editor, self.workspace, path, editor.import_tables)

    def put_away(self) -> None:
        if self.editor:
            self.editor.steps.grid.finish_typing()
            self.editor.editing.save()

    def _wanted(self) -> tuple[str | None, date]:
        return self.unit.value() if self.unit.count() else None, self.day.value()

    def _editor_of(self, code: str | None, day: date) -> UnitOfferEditor | None:
        shown = self.editor.editing.unit_day if self.editor else None
        return self.editor if shown and (shown.unit.code, shown.day) == (code, day) else None

    def query(self) -> Callable[[Desk], _Loaded]:
        code, day = self._wanted()

        def load(desk: Desk) -> _Loaded:
            units = desk.call(ListBalancingUnits())
            unit_day = desk.call(GetUnitDay(code or units[0].code, day))
            return units, unit_day, desk.exchange_files.balancing_draft(unit_day.unit.code, day).load()

        if not self._editor_of(code, day):
            self.put_away()
        return load

    def show_loaded(self, loaded: _Loaded) -> None:
        units, unit_day, draft = loaded
        self.unit.set_options((unit.code, unit.code) for unit in units)
        if editor := self._editor_of(unit_day.unit.code, unit_day.day):
            editor.editing.follow(unit_day)
            return
        before, self.editor = self.editor, UnitOfferEditor(self.workspace, unit_day, draft, self.faults)
        self._body.takeAt(1)
        self._body.addWidget(self.editor, 1)
        self.setFocusProxy(self.editor)
        self.editor.editing.changed.connect(self._show_state)
        self._show_state()
        if before:
            before.hide()
            before.deleteLater()
        else:
            self.editor.setFocus()

    def show_failure(self, error: UserError) -> None:
        self.faults.show_remarks([EditorRemark(str(error), Tint.FAULT)], None)

    def _show_state(self) -> None:
        assert self.editor
        editing = self.editor.editing
        unit_day, number = editing.unit_day, {"version": editing.unit_day.version}
        if unit_day.awaits_approval:
            self.state.say(tr("Awaits approval"), Tint.NOTE)
        elif unit_day.sent is None:
            self.state.say(tr("Not submitted"), Tint.NOTE)
        elif editing.has_draft:
            self.state.say(tr("Edited since version {version}", **number), Tint.NOTE)
        else:
            self.state.say(tr("Submitted as version {version}", **number), Tint.GOOD)
        is_sent = unit_day.sent is not None or unit_day.awaits_approval
        self._cancel.setVisible(is_sent and self.workspace.overview.now < unit_day.closes)

    def _with_editor(self, act: Callable[[UnitOfferEditor], object]) -> None:
        """Nothing is sent while the grid still holds another unit or day than the fields name."""
        if editor := self._editor_of(*self._wanted()):
            editor.steps.grid.finish_typing()
            with telling_refusals(self):
                act(editor)

    def _submit(self, editor: UnitOfferEditor) -> None:
        if findings := editor.editing.assessment.findings:
            editor.steps.grid.go_to(findings[0].cell)
            raise UserError(msg("The offer was not sent. {fault}", fault=findings[0].problem.message))
        offer_forms.review_and_send(
            self, self.workspace, editor.editing.unit_day, editor.editing.whole_offer()
        )

    def _declare(self, editor: UnitOfferEditor) -> None:
        offer_forms.declare_availability(self, self.workspace, editor.editing.unit_day)

    def _ask_to_cancel(self, editor: UnitOfferEditor) -> None:
        unit, day = editor.editing.unit_day.unit.code, editor.editing.unit_day.day
        question = tr(
            "Cancel the offer of {unit} for {day}? A generator is then offered at the day-ahead price.",
            unit=unit,
            day=day,
        )
        ask(
            self,
            question,
            {tr("Cancel the offer"): lambda: self.workspace.send(CancelBalancingOffer(unit, day))},
        )


def open_unit_offer(parent: QWidget, workspace: Workspace, code: str, day: date | None = None) -> None:
    workspace.screen_wanted.emit(UnitOffers, day)
    for screen in parent.window().findChildren(UnitOffers):
        screen.show_unit(code)
