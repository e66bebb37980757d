"""The TSO's needs for each hour of a day."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from operator import attrgetter

from terminal.desk.desk import Desk
from terminal.desk.reports.columns import Column
from terminal.exchange.api.balancing.dispatch import (
    DayNeeds,
    GetBalancingNeeds,
    HourlyNeeds,
    SetBalancingNeeds,
)
from terminal.exchange.api.interface import TSO
from terminal.market.calendar import ONE_DAY, Interval, same_clock_times
from terminal.matching.balancing.units import HOUR_MINUTES, BalancingDirection, BalancingProduct
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.balancing.screens import BalancingScreen
from terminal.views.widgets.chart import Chart, clock_ticks, over_day
from terminal.views.widgets.hourly_form import HourlyForm

NeedsRow = tuple[Interval, HourlyNeeds]


def _titles() -> dict[str, str]:
    """By field of `HourlyNeeds`, in its order."""
    manual = {
        f"{product}_{direction}": str(direction.of(product))
        for product in (BalancingProduct.MFRR, BalancingProduct.RR)
        for direction in BalancingDirection
    }
    return {"band": tr("aFRR band")} | manual


class BalancingNeeds(BalancingScreen[DayNeeds, NeedsRow]):
    title, roles, manual = msg("Needs"), TSO, "reference/balancing.md#needs"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(
            workspace, tr("No needs are set for this day, so no aFRR band is ordered. Set them.")
        )
        self.day = self.add_day(workspace.today + ONE_DAY)
        self.chart = Chart()
        self.add_beside(self.chart, 32)
        self._needs: DayNeeds | None = None
        self.add_button(tr("Set the needs…"), self._edit, main=True)

    def query(self) -> Callable[[Desk], DayNeeds]:
        request = GetBalancingNeeds(self.day.value())
        return lambda desk: desk.call(request)

    def rows(self, loaded: DayNeeds) -> Sequence[NeedsRow]:
        self._needs, hours = loaded, self.profile.day(loaded.day).intervals(HOUR_MINUTES)
        due = tr(
            "The needs are due by {time}, and can change later.", time=self.profile.clock_text(loaded.due)
        )
        simulated = tr(
            "These needs are simulated. Once you set them, the simulated TSO leaves this day to you."
        )
        self.say(simulated if loaded.simulated else due)
        series = []
        for name, title in _titles().items():
            sign = -1 if name.endswith(BalancingDirection.DOWN) else 1
            values = [sign * getattr(hour, name) for hour in loaded.hours]
            series.append(over_day(title, values, HOUR_MINUTES, filled=name == "band", unit="MW"))
        self.chart.plot(tr("The day's needs, with downward below zero"), series, clock_ticks(hours))
        self.chart.setVisible(bool(loaded.hours))
        return list(zip(hours, loaded.hours, strict=False))

    def columns(self) -> Sequence[Column[NeedsRow]]:
        def need(name: str, title: str) -> Column[NeedsRow]:
            return self.workspace.columns.megawatts(title, lambda row: getattr(row[1], name))

        return [
            Column(f"{tr('Time')} ({self.profile.clock_name})", lambda row: row[0].label),
            *(need(name, title) for name, title in _titles().items()),
        ]

    def _edit(self) -> None:
        if (needs := self._needs) is None:
            return
        day = self.profile.day(needs.day)
        introduction = tr(
            "Type the MW for {day}. The band is ordered half an hour before each hour.", day=needs.day
        )
        form = HourlyForm(self, tr("Set the needs"), tr("Save"), introduction, day)
        over = sum(hour.end <= self.workspace.overview.now for hour in day.intervals(HOUR_MINUTES))
        columns = {
            name: form.add_column(title, list(map(attrgetter(name), needs.hours)), locked=over)
            for name, title in _titles().items()
        }

        def copy(before: DayNeeds) -> None:
            earlier = self.profile.day(before.day).intervals(HOUR_MINUTES)[: len(before.hours)]
            matches = same_clock_times(earlier, day.intervals(HOUR_MINUTES))
            hours = [before.hours[same[0].number - 1] if same else HourlyNeeds() for same in matches]
            for name, column in columns.items():
                column.fill(list(map(attrgetter(name), hours)))

        def command() -> SetBalancingNeeds:
            figures: list[Sequence[Decimal]] = [column.figures() for column in columns.values()]
            return SetBalancingNeeds(
                needs.day, tuple(HourlyNeeds(*hour) for hour in zip(*figures, strict=True))
            )

        request = GetBalancingNeeds(needs.day - ONE_DAY)
        form.add_tool(
            tr("Copy the day before"), lambda: self.workspace.run(form, lambda desk: desk.call(request), copy)
        )
        form.then_send(self.workspace, command)
