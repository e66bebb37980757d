"""Her position in each interval of a day, and closing what is open."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial

from terminal.desk.company_files import Forecast
from terminal.desk.desk import Desk
from terminal.desk.offers.draft import Proposal, Provenance
from terminal.desk.position import Line, Position, closing_offer, offers_beside, position_of
from terminal.desk.reports.columns import Column
from terminal.desk.reports.wording import energy_text
from terminal.errors import UserError
from terminal.exchange.api.interface import TRADERS
from terminal.market.amounts import MONEY_PLACES, hours
from terminal.market.calendar import ONE_DAY
from terminal.market.offer import Offer, OfferKey, Side
from terminal.market.rules import IntradayRules
from terminal.models.tints import Ink, Tint
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.editor.importing import import_quantities
from terminal.views.position.closing import close_intraday
from terminal.views.widgets.basics import Banner, menu_button, menu_item, show_as_main
from terminal.views.widgets.cards import KeyFigure
from terminal.views.widgets.chart import Chart, clock_ticks, over_day, side_bars
from terminal.views.widgets.fields import AmountField
from terminal.views.widgets.form import Form
from terminal.views.widgets.screens import ListScreen


class PositionScreen(ListScreen[Position, Line]):
    title, shortcut = msg("Position"), "F4"
    roles = TRADERS

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "")
        self.day = self.add_day(workspace.today + ONE_DAY)
        self._position = Position(self.day.value(), (), has_forecast=False)
        self.table.identity = lambda line: line.interval
        self.chart, self._unmatched = Chart(), Banner(Tint.NOTE)
        self.content.insertWidget(1, self._unmatched)
        self.headline = self.add_headline()
        self.add_beside(self.chart, 48)
        self._forecasts, menu = menu_button(tr("Forecast"))
        self._actions.addWidget(self._forecasts)
        menu_item(menu, tr("Import what you will produce…"), partial(self._import, Side.SELL))
        menu_item(menu, tr("Import what you will consume…"), partial(self._import, Side.BUY))
        menu_item(menu, tr("Clear the day's forecasts"), self._clear)
        self._day_ahead = self.add_button(tr("Close it day-ahead…"), self._draft_offers)
        self._intraday = self.add_button(
            tr("Close it intraday"), lambda: close_intraday(self, workspace, self._position.day)
        )
        self._intraday.setVisible(bool(self.profile.markets_of(IntradayRules)) and not workspace.info.live)

    def query(self) -> Callable[[Desk], Position]:
        return partial(position_of, day=self.day.value())

    def rows(self, loaded: Position) -> Sequence[Line]:
        self._position = loaded
        still_open = {
            side: [max(side.sign * line.open, Decimal(0)) for line in loaded.lines] for side in Side
        }
        is_open = any(line.open for line in loaded.lines)
        if not loaded.has_forecast:
            self.say(tr("This day has no forecast, so all that you traded shows as open. Import one below."))
        elif is_open:
            self.say(tr("What is still open is the forecast less your net sales. Production is positive."))
        else:
            self.say(tr("The position is closed in every interval."))
        unmatched = tr(
            "Contracts not matched yet, counted as you notified them: {count}.", count=loaded.unmatched
        )
        self._unmatched.say(unmatched if loaded.unmatched else "")
        self._offer_next_step(is_open)
        self._sum_up(still_open)
        self._draw(still_open)
        return loaded.lines

    def _offer_next_step(self, is_open: bool) -> None:
        """Without a forecast, closing would undo all that she has traded, so it is not put forward."""
        position, workspace = self._position, self.workspace
        is_before_gate = position.day >= workspace.overview.next_closure.day
        self._day_ahead.setEnabled(is_open and (is_before_gate or workspace.info.live))
        self._intraday.setEnabled(is_open)
        show_as_main(self._forecasts, not position.has_forecast)
        show_as_main(self._day_ahead, position.has_forecast and is_before_gate)
        show_as_main(self._intraday, position.has_forecast and not is_before_gate)

    def _sum_up(self, still_open: Mapping[Side, Sequence[Decimal]]) -> None:
        def total(megawatts: Iterable[Decimal]) -> str:
            return energy_text(sum(megawatts, Decimal(0)) * hours(self.profile.base_minutes))

        position = self._position
        forecast = total(line.forecast for line in position.lines) if position.has_forecast else "–"
        self.headline.show_figures(
            [
                KeyFigure(tr("Forecast"), forecast, tr("production less consumption")),
                KeyFigure(
                    tr("Net sold"), total(line.committed for line in position.lines), tr("in all markets")
                ),
                KeyFigure(tr("Still to sell"), total(still_open[Side.SELL])),
                KeyFigure(tr("Still to buy"), total(still_open[Side.BUY])),
            ]
        )

    def _draw(self, still_open: Mapping[Side, Sequence[Decimal]]) -> None:
        position, minutes = self._position, self.profile.base_minutes
        sold = [line.committed for line in position.lines]
        series = [over_day(tr("Net sold"), sold, minutes, ink=Ink.TEXT, unit="MW")]
        if position.has_forecast:
            forecast = [line.forecast for line in position.lines]
            series.append(over_day(tr("Forecast"), forecast, minutes, ink=Ink.ACCENT, unit="MW"))
        for side, name in ((Side.SELL, tr("Still to sell")), (Side.BUY, tr("Still to buy"))):
            if any(still_open[side]):
                series.append(
                    replace(side_bars(name, still_open[side], minutes, side), below=side is Side.BUY)
                )
        self.chart.plot("", series, clock_ticks(self.profile.day(position.day).intervals(60)))

    def columns(self) -> Sequence[Column[Line]]:
        make, day = self.workspace.columns, self._position.day
        intraday = (
            [make.megawatts(tr("Intraday"), lambda line: line.intraday)]
            if self.profile.markets_of(IntradayRules) or self.workspace.info.live
            else []
        )
        return [
            Column(tr("No."), lambda line: line.interval),
            *make.periods(lambda line: (day, line.interval, line.interval)),
            make.megawatts(tr("Forecast"), lambda line: line.forecast),
            make.megawatts(tr("Contracts"), lambda line: line.contracts),
            make.megawatts(
                tr("Day-ahead, estimated") if self.workspace.info.live else tr("Day-ahead"),
                lambda line: line.day_ahead,
            ),
            *intraday,
            make.megawatts(tr("Still open"), lambda line: line.open),
        ]

    def _import(self, side: Side) -> None:
        day = self._position.day
        file = self.workspace.desk.files.forecast(day, side)

        def keep(megawatts: Sequence[Decimal]) -> None:
            self.workspace.keep(self, lambda: file.save(Forecast(tuple(megawatts))))

        key, present = OfferKey(day, side, self.profile.base_minutes), file.load()
        title = tr("{flow}: the forecast for {day}", flow=side.flow, day=day)
        import_quantities(self, self.workspace, title, key, keep, present.megawatts if present else ())

    def _clear(self) -> None:
        for side in Side:
            self.workspace.keep(self, self.workspace.desk.files.forecast(self._position.day, side).delete)

    def _draft_offers(self) -> None:
        position, profile = self._position, self.profile
        is_simulated = not self.workspace.info.live and any(line.committed for line in position.lines)
        introduction = tr("This opens a draft for each side that is open, and sends nothing.")
        form = Form(self, tr("Close it day-ahead"), tr("Open the drafts"), introduction)
        titles = {Side.SELL: tr("Lowest price to sell"), Side.BUY: tr("Highest price to buy")}
        prices = {
            side: form.add(f"{title} ({profile.currency}/MWh)", AmountField(MONEY_PLACES))
            for side, title in titles.items()
            if any(side.sign * line.open > 0 for line in position.lines)
        }

        def prepare() -> Callable[[], list[Offer]]:
            drafts = [closing_offer(position, profile, side, price.value()) for side, price in prices.items()]

            def check() -> list[Offer]:
                if beside := offers_beside(self.workspace.desk, drafts):
                    text = msg(
                        "Your offer {offer} would trade on top of these. Cancel it first.",
                        offer=beside[0].label,
                    )
                    raise UserError(text)
                return drafts

            return check

        def open_drafts(drafts: list[Offer]) -> None:
            provenance = Provenance(from_simulation=is_simulated)
            for draft in drafts:
                self.workspace.editor_wanted.emit(draft.key, Proposal(draft, provenance))

        form.then_run(self.workspace.calls, prepare, open_drafts)
