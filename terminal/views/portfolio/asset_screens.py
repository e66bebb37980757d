"""What the screens that show one asset at a time share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Generic, TypeVar

from PySide6.QtWidgets import QPushButton, QWidget

from terminal.desk.desk import Desk
from terminal.desk.portfolio.assets import Asset, AssetKind
from terminal.desk.reports.columns import Item
from terminal.errors import UserError
from terminal.exchange.api.interface import TRADERS
from terminal.models.workspace import Workspace
from terminal.text import tr
from terminal.views.portfolio.asset_form import AssetForm
from terminal.views.prices.fetching import FetchDialog
from terminal.views.widgets.basics import show_as_main
from terminal.views.widgets.fields import Choice
from terminal.views.widgets.screens import ListScreen

Found = TypeVar("Found")


@dataclass(frozen=True, slots=True)
class _Loaded(Generic[Found]):
    assets: list[Asset]
    asset: Asset | None = None
    found: Found | None = None
    obstacle: str = ""


class OneAssetScreen(ListScreen[_Loaded[Found], Item], Generic[Found, Item]):
    """A subclass gives the job that works on the chosen asset, and shows what that found."""

    roles, slow = TRADERS, True

    def __init__(self, workspace: Workspace, none_yet: str, *, batteries: bool) -> None:
        super().__init__(workspace, none_yet)
        self._none_yet, self._batteries = none_yet, batteries
        self.asset: Asset | None = None
        self.choice: Choice[str] = self.add_choice(
            tr("Battery") if batteries else tr("Asset"), [("", tr("None"))]
        )
        self.figures = self.add_headline()
        self.hide_when_empty(self.figures.parentWidget())
        kind = AssetKind.BATTERY if batteries else AssetKind.SOLAR
        self._adding = self.add_button(
            tr("Add a battery…") if batteries else tr("Add an asset…"), partial(self.edit_asset, kind), "plus"
        )
        show_as_main(self._adding, True)
        self._adding.hide()
        self._for_an_asset: list[QWidget] = []
        workspace.prices_changed.connect(self.refresh)

    def need_an_asset(self, *buttons: QWidget) -> None:
        """They give way to the button that adds one, while there is none."""
        self._for_an_asset += buttons

    def add_fetching(self) -> QPushButton:
        made = self.add_button(tr("Fetch prices…"), lambda: FetchDialog(self, self.workspace))
        self.need_an_asset(made)
        return made

    def edit_asset(self, kind: AssetKind = AssetKind.BATTERY) -> None:
        """The chosen one or, if there is none, a new one of that kind."""
        AssetForm(self, self.workspace, self.asset, self.workspace.overview.next_closure.day, kind)

    def job(self) -> Callable[[Desk, Asset], Found]:
        raise NotImplementedError

    def show_found(self, found: Found | None) -> Sequence[Item]:
        raise NotImplementedError

    def query(self) -> Callable[[Desk], _Loaded[Found]]:
        chosen, job = self.choice.value(), self.job()

        def load(desk: Desk) -> _Loaded[Found]:
            assets = [a for a in desk.files.portfolio.read().assets if bool(a.battery) is self._batteries]
            if not assets:
                return _Loaded([], obstacle=self._none_yet)
            asset = next((asset for asset in assets if asset.id == chosen), assets[0])
            try:
                return _Loaded(assets, asset, job(desk, asset))
            except UserError as error:
                return _Loaded(assets, asset, obstacle=str(error))

        return load

    def rows(self, loaded: _Loaded[Found]) -> Sequence[Item]:
        self.choice.set_options([(asset.id, asset.name) for asset in loaded.assets] or [("", tr("None"))])
        self.asset, self.table.empty = loaded.asset, loaded.obstacle or self._none_yet
        if loaded.assets and self.focusWidget() is self._adding:  # or the focus would jump into the day
            self.table.setFocus()
        self._adding.setVisible(not loaded.assets)
        for part in self._for_an_asset:
            part.setVisible(bool(loaded.assets))
        return self.show_found(loaded.found)
