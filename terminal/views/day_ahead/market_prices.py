"""A day's prices and volumes, with the aggregate curves of any interval."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QTabWidget

from terminal.desk.desk import Desk
from terminal.desk.prices.sources import books_of, real_prices_and_rate
from terminal.desk.reports.columns import Column
from terminal.exchange.api.day_ahead.results import CurvePoint, Curves, GetCurves, GetResults, ZoneResult
from terminal.exchange.api.interface import EVERY_ROLE
from terminal.feeds.origins import OPCOM_ZONE
from terminal.market.amounts import grouped, mean, rounded
from terminal.market.calendar import Interval
from terminal.market.offer import Side
from terminal.market.prices import EURO, DayPrices, indices
from terminal.models.tints import Ink
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.prices.fetching import FetchDialog
from terminal.views.prices.importing import choose_price_files
from terminal.views.prices.order_book import OrderBookPane
from terminal.views.widgets.chart import Chart, Series, clock_ticks, over_day, side_bars
from terminal.views.widgets.screens import ListScreen


@dataclass(frozen=True, slots=True)
class _Loaded:
    day: date
    zones: dict[str, ZoneResult]  # empty where only the day's order book is at hand
    rate: Decimal | None
    declared: bool = False


def _load(day: date, desk: Desk) -> _Loaded | None:
    if results := desk.call(GetResults(day)):
        return _Loaded(day, results.zones, results.rate, results.declared)
    if not desk.exchange.info.live:
        return None
    prices, rate = real_prices_and_rate(desk, day)  # of a day on which she had no offer
    if prices:
        home = ZoneResult(prices.at(desk.profile.base_minutes).prices, (), ())
        return _Loaded(day, {desk.profile.zone: home}, rate)
    return _Loaded(day, {}, rate) if day in books_of(desk.home).days(desk.profile) else None


class MarketPrices(ListScreen[_Loaded | None, Interval]):
    title, shortcut = msg("Market prices"), "Ctrl+4"
    roles = EVERY_ROLE

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(
            workspace, tr("The results for this day are not out. Choose another day, or wait for them.")
        )
        self._results: _Loaded | None = None
        self.day = self.add_day(workspace.day_in_view)
        self._minutes = self.add_choice(tr("Minutes"), [(m, m) for m in self.profile.resolutions])
        self.prices, self.volumes, self.curves = Chart(), Chart(), Chart()
        self._lower = QTabWidget(self)
        self._lower.addTab(self.volumes, tr("Volumes"))
        self._lower.addTab(self.curves, tr("Aggregate curves"))
        self.book = (
            OrderBookPane(workspace) if workspace.info.live and self.profile.zone == OPCOM_ZONE else None
        )
        charts = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        charts.addWidget(self.prices)
        charts.addWidget(self.book or self._lower)
        charts.setSizes([4000, 6000] if self.book else [5000, 5000])
        self.splitter.setOrientation(Qt.Orientation.Horizontal)
        self.splitter.insertWidget(0, charts)
        self.splitter.setSizes([5400, 4600])
        if workspace.info.live:  # it has no volumes or curves of its own
            self._lower.hide()
            workspace.prices_changed.connect(self.refresh)
        else:
            self.table.selected_changed.connect(self._ask_curves)
        if self.book:
            self.table.selected_changed.connect(self._show_book)
            self.add_button(
                tr("Fetch the order book…"),
                lambda: FetchDialog(self, workspace).ask_for_book(self.day.value()),
            )
            self.add_button(tr("Import files…"), lambda: choose_price_files(self, workspace))

    def query(self) -> Callable[[Desk], _Loaded | None]:
        return partial(_load, self.day.value())

    def rows(self, loaded: _Loaded | None) -> Sequence[Interval]:
        self._results, profile = loaded, self.profile
        simulated = tr(", simulated") if self.workspace.info.practice else ""
        price_title = tr("Price ({currency}/MWh)", currency=profile.currency) + simulated
        if self.book:
            self.book.show_day(self.day.value())
        if loaded is None or not loaded.zones:
            self.say("")
            self.prices.plot(tr("This day has no prices yet."), [])
            self.volumes.plot("", [])
            return profile.day(loaded.day).intervals(self._minutes.value()) if loaded else []
        day, home, base = profile.day(loaded.day), loaded.zones[profile.zone], profile.base_minutes
        ticks, minutes = clock_ticks(day.intervals(60)), self._minutes.value()
        zones = [over_day(zone, self._means(result.prices), minutes) for zone, result in loaded.zones.items()]
        self.prices.plot(price_title, zones, ticks)
        volumes = [
            side_bars(tr("Bought"), home.bought, base, Side.BUY),
            over_day(tr("Sold"), home.sold, base, ink=Ink.SELL, unit="MW"),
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
        make, home = self.workspace.columns, results.zones.get(self.profile.zone)

        def of(values: Sequence[Decimal], places: int) -> Callable[[Interval], Decimal]:
            means = self._means(values)
            return lambda interval: rounded(means[interval.number - 1], places)

        places = self.profile.quantity_decimals
        columns: list[Column[Interval]] = [
            Column(tr("No."), lambda interval: interval.number),
            *make.periods(lambda interval: (results.day, *self._base_intervals(interval))),
        ]
        if home is None:
            return columns
        columns.append(make.price(tr("Price"), of(home.prices, 2)))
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

    def _show_book(self) -> None:
        interval, results = self.table.selected(), self._results
        quarter, price = self._base_intervals(interval)[0] if interval else None, None
        if quarter and results and results.rate and (home := results.zones.get(self.profile.zone)):
            price = rounded(home.prices[quarter - 1] / results.rate)
        if self.book:
            self.book.show_quarter(quarter, price)

    def _ask_curves(self) -> None:
        if (interval := self.table.selected()) is None:
            self.curves.plot(tr("Select an interval to see its curves."), [])
            return
        request = GetCurves(self.day.value(), self._base_intervals(interval)[0])
        self.workspace.run(
            self, lambda desk: desk.call(request), lambda found: self._show_curves(request, found)
        )

    def _show_curves(self, request: GetCurves, curves: Curves | None) -> None:
        def staircase(name: str, points: Sequence[CurvePoint], side: Side) -> Series:
            edges = [Decimal(0), *(point.total for point in points)]
            return Series(name, edges, [point.price for point in points], ink=Ink.of(side))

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
            [
                staircase(tr("Supply"), curves.supply, Side.SELL),
                staircase(tr("Demand"), curves.demand, Side.BUY),
                price,
            ],
            y_range=(curves.price - reach * Decimal("1.3"), curves.price + 2 * reach),
        )
        self._lower.setCurrentWidget(self.curves)
