"""Strips that bring news as it happens, and warn of a near gate. None takes the focus."""

from datetime import timedelta
from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QWidget

from terminal.desk.live.reminders import NEAR_GATE, reminders_for
from terminal.desk.offers.in_hand import InHand, in_hand
from terminal.exchange.api.actions import Action
from terminal.exchange.api.trail import AuditEntry
from terminal.market.calendar import parse_day
from terminal.models.tints import Tint
from terminal.models.workspace import Workspace
from terminal.text import excerpt, tr
from terminal.views.bilateral.register import Deals, Penalties
from terminal.views.bilateral.schedules import Schedules
from terminal.views.bilateral.tenders import Tenders
from terminal.views.day_ahead.confirmations import Confirmations, Objections
from terminal.views.day_ahead.gates import Gates
from terminal.views.day_ahead.market_prices import MarketPrices
from terminal.views.shell.status_bar import time_left_text
from terminal.views.shell.today import Today
from terminal.views.trail.entries import AuditTrail
from terminal.views.widgets.basics import Banner, button

_LINES = 3
_TOAST_MS = 5000
_SCREENS: dict[Action, Any] = {  # what counts as news, and where to read more
    Action.NOTICE: Gates,
    Action.GATE_MOVED: Gates,
    Action.GATE_CLOSED: Gates,
    Action.CLEARING_FAILED: Gates,
    Action.RESULTS_PUBLISHED: MarketPrices,
    Action.PRICES_DECLARED: MarketPrices,
    Action.TRADES_CONFIRMED: Confirmations,
    Action.RESULTS_ESTIMATED: Confirmations,
    Action.CONFIRMATION_CORRECTED: Confirmations,
    Action.OBJECTION_FILED: Objections,
    Action.OBJECTION_DECIDED: Objections,
    Action.OFFER_SUBMITTED: AuditTrail,
    Action.APPROVAL_WANTED: Today,
    Action.OFFER_APPROVED: Today,
    Action.RESTORED: AuditTrail,
    Action.OFFER_CANCELLED: AuditTrail,
    Action.LAST_HOUR_CANCELLED: AuditTrail,
    Action.OFFER_AT_RISK: AuditTrail,
    Action.OFFER_LAPSED: AuditTrail,
    Action.BIDS_OFF_SCALE: AuditTrail,
    Action.AUCTION_LAPSED: Gates,
    Action.ORDER_STOPPED: AuditTrail,
    Action.TENDER_OFFER_LAPSED: Tenders,
    Action.BIDS_ANNULLED: AuditTrail,
    Action.STANDING_CHANGED: AuditTrail,
    Action.TRADING_HALTED: AuditTrail,
    Action.TRADING_RESUMED: AuditTrail,
    Action.TENDER_MOVED: Tenders,
    Action.TENDER_HELD: Tenders,
    Action.DEAL_REFUSED: Deals,
    Action.DEAL_TERMINATED: Deals,
    Action.PENALTY_IMPOSED: Penalties,
    Action.AGREEMENT_REGISTERED: Schedules,
    Action.QUANTITIES_DIFFER: Schedules,
}


def _is_news(entry: AuditEntry) -> bool:
    """What only a newer release knows may well matter."""
    return entry.action in _SCREENS or not entry.action.is_known


