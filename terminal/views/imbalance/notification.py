"""A day's physical notification against the trades, with the hours that are final."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from functools import partial

from terminal.desk.desk import Desk
from terminal.desk.imbalance.notifications import (
    Hourly,
    by_side,
    expected_output,
    hourly_forecasts,
    net_sold,
    still_open,
    whole_group,
)
from terminal.desk.reports.columns import Column
from terminal.desk.reports.imbalance import hour_columns
from terminal.desk.reports.wording import energy_text, short_day
from terminal.exchange.api.imbalance.notifications import ListNotifications, PhysicalNotification
from terminal.exchange.api.participants import Entitlement
from terminal.exchange.simulation.meters import WEATHER_CHANGES
from terminal.market.calendar import ONE_DAY, instant
from terminal.market.offer import Side
from terminal.market.rules import IntradayRules
from terminal.models.tints import Ink
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.imbalance.note import to_the_note
from terminal.views.imbalance.notification_form import NotificationForm
from terminal.views.position.closing import close_intraday
from terminal.views.shell.practice import go_to_time
from terminal.views.widgets.basics import show_as_main
from terminal.views.widgets.cards import KeyFigure
from terminal.views.widgets.chart import Chart, clock_ticks, over_day
from terminal.views.widgets.fields import Choice
from terminal.views.widgets.screens import ListScreen

_Loaded = tuple[Sequence[PhysicalNotification], Mapping[Side, Hourly]]


class NotificationScreen(ListScreen[_Loaded, int]):
    """Its rows are the hours of the day, from zero."""

    title, printable = msg("Notification"), True
    roles, entitlement = ListNotifications.roles, Entitlement.BALANCE
    manual = "trader/moldova.md#notify-your-day"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, tr("No BRP is registered yet."))
        self.day = self.add_day(workspace.today + ONE_DAY)
        self._whose: Choice[str] = self.add_choice(tr("Participant"), [])
        self._shown: PhysicalNotification | None = None
        self._forecasts: Mapping[Side, Hourly] = {}
        self.figures, self.chart = self.add_headline(), Chart()
        self.add_beside(self.chart, 33)
        self._notifying = self.add_button(tr("Notify…"), self._notify, "send")
        self._closing = self.add_button(tr("Close it intraday"), self._close_intraday)
        self._waiting = self.add_button(tr("Skip to the evening"), self._skip_to_evening, "fast-forward")
        self._ending = self.add_button(
            tr("Go to the month's end"), partial(to_the_note, self, workspace), "fast-forward"
        )
        self._waiting.hide()
        self._ending.hide()
        self._notifying.setVisible(workspace.is_trader)
        self._closing.setVisible(workspace.is_trader and bool(self.profile.markets_of(IntradayRules)))
        self._hour: datetime | None = None
        workspace.ticked.connect(self._follow_the_hour)

    def _follow_the_hour(self) -> None:
        """Hours become final with nothing else changing."""
        before, self._hour = (
            self._hour,
            self.workspace.overview.now.replace(minute=0, second=0, microsecond=0),
        )
        if before not in (None, self._hour):
            self.refresh()

    def query(self) -> Callable[[Desk], _Loaded]:
        day = self.day.value()
        return lambda desk: (desk.call(ListNotifications(day)), hourly_forecasts(desk, day))

    def rows(self, loaded: _Loaded) -> Sequence[int]:
        listed, workspace = list(loaded[0]), self.workspace
        if len(listed) > 1:
            listed.append(whole_group(listed, tr("All of them together")))
        self._whose.set_options((each.participant, each.company) for each in listed)
        if not listed:
            return []
        self._shown = shown = next(each for each in listed if each.participant == self._whose.value())
        own_forecasts = loaded[1] if shown.participant == workspace.desk.eic else {}
        self._forecasts = by_side(shown.simulated_outlook) if shown.simulated_outlook else own_forecasts
        self._offer_steps(shown)
        self.figures.show_figures(self._key_figures(shown))
        self.say(self._advice(shown))
        outlook = over_day(
            tr("Newer forecast, simulated"), shown.simulated_outlook or (), 60, ink=Ink.PRACTICE, unit="MW"
        )
        notified = expected_output(replace(shown, simulated_outlook=None))
        series = [
            replace(outlook, dashed=True),
            over_day(tr("Net sold"), net_sold(shown), 60, ink=Ink.TEXT, unit="MW"),
            over_day(tr("Notified"), notified, 60, filled=True, ink=Ink.QUIET, unit="MW"),
        ]
        ticks = clock_ticks(self.profile.day(shown.day).intervals(60))
        self.chart.plot(tr("Production less consumption"), series, ticks)
        return range(len(shown.traded))

    def _offer_steps(self, shown: PhysicalNotification) -> None:
        """The main button is the next step: to trade towards the forecast, to notify it, or to go on."""
        workspace, is_open = self.workspace, shown.final_hours < len(shown.traded)
        is_unbalanced = any(still_open(shown)[shown.final_hours :])
        self._notifying.setEnabled(is_open and bool(shown.participant))
        self._closing.setEnabled(shown.participant == workspace.desk.eic and is_unbalanced)
        self._closing.setToolTip("" if is_unbalanced else tr("The trades already match this notification."))
        waits = self._evening() is not None
        is_traded = shown.day < workspace.overview.next_closure.day
        ends = workspace.owns_the_practice and is_traded and not waits and shown.day >= workspace.today
        self._waiting.setVisible(waits)
        self._ending.setVisible(ends)
        steps = {
            self._closing: is_unbalanced and bool(shown.version or shown.simulated_outlook),
            self._notifying: not shown.version or self._forecast_differs(shown),
            self._waiting: waits,
            self._ending: ends,
        }
        main = next((step for step, is_due in steps.items() if is_due and step.isEnabled()), self._notifying)
        for step in steps:
            show_as_main(step, step is main)

    def columns(self) -> Sequence[Column[int]]:
        if (shown := self._shown) is None:
            return []
        make = self.workspace.columns
        series: dict[str, Hourly | None] = {
            tr("Production"): shown.production,
            tr("Consumption"): shown.consumption,
            tr("Net sold"): shown.traded,
            tr("Matched with other BRPs"): shown.matched if shown.exchanges or any(shown.matched) else None,
            tr("Newer forecast"): shown.simulated_outlook,
            tr("Still open"): still_open(shown),
        }
        units = (*shown.units, *shown.loads)
        return [
            *hour_columns(make, lambda hour: (shown.day, hour + 1)),
            *(make.megawatts(title, hourly.__getitem__) for title, hourly in series.items() if hourly),
            *(make.megawatts(unit.name, unit.megawatts.__getitem__) for unit in units),
            Column(tr("Status"), lambda hour: tr("Final") if hour < shown.final_hours else tr("Can change")),
        ]

    def _key_figures(self, shown: PhysicalNotification) -> list[KeyFigure]:
        due = shown.due.astimezone(self.profile.clock)
        when = {"day": short_day(due.date()), "time": f"{due:%H:%M}"}
        if shown.late:
            remark = tr("It was due on {day} at {time}", **when)
        elif shown.version:
            remark = tr("Sent in time")
        else:
            remark = tr("Due on {day} at {time}", **when)
        status = tr("Version {version}", version=shown.version) if shown.version else tr("Not sent")
        left = still_open(shown)
        return [
            KeyFigure(tr("Physical notification"), status if shown.participant else tr("A sum"), remark),
            KeyFigure(tr("Production"), energy_text(sum(shown.production, Decimal(0)))),
            KeyFigure(tr("Consumption"), energy_text(sum(shown.consumption, Decimal(0)))),
            KeyFigure(tr("Still to sell"), energy_text(sum((x for x in left if x > 0), Decimal(0)))),
            KeyFigure(tr("Still to buy"), energy_text(sum((-x for x in left if x < 0), Decimal(0)))),
        ]

    def _forecast_differs(self, shown: PhysicalNotification) -> bool:
        notified, first = {Side.SELL: shown.production, Side.BUY: shown.consumption}, shown.final_hours
        return any(list(new[first:]) != list(notified[side][first:]) for side, new in self._forecasts.items())

    def _advice(self, shown: PhysicalNotification) -> str:
        if shown.final_hours == len(shown.traded):
            return tr("Every hour of {day} is final.", day=shown.day)
        if not shown.participant:
            return tr("This is a sum. Choose one participant to see or to send its notification.")
        if shown.simulated_outlook and any(still_open(shown)):
            return tr("The simulated weather has changed. What you leave open will be your imbalance.")
        if self._forecast_differs(shown):
            return tr("Your forecast differs from this notification. Notify again to send it.")
        if not shown.version:
            return tr("Until one is sent, production and consumption are taken to match the trades.")
        return tr("Each hour is final one hour before its delivery. The exchange adds the trades itself.")

    def _evening(self) -> datetime | None:
        """When a practice exchange's weather changes. It is offered once tomorrow's gate has closed."""
        workspace, day = self.workspace, self.day.value()
        if not (workspace.moves_the_clock and workspace.today < day < workspace.overview.next_closure.day):
            return None
        evening = instant(day - ONE_DAY, WEATHER_CHANGES, self.profile.clock)
        return evening if evening > workspace.overview.now else None

    def _skip_to_evening(self) -> None:
        self.table.setFocus()
        if evening := self._evening():
            go_to_time(self, self.workspace, evening)

    def _notify(self) -> None:
        if self._shown:
            NotificationForm(self, self.workspace, self._shown, self._forecasts)

    def _close_intraday(self) -> None:
        if shown := self._shown:
            size = 60 // self.profile.base_minutes
            close_intraday(
                self, self.workspace, shown.day, [mw for mw in still_open(shown) for _ in range(size)]
            )
