"""The files that the exchange holds or issues for a day."""

from dataclasses import dataclass
from datetime import date, datetime

from terminal.exchange.api.interface import EVERY_ROLE, Request
from terminal.market.codes import OpenCode
from terminal.market.offer import OfferKey
from terminal.text import Message, msg


class FileKind(OpenCode):
    OFFER = "offer"
    PRICES = "prices"
    TRADE_REPORT = "trade-report"
    NOTIFICATION = "notification"
    BRP_NOTIFICATION = "brp-notification"

    @property
    def label(self) -> Message | str:
        return {
            FileKind.OFFER: msg("Energy offer"),
            FileKind.PRICES: msg("Market clearing price"),
            FileKind.TRADE_REPORT: msg("REMIT trade report"),
            FileKind.NOTIFICATION: msg("Participant's physical notification"),
            FileKind.BRP_NOTIFICATION: msg("BRP's physical notification"),
        }.get(self, self.value)


@dataclass(frozen=True, slots=True)
class FileEntry:
    name: str  # safe to use as a file name
    kind: FileKind
    created: datetime
    identification: str
    version: int
    sender: str
    receiver: str


@dataclass(frozen=True)
class ListFiles(Request[list[FileEntry]]):
    """Lists the files that the exchange has for a company and a delivery day."""

    roles = EVERY_ROLE
    day: date
    participant: str | None = None
    remit_schema: int = 3


@dataclass(frozen=True)
class GetFile(Request[bytes]):
    """Gives the content of a file that `list-files` names."""

    roles = EVERY_ROLE
    day: date
    name: str
    participant: str | None = None
    remit_schema: int = 3


def offer_file_name(key: OfferKey, version: int) -> str:
    return f"offer_{key.day}_{key.side}_{key.minutes}min_v{version}.xml"
