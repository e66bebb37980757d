"""The list screen, which most screens are."""

from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any, ClassVar, Generic, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QLineEdit, QMenu, QPushButton, QSplitter, QWidget

from terminal.desk.reports.columns import Column, Item, Report
from terminal.desk.reports.day_ahead import exchange_label
from terminal.errors import UserError
from terminal.exchange.api.participants import ListParticipants, Participant
from terminal.market.rules import Rules
from terminal.market.settlement import Segment
from terminal.models.tints import Tint
from terminal.models.workspace import Workspace
from terminal.text import plain_amounts, tr
from terminal.views.widgets.basics import (
    STRETCH,
    Banner,
    action,
    button,
    column,
    label,
    menu_button,
    menu_item,
    reading_pane,
    row,
    show_as_main,
    spaced,
)
from terminal.views.widgets.cards import Card, HeadlineFigures
from terminal.views.widgets.day_field import DayField
from terminal.views.widgets.fields import Choice, Chosen
from terminal.views.widgets.saving import save_report
from terminal.views.widgets.tab import Loaded, LoadingScreen
from terminal.views.widgets.table import Table

Other = TypeVar("Other")


class ParticipantChoice(Choice[str]):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._wanted: str | None = None
        workspace.changed.connect(self._load)
        self._load()

    def want(self, eic: str) -> None:
        """Chooses it now, or as soon as the participants have loaded."""
        self._wanted = eic
        self.choose(eic)

    def _load(self) -> None:
        self._workspace.run(self, lambda desk: desk.call(ListParticipants()), self._fill)

    def _fill(self, participants: list[Participant]) -> None:
        first_time = not self.count()
        self.set_options((p.registration.eic, p.registration.name) for p in participants if not p.simulated)
        if first_time:
            self.choose(self._wanted)
            self.currentIndexChanged.emit(0)


