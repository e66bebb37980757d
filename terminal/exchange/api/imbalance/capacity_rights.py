"""Rights to use the interconnections. They are won at auctions elsewhere, and the TSO records them."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from terminal.exchange.api.interface import READERS, TSO, Command, Request
from terminal.market.codes import OpenCode
from terminal.market.offer import Side
from terminal.text import Message, msg


class Border(OpenCode):
    ROMANIA = "RO"
    UKRAINE = "UA"

    @property
    def label(self) -> Message | str:
        return {Border.ROMANIA: msg("Romania"), Border.UKRAINE: msg("Ukraine")}.get(self, self.value)


def crossing_label(side: Side, border: Border | None) -> Message:
    """Without a border, it is about all of them together."""
    if border is None:
        return msg("All exports") if side is Side.SELL else msg("All imports")
    if side is Side.SELL:
        return msg("Export to {country}", country=border.label)
    return msg("Import from {country}", country=border.label)


@dataclass(frozen=True, slots=True)
class CapacityRight:
    """So many MW in the same clock hours of each day. A company's rights add up."""

    participant: str
    reference: str  # of the auction's result
    border: Border
    side: Side  # `sell` exports, and `buy` imports
    megawatts: Decimal
    first_day: date
    last_day: date
    from_hour: int = 0
    to_hour: int = 24


@dataclass(frozen=True, slots=True)
class RecordedRight:
    id: int
    company: str
    right: CapacityRight


@dataclass(frozen=True, slots=True)
class CapacityRights:
    checked_from: date | None  # the first day of anyone's right. Earlier imports and exports are not checked
    rights: tuple[RecordedRight, ...]  # the latest first


@dataclass(frozen=True)
class ListCapacityRights(Request[CapacityRights]):
    """The company's rights to import and export. The TSO and the operator see everyone's."""

    roles = READERS | TSO


@dataclass(frozen=True)
class RecordCapacityRight(Command[int]):
    """Records a capacity right, and gives its id.

    From the first day of the first right, every import and export must be within its company's rights.
    """

    roles = TSO
    right: CapacityRight


@dataclass(frozen=True)
class WithdrawCapacityRight(Command[None]):
    """Withdraws a right from the first day whose contracts are not final. What rested on it is cut."""

    roles = TSO
    right_id: int
    reason: str
