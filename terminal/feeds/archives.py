"""The zips in which ENTSO-E sends its documents, unpacked within the limits of a single file."""

import io
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from terminal.feeds.faults import Cause, FeedError
from terminal.files import MAX_FILE_BYTES, MAX_FILE_MB
from terminal.text import excerpt, msg

MAX_MEMBERS = 2000

_MEMBER_MARK = b"PK\x01\x02"
_BOUNDED = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)  # the others cannot be unpacked a piece at a time
_DAMAGE = (zipfile.BadZipFile, zlib.error, struct.error, ValueError, EOFError, RuntimeError, OverflowError)


class PublishedFile(NamedTuple):
    name: str  # within its zip; empty if it came alone
    content: bytes

    @contextmanager
    def named(self) -> Iterator[None]:
        """Puts the name before a fault that is found while reading the file."""
        try:
            yield
        except FeedError as error:
            if not self.name:
                raise
            text = msg("{path}: {fault}", path=excerpt(self.name, 80), fault=error.message)
            raise FeedError(text, error.cause) from None


def is_zip(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def unpacked(content: bytes) -> list[PublishedFile]:
    """The XML files of a zip; anything that is no zip, as it is."""
    if len(content) > MAX_FILE_BYTES:
        raise FeedError(msg("The file is over the limit of {limit} MB.", limit=MAX_FILE_MB), Cause.TOO_LARGE)
    if not is_zip(content):
        return [PublishedFile("", content)]
    with _opened(content) as archive:
        members = _xml_members(archive)
        if sum(member.file_size for member in members) > MAX_FILE_BYTES:
            raise _too_large()
        return [
            PublishedFile(member.filename, _read(archive, member, member.file_size)) for member in members
        ]


def openings(content: bytes, size: int) -> Iterator[bytes]:
    """The first `size` bytes of each XML file in a zip."""
    with _opened(content) as archive:
        for member in _xml_members(archive):
            yield _read(archive, member, size)


@contextmanager
def _opened(content: bytes) -> Iterator[zipfile.ZipFile]:
    if content.count(_MEMBER_MARK) > MAX_MEMBERS:  # counted before zipfile spends seconds on listing them
        raise _too_large()
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            yield archive
    except _DAMAGE:
        raise _unreadable() from None


def _xml_members(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    """macOS adds a `._name.xml`, which is not XML, for each file that it packs."""
    names = ((member, member.filename.rpartition("/")[2].lower()) for member in archive.infolist())
    return [member for member, name in names if name.endswith(".xml") and not name.startswith("._")]


def _read(archive: zipfile.ZipFile, member: zipfile.ZipInfo, size: int) -> bytes:
    if member.compress_type not in _BOUNDED:
        raise _unreadable()
    with archive.open(member) as file:
        return file.read(size)


def _unreadable() -> FeedError:
    return FeedError(msg("The zip is damaged, locked or packed in an unusual way. Download it again."))


def _too_large() -> FeedError:
    text = msg(
        "The zip holds over {limit} MB or over {count} files. Take a shorter range.",
        limit=MAX_FILE_MB,
        count=MAX_MEMBERS,
    )
    return FeedError(text, Cause.TOO_LARGE)