class NewsBar(Banner):
    def __init__(self, workspace: Workspace) -> None:
        self.more = button(tr("Show"), self._show_more)
        super().__init__(Tint.NOTE, self.more, button(tr("Dismiss"), lambda: self.say("")))
        self._workspace = workspace
        self._latest: AuditEntry | None = None
        self.more.hide()
        workspace.news.connect(self._hear)

    def _hear(self, entries: list[AuditEntry]) -> None:
        news = [entry for entry in entries if _is_news(entry) and not self._is_own(entry)]
        if not news:
            return
        self._latest, clock = news[-1], self._workspace.profile.clock
        lines = [f"{e.time.astimezone(clock):%H:%M}  {excerpt(self._text(e), 300)}" for e in news[-_LINES:]]
        if len(news) > _LINES:
            lines.insert(0, tr("Earlier news is on the audit trail."))
        self.say("\n".join(lines))
        self.more.show()
        QApplication.alert(self.window())

    def _text(self, entry: AuditEntry) -> str:
        about_another = self._workspace.is_operator and entry.company
        return f"{entry.company}: {entry.message}" if about_another else str(entry.message)

    def _is_own(self, entry: AuditEntry) -> bool:
        return entry.user == self._workspace.overview.user

    def _show_more(self) -> None:
        if entry := self._latest:
            day = entry.details.get("day")
            screen = _SCREENS.get(entry.action, AuditTrail)
            self._workspace.screen_wanted.emit(
                screen, parse_day(str(day)) if day and screen is not AuditTrail else None
            )
        self.say("")


class Toast(Banner):
    """A passing remark. It floats in the window's corner, so that nothing moves under the cursor."""

    def __init__(self, window: QWidget, workspace: Workspace) -> None:
        super().__init__(Tint.GOOD)
        self.setParent(window)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._fade = QTimer(self, singleShot=True, interval=_TOAST_MS)
        self._fade.timeout.connect(self.hide)
        workspace.said.connect(self._pop_up)
        if not workspace.is_operator:
            workspace.news.connect(self._tell_trades)

    def _tell_trades(self, entries: list[AuditEntry]) -> None:
        """Here and not in the news strip, which would push the order book down as she aims at it."""
        if trades := [
            str(entry.message) for entry in entries if entry.action in (Action.ORDER_TRADED, Action.DEAL_MADE)
        ]:
            self._pop_up("\n".join(trades[-_LINES:]))
            QApplication.alert(self.window())

    def _pop_up(self, text: str) -> None:
        self.say(text)
        area = self.window().size()
        width = min(self.fontMetrics().size(0, text).width() + 60, area.width() // 2)
        height = self.heightForWidth(width)
        self.setGeometry(area.width() - width - 12, area.height() - height - 28, width, height)
        self.raise_()
        self._fade.start()


class TroubleBar(Banner):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(Tint.FAULT)
        workspace.trouble_changed.connect(self._show)
        self._show(workspace.trouble)

    def _show(self, trouble: str) -> None:
        self.say(
            trouble
            and tr(
                "{cause} The figures shown may be old. Drafts are kept, and the terminal keeps trying.",
                cause=trouble,
            )
        )


class ReminderBar(Banner):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(Tint.FAULT)
        self._workspace = workspace
        self._offers: list[InHand] | None = None  # known only while the gate is near
        if workspace.is_trader:
            workspace.ticked.connect(self._tick)
            for change in (workspace.changed, workspace.drafts_changed):
                change.connect(self._load)
            self._load()

    def _left(self) -> timedelta:
        return self._workspace.overview.next_closure.time - self._workspace.overview.now

    def _tick(self) -> None:
        if self._offers is None or self._left() > NEAR_GATE:
            self._load()
        else:
            self._show(self._offers)

    def _load(self) -> None:
        day = self._workspace.overview.next_closure.day
        if self._left() <= NEAR_GATE:
            self._workspace.run(
                self, lambda desk: in_hand(desk.call, desk.files, day), self._show, lambda _: None
            )
        else:
            self._offers = None
            self.say("")

    def _show(self, offers: list[InHand]) -> None:
        self._offers, overview = offers, self._workspace.overview
        day = overview.next_closure.day
        when = {"day": day, "left": time_left_text(self._left())}
        if self._workspace.info.live:
            undone = " ".join(str(reminder.text) for reminder in reminders_for(day, offers))
            self.say(undone and tr("The gate for {day} closes in {left}. {undone}", undone=undone, **when))
        elif any(offer.draft and offer.key.day == day for offer in offers):
            self.say(
                tr("The gate for {day} closes in {left}, and you have a draft that is not submitted.", **when)
            )
        elif not overview.standing_offers:
            self.say(tr("The gate for {day} closes in {left}, and you have no offer.", **when))
        else:
            self.say("")
