"""The side bar: her company, the places, and under Offers those that are open in the editor."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QLabel, QPushButton, QSizePolicy

from terminal.desk.reports.wording import month_name
from terminal.market.offer import Side
from terminal.models.tints import Ink
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.day_ahead.offers import SellOffers
from terminal.views.editor.editor import OfferEditor
from terminal.views.shell.company_button import CompanyButton
from terminal.views.shell.pages import Pages
from terminal.views.shell.places import Section, WindowPlace
from terminal.views.widgets.basics import (
    STRETCH,
    PushButton,
    column,
    empty_layout,
    icon_button,
    label,
    panel,
    row,
    spaced,
)
from terminal.views.widgets.cards import scrolling
from terminal.views.widgets.fonts import font_at
from terminal.views.widgets.icons import set_icon
from terminal.views.widgets.tab import Tab

_WIDTH, _FOLDED_WIDTH = 190, 49


class _Entry(PushButton):
    def __init__(self, title: str, icon: str, chosen: Callable[[], object], ink: Ink | None = None) -> None:
        super().__init__()
        self.setCheckable(True)
        self._title, self._icon, self._ink = title, icon, ink
        self.setAccessibleName(title)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.clicked.connect(lambda: chosen())

    def show_state(self, *, is_here: bool, folded: bool) -> None:
        self.setChecked(is_here)
        self.setFont(font_at(heavy=is_here))
        self.setText("" if folded else self._title)
        self.setToolTip(self._title if folded else "")
        set_icon(self, self._icon, self._ink or (Ink.ACCENT if is_here else Ink.TEXT))


class SideBar(QFrame):
    def __init__(self, workspace: Workspace, pages: Pages, close: Callable[[Tab], object]) -> None:
        super().__init__()
        self._workspace, self._pages, self._close = workspace, pages, close
        self.company = CompanyButton(workspace)
        self._entries: list[tuple[WindowPlace, _Entry]] = []
        self._editors: list[tuple[OfferEditor, _Entry, QPushButton]] = []
        self._headings: list[QLabel] = []
        self._listed, self._editor_lines = spaced(column(), 1), column()
        self.setLayout(spaced(column(self.company, scrolling(panel(self._listed))), 8, 7, 8, 8, 4))
        pages.changed.connect(self._follow)

    def list_places(self) -> None:
        listed, titles = self._listed, {Section.AFTERWARDS: tr("Afterwards"), Section.MARKET: tr("Market")}
        empty_layout(listed)
        self._entries, self._editors, self._headings = [], [], []
        self._editor_lines = spaced(column(), 1)
        for section in Section:
            places = [place for place in self._pages.places if place.section is section]
            if section is Section.FOOT:
                listed.addStretch()
            elif places and section in titles:
                self._headings.append(heading := label(titles[section], "caption"))
                heading.setContentsMargins(6, 9, 0, 2)
                listed.addWidget(heading)
            for place in places:
                entry = _Entry(place.title, place.icon, partial(self._pages.go_to, place))
                self._entries.append((place, entry))
                listed.addWidget(entry)
                if SellOffers in place.screens:
                    listed.addLayout(self._editor_lines)
        fold = icon_button(tr("Fold the side bar"), self.fold_or_unfold, "panel-left")
        fold.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        listed.addLayout(row(fold, STRETCH))

    def fold_or_unfold(self) -> None:
        self._workspace.prefer(folded=not self._workspace.preferences.folded)
        self._follow()

    def _follow(self) -> None:
        folded, front = self._workspace.preferences.folded, self._pages.front
        self.setFixedWidth(_FOLDED_WIDTH if folded else _WIDTH)
        self.company.fold(folded)
        for heading in self._headings:
            heading.setMaximumWidth(0 if folded else _WIDTH)  # it keeps its height, so the icons stay put
        self._list_editors([screen for screen in self._pages.screens if isinstance(screen, OfferEditor)])
        here = None if isinstance(front, OfferEditor) else self._pages.place_of(front)
        for place, entry in self._entries:
            entry.show_state(is_here=place is here, folded=folded)
        for editor, entry, closer in self._editors:
            entry.show_state(is_here=editor is front, folded=folded)
            closer.setVisible(not folded)

    def _list_editors(self, editors: list[OfferEditor]) -> None:
        if editors == [editor for editor, _, _ in self._editors]:
            return
        empty_layout(self._editor_lines)
        self._editors = []
        for editor in editors:
            key = editor.key
            has_twin = sum((e.key.day, e.key.side) == (key.day, key.side) for e in editors) > 1
            title = f"{key.day.day} {month_name(key.day, short=True)}" + f", {key.minutes}" * has_twin
            arrow = "arrow-up-right" if key.side is Side.SELL else "arrow-down-left"
            entry = _Entry(
                f"{key.side.label} {title}",
                arrow,
                partial(self._pages.bring_forward, editor),
                Ink.of(key.side),
            )
            entry.setAccessibleName(str(key.label))
            closer = icon_button(tr("Close {offer}", offer=key.label), partial(self._close, editor), "x")
            closer.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # Ctrl+W does it
            closer.setProperty("look", "link")
            line = spaced(row(entry, closer), 0)
            line.setStretch(0, 1)
            self._editor_lines.addLayout(line)
            self._editors.append((editor, entry, closer))
