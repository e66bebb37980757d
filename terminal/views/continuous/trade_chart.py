"""The selected contract's last trades, beside its day-ahead price."""

from terminal.exchange.api.continuous.orders import Quote
from terminal.models.tints import Ink
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.widgets.chart import Chart, Series


class TradeChart(Chart):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._profile, self._is_simulated = workspace.profile, workspace.info.practice

    def show_quote(self, quote: Quote | None) -> None:
        """One step for each trade, since many share a time."""
        if quote is None:
            self.plot(tr("Select an open contract."), [])
            return
        profile, prints = self._profile, quote.prints
        unit = f"{profile.price_currency(quote.contract.market)}/MWh"
        series = [Series(tr("Trades"), range(len(prints) + 1), [made.price for made in prints], unit=unit)]
        if (day_ahead := quote.day_ahead_price) is not None:
            edges = [0, max(len(prints), 1)]
            series.append(Series(tr("Day-ahead"), edges, [day_ahead], dashed=True, ink=Ink.QUIET, unit=unit))
        times = [(place, f"{made.time.astimezone(profile.clock):%H:%M}") for place, made in enumerate(prints)]
        title = str(quote.contract.label(profile)) + (tr(", simulated") if self._is_simulated else "")
        self.plot(title if prints else f"{title}: {tr('No trades')}", series, times or [(0, "")])
