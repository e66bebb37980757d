"""One company's own files: drafts, assets, receipts and such. They follow her between exchanges."""

import hashlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from terminal.auth.receipts import KeptReceipt, Receipt, Statement
from terminal.desk.offers.draft import HER_OWN, Draft, Provenance
from terminal.errors import UserError
from terminal.market.blocks import BlockDefinition
from terminal.market.offer import Offer, OfferKey, Side
from terminal.sheets.options import ImportOptions
from terminal.stored import StoredFile
from terminal.text import msg

if TYPE_CHECKING:
    from terminal.desk.portfolio.files import PortfolioFiles


@dataclass(frozen=True, slots=True)
class Template:
    name: str
    offer: Offer
    provenance: Provenance = HER_OWN


@dataclass(slots=True)
class RememberedAnswers:
    """Answers that need not be asked for twice."""

    sender: str = ""  # the EIC that release 0.1.0 wrote into exports
    older_codes: bool = False
    drafts_have_scales: bool = False  # the drafts of release 0.1.0 have been given their price scales
    export_versions: dict[str, int] = field(default_factory=dict)  # the last that release 0.1.0 exported
    confirmed_blocks: list[str] = field(default_factory=list)  # "name hours", as the portal has them too
    import_options: dict[str, ImportOptions] = field(default_factory=dict)  # by the sheet's signature
    import_offers: dict[str, list[tuple[Side, int]]] = field(default_factory=dict)  # its sides and minutes


@dataclass(frozen=True, slots=True)
class Forecast:
    megawatts: tuple[Decimal, ...]  # for each base interval


def file_stem(key: OfferKey) -> str:
    return f"{key.day}_{key.side}_{key.minutes}"


def keys_named(stems: Iterable[str]) -> dict[str, OfferKey]:
    """The reverse of `file_stem`. A stem that names no offer is left out."""
    keys = {}
    for stem in stems:
        with suppress(ValueError):
            day, side, minutes = stem.split("_")
            keys[stem] = OfferKey(date.fromisoformat(day), Side(side), int(minutes))
    return keys


class CompanyFiles:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._habits = StoredFile(folder / "habits.json", RememberedAnswers)

    @cached_property
    def portfolio(self) -> "PortfolioFiles":
        from terminal.desk.portfolio.files import PortfolioFiles  # most commands need none of it

        return PortfolioFiles(self._folder)

    def draft(self, key: OfferKey) -> StoredFile[Draft]:
        return StoredFile(self._folder / "drafts" / f"{file_stem(key)}.json", Draft)

    def draft_keys(self) -> list[OfferKey]:
        return list(
            keys_named(sorted(path.stem for path in (self._folder / "drafts").glob("*.json"))).values()
        )

    def block_definitions(self) -> StoredFile[list[BlockDefinition]]:
        return StoredFile(self._folder / "blocks.json", list[BlockDefinition])

    def forecast(self, day: date, side: Side) -> StoredFile[Forecast]:
        """To sell is to produce, and to buy is to consume."""
        return StoredFile(self._folder / "forecasts" / f"{day}_{side}.json", Forecast)

    def templates(self) -> list[Template]:
        found = (StoredFile(path, Template).load() for path in (self._folder / "templates").glob("*.json"))
        return sorted(filter(None, found), key=lambda template: template.name.casefold())

    def save_template(self, name: str, offer: Offer, provenance: Provenance = HER_OWN) -> None:
        if not name.strip():
            raise UserError(msg("Give the template a name."))
        self._template(name).save(Template(name.strip(), offer, provenance))

    def delete_template(self, name: str) -> None:
        self._template(name).delete()

    def receipt_path(self, receipt: Receipt) -> Path:
        """Named by its place in the trail too: a rehearsal that starts over counts its versions anew."""
        said = receipt.verified()
        assert isinstance(said, Statement)  # an order's receipt is among the exchange's files
        return (
            self._folder / "receipts" / f"{file_stem(said.offer)}_v{said.version}_{said.audit_chain[:8]}.json"
        )

    def keep_receipt(self, kept: KeptReceipt) -> None:
        StoredFile(self.receipt_path(kept.receipt), KeptReceipt).save(kept)

    def receipt_files(self) -> list[Path]:
        return sorted((self._folder / "receipts").glob("*.json"))

    def habits(self) -> RememberedAnswers:
        return self._habits.load() or RememberedAnswers()

    @contextmanager
    def changing_habits(self) -> Iterator[RememberedAnswers]:
        habits = self.habits()
        yield habits
        self._habits.save(habits)

    def _template(self, name: str) -> StoredFile[Template]:
        """Any name makes a safe file name."""
        digest = hashlib.sha256(name.strip().casefold().encode()).hexdigest()
        return StoredFile(self._folder / "templates" / f"{digest[:16]}.json", Template)