class ListScreen(LoadingScreen[Loaded], Generic[Loaded, Item]):
    """Filters above a table, and actions below it.

    A subclass says what to load (`query`), how that becomes rows (`rows`), and what the columns are.
    """

    printable: ClassVar[bool] = False
    opens_on_first_row: ClassVar[bool] = False  # for a screen whose other parts show the selected row

    def __init__(self, workspace: Workspace, empty: str) -> None:
        super().__init__(workspace)
        self.table: Table[Item] = Table(empty, loading=True)
        self.table.setAccessibleName(str(self.title))
        self.table.list.today = lambda: workspace.today
        self.summary = label(wrap=True)
        self.summary.hide()
        self.splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self.splitter.addWidget(self.table)
        self._day: DayField | None = None
        self._participant_choice: ParticipantChoice | None = None
        self._error = Banner(Tint.FAULT)
        self.table.viewport().setLayout(column(self._error, STRETCH))  # where it moves nothing
        self._filters, self._actions = spaced(row(), 6), spaced(row(), 6)
        self._has_main_button = self._has_row_buttons = False
        self._search = QLineEdit(placeholderText=tr("Search"), clearButtonEnabled=True)
        self._search.setAccessibleName(tr("Search"))
        self._search.setMaximumWidth(180)
        self._search.textChanged.connect(self.table.list.search)
        self._count = label(look="quiet")
        self.table.list.modelReset.connect(self._show_count)
        action(self, tr("Search"), self._search.setFocus, QKeySequence.StandardKey.Find)
        self._export_button = self._exporter()
        top, bottom = self._bars = (
            row(self._filters, STRETCH, self._search),
            row(self._actions, STRETCH, self._count, self._export_button),
        )
        self.content = column(top, self.summary, self.splitter, bottom)
        self.content.setStretchFactor(self.splitter, 1)
        self.lay_out(self.content)
        self.setFocusProxy(self.table)

    def rows(self, loaded: Loaded) -> Sequence[Item]:
        """The table's items. A screen that shows more than the table updates that here."""
        raise NotImplementedError

    def columns(self) -> Sequence[Column[Item]]:
        raise NotImplementedError

    def report(self, suffix: str) -> Report:
        """What is exported: the rows as they are filtered and sorted."""
        title = f"{self.title} {self._day.value() if self._day and self._day.isEnabled() else ''}".strip()
        return replace(self.table.list.report(title), heading=[exchange_label(self.workspace.info)])

    def say(self, summary: str) -> None:
        """Once it has spoken, the line keeps its room."""
        self.summary.setText(summary)
        if summary:
            self.summary.show()

    def add_filter(self, title: str, field: QWidget) -> None:
        field.setAccessibleName(title)
        self._filters.addWidget(label(title, "quiet"))
        self._filters.addWidget(field)
        self._filters.addSpacing(8)

    def add_day(self, day: date, title: str = "", *, month_only: bool = False) -> DayField:
        self._day = DayField(day, month_only=month_only)
        self._day.day_changed.connect(self.refresh)
        self.add_filter(title or tr("Delivery day"), self._day)
        return self._day

    def add_range(self, first: date, last: date) -> tuple[DayField, DayField]:
        fields = self.add_day(first, tr("First day")), self.add_day(last, tr("Last day"))
        self._day = None
        return fields

    def add_choice(self, title: str, options: Sequence[tuple[Chosen, object]]) -> Choice[Chosen]:
        choice = Choice(options)
        choice.currentIndexChanged.connect(self.refresh)
        self.add_filter(title, choice)
        return choice

    def add_optional_day(self, day: date, title: str = "", otherwise: str = "") -> Callable[[], date | None]:
        scope = self.add_choice(
            title or tr("Delivery day"), [(False, otherwise or tr("All")), (True, tr("One day"))]
        )
        field = self._day = DayField(day)
        field.setAccessibleName(tr("One day"))
        field.setEnabled(False)
        field.day_changed.connect(self.refresh)
        scope.currentIndexChanged.connect(lambda: field.setEnabled(scope.value()))
        self._filters.insertWidget(self._filters.count() - 1, field)
        return lambda: field.value() if scope.value() else None

    def add_market(self, kind: type[Rules]) -> Choice[str]:
        """The ids of the markets of that kind. The choice shows only where there are several."""
        options = [(rules.id, Segment(rules.id).label) for rules in self.profile.markets_of(kind)]
        return self.add_choice(tr("Market"), options) if len(options) > 1 else Choice(options)

    def add_participant(self) -> Callable[[], str | None]:
        """An operator or the TSO chooses whose figures to see; a trader sees her own."""
        if self.workspace.desk.role.has_company:
            return lambda: None
        choice = self._participant_choice = ParticipantChoice(self.workspace)
        choice.currentIndexChanged.connect(self.refresh)
        self.add_filter(tr("Participant"), choice)
        return choice.value

    def make_compact(self) -> None:
        """Puts the buttons on the filters' line, for a screen that shares its room."""
        top, bottom = self._bars
        bottom.removeItem(self._actions)
        self._actions.setParent(None)
        top.insertLayout(0, self._actions)
        top.addWidget(self._export_button)
        spaced(self.content, 6)
        self._count.hide()

    def make_bare(self) -> None:
        """For a list of a few rows, which needs no search and no export."""
        for part in (self._search, self._count, self._export_button):
            part.hide()

    def add_beside(self, widget: QWidget, share: int = 45) -> None:
        self.splitter.setOrientation(Qt.Orientation.Horizontal)
        self.splitter.addWidget(widget)
        self.splitter.setSizes([(100 - share) * 100, share * 100])

    def add_above(self, widget: QWidget, share: int = 45) -> None:
        """Over the table, and over whatever stands beside it."""
        both = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self.content.replaceWidget(self.splitter, both)
        self.content.setStretchFactor(both, 1)
        both.addWidget(widget)
        both.addWidget(self.splitter)
        both.setSizes([share * 100, (100 - share) * 100])

    def add_remark(self, remark: QWidget) -> None:
        """Beside the buttons."""
        self._actions.addSpacing(6)
        self._actions.addWidget(remark)

    def add_details(self, describe: Callable[[Item], str]) -> None:
        """A pane for the selected row's text, which a cell would cut short."""
        pane = reading_pane(tr("The selected row"))
        pane.setPlaceholderText(tr("Select a row to read it whole."))
        self.splitter.addWidget(pane)
        self.splitter.setSizes([4000, 1000])
        self.table.selected_changed.connect(
            lambda: pane.setPlainText("" if (item := self.table.selected()) is None else describe(item))
        )

    def add_headline(self) -> HeadlineFigures:
        """A card of large figures, between the filters and the table."""
        figures = HeadlineFigures()
        self.content.insertWidget(1, Card("", figures))
        return figures

    def hide_when_empty(self, *parts: QWidget | None) -> None:
        """Cards and charts that would be blank without rows. The table then says what to do next."""

        def follow() -> None:
            for part in filter(None, parts):
                part.setVisible(bool(self.table.list.total))

        self.table.selected_changed.connect(follow)  # which every fill gives

    def add_button(
        self, text: str, clicked: Callable[[], object], icon: str = "", *, main: bool = False
    ) -> QPushButton:
        """Only the first that asks to be the main button becomes it."""
        made = button(text, clicked, icon, main=main and not self._has_main_button)
        self._has_main_button |= main
        self._actions.addWidget(made)
        return made

    def add_menu_button(self, text: str) -> QMenu:
        made, menu = menu_button(text)
        self._actions.addWidget(made)
        return menu

    def add_row_button(
        self,
        text: str,
        act: Callable[[Item], object],
        enabled: Callable[[Item], bool] = lambda _: True,
        *,
        default: bool = False,
    ) -> None:
        """For the selected row. The default one is the main button, and answers Enter and a double click."""
        self.add_button_for(self.table, text, act, enabled, default=default)

    def add_button_for(
        self,
        rows: Table[Other],
        text: str,
        act: Callable[[Other], object],
        enabled: Callable[[Other], bool] = lambda _: True,
        *,
        default: bool = False,
    ) -> None:
        """The same, for a second table."""
        made = self.add_button(
            text, lambda: (item := rows.selected()) is not None and act(item), main=default
        )
        made.setEnabled(False)

        def follow() -> None:
            is_usable = (item := rows.selected()) is not None and enabled(item)
            if not is_usable and self.window().focusWidget() is made:
                rows.setFocus()  # or Qt would pass it on to whatever comes next, such as the switch
            made.setEnabled(is_usable)

        rows.selected_changed.connect(follow)
        self._has_row_buttons |= rows is self.table
        if default:
            rows.activated.connect(made.click)
        if made.property("look") == "main" and (first := self._first_button()):
            self.lead_when_empty(first, made, rows)

    def lead_when_empty(self, maker: QPushButton, main: QPushButton, rows: Table[Any] | None = None) -> None:
        """With no row to act on, the next step is the button that makes one."""

        def follow() -> None:
            is_lent = not (rows or self.table).list.total and maker.isEnabled()
            show_as_main(maker, is_lent)
            show_as_main(main, not is_lent)

        if maker is not main:
            (rows or self.table).selected_changed.connect(follow)  # which every fill gives

    def _first_button(self) -> QPushButton | None:
        first = item.widget() if (item := self._actions.itemAt(0)) else None
        return first if isinstance(first, QPushButton) and not first.menu() else None

    def show_day(self, day: date) -> None:
        if self._day:
            self._day.set_day(day)

    def open_other(
        self, kind: "type[ListScreen[Any, Any]]", day: date, participant: str | None = None
    ) -> None:
        """Opens another screen on that day, for that participant or else the one that is chosen here."""
        if participant is None and self._participant_choice is not None and self._participant_choice.count():
            participant = self._participant_choice.value()
        self.workspace.screen_wanted.emit(kind, day)
        for screen in self.window().findChildren(kind):
            if participant and type(screen) is kind and screen._participant_choice is not None:
                screen._participant_choice.want(participant)

    def show_loaded(self, loaded: Loaded) -> None:
        self._error.say("")
        rows = self.rows(loaded)
        self.table.fill(self.columns(), rows)
        is_only_choice = self._has_row_buttons and len(rows) == 1
        if self.opens_on_first_row or is_only_choice:
            self.table.select_first()

    def show_failure(self, error: UserError) -> None:
        self._error.say(error)
        self.say("")
        self.table.fill([], [])

    def _show_count(self) -> None:
        shown, total = self.table.list.rowCount(), self.table.list.total
        every = tr("Rows: {count}", count=total)
        self._count.setText(
            every if shown == total else tr("Rows: {shown} of {total}", shown=shown, total=total)
        )

    def save(self, suffix: str) -> None:
        with nullcontext() if suffix == ".pdf" else plain_amounts():
            report = self.report(suffix)
        save_report(self, self.workspace, report, suffix)

    def _exporter(self) -> QPushButton:
        made, menu = menu_button(tr("Export"), "download")
        menu_item(menu, tr("Copy"), self.table.copy)
        kinds = {".xlsx": tr("Workbook (xlsx)…"), ".csv": tr("CSV…")} | (
            {".pdf": tr("PDF…")} if self.printable else {}
        )
        for suffix, text in kinds.items():
            menu_item(menu, text, partial(self.save, suffix))
        return made


class PlainListScreen(ListScreen[Sequence[Item], Item]):
    """For the usual case, in which what is loaded is the rows."""

    def rows(self, loaded: Sequence[Item]) -> Sequence[Item]:
        return loaded
