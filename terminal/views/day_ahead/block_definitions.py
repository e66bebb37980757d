"""Block definitions."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QLineEdit, QWidget

from terminal.desk.desk import Desk
from terminal.desk.reports import day_ahead
from terminal.desk.reports.columns import Column
from terminal.exchange.api.day_ahead.offers import (
    DefineBlock,
    DeleteBlockDefinition,
    ListBlockDefinitions,
    StoredDefinition,
)
from terminal.market.blocks import DAY_MINUTES, MAX_NAME_LENGTH, BlockDefinition, ClockSpan
from terminal.market.calendar import FIRST_DAY, LAST_DAY, clock_text
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.widgets.dialogs import ask
from terminal.views.widgets.fields import Choice, OptionalDayField
from terminal.views.widgets.form import Form
from terminal.views.widgets.screens import PlainListScreen


class BlockDefinitions(PlainListScreen[StoredDefinition]):
    title = msg("Block definitions")

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, tr("There are no block definitions. Add one."))
        self.table.identity = lambda stored: stored.id
        if workspace.desk.role not in DefineBlock.roles:
            return
        self.add_button(tr("Add…"), lambda: define_block(self, workspace))
        self.add_row_button(tr("Change…"), lambda stored: define_block(self, workspace, stored), default=True)
        self.add_row_button(tr("Delete"), self._delete)

    def query(self) -> Callable[[Desk], Sequence[StoredDefinition]]:
        self.say(tr("An offer file carries only a block's name. Keep these hours the same as on the portal."))
        return lambda desk: desk.call(ListBlockDefinitions())

    def columns(self) -> Sequence[Column[StoredDefinition]]:
        return day_ahead.definition_columns()

    def _delete(self, stored: StoredDefinition) -> None:
        text = tr("Delete {name}? Offers already submitted keep their hours.", name=stored.definition.name)
        ask(self, text, {tr("Delete"): lambda: self.workspace.send(DeleteBlockDefinition(stored.id))})


def define_block(
    parent: QWidget,
    workspace: Workspace,
    old: StoredDefinition | None = None,
    defined: Callable[[str], object] = lambda _: None,
) -> None:
    profile = workspace.profile
    was = old.definition if old else BlockDefinition("", ClockSpan(10 * 60, 22 * 60))
    times = [(minute, clock_text(minute)) for minute in range(0, DAY_MINUTES + 1, profile.base_minutes)]
    introduction = tr(
        "Times are in {clock}. 10:00–22:00 covers the hourly intervals 11 to 22.", clock=profile.clock_name
    )
    form = Form(parent, tr("Block definition"), tr("Save"), introduction)
    name = form.add(tr("Name"), QLineEdit(was.name, maxLength=MAX_NAME_LENGTH))
    start = form.add(tr("Start"), Choice(times[:-1], was.span.start))
    stop = form.add(tr("Stop"), Choice(times[1:], was.span.stop))
    first = form.add(tr("First day"), OptionalDayField(was.first_day))
    last = form.add(tr("Last day"), OptionalDayField(was.last_day))

    def request() -> DefineBlock:
        span = ClockSpan(start.value(), stop.value())
        definition = BlockDefinition(name.text(), span, first.value() or FIRST_DAY, last.value() or LAST_DAY)
        return DefineBlock(definition, old.id if old else None)

    form.then_send(workspace, request, lambda _: defined(" ".join(name.text().split())))
