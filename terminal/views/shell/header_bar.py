"""The header: which exchange this is, in words and colour, and its clock, its gate and its news."""

from datetime import timedelta

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QWidget

from terminal.desk.live.reminders import NEAR_GATE
from terminal.desk.reports.wording import short_day, time_left_text, weekday_name
from terminal.exchange.api.publication.suspensions import market_label
from terminal.market.calendar import ONE_DAY
from terminal.models.tints import Tint
from terminal.models.workspace import Move, Workspace
from terminal.text import tr
from terminal.views.operator.clock_controls import ClockControls
from terminal.views.shell.practice import advance
from terminal.views.widgets.basics import button, label, row, spaced
from terminal.views.widgets.fonts import font_at
from terminal.views.widgets.marks import FittingLine, Pill
from terminal.views.widgets.switch import Switch
from terminal.views.widgets.theme import GAP, INSET


class HeaderBar(QFrame):
    def __init__(self, workspace: Workspace, bell: QWidget) -> None:
        super().__init__()
        self._workspace, info = workspace, workspace.info
        kind = "live" if info.live else "practice" if info.practice else "served"
        is_practice = workspace.other_is_practice if info.live else info.practice
        sides = {True: tr("Live desk"), False: tr("Practice") if is_practice else tr("Served exchange")}
        self.switch = Switch(
            sides if workspace.is_trader else {info.live: sides[info.live]},
            lambda live: workspace.move_wanted.emit(Move(live)),
        )
        self.switch.mark(info.live)
        for part in (self, self.switch):
            part.setProperty("exchange", kind)
        self.about = FittingLine(*self._about(), look="quiet")
        self.clock, self.gate = label(), Pill(icon="timer")
        self.clock.setFont(font_at(even_digits=True))
        self.next = button(tr("Skip to {time}", time=""), lambda: advance(self, workspace), "fast-forward")
        self.next.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.clock_controls = spaced(row(ClockControls(workspace), self.next), 6)
        self.suspension = Pill(tr("Suspension"), Tint.FAULT, "octagon-pause")
        line = row(self.switch, self.about, self.suspension, self.clock, self.gate, self.clock_controls, bell)
        line.setStretch(1, 1)
        self.setLayout(spaced(line, GAP, INSET, 5, GAP, 5))
        self.next.setVisible(workspace.moves_the_clock)
        workspace.ticked.connect(self._show_time)
        self._show_time()

    def _about(self) -> tuple[str, ...]:
        """What this exchange is, in fewer and fewer words."""
        info = self._workspace.info
        if info.live:
            return (
                tr("Your own record. You upload its files on the exchange's portal."),
                tr("Your own record. You upload the files."),
                tr("Your own record"),
            )
        if info.practice:
            return (
                tr("Simulated. Nothing reaches OPCOM or OPEM."),
                tr("Simulated. No trade is real."),
                tr("Simulated"),
            )
        return (
            tr("{name}: offers are firm on this exchange. Nothing reaches OPCOM or OPEM.", name=info.name),
            tr("Offers are firm on this exchange."),
            tr("Offers are firm"),
        )

    def _show_time(self) -> None:
        workspace, overview = self._workspace, self._workspace.overview
        (name, clock), *local = workspace.columns.clocks
        beside = "".join(f" ({overview.now.astimezone(zone):%H:%M} {other})" for other, zone in local)
        self.clock.setText(
            f"{short_day(workspace.today)}, {overview.now.astimezone(clock):%H:%M} {name}{beside}"
        )
        self.suspension.setVisible(bool(overview.suspended))
        self.suspension.setToolTip(", ".join(str(market_label(market)) for market in overview.suspended))
        closure, stop = overview.next_closure, overview.next_stop
        left = max(closure.time - overview.now, timedelta())
        if closure.day == workspace.today + ONE_DAY:
            text = tr("Gate closes in {left}", left=time_left_text(left))
        else:
            text = tr(
                "Gate for {day} closes in {left}", day=short_day(closure.day), left=time_left_text(left)
            )
        self.gate.say(text, Tint.NOTE if left <= NEAR_GATE else Tint.NEUTRAL)
        then = stop.time.astimezone(clock)
        weekday = "" if then.date() == workspace.today else weekday_name(then.date(), short=True)
        when = {"time": f"{weekday} {then:%H:%M}".strip(), "gate": stop.milestone.label}
        self.next.setText(tr("Skip to {time}", time=when["time"]))
        self.next.setToolTip(f"{tr('Move the clock to {time}: {gate}', **when)} (F9)")
        self.next.setAccessibleDescription(self.next.toolTip())
