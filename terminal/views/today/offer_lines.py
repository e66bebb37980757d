"""Her offers for the coming days, a line each: the day's picture, its size, and how it stands."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import partial

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLabel, QWidget

from terminal.desk.reports.wording import short_day
from terminal.desk.today.bidding import SizedOffer
from terminal.exchange.api.day_ahead.offers import PortalState
from terminal.exchange.api.live import MarkOffer
from terminal.market.amounts import exact, plain
from terminal.market.calendar import ONE_DAY
from terminal.market.offer import Side
from terminal.models.list_model import RIGHT
from terminal.models.tints import Ink, Stroke
from terminal.models.workspace import Workspace
from terminal.text import readable, tr
from terminal.views.today.offer_commands import commands_for
from terminal.views.today.offer_status import status_of
from terminal.views.widgets.basics import (
    STRETCH,
    column,
    empty_layout,
    label,
    link,
    menu_item,
    more_button,
    panel,
    row,
    spaced,
)
from terminal.views.widgets.cards import Divider, scrolling
from terminal.views.widgets.fonts import font_at
from terminal.views.widgets.marks import OneLine, Pill, SideBadge

_LINE_HEIGHT = 32
_LEAST_LINES, _MOST_LINES = 2, 4  # in view at once
_STRETCHES = (2, 3, 0, 1, 1, 1, 3, 0)
_ORIGIN_COLUMN, _FIGURE_COLUMNS = 1, (3, 4, 5)


class DayPicture(QWidget):
    def __init__(self, megawatts: Sequence[Decimal], side: Side) -> None:
        super().__init__()
        self._heights, self._side = [max(float(value), 0) for value in megawatts], side
        self.setFixedSize(144, _LINE_HEIGHT - 8)

    def paintEvent(self, event: QPaintEvent) -> None:
        highest, floor = max(self._heights, default=0) or 1, self.height() - 1
        width, colour = self.width() / (len(self._heights) or 1), QColor(Ink.of(self._side).colour)
        colour.setAlpha(150)
        with QPainter(self) as painter:
            painter.fillRect(0, floor, self.width(), 1, Stroke.EDGE.colour)
            for index, height in enumerate(self._heights):
                painter.fillRect(QRectF(index * width, floor, width, -floor * height / highest), colour)


class OfferLines(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.offers: Sequence[SizedOffer] | None = None
        self.origins: Callable[[SizedOffer], str] = lambda _: ""
        self._shown: object = None
        self._grid = spaced(QGridLayout(), 0)
        self._grid.setHorizontalSpacing(16)
        for index, stretch in enumerate(_STRETCHES):
            self._grid.setColumnStretch(index, stretch)
        self.setLayout(spaced(column(scrolling(panel(column(self._grid, STRETCH)))), 0))
        self.show_offers([], tr("Loading…"))
        self.offers = None

    def show_offers(self, offers: Sequence[SizedOffer], otherwise: str) -> None:
        """Unchanged lines stay as they are, so that nothing vanishes under her cursor."""
        origins = [self.origins(offer) for offer in offers]
        self.offers, shown = offers, (offers, otherwise, self._workspace.today, origins)
        if shown == self._shown:
            return
        self._shown, grid = shown, self._grid
        empty_layout(grid)
        titles = (
            tr("Offer"),
            tr("From") if any(origins) else "",
            tr("The day"),
            "MWh",
            tr("Highest MW"),
            tr("Against usual"),
            tr("Status"),
        )
        for index, title in enumerate(titles if offers else [""]):
            caption = label(title, "caption")
            caption.setContentsMargins(0, 0, 0, 4)
            grid.addWidget(caption, 0, index, RIGHT if index in _FIGURE_COLUMNS else Qt.AlignmentFlag(0))
        grid.setColumnStretch(_ORIGIN_COLUMN, _STRETCHES[_ORIGIN_COLUMN] if any(origins) else 0)
        for number, parts in enumerate([self._parts(offer) for offer in offers] or [[]]):
            grid.addWidget(Divider(), 2 * number + 1, 0, 1, len(_STRETCHES))
            for index, part in enumerate(parts):
                grid.addWidget(part, 2 * number + 2, index)
        if not offers:
            grid.addWidget(hint := label(otherwise, "quiet", wrap=True), 2, 0, 1, len(_STRETCHES))
            hint.setMinimumHeight(_LINE_HEIGHT * _LEAST_LINES - 2)
        lines = min(max(len(offers), _LEAST_LINES), _MOST_LINES)
        self.setFixedHeight(self.fontMetrics().height() + 4 + lines * (_LINE_HEIGHT + 1))

    def _parts(self, offer: SizedOffer) -> list[QWidget]:
        workspace, key = self._workspace, offer.key
        day = "" if key.day == workspace.today + ONE_DAY else f"{short_day(key.day)}, "
        opener = link(
            day + tr("{minutes} min", minutes=key.minutes), partial(workspace.editor_wanted.emit, key, None)
        )
        opener.setAccessibleName(tr("Open {offer}", offer=key.label))
        name = panel(spaced(row(SideBadge(key.side), opener, STRETCH), 8))
        name.setFixedHeight(_LINE_HEIGHT)
        more, menu = more_button(tr("More for {offer}", offer=key.label))
        for text, act in commands_for(self, workspace, offer).items():
            menu_item(menu, text, act)
        highest = max(offer.megawatts, default=None)
        status = Pill(*status_of(offer, workspace.profile, live=workspace.info.live))
        return [
            name,
            OneLine(self.origins(offer)),
            DayPicture(offer.megawatts, key.side),
            _figure("" if offer.energy is None else exact(offer.energy)),
            _figure("" if highest is None else plain(highest, workspace.profile.quantity_decimals)),
            _figure(
                "–" if offer.against_usual is None else f"{offer.against_usual:+} %".replace("+0 ", "0 ")
            ),
            panel(spaced(row(status, *self._tick(offer), STRETCH), 10)),
            more,
        ]

    def _tick(self, offer: SizedOffer) -> list[QCheckBox]:
        version = offer.held.standing
        if not (version and version.portal):
            return []

        def mark(is_uploaded: bool) -> None:
            tick.setChecked(not is_uploaded)  # it changes with the record, if that takes it
            self._workspace.send(
                MarkOffer(version.id, PortalState.UPLOADED if is_uploaded else PortalState.EXPORTED)
            )

        tick = QCheckBox(tr("Uploaded"))
        tick.setAccessibleName(
            tr("{offer}: version {version} is uploaded", offer=offer.key.label, version=version.version)
        )
        tick.setChecked(version.portal is PortalState.UPLOADED)
        tick.clicked.connect(mark)
        return [tick]


def _figure(text: str) -> QLabel:
    made = label(readable(text))
    made.setFont(font_at(even_digits=True))
    made.setAlignment(RIGHT)
    return made
