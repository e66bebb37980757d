"""What needs her in the portfolio."""

from collections.abc import Callable, Iterator
from functools import partial

from terminal.desk.today.forecasts import PortfolioDay
from terminal.models.tints import Tint
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.portfolio.assets import AssetsScreen
from terminal.views.today.needs import Need


def portfolio_needs(
    workspace: Workspace, found: PortfolioDay, prepare: Callable[[], object]
) -> Iterator[Need]:
    readiness = found.readiness
    show = {tr("Go to the assets"): partial(workspace.screen_wanted.emit, AssetsScreen, readiness.day)}
    if found.fault:
        yield Need(str(found.fault), tint=Tint.FAULT)
    for one in (*readiness.lacking, *readiness.in_doubt):
        tint = Tint.FAULT if one.state.is_lacking else Tint.NOTE
        yield from (Need(str(remark), show, tint) for remark in one.named_remarks)
    if readiness.new:
        names = ", ".join(one.asset.name for one in readiness.new)
        text = tr("New since the offers were prepared: {assets}.", assets=names)
        yield Need(text, {tr("Prepare them again"): prepare})
