"""A day's prices and volumes, with the aggregate curves of any interval."""

from collections.abc import Callable, Sequence
from decimal import Decimal

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTabWidget

from terminal.desk.desk import Desk
from terminal.desk.reports.columns import Column
from terminal.exchange.api.interface import EVERY_ROLE
from terminal.exchange.api.results import CurvePoint, Curves, GetCurves, GetResults, Results
from terminal.market.amounts import grouped, mean, rounded
from terminal.market.calendar import Interval
from terminal.market.prices import EURO, DayPrices, indices
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.widgets.basics import column, panel
from terminal.views.widgets.chart import Chart, Series, clock_ticks, over_day
from terminal.views.widgets.screens import ListScreen


class MarketPrices(ListScreen[Results | None, Interval]):
    title, shortcut = msg("Market prices"), "Ctrl+4"
    roles = EVERY_ROLE

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(
            workspace, tr("The results for this day are not out. Choose another day, or wait for them.")
        )
        self._results: Results | None = None
        self.day = self.add_day(workspace.day_in_view)
        self._minutes = self.add_choice(tr("Minutes"), [(m, m) for m in self.profile.resolutions])
        self.prices, self.volumes, self.curves = Chart(), Chart(), Chart()
        self._lower = QTabWidget()
        self._lower.addTab(self.volumes, tr("Volumes"))
        self._lower.addTab(self.curves, tr("Aggregate curves"))
        charts = column(self.prices, self._lower)
        charts.setStretch(0, 1)
        charts.setStretch(1, 1)
        self.splitter.setOrientation(Qt.Orientation.Horizontal)
        self.splitter.insertWidget(0, panel(charts))
        self.splitter.setSizes([5400, 4600])
        if workspace.info.live:  # only the prices are known
            self._lower.hide()
        else:
            self.table.selected_changed.connect(self._ask_curves)

    def query(self) -> Callable[[Desk], Results | None]:
        request = GetResults(self.day.value())
        return lambda desk: desk.call(request)

    def rows(self, loaded: Results | None) -> Sequence[Interval]:
        self._results, profile = loaded, self.profile
        simulated = tr(", simulated") if self.workspace.info.practice else ""
        price_title = tr("Price ({currency}/MWh)", currency=profile.currency) + simulated
        if loaded is None:
            self.say("")
            self.prices.plot(price_title, [])
            self.volumes.plot("", [])
            return []
        day, home, base = profile.day(loaded.day), loaded.zones[profile.zone], profile.base_minutes
        ticks, minutes = clock_ticks(day.intervals(60)), self._minutes.value()
        zones = [over_day(zone, self._means(result.prices), minutes) for zone, result in loaded.zones.items()]
        self.prices.plot(price_title, zones, ticks)
        volumes = [
            over_day(tr("Bought"), home.bought, base, filled=True),
            over_day(tr("Sold"), home.sold, base),
        ]
        self.volumes.plot(tr("Volume (MW)") + simulated, volumes, ticks)
        means = indices(DayPrices(loaded.day, base, home.prices, profile.currency, ""), profile)
        summary = tr(
            "Base {base}, peak {peak}, off-peak {off_peak} {currency}/MWh.",
            base=grouped(means.base),
            peak=grouped(means.peak),
            off_peak=grouped(means.off_peak),
            currency=profile.currency,
        )
        self.say(f"{summary} {tr('These prices were declared; nothing traded.') if loaded.declared else ''}")
        return day.intervals(minutes)

    def columns(self) -> Sequence[Column[Interval]]:
        if not (results := self._results):
            return []
        make, home = self.workspace.columns, results.zones[self.profile.zone]

        def of(values: Sequence[Decimal], places: int) -> Callable[[Interval], Decimal]:
            means = self._means(values)
            return lambda interval: rounded(means[interval.number - 1], places)

        places = self.profile.quantity_decimals
        columns: list[Column[Interval]] = [
            Column(tr("No."), lambda interval: interval.number),
            *make.periods(lambda interval: (results.day, *self._base_intervals(interval))),
            make.price(tr("Price"), of(home.prices, 2)),
        ]
        if rate := results.rate:
            columns.append(
                Column(f"{tr('Price')} ({EURO}/MWh)", of([price / rate for price in home.prices], 2))
            )
        if self.workspace.info.live:
            return columns
        columns += [
            make.megawatts(tr("Bought"), of(home.bought, places)),
            make.megawatts(tr("Sold"), of(home.sold, places)),
        ]
        neighbours = ((zone, result) for zone, result in results.zones.items() if result is not home)
        return columns + [make.price(zone, of(result.prices, 2)) for zone, result in neighbours]

    def _means(self, values: Sequence[Decimal]) -> list[Decimal]:
        width = self._minutes.value() // self.profile.base_minutes
        return [mean(values[start : start + width]) for start in range(0, len(values), width)]

    def _base_intervals(self, interval: Interval) -> tuple[int, int]:
        width = (interval.clock_end - interval.clock_start) // self.profile.base_minutes
        return (interval.number - 1) * width + 1, interval.number * width

    def _ask_curves(self) -> None:
        if (interval := self.table.selected()) is None:
            self.curves.plot(tr("Select an interval to see its curves."), [])
            return
        request = GetCurves(self.day.value(), self._base_intervals(interval)[0])
        self.workspace.run(
            self, lambda desk: desk.call(request), lambda found: self._show_curves(request, found)
        )

    def _show_curves(self, request: GetCurves, curves: Curves | None) -> None:
        def staircase(name: str, points: Sequence[CurvePoint]) -> Series:
            return Series(name, [0, *(point.total for point in points)], [point.price for point in points])

        if curves is None:
            return
        period = self.profile.day(request.day).period_label(
            request.interval, request.interval, self.profile.base_minutes
        )
        widest = max((point.total for point in curves.supply + curves.demand), default=0)
        price = Series(tr("Price {price}", price=curves.price), [0, widest], [curves.price], dashed=True)
        reach = max(abs(curves.price), self.profile.practice.price_level)  # the scale's ends would flatten it
        self.curves.plot(
            tr("{period}: price against MW, with blocks and flows as price takers", period=period),
            [staircase(tr("Supply"), curves.supply), staircase(tr("Demand"), curves.demand), price],
            y_range=(curves.price - reach * Decimal("1.3"), curves.price + 2 * reach),
        )
        self._lower.setCurrentWidget(self.curves)
