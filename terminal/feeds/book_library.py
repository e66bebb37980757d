"""The published order books that the user has imported or fetched, beside the prices.

`books/<market>/<day>.json` holds one day, compressed, since its curves repeat the same few prices.
"""

import zlib
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import msgspec

from terminal.feeds.day_files import damaged_file, days_in
from terminal.files import MAX_FILE_BYTES
from terminal.market.profile import MarketProfile
from terminal.market.published_book import PublishedBook
from terminal.stored import DamagedFile, StoredFile


@dataclass(frozen=True, slots=True)
class BookLibrary:
    folder: Path  # the same as the `PriceLibrary`'s

    def add(self, book: PublishedBook, profile: MarketProfile) -> None:
        """It replaces the day's earlier book."""
        self._file(book.day, profile).save(zlib.compress(msgspec.json.encode(book)))

    def days(self, profile: MarketProfile) -> list[date]:
        return days_in(self.folder / "books" / profile.code)

    def edition(self, day: date, profile: MarketProfile) -> tuple[int, ...] | None:
        """It changes whenever the day's book is replaced. None if there is none."""
        with suppress(OSError):
            status = self._file(day, profile).path.stat()
            return status.st_ino, status.st_mtime_ns, status.st_size
        return None

    def get(self, day: date, profile: MarketProfile) -> PublishedBook | None:
        file = self._file(day, profile)
        with suppress(DamagedFile, zlib.error, msgspec.DecodeError):
            if (packed := file.read()) is None:
                return None
            unpacked = zlib.decompressobj().decompress(packed, 4 * MAX_FILE_BYTES)
            if (book := msgspec.json.decode(unpacked, type=PublishedBook)).day == day:
                return book
        raise damaged_file(file.path)

    def _file(self, day: date, profile: MarketProfile) -> StoredFile[bytes]:
        return StoredFile(self.folder / "books" / profile.code / f"{day}.json", bytes)
