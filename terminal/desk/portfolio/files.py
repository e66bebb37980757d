"""Where a company's portfolio is kept. It is part of the company's own files."""

import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path

from terminal.desk.portfolio.assets import Asset, ContractCover, check_asset
from terminal.desk.portfolio.forecasts import AssetDay, DayValues, FileForm
from terminal.desk.portfolio.preparations import Preparation
from terminal.desk.portfolio.strategies import check_limit
from terminal.errors import UserError
from terminal.market.offer import Side
from terminal.stored import StoredFile

FOLDER = "portfolio"

_PREPARATIONS_KEPT = 24  # of one day
_CHANGING = threading.RLock()  # the window watches the folders on one thread, and edits on another


@dataclass(frozen=True, slots=True)
class Portfolio:
    assets: tuple[Asset, ...] = ()
    cover: ContractCover = field(default_factory=ContractCover)

    @property
    def in_service(self) -> list[Asset]:
        return [asset for asset in self.assets if not asset.paused]


class PortfolioFiles:
    def __init__(self, company_folder: Path) -> None:
        self._folder = company_folder / FOLDER
        self._portfolio = StoredFile(self._folder / "assets.json", Portfolio)
        self._forms = StoredFile(self._folder / "forms.json", dict[str, FileForm])

    def read(self) -> Portfolio:
        """A damaged list is never set aside: the offers would then be made without its assets."""
        return self._portfolio.read() or Portfolio()

    def is_in_use(self) -> bool:
        """Also where the list is damaged, which she must be told of."""
        with suppress(UserError):
            return bool(self.read().in_service)
        return True

    def save_asset(self, asset: Asset, today: date) -> None:
        """A new folder or mapping takes back what the old one gave for the days to come."""
        asset = replace(asset, name=asset.name.strip())
        with _CHANGING:
            portfolio = self.read()
            assets = {known.id: known for known in portfolio.assets}
            check_asset(asset, [other for other in portfolio.assets if other.id != asset.id])
            old = assets.get(asset.id, asset)
            self._portfolio.save(replace(portfolio, assets=tuple((assets | {asset.id: asset}).values())))
            if (old.folder, old.options) != (asset.folder, asset.options):
                for day in (day for day in self.days(asset.id) if day > today):
                    self.change_day(asset.id, day, _without_folder)

    def remove_asset(self, asset_id: str) -> None:
        """Its records stay, since past days' results rest on them."""
        with _CHANGING:
            portfolio = self.read()
            others = tuple(asset for asset in portfolio.assets if asset.id != asset_id)
            self._portfolio.save(replace(portfolio, assets=others))

    def save_cover(self, cover: ContractCover) -> None:
        check_limit(cover.shortfall_price)
        check_limit(cover.surplus_price)
        with _CHANGING:
            self._portfolio.save(replace(self.read(), cover=cover))

    def day(self, asset_id: str, day: date) -> AssetDay:
        return self._day(asset_id, day).load() or AssetDay()

    def days(self, asset_id: str) -> list[date]:
        days = []
        for path in sorted((self._folder / "forecasts" / asset_id).glob("*.json")):
            with suppress(ValueError):  # not a file of ours
                days.append(date.fromisoformat(path.stem))
        return days

    def change_day(self, asset_id: str, day: date, change: Callable[[AssetDay], AssetDay]) -> bool:
        """Gives whether that changed anything."""
        with _CHANGING:
            before = self.day(asset_id, day)
            if (after := change(before)) != before:
                self._day(asset_id, day).save(after)
        return after != before

    def accepted_forms(self) -> dict[str, FileForm]:
        """By asset: that of the last file whose figures she accepted."""
        return self._forms.load() or {}

    def accept_forms(self, forms: dict[str, FileForm]) -> None:
        with _CHANGING:
            if (known := self.accepted_forms()) != known | forms:
                self._forms.save(known | forms)

    def preparations(self, day: date) -> list[Preparation]:
        """The newest first."""
        return self._preparations(day).load() or []

    def keep_preparation(self, preparation: Preparation) -> None:
        with _CHANGING:
            if (earlier := self.preparations(preparation.day))[:1] != [preparation]:
                others = (other for other in earlier if other != preparation)
                self._preparations(preparation.day).save([preparation, *others][:_PREPARATIONS_KEPT])

    def meter(self, asset_id: str, day: date) -> StoredFile[dict[Side, DayValues]]:
        """MW produced (`sell`) and consumed."""
        return StoredFile(self._folder / "meters" / asset_id / f"{day}.json", dict[Side, DayValues])

    def _day(self, asset_id: str, day: date) -> StoredFile[AssetDay]:
        return StoredFile(self._folder / "forecasts" / asset_id / f"{day}.json", AssetDay)

    def _preparations(self, day: date) -> StoredFile[list[Preparation]]:
        return StoredFile(self._folder / "prepared" / f"{day}.json", list[Preparation])


def _without_folder(day: AssetDay) -> AssetDay:
    return replace(day, versions=tuple(version for version in day.versions if version.by_hand), trouble=None)
