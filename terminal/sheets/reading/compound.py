"""xls: finding the workbook inside its compound file, and surveying its sheets."""

import struct
from collections.abc import Iterator, Sequence

from terminal.errors import UserError
from terminal.sheets.reading.cells import CellError
from terminal.sheets.reading.survey import SheetSurvey
from terminal.text import msg

SIGNATURE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
LOCKED = msg("The workbook is locked with a password. Save a copy without one.")

_LAST_SECTOR = 0xFFFFFFFA  # higher numbers end a chain or mark a free sector
_SMALL_STREAM, _SMALL_SECTOR, _ENTRY = 4096, 64, 128

_END, _PASSWORD, _SHEET, _TEXTS, _DIMENSIONS = 0x0A, 0x2F, 0x85, 0xFC, 0x200
_FORMULA, _BOOLEAN_OR_ERROR, _NUMBER_RUN = 0x06, 0x205, 0xBD
_CELLS = {_FORMULA, _BOOLEAN_OR_ERROR, _NUMBER_RUN, 0xD6, 0xFD, 0x203, 0x204, 0x27E}
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


def survey(content: bytes) -> list[SheetSurvey]:
    stream = _workbook_stream(content)
    starts = []
    for kind, data in _records(stream):
        if kind == _PASSWORD:
            raise UserError(LOCKED)
        if kind == _SHEET:
            starts.append(_words(data[:4])[0])
        elif kind == _TEXTS and _words(data[4:8])[0] > len(stream):
            raise ValueError("more texts than there is room for")
    # Each sheet is confined to its own bytes, so that none is walked twice.
    ends = dict(zip(sorted(starts), [*sorted(starts)[1:], len(stream)], strict=True))
    if len(ends) < len(starts):
        raise ValueError("sheets overlap")
    return [_survey_sheet(stream[start : ends[start]]) for start in starts]


def _survey_sheet(stream: bytes) -> SheetSurvey:
    sheet = SheetSurvey()
    for kind, data in _records(stream):
        if kind == _DIMENSIONS:
            _check_dimensions(data)
        elif kind in _CELLS:
            row, column = struct.unpack_from("<HH", data)
            sheet.reach(row, column + (len(data) - 12) // 6 if kind == _NUMBER_RUN else column)
            if kind == _BOOLEAN_OR_ERROR and data[7]:
                sheet.errors[row, column] = CellError(_ERRORS.get(data[6], "#N/A"))
            elif kind == _FORMULA and data[6] == 2 and data[12:14] == b"\xff\xff":
                sheet.errors[row, column] = CellError(_ERRORS.get(data[8], "#N/A"))
    return sheet


def _check_dimensions(data: bytes) -> None:
    """calamine reserves memory for the size that a sheet claims."""
    top, bottom, left, right = struct.unpack_from("<IIHH" if len(data) >= 14 else "<HHHH", data)
    if bottom > 1 << 16 or right > 1 << 8 or (bottom and right and (top >= bottom or left >= right)):
        raise ValueError("not the size of a sheet")


def _records(stream: bytes) -> Iterator[tuple[int, bytes]]:
    offset = 0
    while True:
        kind, size = struct.unpack_from("<HH", stream, offset)
        if kind == _END:
            return
        yield kind, stream[offset + 4 : offset + 4 + size]
        offset += 4 + size


def _workbook_stream(content: bytes) -> bytes:
    (shift,) = struct.unpack_from("<H", content, 30)
    table_count, directory, _, _, small_table, small_count, more_tables, more_count = _words(content[44:76])
    sectors = _cut(content, 1 << shift)[1:] if shift in (9, 12) else []
    if max(table_count, small_count, more_count) > len(sectors):
        raise ValueError("more sectors than there is room for")
    table = _allocation_table(sectors, _words(content[76:512]), more_tables)
    entries = _cut(_chain(sectors, table, directory), _ENTRY)
    streams = {
        entry[:64].decode("utf-16-le", "replace").partition("\0")[0]: _words(entry[116:124])
        for entry in reversed(entries)
    }
    if "EncryptedPackage" in streams:
        raise UserError(LOCKED)
    small_sectors = _cut(_chain(sectors, table, _words(entries[0][116:120])[0]), _SMALL_SECTOR)
    small_links = _words(_chain(sectors, table, small_table))
    start, size = streams.get("Workbook") or streams["Book"]
    if size > len(content):
        raise ValueError("a stream longer than its file")
    if size < _SMALL_STREAM:
        return _chain(small_sectors, small_links, start)[:size]
    return _chain(sectors, table, start)[:size]


def _allocation_table(sectors: list[bytes], first: Sequence[int], more: int) -> Sequence[int]:
    """For each sector, the next one of its stream."""
    holders = list(first)
    seen = set()
    while more < _LAST_SECTOR:
        if more in seen:
            raise ValueError("a chain of sectors loops")
        seen.add(more)
        *further, more = _words(sectors[more])
        holders += further
    holders = [holder for holder in holders if holder < _LAST_SECTOR]
    if len(holders) > len(sectors):
        raise ValueError("more sectors than there is room for")
    return _words(b"".join(sectors[holder] for holder in holders))


def _chain(sectors: list[bytes], links: Sequence[int], sector: int) -> bytes:
    pieces: list[bytes] = []
    while sector < _LAST_SECTOR:
        if len(pieces) >= len(sectors):
            raise ValueError("a chain of sectors loops")
        pieces.append(sectors[sector])
        sector = links[sector]
    return b"".join(pieces)


def _cut(content: bytes, size: int) -> list[bytes]:
    return [content[start : start + size] for start in range(0, len(content), size)]


def _words(content: bytes) -> tuple[int, ...]:
    return struct.unpack_from(f"<{len(content) // 4}I", content)
