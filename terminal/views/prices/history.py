"""Prices of past days: overlaid, as indices, and as a heat map of the month."""

from collections.abc import Callable, Sequence
from datetime import date

from PySide6.QtWidgets import QTabWidget

from terminal.desk.desk import Desk
from terminal.desk.prices.sources import PUBLISHED, PriceSource, sources
from terminal.desk.reports.columns import Column
from terminal.exchange.api.interface import EVERY_ROLE
from terminal.market.calendar import ONE_DAY
from terminal.market.prices import EURO, DayPrices, indices
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.prices.fetching import FetchDialog, edit_addresses
from terminal.views.prices.importing import choose_price_files
from terminal.views.prices.rates import show_rates
from terminal.views.widgets.chart import Chart, on_clock
from terminal.views.widgets.heat_map import HeatMap
from terminal.views.widgets.screens import ListScreen

_Loaded = tuple[list[DayPrices], dict[PriceSource, date | None]]
_MOST_OVERLAID = 12


class PriceHistory(ListScreen[_Loaded, DayPrices]):
    title, slow = msg("Price history"), True
    roles = EVERY_ROLE

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, tr("There are no prices for these days. Import files, or fetch them."))
        self._visited: set[PriceSource] = set()
        self._has_other_currencies = False
        self.source = self.add_choice(tr("Source"), [(PUBLISHED, PUBLISHED.label)])
        self.first, self.last = self.add_range(workspace.today.replace(day=1), workspace.today + ONE_DAY)
        self.currency = self.add_choice(
            tr("Currency"), [(code, code) for code in (self.profile.currency, EURO)]
        )
        self.overlay, self.heat_map, self.views = Chart(), HeatMap(self.profile), QTabWidget()
        self.views.addTab(self.overlay, tr("Selected days"))
        self.views.addTab(self.heat_map, tr("Heat map of the month"))
        self.add_beside(self.views, 64)
        self.hide_when_empty(self.views)
        workspace.prices_changed.connect(self.refresh)
        self.table.identity = lambda prices: prices.day
        self.table.selected_changed.connect(self._draw)
        self.add_button(tr("Import files…"), lambda: choose_price_files(self, workspace, self._show_new))
        self.add_button(tr("Fetch…"), lambda: FetchDialog(self, workspace, self._show_new), main=True)
        self.add_button(tr("Rates"), lambda: show_rates(self, workspace))
        self.add_button(tr("Addresses…"), lambda: edit_addresses(self, workspace))

    def query(self) -> Callable[[Desk], _Loaded]:
        source, first, last, currency = (
            self.source.value(),
            self.first.value(),
            self.last.value(),
            self.currency.value(),
        )
        return lambda desk: (source.between(desk, first, last, currency), sources(desk))

    def rows(self, loaded: _Loaded) -> Sequence[DayPrices]:
        days, known = loaded
        self.source.set_options((source, source.label) for source in known)
        newest = known.get(source := self.source.value())
        if newest and not days and source not in self._visited:  # open on days that it has
            self.first.set_day(min(newest.replace(day=1), self.first.value()))
        self._visited.add(source)
        unconverted = self._has_other_currencies = any(day.currency != self.currency.value() for day in days)
        self.say(
            tr("Days without a rate stay in their own currency, and are not drawn.") if unconverted else ""
        )
        return days[::-1]

    def columns(self) -> Sequence[Column[DayPrices]]:
        currency: Column[DayPrices] = Column(tr("Currency"), lambda day: day.currency)
        return [
            Column(tr("Delivery day"), lambda day: day.day),
            Column(tr("Base"), lambda day: indices(day, self.profile).base),
            Column(tr("Peak"), lambda day: indices(day, self.profile).peak),
            Column(tr("Off-peak"), lambda day: indices(day, self.profile).off_peak),
            *([currency] if self._has_other_currencies else []),
            Column(tr("Source"), lambda day: str(day.label)),
        ]

    def _show_new(self, days: Sequence[DayPrices]) -> None:
        if days:
            source = PriceSource(False, days[0].simulated, days[0].other_zone)
            self.source.set_options([(source, source.label)])
            self.first.set_day(min(self.first.value(), *(day.day for day in days)))
            self.last.set_day(max(self.last.value(), *(day.day for day in days)))
        self.refresh()

    def _draw(self) -> None:
        currency = self.currency.value()
        every = [day for day in self.table.list.items() if day.currency == currency]
        selected = [day for day in self.table.selection() if day.currency == currency]
        chosen = selected[:_MOST_OVERLAID] or every[:1]
        title = f"{tr('Price ({currency}/MWh)', currency=currency)}: {self.source.value().label}"
        series = [
            on_clock(str(d.day), d.prices, self.profile.day(d.day).intervals(d.minutes)) for d in chosen
        ]
        dated = f"{title}, {chosen[0].day}" if len(chosen) == 1 else title
        self.overlay.plot(dated, series, [(hour, f"{hour:02}:00") for hour in range(0, 25, 3)])
        month = chosen[0].day.replace(day=1) if chosen else None
        self.heat_map.show_days(title, [day for day in every if day.day.replace(day=1) == month])
