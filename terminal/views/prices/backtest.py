"""What one offer, or two side by side, would have traded on past days."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from terminal.analysis.backtest import Backtest, DayResult, IntervalResult, backtest
from terminal.analysis.comparison import Figure, side_by_side
from terminal.analysis.price_impact import CAVEAT
from terminal.desk.desk import Desk
from terminal.desk.offers.own_offers import OwnOffer, own_offers
from terminal.desk.prices.order_books import ImpactOnDay
from terminal.desk.prices.sources import PUBLISHED, PriceSource, books_of, sources
from terminal.desk.reports.columns import Column
from terminal.errors import UserError
from terminal.exchange.api.interface import TRADERS
from terminal.market.amounts import mean, rounded
from terminal.market.calendar import ONE_DAY
from terminal.market.offer import Offer
from terminal.market.terms import Terms
from terminal.models.workspace import Workspace
from terminal.sheets.export.lists import Value
from terminal.text import msg, tr
from terminal.views.prices.book_moves import BookMoves
from terminal.views.prices.value_chart import ValueChart
from terminal.views.widgets.basics import STRETCH, label, panel, row
from terminal.views.widgets.fields import Choice
from terminal.views.widgets.form import show_table
from terminal.views.widgets.screens import ListScreen
from terminal.views.widgets.table import Table

_USUAL_RANGE = 30 * ONE_DAY

_Days = tuple[DayResult, ...]  # one day, for each offer


@dataclass(frozen=True, slots=True)
class _Loaded:
    offers: list[OwnOffer]
    sources: dict[PriceSource, date | None]
    tests: list[Backtest]
    obstacle: str
    tested: list[tuple[Offer, Terms]] = field(default_factory=list)
    book_days: list[date] = field(default_factory=list)  # on which a real order book stands behind the prices


class BacktestScreen(ListScreen[_Loaded, _Days]):
    title, slow = msg("Backtest"), True
    roles = TRADERS

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "")
        self._tests: list[Backtest] = []
        self._days: list[_Days] = []
        self._moves = BookMoves(self, workspace)
        self._moves.changed.connect(lambda: self.table.fill(self.columns(), self._days))
        self._visited: set[PriceSource] = set()
        self.source = self.add_choice(tr("Prices"), [(PUBLISHED, PUBLISHED.label)])
        self.first, self.last = self.add_range(workspace.today - _USUAL_RANGE, workspace.today + ONE_DAY)
        self.offer: Choice[OwnOffer | None] = Choice([(None, tr("None"))])
        self.rival: Choice[OwnOffer | None] = Choice([(None, tr("None"))])
        choices = row()
        for title, choice in ((tr("Offer A"), self.offer), (tr("Offer B"), self.rival)):
            choice.setAccessibleName(title)
            choice.currentIndexChanged.connect(self.refresh)
            choices.addLayout(row(label(title, "quiet"), choice))
        self.content.insertLayout(0, row(choices, STRETCH))
        self.totals: Table[Figure] = Table()
        self.chart = ValueChart()
        above = row(self.totals, self.chart)
        above.setStretch(0, 1)
        above.setStretch(1, 1)
        self.splitter.insertWidget(0, overview := panel(above))
        self.hide_when_empty(overview)
        self.splitter.setSizes([4500, 5500])
        self.add_row_button(tr("Show the day's intervals"), self._show_intervals, default=True)
        workspace.drafts_changed.connect(self.refresh)
        workspace.prices_changed.connect(self._visited.clear)
        workspace.prices_changed.connect(self.refresh)

    def query(self) -> Callable[[Desk], _Loaded]:
        source, first, last = self.source.value(), self.first.value(), self.last.value()
        chosen, rival = self.offer.value(), self.rival.value()

        def load(desk: Desk) -> _Loaded:
            offers = own_offers(desk)
            try:
                if not offers:
                    raise UserError(msg("There is nothing to test yet. Make an offer or a draft first."))
                days = source.between(desk, first, last)
                both = [chosen if chosen in offers else offers[0], rival if rival in offers else None]
                tested = [own.load(desk) for own in both if own]
                tests = [backtest(offer, terms, days) for offer, terms in tested]
            except UserError as error:
                return _Loaded(offers, sources(desk), [], str(error))
            is_real = desk.exchange.info.live and not (source.simulated or source.other_zone)
            books = set(books_of(desk.home).days(desk.profile) if is_real else ())
            book_days = [result.day for result in tests[0].days if result.day in books]
            return _Loaded(offers, sources(desk), tests, "", tested, book_days)

        return load

    def rows(self, loaded: _Loaded) -> Sequence[_Days]:
        self._tests, self.table.empty = loaded.tests, loaded.obstacle
        options = [(own, own.label) for own in loaded.offers]
        self.offer.set_options(options or [(None, tr("None"))])
        self.rival.set_options([(None, tr("None")), *options])
        self.source.set_options((source, source.label) for source in loaded.sources)
        self._show_totals()
        self.chart.show_tests(self._tests)
        newest = loaded.sources.get(source := self.source.value())
        if newest and newest < self.first.value() and source not in self._visited:  # open on days that it has
            self.first.set_day(newest - _USUAL_RANGE)
        self._visited.add(source)
        self._days = list(zip(*(test.days for test in self._tests), strict=True))
        self._moves.start(loaded.tested, loaded.book_days)
        if not self._tests:
            self.say("")
            return []
        notes = dict.fromkeys(str(note) for test in self._tests for note in test.notes)
        origin = ", ".join(map(str, self._tests[0].sources))
        worst = ", ".join(
            f"{test.worst_day.day} ({name})" for name, test in zip("AB", self._tests, strict=False)
        )
        summary = tr("As a price taker. Source: {source}. Worst day: {days}.", source=origin, days=worst)
        moves = [tr("The price moves are estimates from OPCOM's order book."), str(CAVEAT)]
        self.say(" ".join([summary, *notes, *(moves if loaded.book_days else ())]))
        return self._days

    def columns(self) -> Sequence[Column[_Days]]:
        make = self.workspace.columns

        def of(index: int, name: str) -> list[Column[_Days]]:
            return [
                make.energy(f"{name}: {tr('Energy')}", lambda days: days[index].energy),
                make.money(f"{name}: {tr('Value')}", lambda days: days[index].value),
                make.price(f"{name}: {tr('Achieved')}", lambda days: days[index].achieved_price),
                *(moves(index, name) if self._moves.days else ()),
            ]

        def moves(index: int, name: str) -> list[Column[_Days]]:
            def found(days: _Days) -> ImpactOnDay | None:
                return self._moves.of(index, days[0].day)

            return [
                make.price(
                    f"{name}: {tr('Mean move')}", lambda d: mean(x.impact.moves) if (x := found(d)) else None
                ),
                make.price(
                    f"{name}: {tr('Largest move')}", lambda d: x.largest_move if (x := found(d)) else None
                ),
            ]

        columns: list[Column[_Days]] = [
            Column(tr("Delivery day"), lambda days: days[0].day),
            make.price(tr("Base"), lambda days: days[0].base_price),
        ]
        columns += [column for index in range(len(self._tests)) for column in of(index, "AB"[index])]
        if self._moves.days:
            columns.append(Column(tr("Remark"), lambda days: self._moves.remark(days[0].day)))
        return columns

    def _show_totals(self) -> None:
        def shown(amount: Callable[[Figure], Decimal | None]) -> Callable[[Figure], Value]:
            return lambda figure: None if (value := amount(figure)) is None else rounded(value, figure.places)

        def of(index: int) -> Column[Figure]:
            return Column("AB"[index], shown(lambda figure: figure.amounts[index]))

        columns = [Column(tr("Total"), lambda figure: str(figure.label)), *map(of, range(len(self._tests)))]
        if len(self._tests) > 1:
            columns.append(Column("B − A", shown(lambda figure: figure.difference)))
        self.totals.fill(columns, side_by_side(*self._tests) if self._tests else [])

    def _show_intervals(self, days: _Days) -> None:
        make, day = self.workspace.columns, days[0].day

        def of(index: int, name: str) -> list[Column[tuple[IntervalResult, ...]]]:
            found = self._moves.of(index, day)
            moves = found.impact.moves if found else ()
            move = make.price(
                f"{name}: {tr('Price move, at most')}", lambda rows: moves[rows[0].interval - 1]
            )
            return [
                make.megawatts(f"{name}: {tr('Filled')}", lambda rows: rows[index].quantity),
                make.money(f"{name}: {tr('Value')}", lambda rows: rows[index].value),
                *([move] if found else ()),
                Column(
                    f"{name}: {tr('Remark')}", lambda rows: tr("At the price") if rows[index].at_price else ""
                ),
            ]

        columns = [
            *make.periods(lambda rows: (day, rows[0].interval, rows[0].interval)),
            make.price(tr("Price"), lambda rows: rows[0].price),
            *(column for index in range(len(days)) for column in of(index, "AB"[index])),
        ]
        table: Table[tuple[IntervalResult, ...]] = Table()
        table.fill(columns, list(zip(*(result.intervals for result in days), strict=True)))
        show_table(self, f"{self.title} {day}", table)
