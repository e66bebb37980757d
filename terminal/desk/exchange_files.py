"""What a company keeps for one exchange alone. None of it ever reaches another."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from pathlib import Path
from urllib.parse import quote

from terminal.auth.receipts import Receipt
from terminal.desk.offers.draft import Draft
from terminal.exchange.api.continuous.orders import EnterOrders
from terminal.market.blocks import BlockDefinition
from terminal.market.offer import Side
from terminal.market.orders import Ticket
from terminal.market.products import Product
from terminal.stored import StoredFile

_BASKET, _CONTRACTS = "basket.json", "contracts.json"


@dataclass(frozen=True, slots=True)
class KeptBasket:
    tickets: tuple[Ticket, ...] = ()
    unanswered: EnterOrders | None = None  # it may have taken effect


@dataclass(frozen=True, slots=True)
class OutsideContract:
    reference: str
    side: Side
    product: Product
    quantity: Decimal


class ExchangeFiles:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._outside = StoredFile(folder / _CONTRACTS, list[OutsideContract])

    def adopt(self, company_folder: Path) -> None:
        """Release 0.1.0 kept these among the company's own files."""
        for name in (_BASKET, _CONTRACTS):
            if (company_folder / name).exists() and not (self._folder / name).exists():
                self._folder.mkdir(parents=True, exist_ok=True)
                (company_folder / name).rename(self._folder / name)

    def basket(self) -> StoredFile[KeptBasket]:
        return StoredFile(self._folder / _BASKET, KeptBasket)

    def receipt_path(self, receipt: Receipt, order_id: int, delivery: date, sent: date) -> Path:
        """Named by its place in the trail too, since each change of an order has a receipt of its own."""
        said = receipt.verified()
        name = f"{delivery}_order_{order_id}_sent_{sent}_{said.audit_number}_{said.audit_chain[:8]}.json"
        return self._folder / "receipts" / name

    def receipt_files(self, day: date | None = None) -> list[Path]:
        """Of her orders: all, or those that were sent on a day or deliver from it."""
        return sorted((self._folder / "receipts").glob(f"*{day}_*.json" if day else "*.json"))

    def balancing_draft(self, unit: str, day: date) -> StoredFile[Draft]:
        """Here and not among the company's drafts, since a unit is on one exchange's register."""
        return StoredFile(self._folder / "balancing" / f"{day}_{quote(unit, safe='')}.json", Draft)

    def outside_contracts(self) -> list[OutsideContract]:
        return self._outside.load() or []

    def keep_outside_contracts(self, contracts: list[OutsideContract]) -> None:
        self._outside.save(contracts)

    def definitions_seen(self) -> StoredFile[list[BlockDefinition]]:
        """Her block definitions there, when they were last brought into line with the company's."""
        return StoredFile(self._folder / "blocks.json", list[BlockDefinition])
