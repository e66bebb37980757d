"""What the exchange's shared code asks of a market. It never asks which market it has."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import ClassVar

from terminal.exchange.api.day_ahead.offers import OfferVersion
from terminal.exchange.api.files import FileEntry
from terminal.exchange.api.money import SettlementNote
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.position import Delivery, Timeframe

File = tuple[FileEntry, Callable[[], bytes]]  # its content is made when it is asked for


@dataclass(frozen=True, slots=True)
class Exposure:
    """The most that a participant could come to owe, before VAT, beyond what is on its settled notes."""

    traded: Decimal = Decimal(0)
    bid: Decimal = Decimal(0)
    days: frozenset[date] = frozenset()  # of delivery, since VAT goes by them
    offers: tuple[OfferVersion, ...] = ()  # those behind `bid`, in an auction


@dataclass(frozen=True, slots=True)
class Retained:
    """What the exchange keeps, or bears, of a day's money besides its fees."""

    congestion_rent: Decimal = Decimal(0)
    corrections: Decimal = Decimal(0)


class Market:
    """One market within one transaction. It overrides what it has, and leaves the rest as it is here."""

    timeframe: ClassVar[Timeframe]
    id: str

    # For the guarantee

    def exposure(self, participant: ParticipantRow) -> Exposure:
        """It is remembered until the next day or the next command, so it may not depend on the hour."""
        return Exposure()

    # For the position, and the volume limits on it

    def trades(self, participant: ParticipantRow, day: date) -> Iterable[Delivery]:
        return ()

    def trades_of_all(self, parties: Sequence[ParticipantRow], day: date) -> Iterable[tuple[int, Delivery]]:
        """The same for many, each with its party's id. Others' may be among them, if that is quicker."""
        return ((party.id, trade) for party in parties for trade in self.trades(party, day))

    def unmatched(self, participant: ParticipantRow, day: date) -> int:
        """How many of `trades` the other party has yet to match."""
        return 0

    def bids(self, participant: ParticipantRow, day: date) -> Iterable[Delivery]:
        """What may still trade."""
        return ()

    # For settlement and the day's files

    def note(self, participant: ParticipantRow, day: date) -> SettlementNote | None:
        return None

    def retained(self, day: date) -> Retained | None:
        """None where the day has no money to balance."""
        return None

    def files(self, participant: ParticipantRow, day: date, remit_schema: int) -> Iterable[File]:
        return ()

    # For telling the desks

    def public_revision(self) -> int:
        """It changes whenever what everyone may see does without an audit entry for everyone."""
        return 0

    # For what changes after a bid was taken

    def due(self) -> Iterable[datetime]:
        """The times, up to now, at which something was to happen and has not. It only reads."""
        return ()

    def run_due(self) -> None:
        """Does what is due by now."""

    def review(self, participant: ParticipantRow) -> None:
        """Looks at its bids again, since its rights, limits or guarantee may have shrunk."""

    def cancel_bids(self, participant: ParticipantRow) -> None:
        """Ends its bids, since it was suspended or revoked."""
